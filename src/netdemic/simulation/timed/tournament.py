"""Each person's earliest planned infection, and whose is next.

A tree of 32 branches holds at each node the least time below it, with the branch in its last bits.
Unlike a heap it keeps no outdated entries and has no branch to mispredict, and a node's children
are compared by vector instructions. Times of 0 or more are in the order of their bits.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Ints
from netdemic._support.jit import inline

_BITS = 5
_WIDTH, _BRANCH = 1 << _BITS, (1 << _BITS) - 1
_NEVER = int(np.float64(math.inf).view(np.int64))


class Tournament(NamedTuple):
    """The people's times come first, and the root last."""

    keys: Ints
    levels: Ints  # Where each begins in `keys`.
    width: int = _WIDTH  # A loop of constant length would be unrolled rather than vectorised.


def new_tournament(size: int) -> Tournament:
    """One in which nobody has a time."""
    levels = [0]
    while size > 1 or len(levels) == 1:
        size = -(-size // _WIDTH)
        levels.append(levels[-1] + size * _WIDTH)
    return Tournament(np.full(levels[-1] + 1, _NEVER), np.array(levels))


@inline
def time_of(tree: Tournament, u: int) -> float:
    """Infinite if u has none."""
    return float(np.int64(tree.keys[np.uint64(u)]).view(np.float64))


@inline
def bring_forward(tree: Tournament, u: int, time: float) -> None:
    """Give u an earlier time."""
    keys, bits = tree.keys, np.float64(time).view(np.int64)
    keys[np.uint64(u)] = bits
    for level in range(1, len(tree.levels)):
        node = np.uint64(tree.levels[level] + (u >> _BITS))
        keys[node] = min(keys[node], bits & ~_BRANCH | u & _BRANCH)
        u >>= _BITS


@inline
def is_empty(tree: Tournament) -> bool:
    """Whether nobody has a time."""
    return bool(tree.keys[len(tree.keys) - 1] >= _NEVER)


@inline
def pop(tree: Tournament) -> tuple[int, float]:
    """Take out the earliest person, and their time."""
    keys, levels, u = tree.keys, tree.levels, 0
    for level in range(len(levels) - 1, 0, -1):
        u = u << _BITS | keys[np.uint64(levels[level] + u)] & _BRANCH
    time, keys[np.uint64(u)], node = time_of(tree, u), _NEVER, u
    for level in range(1, len(levels)):
        node >>= _BITS
        first, least = levels[level - 1] + (node << _BITS), _NEVER
        for branch in range(tree.width):
            least = min(least, keys[np.uint64(first + branch)] & ~_BRANCH | branch)
        keys[np.uint64(levels[level] + node)] = least
    return u, time
