"""Solve the models, and hold each against the simulated mean."""

import time
from collections.abc import Sequence

from netdemic.analysis.curves import solve
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError
from netdemic.models import registry
from netdemic.populations.base import Population
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Score
from netdemic.starts.start import Start


def accuracy_for(runs: Ensemble) -> float:
    """One percentage point, or a tenth of a smaller outbreak, plus twice the runs' own noise."""
    noise = runs["S"].std(axis=0).max() / runs.runs**0.5
    return float(min(0.01, runs.final_sizes.mean() / 10) + 2 * noise + 1e-6)


def score_models(
    population: Population,
    disease: Disease,
    start: Start,
    runs: Ensemble,
    names: Sequence[str] | None,
) -> tuple[list[Score], dict[str, str]]:
    """The scores, best first, and the reason for each model that has none."""
    scores, skipped = [], {}
    mean, accuracy = runs["S"].mean(axis=0), accuracy_for(runs)
    for name in registry.NAMES if names is None else names:
        if reason := registry.why_not(name, population, disease):
            skipped[name] = reason
            continue
        cost = registry.choose(name, population, disease).size
        size = cost.equations(population, disease)
        if names is None and (cost.effort or cost.equations)(population, disease) > cost.affordable:
            skipped[name] = f"its {size:,} equations take long here, so it is solved only if named"
            continue
        started = time.perf_counter()
        try:
            curve = solve(population, disease, start, model=name, times=runs.t)
        except SolverError as failure:
            skipped[name] = f"it failed. {failure}".rstrip(".")
            continue
        error, seconds = float(abs(curve["S"] - mean).max()), time.perf_counter() - started
        scores.append(Score(name, error, error <= accuracy, size, seconds, curve))
    return sorted(scores, key=lambda score: (round(score.error, 5), score.equations)), skipped
