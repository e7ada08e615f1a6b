"""Bound each pair's contact in any stretch of time, so that most pairs need no search."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from netdemic._support.arrays import Floats
from netdemic.populations.graph.spells import doses_by
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed

EDGES, STEPS = 64, 255  # The most of either.
_FREE_BYTES, _LARGEST = 2**19, 1e30


class Sieve(NamedTuple):
    """The record cut into slabs of equally many spells. It is coarse, to stay in the cache."""

    edges: Floats  # Where each slab begins, and then infinity up to the length of `EDGES`.
    steps: NDArray[np.uint8]  # Stub × edge: the dose by then, rounded down to whole steps.
    step: Floats  # The dose in one, for each stub,
    weight: Floats  # and that times the people's factors.


_known: WeakKeyDictionary[Network, Sieve] = WeakKeyDictionary()


def sieve_of(timed: Timed) -> Sieve:
    """Made once for a record, however it is repeated or started, in time linear in its spells."""
    if timed.network not in _known:
        spells, stubs = timed.spells, len(timed.spells.low)
        room = max(_FREE_BYTES, 4 * timed.num_contacts)
        slabs = int(np.clip(room // (stubs + 1), 1, EDGES - 1))
        some = np.append(spells.begins[:: 1 + timed.num_contacts // 10_000], 0)
        edges = np.r_[0, np.quantile(some, np.arange(1, slabs) / slabs), math.inf]
        step = np.clip(doses_by(spells, math.inf) / STEPS, 1 / _LARGEST, _LARGEST)
        steps, factors = np.empty((stubs, slabs + 1), np.uint8), timed.network.adjacency.weights
        for column, edge in enumerate(edges):
            steps[:, column] = np.minimum(doses_by(spells, edge) / step, STEPS)
        weight = step if factors is None else step * factors
        _known[timed.network] = Sieve(
            np.pad(edges, (0, EDGES - len(edges)), "edge"), steps, step, weight
        )
    return _known[timed.network]
