"""Draw from the posterior by adaptive importance sampling, in the logarithms of the parameters.

Each round proposes from t distributions that are fitted to the weighted points so far, and every
point is weighted against all rounds together (Cornuet, Marin, Mira and Robert, 2012). That stays
exact if the likelihood is only estimated without bias, and its points can be evaluated on all cores
at once. The libraries' Markov chains offer neither that nor so few evaluations.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize, special
from scipy.stats import qmc

from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import Advance

_FREEDOM = 5
_WIDER = 3.0  # A defensive bump, against the one that it guards.
_OUTPOSTS = 6
_DEPTH = 6.0  # A likely point is at most this far below the top, and 1 more for each parameter.


class Bump(NamedTuple):
    """A t distribution."""

    centre: Floats
    root: Floats  # Of its scale matrix; lower triangular.

    def points(self, uniform: Floats) -> Floats:
        """From points in a unit cube of one more dimension."""
        radius = np.sqrt(special.chdtri(_FREEDOM, uniform[:, -1:]) / _FREEDOM)
        return np.asarray(self.centre + special.ndtri(uniform[:, :-1]) @ self.root.T / radius)

    def widened(self) -> "Bump":
        """One that reaches what this one would miss."""
        return Bump(self.centre, _WIDER * self.root)

    def log_density(self, points: Floats) -> Floats:
        """At each row."""
        size, half = len(self.centre), (_FREEDOM + len(self.centre)) / 2
        z = linalg.solve_triangular(self.root, (points - self.centre).T, lower=True)
        scale = math.lgamma(half) - math.lgamma(_FREEDOM / 2) - np.log(self.root.diagonal()).sum()
        scale -= size / 2 * math.log(_FREEDOM * math.pi)
        return np.asarray(scale - half * np.log1p((z * z).sum(axis=0) / _FREEDOM))


def spread_evenly(rng: np.random.Generator, count: int, dimensions: int) -> Floats:
    """Points in the unit cube that leave fewer gaps than random ones."""
    return np.asarray(qmc.Halton(dimensions, rng=rng).random(count)).clip(1e-9, 1 - 1e-9)


def effective_size(log_weights: Floats) -> float:
    """The number of independent draws that these are worth."""
    if not np.isfinite(log_weights).any():
        return 0.0
    return float(1 / np.square(special.softmax(log_weights)).sum())


class Sample:
    """The points so far that lie in the box, in which the prior is flat."""

    def __init__(
        self, box: Floats, evaluate: Callable[[Floats], Floats], rng: np.random.Generator
    ) -> None:
        self._box, self._evaluate, self._rng = box, evaluate, rng
        self._rounds: list[tuple[int, Bump | None]] = []
        self.points, self.log_likelihoods = np.empty((0, len(box))), np.empty(0)
        self._log_proposal = np.empty(0)

    def add(self, count: int, bumps: Sequence[Bump | None] = ()) -> None:
        """Propose about that many points: from these bumps alike. None, or none, is the prior."""
        (low, high), proposed = self._box.T, []
        sources: list[Bump | None] = [*bumps] or [None]
        for bump in sources:
            share = math.ceil(count / len(sources))
            cube = spread_evenly(self._rng, share, len(low) + 1)
            proposed.append(bump.points(cube) if bump else low + (high - low) * cube[:, :-1])
            self._rounds.append((share, bump))
        new = np.vstack(proposed)
        new = new[((low <= new) & (new <= high)).all(axis=1)]
        self.log_likelihoods = np.append(self.log_likelihoods, self._evaluate(new))
        self.points = np.vstack([self.points, new])
        flat = np.full(len(self.points), -np.log(high - low).sum())
        parts = [math.log(n) + (b.log_density(self.points) if b else flat) for n, b in self._rounds]
        self._log_proposal = special.logsumexp(parts, axis=0)

    @property
    def log_weights(self) -> Floats:
        """Of the points, but for a constant."""
        return self.log_likelihoods - self._log_proposal

    @property
    def size(self) -> float:
        """The effective number of draws."""
        return effective_size(self.log_weights)

    def bumps(self) -> list[Bump]:
        """A proposal like the posterior, or like a flatter one while too few points are near it.

        One bump covers it all. With enough points, more lie along its longest axis, which may bend.
        """
        dimensions = len(self._box)
        weights = self._tempered(6 * dimensions + 4)
        whole = self._bump(weights)
        slices = min(int(1 / np.square(weights).sum() / (15 * dimensions)), 5)
        if slices < 2 or dimensions == 1:
            return [whole]
        scaled = (self.points - whole.centre) / np.linalg.norm(whole.root, axis=1)
        order = np.argsort(scaled @ np.linalg.eigh(scaled.T * weights @ scaled)[1][:, -1])
        rank = np.empty(len(order))
        rank[order] = np.cumsum(weights[order]) * slices
        parts = (weights * np.exp(-2 * (rank - n - 0.5) ** 2) for n in range(slices))
        return [whole, *(self._bump(part / part.sum()) for part in parts)]

    def defensive(self) -> list[Bump | None]:
        """`bumps`, and as many that look for what those miss.

        A tail that is never proposed leaves no trace in the weights. So these lie at the outposts
        of the likely points, from where they creep along any ridge, and one is the prior.
        """
        near = self.bumps()
        own = near * math.ceil(_OUTPOSTS / len(near))
        return [*own, *self._outposts(near[0]), near[0].widened(), None]

    def _outposts(self, whole: Bump) -> list[Bump]:
        """At likely points that lie far apart, each in the shape of its likely neighbours."""
        dimensions = len(self._box)
        likely = self.log_likelihoods > self.log_likelihoods.max() - _DEPTH - dimensions
        points, neighbours = self.points[likely], 5 * dimensions
        if len(points) < 2 * neighbours:
            return []
        white = linalg.solve_triangular(whole.root, (points - whole.centre).T, lower=True).T
        # The heavier a point, the less has been proposed around it.
        need = special.softmax(self.log_weights[likely]) ** 0.5
        gaps, found = np.linalg.norm(white, axis=1), []
        for _ in range(_OUTPOSTS):
            index = int((gaps * need).argmax())
            distances = np.linalg.norm(white - white[index], axis=1)
            gaps = np.minimum(gaps, distances)
            offsets = points[np.argsort(distances)[:neighbours]] - points[index]
            spread = offsets.T @ offsets / neighbours + 0.01 * whole.root @ whole.root.T
            found.append(Bump(points[index], np.linalg.cholesky(spread)))
        return found

    def _tempered(self, wanted: float) -> Floats:
        """The weights under the highest power of the likelihood that leaves so many draws."""

        def at(log_power: float) -> Floats:
            return math.exp(log_power) * self.log_likelihoods - self._log_proposal

        def excess(log_power: float) -> float:
            return effective_size(at(log_power)) - wanted

        if excess(0) >= 0 or excess(-30) <= 0:
            return np.asarray(special.softmax(at(0 if excess(0) >= 0 else -30)))
        return np.asarray(special.softmax(at(optimize.brentq(excess, -30, 0, xtol=0.02))))

    def _bump(self, weights: Floats) -> Bump:
        centre, concentration = weights @ self.points, np.square(weights).sum()
        offsets = self.points - centre
        # From one or two points nothing is known of the spread.
        least = np.ptp(self._box, axis=1) * (0.1 if concentration > 0.4 else 1e-6)
        spread = offsets.T * weights @ offsets
        return Bump(centre, np.linalg.cholesky(spread + np.diag(least**2)))

    def refine(
        self, wanted: float, most: int, batch: int, advance: Advance, defend: bool = False
    ) -> None:
        """Add rounds until the points are worth that many draws, or `most` are evaluated.

        The progress goes from 0 to 1.
        """
        shown = 0.0
        for _ in range(3 * math.ceil(most / batch)):
            done = min(max(self.size / wanted, len(self.points) / most, shown), 1)
            advance(done - shown)
            shown = done
            if done == 1:
                return
            self.add(batch, self.defensive() if defend else self.bumps())

    def chosen(self, count: int) -> Ints:
        """The indexes of equally weighted draws, in a random order."""
        order = np.argsort(self.points[:, 0])
        passed = np.cumsum(special.softmax(self.log_weights[order]))
        spots = (np.arange(count) + self._rng.random()) / count * passed[-1]
        return self._rng.permutation(order[np.searchsorted(passed, spots)])

    @property
    def pareto_k(self) -> float:
        """The shape of the weights' tail, by ArviZ. Above 0.7, a few of them decide everything."""
        from arviz_stats.base import array_stats

        weights = special.softmax(self.log_weights)
        if np.count_nonzero(weights) < 30:
            return math.inf
        with warnings.catch_warnings(action="ignore"):
            return float(array_stats.pareto_khat(weights[None], r_eff=1.0, tail="right"))
