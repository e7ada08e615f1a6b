"""Count people by state at each time, one whole course of infection after another."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.simulation.parts import prevalence
from netdemic.simulation.parts.job import Job, Tally
from netdemic.simulation.parts.prevalence import PEAK, PEAK_TIME, Log
from netdemic.simulation.parts.progression import Table, next_state, time_in
from netdemic.simulation.parts.transmissions import first_from

_SHIFT = 44  # The bits of a time that are left cut each doubling of time into 256 cells.


class Ledger(NamedTuple):
    """One thread's counts."""

    grid: Floats  # The times, and then infinity.
    guide: Ints  # The first row that a time in each cell can have.
    first_cell: int
    changes: Ints  # Time × group × column, with a last row for what comes after the times.
    group: Ints
    group_sizes: Ints
    log: Log


def new_ledger(job: Job) -> Ledger:
    """An empty ledger."""
    times, columns = job.times, len(job.disease.states) + 1
    cells = np.append(times[times > 0], times[-1] or 1.0).view(np.int64) >> _SHIFT
    edges = (np.arange(cells[0], cells[-1] + 2) << _SHIFT).view(np.float64)
    return Ledger(
        grid=np.append(times, math.inf),
        guide=np.append(0, np.searchsorted(times, edges)).astype(np.uint32),
        first_cell=int(cells[0]) - 1,
        changes=np.empty((len(times) + 1, len(job.group_sizes), columns), np.int32),
        group=job.group,
        group_sizes=job.group_sizes,
        log=prevalence.new_log(job.disease.course, job.population.size, job.horizon, job.blocks),
    )


@inline
def open_ledger(ledger: Ledger) -> None:
    """Begin a run."""
    ledger.changes.fill(0)
    prevalence.clear(ledger.log)


@inline
def add_course(
    ledger: Ledger, table: Table, stream: streams.Stream, u: int, time: float, immune: bool
) -> tuple[float, float]:
    """Count u's course from `time` on: that of an infection, or else from the immune state.

    Returns when u leaves the infected states, and when u is susceptible again.
    """
    changes, g = ledger.changes, np.uint64(ledger.group[u] if len(ledger.group) else 0)
    state, row = table.immune if immune else next_state(table, 0, stream), row_of(ledger, time)
    changes[row, g, np.uint64(changes.shape[2] - 1)] += not immune
    done, infectious = 0.0, False
    while True:
        column = np.uint64(state)  # An unsigned index needs no test for negatives.
        changes[row, g, column] += 1
        if (table.infectiousness[column] > 0) != infectious:
            infectious = not infectious
            prevalence.change(ledger.log, time, infectious)
        until = time + time_in(table, state, stream)
        done = until if table.infected[column] else done
        if until == math.inf:
            return done, math.inf if state else time
        time, row = until, row_of(ledger, until)
        changes[row, g, column] -= 1
        state = next_state(table, state, stream)


@bare
def close_ledger(ledger: Ledger, tally: Tally, run: int) -> None:
    """Add the changes up into one run's counts, peak and levels."""
    changes, counts, log = ledger.changes, tally.counts[run], ledger.log
    rows, groups, columns = counts.shape
    for g in range(groups):
        for row in range(rows):
            counts[row, g, 0] = ledger.group_sizes[g]
        for column in range(1, columns):
            people = 0
            for row in range(rows):
                people += changes[row, g, column]
                counts[row, g, column] = people
                counts[row, g, 0] -= people if column < columns - 1 else 0
    prevalence.finish(log, tally.levels[run])
    tally.peaks[run], tally.peak_times[run] = log.counts[PEAK], log.marks[PEAK_TIME]


@inline
def row_of(ledger: Ledger, time: float) -> np.uint64:
    """The first of the times at or after `time`, which takes no search on any ordinary grid."""
    grid = ledger.grid
    cell = int(np.float64(time).view(np.int64) >> _SHIFT) - ledger.first_cell
    row = np.uint64(ledger.guide[np.uint64(min(max(cell, 0), len(ledger.guide) - 1))])
    row += np.uint64(grid[row] < time)
    return row if grid[row] >= time else np.uint64(first_from(grid, 0, len(grid), time))
