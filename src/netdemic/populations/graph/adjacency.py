"""From pairs of indexes to the compressed sparse arrays of a simple graph."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, frozen
from netdemic._support.jit import bare, inline, kernel, prefetch
from netdemic._support.text import counted
from netdemic.errors import InputError

MAX_EDGES = 2**30 - 1  # Both ends of every edge are counted in 32 bits.
_BLOCK = 2**13  # Pairs that stay in the processor's cache.


class Adjacency(NamedTuple):
    """Person u's partners are `partners[first[u]:first[u + 1]]`, in increasing order.

    Each entry is a stub. Every partnership has one at both ends, even if it transmits one way only.
    """

    first: Ints
    partners: Ints
    weights: Floats | None  # The rate from each stub's owner to the partner, in units of beta.


class Tidying(NamedTuple):
    """What was done to make the pairs a simple graph."""

    loops: int
    repeats: int
    mirrored: bool  # Every edge was listed once in each direction, with the same weight.


def tidying_notes(tidying: Tidying, *, weighted: bool) -> list[str]:
    """Say what was dropped and merged."""
    notes = []
    if tidying.loops:
        notes.append(f"Dropped {counted(tidying.loops, 'loop')} (a person paired with themselves).")
    if tidying.mirrored:
        notes.append("Every edge is listed in both directions; merged each such repeat into one.")
    elif tidying.repeats:
        ending = ", adding up the weights." if weighted else "."
        notes.append(f"Merged {counted(tidying.repeats, 'repeated edge')}{ending}")
    return notes


def owners_of(adjacency: Adjacency) -> Ints:
    """For each stub, whose it is."""
    degrees = np.diff(adjacency.first)
    return np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)


def build(pairs: Ints, num_nodes: int, weights: Floats | None) -> tuple[Adjacency, Tidying]:
    """Drop loops and merge repeats. Their weights add, unless the list is only mirrored."""
    if len(pairs) > MAX_EDGES:
        raise InputError(f"A network holds at most {MAX_EDGES:,} edges, not {len(pairs):,}.")
    keys = _keys(pairs)
    # Large arrays come from NumPy, which unlike Numba asks for huge pages and so fills them faster.
    if weights is None:
        keys = (
            _radix_sorted(keys, np.empty_like(keys), num_nodes)
            if len(keys) > 500_000
            else np.sort(keys)
        )
        weights_in_order = np.empty(0)
    else:
        order = np.argsort(keys)
        keys, weights_in_order = keys[order], weights[order]
    loops = int(np.searchsorted(keys, 0))
    keys, weights_in_order = keys[loops:], weights_in_order[loops:]
    count, mirrored = _merge(keys, weights_in_order)
    merged = weights_in_order[:count] / (2 if mirrored else 1)
    first, partners = np.zeros(num_nodes + 2, np.int32), np.empty(2 * count, np.int32)
    both_ways = np.empty(2 * len(merged))
    _compress(keys[:count], merged, first, partners, both_ways)
    adjacency = Adjacency(
        frozen(first[:-1]), frozen(partners), None if weights is None else frozen(both_ways)
    )
    return adjacency, Tidying(loops, len(keys) - count, mirrored)


def _keys(pairs: Ints) -> Ints:
    """One sortable number per pair: lower end, higher end, direction. A loop is −1."""
    keys = np.empty(len(pairs), np.int64)
    for begin in range(0, len(pairs), _BLOCK):
        u, v = pairs[begin : begin + _BLOCK].T.astype(np.int64, order="C")
        block = keys[begin : begin + _BLOCK]
        block[:] = (np.minimum(u, v) << 32) | (np.maximum(u, v) << 1) | (u > v)
        block[u == v] = -1
    return keys


@kernel
def _radix_sorted(keys: Ints, spare: Ints, num_nodes: int) -> Ints:
    """Several times as fast as NumPy's sort where that has no wide vector instructions."""
    bits = int(np.log2(num_nodes)) + 1
    width = (bits - 1) // (1 + (bits - 1) // 11) + 1  # The fewest passes of at most 11 bits.
    for lowest in (1, 32):
        for shift in range(lowest, lowest + bits, width):
            mask = (1 << min(width, lowest + bits - shift)) - 1
            begins = np.zeros(mask + 3, np.uint32)
            for key in keys:
                begins[_digit(key, shift, mask) + np.uint64(1)] += 1
            for digit in range(1, len(begins)):
                begins[digit] += begins[digit - 1]
            for key in keys:
                spare[begins[_digit(key, shift, mask)]] = key
                begins[_digit(key, shift, mask)] += 1
            keys, spare = spare, keys
    return keys


@inline
def _digit(key: int, shift: int, mask: int) -> np.uint64:
    """Loops have a digit of their own, below all others."""
    return np.uint64(1 + ((key >> shift) & mask) if key >= 0 else 0)


@bare
def _merge(keys: Ints, weights: Floats) -> tuple[int, bool]:
    """Move the distinct edges and their total weights to the front of the sorted arrays."""
    count, row, mirrored = 0, 0, len(keys) > 0
    while row < len(keys):
        key, begin, total, balance = keys[row] >> 1, row, 0.0, 0.0
        while row < len(keys) and keys[row] >> 1 == key:
            weight = weights[row] if len(weights) else 1.0
            total += weight
            balance += weight if keys[row] & 1 else -weight
            row += 1
        mirrored = mirrored and row - begin == 2 and abs(balance) <= 1e-9 * total
        keys[count] = key << 1
        if len(weights):
            weights[count] = total
        count += 1
    return count, mirrored


@bare
def _compress(keys: Ints, weights: Floats, first: Ints, partners: Ints, both_ways: Floats) -> None:
    """Fill the partner lists, and the weights beside them."""
    for key in keys:
        first[(key >> 32) + 2] += 1
        first[((key & 0xFFFFFFFF) >> 1) + 2] += 1
    for u in range(len(first) - 2):
        first[u + 2] += first[u + 1]
    for edge, key in enumerate(keys):
        if edge + 32 < len(keys):
            prefetch(first, ((keys[edge + 32] & 0xFFFFFFFF) >> 1) + 1)
            prefetch(partners, first[((keys[edge + 16] & 0xFFFFFFFF) >> 1) + 1])
        u, v = key >> 32, (key & 0xFFFFFFFF) >> 1
        partners[first[u + 1]], partners[first[v + 1]] = v, u
        if len(weights):
            both_ways[first[u + 1]] = both_ways[first[v + 1]] = weights[edge]
        first[u + 1] += 1
        first[v + 1] += 1
