"""Random numbers for kernels.

A stream is an array of one 64-bit counter, hashed by SplitMix64. Any run's stream follows from
the seed and the run's number alone, which makes results independent of threads and batches.
"""

import math

import numpy as np
from numpy.typing import NDArray

from netdemic._support.arrays import Floats
from netdemic._support.jit import bare, inline
from netdemic._support.logarithm import log

Stream = NDArray[np.uint64]

STEP = np.uint64(0x9E3779B97F4A7C15)
_UNIT = 2.0**-53
_JUST_OVER_ONE = np.nextafter(1.0, 2).view(np.uint64)


def key_of(seed: int) -> np.uint64:
    """Spread a user's seed, of any size, over 64 bits."""
    return np.uint64(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])


def new_stream(key: np.uint64) -> Stream:
    """A stream with room after its counter, so that no two threads share a cache line."""
    return np.full(16, key, dtype=np.uint64)


@inline
def _mix(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def restart(stream: Stream, key: np.uint64, number: int) -> None:
    """Move to the start of the key's stream of that number."""
    stream[0] = _mix(key ^ _mix(np.uint64(number + 1) * STEP))


@inline
def branch(counter: np.uint64) -> np.uint64:
    """The counter of a new stream, which shares no draws with the one that is at this counter."""
    return _mix(~counter)


@inline
def bits(stream: Stream) -> np.uint64:
    """64 random bits."""
    stream[0] += STEP
    return _mix(stream[0])


@inline
def _unit(drawn: np.uint64) -> float:
    return float(np.int64(drawn >> np.uint64(11))) * _UNIT


@inline
def uniform(stream: Stream) -> float:
    """Uniform on [0, 1)."""
    return _unit(bits(stream))


@inline
def below(stream: Stream, count: int) -> int:
    """Uniform on 0 … count − 1."""
    return int(uniform(stream) * count)


@inline
def inverted_at(counter: np.uint64) -> float:
    """An exponential of mean 1 from one value of a counter, with no table and no branch.

    It is for loops that draw many at once. One at a time, `exponential_at` is quicker.
    """
    one_to_two = np.uint64(_mix(counter) >> np.uint64(12) | _JUST_OVER_ONE).view(np.float64)
    return -log(2 - one_to_two)


def _ziggurat(layers: int = 256, tail: float = 7.69711747013105) -> Floats:
    """The right edges of equal-area layers under exp(−x), from the base upwards."""
    area = (tail + 1) * math.exp(-tail)
    edges = [tail + 1, tail]
    while len(edges) < layers:
        edges.append(-math.log(math.exp(-edges[-1]) + area / edges[-1]))
    return np.array([*edges, 0.0])


_EDGES = _ziggurat()
_HEIGHTS = np.exp(-_EDGES)


@bare
def _beyond_core(drawn: np.uint64, layer: int, x: float) -> float:
    """Accept a draw from a layer's ragged end, or replace it. More bits come from hashing again."""
    drawn = _mix(drawn + STEP)
    height = _HEIGHTS[layer] + _unit(drawn) * (_HEIGHTS[layer + 1] - _HEIGHTS[layer])
    if layer > 0 and height < math.exp(-x):
        return x
    fresh = -math.log(1 - _unit(_mix(drawn + STEP)))
    return fresh if layer > 0 else float(_EDGES[1]) + fresh


@inline
def exponential_at(counter: np.uint64) -> float:
    """The draw at one value of a counter, for loops that keep it in a register and add `STEP`.

    By Marsaglia and Tsang's ziggurat: 98% of draws need no logarithm.
    """
    drawn = _mix(counter)
    layer = drawn & np.uint64(255)
    x = _unit(drawn) * float(_EDGES[layer])
    return x if x < _EDGES[layer + np.uint64(1)] else _beyond_core(drawn, int(np.int64(layer)), x)


@inline
def exponential(stream: Stream) -> float:
    """Exponential of mean 1."""
    stream[0] += STEP
    return exponential_at(stream[0])


@bare
def normal(stream: Stream) -> float:
    """Standard normal, by Box and Muller's method."""
    return math.sqrt(2 * exponential(stream)) * math.cos(2 * math.pi * uniform(stream))


@bare
def gamma(stream: Stream, shape: float) -> float:
    """Gamma of scale 1, by Marsaglia and Tsang's method."""
    boost = math.exp(-exponential(stream) / shape) if shape < 1 else 1.0
    d = (shape + 1 if shape < 1 else shape) - 1 / 3
    while True:
        x = normal(stream)
        v = (1 + x / math.sqrt(9 * d)) ** 3
        if v > 0 and -exponential(stream) < x * x / 2 + d * (1 - v + math.log(v)):
            return boost * d * v
