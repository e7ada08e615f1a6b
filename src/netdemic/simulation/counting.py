"""Count people by state at each time, one whole course of infection after another."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.simulation.job import INTERVALS, Job
from netdemic.simulation.progression import Table, next_state, time_in
from netdemic.simulation.transmissions import first_from


class Ledger(NamedTuple):
    """One thread's counts."""

    grid: Floats
    given: bool  # Whether the grid holds the user's times.
    changes: Ints  # Time × group × column, with a last row for what comes after the times.
    group: Ints
    group_sizes: Ints


def new_ledger(job: Job) -> Ledger:
    """An empty ledger."""
    rows, given = len(job.times) or INTERVALS + 1, len(job.times) > 0
    changes = np.empty((rows + 1, len(job.group_sizes), len(job.disease.states) + 1), np.int32)
    grid = job.times if given else np.arange(float(rows))
    return Ledger(grid, given, changes, job.group, job.group_sizes)


@bare
def open_ledger(ledger: Ledger, latest: float) -> float:
    """Begin a count. Returns the spacing of a grid that holds all events up to `latest`."""
    spacing = 2.0 ** math.ceil(math.log2(latest / INTERVALS)) if latest > 0 else 0.0
    for row in range(0 if ledger.given else len(ledger.grid)):
        ledger.grid[row] = row * (spacing or 1.0)
    ledger.changes.fill(0)
    return spacing


@inline
def rows_per_time(ledger: Ledger) -> float:
    """What `add_course` guesses a time's row by."""
    grid = ledger.grid
    return (len(grid) - 1) / (grid[-1] - grid[0]) if len(grid) > 1 else 0.0


@inline
def add_course(
    ledger: Ledger, steps: float, table: Table, stream: streams.Stream, u: int, time: float
) -> tuple[float, float, int]:
    """Count u's infection at `time`; a negative time means that u begins immune.

    Returns when u leaves the infected states, when u reaches the last state, and which that is.
    """
    changes, g = ledger.changes, ledger.group[u] if len(ledger.group) else 0
    if time < 0:
        state, row, time = table.immune, 0, 0.0
    else:
        state, row = next_state(table, 0, stream), _row(ledger.grid, steps, time)
        changes[row, g, changes.shape[2] - 1] += 1
    done = 0.0
    while True:
        changes[row, g, state] += 1
        until = time + time_in(table, state, stream)
        done = until if table.infected[state] else done
        if until == math.inf:
            return done, time, state
        time, row = until, _row(ledger.grid, steps, until)
        changes[row, g, state] -= 1
        state = next_state(table, state, stream)


@bare
def close_ledger(ledger: Ledger, counts: Ints) -> None:
    """Add the changes up into one run's counts."""
    changes, (rows, groups, columns) = ledger.changes, counts.shape
    for row in range(rows):
        for g in range(groups):
            others = 0
            for column in range(1, columns):
                changes[row + 1, g, column] += changes[row, g, column]
                counts[row, g, column] = changes[row, g, column]
                others += changes[row, g, column] if column < columns - 1 else 0
            counts[row, g, 0] = ledger.group_sizes[g] - others


@inline
def _row(grid: Floats, steps: float, time: float) -> int:
    """The first of the times at or after `time`. The guess is right if they are evenly spaced."""
    row = int(min(max((time - grid[0]) * steps, 0.0) + 1, len(grid) - 1))
    if grid[row - 1] < time <= grid[row]:
        return row
    return len(grid) if time > grid[-1] else first_from(grid, 0, len(grid), time)
