"""All pairs: the joint distribution P_ij(a, b) of the stages of every two people, partners or not.

It sees cycles of every length. Both people move through the disease's stages. While any other
person i is in stage a, a susceptible j is infected at the rate β Σ_k w_jk c·q_k, where w are the
weights, c the stages' infectiousness, and q_k the distribution of the stage of j's partner k:

    q_k(x) ∝ P_jk(S, x) P_ik(a, x) / P_k(x)         as a rule; for k = i it makes q_k(a) = 1
    q_k(x) ∝ P_jk(S, x) P_ik(a, x) / D(a, x)        where i is j's partner and not k's

D(a, x) = Σ_b P_ij(a, b) P_jk(b, x) / P_j(b) is what the path through j explains already. Each table
has its own marginals, so where two tables meet, theirs count half each, as a geometric mean. A
person's chances are the mean of their partnerships'. The start is in whole people, so that two are
a little less likely both to be first cases.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.jit import bare, equations, inline
from netdemic.diseases.disease import Disease
from netdemic.models.graph.first_pairs import first_pairs
from netdemic.models.graph.messages import links_of
from netdemic.models.graph.pairs import TINY, Row, Table, flow, table_of
from netdemic.models.graph.tally import Tally, count, in_cheap_steps, tallied, tolerance_for
from netdemic.populations.network import Network
from netdemic.solving import parts
from netdemic.solving.model import Diseases, Model, Size, Uses
from netdemic.solving.problem import Problem, System
from netdemic.starts.start import Shares

MAX_EQUATIONS = 10_125_000  # 1,500 people with SIR.
MAX_EFFORT = 60_000_000
_BLOCK = 32  # People i who are taken together, so that the sums vectorise and stay in the cache.


class Partners(NamedTuple):
    """Person j has the partners `partner[first[j]:first[j + 1]]`."""

    first: Ints
    partner: Ints
    weight: Floats  # The rate at which each partner infects j, over β.
    meet: Bools  # For every two people.
    least: float  # The hazard fades below this chance of S, which ends the stiffness at hubs.


class Along(NamedTuple):
    """For each partner k of each person j."""

    alone: Floats  # P_jk(S, x)
    scaled: Floats  # P_jk(b, x) / √(P_j(b) P_k(x))
    weight: Floats


def partners_of(network: Network, least: float) -> Partners:
    """The network as `hazards` takes it."""
    first, partner, _, weight = links_of(network)
    meet = np.eye(network.num_nodes, dtype=bool)
    meet[np.repeat(np.arange(network.num_nodes), network.degrees), partner] = True
    return Partners(first.astype(np.int64), partner.astype(np.int64), weight, meet, least)


@inline
def direction(j: int, i: int) -> int:
    """From j to i, where every two people are an edge, in the order of `np.tril_indices`."""
    return j * (j - 1) + 2 * i if j > i else i * (i - 1) + 2 * j + 1


@inline
def _chance(pairs: Floats, j: int, i: int, b: int, a: int, n: int) -> float:
    """P_ji(b, a)."""
    corner = (direction(j, i) >> 1) * n * n
    return max(float(pairs[np.uint64(corner + (b * n + a if j > i else a * n + b))]), 0.0)


@equations
def _look_along(pairs: Floats, graph: Partners, c: Row) -> Along:
    n, size = len(c), len(graph.partner)
    along = Along(np.empty((size, n)), np.empty((size, n, n)), np.empty(size))
    own, other = np.empty(n), np.empty(n)
    for j in range(len(graph.meet)):
        for d in range(graph.first[j], graph.first[j + 1]):
            for x in range(n):
                own[x] = other[x] = TINY
                for b in range(n):
                    along.scaled[d, b, x] = _chance(pairs, j, graph.partner[d], b, x, n)
                    own[x] += _chance(pairs, j, graph.partner[d], x, b, n)
                    other[x] += along.scaled[d, b, x]
                along.alone[d, x] = along.scaled[d, 0, x]
            for b in range(n):
                for x in range(n):
                    along.scaled[d, b, x] *= own[b] ** -0.5 * other[x] ** -0.5
            along.weight[d] = graph.weight[d] * min(own[0] / graph.least, 1.0)
    return along


@bare
def _gather(pairs: Floats, begin: int, c: Row, seen: Floats) -> None:
    """Set `seen[k, a, x]` to P_ik(a, x) / √P_k(x), for the block of people i from `begin`."""
    n = len(c)
    for k in range(len(seen)):
        for place in range(_BLOCK):
            i = min(begin + place, len(seen) - 1)
            for a in range(n):
                for x in range(n):
                    same = 1.0 if a == x else 0.0
                    seen[k, a, x, place] = same if i == k else _chance(pairs, i, k, a, x, n)
        for x in range(n):
            for place in range(_BLOCK):
                marginal = TINY
                for a in range(n):
                    marginal += seen[k, a, x, place]
                scale = 1 / np.sqrt(marginal)
                for a in range(n):
                    seen[k, a, x, place] *= scale


@inline
def _add_partner(hazard: Floats, seen: Floats, k: int, along: Along, d: int, c: Row) -> None:
    """The rule's term for j's partner k, for the whole block at once."""
    n = len(c)
    for a in range(n):
        for place in range(_BLOCK):
            top, total = 0.0, TINY
            for x in range(n):
                q = along.scaled[d, 0, x] * seen[k, a, x, place]
                top, total = top + c[x] * q, total + q
            hazard[a, place] += along.weight[d] * top / total


@inline
def _discount_path(
    hazard: Floats, seen: Floats, j: int, k: int, place: int, along: Along, d: int, c: Row
) -> None:
    """Put the term with D in place of the rule's, for one person i."""
    n = len(c)
    for a in range(n):
        top, total, plain_top, plain_total = 0.0, TINY, 0.0, TINY
        for x in range(n):
            explained = TINY
            for b in range(n):
                explained += seen[j, a, b, place] * along.scaled[d, b, x]
            q = along.alone[d, x] * seen[k, a, x, place] / explained
            top, total = top + c[x] * q, total + q
            q = along.scaled[d, 0, x] * seen[k, a, x, place]
            plain_top, plain_total = plain_top + c[x] * q, plain_total + q
        hazard[a, place] += along.weight[d] * (top / total - plain_top / plain_total)


