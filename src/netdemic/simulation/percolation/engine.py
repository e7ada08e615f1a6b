"""Exact simulation on a fixed network, for diseases with lasting immunity and constant rates.

Such a run is first-passage percolation: each person's infection time is their shortest distance
from a first case, along the delays of `transmissions`. That needs no strict order of events, and
so the work is done in long, plain loops. Runs are seeded here, `spreading` finds their infection
times, and `tallying` counts them.
"""

from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Ints, frozen
from netdemic._support.jit import bare, direct, inline
from netdemic.populations.network import Network
from netdemic.simulation.parts import counting
from netdemic.simulation.parts.counting import Ledger
from netdemic.simulation.parts.job import Engine, Job, Tally, Worker
from netdemic.simulation.parts.progression import make_table
from netdemic.simulation.parts.seeding import FREE, INFECTED, place
from netdemic.simulation.parts.transmissions import mean_weight, running_weights
from netdemic.simulation.percolation import buckets, courses, jumps
from netdemic.simulation.percolation.buckets import CHUNK, FAR, Queue
from netdemic.simulation.percolation.columns import Columns
from netdemic.simulation.percolation.copies import IMMUNE, Copies, collect, new_copies, note_reached
from netdemic.simulation.percolation.finding import make_finding
from netdemic.simulation.percolation.spreading import Spread, spread_out
from netdemic.simulation.percolation.tallying import Reached, tally_run
from netdemic.starts.placement import Plan


class _Scratch(NamedTuple):
    """One thread's arrays. Runs leave them as they found them, at the cost of their own size."""

    copies: Copies
    queue: Queue
    batch: Columns
    lanes: Columns
    reached: Reached
    status: Ints
    stream: streams.Stream
    ledger: Ledger


def prepare(job: Job, network: Network) -> Engine:
    """The engine for a `Network`."""
    running = running_weights(network.adjacency)
    spread = Spread(
        network.adjacency.first,
        network.adjacency.partners if network.num_edges else frozen(np.zeros(1, np.int32)),
        np.empty(0) if running is None else running,
        job.disease.beta,
        _bucket_width(job, network),
        make_table(job.disease.course),
        make_finding(job),
    )

    def new_worker() -> Worker:
        spare, shared = 1, (spread, job.plan, job.key, job.stop)
        scratch = _new_scratch(job, spare)
        runs = direct(_runs, *shared, scratch, job.new_tally(0), 0, 0)

        def work(first_run: int, tally: Tally) -> None:
            nonlocal spare, scratch
            done = 0
            while True:
                done = runs(*shared, scratch, tally, first_run, done)
                if done == len(tally.sizes) or job.stop[0]:
                    return
                spare *= 2  # The queue was full. The runs repeat exactly with a larger one.
                scratch = _new_scratch(job, spare)

        return work

    return new_worker


def _new_scratch(job: Job, spare: int) -> _Scratch:
    size = job.population.size
    copies = new_copies(size)
    return _Scratch(
        copies,
        buckets.new_queue(spare * (len(copies.keys) * size + (FAR + 4) * CHUNK)),
        courses.new_batch(),
        jumps.new_lanes(),
        Reached(np.empty(size + 1, np.uint32), np.empty(size + 1, np.float32)),
        np.zeros(size, np.uint8),
        streams.new_stream(np.uint64(0)),
        counting.new_ledger(job),
    )


def _bucket_width(job: Job, network: Network) -> float:
    """A time in which few infections beget another. It affects the speed, and only the rounding."""
    course = job.disease.course
    contacts = network.cohorts().partner_degree * mean_weight(network.adjacency)
    rate = job.disease.beta * contacts + 1 / course.means[course.infectiousness > 0].max()
    latent = course.means[course.infected & (course.infectiousness == 0)]
    return 1 / rate + 0.1 * float(latent[np.isfinite(latent)].sum()) if rate else 1.0


@bare
def _runs(
    spread: Spread,
    plan: Plan,
    key: np.uint64,
    stop: Ints,
    scratch: _Scratch,
    tally: Tally,
    first_run: int,
    done: int,
) -> int:
    """Fill the tally from row `done`, and return the first row that could not be finished."""
    copies, queue, batch, lanes, reached, _, stream, ledger = scratch
    for row in range(done, len(tally.sizes), len(copies.keys)):
        together = min(len(tally.sizes) - row, len(copies.keys))
        copies.listed[0] = together * copies.size // 8
        for copy in range(together):
            streams.restart(stream, key, first_run + row + copy)
            _seed(plan, scratch, copy)
        if not spread_out(spread, copies, queue, batch, lanes, stream, stop):
            return row
        for copy in range(together):
            total, run_key = collect(copies, copy, reached.people, reached.times), copies.keys[copy]
            tally_run(spread, run_key, reached, total, batch, stream, ledger, tally, row + copy)
    return len(tally.sizes)


@inline
def _seed(plan: Plan, scratch: _Scratch, copy: int) -> None:
    """Place the start in one copy, and queue its first cases."""
    copies, status, chosen = scratch.copies, scratch.status, scratch.reached.people
    copies.keys[copy] = streams.bits(scratch.stream)
    count = place(plan, scratch.stream, status, chosen)
    for i in range(count):
        u, who = chosen[i], np.uint32(copy << copies.shift | chosen[i])
        copies.infected_at[who] = 0 if status[u] == INFECTED else IMMUNE
        if status[u] == INFECTED:
            buckets.push(scratch.queue, 0, np.float32(0), who)
        status[u], chosen[i] = FREE, who
    note_reached(copies, chosen, count)
