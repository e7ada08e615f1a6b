"""Figures measured by simulation, from one random first case on a finite population.

Budgets count work rather than seconds, so that a seed fixes each figure on any machine.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netdemic._support import checks, statistics
from netdemic._support.arrays import Bools, Floats
from netdemic._support.statistics import Measured
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.simulation.early import Early, early_runs
from netdemic.simulation.simulating import Simulation
from netdemic.starts.start import Start

SIMULATION = "simulation"
_MOST_RUNS, _LEAST_RUNS = 20_000, 200
_WORK = 4e7  # People infected or made immune, over all runs.
_TIMED, _FEWEST_TIMED = 2000, 30  # The major outbreaks to time for a doubling time.


class UnmeasurableError(ModelError):
    """The population is too small for a figure, or outbreaks on it too rare."""


@dataclass(frozen=True)
class Gauge:
    """Measures at the disease's own `beta`, among those whom `start` leaves susceptible."""

    population: Population
    disease: Disease
    start: Start
    seed: int
    threads: int | None = None
    major: int | None = None

    @classmethod
    def of(
        cls,
        population: Population,
        disease: Disease,
        start: Start | None,
        seed: int | None,
        *,
        threads: int | None = None,
        major: int | None = None,
    ) -> "Gauge":
        """From a verb's arguments."""
        if population.size is None:
            raise ModelError(
                f"{population!r} describes an endless population, and measuring needs people. "
                "Draw some with .sample(10_000), or leave the model out."
            )
        one = (start or Start()).with_cases(1)
        return cls(population, disease.with_schedule(None), one, checks.seed(seed), threads, major)

    def at(self, beta: float) -> "Gauge":
        """The same at another `beta`, with the same random numbers."""
        return replace(self, disease=self.disease.with_beta(beta))

    @cached_property
    def probability(self) -> Measured:
        """The share of runs that are major outbreaks."""
        return Measured(*statistics.chance(self._whole_runs(_MOST_RUNS)[1]))

    @cached_property
    def reproduction(self) -> Measured:
        """The cases of generation 3 over those of generation 2."""
        runs = self._early(1, 0, self._affordable(20))
        if not runs.second.any():
            return Measured(0.0)
        return Measured(*statistics.ratio_of_sums(runs.third, runs.second))

    @cached_property
    def doubling_time(self) -> Measured:
        """Half of the median time from a cases to 4a, where a² is a major outbreak's size."""
        size = self._typical_size()
        if 4 * (cases := math.ceil(math.sqrt(size))) > size:
            raise UnmeasurableError(
                f"An outbreak of about {size:.0f} people is too small to measure a doubling time."
            )
        halves, made, most = np.empty(0), 0, self._affordable(4 * cases)
        while made < most and len(halves) < _TIMED:
            runs = self._early(cases, made, more := min(max(made, _TIMED), most - made))
            major = np.isfinite(runs.quadrupled)
            halves = np.append(halves, (runs.quadrupled[major] - runs.reached[major]) / 2)
            made += more
        if len(halves) < _FEWEST_TIMED:
            raise UnmeasurableError(
                f"Only {len(halves)} of {made:,} runs from one case reach {4 * cases:,} cases, too "
                "few to measure a doubling time."
            )
        return Measured(*statistics.median(halves))

    @property
    def growth_rate(self) -> Measured:
        """ln 2 over the doubling time."""
        value, low, high = (math.log(2) / time for time in self.doubling_time.estimate if time)
        return Measured(value, high, low)

    @cached_property
    def _immune(self) -> float:
        return float(self.start.shares(self.population).recovered.sum())

    @property
    def _overhead(self) -> float:
        """The work of a run in which nobody is infected."""
        changing = not isinstance(self.population, Network)
        return 1 + self._immune + 20 * (self.population.size or 0) * changing

    @property
    def is_quick(self) -> bool:
        """Whether even the fewest runs keep to the budget."""
        return self._overhead * _LEAST_RUNS <= _WORK

    def _affordable(self, infections: int) -> int:
        return int(np.clip(_WORK / (self._overhead + 4 * infections), _LEAST_RUNS, _MOST_RUNS))

    def _early(self, cases: int, first: int, runs: int) -> Early:
        problem = self.population, self.disease, self.start
        return early_runs(
            *problem, cases=cases, first=first, runs=runs, seed=self.seed, threads=self.threads
        )

    def _typical_size(self) -> float:
        if self.disease.course.wanes:  # In time it reaches nearly everyone who has a partner.
            free = 1 - self.start.shares(self.population).recovered
            return float(free @ (self.population.cohorts().degree > 0))
        sizes, major = self._whole_runs(majors=_FEWEST_TIMED)
        if not major.any():
            raise UnmeasurableError(
                f"None of {len(sizes):,} runs from one case is a major outbreak, so there is no "
                "doubling time to measure."
            )
        return float(np.median(sizes[major]))

    def _whole_runs(self, majors: int) -> tuple[Floats, Bools]:
        """The size of each run and whether it is major, until that many are or the work is done."""
        simulation = Simulation.prepare(
            *(self.population, self.disease, self.start),
            times=None if self.disease.course.wanes else [1e300],
            seed=self.seed,
            major=self.major,
            threads=self.threads,
        )
        sizes, major, work = np.empty(0), np.empty(0, dtype=bool), 0.0
        while len(sizes) < _MOST_RUNS and work < _WORK and major.sum() < majors:
            affordable = math.ceil(len(sizes) * (_WORK - work) / work) if work else 16
            more = min(max(len(sizes), 16), affordable, _MOST_RUNS - len(sizes), 4096)
            runs = simulation.gather([simulation.run(len(sizes), more, threads=self.threads)])
            sizes = np.append(sizes, runs.final_sizes * runs.num_nodes)
            major = np.append(major, runs.major)
            work += more * self._overhead + runs["cumulative"][:, -1].sum() * runs.num_nodes
        return sizes, major


def beta_for(gauge: Gauge, figure: Callable[[Gauge], float], target: float, guess: float) -> float:
    """The beta at which a figure that rises with it passes the target, to half a percent.

    Where the figure never does, or only by a jump, this is where it comes nearest.
    """
    from scipy.optimize import brentq

    seen: dict[float, float] = {}

    def excess(log_beta: float) -> float:
        if log_beta not in seen:
            try:
                seen[log_beta] = figure(gauge.at(math.exp(log_beta))) - target
            except UnmeasurableError:
                seen[log_beta] = -target
        return seen[log_beta]

    near = math.log(guess)
    step = -0.25 if excess(near) > 0 else 0.25
    while abs(step) < 10 and excess(near + step) * excess(near) > 0:
        near, step = near + step, 1.5 * step
    if abs(step) < 10:
        brentq(excess, near, near + step, xtol=0.005)
    return math.exp(min(seen, key=lambda at: (seen[at] == -target, abs(seen[at]))))
