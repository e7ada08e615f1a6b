"""The basic pairwise model of SIR when each partnership is replaced at the rate η.

Swapping draws the pairs towards those of a random matching. For X = S, I and R it adds to the full
system of the static model

    d[S_k X_l]/dt += η(k[S_k] l[X_l]/⟨K⟩ − [S_k X_l])
"""

from dataclasses import replace

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import basic_pairwise as static
from netdemic.populations.changing import Swapping
from netdemic.solving.model import Diseases, Growth, Model, Size
from netdemic.solving.problem import Problem, System


@equations
def _derivative(
    state: Floats, beta: float, gamma: float, k: Floats, eta: float, per_stub: float
) -> Floats:
    """The static state, and then [R_k], which would lose its digits as the rest of each degree."""
    size, change = len(k), np.empty_like(state)
    change[:-size] = static.derivative(state[:-size], beta, gamma, k, True)
    table, d_table = state.reshape(-1, size), change.reshape(-1, size)
    for b in range(size):
        d_table[-1, b] = gamma * table[-2, b]
        for x, people in enumerate((table[0, b], table[-2, b], table[-1, b])):
            for a in range(size):
                at_random, row = k[a] * table[0, a] * k[b] * people * per_stub, 1 + x * size + a
                d_table[row, b] += eta * (at_random - table[row, b])
    return change


def _build(problem: Problem[Swapping]) -> System:
    system, degrees = static.MODEL.build(replace(problem, full=True)), problem.population.degrees
    end, observe, variables = len(system.initial), system.observe, system.variables
    assert variables is not None
    return System(
        np.append(system.initial, degrees.probabilities * problem.shares.recovered),
        _derivative,
        (*system.constants[:2], problem.population.rate, float(ratio(1, degrees.mean))),
        lambda rows, beta: observe(rows[:, :end], beta),
        lambda t, rows: variables(t, rows[:, :end]),
    )


def _growth_rate(population: Swapping, disease: Disease) -> float:
    """The eigenproblem of [S_k I] and [I_k], through which alone the pairs feed back."""
    beta, gamma, eta, degrees = disease.beta, disease.gamma, population.rate, population.degrees
    k, same = degrees.values, np.eye(len(degrees.values))
    stubs = ratio(k * degrees.probabilities, degrees.mean)
    pairs = beta * np.outer(stubs, k - 1) - (beta + gamma + eta) * same
    matrix = np.block([[pairs, eta * np.outer(stubs, k)], [beta * same, -gamma * same]])
    return float(np.linalg.eigvals(matrix).real.max())


MODEL = Model[Swapping](
    name="basic-pairwise",
    assumes=static.MODEL.assumes,
    populations=(Swapping,),
    diseases=Diseases.SIR,
    build=_build,
    size=Size(
        lambda population, _: (size := len(population.degrees.values)) * (3 * size + 3),
        "'compact-pairwise' is the same model when the first cases are random",
    ),
    growth=Growth(_growth_rate),
)
