"""Make a filtered history again, and go on from its end, perhaps under new measures."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, direct, inline
from netdemic.errors import SolverError
from netdemic.fitting.filtering import particles
from netdemic.fitting.filtering.runs import Runs
from netdemic.fitting.study import Study, Values
from netdemic.measures.base import Measure
from netdemic.populations.timed import Timed
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, INFECTED_AT, INFECTIONS, World
from netdemic.simulation.measures import agenda, campaign, engine, events, screening
from netdemic.simulation.measures.agenda import FINDING, push
from netdemic.simulation.measures.response import TOUCHED, Response, draws
from netdemic.simulation.measures.rules import CAMPAIGN, ISOLATION, SCREENING, Row, acts, delay_of
from netdemic.simulation.parts.job import Job, Tally
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.parts.progression import next_state, time_in
from netdemic.simulation.timed.ending import record_ends

_T = TypeVar("_T")
_FUTURE = 1 << 48  # Beyond the number of any particle.


class _AgendaFullError(Exception):
    """The run must begin again, with more room."""


class Resumer:
    """New measures sleep while a history is made again, so that they cannot change it."""

    def __init__(self, study: Study, seed: int, measures: Sequence[Measure]) -> None:
        self.runs, self._room = Runs(study, seed, measures), 1
        self._kernels: dict[object, Callable[..., object]] = {}

    def run(self, values: Values, history: Ints, times: Floats, future: int) -> Tally:
        """One run, at times since the first cases. `future` numbers what follows the history."""
        job = self.runs.job(values, times, int(history[0]))
        while True:
            try:
                return self._attempt(job, values, history, _FUTURE + future)
            except _AgendaFullError:
                self._room *= 2

    def _call(self, kernel: Callable[..., _T], *arguments: object) -> _T:
        if kernel not in self._kernels:
            self._kernels[kernel] = direct(kernel, *arguments)
        return self._kernels[kernel](*arguments)  # type: ignore[return-value]

    def _attempt(self, job: Job, values: Values, history: Ints, future: int) -> Tally:
        study, contacts, counts = self.runs.study, self.runs.contacts, self.runs.study.counts
        world, response = contagion.new_world(job), self.runs.response(values, self._room)
        whole = study.layout(values, counts.begins, counts.t)
        stops = whole._replace(rows=whole.rows[counts.known]).stops
        keys = np.zeros(len(stops) + 1, np.uint64)

        def advance(until: float) -> None:
            outcome = self._call(events.advance, world, contacts, response, float(until))
            if outcome == events.FULL:
                raise _AgendaFullError
            engine.carried_on(job, response, outcome)

        numbers, ends = [*history[2:].tolist(), future], [*stops.tolist(), math.inf]
        self._call(events.begin, world, response, numbers[0])
        for k, until in enumerate(ends):
            if k:
                particles.drop_contacts(response.agenda)
                renewal = numbers[k], ends[k - 1], until
                if not self._call(particles.renew, world, contacts, response, *renewal):
                    raise _AgendaFullError
            keys[k] = world.own[1]
            if k < len(stops):
                advance(until)
        if world.totals[INFECTIONS] != history[1]:
            raise SolverError(
                "This version of the simulator does not repeat the fit's own runs, so it cannot go "
                "on from them. Fit the counts again."
            )
        now = float(counts.t[-1])
        for index, measure in sorted(self.runs.added.items(), key=lambda item: item[1].begin):
            begin = max(measure.begin, now) + study.shift(values)
            advance(begin)
            if not self._call(_wake, world, response, index, begin, stops, keys):
                raise _AgendaFullError
        advance(math.inf)
        tally = job.new_tally(1)
        self._call(engine.end_run, world, response, tally, 0)
        if isinstance(job.population, Timed):
            tally.record_ends[:] = record_ends(job, job.population, numbers[0], 1)
        return tally


@bare
def _wake(
    world: World, response: Response, index: int, now: float, stops: Floats, keys: streams.Stream
) -> bool:
    """Put a rule in force, also for those who are ill already. False if the agenda is too small."""
    rule, touched = response.rules[index], int(response.totals[TOUCHED])
    if agenda.length(response.agenda) + touched + response.headroom >= len(response.agenda):
        return False
    rule.begin = now
    if rule.kind == CAMPAIGN:
        campaign.on_start(response, rule)
    for u in response.touched[:touched]:
        case = response.people[u]
        if not case.was_case or case.is_found or now >= world.people[u, DONE_AT]:
            continue
        if rule.kind == SCREENING and world.table.infectiousness[case.state] > 0:
            screening.on_infectious(response, rule, wide(u), now)
        elif rule.kind == ISOLATION and case.noticed >> index & 1:
            noticed = _noticed_at(world, response, rule, wide(u), stops, keys)
            draws(response.stream, case.key, rule.salt, 0)
            if streams.uniform(response.stream) < rule.chance:
                time = max(noticed + delay_of(response.spans, rule, response.stream), now)
                if time < world.people[u, DONE_AT] and acts(rule, time):
                    push(response.agenda, time, FINDING, wide(u), 0, index)
    return True


@inline
def _noticed_at(
    world: World, response: Response, rule: Row, u: int, stops: Floats, keys: streams.Stream
) -> float:
    """When u entered the first of the rule's states, by the key that the run had at the time."""
    time, step = float(world.people[u, INFECTED_AT]), 0
    while step < len(stops) and stops[step] < time:
        step += 1
    world.own[1] = keys[step]
    contagion.replay(world, u)
    world.own[1] = keys[len(stops)]
    state = next_state(world.table, 0, world.own)
    while not response.tables[rule.table + state]:
        time += time_in(world.table, state, world.own)
        state = next_state(world.table, state, world.own)
    return time
