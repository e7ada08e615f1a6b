"""The reduced effective degree model of SIR.

x_j are the susceptible with j partners who are not recovered, and ν the partnerships between the
susceptible and the infected. Under the pairs closure, each of the j is infected with chance
⟨I⟩ = ν / Σ j x_j.

    ẋ_j = γ⟨I⟩[(j + 1)x_{j+1} − j x_j] − β⟨I⟩j x_j
    ν̇ = −(β + γ)ν + β⟨I⟩(1 − 2⟨I⟩) Σ j(j − 1)x_j            İ = βν − γI

It says nothing of the partners of the infected, so it has no fuller system.
"""

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import effective_partners
from netdemic.models.degree.effective_partners import descend, moments
from netdemic.populations.degrees import ByDegree, Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.census import Census, degree_shares
from netdemic.solving.model import Diseases, Growth, Model
from netdemic.solving.parts import quotient
from netdemic.solving.problem import Observation, Problem, System


@equations
def _derivative(state: Floats, beta: float, gamma: float) -> Floats:
    x, nu, infected = state[:-2], state[-2], state[-1]
    stubs, triples = moments(x)
    mean_i = quotient(nu, stubs)
    change = np.empty_like(state)
    descend(x, change[:-2], gamma * mean_i, beta * mean_i)
    change[-2] = -(beta + gamma) * nu + beta * mean_i * (1 - 2 * mean_i) * triples
    change[-1] = beta * mean_i * stubs - gamma * infected
    return change


def _build(problem: Problem[ByDegree]) -> System:
    census = Census(problem)
    x, nu = census.effective_degrees(census.s), census.pairs(census.s, census.i)

    def observe(rows: Floats, beta: Floats) -> Observation:
        return parts.sir(rows[:, :-2].sum(axis=1), rows[:, -1], beta * rows[:, -2])

    def variables(_: Floats, rows: Floats) -> Variables:
        mean_i = parts.chances(rows[:, -2], rows[:, :-2] @ np.arange(len(x)))
        return {"x_j": rows[:, :-2], "nu": rows[:, -2], "mean_I": mean_i, **census.classes()}

    initial = np.concatenate([x, [nu, problem.infected]])
    return System(initial, _derivative, (problem.disease.gamma,), observe, variables)


def _growth_rate(population: ByDegree, disease: Disease) -> float:
    """While ⟨I⟩ is small, ν̇/ν = β Σ j(j − 1)x_j / Σ j x_j − (β + γ)."""
    stubs, triples = moments(degree_shares(population))
    return disease.beta * float(ratio(triples, stubs)) - disease.beta - disease.gamma


MODEL = Model[ByDegree](
    name="reduced-effective-degree",
    assumes="pairs closure",
    populations=(Degrees, Network),
    diseases=Diseases.SIR,
    build=_build,
    size=effective_partners.SIZE,
    growth=Growth(_growth_rate, "closed form"),
    watch=parts.watch_last,
)
