"""Fit a deterministic model: maximise the likelihood from several points, and then sample."""

import itertools
import math
from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from scipy import optimize

from netdemic._support.arrays import Floats
from netdemic._support.feedback import progress, quietly
from netdemic.analysis.curves import Built, built, solution
from netdemic.analysis.isolating import isolated
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError
from netdemic.fitting import noise
from netdemic.fitting.observing import INCIDENCE
from netdemic.fitting.posterior import DRAWS, Posterior, box_of, cannot_produce, named
from netdemic.fitting.sampling import Bump, Sample, spread_evenly
from netdemic.fitting.study import OF_REPORTS, Study, Values, with_share
from netdemic.fitting.unknowns import Range
from netdemic.populations.base import Population
from netdemic.results.curve import Curve
from netdemic.starts.start import Start

_WANTED, _MOST = 900, 8000  # Effective draws, and the solutions to spend on them.
_LEAST_MEAN = 1e-9  # Below this an expected count is the solver's error.
_HOPELESS = 1e-6  # A count with a lower expectation than this is not the model's.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class Equations:
    """A study's model, at any values."""

    def __init__(self, study: Study, model: str) -> None:
        self.study, self.model = study, model
        self._seen = lru_cache(maxsize=64)(self._observe)
        self._last: tuple[Values, Built] | None = None

    def _problem(self, values: Values) -> tuple[Population, Disease, Start]:
        study, people = self.study, self.study.population
        disease = isolated(people, study.disease_at(values), study.measures, self.model)
        start = study.start
        if "first_cases" in values:
            start = with_share(start, values["first_cases"] / study.size)
        return people, disease, start

    def curve(self, values: Values, times: Floats | None) -> Curve:
        """At times since the first cases, or at its own."""
        return solution(*self._problem(values), self.model, times)[0]

    def _series(self, values: Values, times: Floats) -> dict[str, Floats]:
        """The last system serves again if nothing but beta has changed."""
        others = {n: x for n, x in values.items() if n != "beta" and n not in OF_REPORTS}
        if not ((last := self._last) and last[0] == others and last[1].model.watch):
            self._last = last = others, built(*self._problem(values), self.model)
        return last[1].series(values.get("beta", self.study.disease.beta), times)

    def tally(self, values: Values, times: Floats) -> Floats:
        """Time × (each state, then the infections so far), in people. The times begin at 0."""
        if not self.study.disease.course.wanes:
            curve = self._series(values, times)
            names = [*self.study.disease.states, "cumulative"]
            return self.study.size * np.column_stack([curve[name] for name in names])
        # Where immunity wanes, the equations do not add up the infections.
        parts = min(math.ceil(times[-1] / self.study.counts.step), 2000)
        changes = [time for time in self.study.disease_at(values).schedule if time < times[-1]]
        edges = np.union1d(times, [*np.linspace(0, times[-1], parts + 1), *changes])
        halves = np.diff(edges) / 2
        nodes = edges[:-1, None] + halves[:, None] * (1 + _NODES)
        curve = self._series(values, t := np.union1d(edges, nodes))
        new = curve["incidence"][np.searchsorted(t, nodes)] @ _WEIGHTS * halves
        states = np.column_stack([curve[name] for name in self.study.disease.states])
        first = states[0, self.study.disease.course.infected].sum()
        total = np.cumsum(np.append(first, new))[np.searchsorted(edges, times)]
        shares = np.column_stack([states[np.searchsorted(t, times)], total])
        return np.asarray(self.study.size * shares)

    def _observe(self, outbreak: tuple[tuple[str, float], ...]) -> Floats:
        study, values = self.study, dict(outbreak) | {"reporting": 1.0}
        layout = study.layout(values, study.counts.begins, study.counts.t)
        return layout.expected(self.tally(values, layout.grid)[:, study.observer.columns].sum(1))

    def means(self, values: Values) -> Floats:
        """What each known count is expected to be."""
        study, counts = self.study, self.study.counts
        seen = self._seen(tuple(item for item in values.items() if item[0] not in OF_REPORTS))
        means = study.value("reporting", values) * seen
        means += study.background(values, counts.begins, counts.t)
        return np.asarray(np.maximum(means[counts.known], _LEAST_MEAN))


