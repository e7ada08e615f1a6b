"""Numbered weeks and days, which begin again with each year or month."""

from datetime import date

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic.errors import InputError
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says, words

WEEK = frozenset(("week", "weeks", "woche", "kw", "yearweek", "epiweek", "isoweek"))
DAY = frozenset(("day", "tag", "jour", "dia"))
MONTH = frozenset(("month", "months", "monat", "mois", "mes"))
YEAR = frozenset(("year", "yr", "jahr", "année", "año", "epiyear", "isoyear"))
_KINDS = frozenset(("iso", "epi", "mmwr", "calendar", "report", "onset", "of"))
_OPENING = frozenset(("start", "starting", "begin", "beginning", "commencing"))
_HALF_YEAR = 26


def column_of(table: Table, unit: frozenset[str]) -> int | None:
    """The column of the calendar's years or months, which a year of birth is not."""
    for position, heading in enumerate(table.header):
        if (found := set(words(heading)) - _KINDS) and found <= unit:
            return position
    return None


def opens_week(heading: str) -> bool:
    """Whether its dates are the first days of weeks."""
    return says(heading, WEEK) and says(heading, _OPENING)


def days_of(parts: list[Floats], lines: Ints) -> Floats:
    """The ordinals of years, months and days; or of years and ISO weeks, at their last days."""
    days = np.full(len(lines), np.nan)
    for row in np.flatnonzero(~np.isnan(parts[-1])):
        try:
            year, middle, *day = (int(part[row]) for part in parts)
            found = date(year, middle, day[0]) if day else date.fromisocalendar(year, middle, 7)
        except (ValueError, OverflowError):
            raise InputError(
                f"line {lines[row]:,} has {', '.join(f'{part[row]:g}' for part in parts)}, which "
                f"is no {'date' if parts[2:] else 'ISO week'}. Give dates like 2024-03-31."
            ) from None
        days[row] = found.toordinal()
    return days


def past_new_year(weeks: Floats, alone: bool, notes: list[str]) -> Floats:
    """51, 52, 1, 2 as 51, 52, 53, 54. `alone` says that no column tells rows of one week apart."""
    known = weeks[~np.isnan(weeks)]
    if not (0 <= known.min() <= 8 and 45 <= known.max() <= 53):
        return weeks
    year = max(known.max(), 52)
    onward = np.unwrap(known, period=year)
    onward -= year * np.floor((onward.min() - known.min()) / year)
    if (onward == known).all():
        return weeks
    steps = np.diff(onward)
    ordered = (steps >= 0).all() or (steps <= 0).all()
    once = np.count_nonzero(steps) + 1 == len(np.unique(known))
    if not (ordered and (alone or once)):
        if np.ptp(onward) > _HALF_YEAR and known[0] == known.min():
            return weeks  # Several places, each with the same year.
        if np.ptp(onward) > _HALF_YEAR:
            raise InputError("its weeks may run over New Year. Add a column headed year.")
    elif known[0] == known.min() and once:
        return weeks  # They only leave a long gap.
    notes.append(
        f"The weeks run over New Year, so week 1 is taken as {year + 1:g}, and so on. A column "
        "headed year would give dates."
    )
    result = weeks.copy()
    result[~np.isnan(weeks)] = onward
    return result
