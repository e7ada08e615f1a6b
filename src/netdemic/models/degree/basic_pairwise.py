"""The basic pairwise model of SIR, which keeps the degrees of both partners.

[S_k I_l] are the partnerships from a susceptible of degree k to an infected of degree l. Under the
triples closure, a susceptible of degree k is infected from outside a given pair at the rate
h_k = β(k − 1)[S_k I] / (k[S_k]), where [S_k I] = Σ_l [S_k I_l].

    d[S_k]/dt = −β[S_k I]                        İ = β Σ [S_k I] − γI
    d[S_k S_l]/dt = −(h_k + h_l)[S_k S_l]
    d[S_k I_l]/dt = h_l[S_k S_l] − (h_k + β + γ)[S_k I_l]

The full system adds d[I_k]/dt = β[S_k I] − γ[I_k] and d[S_k R_l]/dt = γ[S_k I_l] − h_k[S_k R_l].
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
from netdemic.solving import parts
from netdemic.solving.census import Census, degrees_of
from netdemic.solving.model import Diseases, Growth, Model, Size
from netdemic.solving.parts import quotient
from netdemic.solving.problem import Observation, Problem, System


@equations
def derivative(state: Floats, beta: float, gamma: float, k: Floats, full: bool) -> Floats:
    size, change = len(k), np.empty_like(state)
    table, end = size * size, size + (3 if full else 2) * size * size

    outside = np.empty(size)
    for a in range(end, len(state)):
        change[a] = -gamma * state[a]
    for a in range(size):
        si, s_k_i = state[size + table + a * size :], 0.0
        for b in range(size):
            s_k_i += si[b]
        outside[a] = beta * (k[a] - 1) * quotient(s_k_i, k[a] * state[a])
        change[a] = -beta * s_k_i
        change[end + a * full] += beta * s_k_i
    for a in range(size):
        h_k, row = outside[a], size + a * size
        ss, si, d_ss, d_si = state[row:], state[row + table :], change[row:], change[row + table :]
        for b in range(size):
            d_ss[b] = -(h_k + outside[b]) * ss[b]
            d_si[b] = outside[b] * ss[b] - (h_k + beta + gamma) * si[b]
        for b in range(size if full else 0):
            d_si[table + b] = gamma * si[b] - h_k * si[table + b]
    return change


def _build(problem: Problem[Population]) -> System:
    census, full = Census(problem), problem.full
    k, size, i_k = census.degrees.astype(float), len(census.degrees), census.singles(census.i)
    partners = {"S_kS_l": census.s, "S_kI_l": census.i} | ({"S_kR_l": census.r} if full else {})
    pairs = [census.pairs_by_degree(census.s, state).ravel() for state in partners.values()]
    initial = np.hstack([census.singles(census.s), *pairs, i_k if full else i_k.sum()])
    end = size + len(pairs) * size**2

    def observe(rows: Floats, beta: Floats) -> Observation:
        si = rows[:, size + size**2 : size + 2 * size**2].sum(axis=1)
        return parts.sir(rows[:, :size].sum(axis=1), rows[:, end:].sum(axis=1), beta * si)

    def variables(_: Floats, rows: Floats) -> Variables:
        tables = rows[:, size:end].reshape(len(rows), -1, size, size)
        found = {**census.classes(), "S_k": rows[:, :size]}
        found |= {name: tables[:, index] for index, name in enumerate(partners)}
        found |= {"SS": tables[:, 0].sum(axis=(1, 2)), "SI": tables[:, 1].sum(axis=(1, 2))}
        return found | (census.by_degree(rows[:, :size], rows[:, end:]) if full else {})

    return System(initial, derivative, (problem.disease.gamma, k, full), observe, variables)


def _growth_rate(population: Population, disease: Disease) -> float:
    """The K² equations for [S_k I_l] feed back only through their K sums [S_k I].

    So the largest eigenvalue of the K² × K² problem is that of the K × K one for those sums.
    """
    census = Census(Problem.before_outbreak(population, disease))
    k, ss = census.degrees, census.pairs_by_degree(census.s, census.s)
    gain = ss * ratio(k - 1, k * census.singles(census.s))
    return disease.beta * float(np.linalg.eigvals(gain).real.max()) - disease.beta - disease.gamma


def _equations(population: Population, _: Disease) -> int:
    size = len(degrees_of(population))
    return 2 * size**2 + size + 1


MODEL = Model[Population](
    name="basic-pairwise",
    assumes="triples closure",
    populations=(Degrees, Network, Correlated),
    diseases=Diseases.SIR,
    build=_build,
    size=Size(_equations, "'compact-pairwise' is the same model when degrees are uncorrelated"),
    growth=Growth(_growth_rate),
    watch=parts.watch_last,
)
