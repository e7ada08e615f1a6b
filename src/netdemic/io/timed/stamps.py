"""Read columns of times: numbers, Unix times, times of day, dates and date-times."""

import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats, Ints
from netdemic.errors import InputError
from netdemic.io.options import spelled
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number, numbers
from netdemic.io.timed.options import DAY, Timing, amount

NUMBERS, UNIX, CLOCK, DATES, DATE_TIMES = (
    "numbers",
    "Unix times",
    "times of day",
    "dates",
    "date-times",
)
_UNIX = {"second": 5e8, "millisecond": 5e11, "microsecond": 5e14, "nanosecond": 5e17}  # In 1985.
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.I)
_ZONE = re.compile(r":\d\d(?:\.\d+)?\s*(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)$")
_YEAR_FIRST = re.compile(r"\d{4}[-/.]?\d\d?[-/.]?\d")
_BARE_DATE = re.compile(_YEAR_FIRST.pattern + r"\d?")


class Stamps(NamedTuple):
    """A row for each row of the table, and a column for each that was read."""

    values: Floats
    kind: str
    unit: str | None = None  # That of `values`, if the cells themselves show it.


class _Cells(NamedTuple):
    rows: Rows
    cells: Ints

    def shown(self, which: Bools) -> str:
        """The first of these cells, as an error begins."""
        row, column = np.unravel_index(int(which.argmax()), which.shape)
        text = self.rows.texts.text(self.cells[row, column])
        return f"line {self.rows.lines[row]:,} has {checks.brief(text) if text else 'nothing'}"

    def unreadable(self, which: Bools, advice: str = "") -> InputError:
        return InputError(
            f"{self.shown(which)} for a time, which cannot be read. Mend or remove that "
            f"line.{advice}"
        )

    def need_one_kind(self, kinds: Ints | Bools) -> None:
        """Refuse the first cell that is of another kind than most."""
        if kinds.min() != kinds.max():
            usual = kinds == np.bincount(kinds.ravel()).argmax()
            tied = 2 * usual.sum() == usual.size and not usual.flat[0]
            odd = usual if tied else ~usual
            raise InputError(
                f"its times are in mixed units or forms: {self.shown(odd)}, but "
                f"{self.shown(~odd)}. Write all in one way."
            )


def read_stamps(
    rows: Rows, positions: Sequence[int], timing: Timing, *, spans: bool = False
) -> Stamps:
    """Columns that are written alike. With `spans`, they are lengths of time and not moments."""
    block = _Cells(rows, np.column_stack([rows.column(position) for position in positions]))
    dated = timing.date_format is not None and not spans
    if not dated and np.isfinite(values := numbers(rows, block.cells, timing.decimal)).all():
        if spans:
            return Stamps(values, NUMBERS)
        compact = 19000101 <= values.min() <= values.max() <= 21001231 and block.cells.min() > 0
        if timing.file_unit or not compact:
            return _numbers(block, values, timing)
        dated = True
    distinct, place = np.unique(block.cells, return_inverse=True)
    texts, place = (
        [rows.texts.text(cell) for cell in distinct.tolist()],
        place.reshape(len(rows), -1),
    )
    if (missing := np.array([is_missing(text) for text in texts])).any():
        raise block.unreadable(missing[place])
    forms = [DATES if dated and not _CLOCK.fullmatch(text) else _form(text) for text in texts]
    if "" in forms:
        raise block.unreadable((np.array(forms) == "")[place])
    block.need_one_kind(np.unique(forms, return_inverse=True)[1][place])
    if forms[0] == CLOCK:
        if spans and (short := np.array([text.count(":") < 2 for text in texts])).any():
            raise InputError(
                f"{block.shown(short[place])} for a duration, which could be in hours or in "
                "minutes. Write it as h:mm:ss, or as a number."
            )
        return Stamps(np.array([_seconds_of_day(text) for text in texts])[place], CLOCK, "second")
    if forms[0] == DATES and not spans:
        return _dates(block, texts, place, timing.date_format)
    if forms[0] in (DATES, NUMBERS):
        raise block.unreadable(~np.isfinite(values))
    return Stamps(np.array([(amount(text) or [0])[0] for text in texts])[place], NUMBERS, forms[0])


