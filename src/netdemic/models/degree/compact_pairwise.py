"""The compact pairwise model of SIR.

[S_k] are the susceptible of degree k, and [SS] and [SI] the partnerships of each kind, counted
from the susceptible end. A partner is infected with chance ⟨I⟩, and has ⟨k⟩_ex other partners.

    d[S_k]/dt = −βk⟨I⟩[S_k]                             ⟨I⟩ = [SI] / Σ k[S_k]
    d[SS]/dt = −2β⟨k⟩_ex⟨I⟩[SS]                         ⟨k⟩_ex = Σ k(k − 1)[S_k] / Σ k[S_k]
    d[SI]/dt = β⟨k⟩_ex⟨I⟩([SS] − [SI]) − (β + γ)[SI]    İ = β[SI] − γI

The full system splits I: d[I_k]/dt = βk⟨I⟩[S_k] − γ[I_k].
"""

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.populations.degrees import Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.census import Census, degree_shares, degrees_of
from netdemic.solving.model import Diseases, Growth, Model, Size
from netdemic.solving.parts import quotient
from netdemic.solving.problem import Observation, Problem, System


@equations
def derivative(state: Floats, beta: float, gamma: float, k: Floats) -> Floats:
    ss, si, s_k, infected = state[0], state[1], state[2 : 2 + len(k)], state[2 + len(k) :]
    stubs = triples = 0.0
    for n in range(len(k)):
        stubs += k[n] * s_k[n]
        triples += k[n] * (k[n] - 1) * s_k[n]
    mean_i, excess_degree = quotient(si, stubs), quotient(triples, stubs, k[-1])

    change = np.empty_like(state)
    change[0] = -2 * beta * excess_degree * mean_i * ss
    change[1] = beta * excess_degree * mean_i * (ss - si) - (beta + gamma) * si
    d_s, d_infected = change[2 : 2 + len(k)], change[2 + len(k) :]
    for n in range(len(k)):
        d_s[n] = -beta * k[n] * mean_i * s_k[n]
    for n in range(len(infected)):
        incidence = -d_s[n] if len(infected) > 1 else beta * mean_i * stubs
        d_infected[n] = incidence - gamma * infected[n]
    return change


def _build(problem: Problem[Population]) -> System:
    census = Census(problem)
    k, i_k = census.degrees.astype(float), census.singles(census.i)
    pairs = [census.pairs(census.s, census.s), census.pairs(census.s, census.i)]
    initial = np.concatenate(
        [pairs, census.singles(census.s), i_k if problem.full else [i_k.sum()]]
    )
    susceptible, infected = slice(2, 2 + len(k)), slice(2 + len(k), None)

    def observe(rows: Floats, beta: Floats) -> Observation:
        sums = np.add.reduceat(rows, [susceptible.start, infected.start], axis=1)
        return parts.sir(sums[:, 0], sums[:, 1], beta * rows[:, 1])

    def variables(_: Floats, rows: Floats) -> Variables:
        ss, si, s_k = rows[:, 0], rows[:, 1], rows[:, susceptible]
        stubs = s_k @ k
        found = {
            **census.classes(),
            "S_k": s_k,
            "SS": ss,
            "SI": si,
            "SR": stubs - ss - si,
            "mean_I": parts.chances(si, stubs),
            "excess_degree": ratio(s_k @ (k * (k - 1)), stubs),
        }
        return found | (census.by_degree(s_k, rows[:, infected]) if problem.full else {})

    return System(initial, derivative, (problem.disease.gamma, k), observe, variables)


def _growth_rate(population: Population, disease: Disease) -> float:
    """At first [SS]⟨I⟩ = [SI], so [SI] grows at β⟨k⟩_ex − (β + γ)."""
    s_k = degree_shares(population)
    k = np.arange(len(s_k))
    return disease.beta * float(ratio(s_k @ (k * (k - 1)), s_k @ k)) - disease.beta - disease.gamma


MODEL = Model[Population](
    name="compact-pairwise",
    assumes="pairs closure",
    populations=(Degrees, Network),
    diseases=Diseases.SIR,
    build=_build,
    size=Size(lambda population, disease: len(degrees_of(population)) + 3),
    growth=Growth(_growth_rate, "closed form"),
    watch=parts.watch_last,
)
