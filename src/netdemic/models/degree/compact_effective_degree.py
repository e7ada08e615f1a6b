"""The compact effective degree model of SIR (Ball and Neal).

A partnership is effective until it transmits or either partner recovers. x_j and y_j are the
susceptible and the infected with j effective partners, and λ = Σ j y_j. Under the strong pairs
closure, any effective partner is infected with chance ⟨I⟩ = λ / (λ + Σ j x_j).

    ẋ_j = γ⟨I⟩[(j + 1)x_{j+1} − j x_j] − β⟨I⟩j x_j
    λ̇ = β⟨I⟩ Σ j(j − 1)x_j − (β + γ)(1 + ⟨I⟩)λ            İ = β⟨I⟩ Σ j x_j − γI

The full system has y_j in place of λ and I:

    ẏ_j = (β + β⟨I⟩ + γ⟨I⟩)[(j + 1)y_{j+1} − j y_j] + β⟨I⟩(j + 1)x_{j+1} − γy_j
"""

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import effective_partners
from netdemic.models.degree.effective_partners import descend, moments
from netdemic.populations.degrees import ByDegree, Degrees
from netdemic.populations.network import Network
from netdemic.solving import parts
from netdemic.solving.census import Census, degree_shares
from netdemic.solving.growth import rank_one_growth
from netdemic.solving.model import Diseases, Growth, Model
from netdemic.solving.parts import quotient
from netdemic.solving.problem import Observation, Problem, System


@equations
def _derivative(state: Floats, beta: float, gamma: float) -> Floats:
    x, lambda_, infected = state[:-2], state[-2], state[-1]
    stubs, triples = moments(x)
    mean_i = quotient(lambda_, lambda_ + stubs)
    change = np.empty_like(state)
    descend(x, change[:-2], gamma * mean_i, beta * mean_i)
    change[-2] = beta * mean_i * triples - (beta + gamma) * (1 + mean_i) * lambda_
    change[-1] = beta * mean_i * stubs - gamma * infected
    return change


@equations
def _full_derivative(state: Floats, beta: float, gamma: float) -> Floats:
    size, change = len(state) // 2, np.empty_like(state)
    x, y, d_y = state[:size], state[size:], change[size:]
    lambda_ = moments(y)[0]
    mean_i = quotient(lambda_, lambda_ + moments(x)[0])
    descend(x, change[:size], gamma * mean_i, beta * mean_i)
    descend(y, d_y, beta + (beta + gamma) * mean_i, 0.0)
    for j in range(size):
        d_y[j] += (beta * mean_i * (j + 1) * x[j + 1] if j + 1 < size else 0.0) - gamma * y[j]
    return change


def _build(problem: Problem[ByDegree]) -> System:
    census, full = Census(problem), problem.full
    j = np.arange(census.max_degree + 1.0)
    rest = np.array([census.pairs(census.i, 1 - census.r), problem.infected])
    initial = np.hstack(
        [census.effective_degrees(census.s), census.effective_degrees(census.i) if full else rest]
    )

    def variables(_: Floats, rows: Floats) -> dict[str, Floats]:
        x, rest = rows[:, : len(j)], rows[:, len(j) :]
        lambda_ = rest @ j if full else rest[:, 0]
        found = {"x_j": x, "lambda": lambda_, "mean_I": parts.chances(lambda_, lambda_ + x @ j)}
        return found | ({"y_j": rest} if full else {})

    def observe(rows: Floats, beta: Floats) -> Observation:
        x, infected = rows[:, : len(j)], rows[:, len(j) :].sum(axis=1) if full else rows[:, -1]
        return parts.sir(x.sum(axis=1), infected, beta * variables(beta, rows)["mean_I"] * (x @ j))

    derivative = _full_derivative if full else _derivative
    return System(initial, derivative, (problem.disease.gamma,), observe, variables)


def _growth_rate(population: ByDegree, disease: Disease) -> float:
    """The M × M eigenproblem of y_1 … y_M, with ⟨I⟩ = Σ j y_j / Σ j x_j."""
    from scipy import sparse

    beta, x = disease.beta, np.append(degree_shares(population), [0, 0])
    j = np.arange(1.0, len(x) - 1)
    moves = sparse.diags_array([-beta * j - disease.gamma, beta * j[1:]], offsets=[0, 1])
    return rank_one_growth(moves, beta * (j + 1) * x[2:], ratio(j, j @ x[1:-1]))


MODEL = Model[ByDegree](
    name="compact-effective-degree",
    assumes="strong pairs closure",
    populations=(Degrees, Network),
    diseases=Diseases.SIR,
    build=_build,
    size=effective_partners.SIZE,
    growth=Growth(_growth_rate),
    watch=parts.watch_last,
)
