"""What the runs say will happen, with fizzles kept apart from major outbreaks."""

import math

import numpy as np

from netdemic._support.arrays import Bools, Floats
from netdemic._support.statistics import Estimate
from netdemic.analysis.fizzles import major_above
from netdemic.results.ensemble import BAND, Ensemble
from netdemic.results.findings import Outlook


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
