"""The joint distribution of two stages on every partnership, and how it flows.

The first stages are the susceptible ones: a single S, or several ages with the youngest first.
"""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.graph.corners import TINY as TINY
from netdemic.models.graph.corners import (
    Corners,
    close_triangles,
    corners_of,
    padded,
    threat,
    width,
)
from netdemic.models.graph.corners import Row as Row
from netdemic.models.graph.corners import joint as joint
from netdemic.populations import structure
from netdemic.populations.graph.asymmetry import stubs_of
from netdemic.populations.network import Network
from netdemic.solving import parts


class Ends(NamedTuple):
    """Edge e has the directions 2e, from its first end to its second, and 2e + 1."""

    origin: Ints  # Of each direction.
    per_partner: Floats  # One over each person's degree.


class Graph(NamedTuple):
    """What the closure needs to know of a network."""

    ends: Ends
    weight: Floats  # For each direction j → k, the rate at which k infects j, over β.
    corners: Corners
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
    return Graph(ends, weight, corners_of(network), least)


def too_many_triangles(network: Network, most: int) -> str | None:
    """The objection, if there are."""
    triangles = structure.count_triangles(network)
    if triangles > most:
        return f"the network has {triangles:,} triangles, and the limit is {most:,}"
    return None


@equations
def hazards(pairs: Floats, graph: Graph, c: Row) -> Floats:
    """For each direction j → i and stage of i: j's rate of infection over β, with a single S."""
    n, ((origin, per_partner), weight, corners, least) = len(c), graph
    room = padded(n)
    force, found = np.zeros(len(per_partner)), np.empty(len(origin) * room)
    for e in range(len(origin) // 2):
        for side in range(2):
            d = 2 * e + side
            hazard = weight[d] * threat(pairs, d, c, least)
            force[origin[d]] += hazard
            for a in range(room):
                found[np.uint64(d * room + a)] = -hazard
    close_triangles(
        pairs, corners, weight, least, c, np.zeros(corners.max_degree * width(n)), found
    )
    for d in range(len(origin)):
        rate, from_all = weight[d], force[origin[d]]
        for a in range(n):
            outside = max(from_all + found[np.uint64(d * room + a)], 0.0)
            found[np.uint64(d * n + a)] = rate * c[a] + outside
    return found[: len(origin) * n]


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
