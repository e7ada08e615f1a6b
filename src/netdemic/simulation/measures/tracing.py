"""Tracing. `mode` is a sum of the flags below.

A reaction's `other` is the partner who is reached. Under a fixed delay one event serves all of a
case's partners, and `other` is then minus the number of the case's finding.
"""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.jit import inline
from netdemic.measures.base import as_duration
from netdemic.measures.tracing import Tracing
from netdemic.simulation.events.contagion import DONE_AT, World
from netdemic.simulation.measures.agenda import FINDING, REACTION, push
from netdemic.simulation.measures.contacts import Contacts, named_partner
from netdemic.simulation.measures.response import (
    LOT,
    TESTS,
    TRACED,
    Response,
    draws,
    stay_away,
    touch,
)
from netdemic.simulation.measures.rules import (
    TRACING,
    Entry,
    Row,
    acts,
    delay_of,
    length_of,
)
from netdemic.simulation.parts.job import Job

_ONWARD, _ALL_AT_ONCE = 1, 2


def entry(measure: Tracing, job: Job) -> Entry:
    """The measure as numbers. `interval` is a fixed delay, and `amount` the look-back."""
    delay = as_duration(measure.delay)
    return Entry(
        TRACING,
        chance=measure.chance,
        interval=delay.mean,
        amount=math.inf if measure.look_back is None else measure.look_back,
        mode=_ONWARD * measure.onward + _ALL_AT_ONCE * (delay.family == "fixed"),
        delay=delay,
        length=measure.length,
    )


@inline
def on_finding(contacts: Contacts, response: Response, rule: Row, u: int, time: float) -> None:
    """Set out to reach u's partners."""
    finding, stream = response.people[u].findings, response.stream
    if rule.mode & _ALL_AT_ONCE:
        push(response.agenda, time + rule.interval, REACTION, u, 0 - finding, rule.index)
        return
    key = _key(stream, rule, u, finding)
    for stub in range(contacts.first[u], contacts.first[u + 1]):
        v = named_partner(contacts, response.totals[LOT], stub, time, rule.amount)
        if _answers(stream, rule, key, v):
            delay = delay_of(response.spans, rule, stream)
            push(response.agenda, time + delay, REACTION, u, v, rule.index)


@inline
def on_reaction(
    world: World, contacts: Contacts, response: Response, rule: Row, u: int, other: int, time: float
) -> None:
    """Quarantine the one partner, or all who answer."""
    if not acts(rule, time):
        return
    stream, totals = response.stream, response.totals
    key = _key(stream, rule, u, max(-other, 0))
    first, found = contacts.first[u], time - rule.interval
    for stub in range(first, contacts.first[u + 1] if other < 0 else first + 1):
        v = named_partner(contacts, totals[LOT], stub, found, rule.amount) if other < 0 else other
        if other < 0 and not _answers(stream, rule, key, v):
            continue
        person = touch(response.people, response.touched, totals, v)
        draws(stream, draws(stream, stream[1], rule.salt, v), 1, person.tracings)
        until = stay_away(person, time, length_of(response.spans, rule, stream), rule.end)
        person.held_until = max(person.held_until, until)
        person.traced_at = person.traced_at if person.tracings else time
        person.tracings += 1
        totals[TRACED] += 1
        if rule.mode & _ONWARD:
            totals[TESTS] += 1
            if person.was_case and not person.is_found and time < world.people[v, DONE_AT]:
                push(response.agenda, time, FINDING, v, 0, rule.index)


@inline
def _key(stream: streams.Stream, rule: Row, u: int, finding: int) -> np.uint64:
    return draws(stream, draws(stream, stream[1], rule.salt, u), 0, finding)


@inline
def _answers(stream: streams.Stream, rule: Row, key: np.uint64, v: int) -> bool:
    draws(stream, key, 0, v)
    return bool(v >= 0 and streams.uniform(stream) < rule.chance)
