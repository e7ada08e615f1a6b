"""Sort people into the few groups that a picture can show, and count who meets whom."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, totals
from netdemic._support.text import counted
from netdemic.populations.network import Network

MOST_GROUPS = 30
KINDS = ("attribute", "clusters", "partners")

_MOST_CLUSTERS = 8
_MOST_EDGES = 150_000  # Up to which clusters are sought.
_LEAST_MODULARITY = 0.2  # Below this, clusters would say more of the method than of the people.


class Grouping(NamedTuple):
    """Each person's group, as an index into `names`. The `kind` is one of `KINDS`."""

    kind: str
    names: list[str]
    group: Ints


def group_people(network: Network) -> Grouping:
    """By the network's own groups; or else by clusters, if it has any; or else by partners."""
    cohorts = network.cohorts()
    if cohorts.group is not None:
        names, group = [str(name) for name in cohorts.group_names], cohorts.group
        if len(names) > MOST_GROUPS:
            group, kept = _largest(group, MOST_GROUPS - 1)
            rest = counted(len(names) - len(kept), "smaller group")
            names = [*(names[g] for g in kept), rest]
        return Grouping("attribute", names, group)
    if not network.drawn_from and 0 < network.num_edges <= _MOST_EDGES:
        group = clusters(network)
        if modularity(meetings(network, group)) >= _LEAST_MODULARITY:
            linked = network.degrees > 0
            names = [f"Cluster {g + 1}" for g in range(group[linked].max() + 1)]
            return Grouping("clusters", names + ["No partners"] * (not linked.all()), group)
    return _by_partners(network.degrees)


def meetings(network: Network, group: Ints) -> Floats:
    """The contact of each group with each, by weight if there are weights. Both ends count."""
    count, (first, second) = int(group.max()) + 1, group[network.edges.T].astype(np.int64)
    table = np.bincount(first * count + second, network.weights, count**2).reshape(count, count)
    return np.asarray(table + table.T, dtype=float)


def modularity(table: Floats) -> float:
    """How much more of the contact is within groups than if people met at random."""
    shares = table / (table.sum() or 1)
    return float(np.trace(shares) - (shares.sum(axis=0) ** 2).sum())


def clusters(network: Network) -> Ints:
    """Groups of high modularity, largest first. People without partners come last.

    Random walks give a first guess. Then people move, and groups merge, while that helps. The
    method of networkx would take seconds for a school, as it loops over the edges in Python.
    """
    matrix, rng = network.to_scipy(), np.random.default_rng(0)
    matrix = matrix + matrix.T
    strength = np.asarray(matrix.sum(axis=1), dtype=float)
    total, size, many = strength.sum() or 1, network.size, 3 * _MOST_CLUSTERS
    scent = rng.standard_normal((size, many))
    for _ in range(12):
        scent = (scent + matrix @ scent / np.maximum(strength, 1e-300)[:, None]) / 2
    group = (scent - strength @ scent / total).argmax(axis=1)
    for _ in range(3):
        for _ in range(8):
            member = np.eye(many)[group]
            others = totals(group, strength, many) - member * strength[:, None]
            gain = matrix @ member - strength[:, None] * others / total
            # If all moved at once, pairs of partners would swap places for ever.
            group = np.where(rng.random(size) < 0.6, gain.argmax(axis=1), group)
        group = _merged(network, group)
    linked = network.degrees > 0
    group[linked] = _largest(group[linked], many)[0]
    group[~linked] = group[linked].max() + 1
    return np.asarray(group)


def _merged(network: Network, group: Ints) -> Ints:
    """Join the best pair while that raises the modularity, or the groups are too many."""
    table = meetings(network, group)
    table /= table.sum() or 1
    into, alive = np.arange(len(table)), np.bincount(group) > 0
    while alive.sum() > 1:
        gain = table - np.outer(table.sum(axis=0), table.sum(axis=0))
        gain[~np.triu(np.outer(alive, alive), 1)] = -np.inf
        kept, gone = np.unravel_index(gain.argmax(), gain.shape)
        if gain[kept, gone] < 0 and alive.sum() <= _MOST_CLUSTERS:
            break
        table[kept] += table[gone]
        table[:, kept] += table[:, gone]
        table[gone], table[:, gone], alive[gone], into[into == gone] = 0, 0, False, kept
    return np.asarray(into[group])


def _largest(group: Ints, most: int) -> tuple[Ints, list[int]]:
    """Renumbered by size, with all but the `most` largest as one; and the old numbers of those."""
    sizes = np.bincount(group)
    kept = np.argsort(-sizes, kind="stable")[: min(most, np.count_nonzero(sizes))]
    number = np.full(len(sizes), len(kept))
    number[kept] = np.arange(len(kept))
    return number[group], kept.tolist()


def _by_partners(degrees: Ints) -> Grouping:
    cuts = np.unique(np.quantile(degrees, [0.25, 0.5, 0.75, 0.95], method="lower"))
    group = np.searchsorted(cuts, degrees)
    ranges = [
        (int(each.min()), int(each.max()))
        for each in (degrees[group == g] for g in range(group.max() + 1))
    ]
    names = [
        counted(low, "partner") if low == high else f"{low:,}–{high:,} partners"
        for low, high in ranges
    ]
    return Grouping("partners", names, group)
