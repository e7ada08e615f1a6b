"""From what happens in an outbreak to the counts that are expected of it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic.diseases.disease import Disease
from netdemic.diseases.duration import Duration
from netdemic.errors import InputError
from netdemic.measures.base import Span, as_duration, span

INCIDENCE = "incidence"
_MOST_STEPS = 2000


class Layout(NamedTuple):
    """Times since the first cases, and what the change up to each adds to each count."""

    grid: Floats  # From 0. The change at 0 is the start itself.
    rows: Floats  # Count × time.

    def expected(self, series: Floats) -> Floats:
        """From the observed quantity at the grid's times."""
        return np.asarray(np.maximum(self.rows @ np.diff(series, prepend=0.0), 0))

    @property
    def stops(self) -> Floats:
        """The time up to which each count, and those before it, depend on the outbreak."""
        return np.maximum.accumulate(((self.rows > 0) * self.grid).max(axis=1))


@dataclass(frozen=True)
class Observer:
    """What is counted, and how long after infection."""

    observed: str
    columns: Ints  # Of a tally: the states, or the infections so far.
    delay: Duration

    @classmethod
    def of(cls, disease: Disease, observed: object, delay: Span | None) -> "Observer":
        """From the arguments of `fit`."""
        columns = {
            INCIDENCE: [len(disease.states)],
            "prevalence": np.flatnonzero(disease.course.infectiousness).tolist(),
        } | {name: [state] for state, name in enumerate(disease.states) if state}
        if not isinstance(observed, str) or observed not in columns:
            raise InputError(
                f"The counts cannot be of {checks.brief(observed)}. "
                + checks.choices(observed, columns)
            )
        wait = as_duration(span("delay", delay or 0.0))
        if wait.mean and observed != INCIDENCE:
            raise InputError(
                f"A delay lies between infection and report, so counts of {observed} have none. "
                "Leave it out, or give the disease a state before the one that is counted."
            )
        return cls(observed, np.array(columns[observed], np.int64), wait)

    def layout(self, begins: Floats, ends: Floats) -> Layout:
        """For counts between these times since the first cases."""
        if self.delay.family != "fixed":
            width = float(np.median(ends - begins))
            step = np.clip(self.delay.sd / 2, width / 8, width / 2)
            last = max(ends[-1], step)
            grid = np.linspace(0, last, min(math.ceil(last / step), _MOST_STEPS) + 1)
            middles = np.append(math.inf, (grid[1:] + grid[:-1]) / 2)  # First cases are not new.
            by_end, by_begin = (self._within(edge[:, None] - middles) for edge in (ends, begins))
            return Layout(grid, by_end - by_begin)
        begins, ends = begins - self.delay.mean, ends - self.delay.mean
        grid = np.unique(np.maximum(np.concatenate([[0.0], begins[:1], ends]), 0))
        rows = grid <= ends[:, None]
        if self.observed == INCIDENCE:
            rows &= grid > np.maximum(begins, 0)[:, None]
        return Layout(grid, rows.astype(float))

    def background(self, rate: float, begins: Floats, ends: Floats) -> Floats:
        """What is counted without being of the outbreak."""
        return rate * (ends - begins if self.observed == INCIDENCE else np.ones(len(ends)))

    def _within(self, times: Floats) -> Floats:
        """The chance that the delay is no longer. A table is far quicker than SciPy's function."""
        return np.asarray(np.interp(times, *self._table, left=0))

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        from scipy import special

        delay, chances = self.delay, special.expit(np.linspace(-16, 16, 641))
        if delay.family == "log_normal":
            standard = np.exp(delay.shape * special.ndtri(chances))
        elif delay.family == "weibull":
            standard = (-np.log1p(-chances)) ** (1 / delay.shape)
        else:
            standard = special.gammaincinv(delay.shape, chances)
        return delay.scale * standard, chances
