"""The endemic level, growth rate and threshold of SIS under memory pairs, as fixed points."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.diseases.disease import Disease
from netdemic.models.graph.pairs import flow
from netdemic.models.graph.sweeps import endemic_level, fixed_point, prevalence, sweep
from netdemic.models.memory.ages import AGES, Closure, aged_table, ageing
from netdemic.solving.model import Diseases, Growth, Model
from netdemic.solving.problem import P

_SMALL = 1e-40  # Too small for any square to count.


def for_sis(model: Model[P], closure: Callable[[P, Disease], Closure]) -> Model[P]:
    """The model's form for SIS, which has these three results."""

    def on(result: Callable[[Closure, Disease], float]) -> Callable[[P, Disease], float]:
        return lambda population, disease: result(closure(population, disease), disease)

    growth = Growth(on(_growth_rate), "nonlinear eigenproblem", on(_threshold))
    return replace(model, diseases=Diseases.SIS, growth=growth, endemic_level=on(_endemic_level))


def _endemic_level(closure: Closure, disease: Disease) -> float:
    older = ageing(closure.clock, disease.beta)
    return endemic_level(closure.hazards, closure.share, disease, AGES, older)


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
        gain = float(self.closure.share @ new) / prevalence(self.closure.share, pairs)
        return pairs, hazard, gain - self.gamma

    def growth(self, beta: float) -> float:
        def step(shape: Floats) -> Floats:
            pairs, hazard, rate = self._look(shape, beta)
            swept = sweep(pairs, hazard, beta, self.gamma, ageing(self.closure.clock, beta), rate)
            swept[:, -2, -2] = 0
            return np.asarray(swept / prevalence(self.closure.share, swept))

        self.shape = fixed_point(step, self.shape + 1e-3)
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
