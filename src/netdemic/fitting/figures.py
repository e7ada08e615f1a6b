"""R0 and the doubling time, at every draw of the posterior."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.feedback import progress, quietly
from netdemic.analysis.measuring import IN_PASSING, SIMULATION, Gauge
from netdemic.analysis.thresholds import growth_rate, r0
from netdemic.diseases import parameters
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError, SolverError
from netdemic.fitting.study import Study, Values
from netdemic.models.rates import lasting_default
from netdemic.populations.timed import summed

_PER_PARAMETER = 8


def early_figures(
    study: Study, draws: Sequence[Values], model: str, seed: int
) -> dict[str, tuple[Floats, str]]:
    """Each figure that can be had, and the model that it is from. They are those of `forecast`."""
    people, start = study.population, study.start
    names = [name for name in draws[0] if name in parameters.values_of(study.disease)]
    names = [name for name in names if name not in parameters.names_of_factors(study.disease)]
    points = np.log([[draw[name] for name in names] for draw in draws])
    figures: dict[str, tuple[Floats, str]] = {}

    @cache
    def disease(index: int) -> Disease:
        return parameters.with_values(study.disease, draws[index])

    def gauge(index: int) -> Gauge:
        return Gauge.of(people, disease(index), start, seed, threads=study.threads, work=IN_PASSING)

    def add(name: str, source: str, figure: Callable[[int], float]) -> None:
        with suppress(ModelError, SolverError):
            figures[name] = _at_all(points, figure), source

    with progress("Working out R0 and the doubling time"), quietly():
        add(
            "r0",
            lasting_default(summed(people)),
            lambda n: math.log(r0(summed(people), disease(n)) or 1e-300),
        )
        if model != SIMULATION:
            add("rate", model, lambda n: growth_rate(people, disease(n), model, start=start))
        elif gauge(0).is_quick:
            add("reproduction", model, lambda n: gauge(n).reproduction)
            add("rate", model, lambda n: gauge(n).growth_rate)
    if "r0" in figures:
        figures["r0"] = np.exp(figures["r0"][0]), figures["r0"][1]
    if "rate" in figures:
        rates, never = figures.pop("rate")[0], np.full(len(draws), math.inf)
        figures["doubling_time"] = np.divide(math.log(2), rates, out=never, where=rates > 0), model
    return figures


def _at_all(points: Floats, figure: Callable[[int], float]) -> Floats:
    """A smooth figure at every point, by interpolation between a few that lie far apart."""
    from scipy.interpolate import RBFInterpolator

    offsets = points - points.mean(axis=0)
    spread, axes = np.linalg.eigh(offsets.T @ offsets / len(points))
    if not (varied := spread > 1e-14).any():
        return np.full(len(points), float(figure(0)))
    white = offsets @ axes[:, varied]
    white /= white.std(axis=0)
    chosen, gaps = list[int](), np.full(len(points), math.inf)
    while len(chosen) < _PER_PARAMETER * white.shape[1] and gaps.max() > 0:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(white - white[chosen[-1]], axis=1))
    known = {}
    for index in chosen:
        with suppress(ModelError, SolverError):  # In a far tail, nothing may grow.
            known[index] = float(figure(index))
    nearest = np.linalg.norm(white[:, None] - white[chosen], axis=2).argmin(axis=1)
    if np.isin(np.array(chosen)[nearest], [*known]).mean() < 0.95 or len(known) <= len(spread):
        raise ModelError("The figure cannot be had at too many draws.")
    return np.asarray(RBFInterpolator(white[[*known]], [*known.values()], kernel="cubic")(white))
