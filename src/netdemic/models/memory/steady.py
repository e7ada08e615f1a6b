"""The endemic level, growth rate and threshold of SIS under memory pairs, without integration.

Each is a fixed point of one sweep, which sets every chance of a pair to its inflow over its rate of
outflow. A sweep takes the stages in the order in which people pass through them, so it does the
work of a whole generation of cases.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError
from netdemic.models.graph.pairs import flow
from netdemic.models.memory.ages import AGES, Closure, aged_table, ageing, count_stages
from netdemic.solving.model import Diseases, Growth, Model
from netdemic.solving.problem import P

_SMALL = 1e-40  # Too small for any square to count.
_TOLERANCE = 1e-8
_MEMORY = 12
_MAX_SWEEPS = 3000


@equations
def _sweep(
    before: Floats, hazard: Floats, beta: float, gamma: float, older: float, growth: float
) -> Floats:
    """The last stage is I. The rest are ages, which lead on at the rate `older`."""
    pairs, ill = before.copy(), before.shape[1] - 1
    rates = hazard.reshape(len(pairs), 2, 2, ill)
    for e in range(len(pairs)):
        for row in range(ill + 1):
            for column in range(ill + 1):
                x, y = row - 1 if row else ill, column - 1 if column else ill
                inflow, outflow = 0.0, growth
                for side in range(2):
                    own, other = (y, x) if side else (x, y)
                    if own == ill:
                        outflow += gamma
                        for b in range(ill):
                            susceptible = pairs[e, other, b] if side else pairs[e, b, other]
                            inflow += beta * rates[e, side, other // ill, b] * susceptible
                    else:
                        outflow += beta * rates[e, side, other // ill, own] + older * (
                            own < ill - 1
                        )
                        last = own - 1 if own else ill
                        source = pairs[e, other, last] if side else pairs[e, last, other]
                        inflow += (older if own else gamma) * source
                pairs[e, x, y] = inflow / max(outflow, 1e-30 * gamma)
    return pairs


def for_sis(model: Model[P], closure: Callable[[P, Disease], Closure]) -> Model[P]:
    """The model's form for SIS, which has these three results."""

    def on(result: Callable[[Closure, Disease], float]) -> Callable[[P, Disease], float]:
        return lambda population, disease: result(closure(population, disease), disease)

    growth = Growth(on(_growth_rate), "nonlinear eigenproblem", on(_threshold))
    return replace(model, diseases=Diseases.SIS, growth=growth, endemic_level=on(_endemic_level))


def _endemic_level(closure: Closure, disease: Disease) -> float:
    """The prevalence at the largest fixed point."""
    beta, gamma, n = disease.beta, disease.gamma, count_stages(disease)
    if not (beta and closure.share.size):
        return 0.0

    def step(pairs: Floats) -> Floats:
        hazard = closure.hazards(pairs.ravel())
        swept = _sweep(pairs, hazard, beta, gamma, ageing(closure.clock, beta), 0.0)
        return np.asarray(swept / swept.sum(axis=(1, 2), keepdims=True))

    mostly_ill = np.append(np.full(n - 1, 0.1 / (n - 1)), 0.9)
    pairs = np.tile(np.outer(mostly_ill, mostly_ill), (len(closure.share) // 2, 1, 1))
    level = _prevalence(closure, _fixed_point(step, pairs))
    return level if level > 100 * _TOLERANCE else 0.0


class _Early:
    """The shape of a small infection, which each β takes from the last as its first guess."""

    def __init__(self, closure: Closure, disease: Disease) -> None:
        self.closure, self.gamma, self.table = closure, disease.gamma, aged_table(disease)
        self.shape = np.zeros((len(closure.share) // 2, *self.table.moves.shape))

    def _look(self, shape: Floats, beta: float) -> tuple[Floats, Floats, float]:
        """The tables, the hazards, and the growth of the prevalence."""
        pairs = _SMALL * shape
        pairs[:, -2, -2] = 1
        hazard = self.closure.hazards(pairs.ravel())
        new = flow(pairs.ravel(), np.empty(pairs.size), hazard, beta, 0.0, self.table)
        gain = float(self.closure.share @ new) / _prevalence(self.closure, pairs)
        return pairs, hazard, gain - self.gamma

    def growth(self, beta: float) -> float:
        def step(shape: Floats) -> Floats:
            pairs, hazard, rate = self._look(shape, beta)
            swept = _sweep(pairs, hazard, beta, self.gamma, ageing(self.closure.clock, beta), rate)
            swept[:, -2, -2] = 0
            return np.asarray(swept / _prevalence(self.closure, swept))

        self.shape = _fixed_point(step, self.shape + 1e-3)
        return self._look(self.shape, beta)[2]


def _growth_rate(closure: Closure, disease: Disease) -> float:
    if not (disease.beta and closure.share.size):
        return -disease.gamma
    return _Early(closure, disease).growth(disease.beta)


def _threshold(closure: Closure, disease: Disease) -> float:
    """The root of the growth rate, searched for from the mean-field threshold."""
    from scipy.optimize import brentq

    if not closure.clock.contacts:
        return np.inf
    growth = cache(_Early(closure, disease).growth)
    beta = disease.gamma * (AGES - 1) ** 0.5 / closure.clock.contacts
    factor = 0.7 if growth(beta) > 0 else 1.5
    for _ in range(20):
        if growth(beta) * growth(beta * factor) <= 0:
            return float(brentq(growth, beta, beta * factor, xtol=1e-7 * beta))
        beta *= factor
    return np.inf


def _prevalence(closure: Closure, pairs: Floats) -> float:
    first, second = closure.share.reshape(-1, 2).T
    return float(first @ pairs[:, -1].sum(axis=1) + second @ pairs[:, :, -1].sum(axis=1))


def _ill(pairs: Floats) -> Floats:
    return np.asarray(pairs[:, -1].sum(axis=1) + pairs[:, :, -1].sum(axis=1))


def _fixed_point(step: Callable[[Floats], Floats], point: Floats) -> Floats:
    """Anderson's acceleration, held back so that no chance more than halves at a stroke.

    SciPy's has no such bound, and near the threshold it jumps to the state without infection.
    """
    images, gaps = np.zeros((2, _MEMORY, point.size))
    products = np.zeros((_MEMORY, _MEMORY))
    for sweep in range(_MAX_SWEEPS):
        image = step(point)
        slot, used = sweep % _MEMORY, min(sweep + 1, _MEMORY)
        images[slot], gaps[slot] = image.ravel(), (image - point).ravel()
        products[slot] = products[:, slot] = gaps @ gaps[slot]
        if abs(gaps[slot]).max() <= _TOLERANCE * image.max():
            if (_ill(image) <= 1.001 * _ill(point) + 1e-200).all():
                return image
            point = image  # Some part of the network is too faint to count, but growing.
            continue
        sizes = np.sqrt(products.diagonal()[:used]) + 1e-100
        angles = products[:used, :used] / np.outer(sizes, sizes) + 1e-12 * np.eye(used)
        mix = np.linalg.solve(angles, 1 / sizes) / sizes
        leap = (mix / mix.sum() @ images[:used]).reshape(point.shape)
        # A leap against the sweep's own direction would lead to a fixed point that is unstable.
        point = np.maximum(leap, image / 2) if (leap - point).ravel() @ gaps[slot] > 0 else image
    raise SolverError("Memory pairs does not settle here. Read the figure from a solved curve.")
