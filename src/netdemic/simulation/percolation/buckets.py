"""A queue of infections that sorts only roughly: by the whole part of their time.

A bucket is a first-in, first-out chain of chunks in one pool. The last bucket holds whatever is
beyond the others, and is dealt out again when they are empty.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdemic._support.arrays import Ints
from netdemic._support.jit import inline

CHUNK = 256
FAR = 255  # The number of the last bucket.


class Queue(NamedTuple):
    """Positions in `times` and `people` are unsigned, which spares kernels a test for negatives."""

    times: NDArray[np.float32]
    people: Ints
    heads: Ints  # Each bucket's next position to read,
    tails: Ints  # and to write.
    following: Ints  # Each chunk's successor, in its bucket or among the free.
    free: Ints  # The first free chunk, and how many are free.


def new_queue(room: int) -> Queue:
    """An empty queue for about this many infections. Untouched memory costs nothing."""
    chunks = FAR + 1 + room // CHUNK + 2
    starts = np.arange(FAR + 1, dtype=np.uint64) * np.uint64(CHUNK)
    return Queue(
        times=np.empty(chunks * CHUNK, np.float32),
        people=np.empty(chunks * CHUNK, np.uint32),
        heads=starts,
        tails=starts.copy(),
        following=np.arange(1, chunks + 1),
        free=np.array([FAR + 1, chunks - FAR - 1]),
    )


@inline
def has_room(queue: Queue, count: int) -> bool:
    """Whether that many pushes are safe, however they fall into buckets."""
    return bool(queue.free[1] > count // CHUNK + min(count, FAR + 1))


@inline
def push(queue: Queue, base: float, time: np.float32, person: int) -> None:
    """Add an infection. Bucket b holds the times from base + b."""
    bucket = np.uint64(min(np.float64(time) - base, np.float64(FAR)))
    position = queue.tails[bucket]
    queue.times[position], queue.people[position] = time, person
    position += np.uint64(1)
    if position % np.uint64(CHUNK) == 0:
        chunk = queue.free[0]
        queue.free[0], queue.free[1] = queue.following[chunk], queue.free[1] - 1
        queue.following[position // np.uint64(CHUNK) - np.uint64(1)] = chunk
        position = np.uint64(chunk * CHUNK)
    queue.tails[bucket] = position


@inline
def pop(queue: Queue, bucket: int) -> tuple[int, int]:
    """The positions of the bucket's oldest infections, valid until the next push."""
    begin, tail = int(np.int64(queue.heads[bucket])), int(np.int64(queue.tails[bucket]))
    chunk = begin // CHUNK
    if tail // CHUNK == chunk:
        queue.heads[bucket] = queue.tails[bucket] = chunk * CHUNK
        return begin, tail
    queue.heads[bucket] = queue.following[chunk] * CHUNK
    queue.following[chunk] = queue.free[0]
    queue.free[0], queue.free[1] = chunk, queue.free[1] + 1
    return begin, (chunk + 1) * CHUNK
