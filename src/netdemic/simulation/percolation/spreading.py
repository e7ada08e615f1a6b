"""Find every infection time, from the first cases in the queue.

People are taken a time bucket at a time, in no strict order. The few whose time then improves are
simply taken again.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, prefetch
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.parts.progression import Table
from netdemic.simulation.percolation import buckets, courses, jumps
from netdemic.simulation.percolation.buckets import FAR, Queue
from netdemic.simulation.percolation.columns import Columns, padded
from netdemic.simulation.percolation.copies import Copies, Times, note_reached, split
from netdemic.simulation.percolation.courses import BATCH, OVER
from netdemic.simulation.percolation.finding import Finding, found_after
from netdemic.simulation.percolation.jumps import LANES
from netdemic.simulation.percolation.masks import BLOCK, less, take_last

_FEW = BATCH // 2  # With fewer lanes busy, the next bucket may begin,
_LAG = 1  # unless one of them is more buckets behind than this.


class Spread(NamedTuple):
    """What every run shares."""

    first: Ints
    partners: Ints
    running: Floats  # Empty without weights.
    beta: float
    width: float  # The time in one bucket.
    table: Table
    finding: Finding


@bare
def spread_out(
    spread: Spread,
    copies: Copies,
    queue: Queue,
    batch: Columns,
    lanes: Columns,
    stream: streams.Stream,
    stop: Ints,
) -> bool:
    """Returns False if the queue is full, or on Ctrl-C."""
    table, bucket, base, count, busy = spread.table, 0, 0.0, 0, 0
    while not stop[0]:
        room, behind = busy <= LANES - BATCH, (base + bucket - _LAG) * spread.width
        if room and count:
            state = courses.visit(batch, count, table, stream)
            if state == OVER or table.infectiousness[state] == 0:
                count = 0 if state == OVER else count
            else:
                rate = spread.beta * table.infectiousness[state]
                busy = jumps.board(lanes, busy, batch, count, rate)
        elif room and not buckets.is_empty(queue, bucket):
            count = _admit(spread, copies, queue, bucket, batch, stream)
        elif busy < _FEW and bucket < FAR - 1 and not jumps.any_before(lanes, busy, behind):
            bucket += 1
        elif busy:
            if not buckets.has_room(queue, busy):
                return False
            jumps.draw(lanes, busy)
            if len(spread.running):
                jumps.weigh(lanes, busy, spread.running)
            jumps.land(lanes, busy, 1 / spread.width)
            _look_up(spread.partners, copies.infected_at, lanes, busy)
            _infect(copies.infected_at, queue, base, bucket, lanes, busy)
            busy = jumps.retire(lanes, busy)
        else:
            base, bucket = buckets.deal_out(queue, copies.infected_at), 0
            if base == math.inf:
                return True
    return False


@bare
def _admit(
    spread: Spread,
    copies: Copies,
    queue: Queue,
    bucket: int,
    batch: Columns,
    stream: streams.Stream,
) -> int:
    """Fill the batch with the bucket's oldest infections that still stand, and count them."""
    first, infected_at, standing = spread.first, copies.infected_at, np.uint64(0)
    begin, end = buckets.pop(queue, bucket)
    for position in range(begin, end):
        who, time = queue.entries[position].who, queue.entries[position].time
        batch.who[standing], batch.time[standing] = who, time
        standing += np.uint64(not infected_at[who] < time)
    count = int(np.int64(standing))
    for i in range(np.uint64(count)):
        copy, u = split(copies, batch.who[i])
        batch.person[i], batch.counter[i] = u, copies.keys[copy]
        batch.begin[i], batch.end[i] = first[u], first[u + np.uint64(1)]
        prefetch(spread.partners, batch.begin[i])
    note_reached(copies, batch.who, count)
    courses.enrol(batch, count, spread.width, spread.table, stream)
    for i in range(count if spread.finding.chance else 0):
        key = copies.keys[split(copies, batch.who[i])[0]]
        wait = found_after(spread.finding, spread.table, stream, key, wide(batch.person[i]))
        batch.found[i] = batch.entry[i] + wait
    return count


@bare
def _look_up(partners: Ints, infected_at: Times, lanes: Columns, busy: int) -> None:
    """Find each lane's target, and their time. No load waits for another lane's."""
    for lane in range(np.uint64(busy)):
        lanes.target[lane] = partners[lanes.target[lane]]
    for lane in range(padded(busy)):
        lanes.target[lane] += lanes.offset[lane]
    for lane in range(np.uint64(busy)):
        lanes.known[lane] = infected_at[lanes.target[lane]]


@bare
def _infect(
    infected_at: Times, queue: Queue, base: float, bucket: int, lanes: Columns, busy: int
) -> None:
    """Where a transmission comes before its target's time so far, take it, and queue them."""
    for block in range(0, busy, BLOCK):
        sooner = less(lanes.time, lanes.known, block, busy)
        while sooner:
            lane, sooner = take_last(sooner, block)
            v, time = lanes.target[lane], lanes.time[lane]
            if time < infected_at[v]:  # Rarely, two lanes have one target.
                infected_at[v] = time
                buckets.push(queue, buckets.bucket_of(time, base, bucket), time, v)
