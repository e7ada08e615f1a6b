"""Count one run, by replaying the course of everyone whom it reached."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdemic._support import streams
from netdemic._support.arrays import Ints
from netdemic._support.jit import bare
from netdemic.simulation.parts import counting, prevalence
from netdemic.simulation.parts.counting import Ledger, cell_of, row_in
from netdemic.simulation.parts.job import Tally
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.percolation import courses
from netdemic.simulation.percolation.columns import Columns, padded
from netdemic.simulation.percolation.courses import BATCH, OVER
from netdemic.simulation.percolation.finding import count_found, found_after
from netdemic.simulation.percolation.spreading import Spread


class Reached(NamedTuple):
    """A run's people, and when they were infected, in buckets; −1 for the immune."""

    people: Ints
    times: NDArray[np.float32]


@bare
def tally_run(
    spread: Spread,
    run_key: np.uint64,
    reached: Reached,
    total: int,
    batch: Columns,
    stream: streams.Stream,
    ledger: Ledger,
    tally: Tally,
    run: int,
) -> None:
    """Fill one row of the tally."""
    table, size, ended = spread.table, 0, 0.0
    counting.open_ledger(ledger)
    for begin in range(0, total, BATCH):
        count = min(total - begin, BATCH)
        people, times = reached.people[begin:], reached.times[begin:]
        for i in range(np.uint64(count)):
            batch.person[i], batch.time[i], batch.counter[i] = people[i], times[i], run_key
            size += times[i] >= 0
        courses.enrol(batch, count, spread.width, table, stream)
        _count_entries(ledger, batch, count)
        while True:
            state = courses.visit(batch, count, table, stream)
            if state == OVER:
                break
            if table.scale[state] < math.inf:
                _count_moves(ledger, batch, count, state)
            if table.infectiousness[state] > 0:
                prevalence.add_stays(ledger.log, batch.entry, batch.period, count)
            if table.infected[state]:
                ended = max(ended, _mark_done(batch, count))
        for i in range(count if len(tally.times_infected) else 0):
            tally.times_infected[people[i]] += times[i] >= 0
        for i in range(count if spread.finding.chance else 0):
            wait = found_after(spread.finding, table, stream, run_key, wide(people[i]))
            away = batch.done[i] - (times[i] * spread.width + wait)
            if times[i] >= 0 and away > 0:
                count_found(spread.finding, tally.costs[run], away)
    counting.close_ledger(ledger, tally, run)
    tally.sizes[run], tally.ends[run] = size, ended


@bare
def _count_entries(ledger: Ledger, batch: Columns, count: int) -> None:
    """Count each into their first state, and among the infections."""
    changes, (_, groups, columns) = ledger.flat, ledger.changes.shape
    for i in range(count if groups > 1 else 0):
        batch.column[i] = ledger.group[batch.person[i]] * columns
    for i in range(padded(count)):
        batch.cell[i] = cell_of(ledger, batch.entry[i])
    for i in range(np.uint64(count)):
        row = row_in(ledger, batch.cell[i], batch.entry[i])
        at = row * np.uint64(groups * columns) + batch.column[i]
        changes[at + np.uint64(batch.state[i])] += 1
        changes[at + np.uint64(columns - 1)] += batch.time[i] >= 0


@bare
def _count_moves(ledger: Ledger, batch: Columns, count: int, state: int) -> None:
    """Count those who have visited the state out of it, and into their next."""
    changes, (_, groups, columns) = ledger.flat, ledger.changes.shape
    for i in range(padded(count)):
        batch.cell[i] = cell_of(ledger, batch.entry[i] + batch.period[i])
    for i in range(np.uint64(count)):
        if batch.counter[i] != batch.stay[i]:
            row = row_in(ledger, batch.cell[i], batch.entry[i] + batch.period[i])
            at = row * np.uint64(groups * columns) + batch.column[i]
            changes[at + np.uint64(state)] -= 1
            changes[at + np.uint64(batch.state[i])] += 1


@bare
def _mark_done(batch: Columns, count: int) -> float:
    """Note when each leaves an infected state, and return when the last does."""
    for i in range(padded(count)):
        batch.done[i] = batch.entry[i] + batch.period[i] if batch.period[i] > 0 else batch.done[i]
    latest = np.int64(0)  # Times are in the order of their bits, and those compare in vectors.
    for i in range(padded(count)):
        latest = max(latest, np.float64(batch.done[i]).view(np.int64))
    return float(np.int64(latest).view(np.float64))
