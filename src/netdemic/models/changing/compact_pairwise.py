"""The compact pairwise model of SIR when each partnership is replaced at the rate η.

Swapping draws the pairs towards those of a random matching. With the stubs ⟨S⟩ = Σ k[S_k] and
⟨Y⟩ = Σ k[I_k], it adds to the full system of the static model

    d[SS]/dt += η(⟨S⟩²/⟨K⟩ − [SS])          d[SI]/dt += η(⟨S⟩⟨Y⟩/⟨K⟩ − [SI])
"""

from dataclasses import replace

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import compact_pairwise as static
from netdemic.populations.changing import Swapping
from netdemic.solving.model import Diseases, Growth, Model, Size
from netdemic.solving.problem import Problem, System


@equations
def _derivative(
    state: Floats, beta: float, gamma: float, k: Floats, eta: float, per_stub: float
) -> Floats:
    change, s_stubs, i_stubs = static.derivative(state, beta, gamma, k), 0.0, 0.0
    for n in range(len(k)):
        s_stubs += k[n] * state[2 + n]
        i_stubs += k[n] * state[2 + len(k) + n]
    change[0] += eta * (s_stubs * s_stubs * per_stub - state[0])
    change[1] += eta * (s_stubs * i_stubs * per_stub - state[1])
    return change


def _build(problem: Problem[Swapping]) -> System:
    system, population = static.MODEL.build(replace(problem, full=True)), problem.population
    swapping = population.rate, float(ratio(1.0, population.degrees.mean))
    return replace(system, derivative=_derivative, constants=(*system.constants, *swapping))


def _growth_rate(population: Swapping, disease: Disease) -> float:
    """At first [SI] and ⟨Y⟩ grow by themselves."""
    beta, gamma, eta = disease.beta, disease.gamma, population.rate
    excess = population.degrees.excess_degree
    matrix = [[beta * (excess - 1) - gamma - eta, eta], [beta * (excess + 1), -gamma]]
    return float(np.linalg.eigvals(matrix).real.max())


MODEL = Model[Swapping](
    name="compact-pairwise",
    assumes=static.MODEL.assumes,
    populations=(Swapping,),
    diseases=Diseases.SIR,
    build=_build,
    size=Size(lambda population, _: 2 * len(population.degrees.values) + 2),
    growth=Growth(_growth_rate),
)
