"""Several runs at once, each on its own copy of the network.

A small network has too few cases at a time to fill the lanes. Its copies share no partnership and
no random number, so a run is the same whichever others are beside it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdemic._support.arrays import Ints
from netdemic._support.jit import bare, inline

Times = NDArray[np.float32]

NEVER, IMMUNE = np.float32(math.inf), np.float32(-1)
_TOGETHER = 2**16  # The people in all copies, whose times should fit in the processor's cache.
_MOST = 256


class Copies(NamedTuple):
    """Person u of copy c has the number `c << shift | u`. Runs leave the arrays as they were."""

    size: int
    shift: int
    keys: NDArray[np.uint64]  # Each copy's run's.
    infected_at: NDArray[np.float32]  # In buckets.
    reached: Ints  # For each copy: how many people, and then the first of them, some twice.
    listed: Ints  # Its one element is how many more may be listed. Below 0, all are searched.


def new_copies(size: int) -> Copies:
    """As many as suit a network of this size."""
    count, shift = min(max(_TOGETHER // size, 1), _MOST), (size - 1).bit_length()
    return Copies(
        size,
        shift,
        keys=np.zeros(count, np.uint64),
        infected_at=np.full(((count - 1) << shift) + size, NEVER),
        reached=np.zeros((count, size // 8 + 2), np.uint32),
        listed=np.zeros(8, np.int64),
    )


@inline
def split(copies: Copies, who: int) -> tuple[np.uint64, np.uint64]:
    """The copy and the person."""
    copy = np.uint64(who) >> np.uint64(copies.shift)
    return copy, np.uint64(who) - (copy << np.uint64(copies.shift))


@bare
def note_reached(copies: Copies, people: Ints, count: int) -> None:
    """List some who have a time, so that a small outbreak can be found without a search."""
    reached = copies.reached
    copies.listed[0] -= count
    for i in range(count if copies.listed[0] >= 0 else 0):
        copy, u = split(copies, people[i])
        place = min(reached[copy, 0] + 1, reached.shape[1] - 1)
        reached[copy, 0], reached[copy, np.uint64(place)] = place, u


@bare
def collect(copies: Copies, copy: int, people: Ints, times: NDArray[np.float32]) -> int:
    """Move one copy's people and their times into the arrays, and count them."""
    infected_at, reached = copies.infected_at[copy << copies.shift :], copies.reached[copy]
    everyone, count = copies.listed[0] < 0 or reached[0] == len(reached) - 1, np.uint64(0)
    for place in range(np.uint64(copies.size if everyone else reached[0])):
        u = np.uint64(place) if everyone else np.uint64(reached[place + np.uint64(1)])
        people[count], times[count] = u, infected_at[u]
        count += np.uint64(infected_at[u] != NEVER)
        infected_at[u] = NEVER
    reached[0] = 0
    return int(np.int64(count))
