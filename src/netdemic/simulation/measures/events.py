"""One run under measures, event by event.

On entering an infectious state, a case plans its first contact with each partner, at the highest
rate that the pair can have. When a contact's time comes, it succeeds with the chance that the
schedule and the measures leave it, and otherwise the next is planned. That thinning is exact, and
no measure ever has to find or cancel a planned contact.

Every random number belongs to a run and a person, or a partnership, and not to a place in a
sequence. So two scenarios differ only where the measures make them.
"""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.jit import bare, inline
from netdemic._support.streams import STEP
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, ENDED, FREE_AT, INFECTED_AT, World
from netdemic.simulation.measures import agenda, campaign, isolation, screening, shutdown, tracing
from netdemic.simulation.measures.agenda import CONTACT, FINDING, INFECTION, PROGRESS, push
from netdemic.simulation.measures.contacts import Contacts, draw_lot, next_contact, pair_rate
from netdemic.simulation.measures.response import (
    CLOCK,
    EVENTS,
    FOUND,
    LOT,
    PHASE,
    TESTS,
    TOUCHED,
    UNDER_WAY,
    Response,
    add_up_time_away,
    draws,
    touch,
)
from netdemic.simulation.measures.rules import (
    CAMPAIGN,
    ISOLATION,
    SCREENING,
    SHUTDOWN,
    TRACING,
    acts,
)
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.parts.progression import next_state, time_in

REACHED, FULL, HOPELESS = range(3)  # Why `advance` returned.


@bare
def begin(world: World, response: Response, run: int) -> None:
    """Clear the last run's response, and place the start."""
    people, totals = response.people, response.totals
    for u in response.touched[: int(totals[TOUCHED])]:
        people[u] = people[len(people) - 1]
    totals.fill(0)
    response.scratch.fill(0)
    agenda.clear(response.agenda)
    for u in world.reached[: contagion.begin_run(world, run)]:
        if world.people[u, INFECTED_AT] >= 0:
            push(response.agenda, 0.0, INFECTION, wide(u), -1, 0)
        else:
            touch(people, response.touched, totals, wide(u)).began_immune = True
    response.stream[1], totals[UNDER_WAY] = world.own[1], True
    totals[LOT] = draw_lot(response.stream, world.own[1])
    for index in range(len(response.rules)):
        if response.rules[index].kind == CAMPAIGN:
            campaign.on_start(response, response.rules[index])


@bare
def advance(world: World, contacts: Contacts, response: Response, until: float) -> int:
    """Make the events up to `until`, or to the end of the outbreak. It can be called again."""
    planned, totals, top = response.agenda, response.totals, highest_beta(world)
    while True:
        time = agenda.next_time(planned)
        if time > until or contagion.is_past(world, time) or time >= world.totals[ENDED]:
            return REACHED
        if agenda.length(planned) + response.headroom >= len(planned):
            return FULL
        totals[EVENTS] += 1
        if contagion.hopeless(world, int(totals[EVENTS])):
            return HOPELESS
        time, kind, u, other, number = agenda.pop(planned)
        if kind == CONTACT:
            if not _contact(world, contacts, response, top, u, other, number, time):
                continue
            kind, u, other = INFECTION, wide(contacts.partners[other]), u
        if kind == INFECTION:
            _begin_case(world, response, u, other, time)
        if kind in (INFECTION, PROGRESS):
            _progress(world, contacts, response, top, u, time)
        elif kind == FINDING:
            _find(world, contacts, response, u, number, time)
        elif response.rules[number].kind == TRACING:
            tracing.on_reaction(world, contacts, response, response.rules[number], u, other, time)
        else:
            campaign.on_reaction(world, response, response.rules[number], u, other, time)


@bare
def add_up(response: Response, ended: float, horizon: float) -> None:
    """Complete the costs. If some cases never recover, the outbreak is over at its last news."""
    totals, size = response.totals, len(response.touched)
    over = min(ended, horizon) if min(ended, horizon) < math.inf else totals[CLOCK]
    add_up_time_away(response.people, response.touched, totals, over, horizon)
    for index in range(len(response.rules)):
        rule = response.rules[index]
        if rule.kind == SCREENING:
            totals[TESTS] += screening.count_tests(rule, response.stream, size, over)
    totals[UNDER_WAY] = False


@inline
def openness(response: Response, u: int, v: int, time: float) -> tuple[float, float]:
    """What the measures leave of the rate from u to v, and until when that is sure to be 0."""
    case = response.people[u]
    closed = max(case.held_until, response.people[v].held_until)
    share = 0.0 if time < closed else 1.0
    if time < case.isolated_until:
        share *= case.leak
        closed = closed if case.leak else max(closed, case.isolated_until)
    for index in range(len(response.rules)):
        rule = response.rules[index]
        if rule.kind == SHUTDOWN:
            reopens = max(shutdown.reopens(response, rule, u), shutdown.reopens(response, rule, v))
            if time < reopens:
                share *= rule.factor
                closed = closed if rule.factor else max(closed, reopens)
    return share, closed


