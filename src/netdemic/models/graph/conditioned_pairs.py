"""Conditioned pairs: all pairs for SIR, given the number z of people who are infected.

A pair closure cannot describe outbreaks that die out by chance, since it never reaches a state with
nobody infected. So each pair has a table P_ij(a, b, z) for each z from 0 to Z = 10. An outbreak
that reaches Z is taken to be established, and stays in that last table.

Within each z, the rates of infection are those of all pairs. Each infection of i or j also raises
z, and each recovery lowers it. The other people lower it at the rate γ(z − [a = I] − [b = I]),
which is exact, and raise it at a rate

    Λ_ij(a, b) ∝ U_i(a) U_j(b)

where U_i(a) is the rate at which people other than i and j are infected while i is in state a. The
mean of Λ over the table is that of U.
"""

from dataclasses import replace

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import bare, equations
from netdemic.diseases.disease import Disease
from netdemic.models.graph import all_pairs
from netdemic.models.graph.all_pairs import Partners, by_person, hazards, partners_of
from netdemic.models.graph.first_pairs import first_pairs
from netdemic.models.graph.pairs import TINY
from netdemic.models.graph.tally import Tally, count, in_cheap_steps, tallied
from netdemic.populations.network import Network
from netdemic.solving.model import Diseases, Model, Size, Uses
from netdemic.solving.problem import Problem, System
from netdemic.starts.start import Shares

ESTABLISHED = 10
MAX_PEOPLE = 200
_TOLERANCE = 1e-4
_UNLIKELY = 1e-6  # Infection fades in a table of less chance, whose ratios are the solver's noise.
_S, _I, _R = range(3)


@equations
def _exposure(tables: Floats, hazard: Floats, size: int) -> tuple[Floats, Floats]:
    """While i is in each state: the rate at which j is infected, and its sum over all j.

    The first is laid out like `hazard`, by the direction from j to i.
    """
    each, total, e = np.empty_like(hazard), np.zeros((size, 3)), 0
    for first in range(size):
        for second in range(first):
            for side in range(2):
                for a in range(3):
                    susceptible = marginal = TINY
                    for b in (_R, _I, _S):
                        susceptible = max(tables[e, a, b] if side else tables[e, b, a], 0.0)
                        marginal += susceptible
                    each[e, side, a] = hazard[e, side, a] * susceptible / marginal
                    total[first if side else second, a] += each[e, side, a]
            e += 1
    return each, total


@equations
def _others(
    tables: Floats,
    hazard: Floats,
    size: int,
    below: Floats,
    here: Floats,
    above: Floats,
    z: int,
    gamma: float,
) -> None:
    """Add the moves in z that people outside each pair make."""
    (each, total), e = _exposure(tables, hazard, size), 0
    u, v = np.empty(3), np.empty(3)
    for first in range(size):
        for second in range(first):
            for a in range(3):
                u[a] = max(total[first, a] - each[e, 1, a], 0.0)
                v[a] = max(total[second, a] - each[e, 0, a], 0.0)
            mean, product, chance = 0.0, TINY, TINY
            for a in range(3):
                for b in range(3):
                    p = max(tables[e, a, b], 0.0)
                    mean, product = mean + p * (u[a] + v[b]) / 2, product + p * u[a] * v[b]
                    chance += p
            for a in range(3):
                for b in range(3):
                    # The bound only ever holds back cells that are all but empty.
                    rate = min(u[a] * v[b] * (mean / product), u[a] + v[b] + mean / chance)
                    infected = rate * tables[e, a, b]
                    recovered = gamma * max(z - (a == _I) - (b == _I), 0) * tables[e, a, b]
                    below[e, a, b] += recovered
                    here[e, a, b] -= recovered + infected
                    above[e, a, b] += infected
            e += 1


