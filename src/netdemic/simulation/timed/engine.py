"""The engine for lasting immunity and constant rates, without measures.

Cases are taken in order of time, and each plans its first transmission to every partner. Along a
stub, transmissions are a Poisson process in the dose. It may as well begin at the sieve's last edge
before the case. So a draw and two entries of the sieve dismiss most partners, as met too little or
infected sooner, and one search times the rest. Only if that time is too early is the process begun
again, from the case itself.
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
from netdemic.simulation.job import Engine, Job, Tally
from netdemic.simulation.measures.agenda import wide
from netdemic.simulation.measures.contacts import (
    Contacts,
    contacts_of,
    draw_lot,
    next_contact,
    origin_of,
    pair_rate,
)
from netdemic.simulation.progression import next_state, time_in
from netdemic.simulation.timed import tournament
from netdemic.simulation.timed.sieve import EDGES, Sieve, sieve_of
from netdemic.simulation.timed.tournament import Tournament

_AT_ONCE = 62  # Stubs, each with a bit of one number.


class Scratch(NamedTuple):
    """One thread's arrays. The next run can use them as a run leaves them."""

    planned: Tournament
    infectors: Ints  # Whose transmission is planned for each person; −1 for a first case.
    due: Floats  # The sieve's first edge after that, through all laps; 0 once it is too late.
    doses: Floats  # At which some stubs of one case transmit; then the moments.


def suits(job: Job) -> bool:
    """Whether this engine is exact for the job."""
    return not (job.measures or job.paired or job.disease.schedule or job.disease.course.wanes)


def arguments(timed: Timed) -> tuple[Contacts, Sieve, Scratch]:
    """What one thread passes to `spread`."""
    size = timed.size
    scratch = Scratch(
        tournament.new_tournament(size),
        np.full(size, -1, np.int32),
        np.full(size, math.inf),
        np.empty(_AT_ONCE),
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
                due[u] = math.inf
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
        due[person] = math.inf


@inline
def _edge_after(contacts: Contacts, sieve: Sieve, moment: float) -> float:
    """The number of the sieve's first edge after this moment, counted through all laps."""
    slabs, laps, edge = sieve.steps.shape[1] - 1, 0.0, 0
    if contacts.period < math.inf:
        laps = np.floor(moment / contacts.period)
        moment -= laps * contacts.period
    for place in range(EDGES):
        edge += sieve.edges[place] <= moment
    return float(laps * slabs + min(max(edge, 1), slabs))


@inline
def _lowest(mask: int) -> np.uint64:
    """The place of the lowest bit that is set."""
    return np.uint64((np.float64(mask & -mask).view(np.int64) >> 52) - 1023)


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
    partners, factors, spells = contacts.partners, contacts.weights, contacts.spells
    due, doses, slabs = scratch.due, scratch.doses, float(sieve.steps.shape[1] - 1)
    origin, period, mean = origin_of(contacts, lot), contacts.period, 1 / rate
    opens = _edge_after(contacts, sieve, origin + onset) - 1
    closes = _edge_after(contacts, sieve, origin + until)
    lap = np.floor(opens / slabs)
    passed, shift = lap * slabs, (lap * period if lap else 0.0) - origin
    since, laps = np.uint64(np.int64(opens - passed)), np.ceil(closes / slabs) - lap
    end = wide(contacts.first[u + 1])
    for begin in range(wide(contacts.first[u]), end, _AT_ONCE):
        # Who passes is a coin toss, so they are gathered as bits rather than by branches.
        first, left, kept = np.uint64(begin), 0, 0
        for slot in range(min(end - begin, _AT_ONCE)):
            left |= np.int64(due[np.uint64(partners[first + np.uint64(slot)])] > opens) << slot
        while left:
            place, bit = _lowest(left), left & -left
            stub, left, counter = first + place, left ^ bit, counter + STEP
            wait, step = streams.exponential_at(counter) * mean, np.float64(sieve.step[stub])
            dose = step * sieve.steps[stub, since] + (
                wait / factors[stub] if len(factors) else wait
            )
            edge = min(due[np.uint64(partners[stub])], closes) - passed
            most = step * (sieve.steps[stub, np.uint64(np.int64(min(edge, slabs)))] + 1.0)
            doses[place] = dose
            kept |= np.int64(dose < (most * laps if edge > slabs else most)) << np.int64(place)
        left = kept
        while left:
            look_ahead(spells, wide(first + _lowest(left)))
            left &= left - 1
        left = kept
        while left:
            place, left = _lowest(left), left & (left - 1)
            doses[place] = moment_of(spells, wide(first + place), doses[place], period)
        while kept:
            place, kept = _lowest(kept), kept & (kept - 1)
            stub, time = first + place, doses[place] + shift
            if time < onset:
                counter += STEP
                wait = streams.exponential_at(counter) * mean / pair_rate(contacts, u, wide(stub))
                time = next_contact(contacts, lot, wide(stub), onset, wait)
            v = wide(partners[stub])
            if time < min(until, tournament.time_of(scratch.planned, v)):
                tournament.bring_forward(scratch.planned, v, time)
                scratch.infectors[np.uint64(v)] = u
                due[np.uint64(v)] = _edge_after(contacts, sieve, origin + time)
    return counter
