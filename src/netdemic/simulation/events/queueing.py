"""Exact simulation with a queue of transmissions, on a fixed network.

It never makes a contact that is known to infect nobody, so it stays quick however large beta is,
and it knows who infected whom. The queue keeps time by exposure, ∫ beta dt, in which a partnership
transmits at a constant rate under any schedule.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import inline, kernel
from netdemic.populations.graph.adjacency import Adjacency
from netdemic.populations.network import Network
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, FREE_AT, INFECTED_AT, OPEN, World
from netdemic.simulation.parts.job import Engine, Job, Tally
from netdemic.simulation.parts.progression import next_state, time_in
from netdemic.simulation.parts.transmissions import running_weights, transmit


class Graph(NamedTuple):
    """A network's arrays, and one thread's room for a person's transmissions."""

    adjacency: Adjacency
    stubs: Ints
    exposures: Floats


def new_graph(network: Network) -> Graph:
    """The arrays for one thread."""
    most = int(network.degrees.max())
    return Graph(network.adjacency, np.empty(most, np.uint32), np.empty(most))


def prepare(job: Job, network: Network) -> Engine:
    """The engine for a `Network` on which most contacts would be wasted."""
    running = running_weights(network.adjacency)
    return contagion.workers(
        job, _runs, lambda: (new_graph(network), running, np.empty(0, np.int32))
    )


@kernel
def _runs(
    world: World,
    tally: Tally,
    first_run: int,
    graph: Graph,
    running: Floats | None,
    infectors: Ints,
) -> bool:
    for row in range(len(tally.sizes)):
        spread(world, first_run + row, graph, running, infectors)
        contagion.end_run(world, tally, row)
    return True


@kernel
def spread(world: World, run: int, graph: Graph, running: Floats | None, infectors: Ints) -> None:
    """Make one run, and leave it in the world. `infectors` is filled in unless it is empty."""
    (first, partners, weights), stubs, exposures = graph
    people, table = world.people, world.table
    # Exposure, from whom, to whom, rate, and until when.
    queue: list[tuple[float, int, int, float, float]] = [(math.inf, 0, 0, 0.0, 0.0)]
    for u in world.reached[: contagion.begin_run(world, run)]:
        if people[u, DONE_AT] > 0:
            heapq.heappush(queue, (0.0, -1, int(np.int64(u)), 0.0, 0.0))
    world.totals[OPEN] = 0  # The queue knows better than the ends of the infections.
    while queue[0][0] < math.inf and not world.stop[0]:
        exposure, source, u, rate, until = heapq.heappop(queue)
        time = _time_of(world, exposure) if source >= 0 else 0.0
        if contagion.is_past(world, time):
            break
        infected = source < 0 or exposure >= _exposure_at(world, people[u, FREE_AT])
        if source >= 0:
            if infected:
                contagion.infect(world, u, time)
                contagion.passed_on(world, source, u, time, 0.0)
            again = (
                _exposure_at(world, people[u, FREE_AT]) + streams.exponential(world.stream) / rate
            )
            if again < until:
                heapq.heappush(queue, (again, source, u, rate, until))
                _keep_open(world, source, u, again)
        if not infected or contagion.is_cut_off(world, u):
            continue
        if len(infectors):
            infectors[u] = source
        contagion.replay(world, u)
        state, time = 0, people[u, INFECTED_AT]
        while time < people[u, DONE_AT]:
            state = next_state(table, state, world.own)
            stay = world.own[0]
            onset, time = _exposure_at(world, time), time + time_in(table, state, world.own)
            until, strength = _exposure_at(world, time), table.infectiousness[state]
            if strength == 0 or until == onset:
                continue
            begin, end, length = int(first[u]), int(first[u + 1]), until - onset
            count = transmit(begin, end, running, strength, onset, length, stay, stubs, exposures)
            for slot in range(count):
                rate = strength * _weight(weights, stubs[slot])
                v = int(np.int64(partners[stubs[slot]]))
                if people[v, FREE_AT] < math.inf:
                    heapq.heappush(queue, (exposures[slot], u, v, rate, until))
                    _keep_open(world, u, v, exposures[slot])


@inline
def _keep_open(world: World, source: int, u: int, exposure: float) -> None:
    """Let an early run wait for a transmission that may add to generation 2 or 3."""
    if len(world.generations) and world.generations[source] < 3 and not world.generations[u]:
        world.totals[OPEN] = max(world.totals[OPEN], _time_of(world, exposure))


@inline
def _weight(weights: Floats | None, stub: int) -> float:
    return 1.0 if weights is None else float(weights[stub])


@inline
def _exposure_at(world: World, time: float) -> float:
    exposure = begin = 0.0
    for phase in range(len(world.betas)):
        if time > begin and world.betas[phase]:
            exposure += world.betas[phase] * (min(time, world.changes[phase]) - begin)
        begin = world.changes[phase]
    return exposure


@inline
def _time_of(world: World, exposure: float) -> float:
    begin = 0.0
    for phase in range(len(world.betas)):
        if world.betas[phase]:
            time: float = begin + exposure / world.betas[phase]
            if time <= world.changes[phase]:
                return time
            exposure -= world.betas[phase] * (world.changes[phase] - begin)
        begin = world.changes[phase]
    return begin
