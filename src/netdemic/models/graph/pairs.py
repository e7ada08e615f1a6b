"""The joint distribution of two stages on every partnership, and how it flows.

The first stages are the susceptible ones: a single S, or several ages with the youngest first.
"""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio
from netdemic._support.jit import bare, equations, inline, kernel, prefetch
from netdemic.diseases.disease import Disease
from netdemic.populations import structure
from netdemic.populations.graph.asymmetry import stubs_of
from netdemic.populations.network import Network, derived
from netdemic.solving import parts

TINY = 1e-300  # Keeps 0/0 at 0.

Row = tuple[float, ...]


class Ends(NamedTuple):
    """Edge e has the directions 2e, from its first end to its second, and 2e + 1."""

    origin: Ints  # Of each direction.
    per_partner: Floats  # One over each person's degree.


class Graph(NamedTuple):
    """What the closure needs to know of a network."""

    ends: Ends
    weight: Floats  # For each direction j → k, the rate at which k infects j, over β.
    sides: Ints  # A row per triangle: three directions that lead round it.
    least: float  # The hazard fades below this chance of S, which ends the stiffness at hubs.


class Table(NamedTuple):
    """A `Chain` in tuples. The compiler then knows their length, and unrolls the loops."""

    c: Row
    entry: Row
    moves: Floats
    ageing: Row  # For each susceptible stage, 1 if it leads to the next.


def table_of(disease: Disease, ages: int = 1) -> Table:
    """The disease's stages, with S split into that many ages."""
    chain, older = parts.chain(disease), [1] * (ages - 1)
    c, entry = (np.insert(row, older, 0).tolist() for row in (chain.infectiousness, chain.entry))
    moves = np.insert(np.insert(chain.moves, older, 0, axis=0), older, 0, axis=1)
    return Table(tuple(c), tuple(entry), moves, (*map(float, older), 0.0))


def graph_of(network: Network, least: float) -> Graph:
    """The edges in the network's own order."""
    weight = np.ones(2 * network.num_edges)
    if (rates := network.adjacency.weights) is not None:
        weight[::2] = rates[stubs_of(network.adjacency, network.edges[:, ::-1])]
        weight[1::2] = rates[stubs_of(network.adjacency, network.edges)]
    ends = Ends(network.edges.ravel().astype(np.uint32), ratio(1.0, network.degrees))
    return Graph(ends, weight, _sides(network), least)


def too_many_triangles(network: Network, most: int) -> str | None:
    """The objection, if there are."""
    triangles = structure.count_triangles(network)
    if triangles > most:
        return f"the network has {triangles:,} triangles, and the limit is {most:,}"
    return None


@inline
def joint(pairs: Floats, e: int | np.int64, side: int | np.int64, x: int, y: int, n: int) -> float:
    """The chance of stage x where a direction begins, and of y where it ends."""
    return max(float(pairs[np.uint64((e * n + x) * n + y + side * (n - 1) * (y - x))]), 0.0)


@bare
def _look_along(pairs: Floats, graph: Graph, c: Row, hazard: Floats, spared: Floats) -> None:
    """For each direction j → k: the hazard that k is to j, and P(j is S | k's stage)."""
    n = len(c)
    for e in range(len(graph.weight) // 2):
        for side in range(2):
            top = susceptible = 0.0
            for y in range(n):
                alone, marginal = joint(pairs, e, side, 0, y, n), TINY
                for x in range(n):
                    marginal += joint(pairs, e, side, x, y, n)
                spared[(2 * e + side) * n + y] = alone / marginal
                top, susceptible = top + c[y] * alone, susceptible + alone
            hazard[2 * e + side] = graph.weight[2 * e + side] * top / max(susceptible, graph.least)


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
            prefetch(graph.weight, 2 * ahead)
            for end in range(2):
                prefetch(pairs, (ahead + end) * n * n - end)
                prefetch(spared, (ahead + end) * 2 * n - end)
                prefetch(extra, (ahead + end) * 2 * n - end)
        u, v, w = np.int64(sides[t, 0]), np.int64(sides[t, 1]), np.int64(sides[t, 2])
        for turn in range(6):
            ji, jk, ik = (w ^ 1, u, v ^ 1) if turn & 1 else (u, w ^ 1, v)
            weight, plain = graph.weight[np.uint64(jk)], hazard[np.uint64(jk)]
            for a in range(n):
                top, total = 0.0, TINY
                for x in range(n):
                    q = spared[np.uint64(jk * n + x)] * joint(pairs, ik >> 1, ik & 1, a, x, n)
                    top, total = top + c[x] * q, total + q
                extra[np.uint64(ji * n + a)] += weight * top / total - plain
            u, v, w = (v, w, u) if turn & 1 else (u, v, w)


@equations
def hazards(pairs: Floats, graph: Graph, c: Row) -> Floats:
    """For each direction j → i and stage of i: j's rate of infection over β, with a single S."""
    n, origin = len(c), graph.ends.origin
    hazard, force = np.empty(len(origin)), np.zeros(len(graph.ends.per_partner))
    spared, found = np.empty(len(origin) * n), np.zeros(len(origin) * n)
    _look_along(pairs, graph, c, hazard, spared)
    _close_triangles(pairs, graph, c, hazard, spared, found)
    for d in range(len(origin)):
        force[origin[d]] += hazard[d]
    for d in range(len(origin)):
        for a in range(n):
            outside = max(force[origin[d]] - hazard[d] + found[d * n + a], 0.0)
            found[d * n + a] = graph.weight[d] * c[a] + outside
    return found


@equations
def flow(
    pairs: Floats, change: Floats, hazard: Floats, beta: float, ageing: float, table: Table
) -> Floats:
    """Set `change` to the flow of the pairs, and return the incidence where each direction begins.

    Args:
        hazard: Over β, by direction j → i, stage of i with the ages as one, and age of j.
    """
    entry, moves, n, m = table.entry, table.moves, len(table.c), len(table.ageing)
    incidence = np.empty(2 * len(pairs) // (n * n))
    for e in range(len(incidence) // 2):
        for side in range(2):
            d, own, other, infections = 2 * e + side, 1 if side else n, n if side else 1, 0.0
            for a in range(n):
                at, new, aged = e * n * n + a * other, 0.0, 0.0
                rates = (d * (n - m + 1) + max(a - m + 1, 0)) * m
                for to in range(n):
                    here = np.uint64(at + to * own)
                    if to < m:
                        infected = beta * hazard[np.uint64(rates + to)] * pairs[here]
                        leaving = ageing * table.ageing[to] * pairs[here] if m > 1 else 0.0
                        moved, new, aged = aged - leaving - infected, new + infected, leaving
                    else:
                        moved = new * entry[to]
                    for x in range(m, n):
                        moved += pairs[np.uint64(at + x * own)] * moves[x, to]
                    change[here] = moved + (change[here] if side else 0.0)
                infections += new
            incidence[d] = infections
    return incidence


@equations
def by_person(incidence: Floats, ends: Ends) -> Floats:
    """The mean over each person's partnerships."""
    total = np.zeros(len(ends.per_partner))
    for d in range(len(incidence)):
        total[ends.origin[d]] += incidence[d] * ends.per_partner[ends.origin[d]]
    return total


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
