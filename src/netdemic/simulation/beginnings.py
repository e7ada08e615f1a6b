"""Early runs on a fixed network with lasting immunity: Dijkstra's search, cut short.

These are the very runs of `events.queueing`. But nothing is counted over time, so they are quicker
to make, and far quicker to compile. As there, the queue keeps time by exposure, beta × time.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.populations.network import Network
from netdemic.simulation.parts.job import Engine, Job, Tally, Worker
from netdemic.simulation.parts.progression import Table, make_table, next_state, time_in
from netdemic.simulation.parts.seeding import FREE, INFECTED, place
from netdemic.simulation.parts.transmissions import begin_person, running_weights, transmit
from netdemic.starts.placement import Plan

_LATER = 4  # Stands for every generation after the third.
_SETTLED = 5  # In place of the generation of someone who is infected or immune.
_AMPLE = 20_000  # Past this and `enough` infections, only generations 1 and 2 still transmit.


class _Goal(NamedTuple):
    """When a run may end."""

    cases: int
    enough: int
    waits: bool  # Until generation 3 is complete.


class _Heap(NamedTuple):
    """Those who will be infected, with the earliest first."""

    exposures: Floats
    people: Ints
    slots: Ints  # Each person's place in the other two.


def prepare(job: Job, network: Network) -> Engine:
    """The engine for a job with `early_cases`. It fills only `early` and `sizes`."""
    (first, partners, _), size = network.adjacency, network.size
    cases, most = job.early_cases or 0, int(network.degrees.max())
    goal = _Goal(cases, max(4 * cases, job.early_until), job.generations)
    running, table = running_weights(network.adjacency), make_table(job.disease.course)
    problem = first, partners, running, table, float(job.disease.beta), job.plan, goal

    def new_worker() -> Worker:
        heap = _Heap(np.empty(size), np.empty(size, np.uint32), np.empty(size, np.uint32))
        people: tuple[Ints, Ints] = np.zeros(size, np.uint8), np.empty(size + 1, np.uint32)
        stream, stubs = streams.new_stream(job.key), np.empty(most, np.uint32)
        scratch = heap, *people, stream, stubs, np.empty(most)

        def work(first_run: int, tally: Tally) -> None:
            _runs(*problem, *scratch, job.key, first_run, job.stop, tally.early, tally.sizes)

        return work

    return new_worker


@bare
def _runs(
    first: Ints,
    partners: Ints,
    running: Floats | None,
    table: Table,
    beta: float,
    plan: Plan,
    goal: _Goal,
    heap: _Heap,
    generations: Ints,
    reached: Ints,
    stream: streams.Stream,
    stubs: Ints,
    exposures: Floats,
    key: np.uint64,
    first_run: int,
    stop: Ints,
    early: Floats,
    sizes: Ints,
) -> None:
    """`generations` has that which each queued person would join, and is left all `FREE`."""
    for row in range(len(sizes)):
        streams.restart(stream, key, first_run + row)
        run_key = streams.bits(stream)
        listed, queued = place(plan, stream, generations, reached), 0
        for slot in range(listed):
            u = int(np.int64(reached[slot]))
            if generations[u] == INFECTED:
                _rise(heap, queued, 0.0, u)
                queued += 1
            else:
                generations[u] = _SETTLED
        cases, awaited = 0, queued  # Those in the queue who would join generations 1 to 3.
        early[row, 0] = early[row, 1] = math.inf
        while queued and not stop[0] and (cases < goal.enough or (goal.waits and awaited > 0)):
            u, time = int(np.int64(heap.people[0])), heap.exposures[0] / beta if beta else 0.0
            queued, cases, generation = queued - 1, cases + 1, int(np.int64(generations[u]))
            _sink(heap, queued)
            generations[u], awaited = _SETTLED, awaited - (generation < _LATER)
            if cases == goal.cases or cases == 4 * goal.cases:
                early[row, int(cases > goal.cases)] = time
            if 1 < generation < _LATER:
                early[row, generation] += 1
            if not beta or (generation > 2 and cases >= goal.enough and cases >= _AMPLE):
                continue
            begin_person(stream, run_key, u)
            state, following = 0, generation + (generation < _LATER)
            while time < math.inf:
                state = next_state(table, state, stream)
                stay, onset, strength = stream[0], beta * time, table.infectiousness[state]
                time += time_in(table, state, stream)
                begin, end, length = int(first[u]), int(first[u + 1]), beta * time - onset
                if strength == 0 or length == 0:
                    continue
                count = transmit(
                    begin, end, running, strength, onset, length, stay, stubs, exposures
                )
                for sent in range(count):
                    v = int(np.int64(partners[stubs[sent]]))
                    before = generations[v]
                    if before == FREE:
                        reached[listed], heap.slots[v] = v, queued
                        listed, queued = listed + 1, queued + 1
                    elif before == _SETTLED or exposures[sent] >= heap.exposures[heap.slots[v]]:
                        continue
                    awaited += int(following < _LATER) - int(FREE < before < _LATER)
                    generations[v] = following
                    _rise(heap, int(np.int64(heap.slots[v])), exposures[sent], v)
        sizes[row] = cases
        for slot in range(listed):
            generations[reached[slot]] = FREE


@inline
def _rise(heap: _Heap, slot: int, exposure: float, u: int) -> None:
    """Put u at this slot, or as far above it as their exposure is early."""
    while slot and exposure < heap.exposures[(slot - 1) >> 1]:
        _move(heap, (slot - 1) >> 1, slot)
        slot = (slot - 1) >> 1
    heap.exposures[slot], heap.people[slot], heap.slots[u] = exposure, u, slot


@inline
def _sink(heap: _Heap, last: int) -> None:
    """Drop the earliest person. The gap sinks to the bottom, where the last one fills it."""
    slot = 0
    while 2 * slot + 1 < last:
        below = 2 * slot + 1
        below += (below + 1 < last) & (heap.exposures[below + 1] < heap.exposures[below])
        _move(heap, below, slot)
        slot = below
    _rise(heap, slot, heap.exposures[last], int(np.int64(heap.people[last])))


@inline
def _move(heap: _Heap, old: int, new: int) -> None:
    u = heap.people[old]
    heap.exposures[new], heap.people[new], heap.slots[u] = heap.exposures[old], u, new