@inline
def highest_beta(world: World) -> float:
    """That of any phase of the schedule."""
    top = 0.0
    for beta in world.betas:
        top = max(top, beta)
    return top


@inline
def _contact(
    world: World,
    contacts: Contacts,
    response: Response,
    top: float,
    u: int,
    stub: int,
    before: int,
    time: float,
) -> bool:
    """Infect the partner if this contact succeeds, and plan the next that could."""
    v = wide(contacts.partners[stub])
    if world.people[v, FREE_AT] == math.inf:
        return False
    case, stream, totals = response.people[u], response.stream, response.totals
    while time >= world.changes[int(totals[PHASE])]:
        totals[PHASE] += 1
    share, closed = openness(response, u, v, time)
    beta = world.betas[int(totals[PHASE])]
    closed = closed if beta else max(closed, world.changes[int(totals[PHASE])])
    draws(stream, draws(stream, case.key, 0, case.stage), before, v)
    succeeds = streams.uniform(stream) * top < share * beta and time >= world.people[v, FREE_AT]
    if succeeds:
        contagion.infect(world, v, time)
    time = max(time, closed, world.people[v, FREE_AT])
    if time < case.state_until:
        rate = top * world.table.infectiousness[case.state] * pair_rate(contacts, u, stub)
        time = next_contact(contacts, totals[LOT], stub, time, streams.exponential(stream) / rate)
        if time < case.state_until:
            push(response.agenda, time, CONTACT, u, stub, before + 1)
    return bool(succeeds)


@inline
def _begin_case(world: World, response: Response, u: int, infector: int, time: float) -> None:
    if infector >= 0:
        contagion.passed_on(world, infector, u, time, world.people[u, DONE_AT])
    case = touch(response.people, response.touched, response.totals, u)
    case.key = contagion.replay(world, u)
    case.course, case.state, case.stage, case.noticed = world.own[0], 0, 0, 0
    case.was_case, case.is_found, case.infector = True, False, infector
    response.totals[CLOCK] = time


@inline
def _progress(
    world: World, contacts: Contacts, response: Response, top: float, u: int, time: float
) -> None:
    """Enter the next state of the course that the world has drawn for u."""
    case, table, done = response.people[u], world.table, world.people[u, DONE_AT]
    world.own[0] = case.course
    state = next_state(table, wide(case.state), world.own)
    until = time + time_in(table, state, world.own)
    case.course, case.state, case.stage, case.state_until = (
        world.own[0],
        state,
        case.stage + 1,
        until,
    )
    if until < done:
        push(response.agenda, until, PROGRESS, u, 0, 0)
    for index in range(len(response.rules)):
        rule = response.rules[index]
        if rule.kind == ISOLATION:
            isolation.on_progress(response, rule, u, time, done)
        elif rule.kind == SCREENING and table.infectiousness[state] > 0:
            screening.on_infectious(response, rule, u, time)
    plan_contacts(world, contacts, response, top, u, time, until)


@inline
def plan_contacts(
    world: World,
    contacts: Contacts,
    response: Response,
    top: float,
    u: int,
    time: float,
    until: float,
) -> None:
    """Plan u's first contact with each partner between two times of u's present state."""
    case = response.people[u]
    rate = top * world.table.infectiousness[case.state]
    if rate == 0 or case.held_until >= until:
        return
    key, lot = draws(response.stream, case.key, 0, case.stage), response.totals[LOT]
    for stub in range(wide(contacts.first[u]), contacts.first[u + 1]):
        v = contacts.partners[stub]
        wait = streams.exponential_at(key + np.uint64(v) * STEP)
        when = next_contact(contacts, lot, stub, time, wait / (rate * pair_rate(contacts, u, stub)))
        if when < until and world.people[v, FREE_AT] < until:
            push(response.agenda, when, CONTACT, u, stub, 0)


@inline
def _find(
    world: World, contacts: Contacts, response: Response, u: int, finder: int, time: float
) -> None:
    """An infection is found once, by whichever measure comes first."""
    case = response.people[u]
    if case.is_found:
        return
    case.is_found, case.found_at, case.found_by = True, time, finder
    case.findings += 1
    response.totals[FOUND], response.totals[CLOCK] = response.totals[FOUND] + 1, time
    isolation.isolate(response, finder, case, time, world.people[u, DONE_AT])
    for index in range(len(response.rules)):
        rule = response.rules[index]
        if not acts(rule, time):
            continue
        if rule.kind == TRACING:
            tracing.on_finding(contacts, response, rule, u, time)
        elif rule.kind == SHUTDOWN:
            shutdown.on_finding(response, rule, u, time)
        elif rule.kind == CAMPAIGN:
            campaign.on_finding(contacts, response, rule, u, time)
