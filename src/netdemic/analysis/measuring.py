"""Figures measured by simulation, from one random first case on a finite population.

Budgets count work rather than seconds, so that a seed fixes each figure on any machine.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netdemic._support import checks, statistics
from netdemic._support.arrays import Bools, Floats
from netdemic._support.statistics import Estimate, Measured
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError
from netdemic.populations.base import Population
from netdemic.populations.changing import Crowd
from netdemic.populations.timed import Timed
from netdemic.simulation.early import NO_HORIZON, Early, early_runs
from netdemic.simulation.majors import major_size
from netdemic.simulation.simulating import Simulation
from netdemic.starts.start import Start

SIMULATION = "simulation"
_MOST_RUNS, _LEAST_RUNS = 20_000, 200
# The work of one figure, in people infected or made immune over all runs: when it is asked for by
# itself, as one step of a search, and beside other results.
ALONE, IN_A_SEARCH, IN_PASSING = 4e7, 1e7, 4e6
_TIMED, _FEWEST_TIMED = 2000, 30  # The major outbreaks to time for a doubling time.
_COARSE = 15  # The a up to which its rounding to whole people matters.
_INFECTIONS_LONG = 20  # Where immunity wanes, an outbreak's size is taken after that many.

_Batch = tuple[Floats, Bools, float]
"""Figures with a column for each run, which of the runs count, and the infections in all."""


def is_measured(population: object, model: str | None) -> bool:
    """Whether a figure is to come from simulation, as any must where contacts are timed."""
    return model == SIMULATION or (model is None and isinstance(population, Timed))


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
    work: float = ALONE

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
        work: float = ALONE,
    ) -> "Gauge":
        """From a verb's arguments."""
        if population.size is None:
            raise ModelError(
                f"{population!r} describes an endless population, and measuring needs people. "
                "Draw some with .sample(10_000), or leave the model out."
            )
        one = (start or Start()).with_cases(1)
        steady, seed = disease.with_schedule(None), checks.seed(seed)
        return cls(population, steady, one, seed, threads, major, work)

    def at(self, beta: float) -> "Gauge":
        """A step of a search: the same at another `beta`, with the same random numbers."""
        return replace(self, disease=self.disease.with_beta(beta), work=IN_A_SEARCH)

    @cached_property
    def probability(self) -> Measured:
        """The share of runs that are major outbreaks."""
        horizon = None if self.disease.course.wanes else NO_HORIZON
        return Measured(*statistics.chance(self._whole_runs(_MOST_RUNS, horizon)[1]))

    @cached_property
    def reproduction(self) -> Measured:
        """The cases of generation 3 over those of generation 2."""

        def batch(first: int, count: int) -> _Batch:
            runs = self._early(1, first, count)
            return (
                np.array([runs.third, runs.second], float),
                runs.second > 0,
                runs.infections.sum(),
            )

        (third, second), spread = self._in_batches(batch, _MOST_RUNS, _LEAST_RUNS)
        return Measured(*statistics.ratio_of_sums(third, second)) if spread.any() else Measured(0.0)

    @cached_property
    def doubling_time(self) -> Measured:
        """Half of the median time from a cases to 4a, where a² is a major outbreak's size."""
        size, *edges = (each or 0 for each in self._typical_size())
        if 4 * (cases := math.ceil(math.sqrt(size))) > size:
            raise UnmeasurableError(
                f"An outbreak of about {size:.0f} people is too small to measure a doubling time."
            )
        found = [self._doubling_time_from(cases)]
        # In a small outbreak one case more moves the figure, so doubt about a widens the interval.
        others = {math.ceil(math.sqrt(edge)) for edge in edges} - {cases}
        for other in others if cases <= _COARSE else ():
            with suppress(UnmeasurableError):
                found.append(self._doubling_time_from(other))
        ends = [end for each in found for end in each if end is not None]
        return Measured(found[0].value, min(ends), max(ends))

    def _doubling_time_from(self, cases: int) -> Estimate:
        major_cases = max(4 * cases, self.major or major_size(self.population, self.start))

        def batch(first: int, count: int) -> _Batch:
            runs = self._early(cases, first, count, until=major_cases)
            times = np.array([runs.reached, runs.quadrupled])
            return times, runs.infections >= major_cases, runs.infections.sum()

        (reached, quadrupled), major = self._in_batches(batch, _TIMED, _LEAST_RUNS)
        halves, made = (quadrupled[major] - reached[major]) / 2, len(major)
        if len(halves) < _FEWEST_TIMED:
            raise UnmeasurableError(
                f"Only {len(halves)} of {made:,} runs from one case are major outbreaks, too "
                "few to measure a doubling time."
            )
        return statistics.median(halves)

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
        changing = isinstance(self.population, Crowd)
        return 1 + self._immune + 20 * (self.population.size or 0) * changing

    @property
    def is_quick(self) -> bool:
        """Whether even the fewest runs keep to the budget."""
        return self._overhead * _LEAST_RUNS <= ALONE

    def _in_batches(
        self, batch: Callable[[int, int], _Batch], wanted: int, least: int
    ) -> tuple[Floats, Bools]:
        """Make at least `least` runs, and go on until `wanted` count or the work is done."""
        figures: list[Floats] = []
        count, work = np.empty(0, dtype=bool), 0.0
        while (made := len(count)) < _MOST_RUNS and work < self.work and count.sum() < wanted:
            affordable = math.ceil(made * (self.work - work) / work) if work else least
            more = min(max(made, least), affordable, _MOST_RUNS - made, 4096)
            new, counts, infections = batch(made, more)
            figures.append(new)
            count, work = np.append(count, counts), work + more * self._overhead + infections
        return np.concatenate(figures, axis=-1), count

    def _early(self, cases: int, first: int, runs: int, until: int = 0) -> Early:
        """Runs that are followed to that many cases, or else through generation 3."""
        problem = self.population, self.disease, self.start
        return early_runs(
            *problem,
            cases=cases,
            generations=not until,
            until=until,
            first=first,
            runs=runs,
            seed=self.seed,
            threads=self.threads,
        )

    def _typical_size(self) -> Estimate:
        course = self.disease.course
        infection = float(course.means[course.infected].sum())
        horizon = min(_INFECTIONS_LONG * infection, NO_HORIZON) if course.wanes else NO_HORIZON
        small = (self.population.size or 0) <= 10 * _COARSE**2
        sizes, major = self._whole_runs(_TIMED if small else _FEWEST_TIMED, horizon)
        if not major.any():
            raise UnmeasurableError(
                f"None of {len(sizes):,} runs from one case is a major outbreak, so there is no "
                "doubling time to measure."
            )
        return statistics.median(sizes[major])

    def _whole_runs(self, majors: int, horizon: float | None) -> tuple[Floats, Bools]:
        """The size of each run and whether it is major, until that many are or the work is done."""
        simulation = Simulation.prepare(
            *(self.population, self.disease, self.start),
            times=None if horizon is None else [0, horizon],
            seed=self.seed,
            major=self.major,
            threads=self.threads,
        )

        def batch(first: int, count: int) -> _Batch:
            runs = simulation.gather([simulation.run(first, count, threads=self.threads)])
            infections = runs["cumulative"][:, -1].sum() * runs.num_nodes
            return runs.final_sizes * runs.num_nodes, runs.major, infections

        return self._in_batches(batch, majors, 16)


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
