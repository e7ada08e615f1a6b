"""A queue of infections that sorts only roughly: by the whole part of their time.

A bucket is a first-in, first-out chain of chunks in one pool. The last bucket holds whatever is
beyond the others, and is dealt out again when they are empty.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdemic._support.arrays import Ints
from netdemic._support.jit import bare, inline
from netdemic.simulation.percolation.courses import BATCH

CHUNK = BATCH
FAR = 255  # The number of the last bucket.
_ENTRY = np.dtype((np.record, np.dtype([("time", "f4"), ("who", "u4")], align=True)))


class Queue(NamedTuple):
    """Positions in `entries` are unsigned, which spares kernels a test for negatives."""

    entries: NDArray[Any]
    heads: Ints  # Each bucket's next position to read,
    tails: Ints  # and to write.
    following: Ints  # Each chunk's successor, in its bucket or among the free.
    free: Ints  # The first free chunk, and how many are free.
    spare: Ints  # For those who are being dealt out.


def new_queue(room: int) -> Queue:
    """An empty queue for about this many infections. Untouched memory costs nothing."""
    chunks = FAR + 1 + room // CHUNK + 2
    starts = np.arange(FAR + 1, dtype=np.uint64) * np.uint64(CHUNK)
    return Queue(
        entries=np.empty(chunks * CHUNK, _ENTRY),
        heads=starts,
        tails=starts.copy(),
        following=np.arange(1, chunks + 1),
        free=np.array([FAR + 1, chunks - FAR - 1]),
        spare=np.empty(chunks * CHUNK, np.uint32),
    )


@inline
def has_room(queue: Queue, count: int) -> bool:
    """Whether that many pushes are safe, however they fall into buckets."""
    return bool(queue.free[1] > count // CHUNK + FAR + 1)


@inline
def is_empty(queue: Queue, bucket: int) -> bool:
    """Whether the bucket is."""
    return bool(queue.heads[bucket] == queue.tails[bucket])


@inline
def bucket_of(time: np.float32, base: float, current: int) -> int:
    """Bucket b holds the times from base + b, and the current one also those that came late."""
    return int(min(max(time - np.float32(base), np.float32(current)), np.float32(FAR)))


@inline
def push(queue: Queue, bucket: int, time: np.float32, who: np.uint32) -> None:
    """Add an infection."""
    position = queue.tails[np.uint64(bucket)]
    queue.entries[position].time, queue.entries[position].who = time, who
    position += np.uint64(1)
    if position % np.uint64(CHUNK) == 0:
        chunk = queue.free[0]
        queue.free[0], queue.free[1] = queue.following[chunk], queue.free[1] - 1
        queue.following[position // np.uint64(CHUNK) - np.uint64(1)] = chunk
        position = np.uint64(chunk * CHUNK)
    queue.tails[np.uint64(bucket)] = position


@inline
def pop(queue: Queue, bucket: int) -> tuple[np.uint64, np.uint64]:
    """The positions of the bucket's oldest infections, valid until the next push."""
    begin, tail = queue.heads[bucket], queue.tails[bucket]
    chunk = np.int64(begin) // CHUNK
    if np.int64(tail) // CHUNK == chunk:
        queue.heads[bucket] = queue.tails[bucket] = chunk * CHUNK
        return begin, tail
    queue.heads[bucket] = queue.following[chunk] * CHUNK
    queue.following[chunk] = queue.free[0]
    queue.free[0], queue.free[1] = chunk, queue.free[1] + 1
    return begin, np.uint64((chunk + 1) * CHUNK)


@bare
def deal_out(queue: Queue, infected_at: NDArray[np.float32]) -> float:
    """Move the far bucket's infections that still stand into the others; returns the new base."""
    spare, count, base = queue.spare, 0, math.inf
    while not is_empty(queue, FAR):
        begin, end = pop(queue, FAR)
        for entry in queue.entries[begin:end]:
            if infected_at[entry.who] == entry.time:
                spare[count] = entry.who
                count, base = count + 1, min(base, entry.time)
    for who in spare[:count]:
        push(queue, bucket_of(infected_at[who], base, 0), infected_at[who], who)
    return base
