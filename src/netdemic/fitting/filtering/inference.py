"""Fit the exact simulation: find where the posterior lies, choose the particles, and sample it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Amounts, Floats
from netdemic._support.feedback import Advance, progress
from netdemic.fitting import noise
from netdemic.fitting.filtering.likelihood import Filter, Filtered
from netdemic.fitting.observing import INCIDENCE
from netdemic.fitting.posterior import DRAWS, Posterior, box_of, cannot_produce, named
from netdemic.fitting.sampling import Bump, Sample
from netdemic.fitting.study import Study, Values
from netdemic.fitting.unknowns import Range

# The budget counts work rather than seconds, so that a seed fixes the result on any machine.
MAX_WORK = 2e9  # People carried from one count to the next, over all particles.
FEWEST_PARTICLES, _MOST_PARTICLES = 40, 20_000
_FEWEST_FILTERS, _MOST_FILTERS = 500, 6000
_VARIANCE = 0.8  # Of the log-likelihood. More particles would cost more than they gain.
_WANTED, _REPEATS = 300, 20
_REACH = 1.6  # Standard deviations, from the posterior's centre to the ends of its interval.


def affordable_particles(study: Study, reporting: float) -> int:
    """The most with which the budget allows enough filters."""
    return min(int(MAX_WORK / _FEWEST_FILTERS / _work(study, reporting)), _MOST_PARTICLES)


def _work(study: Study, reporting: float) -> float:
    """That of one particle, in one filter."""
    seen = np.nan_to_num(study.counts.values) / reporting
    reached = (
        np.cumsum(seen) if study.observer.observed == INCIDENCE else 2 * np.fmax.accumulate(seen)
    )
    immune = study.start.shares(study.population).recovered.sum()
    return float((np.minimum(reached + immune, study.size) + 20).sum())


class _Particles(NamedTuple):
    """Their number at a centre, and the slope of its logarithm."""

    number: int
    centre: Amounts = 0.0
    slope: Amounts = 0.0

    def at(self, points: Floats) -> list[int]:
        factors = np.exp(((points - self.centre) * self.slope).sum(axis=1).clip(-0.3, 1.4))
        return list(np.ceil(self.number * factors).astype(int).tolist())


class _Search:
    """A sample, and the result of each of its filters."""

    def __init__(
        self,
        filters: Filter,
        ranges: Mapping[str, Range],
        many: _Particles,
        advance: Advance,
        seed: int,
    ) -> None:
        self.results: list[Filtered] = []

        def evaluate(points: Floats) -> Floats:
            found = filters.at(
                [_values(ranges, point) for point in points], many.at(points), advance
            )
            self.results += found
            return np.array([each.log_likelihood for each in found])

        self.sample = Sample(box_of(ranges), evaluate, np.random.default_rng([seed, filters.made]))


def infer(study: Study, ranges: Mapping[str, Range], seed: int) -> Posterior:
    """The posterior, with a filtered history for each draw."""
    filters, batch = Filter(study, seed), 40 * (len(ranges) + 1)
    with progress("Looking for likely values") as advance:
        scout, count = _explore(filters, ranges, batch, advance, seed)
        bumps = scout.bumps()
        centre = _values(ranges, bumps[0].centre)
        many = _enough_particles(filters, ranges, bumps[0], count, advance)
    count = many.number
    work = count * _work(study, study.value("reporting", centre))
    most = int(np.clip(MAX_WORK / work, _FEWEST_FILTERS, _MOST_FILTERS))
    with progress(f"Filtering with {count:,} particles", 1) as advance:
        search = _Search(filters, ranges, many, lambda amount: None, seed)
        sample = search.sample
        sample.add(batch, bumps)
        if not sample.size:
            raise cannot_produce(study, max((each.passed for each in search.results), default=0))
        sample.refine(_WANTED, most, 2 * batch, advance)
    chosen = sample.chosen(DRAWS)
    best = _values(ranges, _densest(sample.points[chosen], box_of(ranges)))
    repeats = filters.at([best] * _REPEATS, count, keep=True)
    diagnostics = {
        "effective_draws": sample.size,
        "pareto_k": sample.pareto_k,
        "evaluations": filters.made,
        "log_likelihood": _log_mean(repeats),
        "particles": count,
        "likelihood_sd": math.sqrt(_variance(repeats)),
    }
    draws = np.array([[*_values(ranges, point).values()] for point in sample.points[chosen]])
    histories = np.array([search.results[index].history for index in chosen])
    return Posterior(best, draws, diagnostics, _tails(study, best, repeats), histories)


def _values(ranges: Mapping[str, Range], point: Floats) -> dict[str, float]:
    values = named(ranges, np.exp(point))
    return {name: round(x, 0) if name == "first_cases" else x for name, x in values.items()}


def _explore(
    filters: Filter, ranges: Mapping[str, Range], batch: int, advance: Advance, seed: int
) -> tuple[Sample, int]:
    """A rough sample, from as few particles as get through the counts."""
    study, count = filters.study, FEWEST_PARTICLES
    most = affordable_particles(study, study.given["reporting"])
    while True:
        search = _Search(filters, ranges, _Particles(count), advance, seed)
        search.sample.add(batch)
        alive = np.isfinite(search.sample.log_likelihoods).sum()
        if alive >= 3 or (alive and 4 * count > most):
            for _ in range(1 + len(ranges)):
                search.sample.add(batch // 2, search.sample.bumps())
            return search.sample, count
        if 4 * count > min(most, 3000):
            if alive:
                return search.sample, count
            raise cannot_produce(study, max(each.passed for each in search.results))
        count *= 4


def _enough_particles(
    filters: Filter, ranges: Mapping[str, Range], bump: Bump, count: int, advance: Advance
) -> _Particles:
    """By the variance of the log-likelihood on both sides of the posterior, along each axis.

    It falls about as one over their number, and is highest where the counts need the most luck.
    """
    study, size = filters.study, len(ranges)
    reporting = study.value("reporting", _values(ranges, bump.centre))
    most = max(affordable_particles(study, reporting), count)
    sides = (bump.centre + _REACH * np.vstack([bump.root.T, -bump.root.T])).clip(*box_of(ranges).T)
    repeats = max(_REPEATS * 2 // len(sides), 6)
    while True:
        found = [
            _variance(filters.at([_values(ranges, x)] * repeats, count, advance)) for x in sides
        ]
        logs = np.log(np.clip(np.array(found) / _VARIANCE, 0.1, 10))
        excess = math.exp(logs.mean())
        count = min(math.ceil(count * min(max(excess, 1), 4)), most)
        if excess < 2 or count == most:
            slopes = (logs[:size] - logs[size:]) / (2 * _REACH)
            return _Particles(count, bump.centre, np.linalg.solve(bump.root.T, slopes))


def _variance(repeats: list[Filtered]) -> float:
    """A filter that lost all its particles counts as far below the others."""
    logs = np.array([each.log_likelihood for each in repeats])
    if (alive := np.isfinite(logs)).sum() < 2:
        return math.inf
    return float(np.where(alive, logs, logs[alive].min() - 3).var(ddof=1))


def _log_mean(repeats: list[Filtered]) -> float:
    logs = [each.log_likelihood for each in repeats]
    return float(np.logaddexp.reduce(logs) - math.log(len(logs)))


def _densest(points: Floats, box: Floats) -> Floats:
    """Under a flat prior, that is where the likelihood is highest. The noise hides it otherwise."""
    from scipy.spatial.distance import cdist

    size = points.shape[1]
    spread = np.atleast_2d(np.cov(points.T)) + np.diag((1e-6 * np.ptp(box, axis=1)) ** 2)
    white = points @ np.linalg.cholesky(np.linalg.inv(spread))
    near = np.exp(-cdist(white, white, "sqeuclidean") / (0.5 * math.sqrt(size)))
    around = near[near.sum(axis=1).argmax()]
    return np.asarray(around @ points / around.sum())


def _tails(study: Study, values: Values, repeats: list[Filtered]) -> Floats:
    """Each count against what the particles expected of it, from the counts before."""
    counts, dispersion = study.counts.values[study.counts.known], study.value("dispersion", values)
    furthest = max(each.passed for each in repeats)
    kept = [each.means for each in repeats if each.means is not None and each.passed == furthest]
    means = np.hstack(kept)[:, :: max(len(kept) * kept[0].shape[1] // 5000, 1)]
    tails = [
        noise.at_most(counts[:, None] - less, means, dispersion).mean(axis=1) for less in (1, 0)
    ]
    return np.where(np.arange(len(counts))[:, None] <= furthest, np.column_stack(tails), [0.0, 1.0])
