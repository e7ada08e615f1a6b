"""The function `read_cases`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats
from netdemic._support.feedback import note
from netdemic._support.files import PathLike
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.cases import dates
from netdemic.io.cases.columns import find_columns, is_header
from netdemic.io.options import (
    Codes,
    Column,
    Options,
    check_choice,
    check_codes,
    check_column,
    spelled,
)
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.table import Table, to_table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.archives import unpack
from netdemic.io.text.cells import head
from netdemic.io.text.decimals import is_missing, numbers
from netdemic.io.text.loading import as_text
from netdemic.io.text.separators import find_separator
from netdemic.io.text.source import file_name, naming, read_bytes

_SHEETS = ("cases", "counts", "linelist", "line list", "data")
_RUNNING = frozenset(
    ("cumulative", "cumul", "cum", "cumulated", "cumsum", "kumulativ", "acumulados")
)
_NEW = frozenset(("new", "daily", "weekly", "incidence", "prevalence", "neue", "nuevos"))
_SURELY_RISING, _PERHAPS_RISING = 8, 4  # Counts that never fall, after which to ask, or to warn.
_MOST_TIMES = 100_000


def read_cases(
    path: PathLike,
    column: Column | None = None,
    *,
    time: Column | None = None,
    day_first: bool | None = None,
    cumulative: bool | None = None,
    missing: Codes | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: Column | None = None,
) -> pd.Series[float]:
    """Read counts by date or by time, from a table of counts or a line list.

    In a table, a day that is left out is NaN. In a line list, a day without cases is 0.

    Args:
        path: A table in any of the forms that `read_network` takes; "-" is standard input.
        column: The counts, by heading or by position counted from 1. A line list has none.
        time: The dates, or the numbers of the days or weeks.
        day_first: Whether 01/02/2024 is 1 February. Needed only if no date in the file tells.
        cumulative: Whether the counts are running totals, which are then turned into new cases.
        missing: Further codes for no count, or in a line list for no illness, such as [-1].
        header, separator, decimal, encoding, sheet: As for `read_network`.
    """
    named = {"column": column, "time": time}
    wanted = tuple(check_column(name, value) for name, value in named.items() if value is not None)
    for name, value in (("day_first", day_first), ("cumulative", cumulative)):
        check_choice(name, value, (True, False))
    options = Options(
        wanted,
        header=header,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        missing=check_codes(missing),
    )
    name, notes = file_name(path), list[str]()
    with naming(path):
        data, options = as_text(unpack(read_bytes(path))[0], options, _SHEETS, notes)
        rows, comments = read_rows(data, _separated(data, options), notes, labelled=False)
        table = to_table(rows, comments, options, is_header)
        when, counts = find_columns(table, column, time)
        table.check_widths(1)
        file = _File(table, options, notes)
        if counts is None:
            assert when is not None
            cases, kind = file.line_list(when, day_first), "a line list"
        else:
            cases, kind = file.counts(counts, when, day_first, cumulative), "a table"
    used = table.name(when or 0) if counts is None else table.name(counts)
    note(
        f"Read {name}: {kind}, column {checks.brief(used)}; {counted(int(cases.count()), 'count')} "
        f"from {_shown(cases.index[0])} to {_shown(cases.index[-1])}, {cases.sum():,.0f} in all."
    )
    for remark in notes:
        note(remark)
    return (cases if cases.hasnans else cases.astype(np.int64)).rename("cases")  # type: ignore[return-value]


def _separated(data: bytes, options: Options) -> Options:
    """The spaces in a date such as 11 Mar 2024 part no columns."""
    lines = [line.strip() for line in head(data) if line.strip()]
    if options.separator is not None or not lines or find_separator(lines) != " ":
        return options
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in lines) > len(lines) and mark in lines[0]:
            return replace(options, separator=mark)
    return options


def _shown(time: object) -> str:
    return time.date().isoformat() if isinstance(time, pd.Timestamp) else f"time {time:g}"


def _listed(items: Sequence[str]) -> str:
    return ", ".join(items[:5]) + (f" and {len(items) - 5:,} more" if len(items) > 5 else "")


class _File:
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
            times = lines - lines[0] + 1.0 if self.table.width == 1 else np.arange(len(lines)) + 1.0
        else:
            times = self._times(when, day_first, self._absent(when, codes=False) & np.isnan(values))
        times, values = self._one_each(times[~np.isnan(times)], values[~np.isnan(times)])
        if self._is_running(self.table.heading(position), values[~np.isnan(values)], cumulative):
            self.notes.append("The counts are running totals, so their rises are the new cases.")
            times, values = times[~np.isnan(values)], np.diff(values[~np.isnan(values)], prepend=0)
        else:
            times, values = self._with_gaps(times, values)
        cases = self._series(times, values)
        if len(below := cases[cases < 0]):
            self.notes.append(
                f"Took {counted(len(below), 'negative correction')} as missing: "
                f"{_listed([f'{value:g} at {_shown(time)}' for time, value in below.items()])}. "
                "If you know which counts were too high, lower those instead."
            )
        return cases.mask(cases < 0)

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
        cells, first, where = np.unique(self.rows.column(position)[~absent], True, True)
        texts = [self.rows.texts.text(cell) for cell in cells.tolist()]
        if 2 * sum(map(dates.looks_like_date, texts[:200])) > len(texts[:200]):
            lines = sorted(zip(self.rows.lines[~absent][first].tolist(), texts, strict=True))
            meant = dates.read_dates({text: line for line, text in lines}, day_first)
            times, self.dated = np.full(len(absent), np.nan), True
            times[~absent] = np.array([meant[text].toordinal() for text in texts])[where]
            return times
        times = self._numbers(position, absent, "the time")
        heading = self.table.heading(position)
        if (
            says(heading, frozenset(("date", "datum", "onset")))
            and 1e4 < np.nanmin(times) <= np.nanmax(times) < 8e4
        ):
            self.notes.append("Took the numbers for a spreadsheet's dates.")
            self.dated = True
            return np.floor(times) + dates.from_serial(0).toordinal()
        if says(heading, frozenset(("week", "weeks", "woche"))):
            self.notes.append("The times are weeks, so give every rate and period in weeks too.")
        return times

    def _one_each(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        """In order of time. Rows of one time are added up if another column tells them apart."""
        distinct, where, rows = np.unique(times, return_inverse=True, return_counts=True)
        if rows.max() > 1:
            again = _shown(self._series(distinct, distinct).index[int(rows.argmax())])
            if self.table.filled_width() <= 2 and rows.mean() < 1.5:
                raise InputError(f"it has {rows.max()} counts for {again}. Keep one of them.")
            self.notes.append(
                f"Added up the rows of each time, such as the {rows.max()} of {again}."
            )
        return distinct, np.asarray(np.bincount(where, values), float)

    def _is_running(self, heading: str, values: Floats, given: bool | None) -> bool:
        if given is not None or says(heading, _RUNNING) or says(heading, _NEW):
            return says(heading, _RUNNING) if given is None else given
        falls, rises = (np.diff(values) < 0).sum(), (np.diff(values) > 0).sum()
        if (
            rises < _PERHAPS_RISING - 1
            or falls > len(values) / 10
            or values[-1] < 0.9 * values.max()
        ):
            return False
        if says(heading, frozenset(("total", "totals"))):
            return True
        ways = f"{spelled('cumulative', True)} or {spelled('cumulative', False)}"
        if len(values) >= _SURELY_RISING and not falls:
            raise InputError(
                f"the counts never fall, so they may be cumulative. Say whether they are: {ways}."
            )
        self.notes.append(f"The counts hardly fall. Say whether they are cumulative: {ways}.")
        return False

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
                f"{_listed([*map(_shown, unknown)])}. If there were no cases, write 0."
            )
        return times, values

    def _filled(
        self, times: Floats, values: Floats, step: float, fill: float
    ) -> tuple[Floats, Floats]:
        if (times[-1] - times[0]) / step >= _MOST_TIMES:
            first, last = map(_shown, self._series(times, values).index[[0, -1]])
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
