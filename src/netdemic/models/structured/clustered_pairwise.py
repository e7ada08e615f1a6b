"""The compact pairwise model with triangles, for any disease.

[X_k] are the people of degree k in stage X, [XY] the pairs, and [X] = Σ_Y [XY] the stubs. A share
φ of all triples, the clustering coefficient, is closed by a third partnership:

    [XSY] = ⟨k⟩_ex [SY] ((1 − φ) [XS]/[S] + φ w_X / Σ_Z w_Z)        w_X = [XS][XY]/[X]

This is House and Keeling's closure (2010), with ⟨k⟩_ex = Σ k(k − 1)[S_k] / Σ k[S_k]. It has
Σ_X [XSY] = ⟨k⟩_ex [SY], so pairs are conserved: those of the susceptible always add up to their
stubs. With the disease's infectiousness c, the S of [XS] is infected at the rate
β(c_X + Σ_Y c_Y [XSY]/[XS]), and [S_k] at the rate βk Σ_Y c_Y [SY]/[S]. For SIR that gives

    d[SS]/dt = −2β[SSI]                     d[SI]/dt = β([SSI] − [ISI]) − (β + γ)[SI]
"""

from dataclasses import replace
from functools import partial

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import staged_pairwise
from netdemic.populations import structure
from netdemic.populations.base import Population
from netdemic.populations.clustered import Clustered
from netdemic.populations.degrees import Degrees
from netdemic.populations.network import Network
from netdemic.solving.growth import settled_growth
from netdemic.solving.model import Growth
from netdemic.solving.parts import Chain, progress, quotient
from netdemic.solving.problem import Problem, System
from netdemic.solving.roots import along


@equations
def _derivative(state: Floats, beta: float, chain: Chain, k: Floats, phi: float) -> Floats:
    n, change = len(chain.entry), np.empty_like(state)
    table, d_table = state.reshape(-1, n), change.reshape(-1, n)
    pairs, d_pairs, people, d_people = table[:n], d_table[:n], table[n:], d_table[n:]
    stubs, new, w = np.zeros(n), np.zeros(n), np.empty(n)
    s_stubs = triples = exposed = 0.0
    for a in range(len(k)):
        s_stubs += k[a] * people[a, 0]
        triples += k[a] * (k[a] - 1) * people[a, 0]
    for x in range(n):
        exposed += chain.infectiousness[x] * pairs[0, x]
        for y in range(n):
            stubs[x] += abs(pairs[x, y])
    excess_degree, f = quotient(triples, s_stubs, k[-1]), beta * quotient(exposed, s_stubs)

    for y in range(n):
        transmissions, total = beta * chain.infectiousness[y] * pairs[0, y], 0.0
        new[y] += transmissions + (1 - phi) * excess_degree * f * pairs[0, y]
        for x in range(n):
            w[x] = abs(pairs[0, x] * quotient(pairs[x, y], stubs[x]))
            total += w[x]
        for x in range(n):
            new[x] += phi * excess_degree * transmissions * quotient(w[x], total)
    for x in range(n):
        progress(pairs[x], d_pairs[x], chain.moves, chain.entry, new[x])
        d_pairs[x, 0] -= new[x]
    for x in range(n):
        for y in range(x + 1):
            d_pairs[x, y] = d_pairs[y, x] = d_pairs[x, y] + d_pairs[y, x]
    for a in range(len(k)):
        progress(people[a], d_people[a], chain.moves, chain.entry, k[a] * f * people[a, 0])
        d_people[a, 0] -= k[a] * f * people[a, 0]
    return change


def _clustering(population: Population) -> float:
    if isinstance(population, Network):
        return structure.clustering(population)
    return population.clustering if isinstance(population, Clustered) else 0.0


def _build(problem: Problem[Population]) -> System:
    system = staged_pairwise.build(problem)
    constants = (*system.constants, _clustering(problem.population))
    return replace(system, derivative=_derivative, constants=constants)


def _growth_rate(population: Population, disease: Disease) -> float:
    """The closure keeps ratios such as [II]/[I], which settle before the epidemic is large."""
    system, course = _build(Problem.before_outbreak(population, disease)), disease.course
    entry, n = system.constants[0].entry, len(system.constants[0].entry)
    small = np.arange(n * n).reshape(n, n) > 0
    derivative, healthy, places = staged_pairwise.early_equations(system, disease, small)
    live = staged_pairwise.live_pairs(disease)
    pace = disease.beta + float(-course.stages.moves.diagonal().min()) or 1.0
    first = np.outer(np.eye(n)[0], entry).ravel()[places]
    early = partial(along, derivative, healthy, places)
    return settled_growth(early, first, live.ravel()[places].astype(float), pace)


MODEL = replace(
    staged_pairwise.MODEL,
    name="clustered-pairwise",
    assumes="pairs closure, with triangles spread evenly",
    populations=(Degrees, Network, Clustered),
    build=_build,
    growth=Growth(_growth_rate, "nonlinear eigenproblem"),
)
