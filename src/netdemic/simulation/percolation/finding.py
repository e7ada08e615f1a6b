"""The one measure under which a run is still percolation: isolation that only shortens a case."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Bools, Floats
from netdemic._support.jit import bare, inline
from netdemic.measures.base import COSTS, as_duration
from netdemic.measures.isolation import Isolation
from netdemic.simulation.parts.job import Job
from netdemic.simulation.parts.progression import Table, next_state, time_in
from netdemic.simulation.parts.spans import Spans, draw_span, make_spans
from netdemic.simulation.parts.transmissions import begin_person

_TIME_AWAY, _FOUND = COSTS.index("time_away"), COSTS.index("found")


class Finding(NamedTuple):
    """An `Isolation` for kernels. The chance is 0 if there is none."""

    chance: float
    noticed: Bools
    delay: Spans
    tick: float  # A power of two, far below any duration.


def percolates(job: Job) -> bool:
    """Whether each case's transmissions are the same, whenever it is infected."""
    course = job.disease.course
    match job.measures:
        case [Isolation(length=None, efficacy=1, begin=0, end=None)]:
            shortens = bool(np.isfinite(course.means[course.infected]).all())
        case others:
            shortens = not others
    return shortens and not (course.wanes or job.disease.schedule)


def make_finding(job: Job) -> Finding:
    """That of a job which `percolates`."""
    [isolation] = [m for m in job.measures if isinstance(m, Isolation)] or [Isolation(0, delay=0)]
    delay = make_spans([as_duration(isolation.delay)])
    course = job.disease.course
    tick = math.ldexp(1, math.frexp(course.means[course.infected].max())[1] - 28)
    return Finding(isolation.chance, isolation.noticed_in(course), delay, tick)


@bare
def found_after(
    finding: Finding, table: Table, stream: streams.Stream, run_key: np.uint64, u: int
) -> float:
    """From u's infection until they are found, if they are still infected then."""
    counter, time, state = begin_person(stream, run_key, u), 0.0, next_state(table, 0, stream)
    while table.infected[state] and not finding.noticed[state]:
        time += time_in(table, state, stream)
        state = next_state(table, state, stream)
    streams.restart(stream, counter, 0)
    if table.infected[state] and streams.uniform(stream) < finding.chance:
        return time + draw_span(finding.delay, 0, stream)
    return math.inf


@inline
def count_found(finding: Finding, costs: Floats, away: float) -> None:
    """In whole ticks, which add up alike in any order of the people."""
    costs[_FOUND] += 1
    costs[_TIME_AWAY] += np.rint(away / finding.tick) * finding.tick
