"""The basic pairwise model of SIS (Eames and Keeling).

As for SIR, h_k = β(k − 1)[S_k I] / (k[S_k]) is the rate of infection from outside a pair.

    d[I_k]/dt = −d[S_k]/dt = β[S_k I] − γ[I_k]
    d[S_k S_l]/dt = γ([S_k I_l] + [S_l I_k]) − (h_k + h_l)[S_k S_l]
    d[S_k I_l]/dt = h_l[S_k S_l] + γ[I_k I_l] − (h_k + β + γ)[S_k I_l]
    d[I_k I_l]/dt = (h_k + β)[S_k I_l] + (h_l + β)[S_l I_k] − 2γ[I_k I_l]
"""

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.populations.correlated import Correlated
from netdemic.populations.degrees import Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving.census import Census, degrees_of
from netdemic.solving.model import Diseases, Growth, Model, Size
from netdemic.solving.parts import quotient
from netdemic.solving.problem import Observation, Problem, System
from netdemic.solving.roots import growth_root, spectral_radius


@equations
def _derivative(state: Floats, beta: float, gamma: float, k: Floats) -> Floats:
    size, change, h = len(k), np.empty_like(state), np.empty_like(k)
    pairs = state[2 * size :].reshape(3, size, size)
    ss, si, ii, d_pairs = pairs[0], pairs[1], pairs[2], change[2 * size :].reshape(3, size, size)
    for a in range(size):
        s_k_i = 0.0
        for b in range(size):
            s_k_i += si[a, b]
        h[a] = beta * (k[a] - 1) * quotient(s_k_i, k[a] * state[a])
        change[size + a] = beta * s_k_i - gamma * state[size + a]
        change[a] = -change[size + a]
    for a in range(size):
        for b in range(size):
            d_pairs[0, a, b] = gamma * (si[a, b] + si[b, a]) - (h[a] + h[b]) * ss[a, b]
            d_pairs[1, a, b] = h[b] * ss[a, b] + gamma * ii[a, b] - (h[a] + beta + gamma) * si[a, b]
            infected = (h[a] + beta) * si[a, b] + (h[b] + beta) * si[b, a]
            d_pairs[2, a, b] = infected - 2 * gamma * ii[a, b]
    return change


def _build(problem: Problem[Population]) -> System:
    census = Census(problem)
    s, i, size = census.s, census.i, len(census.degrees)
    pairs = [census.pairs_by_degree(*states).ravel() for states in ((s, s), (s, i), (i, i))]

    def variables(_: Floats, rows: Floats) -> Variables:
        ss, si, ii = rows[:, 2 * size :].reshape(-1, 3, size, size).swapaxes(0, 1)
        found = {"S_k": rows[:, :size], "I_k": rows[:, size : 2 * size], **census.classes()}
        for x, y, table in (("S", "S", ss), ("S", "I", si), ("I", "I", ii)):
            found |= {f"{x}_k{y}_l": table, x + y: table.sum(axis=(1, 2))}
        return found

    def observe(rows: Floats, beta: Floats) -> Observation:
        si = rows[:, 2 * size + size**2 : 2 * size + 2 * size**2].sum(axis=1)
        return Observation(rows[:, : 2 * size].reshape(-1, 2, size).sum(axis=2), beta * si)

    initial = np.hstack([census.singles(s), census.singles(i), *pairs])
    constants = (problem.disease.gamma, census.degrees.astype(float))
    return System(initial, _derivative, constants, observe, variables)


def _growth_rate(population: Population, disease: Disease) -> float:
    """At growth r, the sum and difference of [S_k I_l] and [S_l I_k] follow from the h_k."""
    census = Census(Problem.before_outbreak(population, disease))
    k, ss = census.degrees, census.pairs_by_degree(census.s, census.s)
    beta, gamma, gain = disease.beta, disease.gamma, ratio(k - 1, k * census.singles(census.s))

    def offspring(r: float) -> float:
        if r + 2 * gamma <= 0 and gamma:
            return np.inf
        difference = r + beta + gamma
        if (total := difference - (2 * beta * gamma / (r + 2 * gamma) if gamma else 0)) <= 0:
            return np.inf
        onward, back = (1 / total + 1 / difference) / 2, (1 / total - 1 / difference) / 2
        return beta * spectral_radius(gain[:, None] * (onward * ss + back * np.diag(ss.sum(1))))

    return growth_root(offspring, disease)


def _equations(population: Population, _: Disease) -> int:
    size = len(degrees_of(population))
    return 3 * size**2 + 2 * size


MODEL = Model[Population](
    name="basic-pairwise",
    assumes="triples closure",
    populations=(Degrees, Network, Correlated),
    diseases=Diseases.SIS,
    build=_build,
    size=Size(
        _equations, "'compact-pairwise' is smaller, and near it when degrees are uncorrelated"
    ),
    growth=Growth(_growth_rate),
)
