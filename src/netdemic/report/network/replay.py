"""Make one of a forecast's runs again, to see who is in which state."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import quietly
from netdemic.diseases.course import Course
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Findings, Outlook
from netdemic.results.typical import nearest
from netdemic.simulation.simulating import Simulation

SUSCEPTIBLE, INCUBATING, INFECTIOUS, IMMUNE = range(4)

_MOST_FRAMES = 120
_CANDIDATES = 40  # New runs to choose from, where those of the forecast cannot be made again.


class Replay(NamedTuple):
    """One run.

    Attributes:
        states: Time × watched person: one of the four kinds of state.
        counts: Time × (everyone in each of those, and then the infections so far).
        peak: The index of the time at which most are infectious.
        major: Whether it is a major outbreak.
        over: Whether it has ended by the last time, and not for lack of recorded contacts.
    """

    t: Floats
    states: Ints
    counts: Ints
    peak: int
    major: bool
    over: bool


def replay(forecast: Findings, watched: Ints) -> Replay:
    """The run that is most like the headline.

    Neither its times nor its groups change a run. So with a group for each watched person, any
    engine's counts tell their states, and no further kernel is needed.
    """
    runs = forecast.typical_runs
    assert runs is not None
    with quietly():
        simulation = Simulation.prepare(
            *(forecast.population, forecast.disease, forecast.start),
            measures=forecast.measures,
            times=runs.t,
            seed=forecast.seed,
            major=forecast.settings.get("major"),
        )
        numbers = runs.settings.get("selected", range(runs.runs))
        if forecast.redrawn or "fit_factors" in forecast.settings:
            runs = simulation.gather([simulation.run(0, _CANDIDATES, threads=None)])
            numbers = range(runs.runs)
        index = most_typical(runs, forecast.outlook)
        t = _frames(runs, index)
        group = np.full(runs.num_nodes, len(watched), np.int32)
        group[watched] = np.arange(len(watched))
        job = replace(simulation.job, times=t, group=group, group_sizes=np.bincount(group))
        tallies = replace(simulation, job=job).run(numbers[index], 1, threads=1).counts[0]
    by_kind = tallies[..., :-1] @ np.eye(4, dtype=np.int32)[_kinds(runs.course)]
    counts = np.column_stack([by_kind.sum(axis=1), tallies[..., -1].sum(axis=1)])
    cut_short = runs.cut_short is not None and runs.cut_short[index]
    return Replay(
        t,
        by_kind[:, : len(watched)].argmax(axis=2),
        counts,
        int(counts[:, INFECTIOUS].argmax()),
        bool(runs.major[index]),
        not cut_short and not counts[-1, [INCUBATING, INFECTIOUS]].any(),
    )


def most_typical(runs: Ensemble, outlook: Outlook) -> int:
    """The index of the run whose peak, its time and the size are nearest the headline's."""
    assert outlook.final_size is not None
    return nearest(
        (runs.peaks, outlook.peak),
        (runs.peak_times, outlook.peak_time),
        (runs.final_sizes, outlook.final_size),
    )


def _kinds(course: Course) -> Ints:
    kinds = np.select(
        [course.infectiousness > 0, course.infected], [INFECTIOUS, INCUBATING], IMMUNE
    )
    kinds[0] = SUSCEPTIBLE
    return kinds


def _frames(runs: Ensemble, index: int) -> Floats:
    """Round times up to the run's end, and the moment of its peak."""
    horizon = runs.t[-1] if runs.course.wanes else math.inf
    end, peak = min(runs.end_times[index], horizon), runs.peak_times[index]
    end = (end if math.isfinite(end) else max(runs.t[-1], peak)) or 1.0
    power = 10.0 ** math.floor(math.log10(end / _MOST_FRAMES))
    step = next(n * power for n in (1, 2, 5, 10) if end / (n * power) <= _MOST_FRAMES)
    t = np.arange(math.floor(end / step) + 2) * step
    # A moment later, so that rounding cannot put the peak's own infection after it.
    return np.unique(np.minimum(np.append(t, peak * (1 + 1e-12)), horizon))
