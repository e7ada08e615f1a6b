"""Triangle pairs: the joint distribution P_ij(a, b) of the two stages on every real partnership.

Both ends move through the disease's stages. While their partner i is in stage a, a susceptible j is
infected at the rate β(w_ij c_a + Σ_{k≠i} w_jk c·q_k), where w are the weights, c the stages'
infectiousness, and q_k the distribution of the stage of j's other partner k:

    q_k(x) ∝ P_jk(S, x)                         where k is no partner of i
    q_k(x) ∝ P_jk(S, x) P_ik(a, x) / P_k(x)     where i, j and k form a triangle

Each of a person's partnerships has its own marginal P_j, and a person's chances are the mean of
those. Each has seen its own triangles, so that is nearer the truth than a separate equation for
the person. With lasting immunity the model is exact on a tree.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio
from netdemic._support.jit import bare, equations, inline, kernel, prefetch
from netdemic.diseases.disease import Disease
from netdemic.models.graph.tally import Tally, count, tallied, tolerance_for
from netdemic.populations import structure
from netdemic.populations.network import Network, derived
from netdemic.solving import parts
from netdemic.solving.model import Diseases, Model, Size, Uses
from netdemic.solving.problem import Problem, System

MAX_EQUATIONS = 20_000_000
MAX_TRIANGLES = 50_000_000
_TINY = 1e-300  # Keeps 0/0 at 0.

Row = tuple[float, ...]


class Graph(NamedTuple):
    """Edge e has the directions 2e, from its first end to its second, and 2e + 1."""

    origin: Ints  # Of each direction.
    weight: Floats
    sides: Ints  # A row per triangle: three directions that lead round it.
    per_partner: Floats  # One over each person's degree.
    least: float  # The hazard fades below this chance of S, which ends the stiffness at hubs.


class Table(NamedTuple):
    """A `Chain` in tuples. The compiler then knows their length, and unrolls the loops."""

    c: Row
    entry: Row
    moves: Floats


@bare
def _look_along(pairs: Floats, graph: Graph, c: Row, hazard: Floats, spared: Floats) -> None:
    """For each direction j → k: the hazard that k is to j, and P(j is S | k's stage)."""
    n = len(c)
    for e in range(len(graph.weight)):
        for side in range(2):
            top = susceptible = 0.0
            for y in range(n):
                alone, marginal = _joint(pairs, e, side, 0, y, n), _TINY
                for x in range(n):
                    marginal += _joint(pairs, e, side, x, y, n)
                spared[(2 * e + side) * n + y] = alone / marginal
                top, susceptible = top + c[y] * alone, susceptible + alone
            hazard[2 * e + side] = graph.weight[e] * top / max(susceptible, graph.least)


@inline
def _joint(pairs: Floats, e: int | np.int64, side: int | np.int64, x: int, y: int, n: int) -> float:
    """The chance of stage x where a direction begins, and of y where it ends."""
    return max(float(pairs[np.uint64((e * n + x) * n + y + side * (n - 1) * (y - x))]), 0.0)


@bare
def _close_triangles(
    pairs: Floats, graph: Graph, c: Row, hazard: Floats, spared: Floats, extra: Floats
) -> None:
    """For each direction j → i and stage of i, add what shared partners change in j's hazard."""
    n, sides = len(c), graph.sides
    for t in range(len(sides)):
        for side in range(3):  # In a large graph the wait for memory would cost more than the sums.
            ahead = np.int64(sides[min(t + 6, len(sides) - 1), side]) >> 1
            prefetch(hazard, 2 * ahead)
            prefetch(graph.weight, ahead)
            for end in range(2):
                prefetch(pairs, (ahead + end) * n * n - end)
                prefetch(spared, (ahead + end) * 2 * n - end)
                prefetch(extra, (ahead + end) * 2 * n - end)
        u, v, w = np.int64(sides[t, 0]), np.int64(sides[t, 1]), np.int64(sides[t, 2])
        for turn in range(6):
            ji, jk, ik = (w ^ 1, u, v ^ 1) if turn & 1 else (u, w ^ 1, v)
            weight, plain = graph.weight[np.uint64(jk >> 1)], hazard[np.uint64(jk)]
            for a in range(n):
                top, total = 0.0, _TINY
                for x in range(n):
                    q = spared[np.uint64(jk * n + x)] * _joint(pairs, ik >> 1, ik & 1, a, x, n)
                    top, total = top + c[x] * q, total + q
                extra[np.uint64(ji * n + a)] += weight * top / total - plain
            u, v, w = (v, w, u) if turn & 1 else (u, v, w)


@equations
def flow(pairs: Floats, change: Floats, beta: float, graph: Graph, table: Table) -> Floats:
    """Set `change` to the flow of the pairs, and return each person's incidence."""
    c, entry, moves = table
    n, origin, force = len(c), graph.origin, np.zeros(len(graph.per_partner))
    hazard, spared, extra = (
        np.empty(len(origin)),
        np.empty(len(origin) * n),
        np.zeros(len(origin) * n),
    )
    _look_along(pairs, graph, c, hazard, spared)
    _close_triangles(pairs, graph, c, hazard, spared, extra)
    for d in range(len(origin)):
        force[origin[d]] += hazard[d]
    incidence = np.zeros(len(force))
    for e in range(len(origin) // 2):
        corner = e * n * n
        for side in range(2):
            d, own, other = 2 * e + side, 1 if side else n, n if side else 1
            for a in range(n):
                at = corner + a * other
                outside = max(force[origin[d]] - hazard[d] + extra[d * n + a], 0.0)
                new = beta * (graph.weight[e] * c[a] + outside) * pairs[at]
                incidence[origin[d]] += new
                for to in range(n):
                    moved = new * entry[to] if to else -new
                    for x in range(1, n):
                        moved += pairs[at + x * own] * moves[x, to]
                    change[at + to * own] = moved + (change[at + to * own] if side else 0.0)
    return incidence * graph.per_partner


@equations
def _derivative(state: Floats, beta: float, tally: Tally, graph: Graph, table: Table) -> Floats:
    """The state holds each person's stages, and then each pair's."""
    n, change = len(table.c), np.empty_like(state)
    begin = len(tally.sizes) * n
    middle = begin + len(graph.per_partner) * n
    incidence = flow(state[middle:], change[middle:], beta, graph, table)
    for j in range(len(graph.per_partner)):
        at = begin + j * n
        for to in range(n):
            change[at + to] = incidence[j] * (table.entry[to] if to else -1)
            for x in range(1, n):
                change[at + to] += state[at + x] * table.moves[x, to]
    count(state, change, incidence, tally)
    return change


@kernel
def _as_directions(triangles: Ints, edges: Ints, begins: Ints) -> None:
    """Replace each triangle's corners by its sides."""
    for row in triangles:
        corners = row[0], row[1], row[2], row[0]
        for side in range(3):
            j, k = corners[side], corners[side + 1]
            e, end = begins[min(j, k)], begins[min(j, k) + 1] - 1
            while e < end:
                middle = (e + end) // 2
                e, end = (middle + 1, end) if edges[middle, 1] < max(j, k) else (e, middle)
            row[side] = 2 * e + (j > k)


@derived
def _sides(network: Network) -> Ints:
    edges, sides = network.edges, structure.triangles(network)
    _as_directions(sides, edges, np.searchsorted(edges[:, 0], np.arange(network.size + 1)))
    return sides.view(np.uint32)


def constants(network: Network, disease: Disease) -> tuple[Graph, Table]:
    """The last arguments of `flow`."""
    edges, chain = network.edges, parts.chain(disease)
    weight = np.ones(len(edges)) if network.weights is None else network.weights.copy()
    origin, least = edges.ravel().astype(np.uint32), tolerance_for(_equations(network, disease))
    graph = Graph(origin, weight, _sides(network), ratio(1.0, network.degrees), least)
    return graph, Table(
        tuple(chain.infectiousness.tolist()), tuple(chain.entry.tolist()), chain.moves
    )


def _build(problem: Problem[Network]) -> System:
    network, people = problem.population, parts.chain(problem.disease).begin(*problem.shares)
    first, second = network.edges.T
    initial = np.append(people, people[first, :, None] * people[second, None, :])

    def infections(last: Floats) -> Floats:
        return problem.shares.susceptible - last[: people.size : people.shape[1]]

    system = tallied(problem, initial, _derivative, constants(network, problem.disease), infections)
    if system.tolerance < 3e-5:
        return system
    fastest = float(-problem.disease.course.stages.moves.diagonal().min())
    return replace(system, low_order=True, max_step=0.75 / fastest if fastest else np.inf)


def _equations(network: Network, disease: Disease) -> int:
    return parts.count_stages(disease) * (
        network.num_nodes + network.num_edges * parts.count_stages(disease)
    )


def _effort(network: Network, disease: Disease) -> int:
    return (
        _equations(network, disease)
        + structure.count_triangles(network) * parts.count_stages(disease) ** 2 // 2
    )


def _too_many_triangles(network: Network, disease: Disease) -> str | None:
    if _equations(network, disease) > MAX_EQUATIONS:  # Refused anyway, so spare the count.
        return None
    if (triangles := structure.count_triangles(network)) > MAX_TRIANGLES:
        return f"the network has {triangles:,} triangles, and the limit is {MAX_TRIANGLES:,}"
    return None


MODEL = Model[Network](
    name="triangle-pairs",
    assumes="no short cycles but triangles",
    populations=(Network,),
    diseases=Diseases.ANY,
    build=_build,
    size=Size(
        _equations,
        "Simulate, or use 'message-passing'",
        limit=MAX_EQUATIONS,
        too_large=_too_many_triangles,
        effort=_effort,
        affordable=4_000_000,
    ),
    uses=Uses.SCHEDULE | Uses.WEIGHTS,
)
