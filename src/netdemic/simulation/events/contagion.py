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
from netdemic.simulation.parts import counting, prevalence
from netdemic.simulation.parts.counting import Ledger, add_course
from netdemic.simulation.parts.job import WHOLE_TIME, Engine, Job, Tally, Worker
from netdemic.simulation.parts.progression import Table, make_table, next_state, time_in
from netdemic.simulation.parts.seeding import FREE, INFECTED, place
from netdemic.simulation.parts.transmissions import begin_person
from netdemic.starts.placement import Plan

# A person's record: when they are susceptible again, when they leave the infected states, their
# last infection (−1 if none), and one more than the number that keys the draws of their course.
FREE_AT, DONE_AT, INFECTED_AT, NUMBER = range(4)
# A run's totals: the people reached, the infections, when the infection ends, and the doses that
# protected. In an early run, until when generation 3 may grow, and then the figures of `Early`.
REACHED, INFECTIONS, ENDED, _IMMUNISED, OPEN, _EARLY = range(6)
_LATER = 4  # Stands for every generation after the third, and for reinfections.
_AMPLE = 20_000  # Past this and `enough` infections, only generations 1 and 2 still transmit.
_ENDLESS = 50  # An early run ends after this many infections per person, whatever is still open.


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
    cases: float  # An early run notes when it has this many, and four times as many.
    enough: float  # The infections after which an early run may end; infinite in any other run.
    waits: bool  # Whether it then goes on until generation 3 is complete.
    generations: Ints  # In an early run, that of each person's last infection. Otherwise empty.
    time_ill: Ints  # The tally's.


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
        job.horizon,
        job.key,
        job.stop,
        people=np.zeros((size, 4)),
        reached=np.empty(size + 1, np.uint32),
        status=np.zeros(size, np.uint8),
        totals=np.zeros(16),
        stream=streams.new_stream(np.uint64(0)),
        own=streams.new_stream(np.uint64(0)),
        cases=float(job.early_cases or 0),
        enough=math.inf
        if job.early_cases is None
        else max(4.0 * job.early_cases, 1.0 * job.early_until),
        waits=job.generations,
        generations=np.zeros(0 if job.early_cases is None else size, np.uint8),
        time_ill=np.empty(0, np.int64),
    )


def workers(
    job: Job, runs: Callable[..., bool], arguments: Callable[[], tuple[object, ...]]
) -> Engine:
    """An engine, from its kernel `runs(world, tally, first_run, *arguments())`."""

    def new_worker() -> Worker:
        world, own = new_world(job), arguments()

        def work(first_run: int, tally: Tally) -> None:
            finished = runs(world._replace(time_ill=tally.time_ill), tally, first_run, *own)
            if not finished and not job.stop[0]:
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
    counting.open_ledger(world.ledger)
    world.totals.fill(0)
    world.totals[_EARLY] = world.totals[_EARLY + 1] = math.inf
    count = place(world.plan, world.stream, world.status, world.reached)
    for u in world.reached[:count]:
        immune, world.status[u] = world.status[u] != INFECTED, FREE
        if immune:
            _become_immune(world, u, 0.0)
        else:
            infect(world, u, 0.0)
            passed_on(world, -1, u, 0.0, world.people[u, DONE_AT])
    return count


@inline
def _begin_course(world: World, u: int) -> float:
    """Move `own` to the draws of u's next course, and return the number that keys them."""
    people, totals = world.people, world.totals
    number = len(people) + totals[INFECTIONS] + totals[_IMMUNISED]
    if people[u, NUMBER] == 0:
        number, world.reached[int(totals[REACHED])] = u, u
        people[u, INFECTED_AT], people[u, NUMBER] = -1, u + 1
        totals[REACHED] += 1
    begin_person(world.own, world.own[1], int(number))
    return float(number)


@inline
def infect(world: World, u: int, time: float) -> None:
    """Draw and count u's course from `time` on. Infections must come in order of time."""
    people, totals, horizon = world.people, world.totals, world.horizon
    people[u, NUMBER] = _begin_course(world, u) + 1
    done, people[u, FREE_AT] = add_course(world.ledger, world.table, world.own, u, time, False)
    people[u, INFECTED_AT], people[u, DONE_AT] = time, done
    totals[INFECTIONS], totals[ENDED] = totals[INFECTIONS] + 1, max(totals[ENDED], done)
    if horizon < math.inf:
        prevalence.catch_up(world.ledger.log, time)
    if len(world.time_ill):
        share = max(min(done, horizon) - time, 0.0) / horizon if horizon else 1.0
        world.time_ill[u] += int(share * WHOLE_TIME)


@inline
def _become_immune(world: World, u: int, time: float) -> None:
    _begin_course(world, u)
    world.people[u, FREE_AT] = add_course(world.ledger, world.table, world.own, u, time, True)[1]


@inline
def immunise(world: World, u: int, time: float) -> None:
    """Protect u, who is susceptible. That is no case, and leaves an earlier one on record."""
    _become_immune(world, u, time)
    world.totals[_IMMUNISED] += 1


@inline
def passed_on(world: World, source: int, u: int, time: float, until: float) -> None:
    """In an early run, note that `source` has just infected u, who may infect others `until`."""
    generations, totals = world.generations, world.totals
    if not len(generations):
        return
    generation = 1 if source < 0 else min(generations[source] + 1, _LATER)
    generations[u] = generation = _LATER if generations[u] else generation
    if generation in (2, 3):
        totals[_EARLY + generation] += 1
    if generation < 3:
        totals[OPEN] = max(totals[OPEN], until)
    for figure, cases in enumerate((world.cases, 4 * world.cases)):
        if totals[INFECTIONS] >= cases:
            totals[_EARLY + figure] = min(totals[_EARLY + figure], time)
    if totals[INFECTIONS] > _ENDLESS * len(generations):
        totals[OPEN] = 0


@inline
def is_cut_off(world: World, u: int) -> bool:
    """Whether an early run has grown so large that it no longer follows u's transmissions."""
    return bool(world.totals[INFECTIONS] >= max(world.enough, _AMPLE) and world.generations[u] > 2)


@inline
def is_past(world: World, time: float) -> bool:
    """Whether nothing that happens from `time` on is wanted."""
    known = world.totals[INFECTIONS] >= world.enough and (
        time > world.totals[OPEN] or not world.waits
    )
    return bool(known or time > world.horizon)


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
    if time >= world.people[u, DONE_AT] or time < world.people[v, FREE_AT] or is_cut_off(world, u):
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
            over = time >= world.totals[ENDED] or is_past(world, time)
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
    people, size = world.people, 0
    for u in world.reached[: int(world.totals[REACHED])]:
        if len(world.generations):
            world.generations[u] = 0
        size += people[u, INFECTED_AT] >= 0
        if len(tally.times_infected):
            tally.times_infected[u] += people[u, INFECTED_AT] >= 0
        people[u, FREE_AT] = people[u, DONE_AT] = people[u, NUMBER] = 0
    counting.close_ledger(world.ledger, tally, row)
    for figure in range(tally.early.shape[1]):
        tally.early[row, figure] = world.totals[_EARLY + figure]
    ended = world.totals[ENDED]
    tally.sizes[row], tally.ends[row] = size, ended if ended <= world.horizon else math.inf
