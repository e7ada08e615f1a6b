"""Turn the columns of a table into counts by time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.cases import calendars, dates, totals
from netdemic.io.options import (
    Options,
)
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.decimals import is_missing, numbers

_LONG_GAP = 50  # Usual steps.
_MOST_TIMES = 100_000


def shown(time: object) -> str:
    return time.date().isoformat() if isinstance(time, pd.Timestamp) else f"time {time:g}"


def _listed(items: Sequence[str]) -> str:
    return ", ".join(items[:5]) + (f" and {len(items) - 5:,} more" if len(items) > 5 else "")


class CaseFile:
    """A table whose columns are known. Its dates are numbers of days until the very end."""

    def __init__(self, table: Table, options: Options, notes: list[str]) -> None:
        self.table, self.rows, self.options, self.notes = table, table.rows, options, notes
        self.dated = False

    def line_list(self, position: int, day_first: bool | None) -> pd.Series[float]:
        """The rows on each day, or in each week if all dates are whole weeks apart."""
        times = np.floor(self._times(position, day_first, self._absent(position)))
        days, counts = np.unique(times[~np.isnan(times)], return_counts=True)
        if self.options.missing is None and days[0] == 0 and counts[0] > max(counts[1:].sum(), 5):
            self.notes.append(
                f"Took the {counts[0]:,} rows with time 0 for people who stayed well. If they are "
                'cases, give missing="none" / --cases-missing none.'
            )
            days, counts = (days[1:], counts[1:]) if len(days) > 1 else (days, counts)
        if undated := int(np.isnan(times).sum()):
            self.notes.append(f"Left out {counted(undated, 'row')} without a time.")
        self._check_spacing(days)
        step = 7 if self.dated and len(days) > 3 and not (np.diff(days) % 7).any() else 1
        return self._series(*self._filled(days, counts.astype(float), step, 0))

    def counts(
        self, position: int, when: int | None, day_first: bool | None, cumulative: bool | None
    ) -> pd.Series[float]:
        """The new counts at each time."""
        values, lines = self._numbers(position, self._absent(position), "a count"), self.rows.lines
        for row in np.flatnonzero(values % 1 > 0)[:1]:
            raise InputError(
                f"line {lines[row]:,} has a count of {values[row]:g}, which is no whole number. "
                "Rates and averages cannot be fitted: give the cases themselves."
            )
        if np.isnan(values).all():
            raise InputError(f"column {checks.brief(self.table.name(position))} holds no counts.")
        if when is None:  # There, a missing count is an empty line.
            steps = lines - lines[0] if self.table.width == 1 else np.arange(len(lines))
            times: Floats = np.asarray(steps + 1, float)
            self._note_unit(" ".join(map(self.table.heading, self._others(position))))
        else:
            times = self._times(when, day_first, self._absent(when, codes=False) & np.isnan(values))
        others = self._others(position, when)
        times = self._without_sums(times, others)
        used, heading = ~np.isnan(times), self.table.heading(position)
        distinct, sums = self._one_each(times[used], values[used])
        self._check_spacing(distinct)
        latest, stale = sums, 0
        if len(distinct) < used.sum():
            places = totals.places_of(self.table, others, times)
            if places is not None:
                latest, stale = totals.carried(times[used], places[used], values[used])
        times, values = distinct, sums
        if totals.is_running(heading, latest, cumulative, self.notes):
            if stale:
                self.notes.append(
                    f"Kept the total before for {counted(stale, 'missing row')}, whose cases so "
                    "count at the next report."
                )
            times, latest = times[~np.isnan(latest)], latest[~np.isnan(latest)]
            values = totals.rises(latest, lambda row: self._when(times[row]), self.notes)
        else:
            times, values = self._with_gaps(times, values)
        cases = self._series(times, values)
        if len(below := cases[cases < 0]):
            self.notes.append(
                f"Took {counted(len(below), 'negative correction')} as missing: "
                f"{_listed([f'{value:g} at {shown(time)}' for time, value in below.items()])}. "
                "If you know which counts were too high, lower those instead."
            )
        return cases.mask(cases < 0)

    def _others(self, *used: int | None) -> list[int]:
        return [k for k in range(min(self.table.filled_width(), 200)) if k not in used]

    def _when(self, time: float) -> str:
        return shown(self._series(np.array([time]), np.zeros(1)).index[0])

    def _without_sums(self, times: Floats, others: list[int]) -> Floats:
        """NaN for the rows that add up the others of their time."""
        if len(np.unique(times)) == len(times):
            return times
        sums = totals.sums_of_others(self.table, others) & ~np.isnan(times)
        if not sums.any() or np.isnan(times[~sums]).all():
            return times
        self.notes.append(
            f"Skipped {counted(int(sums.sum()), 'row')} with the total of the others, first on "
            f"line {self.rows.lines[sums][0]:,}."
        )
        return np.where(sums, np.nan, times)

    def _check_spacing(self, times: Floats) -> None:
        if not len(gaps := np.diff(times)):
            return
        usual, widest = np.quantile(gaps, 0.5, method="lower"), int(gaps.argmax())
        if gaps[widest] > _LONG_GAP * usual:
            self.notes.append(
                f"Nothing lies between {self._when(times[widest])} and "
                f"{self._when(times[widest + 1])}. Check those two for a slip of the pen."
            )
        if self.dated and gaps.min() >= 7:
            self.notes.append("With dates, time is in days: give every rate and period in days.")

    def _note_unit(self, heading: str) -> None:
        for unit, names in (("weeks", calendars.WEEK), ("months", calendars.MONTH)):
            if says(heading, names):
                self.notes.append(
                    f"The times are {unit}, so give every rate and period in {unit} too."
                )
                return

    def _absent(self, position: int, codes: bool = True) -> Bools:
        cells, texts = self.rows.column(position), self.rows.texts
        given = self.options.missing or () if codes else ()
        distinct = np.unique(cells).tolist()
        return np.isin(
            cells, [c for c in distinct if is_missing(texts.text(c)) or texts.label(c) in given]
        )

    def _numbers(self, position: int, absent: Bools, what: str) -> Floats:
        cells = self.rows.column(position)
        values = np.where(absent, np.nan, numbers(self.rows, cells, self.options.decimal))
        for row in np.flatnonzero(~absent & ~np.isfinite(values))[:1]:
            text = checks.brief(self.rows.texts.text(cells[row]))
            raise InputError(
                f"line {self.rows.lines[row]:,} has {text} for {what}, which must be a number. "
                "Mend that line."
            )
        return values

    def _times(self, position: int, day_first: bool | None, absent: Bools) -> Floats:
        if absent.all():
            raise InputError(f"column {checks.brief(self.table.name(position))} holds no times.")
        heading = self.table.heading(position)
        cells, first, where = np.unique(self.rows.column(position)[~absent], True, True)
        texts = [self.rows.texts.text(cell) for cell in cells.tolist()]
        if 2 * sum(map(dates.looks_like_date, texts[:200])) > len(texts[:200]):
            lines = sorted(zip(self.rows.lines[~absent][first].tolist(), texts, strict=True))
            meant = dates.read_dates({text: line for line, text in lines}, day_first)
            times, self.dated = np.full(len(absent), np.nan), True
            times[~absent] = np.array([meant[text].toordinal() for text in texts])[where]
            if calendars.opens_week(heading) and not dates.is_week(texts[0]):
                self.notes.append("Moved each date to the last day of its week.")
                times += 6
            return times
        times = self._numbers(position, absent, "the time")
        opening = calendars.opens_week(heading)
        if (opening or says(heading, frozenset(("date", "datum", "onset")))) and (
            1e4 < np.nanmin(times) <= np.nanmax(times) < 8e4
        ):
            self.notes.append("Took the numbers for a spreadsheet's dates.")
            self.dated = True
            return np.asarray(np.floor(times) + dates.from_serial(0).toordinal() + 6 * opening)
        if parts := self._calendar(heading, times, absent):
            self.dated = True
            return calendars.days_of(parts, self.rows.lines)
        self._note_unit(heading)
        if says(heading, calendars.WEEK):
            return calendars.past_new_year(times, self.table.filled_width() <= 2, self.notes)
        return times

    def _calendar(self, heading: str, times: Floats, absent: Bools) -> list[Floats]:
        """The years and weeks, or the years, months and days, if these numbers are part of such."""
        year, month = (
            calendars.column_of(self.table, unit) for unit in (calendars.YEAR, calendars.MONTH)
        )
        if says(heading, calendars.WEEK):
            if np.nanmin(times) > 1e5:  # Such as 202351.
                return [times // 100, times % 100]
            if year is not None and np.nanmax(times) <= 53:
                years = self._numbers(year, absent, "the year")
                return [years, times] if np.nanmin(years) > 1000 else []
        elif says(heading, calendars.DAY) and month is not None and np.nanmax(times) <= 31:
            if year is not None:
                return [*(self._numbers(k, absent, "the date") for k in (year, month)), times]
            if (np.diff(times[~absent]) < -20).any():
                raise InputError("its days begin again each month. Give dates like 2024-03-31.")
        return []

    def _one_each(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        """In order of time. Rows of one time are added up if another column tells them apart."""
        distinct, where, rows = np.unique(times, return_inverse=True, return_counts=True)
        if rows.max() > 1:
            again = self._when(distinct[rows.argmax()])
            if self.table.filled_width() <= 2 and rows.mean() < 1.5:
                raise InputError(f"it has {rows.max()} counts for {again}. Keep one of them.")
            self.notes.append(
                f"Added up the rows of each time, such as the {rows.max()} of {again}."
            )
        return distinct, np.asarray(np.bincount(where, values), float)

    def _with_gaps(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        """A time that is left out of an even series is missing, and not 0."""
        gaps = np.diff(times)
        if len(gaps) and not np.allclose(steps := gaps / gaps.min(), 1):
            if np.allclose(steps, steps.round()) and np.median(steps) < 2.5:
                times, values = self._filled(times, values, gaps.min(), np.nan)
            else:
                self.notes.append(
                    "The times are uneven. Each count covers the time since the last."
                )
        if len(unknown := self._series(times, values).index[np.isnan(values)]):
            self.notes.append(
                f"Took {counted(len(unknown), 'count')} as missing, not as 0: "
                f"{_listed([*map(shown, unknown)])}. If there were no cases, write 0."
            )
        return times, values

    def _filled(
        self, times: Floats, values: Floats, step: float, fill: float
    ) -> tuple[Floats, Floats]:
        if (times[-1] - times[0]) / step >= _MOST_TIMES:
            first, last = map(shown, self._series(times, values).index[[0, -1]])
            raise InputError(f"it goes from {first} to {last}, which is too long. Check those two.")
        places = np.rint((times - times[0]) / step).astype(np.int64)
        every = np.full(places[-1] + 1, fill, float)
        every[places] = values
        return times[0] + step * np.arange(len(every)), every

    def _series(self, times: Floats, values: Floats) -> pd.Series[float]:
        if self.dated:
            days = np.datetime64("0001-01-01") + (times - 1).astype("timedelta64[D]")
            return pd.Series(values, pd.DatetimeIndex(days, name="date"))
        return pd.Series(
            values, pd.Index(times if (times % 1).any() else times.astype(int), name="t")
        )
