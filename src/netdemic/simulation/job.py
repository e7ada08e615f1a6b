"""What a simulation engine is given, and what it fills in."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic.diseases.disease import Disease
from netdemic.populations.changing import Crowd
from netdemic.populations.network import Network
from netdemic.simulation.seeding import Plan

INTERVALS = 256  # Of a run's own grid, when no times are given.


@dataclass(frozen=True)
class Job:
    """Checked input. Run r draws from `streams.restart(stream, key, r)` and nothing else.

    Attributes:
        times: If empty, each run uses the times 0, h, …, `INTERVALS` × h, for a power of two h that
            is just large enough to hold all of its events. Such grids nest, so the runs can be
            put on the coarsest one without interpolation.
        group: Each person's group; empty if there are no groups.
        group_sizes: The people in each group; one number if there are no groups.
        stop: Its one element is set on Ctrl-C. Kernels look at it often, and then just return.
    """

    population: Network | Crowd
    disease: Disease
    plan: Plan
    times: Floats
    key: np.uint64
    group: Ints
    group_sizes: Ints
    stop: Ints


class Tally(NamedTuple):
    """The output of consecutive runs. An event at exactly one of the times has happened by then."""

    counts: Ints  # int32: run × time × group × (each state, then infections so far).
    spacings: Floats  # Each run's h, or 0 if it had no event after time 0; unused with times.
    sizes: Ints  # int64: the people ever infected.
    ends: Floats  # When the last person left the infected states; infinite if they had not.
    times_infected: Ints  # int32: add 1 for each person ever infected in a run. Empty if unwanted.


Worker = Callable[[int, Tally], None]
"""Fills a tally from that run number on. Each thread has its own, with its own scratch arrays."""

Engine = Callable[[], Worker]
"""Holds what the threads share, and makes their workers."""
