"""The edge-based model when partners are new at every instant. With one degree it is mass action.

The row π holds the chances that a partner is in each stage. With S = ψ(θ), and the disease's
`entry`, `moves` and infectiousness c,

    θ̇ = −βθ π·c         π_S = θψ′(θ)/⟨K⟩         π̇ = −π̇_S entry + π moves

The state holds −ln θ.
"""

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.exposure import exposures
from netdemic.models.changing.edge_based import EdgeBased, People, escaping, flow, force
from netdemic.populations.changing import Fleeting, WellMixed
from netdemic.solving.parts import Chain
from netdemic.solving.problem import Problem
from netdemic.solving.roots import largest_fixed_point


@equations
def _derivative(state: Floats, beta: float, chain: Chain, people: People) -> Floats:
    change = np.empty_like(state)
    table, d_table = state[1:].reshape(2, -1), change[1:].reshape(2, -1)
    change[0] = rate = force(table[1], chain, beta)
    stubs, squares = escaping(state[0], people)
    flow(table[0], d_table[0], chain, rate * stubs)
    flow(table[1], d_table[1], chain, rate * squares * people.per_stub)
    return change


def _probability(problem: Problem[Fleeting | WellMixed]) -> float:
    """A case of degree k makes a Poisson number of contacts, of mean βk × their exposure."""
    cohorts, (values, weights) = problem.population.cohorts(), exposures(problem.disease.course)
    people = cohorts.share * problem.shares.susceptible
    stubs = ratio(people * cohorts.degree, cohorts.share @ cohorts.degree)
    contacts = problem.disease.beta * np.outer(values, cohorts.degree)

    def step(survival: Floats) -> tuple[Floats, Floats]:
        lost = np.expm1(-contacts * survival)
        slope = weights @ (contacts * (1 + lost)) @ stubs
        return np.array([-weights @ lost @ stubs]), np.array([[slope]])

    each = -weights @ np.expm1(-contacts * largest_fixed_point(step, 1))
    return float(ratio(each @ people, people.sum()))


MODEL = EdgeBased[Fleeting | WellMixed](
    _derivative,
    rates=lambda _: (),
    count=1,
    numbers=lambda numbers, _: {"theta": np.exp(-numbers[:, 0])},
    rows=lambda _: {"pi": 1},
    poisson=True,
    probability=_probability,
).model("new partners at every instant", Fleeting, WellMixed)
