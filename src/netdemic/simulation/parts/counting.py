"""Count people by state at each time, one whole course of infection after another."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.simulation.parts import prevalence
from netdemic.simulation.parts.job import Job, Tally
from netdemic.simulation.parts.numbers import wide
from netdemic.simulation.parts.prevalence import PEAK, PEAK_TIME, Log
from netdemic.simulation.parts.progression import Table, next_state, time_in
from netdemic.simulation.parts.transmissions import first_from

_SHIFT = 43  # The bits of a time that are left cut each doubling of time into 512 cells.


class Ledger(NamedTuple):
    """One thread's counts."""

    grid: Floats  # The times, and then infinity.
    guide: Ints  # The row of the times in each cell; if they differ, −1 less the first.
    first_cell: int
    changes: Ints  # Time × group × column, with a last row for what comes after the times.
    flat: Ints  # The same in one dimension.
    group: Ints
    group_sizes: Ints
    log: Log


def new_ledger(job: Job) -> Ledger:
    """An empty ledger."""
    times, columns = job.times, len(job.disease.states) + 1
    cells = np.append(times[times > 0], 1e-300).view(np.int64) >> _SHIFT
    first_cell = int(cells[0]) - 1  # It takes all earlier times too, as the last takes all later.
    within = np.bincount(np.maximum(times.view(np.int64) >> _SHIFT, first_cell) - first_cell)
    before = np.append(0, np.cumsum(within))
    changes = np.empty((len(times) + 1, len(job.group_sizes), columns), np.int32)
    return Ledger(
        grid=np.append(times, math.inf),
        guide=np.where(np.append(within, 0), ~before, before).astype(np.int32),
        first_cell=first_cell,
        changes=changes,
        flat=changes.ravel(),
        group=job.group,
        group_sizes=job.group_sizes,
        log=prevalence.new_log(job.disease.course, job.population.size, job.horizon, job.blocks),
    )


@inline
def open_ledger(ledger: Ledger) -> None:
    """Begin a run."""
    for place in range(len(ledger.flat)):
        ledger.flat[place] = 0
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
    """The first of the times at or after `time`, which seldom takes a search."""
    return row_in(ledger, cell_of(ledger, time), time)


@inline
def cell_of(ledger: Ledger, time: float) -> np.uint32:
    """The place in the guide."""
    cell = int(np.float64(time).view(np.int64) >> _SHIFT) - ledger.first_cell
    return np.uint32(min(max(cell, 0), len(ledger.guide) - 1))


@inline
def row_in(ledger: Ledger, cell: np.uint32, time: float) -> np.uint64:
    """As `row_of`, for a time whose cell is known."""
    row = wide(ledger.guide[cell])
    if row < 0:
        following = wide(ledger.guide[cell + 1])
        row = first_from(ledger.grid, ~row, max(following, ~following) + 1, time)
    return np.uint64(row)
