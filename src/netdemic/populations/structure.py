"""Measures of a real graph: triangles, degree correlation and components."""

import numpy as np

from netdemic._support.arrays import Bools, Ints
from netdemic._support.files import Record
from netdemic._support.jit import bare
from netdemic.populations.base import Population
from netdemic.populations.network import Network, derived


@derived
def count_triangles(network: Network) -> int:
    """The number of triangles, without storing them."""
    return _triangles(network, np.empty((0, 3), np.int32))


def triangles(network: Network) -> Ints:
    """Each triangle once, as a row of three indexes."""
    found = np.empty((count_triangles(network), 3), np.int32)
    _triangles(network, found)
    return found


def clustering(network: Network) -> float:
    """The chance that two partners of one person are partners too (transitivity)."""
    triples = float(network.degrees @ (network.degrees - 1.0))
    return 6 * count_triangles(network) / triples if triples else 0.0


@derived
def assortativity(network: Network) -> float | None:
    """The correlation of partners' degrees; None if all people with partners have one degree."""
    degrees = network.degrees.astype(float)
    if np.unique(degrees[degrees > 0]).size < 2:
        return None
    centred = degrees - degrees @ degrees / degrees.sum()
    first, partners, _ = network.adjacency
    around = np.add.reduceat(centred[partners], first[:-1][degrees > 0])
    return float(centred[degrees > 0] @ around / (degrees @ centred**2))


@derived
def component_sizes(network: Network) -> Ints:
    """The people in each connected part."""
    first, partners, _ = network.adjacency
    sizes = np.zeros(network.size, np.int64)
    _explore(first, partners, np.zeros(network.size, bool), np.empty(network.size, np.int32), sizes)
    return sizes[sizes > 0]


@bare
def _explore(first: Ints, partners: Ints, seen: Bools, queue: Ints, sizes: Ints) -> None:
    """Note the size of each part at its first person. Loading SciPy's search takes longer."""
    for root in range(len(sizes)):
        if seen[root]:
            continue
        seen[root], queue[0], done, found = True, root, 0, 1
        while done < found:
            for stub in range(first[queue[done]], first[queue[done] + 1]):
                if not seen[partners[stub]]:
                    seen[partners[stub]], queue[found] = True, partners[stub]
                    found += 1
            done += 1
        sizes[root] = found


def _of_direction(network: Network) -> Record:
    """What only a directed network has. All other facts count partners in either direction."""
    from scipy.sparse.csgraph import connected_components

    parts = connected_components(network.without_weights().to_scipy(), connection="strong")[1]
    return {
        "num_mutual_pairs": network.num_edges - len(network.adjacency.partners) // 2,
        "max_out_degree": int(network.out_degrees.max()),
        "max_in_degree": int(network.in_degrees.max()),
        "largest_strong_component": int(np.bincount(parts).max()),
    }


def summarise(population: Population) -> Record:
    """The facts that `netdemic inspect` reports, as far as the population has them."""
    cohorts = population.cohorts()
    degree = cohorts.degree.astype(float)
    mean, square = (float((cohorts.share * power).sum()) for power in (degree, degree**2))
    facts = {
        "mean_degree": mean,
        "degree_variance": float((cohorts.share * (degree - mean) ** 2).sum()),
        "excess_degree": max(square / mean - 1, 0) if mean else 0.0,
        "max_degree": cohorts.degree.max().item(),
    }
    for name, each in getattr(population, "factors", {}).items():
        by_cohort = each if isinstance(population, Network) else each[cohorts.group]
        facts[f"mean_{name}"] = float(cohorts.share @ by_cohort)
    if not isinstance(population, Network):
        known = [name for name in ("clustering", "assortativity") if hasattr(population, name)]
        return facts | {name: getattr(population, name) for name in known}
    sizes = component_sizes(population)
    return {
        "num_nodes": population.num_nodes,
        "num_edges": population.num_edges,
        **facts,
        "clustering": clustering(population),
        "assortativity": assortativity(population),
        "num_components": len(sizes),
        "largest_component": int(sizes.max()),
        "num_isolated": int(np.count_nonzero(population.degrees == 0)),
    } | (_of_direction(population) if population.directed else {})


def _triangles(network: Network, found: Ints) -> int:
    first, partners, _ = network.adjacency
    begin, upward = np.zeros(len(first), np.int32), np.empty(len(partners) // 2, np.int32)
    return _search(first, partners, begin, upward, np.full(network.size, -1, np.int32), found)


@bare
def _search(
    first: Ints, partners: Ints, begin: Ints, upward: Ints, marked_by: Ints, found: Ints
) -> int:
    """Follow edges only towards higher degree, which bounds the work by edges^1.5."""
    count = kept = 0
    for u in range(len(marked_by)):
        for stub in range(first[u], first[u + 1]):
            v = partners[stub]
            excess = (first[v + 1] - first[v]) - (first[u + 1] - first[u])
            if excess > 0 or (excess == 0 and v > u):
                upward[kept] = v
                kept += 1
        begin[u + 1] = kept
    for u in range(len(marked_by)):
        for stub in range(begin[u], begin[u + 1]):
            marked_by[upward[stub]] = u
        for stub in range(begin[u], begin[u + 1]):
            v = upward[stub]
            for w in upward[begin[v] : begin[v + 1]]:
                if marked_by[w] == u:
                    if len(found):
                        found[count, 0], found[count, 1], found[count, 2] = u, v, w
                    count += 1
    return count
