"""A campaign. `chance` is the efficacy, `interval` the time that a dose takes, `amount` the stock.

People wait in a line, which is an agenda whose times are their places. `table` has each person's
rank, or for `_BY_LOT` their mean wait to be named; it is infinite for those who get no dose. A
reaction gives the next dose, or protects `who`.
"""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import ratio
from netdemic._support.jit import inline
from netdemic.measures.campaign import Campaign
from netdemic.populations.arguments import as_network
from netdemic.populations.timed import untimed
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import FREE_AT, World
from netdemic.simulation.measures import agenda
from netdemic.simulation.measures.agenda import REACTION, push
from netdemic.simulation.measures.contacts import Contacts, named_partner
from netdemic.simulation.measures.response import DOSES, FOUND, LOT, Response, draws, touch
from netdemic.simulation.measures.rules import CAMPAIGN, Entry, Row, delay_of
from netdemic.simulation.parts.job import Job

_BY_RANK, _BY_LOT, _RING = range(3)
_GIVEN, _BUSY, _LINED_UP, _SCRATCH = range(4)
_DOSE, _PROTECTION = range(2)


def entry(measure: Campaign, job: Job) -> Entry:
    """The measure as numbers."""
    people, strategy = job.population, measure.strategy
    mode, table = _BY_RANK, np.zeros(people.size)
    if strategy == "ring":
        mode, table = _RING, table[:0]
    elif strategy == "highest-degree":
        table += np.unique(-people.degrees, return_inverse=True)[1]
    elif strategy == "random-partner":
        named = as_network(untimed(people)).symmetric().to_scipy() @ ratio(1.0, people.degrees)
        mode, table = _BY_LOT, np.divide(1, named, out=table + math.inf, where=named > 0)
    elif not isinstance(strategy, str):
        cohorts = people.cohorts()
        ranks = [strategy.index(g) if g in strategy else math.inf for g in cohorts.group_names]
        table += np.array(ranks)[cohorts.group]
    return Entry(
        CAMPAIGN,
        chance=measure.efficacy,
        interval=1 / measure.rate if measure.rate else math.inf,
        amount=math.inf if measure.doses is None else measure.doses,
        mode=mode,
        delay=measure.delay,
        table=table,
        scratch=_SCRATCH,
        line=people.size + 1,
    )


@inline
def on_start(response: Response, rule: Row) -> None:
    """Plan the first dose, unless that waits for a case."""
    agenda.clear(response.lines[rule.line :])
    if rule.mode != _RING:
        _plan_dose(response, rule, rule.begin)


@inline
def on_finding(contacts: Contacts, response: Response, rule: Row, u: int, time: float) -> None:
    """In a ring campaign, u's partners join the line in a random order."""
    if rule.mode != _RING:
        return
    stream = response.stream
    for stub in range(contacts.first[u], contacts.first[u + 1]):
        v = named_partner(contacts, response.totals[LOT], stub, time, math.inf)
        if v >= 0 and not response.people[v].waiting >> rule.index & 1:
            touch(response.people, response.touched, response.totals, v).waiting |= 1 << rule.index
            draws(stream, draws(stream, stream[1], rule.salt, v), 0, u)
            place = response.totals[FOUND] + streams.uniform(stream)
            push(response.lines[rule.line :], place, _DOSE, v, 0, 0)
    if not response.scratch[rule.scratch + _BUSY]:
        _plan_dose(response, rule, time)


@inline
def on_reaction(
    world: World, response: Response, rule: Row, u: int, what: int, time: float
) -> None:
    """Give a dose, or let one take effect."""
    if what == _DOSE:
        _give_dose(response, rule, time)
    elif time >= world.people[u, FREE_AT]:
        if world.table.immune:
            contagion.immunise(world, u, time)
        else:  # The disease has no state for the immune, so they stay in S.
            response.people[u].held_until = math.inf


@inline
def _plan_dose(response: Response, rule: Row, time: float) -> None:
    scratch, line = response.scratch[rule.scratch :], response.lines[rule.line :]
    waiting = agenda.length(line) > 0 or not (rule.mode == _RING or scratch[_LINED_UP])
    scratch[_BUSY] = waiting and scratch[_GIVEN] < rule.amount
    # A sum of intervals may round past an `end` that it should just meet.
    if scratch[_BUSY] and time + rule.interval * (1 - 1e-6) < rule.end:
        push(response.agenda, time + rule.interval, REACTION, 0, _DOSE, rule.index)


@inline
def _give_dose(response: Response, rule: Row, time: float) -> None:
    scratch, line = response.scratch[rule.scratch :], response.lines[rule.line :]
    stream = response.stream
    if rule.mode != _RING and not scratch[_LINED_UP]:
        scratch[_LINED_UP] = True
        for u in range(len(response.touched)):
            rank = response.tables[rule.table + u]
            draws(stream, stream[1], rule.salt, u)
            drawn = streams.uniform(stream)
            if rank < math.inf:
                place = rank + drawn if rule.mode == _BY_RANK else -rank * math.log1p(-drawn)
                push(line, place, _DOSE, u, 0, 0)
    while agenda.length(line):
        u = agenda.pop(line)[2]
        person = touch(response.people, response.touched, response.totals, u)
        if not (person.was_dosed or person.began_immune or person.findings):
            person.was_dosed, person.dosed_at = True, time
            scratch[_GIVEN] += 1
            response.totals[DOSES] += 1
            draws(stream, draws(stream, stream[1], rule.salt, u), 1, 0)
            if streams.uniform(stream) < rule.chance:
                delay = delay_of(response.spans, rule, stream)
                push(response.agenda, time + delay, REACTION, u, _PROTECTION, rule.index)
            break
    _plan_dose(response, rule, time)
