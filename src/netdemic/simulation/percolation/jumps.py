"""The jumps of `transmissions.transmit`, for hundreds of cases at once.

Each infectious period has a lane. A round makes one jump in every lane, and then frees the lanes
that have jumped past their last partner. No step branches on a random number.
"""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats
from netdemic._support.jit import bare, inline
from netdemic._support.streams import STEP
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.parts.transmissions import LONGEST, along_weights
from netdemic.simulation.percolation.columns import Columns, new_columns, padded
from netdemic.simulation.percolation.courses import BATCH
from netdemic.simulation.percolation.masks import BLOCK, less, take_last

LANES = 2 * BATCH


def new_lanes() -> Columns:
    """Room for `LANES` infectious periods."""
    return new_columns(
        LANES,
        counter="u8",
        reach="f8",  # The mean jump, in partners.
        onset="f8",
        period="f8",
        found="f8",
        begin="i4",  # The first stub, the next that a jump can land on, and one past the last.
        stub="i4",
        end="i4",
        offset="u4",  # The number of the first person in its copy.
        jump="f8",
        time="f4",  # When this round's jump transmits, in buckets; never if it missed.
        target="u4",  # Along which stub, and then to whom,
        known="f4",  # and their time so far.
    )


@bare
def board(lanes: Columns, busy: int, batch: Columns, count: int, rate: float) -> int:
    """Give a lane to each stay of the batch, after the `busy` ones. Returns how many are busy."""
    for i in range(padded(count)):
        lane, period = np.uint64(busy) + i, min(batch.period[i], LONGEST)
        lanes.counter[lane] = streams.branch(batch.stay[i])
        lanes.offset[lane] = batch.who[i] - batch.person[i]
        lanes.onset[lane], lanes.period[lane] = batch.entry[i], period
        lanes.reach[lane], lanes.found[lane] = 1 / (rate * period), batch.found[i]
        lanes.begin[lane] = lanes.stub[lane] = batch.begin[i]
        lanes.end[lane] = batch.end[i]
    return busy + count


@bare
def draw(lanes: Columns, busy: int) -> None:
    """Draw each lane's next jump."""
    for lane in range(padded(busy)):
        lanes.counter[lane] += STEP
        lanes.jump[lane] = streams.inverted_at(lanes.counter[lane]) * lanes.reach[lane]


@bare
def weigh(lanes: Columns, busy: int, running: Floats) -> None:
    """Make the jumps as far as the partner in whose weight each lands, and leave the rest."""
    for lane in range(np.uint64(busy)):
        begin, end = wide(lanes.begin[lane]), wide(lanes.end[lane])
        landed = along_weights(running, begin, wide(lanes.stub[lane]), end, lanes.jump[lane])
        lanes.stub[lane], lanes.jump[lane] = landed


@bare
def land(lanes: Columns, busy: int, per_width: float) -> None:
    """Move each lane to just past the partner that it reaches, and note when it does."""
    for lane in range(padded(busy)):
        stub, jump = lanes.stub[lane], lanes.jump[lane]
        hit = jump < np.int32(lanes.end[lane] - stub)
        skipped = np.int32(jump if hit else 0.0)
        time = lanes.onset[lane] + (jump - skipped) * lanes.period[lane]
        # The draws stay those of a run without isolation, so that the two compare.
        lanes.time[lane] = time * per_width if hit & (time < lanes.found[lane]) else math.inf
        lanes.stub[lane] = (stub + skipped if hit else lanes.end[lane]) + 1
        lanes.target[lane] = stub + skipped if hit else 0


@bare
def retire(lanes: Columns, busy: int) -> int:
    """Fill the place of each lane that missed with the last. Returns how many are still busy."""
    for block in range((busy - 1) // BLOCK * BLOCK, -1, -BLOCK):
        missed = less(lanes.end, lanes.stub, block, busy)
        while missed:
            (hole, missed), busy = take_last(missed, block), busy - 1
            last = np.uint64(busy)
            lanes.counter[hole], lanes.offset[hole] = lanes.counter[last], lanes.offset[last]
            lanes.onset[hole], lanes.period[hole] = lanes.onset[last], lanes.period[last]
            lanes.reach[hole], lanes.found[hole] = lanes.reach[last], lanes.found[last]
            lanes.begin[hole], lanes.stub[hole] = lanes.begin[last], lanes.stub[last]
            lanes.end[hole] = lanes.end[last]
    return busy


@inline
def any_before(lanes: Columns, busy: int, time: float) -> bool:
    """Whether a period that began before this time still has a lane."""
    early = 0
    for lane in range(padded(busy)):
        early += (lanes.onset[lane] < time) & (np.int64(lane) < busy)
    return early > 0
