"""Choose a random partner from a whole crowd, in proportion to people's degrees."""

from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import inline
from netdemic.populations.changing import Crowd
from netdemic.simulation.parts.transmissions import first_from


class Strangers(NamedTuple):
    """The cohorts that have partners."""

    running: Floats  # The sum of the degrees up to and including each cohort.
    begins: Ints
    sizes: Ints


def strangers_in(crowd: Crowd) -> Strangers:
    """The arrays of this crowd."""
    stubs = crowd.counts * crowd.description.cohorts().degree.astype(float)
    begins, some = np.cumsum(crowd.counts) - crowd.counts, stubs > 0
    return Strangers(np.cumsum(stubs[some]), begins[some], crowd.counts[some])


@inline
def meet(strangers: Strangers, stream: streams.Stream) -> int:
    """One person."""
    running = strangers.running
    cohort = first_from(running, 0, len(running), streams.uniform(stream) * running[-1])
    return int(strangers.begins[cohort]) + streams.below(stream, strangers.sizes[cohort])
