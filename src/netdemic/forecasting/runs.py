"""Simulate until the mean curve is known well enough, or the budget is spent."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import progress, quietly
from netdemic._support.statistics import RUNS_FOR_A_BAND
from netdemic.populations.changing import Crowd
from netdemic.populations.network import RandomNetwork
from netdemic.results.ensemble import Ensemble
from netdemic.simulation.parts.job import Tally
from netdemic.simulation.simulating import Simulation

# The budget counts work rather than seconds, so that a seed fixes the result on any machine.
MAX_RUNS = 50_000
MAX_INFECTIONS = 2e8
FEWEST_RUNS = 2 * RUNS_FOR_A_BAND + 1  # A 90% range then has one run beyond each of its ends.
_MAX_DRAWS = 2000
_MAX_BYTES = 2**29


class Settled(NamedTuple):
    """The runs, the largest standard error of any state's mean, and the budget in runs."""

    runs: Ensemble
    shown: Ensemble  # The same runs, at the times that the user asked for.
    error: float
    budget: int


@dataclass(frozen=True)
class Runner:
    """Makes a simulation's runs. With a `description`, each is on a network of its own."""

    simulation: Simulation
    threads: int | None
    description: RandomNetwork | None = None

    def make(self, first: int, runs: int) -> Tally:
        """The runs numbered from `first`."""
        simulation, people = self.simulation, self.simulation.job.population
        if self.description is None:
            risk = not isinstance(people, Crowd)
            return simulation.run(first, runs, threads=self.threads, risk=risk)
        made = []
        with progress("Drawing and simulating", runs) as advance, quietly():
            for run in range(first, first + runs):
                seeds = np.random.SeedSequence([simulation.settings["seed"], run])
                sample = self.description.sample(people.size, int(seeds.generate_state(1)[0]))
                made.append(simulation.on(sample).run(run, 1, threads=1))
                advance(1)
        return Tally.join(made)

    def until_settled(
        self, tolerance: float, max_runs: int | None, shown: Simulation | None = None
    ) -> Settled:
        """Go on until the standard error is below the tolerance, and the ranges can be trusted.

        `shown` is the same simulation at other times, which are counted in the same runs.
        """
        shown = shown or self.simulation
        batches: list[Tally] = []
        others: list[Tally] = []
        made, more, moments = 0, min(FEWEST_RUNS, max_runs or FEWEST_RUNS), np.zeros(1)
        while True:
            own, other = self._make_twofold(made, more, shown.job.times)
            batches.append(own)
            others.append(other)
            runs = self.simulation.gather(batches)
            work, most = self.work(runs), _MAX_DRAWS if self.description else MAX_RUNS
            affordable = min(most, MAX_INFECTIONS / work, _MAX_BYTES / batches[0].counts[0].nbytes)
            budget = max_runs or max(int(affordable), runs.runs)
            moments = moments + _moments(own.counts, batches[0].counts[0])
            mean, square = moments[:, : len(runs.t)] / runs.runs
            variance = (square - mean**2).max() * runs.runs / (runs.runs - 1)
            spread = math.sqrt(max(variance, 0)) / runs.num_nodes
            error = float(spread / math.sqrt(runs.runs))
            # Bands, risks and rare fizzles need more runs than the mean does, if they come cheap.
            enough = min(1000, 4e6 / work)
            if 0 < (majors := runs.major.sum()) < FEWEST_RUNS:
                enough = max(enough, FEWEST_RUNS * runs.runs / majors)
            if (error < tolerance and runs.runs >= enough) or runs.runs >= budget:
                same = shown is self.simulation
                return Settled(runs, runs if same else shown.gather(others), error, budget)
            wanted = max(1.1 * max((spread / tolerance) ** 2, runs.runs), enough)
            made, more = runs.runs, math.ceil(min(wanted, budget, 16 * runs.runs)) - runs.runs

    def _make_twofold(self, first: int, runs: int, times: Floats) -> list[Tally]:
        """The runs at their own times, and at these."""
        job = self.simulation.job
        if times is job.times:
            return [self.make(first, runs)] * 2
        both = np.union1d(job.times, times)
        wider = replace(self.simulation, job=replace(job, times=both))
        tally = replace(self, simulation=wider).make(first, runs)
        rows = (np.searchsorted(both, each) for each in (job.times, times))
        return [tally._replace(counts=tally.counts.take(each, axis=1)) for each in rows]

    def work(self, runs: Ensemble) -> float:
        """Of one run, in infections. Drawing and changing partnerships cost even without any."""
        people, disease = self.simulation.job.population, self.simulation.job.disease
        counted = runs.tallies[:, -1, :, -1].sum(axis=1).mean()
        infections = max(counted, runs.final_sizes.mean() * people.size)
        work = max(float(infections), 1)
        if isinstance(people, Crowd):
            work += 20 * people.size
        work *= 4 if disease.course.wanes or disease.schedule or self.simulation.job.measures else 1
        return work + (2 * float(people.degrees.sum()) + 10_000 if self.description else 0)


def _moments(counts: Ints, base: Ints) -> Floats:
    """By time and state: the sums over runs of the people more than in `base`, and of squares."""
    total = np.zeros((2, base.shape[0], base.shape[2]))
    for begin in range(0, len(counts), 128):  # In blocks that stay in the processor's cache.
        more = np.einsum("rtgs->rts", counts[begin : begin + 128] - base).astype(float)
        total += more.sum(axis=0), np.einsum("rts,rts->ts", more, more)
    return total[:, :, :-1]
