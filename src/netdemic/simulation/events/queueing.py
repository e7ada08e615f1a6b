"""Exact simulation with a queue of transmissions, on a fixed network.

It never makes a contact that is known to infect nobody, so it stays quick however large beta is,
and it knows who infected whom. The queue keeps time by exposure, ∫ beta dt, in which a partnership
transmits at a constant rate under any schedule.
"""

import heapq
import math

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import inline, kernel
from netdemic.populations.graph.adjacency import Adjacency
from netdemic.populations.network import Network
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, FREE_AT, INFECTED_AT, World
from netdemic.simulation.job import Engine, Job, Tally
from netdemic.simulation.progression import next_state, time_in
from netdemic.simulation.transmissions import running_weights, transmit


def prepare(job: Job, network: Network) -> Engine:
    """The engine for a `Network` on which most contacts would be wasted."""
    shared = network.adjacency, running_weights(network.adjacency)
    return contagion.workers(job, _runs, lambda: (*shared, np.empty(0, np.int32)))


@kernel
def _runs(
    world: World,
    tally: Tally,
    first_run: int,
    graph: Adjacency,
    running: Floats | None,
    infectors: Ints,
) -> bool:
    for row in range(len(tally.sizes)):
        spread(world, first_run + row, graph, running, infectors)
        contagion.end_run(world, tally, row)
    return True


@kernel
def spread(
    world: World, run: int, graph: Adjacency, running: Floats | None, infectors: Ints
) -> None:
    """Make one run, and leave it in the world. `infectors` is filled in unless it is empty."""
    first, partners, people, table = graph.first, graph.partners, world.people, world.table
    most = np.diff(first).max()
    stubs, exposures = np.empty(most, np.uint32), np.empty(most)
    # Exposure, from whom, to whom, rate, and until when.
    queue: list[tuple[float, int, int, float, float]] = [(math.inf, 0, 0, 0.0, 0.0)]
    for u in world.reached[: contagion.begin_run(world, run)]:
        if people[u, DONE_AT] > 0:
            heapq.heappush(queue, (0.0, -1, int(np.int64(u)), 0.0, 0.0))
    while queue[0][0] < math.inf and not world.stop[0]:
        exposure, source, u, rate, until = heapq.heappop(queue)
        time = _time_of(world, exposure) if source >= 0 else 0.0
        if time > world.horizon:
            break
        infected = source < 0 or exposure >= _exposure_at(world, people[u, FREE_AT])
        if source >= 0:
            if infected:
                contagion.infect(world, u, time)
            again = (
                _exposure_at(world, people[u, FREE_AT]) + streams.exponential(world.stream) / rate
            )
            if again < until:
                heapq.heappush(queue, (again, source, u, rate, until))
        if not infected:
            continue
        if len(infectors):
            infectors[u] = source
        counter, state, time = contagion.replay(world, u), 0, people[u, INFECTED_AT]
        while time < people[u, DONE_AT]:
            state = next_state(table, state, world.own)
            onset, time = _exposure_at(world, time), time + time_in(table, state, world.own)
            until, strength = _exposure_at(world, time), table.infectiousness[state]
            if strength == 0 or until == onset:
                continue
            count, counter = transmit(
                first[u], first[u + 1], running, strength, onset, until - onset, counter,
                stubs, exposures, 0,
            )  # fmt: skip
            for slot in range(count):
                rate = strength * _weight(graph.weights, stubs[slot])
                v = int(np.int64(partners[stubs[slot]]))
                if people[v, FREE_AT] < math.inf:
                    heapq.heappush(queue, (exposures[slot], u, v, rate, until))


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
