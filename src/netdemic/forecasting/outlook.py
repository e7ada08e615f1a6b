"""What the runs say will happen, with fizzles kept apart from major outbreaks."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats
from netdemic.analysis.fizzles import major_above
from netdemic.results.ensemble import BAND, Ensemble


class Estimate(NamedTuple):
    """A value, and an interval where there are runs to give one."""

    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Outlook:
    """Sizes and times are medians, with the interval that holds 90% of the runs.

    Attributes:
        kind: "single" if the runs are alike, or there are none. "split" if some fizzle out, and
            the sizes and times are then those of the major outbreaks. "fizzles" if all do.
        probability: The chance of a major outbreak, with a 95% confidence interval. For an endless
            population, it is that from one random first case.
        major_above: The final size above which a run counts as major.
        persistence: Where immunity wanes, the chance that the infection is there at the last time.
        endemic_level: The prevalence in those runs during the second half of the times.
    """

    kind: str
    probability: Estimate | None
    final_size: Estimate | None
    peak: Estimate
    peak_time: Estimate
    major_above: float | None = None
    persistence: Estimate | None = None
    endemic_level: Estimate | None = None


def read_runs(runs: Ensemble, first_cases: int) -> tuple[Outlook, Ensemble]:
    """The outlook, and the runs that its sizes and times describe."""
    cut = major_above(runs.final_sizes, runs.num_nodes, first_cases)
    major = runs.final_sizes > cut
    kind = "single" if major.all() else "split" if major.any() else "fizzles"
    shown = runs.select(major) if kind == "split" else runs
    wanes, lasting = runs.course.wanes, ~runs.extinct
    level = None
    if wanes and lasting.any():
        level = _middle(runs["prevalence"][lasting][:, runs.t >= runs.t[-1] / 2].mean(axis=1))
    outlook = Outlook(
        kind,
        _chance(major),
        _middle(shown.final_sizes),
        _middle(shown.peaks),
        _middle(shown.peak_times),
        major_above=cut if kind == "split" else None,
        persistence=_chance(lasting) if wanes else None,
        endemic_level=level,
    )
    return outlook, shown


def _middle(values: Floats) -> Estimate:
    return Estimate(*np.quantile(values, [0.5, *BAND]).tolist())


def _chance(happened: Bools) -> Estimate:
    """With Wilson's interval, which stays honest at 0 and 1."""
    p, pull = float(happened.mean()), 1.96**2 / len(happened)
    half = math.sqrt(pull * p * (1 - p) + pull**2 / 4)
    low, high = ((p + pull / 2 + side * half) / (1 + pull) for side in (-1, 1))
    return Estimate(p, max(min(low, p), 0.0), min(max(high, p), 1.0))
