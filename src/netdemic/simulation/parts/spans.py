"""Draw the delays and lengths of measures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare
from netdemic.diseases.duration import FAMILIES, Duration
from netdemic.simulation.parts.progression import time_in


class Spans(NamedTuple):
    """Durations, as `time_in` reads those of a `Table`."""

    family: Ints
    scale: Floats
    shape: Floats


def make_spans(durations: Sequence[Duration]) -> Spans:
    """The arrays of these durations."""
    return Spans(
        np.array([FAMILIES.index(each.family) for each in durations], np.int64),
        np.array([each.scale for each in durations], float),
        np.array([each.shape for each in durations], float),
    )


@bare
def draw_span(spans: Spans, index: int, stream: streams.Stream) -> float:
    """One time; infinite if it is for good."""
    return time_in(spans, index, stream)  # type: ignore[arg-type]
