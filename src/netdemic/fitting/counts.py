"""The user's counts, on a clock that shows 0 one step before the first date."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats
from netdemic._support.feedback import note
from netdemic.errors import InputError

_MOST = 2000
_DAY = pd.Timedelta(days=1)
_DATES = ("datetime64", "datetime", "date", "period")


@dataclass(frozen=True, eq=False)
class Counts:
    """Counts by time, NaN where one is missing. `origin` is the date of time 0, if any."""

    t: Floats
    values: Floats
    origin: str | None = None

    @cached_property
    def step(self) -> float:
        """The usual time between counts."""
        return float(np.median(np.diff(self.t))) if len(self.t) > 1 else float(self.t[0]) or 1.0

    @cached_property
    def known(self) -> Bools:
        """Which are not missing."""
        return np.asarray(~np.isnan(self.values))

    @cached_property
    def begins(self) -> Floats:
        """The time before each. The first covers as long as the second."""
        first = self.t[1] - self.t[0] if len(self.t) > 1 else self.step
        return np.append(self.t[0] - first, self.t[:-1])

    def when(self, time: float) -> str:
        """A time as the user knows it, after "on" or "at"."""
        if self.origin is None:
            return f"at time {time:g}"
        return f"on {pd.Timestamp(self.origin) + time * _DAY:%Y-%m-%d}"

    def as_times(self, times: object) -> Floats:
        """Times, or dates if the counts have them."""
        listed = pd.Index(times) if pd.api.types.is_list_like(times) else None  # type: ignore[call-overload]
        if self.origin and listed is not None and listed.inferred_type in (*_DATES, "string"):
            times = (_as_dates(listed) - pd.Timestamp(self.origin)) / _DAY
        checked = checks.times(times)
        if checked is None:
            raise InputError(f"Give the times to predict, such as [{self.t[-1] + self.step:g}].")
        return checked


def as_counts(cases: object, incidence: bool) -> Counts:
    """From a Series, or a sequence for the times 1, 2, …."""
    example = "a list of counts such as [2, 5, 9], or what read_cases returns"
    try:
        values = np.array(
            cases.astype("Float64").to_numpy(float, na_value=np.nan)
            if isinstance(cases, pd.Series)
            else cases,
            dtype=float,
        )
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or np.isnan(values).all():
        raise InputError(f"cases must be {example}, not {checks.brief(cases)}.")
    if len(values) > _MOST:
        raise InputError(
            f"{len(values):,} counts are more than the {_MOST:,} that can be fitted. Check the "
            "first and last date, or add them up by week."
        )
    if isinstance(cases, pd.Series):
        counts = _of_series(cases.index, values, incidence)
    else:
        counts = Counts(np.arange(1.0, len(values) + 1), values)
    for time, value in zip(counts.t[counts.known], values[counts.known], strict=True):
        if value < 0 or not value.is_integer():
            raise InputError(
                f"The count {counts.when(time)} is {value:g}, but each must be a whole number of "
                "people, 0 or more. Give NaN for one that is not known."
            )
    if not np.nansum(values):
        raise InputError(
            "Every count is 0, so there is no outbreak to fit. Check that it is the right column."
        )
    return counts


def _of_series(index: pd.Index, values: Floats, incidence: bool) -> Counts:
    if not (index.is_monotonic_increasing and index.is_unique):
        raise InputError("The times of the counts must increase. Sort them, and add up repeats.")
    if index.inferred_type in (*_DATES, "string"):
        dates = _as_dates(index)
        origin = dates[0] - (dates[1] - dates[0] if len(dates) > 1 else _DAY)
        return Counts(np.array((dates - origin) / _DAY), values, origin.isoformat())
    t = checks.times(index / _DAY if isinstance(index, pd.TimedeltaIndex) else index)
    assert t is not None
    counts = Counts(t.copy(), values)
    if incidence and t[0] == 0:
        step = -counts.begins[0]
        note(f"The first count covers the time before 0, so all times are moved on by {step:g}.")
        return Counts(t + step, values)
    return counts


def _as_dates(index: pd.Index) -> pd.DatetimeIndex:
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp(how="end").normalize()
    try:
        return pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601")).tz_localize(None)
    except ValueError:
        raise InputError(
            f"Times must be numbers or dates like 2024-03-31, not {checks.brief(index[0])}."
        ) from None
