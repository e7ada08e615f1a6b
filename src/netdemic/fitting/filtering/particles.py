"""A bootstrap particle filter, whose particles are runs of the event engine.

The engine plans a case's contacts in advance, so the copies of a particle would share their near
future. Contacts have no memory, so each copy draws its own anew at every count. Copies still share
how long their present cases will be ill, which is exact too.

A particle's whole past follows from the filter's key and its number at each count. So a history is
stored as those numbers, and `resuming` makes it again.

It is written by hand because the libraries' filters call the model from Python for each step.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.fitting.noise import log_chance
from netdemic.simulation.events.contagion import DONE_AT, FREE_AT, INFECTIONS, World
from netdemic.simulation.events.contagion import REACHED as PEOPLE_REACHED
from netdemic.simulation.measures import agenda, events
from netdemic.simulation.measures.agenda import CONTACT, Records, push
from netdemic.simulation.measures.contacts import Contacts, pair_rate
from netdemic.simulation.measures.events import FULL, REACHED
from netdemic.simulation.measures.response import TOUCHED, Response, draws
from netdemic.simulation.parts.numbers import wide

CROWDED = -1  # Beside the reasons of `events.advance`: the store is too small.


class Target(NamedTuple):
    """The counts, and how the ledger's changes lead to the value that is expected for each."""

    counts: Floats
    stops: Floats  # The time up to which each count depends on the run.
    rows: Floats  # Count × the ledger's row.
    columns: Ints
    background: Floats
    dispersion: float


class Trace(NamedTuple):
    """What a filter leaves, by count and particle."""

    means: Floats
    parents: Ints  # The particle of this count that each one of the next continues.
    infections: Floats  # Each particle's, at the last count.
    weights: Floats


class Store(NamedTuple):
    """Two generations of particles, in turn. Only the people whom a run has reached are kept."""

    ends: Ints  # Where each particle begins in `reached`, `touched` and `agenda`.
    reached: Ints
    courses: Floats
    touched: Ints
    people: Records
    agenda: Records
    lines: Records
    numbers: Floats  # The two arrays of totals, the scratch and the ledger.
    keys: streams.Stream


def new_trace(counts: int, particles: int) -> Trace:
    """An empty one."""
    shape = (counts, particles)
    return Trace(np.zeros(shape), np.zeros(shape, np.int64), *np.zeros((2, particles)))


def new_store(world: World, response: Response, particles: int, room: int) -> Store:
    """With room for that many people, and as many events, in the average particle."""
    pool, parts = (2, particles * room), (world.totals, response.totals, response.scratch)
    return Store(
        ends=np.zeros((2, particles + 1, 3), np.int64),
        reached=np.empty(pool, world.reached.dtype),
        courses=np.empty((*pool, world.people.shape[1])),
        touched=np.empty(pool, response.touched.dtype),
        people=np.empty(pool, response.people.dtype),
        agenda=np.empty(pool, response.agenda.dtype),
        lines=np.empty((2, particles, len(response.lines)), response.lines.dtype),
        numbers=np.empty((2, particles, sum(map(len, parts)) + world.ledger.changes.size)),
        keys=np.empty((2, particles), np.uint64),
    )


@bare
def run(
    world: World, contacts: Contacts, response: Response, target: Target, store: Store, trace: Trace
) -> tuple[int, int, float]:
    """Why it ended, the counts that some particle got past, and the estimated log-likelihood.

    A run that reaches `world.enough` infections is too far from the counts, and gets no weight.
    """
    weights, total = trace.weights, 0.0
    for k in range(len(target.counts)):
        until = target.stops[k]
        for i in range(len(weights)):
            _clear(world, response)
            if k == 0:
                events.begin(world, response, i)
            else:
                _load(world, response, store, (k - 1) % 2, trace.parents[k - 1, i])
                now = target.stops[k - 1]
                if not renew(world, contacts, response, k * len(weights) + i, now, until):
                    return FULL, k, total
            outcome = events.advance(world, contacts, response, until)
            if outcome != REACHED:
                return outcome, k, total
            drop_contacts(response.agenda)
            if not _save(world, response, store, k % 2, i, until):
                return CROWDED, k, total
            trace.means[k, i], trace.infections[i] = (
                _mean(world, target, k),
                world.totals[INFECTIONS],
            )
            weights[i] = log_chance(target.counts[k], trace.means[k, i], target.dispersion)
            if world.totals[INFECTIONS] >= world.enough:
                weights[i] = -math.inf
        streams.restart(world.stream, ~world.key, k)
        total += _resample(weights, trace.parents[k], streams.uniform(world.stream))
        if total == -math.inf or world.stop[0]:
            return REACHED, k, -math.inf
    return REACHED, len(target.counts), total


@bare
def drop_contacts(planned: Records) -> None:
    """Keep only the other events."""
    count = agenda.length(planned)
    agenda.clear(planned)
    for place in range(1, count + 1):
        event = planned[place]
        if event.kind != CONTACT:
            kind, who, other = wide(event.kind), wide(event.who), wide(event.other)
            push(planned, event.time, kind, who, other, wide(event.number))


@bare
def renew(
    world: World, contacts: Contacts, response: Response, number: int, now: float, until: float
) -> bool:
    """Give a run without planned contacts the future of that number. False if the agenda is full.

    The response keeps its own key, which holds lasting facts such as who is screened on which day.
    """
    streams.restart(world.stream, world.key, number)
    world.own[1], top = streams.bits(world.stream), events.highest_beta(world)
    for u in response.touched[: int(response.totals[TOUCHED])]:
        case = response.people[u]
        if case.was_case and now < world.people[u, DONE_AT]:
            if agenda.length(response.agenda) + response.headroom >= len(response.agenda):
                return False
            case.key = draws(response.stream, world.own[1], 0, wide(u))
            end = min(case.state_until, until)
            if len(contacts.spells.low):
                events.plan_contacts(world, contacts, response, top, wide(u), now, end)
            else:
                _plan_few(world, contacts, response, top, wide(u), now, end)
    return True


