"""Single runs to draw. Runs peak at different times, so their mean peaks lower than any of them."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats
from netdemic._support.statistics import RUNS_FOR_A_BAND, Estimate
from netdemic.results.ensemble import Ensemble

_RARE = 0.02  # Major outbreaks rarer than this are not described from a handful of runs.
_SAMPLE = 12


class Example(NamedTuple):
    """One run, in proportions. Its times include that of its own peak."""

    t: Floats
    prevalence: Floats
    cumulative: Floats


def worth_describing(major: Bools) -> bool:
    """Whether there are enough major outbreaks among these runs to say what one is like."""
    return bool(major.sum() >= RUNS_FOR_A_BAND or major.mean() >= _RARE)


def example(runs: Ensemble, index: int) -> Example:
    """That run. A peak mostly falls between two times of the grid, so it is put in."""
    one, when = runs.select(np.arange(runs.runs) == index), runs.peak_times[index]
    t, prevalence, cumulative = runs.t, one["prevalence"][0], one["cumulative"][0]
    if not t[0] < when < t[-1] or when in t:
        return Example(t, prevalence, cumulative)
    at, peak = int(np.searchsorted(t, when)), runs.peaks[index]
    so_far = max(np.interp(when, t, cumulative), peak)
    return Example(
        np.insert(t, at, when), np.insert(prevalence, at, peak), np.insert(cumulative, at, so_far)
    )


def nearest(*figures: tuple[Floats, Estimate]) -> int:
    """The run nearest the medians, given each figure's runs and its 90% range.

    The first figure counts most, so that a chart's peak is that of the words beside it.
    """
    gaps = [
        ((values - middle) / (((high or 0) - (low or 0)) or 1)) ** 2
        for values, (middle, low, high) in figures
    ]
    return int(np.argmin(9 * gaps[0] + np.sum(gaps[1:], axis=0)))


def examples(runs: Ensemble, peak: Estimate, time: Estimate, size: Estimate) -> list[Example]:
    """The most typical run, and then the first few others, which are a fair sample."""
    best = nearest((runs.peaks, peak), (runs.peak_times, time), (runs.final_sizes, size))
    others = [index for index in range(min(runs.runs, _SAMPLE)) if index != best]
    return [example(runs, index) for index in (best, *others)]
