"""Exact simulation on a fixed network, for diseases with lasting immunity and constant rates.

Such a run is first-passage percolation: each person's infection time is their shortest distance
from a first case, along the delays of `transmissions`. That needs no strict order of events. People
are taken a time bucket at a time, in batches whose memory loads overlap. The few whose time then
improves within the bucket are simply taken again.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline, prefetch
from netdemic.populations.network import Network
from netdemic.simulation.parts import counting
from netdemic.simulation.parts.counting import Ledger
from netdemic.simulation.parts.job import Engine, Job, Tally, Worker
from netdemic.simulation.parts.progression import Table, make_table, next_state, time_in
from netdemic.simulation.parts.seeding import FREE, INFECTED, place
from netdemic.simulation.parts.transmissions import (
    begin_person,
    mean_weight,
    running_weights,
    transmit,
)
from netdemic.simulation.percolation import buckets
from netdemic.simulation.percolation.buckets import CHUNK, FAR, Queue
from netdemic.simulation.percolation.finding import (
    FOUND,
    TIME_AWAY,
    Finding,
    found_after,
    make_finding,
)
from netdemic.starts.placement import Plan

_NEVER, _IMMUNE = np.float32(np.inf), np.float32(-1)
_FLUSH = 512  # Transmissions gathered before their targets are looked up.


class _Spread(NamedTuple):
    """What every run shares. Times within a run are in units of `width`, one to a bucket."""

    first: Ints
    partners: Ints
    beta: float
    width: float
    max_degree: int
    finding: Finding


class _Scratch(NamedTuple):
    """One thread's arrays. A run leaves them as it found them, at the cost of its own size."""

    infected_at: NDArray[np.float32]
    reached: Ints  # Everyone with an entry in `infected_at`.
    status: Ints
    batch: Ints
    stubs: Ints  # Gathered transmissions; then their targets.
    times: Floats
    stream: streams.Stream
    ledger: Ledger


def prepare(job: Job, network: Network) -> Engine:
    """The engine for a `Network`."""
    table = make_table(job.disease.course)
    first, partners, _ = network.adjacency
    max_degree = int(network.degrees.max())
    width = _bucket_width(job, network)
    spread = _Spread(first, partners, job.disease.beta, width, max_degree, make_finding(job))
    running, size = running_weights(network.adjacency), network.num_nodes

    def new_worker() -> Worker:
        room = size + (FAR + 1) * CHUNK + 2 * max_degree
        queue, scratch = buckets.new_queue(room), _new_scratch(job, max_degree)

        def work(first_run: int, tally: Tally) -> None:
            nonlocal room, queue, scratch
            shared, done = (spread, running, table, job.plan, job.key, job.stop), 0
            while True:
                done = _runs(*shared, queue, scratch, tally, first_run, done)
                if done == len(tally.sizes) or job.stop[0]:
                    return
                room *= 2  # The queue was full. The run repeats exactly with a larger one.
                queue, scratch = buckets.new_queue(room), _new_scratch(job, max_degree)

        return work

    return new_worker


def _new_scratch(job: Job, max_degree: int) -> _Scratch:
    size = job.population.num_nodes
    return _Scratch(
        infected_at=np.full(size, _NEVER),
        reached=np.empty(size + 1, np.uint32),
        status=np.zeros(size, np.uint8),
        batch=np.empty(size + CHUNK, np.uint32),
        stubs=np.empty(_FLUSH + max_degree, np.uint32),
        times=np.empty(_FLUSH + max_degree),
        stream=streams.new_stream(np.uint64(0)),
        ledger=counting.new_ledger(job),
    )


def _bucket_width(job: Job, network: Network) -> float:
    """A time in which few infections beget another. It affects the speed, never the result."""
    course = job.disease.course
    contacts = network.cohorts().partner_degree * mean_weight(network.adjacency)
    rate = job.disease.beta * contacts + 1 / course.means[course.infectiousness > 0].max()
    latent = course.means[course.infected & (course.infectiousness == 0)]
    return 0.22 / rate + 0.02 * float(latent[np.isfinite(latent)].sum()) if rate else 1.0


@bare
def _runs(
    spread: _Spread,
    running: Floats | None,
    table: Table,
    plan: Plan,
    key: np.uint64,
    stop: Ints,
    queue: Queue,
    scratch: _Scratch,
    tally: Tally,
    first_run: int,
    done: int,
) -> int:
    """Fill the tally from row `done`, and return the first row that could not be finished."""
    reached, infected_at, stream = scratch.reached, scratch.infected_at, scratch.stream
    for run in range(done, len(tally.sizes)):
        streams.restart(stream, key, first_run + run)
        run_key = streams.bits(stream)
        count = place(plan, stream, scratch.status, reached)
        for u in reached[:count]:
            infected_at[u] = 0 if scratch.status[u] == INFECTED else _IMMUNE
            if scratch.status[u] == INFECTED:
                buckets.push(queue, 0.0, np.float32(0), u)
            scratch.status[u] = FREE
        count = _spread(spread, running, table, run_key, stop, queue, scratch, count)
        if count < 0:
            return run
        _tally(spread, table, run_key, scratch, count, tally, run)
    return len(tally.sizes)