@inline
def _plan_few(
    world: World, contacts: Contacts, response: Response, top: float, u: int, now: float, end: float
) -> None:
    """`events.plan_contacts` on a fixed network, at one draw for each contact that is made.

    Between two counts most partners are not met. So one wait is spent on them in turn.
    """
    case, stream = response.people[u], response.stream
    rate = top * world.table.infectiousness[case.state]
    if rate == 0 or end <= now:
        return
    draws(stream, case.key, 0, case.stage)
    wait = streams.exponential(stream) / rate
    for stub in range(wide(contacts.first[u]), contacts.first[u + 1]):
        share = pair_rate(contacts, u, stub)
        if wait >= share * (end - now):
            wait -= share * (end - now)
            continue
        if world.people[contacts.partners[stub], FREE_AT] < end:
            push(response.agenda, now + wait / share, CONTACT, u, stub, 0)
        wait = streams.exponential(stream) / rate


@inline
def _mean(world: World, target: Target, k: int) -> float:
    mean = float(target.background[k])
    for row in range(target.rows.shape[1]):
        if target.rows[k, row]:
            for column in target.columns:
                mean += target.rows[k, row] * world.ledger.changes[row, 0, column]
    return mean if mean > 1e-12 else 0.0  # Rises and falls may not quite cancel.


@bare
def _resample(weights: Floats, parents: Ints, offset: float) -> float:
    """Systematically, from the logarithms of the weights. Returns that of their mean."""
    top, total, last = -math.inf, 0.0, 0
    for weight in weights:
        top = max(top, weight)
    if top == -math.inf:
        return top
    for i in range(len(weights)):
        weights[i] = math.exp(weights[i] - top)
        total, last = total + weights[i], i if weights[i] else last
    parent, passed = 0, weights[0]
    for i in range(len(parents)):
        while passed <= (i + offset) * total / len(parents) and parent < last:
            parent += 1
            passed += weights[parent]
        parents[i] = parent
    return top + math.log(total / len(weights))


@inline
def _clear(world: World, response: Response) -> None:
    for u in world.reached[: int(world.totals[PEOPLE_REACHED])]:
        for column in range(world.people.shape[1]):
            world.people[u, column] = 0
    for u in response.touched[: int(response.totals[TOUCHED])]:
        response.people[u] = response.people[len(response.people) - 1]
    response.totals[TOUCHED] = 0


@inline
def _save(world: World, response: Response, store: Store, side: int, i: int, now: float) -> bool:
    """False if there is no room."""
    a, b, c = store.ends[side, i, 0], store.ends[side, i, 1], store.ends[side, i, 2]
    reached, touched = int(world.totals[PEOPLE_REACHED]), int(response.totals[TOUCHED])
    planned = agenda.length(response.agenda) + 1
    if max(a + reached, b + touched, c + planned) > store.reached.shape[1]:
        return False
    for n in range(reached):
        store.reached[side, a + n] = u = world.reached[n]
        _copy(world.people[u], store.courses[side, a + n])
    for u in response.touched[:touched]:
        if len(response.rules) or now < world.people[u, DONE_AT]:  # Only measures look back.
            store.touched[side, b], store.people[side, b] = u, response.people[u]
            b += 1
    _copy(response.agenda[:planned], store.agenda[side, c:])
    _copy(response.lines, store.lines[side, i])
    ends = store.ends[side, i + 1]
    ends[0], ends[1], ends[2] = a + reached, b, c + planned
    store.keys[side, i] = response.stream[1]
    _exchange(world, response, store.numbers[side, i], True)
    return True


@inline
def _load(world: World, response: Response, store: Store, side: int, i: int) -> None:
    begins, ends = store.ends[side, i], store.ends[side, i + 1]
    _exchange(world, response, store.numbers[side, i], False)
    for at in range(begins[0], ends[0]):
        world.reached[at - begins[0]] = u = store.reached[side, at]
        _copy(store.courses[side, at], world.people[u])
    for at in range(begins[1], ends[1]):
        response.touched[at - begins[1]] = v = store.touched[side, at]
        response.people[v] = store.people[side, at]
    response.totals[TOUCHED] = ends[1] - begins[1]
    _copy(store.agenda[side, begins[2] : ends[2]], response.agenda)
    _copy(store.lines[side, i], response.lines)
    response.stream[1] = store.keys[side, i]


@inline
def _exchange(world: World, response: Response, numbers: Floats, saving: bool) -> None:
    """Write the run's totals, scratch and ledger into `numbers`, or read them from there."""
    at, changes = 0, world.ledger.changes
    for part in (world.totals, response.totals, response.scratch):
        _copy(part if saving else numbers[at : at + len(part)], numbers[at:] if saving else part)
        at += len(part)
    for row in range(changes.shape[0]):
        for column in range(changes.shape[2]):
            if saving:
                numbers[at] = changes[row, 0, column]
            else:
                changes[row, 0, column] = numbers[at]
            at += 1


@inline
def _copy(source: Floats | Records, into: Floats | Records) -> None:
    """Assigning to a slice would need Numba's reference counting."""
    for n in range(len(source)):
        into[n] = source[n]
