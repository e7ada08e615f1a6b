"""Join stubs at random into a simple graph that keeps everyone's degree."""

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Bools, Ints
from netdemic._support.feedback import note
from netdemic._support.jit import inline, kernel, prefetch
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.populations.graph.adjacency import MAX_EDGES, build
from netdemic.populations.network import Network

_TRIES = 40  # Swaps tried per bad edge and pass.
_PATIENCE = 30  # Passes without a 1% gain, after which the rest is given up.


def shuffled_stubs(people: Ints, degrees: Ints, rng: np.random.Generator) -> Ints:
    """Each of `people`, as often as their degree, in random order."""
    if (edges := int(degrees.sum()) // 2) > MAX_EDGES:
        raise InputError(
            f"That sample would have {edges:,} edges, and a network holds at most {MAX_EDGES:,}. "
            "Sample fewer people."
        )
    stubs = np.repeat(people.astype(np.int32, copy=False), degrees)
    rng.shuffle(stubs)
    return stubs


def simple_graph(
    pairs: Ints,
    num_nodes: int,
    rng: np.random.Generator,
    *,
    blocks: Ints | None = None,
    unmatched: int = 0,
) -> Network:
    """Rewire the loops and repeats in `pairs`, in place, and say so if some must be dropped.

    Args:
        blocks: Row numbers from 0 to len(pairs) that cut the pairs into kinds. An edge trades
            its second end only within its block, so the number of edges of each kind is kept.
        unmatched: Stubs that the caller could not pair, to be owned up to in the same note.
    """
    bounds = np.array([0, len(pairs)] if blocks is None else blocks, dtype=np.int64)
    stream = streams.new_stream(rng.integers(2**64, dtype=np.uint64))
    first, partners = _partner_lists(pairs, num_nodes)
    suspect = _suspects(pairs, first, partners)
    fewest, stalled = float("inf"), 0
    while stalled < _PATIENCE:
        if (left := _rewire(pairs, suspect, bounds, blocks is None, first, partners, stream)) == 0:
            break
        fewest, stalled = (left, 0) if left < 0.99 * fewest else (fewest, stalled + 1)
    del first, partners, suspect
    return tidied(pairs, num_nodes, unmatched)


def tidied(pairs: Ints, num_nodes: int, unmatched: int) -> Network:
    """The sampled network, with a note of the stubs that are lost."""
    adjacency, tidying = build(pairs, num_nodes, None)
    notes: tuple[str, ...] = ()
    if lost := unmatched + 2 * (tidying.loops + tidying.repeats):
        message = (
            f"Could not keep all the drawn degrees in a simple graph of {num_nodes:,} people: "
            f"dropped {lost:,} of {counted(2 * len(pairs) + unmatched, 'stub')}. "
            "A larger sample loses a smaller share."
        )
        notes = (note(message),)
    return Network(adjacency, range(num_nodes), notes=notes)


@kernel
def _partner_lists(pairs: Ints, num_nodes: int) -> tuple[Ints, Ints]:
    ends = pairs.ravel()
    first = np.zeros(num_nodes + 2, np.int32)
    for end in ends:
        first[end + 2] += 1
    for u in range(num_nodes):
        first[u + 2] += first[u + 1]
    partners = np.empty(len(ends), np.int32)
    for stub, end in enumerate(ends):
        if stub + 32 < len(ends):
            prefetch(first, ends[stub + 32] + 1)
            prefetch(partners, first[ends[stub + 16] + 1])
        partners[first[end + 1]] = ends[stub ^ 1]
        first[end + 1] += 1
    return first[:-1], partners


@kernel
def _suspects(pairs: Ints, first: Ints, partners: Ints) -> Bools:
    """The edges both of whose ends have a loop or a repeat."""
    seen_by = np.full(len(first) - 1, -1, np.int32)
    affected = np.zeros(len(first) - 1, np.bool_)
    for u in range(len(first) - 1):
        for v in partners[first[u] : first[u + 1]]:
            affected[u] |= seen_by[v] == u
            seen_by[v] = u
    suspect = np.empty(len(pairs), np.bool_)
    for edge in range(len(pairs)):
        suspect[edge] = affected[pairs[edge, 0]] and affected[pairs[edge, 1]]
    return suspect


@inline
def _links(first: Ints, partners: Ints, u: int, v: int) -> int:
    if first[u + 1] - first[u] > first[v + 1] - first[v]:
        u, v = v, u
    count = 0
    for stub in range(first[u], first[u + 1]):
        count += int(partners[stub] == v)
    return count


@inline
def _replace(first: Ints, partners: Ints, u: int, old: int, new: int) -> None:
    stub = int(first[u])
    while partners[stub] != old:
        stub += 1
    partners[stub] = new


@kernel
def _rewire(
    pairs: Ints,
    suspect: Bools,
    bounds: Ints,
    may_flip: bool,
    first: Ints,
    partners: Ints,
    stream: streams.Stream,
) -> int:
    """One pass of swaps u–v, x–y → u–y, x–v. Returns how many edges may still be bad."""
    for block in range(len(bounds) - 1):
        for edge in range(bounds[block], bounds[block + 1]):
            if not suspect[edge]:
                continue
            u, v = pairs[edge, 0], pairs[edge, 1]
            suspect[edge] = _links(first, partners, u, v) > 1
            for attempt in range(_TRIES if suspect[edge] else 0):
                other = bounds[block] + streams.below(stream, bounds[block + 1] - bounds[block])
                side = streams.below(stream, 2) if may_flip else 0
                x, y = pairs[other, side], pairs[other, 1 - side]
                if other == edge or x == u or y == v:
                    continue
                bad_one = u == y or _links(first, partners, u, y) > 0
                bad_two = x == v or _links(first, partners, x, v) > 0 or (u == v and x == y)
                # In a dense graph no swap may cure the fault, so late tries may just move it.
                if int(bad_one) + int(bad_two) > int(attempt >= _TRIES // 2):
                    continue
                _replace(first, partners, u, v, y)
                _replace(first, partners, v, u, x)
                _replace(first, partners, x, y, v)
                _replace(first, partners, y, x, u)
                pairs[edge, 1], pairs[other, 1 - side] = y, v
                suspect[edge], suspect[other] = bad_one, bad_two
                break
    return int(np.count_nonzero(suspect))