@bare
def _spread(
    spread: _Spread,
    running: Floats | None,
    table: Table,
    run_key: np.uint64,
    stop: Ints,
    queue: Queue,
    scratch: _Scratch,
    count: int,
) -> int:
    """Find all infection times. Returns the people reached, or −1 if it must stop."""
    first, batch, infected_at = spread.first, scratch.batch, scratch.infected_at
    stubs, times, stream = scratch.stubs, scratch.times, scratch.stream
    bucket, base = 0, 0.0
    while True:
        if bucket == FAR:
            base, bucket = _deal_out(queue, scratch), 0
            if base == math.inf:
                return count
        begin, end = buckets.pop(queue, bucket)
        if begin == end:
            bucket += 1
            continue
        current = 0
        for position in range(np.uint64(begin), np.uint64(end)):
            prefetch(infected_at, queue.people[position])
        for position in range(np.uint64(begin), np.uint64(end)):
            u = queue.people[position]
            prefetch(first, u)
            batch[np.uint64(current)] = u
            current += infected_at[u] == queue.times[position]
        gathered = 0
        for slot in range(np.uint64(current)):
            u, found = batch[slot], math.inf
            if spread.finding.chance:
                found = found_after(spread.finding, table, stream, run_key, u)
                found += infected_at[u] * spread.width
            counter = begin_person(stream, run_key, u)
            time, state = infected_at[u] * spread.width, next_state(table, 0, stream)
            while True:
                period = time_in(table, state, stream)
                if table.infectiousness[state] > 0:
                    rate = spread.beta * table.infectiousness[state]
                    prefetch(spread.partners, first[u])
                    prefetch(spread.partners, first[u + 1] - 1)
                    before = gathered
                    gathered, counter = transmit(
                        first[u],
                        first[u + 1],
                        running,
                        rate,
                        time,
                        period,
                        counter,
                        stubs,
                        times,
                        gathered,
                    )
                    # The draws stay those of a run without isolation, so that the two compare.
                    for made in range(before, gathered if found < math.inf else before):
                        times[made] = times[made] if times[made] < found else math.inf
                    if gathered >= _FLUSH:
                        if not buckets.has_room(queue, gathered):
                            return -1
                        count, gathered = _infect(spread, queue, scratch, base, gathered, count), 0
                if period == math.inf:
                    break
                time, state = time + period, next_state(table, state, stream)
        if stop[0] or not buckets.has_room(queue, gathered):
            return -1
        count = _infect(spread, queue, scratch, base, gathered, count)


@inline
def _infect(
    spread: _Spread, queue: Queue, scratch: _Scratch, base: float, gathered: int, count: int
) -> int:
    """Queue the gathered transmissions that come before their targets' times so far.

    Which do is a coin toss, so the loops select rather than branch.
    """
    targets, times, infected_at = scratch.stubs, scratch.times, scratch.infected_at
    for slot in range(np.uint64(gathered)):
        targets[slot] = spread.partners[targets[slot]]
        prefetch(infected_at, targets[slot])
    sooner, per_width = 0, 1 / spread.width
    for slot in range(np.uint64(gathered)):
        v, time = targets[slot], np.float32(times[slot] * per_width)
        known = infected_at[v]
        infected_at[v] = min(time, known)
        scratch.reached[np.uint64(count)] = v
        count += (known == _NEVER) & (time < known)
        targets[np.uint64(sooner)], times[np.uint64(sooner)] = v, time
        sooner += time < known
    for slot in range(np.uint64(sooner)):
        buckets.push(queue, base, np.float32(times[slot]), targets[slot])
    return count


@bare
def _deal_out(queue: Queue, scratch: _Scratch) -> float:
    """Move the far bucket's infections that still stand into the others; returns the new base."""
    people, infected_at, count, base = scratch.batch, scratch.infected_at, 0, math.inf
    while True:
        begin, end = buckets.pop(queue, FAR)
        if begin == end:
            break
        for position in range(begin, end):
            if infected_at[queue.people[position]] == queue.times[position]:
                people[count] = queue.people[position]
                count, base = count + 1, min(base, queue.times[position])
    for u in people[:count]:
        buckets.push(queue, base, infected_at[u], u)
    return base


@bare
def _tally(
    spread: _Spread,
    table: Table,
    run_key: np.uint64,
    scratch: _Scratch,
    count: int,
    tally: Tally,
    run: int,
) -> None:
    """Replay everyone's course into the counts, and clear the scratch arrays."""
    ledger, stream, infected_at = scratch.ledger, scratch.stream, scratch.infected_at
    counting.open_ledger(ledger)
    size, ended = 0, 0.0
    if count > len(infected_at) // 8:  # Then it is quicker to take people in the order of memory.
        count = 0
        for person in range(len(infected_at)):
            scratch.reached[np.uint64(count)] = person
            count += infected_at[person] != _NEVER
    for slot in range(np.uint64(count)):
        u = scratch.reached[slot]
        time, infected_at[u] = infected_at[u] * spread.width, _NEVER
        size += time >= 0
        if len(tally.times_infected):
            tally.times_infected[u] += time >= 0
        begin_person(stream, run_key, u)
        done = counting.add_course(ledger, table, stream, u, max(time, 0.0), time < 0)[0]
        ended = max(ended, done)
        if spread.finding.chance and time >= 0:
            found = time + found_after(spread.finding, table, stream, run_key, u)
            tally.costs[run, FOUND] += found < done
            tally.costs[run, TIME_AWAY] += max(done - found, 0.0)
    counting.close_ledger(ledger, tally, run)
    tally.sizes[run], tally.ends[run] = size, ended
