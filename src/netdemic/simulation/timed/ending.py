"""When a record runs out, and which runs that cuts short."""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Bools, Floats
from netdemic._support.jit import kernel
from netdemic.populations.timed import Timed
from netdemic.simulation.measures.contacts import draw_lot
from netdemic.simulation.parts.job import Job, Tally


def record_ends(job: Job, timed: Timed, first: int, runs: int) -> Floats:
    """The time of each of these runs at which no contacts are left on record."""
    return (
        np.full(runs, math.inf) if timed.period else timed.span - origins(job, timed, first, runs)
    )


def origins(job: Job, timed: Timed, first: int, runs: int) -> Floats:
    """The time of the record at which each of these runs starts."""
    earliest, spread = timed.origins
    lots = _lots(streams.new_stream(job.key), job.key, first, runs) if spread else np.zeros(runs)
    return np.asarray(earliest + spread * lots)


@kernel
def _lots(stream: streams.Stream, key: np.uint64, first: int, runs: int) -> Floats:
    lots = np.empty(runs)
    for row in range(runs):
        streams.restart(stream, key, first + row)
        lots[row] = draw_lot(stream, streams.bits(stream))
    return lots


def cut_short(job: Job, tally: Tally) -> Bools | None:
    """Whether each run had cases at the record's end, and someone left whom they might infect."""
    if not isinstance(job.population, Timed):
        return None
    open_ended = job.disease.course.wanes or tally.sizes < job.population.size
    going = (tally.ends > tally.record_ends) & (tally.record_ends <= job.horizon)
    return np.asarray(going & open_ended)
