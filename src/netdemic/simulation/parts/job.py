"""What a simulation engine is given, and what it fills in."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.measures.base import COSTS, Measure
from netdemic.populations.changing import Crowd
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed
from netdemic.results.settling import BLOCKS
from netdemic.starts.placement import Plan

WHOLE_TIME = 2**32  # What `Tally.time_ill` counts in. Whole numbers add up alike in any order.
_PER_PERSON = ("times_infected", "time_ill")
_MAX_BYTES = 8 * 2**30


class Tally(NamedTuple):
    """The output of consecutive runs. An event at exactly one of the times has happened by then."""

    counts: Ints  # int32: run × time × group × (each state, then infections so far).
    sizes: Ints  # The people ever infected.
    ends: Floats  # When the last person left the infected states; infinite if they had not.
    peaks: Ints  # The most people who were infectious at once,
    peak_times: Floats  # and when they first were.
    levels: Floats  # Run × block: the mean number of infectious people.
    early: Floats  # Run × the figures of `early.Early`, if the job has `early_cases`.
    costs: Floats  # Run × `COSTS`.
    record_ends: Floats  # When timed contacts ran out; infinite if they never do.
    times_infected: Ints  # int32: add 1 for each person ever infected in a run. Empty if unwanted.
    time_ill: Ints  # Add each person's share of the time up to the horizon. Empty if unwanted.

    def part(self, begin: int, end: int, people: Tally) -> Tally:
        """A view of some runs, which adds to the sums per person of `people`."""
        return Tally._make(
            getattr(people, name) if name in _PER_PERSON else array[begin:end]
            for name, array in zip(self._fields, self, strict=True)
        )

    @classmethod
    def join(cls, batches: Sequence[Tally]) -> Tally:
        """The runs of all these, in order."""
        if len(batches) == 1:
            return batches[0]
        return cls._make(
            np.sum(arrays, axis=0) if name in _PER_PERSON else np.concatenate(arrays)
            for name, *arrays in zip(cls._fields, *batches, strict=True)
        )


@dataclass(frozen=True)
class Job:
    """Checked input. Run r draws from `streams.restart(stream, key, r)` and nothing else.

    Attributes:
        times: At least one. They change no run, but where immunity wanes the last ends it.
        group: Each person's group; empty if there are no groups.
        group_sizes: The people in each group; one number if there are no groups.
        stop: Its one element is set on Ctrl-C. Kernels look at it often, and then just return.
        early_cases: If given, a run ends as soon as the figures of `early.Early` are known.
        early_until: An early run goes on to this many cases, if that is more.
        generations: Whether an early run also waits for generations 2 and 3 to be complete.
        paired: Use the engine for measures even without any, so as to share its random numbers.
    """

    population: Network | Timed | Crowd
    disease: Disease
    plan: Plan
    times: Floats
    key: np.uint64
    group: Ints
    group_sizes: Ints
    stop: Ints
    early_cases: int | None = None
    measures: tuple[Measure, ...] = ()
    paired: bool = False
    generations: bool = True
    early_until: int = 0

    @property
    def horizon(self) -> float:
        """When a run is cut off. With lasting immunity it never is."""
        return float(self.times[-1]) if self.disease.course.wanes else math.inf

    @property
    def blocks(self) -> int:
        """The equal parts of the time up to the horizon, over which prevalence is averaged."""
        return BLOCKS if self.disease.course.wanes else 0

    def new_tally(self, runs: int, risk: bool = False) -> Tally:
        """Room for that many runs."""
        shape = (runs, len(self.times), len(self.group_sizes), len(self.disease.states) + 1)
        if (needed := 4 * math.prod(shape)) > _MAX_BYTES:
            raise InputError(
                f"{runs:,} runs at {shape[1]:,} times need {needed / 2**30:.0f} GB. "
                "Ask for fewer times; final sizes and peaks need only one."
            )
        people = self.population.size if risk else 0
        return Tally(
            counts=np.empty(shape, np.int32),
            sizes=np.zeros(runs, np.int64),
            ends=np.zeros(runs),
            peaks=np.zeros(runs, np.int64),
            peak_times=np.zeros(runs),
            levels=np.zeros((runs, self.blocks)),
            early=np.zeros((runs, 0 if self.early_cases is None else 4)),
            costs=np.zeros((runs, len(COSTS))),
            record_ends=np.full(runs, math.inf),
            times_infected=np.zeros(people, np.int32),
            time_ill=np.zeros(people if self.blocks else 0, np.int64),
        )


Worker = Callable[[int, Tally], None]
"""Fills a tally from that run number on. Each thread has its own, with its own scratch arrays."""

Engine = Callable[[], Worker]
"""Holds what the threads share, and makes their workers."""
