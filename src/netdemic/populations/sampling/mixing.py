"""Sample a network in which types of people mix in given proportions."""

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio, totals
from netdemic.populations.base import Cohorts
from netdemic.populations.network import Network
from netdemic.populations.sampling import wiring

_ROUNDS = 20


def draw_cohorts(cohorts: Cohorts, num_nodes: int, rng: np.random.Generator) -> Ints:
    """Each person's cohort, in random order.

    Each cohort gets its expected number, give or take one. Independent draws would leave types
    that must pair with each other far out of balance.
    """
    bounds = np.cumsum(cohorts.share)
    places = (np.arange(num_nodes) + rng.random()) / num_nodes * bounds[-1]
    return rng.permutation(np.minimum(np.searchsorted(bounds, places), len(bounds) - 1))


def mixed_graph(types: Ints, degrees: Ints, joint: Floats, rng: np.random.Generator) -> Network:
    """Join people's stubs, so that the types at an edge's ends follow the symmetric `joint`."""
    size = len(types)
    people, usable = np.arange(size), np.minimum(degrees, size - 1)
    stubs = wiring.shuffled_stubs(people, usable, rng)
    stubs = stubs[np.argsort(types[stubs], kind="stable")]
    available = totals(types, usable, len(joint)).astype(np.int64)
    counts = _stub_counts(available, joint, rng)
    begins = (np.cumsum(available) - available)[:, None] + np.cumsum(counts, axis=1) - counts
    a, b = np.nonzero(np.triu(counts))
    edges = counts[a, b] // (1 + (a == b))
    blocks = np.concatenate([[0], np.cumsum(edges)])
    within = np.arange(blocks[-1]) - np.repeat(blocks[:-1], edges)
    ends = [begins[a, b], begins[b, a] + edges * (a == b)]
    pairs = np.column_stack([stubs[np.repeat(end, edges) + within] for end in ends])
    unmatched = int(degrees.sum()) - pairs.size
    return wiring.simple_graph(pairs, size, rng, blocks=blocks, unmatched=unmatched)


def _stub_counts(available: Ints, joint: Floats, rng: np.random.Generator) -> Ints:
    """How many stubs of each type lead to each other type: symmetric, with an even diagonal."""
    margin = joint.sum(axis=1)
    supply = ratio(available, margin)
    counts = np.floor(joint * np.minimum.outer(supply, supply) * (1 - 1e-12)).astype(np.int64)
    counts -= np.diag(counts.diagonal() % 2)
    left, affinity = available - counts.sum(axis=1), ratio(joint, np.outer(margin, margin))
    for _ in range(_ROUNDS):  # What rounding left over is paired at random, where `joint` allows.
        for a in rng.permutation(np.flatnonzero(left)):
            room = left.copy()
            room[a] //= 2
            if left[a] == 0 or not (weights := affinity[a] * room).any():
                continue
            added = np.minimum(rng.multinomial((left[a] + 1) // 2, weights / weights.sum()), room)
            added[a] = min(added[a], (left[a] - added.sum() + added[a]) // 2)
            counts[a] += added
            counts[:, a] += added
            left -= added
            left[a] -= added.sum()
    return counts


def count_mixing(network: Network, types: Ints, count: int) -> Floats:
    """The number of stubs from each type to each other."""
    keys = types[network.stub_owners()].astype(np.int64) * count + types[network.adjacency.partners]
    return totals(keys, None, count * count).reshape(count, count)