@bare
def _own(
    tables: Floats,
    hazard: Floats,
    below: Floats,
    here: Floats,
    above: Floats,
    gamma: float,
    incidence: Floats,
) -> None:
    """Add each pair's own infections and recoveries."""
    for e in range(len(tables)):
        for a in range(3):
            first, second = hazard[e, 0, a] * tables[e, _S, a], hazard[e, 1, a] * tables[e, a, _S]
            here[e, _S, a] -= first
            above[e, _I, a] += first
            here[e, a, _S] -= second
            above[e, a, _I] += second
            incidence[2 * e] += first
            incidence[2 * e + 1] += second
            first, second = gamma * tables[e, _I, a], gamma * tables[e, a, _I]
            here[e, _I, a] -= first
            below[e, _R, a] += first
            here[e, a, _I] -= second
            below[e, a, _R] += second


@equations
def _derivative(
    state: Floats, beta: float, tally: Tally, graph: Partners, gamma: float, top: int
) -> Floats:
    """The state holds each person's infections, and then the pairs' tables for each z."""
    begin, size, change = 3 * len(tally.sizes), len(tally.member), np.zeros_like(state)
    edges = size * (size - 1) // 2
    shape, incidence = (top + 1, edges, 3, 3), np.zeros(2 * edges)
    tables, flows = state[begin + size :].reshape(shape), change[begin + size :].reshape(shape)
    for z in range(1, top + 1):
        chance = tables[z].sum() / edges
        if chance == 0:
            continue
        hazard = hazards(tables[z].ravel(), graph, (0.0, 1.0, 0.0)).reshape(edges, 2, 3)
        hazard *= beta * min(max(chance, 0.0) / _UNLIKELY, 1.0)
        if z == top:
            _own(tables[z], hazard, flows[z], flows[z], flows[z], gamma, incidence)
        else:
            _own(tables[z], hazard, flows[z - 1], flows[z], flows[z + 1], gamma, incidence)
            _others(tables[z], hazard, size, flows[z - 1], flows[z], flows[z + 1], z, gamma)
    incidence = by_person(incidence, graph)
    for j in range(size):
        change[begin + j] = incidence[j]
    count(state, change, incidence, tally)
    return change


def _build(problem: Problem[Network]) -> System:
    network, disease, size = problem.population, problem.disease, problem.population.num_nodes
    assert problem.start is not None
    alone, together = first_pairs(problem.start.placement(network), size)
    shares = Shares(*alone)
    cases = round(shares.infected.sum())
    top = ESTABLISHED if cases < ESTABLISHED else 1  # Else no other table is ever reached.
    tables = np.zeros((top + 1, *together.shape))
    tables[min(cases, top)] = together
    constants = partners_of(network, 1e-8), disease.gamma, top
    initial, rounded = np.append(np.zeros(size), tables), replace(problem, shares=shares)
    system = tallied(rounded, initial, _derivative, constants, lambda last: last[:size])
    return in_cheap_steps(replace(system, shares=shares, tolerance=_TOLERANCE), disease)


def _equations(network: Network, disease: Disease) -> int:
    return (ESTABLISHED + 1) * all_pairs.MODEL.size.equations(network, disease)


def _effort(network: Network, disease: Disease) -> int:
    return 3 * ESTABLISHED * all_pairs.effort(network, disease)  # Its steps are the shorter, too.


def _too_large(network: Network, _: Disease) -> str | None:
    if network.num_nodes > MAX_PEOPLE:
        return f"it takes at most {MAX_PEOPLE} people, not {network.num_nodes:,}"
    return None


MODEL = Model[Network](
    name="conditioned-pairs",
    assumes="the same as all-pairs, given the number of cases",
    populations=(Network,),
    diseases=Diseases.SIR,
    build=_build,
    size=Size(
        _equations,
        "Simulate, or use 'all-pairs'",
        limit=all_pairs.MAX_EQUATIONS,
        too_large=_too_large,
        effort=_effort,
        affordable=1_500_000,
        last_resort=True,
    ),
    uses=Uses.SCHEDULE | Uses.WEIGHTS | Uses.FACTORS | Uses.CHANCE,
)
