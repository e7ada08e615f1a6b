"""Estimate the likelihood of the counts at any values, with one filter on each core."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import Advance
from netdemic._support.jit import direct
from netdemic.fitting.filtering import particles
from netdemic.fitting.filtering.runs import Runs
from netdemic.fitting.study import Study, Values
from netdemic.simulation.events.contagion import new_world
from netdemic.simulation.measures import engine, events
from netdemic.simulation.scheduling import count_threads

# A run is given up at this many times the infections that the counts imply, and these more.
_TOO_MANY, _ALWAYS_FOLLOWED = 100, 5000


class Filtered(NamedTuple):
    """One filter's result.

    Attributes:
        passed: The counts that some particle got past.
        history: That of one particle, drawn by its weight; see `Posterior.histories`.
        means: Count × particle: what was expected from the counts before. Only kept on request.
    """

    log_likelihood: float
    passed: int
    history: Ints
    means: Floats | None


class Filter:
    """Numbers its filters as they are asked for, so that a seed fixes each on any thread."""

    def __init__(self, study: Study, seed: int) -> None:
        self.study, self._runs, self.made = study, Runs(study, seed), 0
        self._agenda, self._room = 1, 64  # Both grow as needed, and change no result.
        self._kernel: Callable[..., tuple[int, int, float]] | None = None

    def at(
        self,
        points: Sequence[Values],
        count: int | Sequence[int],
        advance: Advance = lambda amount: None,
        keep: bool = False,
    ) -> list[Filtered]:
        """A filter of `count` particles at each point; each may have its own."""

        def work(number: int, values: Values, count: int) -> Filtered:
            found = self._one(values, count, number, keep)
            advance(1)
            return found

        numbers, self.made = range(self.made, self.made + len(points)), self.made + len(points)
        jobs = list(zip(numbers, points, np.broadcast_to(count, len(points)).tolist(), strict=True))
        first = [work(*jobs.pop(0))] if jobs and not self._kernel else []  # Compile on this thread.
        with ThreadPoolExecutor(count_threads(self.study.threads)) as pool:
            try:
                return first + list(pool.map(lambda job: work(*job), jobs))
            except BaseException:
                self._runs.stop[0] = 1
                raise

    def _one(self, values: Values, count: int, number: int, keep: bool) -> Filtered:
        study, counts = self.study, self.study.counts
        whole = study.layout(values, counts.begins, counts.t)
        layout = whole._replace(rows=whole.rows[counts.known])
        target = particles.Target(
            counts.values[counts.known],
            layout.stops,
            layout.rows,
            study.observer.columns,
            study.background(values, counts.begins, counts.t)[counts.known],
            study.value("dispersion", values),
        )
        job = self._runs.job(values, layout.grid, number)
        job = replace(job, group=job.group[:0], group_sizes=np.array([study.size]))
        implied = np.nanmean(counts.values) * len(counts.t) / study.value("reporting", values)
        enough = float(_TOO_MANY * implied + _ALWAYS_FOLLOWED + job.plan.first_cases)
        while True:
            agenda, room = self._agenda, self._room
            world = new_world(job)._replace(horizon=math.inf, enough=enough)
            response = self._runs.response(values, agenda)
            store = particles.new_store(world, response, count, room)
            trace = particles.new_trace(len(target.counts), count)
            arguments = world, self._runs.contacts, response, target, store, trace
            self._kernel = kernel = self._kernel or direct(particles.run, *arguments)
            outcome, passed, total = kernel(*arguments)
            if outcome == events.FULL:
                self._agenda = 2 * agenda
            elif outcome == particles.CROWDED:
                self._room = 2 * room
            else:
                engine.carried_on(job, response, outcome)
                total = total if outcome == events.REACHED else -math.inf
                return Filtered(
                    total, passed, _history(trace, number), trace.means if keep else None
                )


def _history(trace: particles.Trace, number: int) -> Ints:
    steps, count = trace.parents.shape
    # The last parents are in proportion to the weights, so any one of them at random will do.
    slot, numbers = int(np.random.default_rng(number).integers(count)), []
    for k in reversed(range(steps)):
        slot = int(trace.parents[k, slot])
        numbers.append(k * count + slot)
    return np.array([number, trace.infections[numbers[0] % count], *reversed(numbers)], np.int64)
