"""Shutdown. `amount` is the found members that it takes.

For each person, `table` has their unit and then the next member of it, round in a circle. For each
unit, `scratch` has the members found, when it reopens, and how often it has shut.
"""

import numpy as np

from netdemic._support.jit import inline
from netdemic.measures.shutdown import Shutdown
from netdemic.simulation.measures.response import CLOSURES, Response, draws, stay_away, touch
from netdemic.simulation.measures.rules import SHUTDOWN, Entry, Row, length_of
from netdemic.simulation.parts.job import Job

_FOUND, _REOPENS, _CLOSURES, _WIDTH = range(4)


def entry(measure: Shutdown, job: Job) -> Entry:
    """The measure as numbers."""
    units = measure.units(job.population)
    order = np.argsort(units, kind="stable")
    firsts = np.flatnonzero(np.diff(units[order], prepend=-2))
    following = np.empty(len(units))
    following[order] = np.roll(order, -1)
    following[order[firsts - 1]] = np.roll(order[firsts], 1)
    return Entry(
        SHUTDOWN,
        amount=measure.after_cases,
        factor=measure.factor,
        length=measure.length,
        table=np.column_stack([units, following]).ravel(),
        scratch=_WIDTH * (int(units.max()) + 1),
    )


@inline
def reopens(response: Response, rule: Row, u: int) -> float:
    """When u's unit is open again; 0 if it has never shut."""
    unit = int(response.tables[rule.table + 2 * u])
    return 0.0 if unit < 0 else float(response.scratch[rule.scratch + _WIDTH * unit + _REOPENS])


@inline
def on_finding(response: Response, rule: Row, u: int, time: float) -> None:
    """Count u, and shut their unit if that makes enough."""
    unit, scratch = int(response.tables[rule.table + 2 * u]), response.scratch
    at = rule.scratch + _WIDTH * unit
    if unit < 0 or time < scratch[at + _REOPENS]:
        return
    scratch[at + _FOUND] += 1
    if scratch[at + _FOUND] < rule.amount:
        return
    stream = response.stream
    draws(stream, draws(stream, stream[1], rule.salt, unit), 0, int(scratch[at + _CLOSURES]))
    length = length_of(response.spans, rule, stream)
    scratch[at + _FOUND], scratch[at + _REOPENS] = 0, min(time + length, rule.end)
    scratch[at + _CLOSURES] += 1
    response.totals[CLOSURES] += 1
    member = u
    while rule.factor < 1:
        person = touch(response.people, response.touched, response.totals, member)
        stay_away(person, time, length, rule.end)
        member = int(response.tables[rule.table + 2 * member + 1])
        if member == u:
            break