@bare
def _block_hazards(
    hazard: Floats, seen: Floats, j: int, begin: int, graph: Partners, along: Along, c: Row
) -> None:
    """Set `hazard[a]` to j's rate of infection over β, while each of the block is in stage a."""
    for a in range(len(c)):
        for place in range(_BLOCK):
            hazard[a, place] = 0.0
    for d in range(graph.first[j], graph.first[j + 1]):
        _add_partner(hazard, seen, graph.partner[d], along, d, c)
    for i in range(begin, min(begin + _BLOCK, len(seen))):
        if graph.meet[j, i] and i != j:
            for d in range(graph.first[j], graph.first[j + 1]):
                if not graph.meet[i, graph.partner[d]]:
                    _discount_path(hazard, seen, j, graph.partner[d], i - begin, along, d, c)


@equations
def hazards(pairs: Floats, graph: Partners, c: Row) -> Floats:
    """For each `direction` j → i and stage of i: j's rate of infection, over β."""
    n, size, along = len(c), len(graph.meet), _look_along(pairs, graph, c)
    seen, hazard = np.empty((size, n, n, _BLOCK)), np.empty((n, _BLOCK))
    found = np.empty(size * (size - 1) * n)
    for begin in range(0, size, _BLOCK):
        _gather(pairs, begin, c, seen)
        for j in range(size):
            _block_hazards(hazard, seen, j, begin, graph, along, c)
            for i in range(begin, min(begin + _BLOCK, size)):
                for a in range(n if i != j else 0):
                    found[np.uint64(direction(j, i) * n + a)] = max(hazard[a, i - begin], 0.0)
    return found


@equations
def by_person(incidence: Floats, graph: Partners) -> Floats:
    """From the incidence in each `direction` to the mean over each person's partnerships."""
    first, mean = graph.first, np.zeros(len(graph.meet))
    for j in range(len(mean)):
        for d in range(first[j], first[j + 1]):
            mean[j] += incidence[direction(j, graph.partner[d])] / (first[j + 1] - first[j])
    return mean


@equations
def _derivative(state: Floats, beta: float, tally: Tally, graph: Partners, table: Table) -> Floats:
    """The state holds each person's infections, and then the pairs."""
    begin, change = len(tally.sizes) * len(table.c), np.empty_like(state)
    middle = begin + len(tally.member)
    hazard = hazards(state[middle:], graph, table.c)
    incidence = by_person(flow(state[middle:], change[middle:], hazard, beta, 0.0, table), graph)
    for j in range(len(incidence)):
        change[begin + j] = incidence[j]
    count(state, change, incidence, tally)
    return change


def _build(problem: Problem[Network]) -> System:
    network, disease, size = problem.population, problem.disease, problem.population.num_nodes
    assert problem.start is not None
    alone, together = first_pairs(problem.start.placement(network), size)
    stages, shares = parts.chain(disease).begin(*np.eye(3)), Shares(*alone)
    tables = together.reshape(-1, 9) @ np.kron(stages, stages)
    constants = partners_of(network, tolerance_for(tables.size)), table_of(disease)
    initial, rounded = np.append(np.zeros(size), tables), replace(problem, shares=shares)
    system = tallied(rounded, initial, _derivative, constants, lambda last: last[:size])
    return replace(in_cheap_steps(system, disease), shares=shares)


def _equations(network: Network, disease: Disease) -> int:
    return network.num_nodes * (network.num_nodes - 1) // 2 * parts.count_stages(disease) ** 2


def effort(network: Network, disease: Disease) -> int:
    """In equations' worth. The rule's terms vectorise, and those along paths of two edges don't."""
    rule, paths = 2 * network.num_edges * network.num_nodes, int(np.sum(network.degrees**2.0))
    terms = (rule // 32 + paths // 4) * parts.count_stages(disease) ** 2
    return _equations(network, disease) + terms


def _too_large(network: Network, disease: Disease) -> str | None:
    most = math.isqrt(2 * MAX_EQUATIONS) // parts.count_stages(disease)
    if network.num_nodes > most:
        return f"it takes at most {most:,} people with this disease, not {network.num_nodes:,}"
    if effort(network, disease) > MAX_EFFORT:
        return f"{network.num_edges:,} partnerships among so many people would take too long"
    return None


MODEL = Model[Network](
    name="all-pairs",
    assumes="pairs of any two people explain the triples",
    populations=(Network,),
    diseases=Diseases.LASTING,
    build=_build,
    size=Size(
        _equations,
        "Simulate, or use 'triangle-pairs'",
        limit=MAX_EQUATIONS,
        too_large=_too_large,
        effort=effort,
        affordable=3_000_000,
        last_resort=True,
    ),
    uses=Uses.SCHEDULE | Uses.WEIGHTS | Uses.FACTORS,
    signed_stages=False,
)
