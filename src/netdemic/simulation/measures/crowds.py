"""Measures where partnerships change: the crowd makes the contacts, and the response judges them.

Only the people's own random numbers are shared between scenarios here, and not the contacts'.
"""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.jit import kernel
from netdemic.errors import InputError
from netdemic.populations.changing import Crowd
from netdemic.simulation.events import contagion, partnerships
from netdemic.simulation.events.contagion import World
from netdemic.simulation.events.partnerships import Mixing
from netdemic.simulation.measures import agenda, engine, events
from netdemic.simulation.measures.contacts import Contacts, contacts_of
from netdemic.simulation.measures.response import Response
from netdemic.simulation.parts.job import Engine, Job, Tally


def prepare(job: Job, crowd: Crowd) -> Engine:
    """The engine for any crowd."""
    if not np.isfinite(job.disease.course.means[job.disease.course.infected]).all():
        raise InputError(
            "With changing partnerships and cases who never recover, a run under measures has no "
            "end. Give the infection a long period instead."
        )
    mixing, contacts = partnerships.mixing_of(crowd), contacts_of(crowd)
    # Nobody awaits more than their next state, a dose's effect, and a finding by each measure.
    new_response = engine.responses(job, contacts, per_person=3 + len(job.measures))
    return contagion.workers(job, _runs, lambda: (mixing, contacts, new_response()))


@kernel
def _runs(
    world: World,
    tally: Tally,
    first_run: int,
    mixing: Mixing,
    contacts: Contacts,
    response: Response,
) -> bool:
    for row in range(len(tally.sizes)):
        events.begin(world, response, first_run + row)
        ends, now = partnerships.first_partnerships(mixing, world.stream)
        while True:
            if now.events < 0 or events.advance(world, contacts, response, now.time):
                return False
            if now.time == math.inf:
                break
            until, ends = (
                agenda.next_time(response.agenda),
                partnerships.with_room(ends, now.paired),
            )
            now, u, v = partnerships.next_transmission(world, mixing, ends, now, until)
            share = events.openness(response, u, v, now.time)[0] if u >= 0 else 0.0
            if share and streams.uniform(world.stream) < share:
                contagion.infect(world, v, now.time)
                agenda.push(response.agenda, now.time, agenda.INFECTION, v, u, 0)
        engine.end_run(world, response, tally, row)
        if world.stop[0]:
            break
    return True
