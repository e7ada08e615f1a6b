"""The engine for any list of measures on a fixed network."""

import math
from collections.abc import Callable
from functools import singledispatch

import numpy as np

from netdemic._support import streams
from netdemic._support.jit import bare
from netdemic.errors import SolverError
from netdemic.measures.base import COSTS
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import ENDED, World
from netdemic.simulation.measures import campaign, events, isolation, screening, shutdown, tracing
from netdemic.simulation.measures.agenda import new_agenda
from netdemic.simulation.measures.contacts import Contacts, contacts_of
from netdemic.simulation.measures.response import PERSON, UNDER_WAY, Response
from netdemic.simulation.measures.rules import make_rules, spans_of
from netdemic.simulation.parts.job import Engine, Job, Tally, Worker

_COSTS = len(COSTS)
_entry = singledispatch(lambda measure, job: NotImplemented)
for _file in (isolation, screening, tracing, shutdown, campaign):
    _entry.register(_file.entry)


def responses(job: Job, contacts: Contacts, per_person: int = 1) -> Callable[[], Response]:
    """Prepare what the threads share, and return the maker of each one's arrays.

    The agenda begins with room for that many events `per_person`.
    """
    entries = [_entry(measure, job) for measure in job.measures]
    rules, spans = make_rules(job.measures, entries), spans_of(entries)
    tables = np.concatenate([np.empty(0), *(entry.table for entry in entries)])
    size = job.population.size
    headroom = (int(np.diff(contacts.first).max()) + 2) * (len(entries) + 1)
    return lambda: Response(
        rules,
        spans,
        tables,
        scratch=np.zeros(sum(entry.scratch for entry in entries)),
        lines=new_agenda(sum(entry.line for entry in entries)),
        agenda=new_agenda(per_person * size + headroom),
        headroom=headroom,
        people=np.zeros(size + 1, PERSON),
        touched=np.empty(size, np.int32),
        totals=np.zeros(32),
        stream=streams.new_stream(np.uint64(0)),
    )


def carried_on(job: Job, response: Response, outcome: int) -> Response:
    """The response with which a run that stopped short can go on."""
    if outcome == events.HOPELESS and not job.stop[0]:
        raise SolverError(
            "The rates differ too widely to simulate: nearly every contact is stopped by a "
            "measure or the schedule. Make a factor that is nearly 0 exactly 0."
        )
    if outcome != events.FULL:
        return response
    return response._replace(agenda=np.concatenate([response.agenda, response.agenda]))


def prepare(job: Job) -> Engine:
    """The engine for a `Network`."""
    contacts = contacts_of(job.population)
    new_response = responses(job, contacts)

    def new_worker() -> Worker:
        world, response = contagion.new_world(job), new_response()

        def work(first_run: int, tally: Tally) -> None:
            nonlocal response
            row, outcome, timed = 0, events.FULL, world._replace(time_ill=tally.time_ill)
            while outcome == events.FULL:
                row, outcome = _runs(timed, contacts, response, tally, first_run, row)
                response = carried_on(job, response, outcome)

        return work

    return new_worker


def one_run(job: Job) -> tuple[World, Response]:
    """Make the first run, and leave it in its records."""
    contacts = contacts_of(job.population)
    world, response = contagion.new_world(job), responses(job, contacts)()
    events.begin(world, response, 0)
    outcome = events.FULL
    while outcome == events.FULL:
        outcome = events.advance(world, contacts, response, math.inf)
        response = carried_on(job, response, outcome)
    events.add_up(response, world.totals[ENDED], world.horizon)
    return world, response


@bare
def _runs(
    world: World, contacts: Contacts, response: Response, tally: Tally, first_run: int, row: int
) -> tuple[int, int]:
    """Fill the tally from that row. Returns the row at which it stopped, and why."""
    while row < len(tally.sizes) and not world.stop[0]:
        if not response.totals[UNDER_WAY]:
            events.begin(world, response, first_run + row)
        outcome = events.advance(world, contacts, response, math.inf)
        if outcome != events.REACHED:
            return row, outcome
        end_run(world, response, tally, row)
        row += 1
    return row, events.REACHED


@bare
def end_run(world: World, response: Response, tally: Tally, row: int) -> None:
    """Fill one row of the tally."""
    events.add_up(response, world.totals[ENDED], world.horizon)
    for cost in range(_COSTS):
        tally.costs[row, cost] = response.totals[cost]
    contagion.end_run(world, tally, row)