def _form(text: str) -> str:
    """What kind of time this could be, or its unit; nothing if it has no digit."""
    if is_number(text):
        return NUMBERS
    if written := amount(text):
        return written[1]
    return CLOCK if _CLOCK.fullmatch(text) else DATES if re.search(r"\d.*\d.*\d", text) else ""


def _numbers(block: _Cells, values: Floats, timing: Timing) -> Stamps:
    least, most = values.min(), values.max()
    for edge in (edge for edge in _UNIX.values() if least < edge <= most):
        if 20 * values[~(above := values >= edge)].max() < values[above].min():
            block.need_one_kind(above)
    units = [unit for unit, edge in _UNIX.items() if edge <= least and most < 10 * edge]
    if units and timing.file_unit in (None, units[0]):
        return Stamps(values, UNIX, units[0])
    return Stamps(values, NUMBERS)


def _seconds_of_day(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    assert match
    hours = int(match[1]) % 12 + 12 * (match[4] in "pP") if match[4] else int(match[1])
    return 3600 * hours + 60 * int(match[2]) + float(match[3] or 0)


def _dates(block: _Cells, texts: list[str], place: Ints, given: str | None) -> Stamps:
    """Read in the one format that fits. A day and a month are never told apart by a guess."""
    block.need_one_kind(np.array([bool(_ZONE.search(text)) for text in texts])[place])
    readings = {
        form: _parsed(texts, form) for form in ([given] if given else _formats(texts, place))
    }
    ranked = sorted(readings, key=lambda form: np.isnan(readings[form])[place].sum())
    seconds = readings[ranked[0]] if ranked else np.full(len(texts), np.nan)
    if (failed := np.isnan(seconds)).any():
        how = f" The others are read as {ranked[0]}." if not failed.all() else ""
        advice = f" For another form, give the likes of {spelled('date_format', '%d/%m/%Y %H:%M')}."
        raise block.unreadable(failed[place], how or advice)
    for rival in ranked[1:]:
        if not np.isnan(other := readings[rival]).any() and (other != seconds).any():
            raise InputError(
                f"{block.shown((other != seconds)[place])}, in which the day or the month could "
                f"come first. Give {' or '.join(spelled('date_format', f) for f in ranked[:2])}."
            )
    if (seconds % DAY).any():
        block.need_one_kind(np.array([bool(_BARE_DATE.fullmatch(text)) for text in texts])[place])
        return Stamps(seconds[place], DATE_TIMES, "second")
    return Stamps(seconds[place] / DAY, DATES, "day")


def _formats(texts: list[str], place: Ints) -> list[str]:
    """Those that the first cells suggest."""
    from pandas.tseries.api import guess_datetime_format

    found: list[str | None] = []
    for text in dict.fromkeys(texts[k] for k in place.flat[:20]):
        if _YEAR_FIRST.match(text):
            found.append("ISO8601")
            continue
        # pandas does not guess at a year of two digits.
        long = re.sub(r"^(\d\d?[-/.]\d\d?[-/.])(\d\d)\b", r"\g<1>20\2", text)
        with warnings.catch_warnings(action="ignore"):
            guesses = [guess_datetime_format(long, dayfirst=first) for first in (True, False)]
        found += [form and (form if long == text else form.replace("%Y", "%y")) for form in guesses]
    return [form for form in dict.fromkeys(found) if form]


def _parsed(texts: list[str], form: str) -> Floats:
    """Seconds since 1970, or NaN."""
    import pandas as pd

    try:
        moments = pd.to_datetime(texts, format=form, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise InputError(f"{checks.brief(form)} is no format of dates: {error}.") from None
    return np.asarray((moments - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(seconds=1), float)
