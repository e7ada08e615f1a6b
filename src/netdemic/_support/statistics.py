"""Figures from runs, with their uncertainty."""

import math
from typing import NamedTuple, Self

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints, Numbers

BAND = (0.05, 0.95)
RUNS_FOR_A_BAND = 19  # With fewer, even the lowest and the highest hold less than 90%.
_Z = 1.96


class Estimate(NamedTuple):
    """A value, and an interval where there are runs to give one."""

    value: float
    low: float | None = None
    high: float | None = None


class Measured(float):
    """A number from simulation, with the `low` and `high` end of its 95% confidence interval."""

    low: float | None
    high: float | None

    def __new__(cls, value: float, low: float | None = None, high: float | None = None) -> Self:
        made = super().__new__(cls, value)
        made.low, made.high = low, high
        return made

    @property
    def value(self) -> float:
        """The plain number."""
        return float(self)

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.value, self.low, self.high)


def quantiles(runs: Floats, q: float | Numbers) -> Floats:
    """Over the first axis, placed so that a further run falls below each with chance q.

    NumPy's default lies too far in: between its 5% and 95% of 16 runs fall 79% of new ones.
    """
    return np.asarray(np.quantile(runs, np.asarray(q), axis=0, method="weibull"))


def typical(values: Floats) -> Estimate:
    """The median, and the range that holds 90% of runs."""
    return Estimate(*quantiles(values, [0.5, *BAND]).tolist())


def median(values: Floats) -> Estimate:
    """With its 95% confidence interval."""
    half = min(_Z / 2 / math.sqrt(len(values)), 0.5)
    return Estimate(*quantiles(values, [0.5, 0.5 - half, 0.5 + half]).tolist())


def chance(happened: Bools) -> Estimate:
    """With Wilson's 95% interval, which stays honest at 0 and 1."""
    p, pull = float(happened.mean()), _Z**2 / len(happened)
    half = math.sqrt(pull * p * (1 - p) + pull**2 / 4)
    low, high = ((p + pull / 2 + side * half) / (1 + pull) for side in (-1, 1))
    return Estimate(p, max(min(low, p), 0.0), min(max(high, p), 1.0))


def ratio_of_sums(top: Ints, bottom: Ints) -> Estimate:
    """Of two counts in each run, with a 95% confidence interval."""
    value = float(top.sum() / bottom.sum())
    half = _Z * max(float(np.linalg.norm(top - value * bottom)), 1.0) / float(bottom.sum())
    return Estimate(value, max(value - half, 0.0), value + half)
