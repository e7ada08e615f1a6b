"""Whom one person would infect, and how soon, if they were infected.

The draws depend only on the run and the person. So they need not be stored: the same person gives
the same transmissions whenever they are asked.
"""

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import inline, kernel
from netdemic._support.streams import STEP
from netdemic.populations.graph.adjacency import Adjacency

LONGEST = 1e150  # Stands in for an endless infectious period.


@inline
def course_counter(run_key: np.uint64, u: int) -> np.uint64:
    """Where the draws of u's own course of infection begin."""
    return np.uint64(run_key + (np.uint64(u + 1) << np.uint64(32)) * STEP)


@inline
def begin_person(stream: streams.Stream, run_key: np.uint64, u: int) -> np.uint64:
    """Move the stream to u's own course of infection, and return the counter of u's contacts."""
    stream[0] = course_counter(run_key, u)
    return np.uint64(stream[0] + np.uint64(2**31) * STEP)


def mean_weight(adjacency: Adjacency) -> float:
    """That of a partnership; 1 without weights."""
    weights = adjacency.weights
    return 1.0 if weights is None or not len(weights) else float(weights.mean())


def running_weights(adjacency: Adjacency) -> Floats | None:
    """The sum of each person's weights up to and including each stub."""
    return None if adjacency.weights is None else _running(adjacency.first, adjacency.weights)


@kernel
def _running(first: Ints, weights: Floats) -> Floats:
    running = weights.copy()
    for u in range(len(first) - 1):
        for stub in range(first[u] + 1, first[u + 1]):
            running[stub] += running[stub - 1]
    return running


@inline
def transmit(
    begin: int,
    end: int,
    running: Floats | None,
    rate: float,
    onset: float,
    period: float,
    stay: np.uint64,
    stubs: Ints,
    times: Floats,
) -> int:
    """List and count the first transmissions along the stubs begin … end − 1 in one period.

    Lay the partners' periods end to end, and jump along that line by exponential steps. The whole
    part of a jump skips partners who are spared, and the rest is the exact delay. The work is in
    proportion to the transmissions, not to the partners. `stay` is the counter of the person's
    course just before the period was drawn.
    """
    period, counter = min(period, LONGEST), streams.branch(stay)
    reach, stub, count = 1 / (rate * period), begin, 0
    while True:
        counter += STEP
        jump = streams.inverted_at(counter) * reach
        if running is not None:
            stub, jump = along_weights(running, begin, stub, end, jump)
        if not jump < end - stub:
            return count
        stubs[count], times[count] = stub + int(jump), onset + (jump - int(jump)) * period
        stub, count = stub + int(jump) + 1, count + 1


@inline
def along_weights(
    running: Floats, begin: int, stub: int, end: int, jump: float
) -> tuple[int, float]:
    """The stub in whose weight a jump from `stub` lands, or `end`; and how far into it, below 1."""
    passed = running[stub - 1] if stub > begin else 0.0
    target = max(passed + jump, passed * (1 + 3e-16) + 1e-300)  # Past any zero weight.
    if stub == end or not target <= running[end - 1]:
        return end, 0.0
    stub = first_from(running, stub, end, target)
    before = running[stub - 1] if stub > begin else 0.0
    return stub, min(max(jump - (before - passed), 0.0) / (running[stub] - before), 1 - 2e-16)


@inline
def first_from(increasing: Floats, low: int, high: int, value: float) -> int:
    """The first of the places low … high − 1 that holds `value` or more, given that one does."""
    size = high - low
    while size > 1:
        half = size >> 1
        low += half if increasing[low + half - 1] < value else 0
        size -= half
    return low
