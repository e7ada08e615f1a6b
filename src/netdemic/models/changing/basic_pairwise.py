"""The basic pairwise model of SIR when each partnership is replaced at the rate η.

Swapping draws the pairs towards those of a random matching. For X = S, I and R it adds to the full
system of the static model

    d[S_k X_l]/dt += η(k[S_k] l[X_l]/⟨K⟩ − [S_k X_l])
"""

from dataclasses import replace

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.disease import Disease
from netdemic.models import basic_pairwise as static
from netdemic.models.base import Problem, System
from netdemic.populations.changing import Swapping


@equations
def _derivative(
    state: Floats, beta: float, gamma: float, k: Floats, eta: float, p_k: Floats, per_stub: float
) -> Floats:
    size, change = len(k), static.derivative(state, beta, gamma, k, True)
    s_k, i_k = state[:size], state[-size:]
    pairs, d_pairs = (
        state[size:-size].reshape(3, size, size),
        change[size:-size].reshape(3, size, size),
    )
    for a in range(size):
        for b in range(size):
            for x, people in enumerate((s_k[b], i_k[b], p_k[b] - s_k[b] - i_k[b])):
                d_pairs[x, a, b] += eta * (
                    k[a] * s_k[a] * k[b] * people * per_stub - pairs[x, a, b]
                )
    return change


def _build(problem: Problem) -> System:
    system, degrees = static.MODEL.build(replace(problem, full=True)), problem.population.degrees
    swapping = problem.population.rate, degrees.probabilities.copy(), float(ratio(1, degrees.mean))
    return replace(system, derivative=_derivative, constants=(*system.constants[:2], *swapping))


def _growth_rate(population: Swapping, disease: Disease) -> float:
    """The eigenproblem of [S_k I] and [I_k], through which alone the pairs feed back."""
    beta, gamma, eta, degrees = disease.beta, disease.gamma, population.rate, population.degrees
    k, same = degrees.values, np.eye(len(degrees.values))
    stubs = ratio(k * degrees.probabilities, degrees.mean)
    pairs = beta * np.outer(stubs, k - 1) - (beta + gamma + eta) * same
    matrix = np.block([[pairs, eta * np.outer(stubs, k)], [beta * same, -gamma * same]])
    return float(np.linalg.eigvals(matrix).real.max())


MODEL = replace(
    static.MODEL,
    populations=(Swapping,),
    build=_build,
    equations=lambda population, _: (size := len(population.degrees.values)) * (3 * size + 2),
    growth_rate=_growth_rate,
    cheaper="'compact-pairwise' is the same model when the first cases are random",
)
