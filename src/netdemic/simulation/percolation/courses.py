"""Take a batch of people through their courses of infection together, a state at a time.

The draws are those of `progression`. Whoever is not in the state that is being visited spends no
time there, so all loops run over the whole batch, however the courses branch.
"""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.jit import bare
from netdemic._support.streams import STEP
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.parts.progression import EXPONENTIAL, Table, next_state, time_in
from netdemic.simulation.parts.transmissions import course_counter
from netdemic.simulation.percolation.columns import Columns, new_columns, padded

BATCH = 256
OVER = 2**30  # The state of someone whose course has ended.


def new_batch() -> Columns:
    """Room for `BATCH` people."""
    return new_columns(
        BATCH,
        who="u4",
        person="u4",
        time="f4",  # Of their infection, in buckets; negative for the immune.
        counter="u8",  # Of the draws of their course,
        stay="u8",  # and what it was on entering the state that is being visited.
        state="i4",  # The next that they will enter.
        entry="f8",  # When they entered the state that is being visited,
        period="f8",  # and how long they stay.
        found="f8",  # When they are isolated.
        done="f8",  # When they leave the infected states.
        begin="i4",  # Their stubs.
        end="i4",
        column="u4",  # Their group's first in the ledger,
        cell="u4",  # and the cell of time in which they move.
    )


@bare
def enrol(batch: Columns, count: int, width: float, table: Table, stream: streams.Stream) -> None:
    """Begin the courses, given each one's `person` and `time`, and their run's key as `counter`."""
    first = table.only_next[0]
    for i in range(padded(count)):
        batch.counter[i] = course_counter(batch.counter[i], wide(batch.person[i]))
        state = table.immune if batch.time[i] < 0 else first
        batch.state[i] = state if i < np.uint64(count) else OVER
        batch.entry[i], batch.period[i] = max(batch.time[i] * width, 0.0), 0.0
        batch.found[i], batch.done[i] = math.inf, 0.0
    for i in range(count if first < 0 else 0):
        if batch.time[i] >= 0:
            stream[0] = batch.counter[i]
            batch.state[i], batch.counter[i] = next_state(table, 0, stream), stream[0]


@bare
def visit(batch: Columns, count: int, table: Table, stream: streams.Stream) -> int:
    """Draw the stays in the lowest state that anyone enters next. Returns it, or else `OVER`."""
    lowest = np.int32(OVER)
    for i in range(padded(count)):
        lowest = min(lowest, batch.state[i])
    state = int(np.int64(lowest))
    if state > table.last_active:
        return OVER
    scale, following = table.scale[state], table.only_next[state]
    for i in range(padded(count)):
        batch.entry[i] += batch.period[i]
        batch.stay[i], batch.period[i] = batch.counter[i], 0.0
    if scale == math.inf:
        for i in range(padded(count)):
            here = batch.state[i] == state
            batch.period[i] = scale if here else 0.0
            batch.state[i] = OVER if here else batch.state[i]
    elif table.family[state] == EXPONENTIAL and following >= 0:
        for i in range(padded(count)):
            batch.period[i] = scale * streams.inverted_at(batch.counter[i] + STEP)
        for i in range(padded(count)):
            here = batch.state[i] == state
            batch.period[i] = batch.period[i] if here else 0.0
            batch.counter[i] += STEP if here else np.uint64(0)
            batch.state[i] = following if here else batch.state[i]
    else:
        for i in range(np.uint64(count)):
            if batch.state[i] == state:
                stream[0] = batch.counter[i]
                batch.period[i] = time_in(table, state, stream)
                batch.state[i], batch.counter[i] = next_state(table, state, stream), stream[0]
    return state