def infer(study: Study, ranges: Mapping[str, Range], model: str, seed: int) -> Posterior:
    """The most likely values, and the posterior."""
    equations, box, rng = Equations(study, model), box_of(ranges), np.random.default_rng(seed)
    counts, means_at = study.counts.values[study.counts.known], dict[bytes, Floats]()

    def log_likelihood(point: Floats) -> float:
        values = named(ranges, np.exp(point))
        try:
            with quietly():
                means = means_at[point.tobytes()] = equations.means(values)
        except SolverError:  # Such rates are far from any that could fit.
            return -math.inf
        return noise.log_likelihood(counts, means, study.value("dispersion", values))

    with progress("Looking for the most likely values"):
        tops = _maxima(log_likelihood, box, rng)
        highest, top = tops[0]
        if highest == -math.inf:
            raise SolverError(f"The {model} equations failed at all values. Narrow the ranges.")
        _check_reach(study, equations.means(named(ranges, np.exp(top))))
        bumps = [_bump(log_likelihood, point, box) for _, point in tops]
    sample = Sample(box, lambda points: np.array([*map(log_likelihood, points)]), rng)
    with progress("Sampling", 1) as advance:
        sample.add(batch := 60 * (len(box) + 1), [*bumps, *map(Bump.widened, bumps)])
        sample.refine(_WANTED, _MOST, batch, advance, defend=True)
    if sample.log_likelihoods.max() > highest + 1e-3:
        highest, top = _climb(log_likelihood, sample.points[sample.log_likelihoods.argmax()], box)
    points = sample.points[sample.chosen(DRAWS)]
    draws, means = np.exp(points), np.array([means_at[point.tobytes()] for point in points])
    dispersions = np.array([[study.value("dispersion", named(ranges, row))] for row in draws])
    tails = [noise.at_most(counts - less, means, dispersions).mean(axis=0) for less in (1, 0)]
    diagnostics = {
        "effective_draws": sample.size,
        "pareto_k": sample.pareto_k,
        "evaluations": len(means_at),
        "log_likelihood": highest,
    }
    best = named(ranges, np.exp(top).clip(*np.array([*ranges.values()]).T))
    return Posterior(best, draws, diagnostics, np.column_stack(tails), np.empty((0, 0), np.int64))


def _check_reach(study: Study, means: Floats) -> None:
    """Refuse counts to which the model gives nothing at its best, unless the outbreak has ended."""
    counts = study.counts.values[study.counts.known]
    hopeless = (counts > 0) & (means < _HOPELESS)
    if study.observer.observed == INCIDENCE and counts[hopeless].sum() < 0.1 * counts.sum():
        hopeless &= np.maximum.accumulate(means) < _HOPELESS
    if hopeless.any():
        raise cannot_produce(study, int(hopeless.argmax()))


def _maxima(
    log_likelihood: Callable[[Floats], float], box: Floats, rng: np.random.Generator
) -> list[tuple[float, Floats]]:
    """Those that matter, highest first, from the best of many points spread over the box."""
    size, widths = len(box), np.ptp(box, axis=1)
    points = box[:, 0] + widths * spread_evenly(rng, 30 * size, size)
    order = np.argsort([-log_likelihood(point) for point in points], kind="stable")
    found = [_climb(log_likelihood, points[index], box) for index in order[: size + 1]]
    found.sort(key=lambda top: -top[0])
    distinct = found[:1]
    for height, point in found[1:]:
        if height > found[0][0] - 8 and all((abs(point - p) > 0.02).any() for _, p in distinct):
            distinct.append((height, point))
    return distinct


def _climb(
    log_likelihood: Callable[[Floats], float], point: Floats, box: Floats
) -> tuple[float, Floats]:
    def misfit(
        at: Floats,
    ) -> float:  # Far from the counts the likelihood falls too steeply to steer.
        return math.log1p(min(-log_likelihood(at), 1e300))

    options = {"eps": 1e-6, "ftol": 1e-11, "gtol": 2e-5, "maxfun": 150 * len(box), "maxls": 10}
    top = optimize.minimize(misfit, point, method="L-BFGS-B", bounds=box, options=options).x
    return log_likelihood(top), top


def _bump(log_likelihood: Callable[[Floats], float], top: Floats, box: Floats) -> Bump:
    """As wide as the curvature at the top suggests, but no wider than the prior."""
    size, widths = len(box), np.ptp(box, axis=1)
    steps = np.diag(np.minimum(2e-3, widths / 8))
    centre = top.clip(box[:, 0] + 2 * steps.diagonal(), box[:, 1] - 2 * steps.diagonal())
    curvature = np.empty((size, size))
    for i, j in itertools.combinations_with_replacement(range(size), 2):
        corners = itertools.product((1, -1), repeat=2)
        total = sum(
            a * b * log_likelihood(centre + a * steps[i] + b * steps[j]) for a, b in corners
        )
        curvature[i, j] = curvature[j, i] = -total / (4 * steps[i, i] * steps[j, j])
    values, vectors = np.linalg.eigh(np.nan_to_num(curvature, posinf=0, neginf=0))
    precision = vectors * np.maximum(values, 0) @ vectors.T + np.diag(12 / widths**2)
    return Bump(centre, np.linalg.cholesky(np.linalg.inv(precision)))
