"""Read a column of times: dates as people write them, or numbers."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from dateutil import parser

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.options import spelled
from netdemic.io.text.decimals import is_number

_WEEK = re.compile(r"(\d{4})[-_ ]?K?W(\d{1,2})", re.IGNORECASE)
_PACKED = re.compile(r"(1[6-9]|20)\d\d[01]\d[0-3]\d")
_NUMERIC = re.compile(r"(?<![\d./-])\d{1,2}([./-]) ?\d{1,2}\1 ?\d{2,4}")
_SERIAL_ZERO = date(1899, 12, 30)  # From which spreadsheets count days.


def looks_like_date(text: str) -> bool:
    """Whether the text is meant as one, even if it lacks a year."""
    if _WEEK.fullmatch(text) or _PACKED.fullmatch(text):
        return True
    if is_number(text) or len(text) > 60 or not re.search(r"\d", text):
        return False
    named = re.search(r"[^\W\d_]{3}", text) and _parse(text, False, datetime(2000, 1, 1))
    return bool(
        named or re.search(r"\d[./-] ?\d+[./-] ?\d|^\d\d?/\d\d?$|\d\.? [^\W\d_]{3,}\.? \d", text)
    )


def is_week(text: str) -> bool:
    """Whether it is like 2024-W13."""
    return bool(_WEEK.fullmatch(text))


def from_serial(number: float) -> date:
    """The date that a spreadsheet stores as this number."""
    return _SERIAL_ZERO + timedelta(days=int(number))


def read_dates(lines: dict[str, int], day_first: bool | None) -> dict[str, date]:
    """The date that each text means. `lines` has the first line of each."""
    orders = (False, True) if day_first is None else (day_first,)
    readings = [{text: _date(text, order) for text in lines} for order in orders]
    whole = [
        {t: d for t, d in reading.items() if d} for reading in readings if all(reading.values())
    ]
    if not whole:
        text = next(
            t for t, d in min(readings, key=lambda r: _failures(r.values())).items() if not d
        )
        raise InputError(
            f"line {lines[text]:,} has {checks.brief(text)}, which is no date with a day, a month "
            "and a year in the same order as the others. Write it like 2024-03-31."
        )
    for text in (text for text in lines if whole[0][text] != whole[-1][text]):
        raise InputError(
            f"{checks.brief(text)} on line {lines[text]:,} could be {whole[1][text]} or "
            f"{whole[0][text]}, and no other date tells day from month. Say whether the day comes "
            f"first: {spelled('day_first', True)} or {spelled('day_first', False)}."
        )
    return whole[0]


def _failures(dates: Iterable[date | None]) -> int:
    return sum(each is None for each in dates)


def _date(text: str, day_first: bool) -> date | None:
    """None unless it is whole, and in that order. A numbered week stands for its last day."""
    with suppress(ValueError):
        if week := _WEEK.fullmatch(text):
            return date.fromisocalendar(int(week[1]), int(week[2]), 7)
    numeric = _NUMERIC.search(text)
    day_first = day_first and bool(numeric)  # After a leading year, the month always comes first.
    # The parser fills what is missing from a default, so two defaults show whether anything is.
    one, other = (_parse(text, day_first, datetime(2000 + 4 * n, 1 + 2 * n, 1 + n)) for n in (0, 1))
    if one is None or one != other:
        return None
    leading = numeric and int(re.split(r"[./-]", numeric[0])[0])
    if numeric and leading != (one.day if day_first else one.month):
        return None  # The parser takes another order rather than fail.
    return one


def _parse(text: str, day_first: bool, default: datetime) -> date | None:
    try:
        found: datetime = parser.parse(text, default=default, dayfirst=day_first, ignoretz=True)
    except (ValueError, ArithmeticError):
        return None
    return found.date()
