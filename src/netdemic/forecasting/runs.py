"""Simulate until the mean curve is known well enough, or the budget is spent."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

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

    def until_settled(self, tolerance: float, max_runs: int | None) -> Settled:
        """Go on until the standard error is below the tolerance, and the ranges can be trusted."""
        batches = [self.make(0, min(FEWEST_RUNS, max_runs or FEWEST_RUNS))]
        while True:
            runs = self.simulation.gather(batches)
            work, most = self.work(runs), _MAX_DRAWS if self.description else MAX_RUNS
            affordable = min(most, MAX_INFECTIONS / work, _MAX_BYTES / batches[0].counts[0].nbytes)
            budget = max_runs or max(int(affordable), runs.runs)
            spread = max(runs[name].std(axis=0, ddof=1).max() for name in runs.states)
            error = float(spread / math.sqrt(runs.runs))
            # Bands, risks and rare fizzles need more runs than the mean does, if they come cheap.
            enough = min(1000, 4e6 / work)
            if 0 < (majors := runs.major.sum()) < FEWEST_RUNS:
                enough = max(enough, FEWEST_RUNS * runs.runs / majors)
            if (error < tolerance and runs.runs >= enough) or runs.runs >= budget:
                return Settled(runs, error, budget)
            wanted = max(1.1 * max((spread / tolerance) ** 2, runs.runs), enough)
            more = math.ceil(min(wanted, budget, 16 * runs.runs)) - runs.runs
            batches.append(self.make(runs.runs, more))

    def work(self, runs: Ensemble) -> float:
        """Of one run, in infections. Drawing and changing partnerships cost even without any."""
        people, disease = self.simulation.job.population, self.simulation.job.disease
        infections = max(runs["cumulative"][:, -1].mean(), runs.final_sizes.mean()) * people.size
        work = max(float(infections), 1)
        if isinstance(people, Crowd):
            work += 20 * people.size
        work *= 4 if disease.course.wanes or disease.schedule or self.simulation.job.measures else 1
        return work + (2 * float(people.degrees.sum()) + 10_000 if self.description else 0)
