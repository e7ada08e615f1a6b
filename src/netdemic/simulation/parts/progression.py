"""Draw one person's way through the states of a disease."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.diseases.course import Course
from netdemic.diseases.duration import FAMILIES

EXPONENTIAL, _GAMMA, _LOG_NORMAL, _WEIBULL, _FIXED = range(len(FAMILIES))


class Table(NamedTuple):
    """A `Course` for kernels. The move out of S (state 0) is infection."""

    family: Ints
    scale: Floats  # Infinite in a state that nobody leaves.
    shape: Floats
    only_next: Ints  # The next state, or −1 where it branches.
    next_below: Floats  # Cumulative chances of the next state.
    infectiousness: Floats
    infected: Bools
    immune: int
    last_active: int  # All later states are harmless and for good.


def make_table(course: Course) -> Table:
    """The arrays of this course."""
    moves = np.vstack([course.entry, course.moves[1:]])
    below = np.cumsum(moves, axis=1)
    below[below >= below[:, -1:]] = 1  # Exactly, so that a search always ends.
    return Table(
        family=np.array([FAMILIES.index(duration.family) for duration in course.durations]),
        scale=np.array([duration.scale for duration in course.durations]),
        shape=np.array([duration.shape for duration in course.durations]),
        only_next=np.where(np.count_nonzero(moves, axis=1) > 1, -1, moves.argmax(axis=1)),
        next_below=below,
        infectiousness=course.infectiousness,
        infected=course.infected,
        immune=course.immune or 0,
        last_active=int(np.flatnonzero(course.infected | np.isfinite(course.means))[-1]),
    )


@inline
def next_state(table: Table, state: int, stream: streams.Stream) -> int:
    """Where someone goes on leaving `state`."""
    following = int(table.only_next[np.uint64(state)])
    if following < 0:
        drawn, following = streams.uniform(stream), 0
        while table.next_below[state, following] <= drawn:
            following += 1
    return following


@inline
def time_in(table: Table, state: int, stream: streams.Stream) -> float:
    """How long someone stays in `state`; infinite if for ever."""
    scale = float(table.scale[np.uint64(state)])
    if scale == math.inf:
        return scale
    stream[0] += streams.STEP  # Also for a fixed time, so that no two stays begin at one counter.
    if table.family[np.uint64(state)] == EXPONENTIAL:
        return scale * streams.inverted_at(stream[0])
    return scale * _standard(table.family[state], table.shape[state], stream)


@bare
def _standard(family: int, shape: float, stream: streams.Stream) -> float:
    if family == _GAMMA:
        return streams.gamma(stream, shape)
    if family == _LOG_NORMAL:
        return math.exp(shape * streams.normal(stream))
    if family == _WEIBULL:
        return math.pow(streams.exponential(stream), 1 / shape)
    return 1.0
