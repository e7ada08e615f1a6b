"""What `compare` finds: the outcome of each plan, run by run."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.files import Record
from netdemic._support.statistics import Estimate
from netdemic.results.typical import Example


class Typical(NamedTuple):
    """A scenario's outbreaks, as medians with the range that holds 90% of them.

    Attributes:
        major: Whether these are its major outbreaks alone. If it has next to none, they are all.
        cases, peak: In people.
        runs: How many there are.
        example: The run that is most like the medians.
    """

    major: bool
    runs: int
    cases: Estimate
    peak: Estimate
    peak_time: Estimate
    example: Example


class Ranking(NamedTuple):
    """The scenarios with beta multiplied by `factor`, from so many `runs` of each.

    Attributes:
        cases: The mean of each, in their order.
        best: That with the fewest, and then those that the runs cannot tell from it.
    """

    factor: float
    runs: int
    cases: list[float]
    best: list[str]

    @classmethod
    def of(cls, factor: float, cases: Mapping[str, Ints]) -> Ranking:
        """From each scenario's cases in each run."""
        first, *others = sorted(cases, key=lambda name: cases[name].mean())
        alike = [n for n in others if (mean_difference(cases[n], cases[first]).low or 0) <= 0]
        means = [float(each.mean()) for each in cases.values()]
        return cls(factor, len(cases[first]), means, [first, *alike])


@dataclass(frozen=True, eq=False)
class Outcome:
    """One scenario. Its figures are means over all runs, also those that fizzle out.

    Attributes:
        about: What it does, in a line.
        cases: The infections in each run, first cases included.
        final_size, peak: In proportions of the population.
        major_probability: With a 95% confidence interval.
        costs: By the names of `Ensemble.costs`. The doses include those that it adds beforehand.
        t, prevalence, cumulative: The mean curves, in proportions.
        typical: What one outbreak is like, which no mean shows.
        cut_short: The share of runs that a record of timed contacts ran out on.
    """

    name: str
    about: str
    cases: Ints
    final_size: float
    peak: float
    major_probability: Estimate
    costs: dict[str, float]
    t: Floats
    prevalence: Floats
    cumulative: Floats
    typical: Typical
    cut_short: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Plans:
    """Scenarios whose runs share their random numbers.

    Attributes:
        outcomes: By name, with doing nothing first.
        settled: Whether every difference is known to a tenth of itself, or to 1% of the cases.
        major_size: The people that make an outbreak major.
        horizon: Where immunity wanes, the time up to which cases and costs count.
        inputs: The population, disease and start, each in a line.
        settings: What would reproduce the runs, as plain data.
        command: The command line that made this, if one did.
        sensitivity: The mean `cases` and the `best` scenarios with transmission a quarter lower, as
            given, and a quarter higher.
    """

    outcomes: dict[str, Outcome]
    settled: bool
    major_size: int
    horizon: float | None
    inputs: dict[str, str]
    settings: Record
    command: str | None = None
    sensitivity: tuple[Ranking, ...] = ()

    def settings_of(self, name: str) -> Record:
        """The settings, with those that a scenario changes."""
        return self.settings | dict(self.settings["scenarios"][name])

    @property
    def seed(self) -> int:
        """The seed, which was drawn if none was given."""
        return int(self.settings["seed"])

    @property
    def baseline(self) -> Outcome:
        """That of doing nothing."""
        return next(iter(self.outcomes.values()))

    @property
    def runs(self) -> int:
        """The number of runs of each scenario."""
        return len(self.baseline.cases)

    @property
    def best(self) -> str:
        """The scenario with the fewest cases."""
        return self.best_of([*self.outcomes])

    def best_of(self, names: list[str]) -> str:
        """The one of these scenarios with the fewest cases."""
        return min(names, key=lambda name: self.outcomes[name].cases.mean())

    def averted(self, name: str, against: str | None = None) -> Estimate:
        """The mean cases that a scenario averts, with a 95% confidence interval.

        It is held against doing nothing, or against another scenario.
        """
        other = self.baseline if against is None else self.outcomes[against]
        return mean_difference(other.cases, self.outcomes[name].cases)

    def alike(self, name: str) -> list[str]:
        """The other scenarios that these runs cannot tell from this one."""
        gaps = {other: self.averted(name, other) for other in self.outcomes if other != name}
        return [other for other, gap in gaps.items() if (gap.low or 0) <= 0 <= (gap.high or 0)]


def mean_difference(first: Ints | Floats, second: Ints | Floats) -> Estimate:
    """Of paired runs, with Student's 95% interval."""
    from scipy.special import stdtrit

    gaps = np.asarray(first - second, dtype=float)
    half = float(stdtrit(len(gaps) - 1, 0.975) * gaps.std(ddof=1)) / math.sqrt(len(gaps))
    mean = float(gaps.mean())
    return Estimate(mean, mean - half, mean + half)
