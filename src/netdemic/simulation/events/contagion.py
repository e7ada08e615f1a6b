"""What the event-driven engines share: everything about a run but who meets whom.

A person's whole course is drawn and counted at their infection. So recovery is no event, durations
of any shape are exact, and an engine has only to make the contacts in order of time.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.errors import SolverError
from netdemic.simulation import counting
from netdemic.simulation.counting import Ledger, add_course
from netdemic.simulation.job import Engine, Job, Tally, Worker
from netdemic.simulation.progression import Table, make_table, next_state, time_in
from netdemic.simulation.seeding import FREE, INFECTED, Plan, place
from netdemic.simulation.transmissions import begin_person

# A person's record: when they are susceptible again, when they leave the infected states, their
# last infection (−1 if none), and one more than the number that keys the draws of their course.
FREE_AT, DONE_AT, INFECTED_AT, NUMBER = range(4)
# A run's totals: the people reached, the infections, when the infection ends, and the last change.
REACHED, INFECTIONS, ENDED, LATEST, STEPS = range(5)


class World(NamedTuple):
    """One thread's run. A run leaves the arrays as it found them, at the cost of its own size."""

    table: Table
    plan: Plan
    ledger: Ledger
    always_infectious: bool  # Whether every infected state transmits at the full rate.
    changes: Floats  # When each phase of the schedule ends; the last never does.
    betas: Floats
    horizon: float
    key: np.uint64
    stop: Ints
    people: Floats
    reached: Ints
    status: Ints
    totals: Floats
    stream: streams.Stream
    own: streams.Stream  # For a course of infection. Its second element is the run's key.


def new_world(job: Job) -> World:
    """The arrays for one thread."""
    disease, course, size = job.disease, job.disease.course, job.population.size
    changes = [time for time in disease.schedule if time > 0]
    return World(
        make_table(course),
        job.plan,
        counting.new_ledger(job),
        bool((course.infectiousness[course.infected] == 1).all()),
        np.array([*changes, math.inf]),
        disease.beta_at([0, *changes]),
        float(job.times[-1]) if course.wanes else math.inf,
        job.key,
        job.stop,
        people=np.zeros((size, 4)),
        reached=np.empty(size + 1, np.uint32),
        status=np.zeros(size, np.uint8),
        totals=np.zeros(16),
        stream=streams.new_stream(np.uint64(0)),
        own=streams.new_stream(np.uint64(0)),
    )


def workers(
    job: Job, runs: Callable[..., bool], arguments: Callable[[], tuple[object, ...]]
) -> Engine:
    """An engine, from its kernel `runs(world, tally, first_run, *arguments())`."""

    def new_worker() -> Worker:
        world, own = new_world(job), arguments()

        def work(first_run: int, tally: Tally) -> None:
            if not runs(world, tally, first_run, *own) and not job.stop[0]:
                raise SolverError(
                    "The rates differ too widely to simulate: nearly every contact or change of "
                    "partner infects nobody. Use Fleeting for very fast changes and Degrees for "
                    "very slow ones, or solve the model."
                )

        return work

    return new_worker


@bare
def begin_run(world: World, run: int) -> int:
    """Place the start. Returns how many people it lists in `reached`."""
    streams.restart(world.stream, world.key, run)
    world.own[1] = streams.bits(world.stream)
    counting.open_ledger(world.ledger, 0.0)
    world.totals.fill(0)
    world.totals[STEPS] = counting.rows_per_time(world.ledger)
    count = place(world.plan, world.stream, world.status, world.reached)
    for u in world.reached[:count]:
        time, world.status[u] = 0.0 if world.status[u] == INFECTED else -1.0, FREE
        infect(world, u, time)
    return count


@inline
def infect(world: World, u: int, time: float) -> None:
    """Draw and count u's course from `time` on."""
    people, totals = world.people, world.totals
    number = len(people) + totals[INFECTIONS]
    if people[u, NUMBER] == 0:
        number, world.reached[int(totals[REACHED])] = u, u
        totals[REACHED] += 1
    begin_person(world.own, world.own[1], int(number))
    done, last, state = add_course(world.ledger, totals[STEPS], world.table, world.own, u, time)
    people[u, FREE_AT], people[u, DONE_AT] = math.inf if state else last, done
    people[u, INFECTED_AT], people[u, NUMBER] = time, number + 1
    totals[INFECTIONS] += time >= 0
    totals[ENDED], totals[LATEST] = max(totals[ENDED], done), max(totals[LATEST], last)


@inline
def replay(world: World, u: int) -> np.uint64:
    """Move `own` to the start of u's last course, and return the counter of its contacts."""
    return begin_person(world.own, world.own[1], int(world.people[u, NUMBER]) - 1)


@inline
def infectiousness(world: World, u: int, time: float) -> float:
    """How strongly u transmits now, from 0 to 1."""
    if time >= world.people[u, DONE_AT]:
        return 0.0
    return 1.0 if world.always_infectious else _replayed_infectiousness(world, u, time)


@bare
def _replayed_infectiousness(world: World, u: int, time: float) -> float:
    replay(world, u)
    state, until = 0, world.people[u, INFECTED_AT]
    while until <= time:
        state = next_state(world.table, state, world.own)
        until += time_in(world.table, state, world.own)
    return float(world.table.infectiousness[state])


@inline
def transmits(world: World, u: int, v: int, time: float) -> bool:
    """Whether a contact, made at the full rate, carries the infection from u to v."""
    if time >= world.people[u, DONE_AT] or time < world.people[v, FREE_AT]:
        return False
    return world.always_infectious or (
        streams.uniform(world.stream) < _replayed_infectiousness(world, u, time)
    )


@inline
def next_event(
    world: World, time: float, phase: int, contacts: float, others: float
) -> tuple[float, int]:
    """The next of events that come at beta × `contacts` + `others`; infinite if the run is over."""
    while True:
        rate = world.betas[phase] * contacts + others
        time += streams.exponential(world.stream) / rate if rate else math.inf
        if time < world.changes[phase] or phase == len(world.betas) - 1:
            over = time >= world.totals[ENDED] or time > world.horizon
            over |= phase == len(world.betas) - 1 and world.betas[phase] == 0
            return math.inf if over else time, phase
        time, phase = world.changes[phase], phase + 1


@inline
def hopeless(world: World, events: int) -> bool:
    """Whether to give up: on Ctrl-C, or when the events have been too many for what they did."""
    if events & 0xFFFF:
        return False
    return bool(
        world.stop[0] or events > 3e8 + 1e5 * (len(world.people) + world.totals[INFECTIONS])
    )


@bare
def end_run(world: World, tally: Tally, row: int) -> None:
    """Fill one row of the tally, and clear the records."""
    ledger, people, size = world.ledger, world.people, 0
    if not ledger.given:  # Only now is it known how long the grid must be.
        tally.spacings[row] = counting.open_ledger(ledger, world.totals[LATEST])
    steps = counting.rows_per_time(ledger)
    for u in world.reached[: int(world.totals[REACHED])]:
        if not ledger.given:
            replay(world, u)
            add_course(ledger, steps, world.table, world.own, u, people[u, INFECTED_AT])
        size += people[u, INFECTED_AT] >= 0
        if len(tally.times_infected):
            tally.times_infected[u] += people[u, INFECTED_AT] >= 0
        people[u, FREE_AT] = people[u, DONE_AT] = people[u, NUMBER] = 0
    counting.close_ledger(ledger, tally.counts[row])
    ended = world.totals[ENDED]
    tally.sizes[row], tally.ends[row] = size, ended if ended <= world.horizon else math.inf
