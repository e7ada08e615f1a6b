"""The engine for lasting immunity and constant rates, without measures.

Cases are taken in order of time, and each plans its first transmission to every partner. Along a
stub, transmissions are a Poisson process in the dose. The sieve gives a stretch of dose that holds
all that could matter: from before the case until after it recovers, or the partner is infected
anyway. Laid end to end, the stretches need a draw and a search only where a transmission falls. If
that turns out to be before the case, the stub's process begins again from the case itself.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic._support.streams import STEP
from netdemic.populations.graph.spells import look_ahead, moment_of
from netdemic.populations.timed import Timed
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, REACHED, World
from netdemic.simulation.measures.contacts import (
    Contacts,
    contacts_of,
    draw_lot,
    next_contact,
    origin_of,
    pair_rate,
)
from netdemic.simulation.parts.job import Engine, Job, Tally
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.parts.progression import next_state, time_in
from netdemic.simulation.timed import tournament
from netdemic.simulation.timed.sieve import EDGES, STEPS, Sieve, sieve_of
from netdemic.simulation.timed.tournament import Tournament

_MOST_LAPS, _NOT_DUE = 2.0**52, 2**62


class Scratch(NamedTuple):
    """One thread's arrays. The next run can use them as a run leaves them."""

    planned: Tournament
    infectors: Ints  # Whose transmission is planned for each person; −1 for a first case.
    due: Ints  # The sieve's first edge after that, plus `EDGES` for each lap; 0 if it is too late.
    stubs: Ints  # Those of one case that the sieve lets through,
    doses: Floats  # and the dose at which each transmits; then the moment.


def suits(job: Job) -> bool:
    """Whether this engine is exact for the job."""
    return not (job.measures or job.paired or job.disease.schedule or job.disease.course.wanes)


def arguments(timed: Timed) -> tuple[Contacts, Sieve, Scratch]:
    """What one thread passes to `spread`."""
    size, most = timed.size, int(timed.degrees.max())
    scratch = Scratch(
        tournament.new_tournament(size),
        np.full(size, -1, np.int32),
        np.full(size, _NOT_DUE),
        np.empty(most, np.uint32),
        np.empty(most),
    )
    return contacts_of(timed), sieve_of(timed), scratch


def prepare(job: Job, timed: Timed) -> Engine:
    """The engine for a job that it `suits`."""
    return contagion.workers(job, _runs, lambda: arguments(timed))


@bare
def _runs(
    world: World, tally: Tally, first_run: int, contacts: Contacts, sieve: Sieve, scratch: Scratch
) -> bool:
    for row in range(len(tally.sizes)):
        spread(world, first_run + row, contacts, sieve, scratch)
        contagion.end_run(world, tally, row)
    return True


@bare
def spread(world: World, run: int, contacts: Contacts, sieve: Sieve, scratch: Scratch) -> None:
    """Make one run, and leave it in the world."""
    planned, due, people, table = scratch.planned, scratch.due, world.people, world.table
    for person in world.reached[: contagion.begin_run(world, run)]:
        due[person], scratch.infectors[person] = 0, -1
        if people[person, DONE_AT] > 0:
            tournament.bring_forward(planned, wide(person), 0.0)
    lot = draw_lot(world.stream, world.own[1])
    while not tournament.is_empty(planned):
        u, time = tournament.pop(planned)
        source = wide(scratch.infectors[u])
        if source >= 0:
            if world.stop[0] or contagion.is_past(world, time):
                due[u] = _NOT_DUE
                continue
            due[u] = 0
            contagion.infect(world, u, time)
            contagion.passed_on(world, source, u, time, people[u, DONE_AT])
        counter, state, done = contagion.replay(world, u), 0, people[u, DONE_AT]
        while time < done and not contagion.is_cut_off(world, u):
            onset, time, rate = time, done, world.betas[0]
            if not world.always_infectious:
                state = next_state(table, state, world.own)
                time = onset + time_in(table, state, world.own)
                rate *= table.infectiousness[state]
            if rate > 0:
                counter = _plan(contacts, sieve, scratch, lot, u, rate, onset, time, counter)
    for person in world.reached[: int(world.totals[REACHED])]:
        due[person] = _NOT_DUE


@inline
def _edge_after(contacts: Contacts, sieve: Sieve, moment: float) -> tuple[int, int]:
    """The laps before this moment, and the sieve's first edge after it within its lap."""
    laps, edge = 0.0, 0
    if contacts.period < math.inf:
        laps = min(np.floor(moment / contacts.period), _MOST_LAPS)
        moment -= laps * contacts.period
    for place in range(len(sieve.edges)):
        edge += sieve.edges[place] <= moment
    return int(laps), min(max(edge, 1), sieve.steps.shape[1] - 1)


@inline
def _plan(
    contacts: Contacts,
    sieve: Sieve,
    scratch: Scratch,
    lot: float,
    u: int,
    rate: float,
    onset: float,
    until: float,
    counter: np.uint64,
) -> np.uint64:
    """Plan u's transmissions between two times, and return the counter of u's further draws."""
    partners, spells = contacts.partners, contacts.spells
    due, stubs, doses, steps = scratch.due, scratch.stubs, scratch.doses, sieve.steps
    origin, period, mean = origin_of(contacts, lot), contacts.period, 1 / rate
    lap, opens = _edge_after(contacts, sieve, origin + onset)
    last_lap, closes = _edge_after(contacts, sieve, origin + until)
    since, passed = np.uint64(opens - 1), lap * EDGES
    closes = closes if last_lap == lap else steps.shape[1] - 1
    further = (last_lap - lap) * (STEPS + 1)

    counter += STEP
    wait, count = streams.exponential_at(counter) * mean, np.uint64(0)
    for stub in range(np.uint64(contacts.first[u]), np.uint64(contacts.first[u + 1])):
        edge = due[np.uint64(partners[stub])] - passed
        low = wide(steps[stub, since])
        high = wide(steps[stub, np.uint64(max(min(edge, closes), 0))]) + 1
        if further:
            high += further * (edge >= EDGES)
        stretch = max(high - low, 0) * sieve.weight[stub]
        if wait >= stretch:
            wait -= stretch
            continue
        stubs[count], doses[count] = stub, (low + wait / sieve.weight[stub]) * sieve.step[stub]
        count += np.uint64(edge > 0)
        look_ahead(spells, wide(stub))
        counter += STEP
        wait = streams.exponential_at(counter) * mean

    for slot in range(count):  # By themselves, the searches overlap.
        doses[slot] = moment_of(spells, wide(stubs[slot]), doses[slot], period)
    shift = (lap * period if lap else 0.0) - origin
    for slot in range(count):
        hit, time = wide(stubs[slot]), doses[slot] + shift
        if time < onset:
            counter += STEP
            wait = streams.exponential_at(counter) * mean / pair_rate(contacts, u, hit)
            time = next_contact(contacts, lot, hit, onset, wait)
        v = wide(partners[np.uint64(hit)])
        if time < min(until, tournament.time_of(scratch.planned, v)):
            tournament.bring_forward(scratch.planned, v, time)
            laps, edge = _edge_after(contacts, sieve, origin + time)
            due[np.uint64(v)], scratch.infectors[np.uint64(v)] = laps * EDGES + edge, u
    return counter
