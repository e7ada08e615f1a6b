"""What a user can say about a file's times, and the units that they may be in."""

import re
from dataclasses import dataclass

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.options import Column, check_column
from netdemic.io.tables.vocabulary import words

DAY = 86_400.0
SECONDS = {
    "nanosecond": 1e-9,
    "microsecond": 1e-6,
    "millisecond": 1e-3,
    "second": 1.0,
    "minute": 60.0,
    "hour": 3600.0,
    "day": DAY,
    "week": 7 * DAY,
    "month": 365.25 / 12 * DAY,
    "year": 365.25 * DAY,
}
_SHORT = {"ns": "nanosecond", "ms": "millisecond", "s": "second", "sec": "second"}
_SHORT |= {"min": "minute", "h": "hour", "hr": "hour", "d": "day"}
_AMOUNT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))\s*([A-Za-z]+)")


@dataclass(frozen=True)
class Timing:
    """None always means "decide from the file"."""

    time_column: Column | None = None
    end_column: Column | None = None
    duration_column: Column | None = None
    file_unit: str | None = None
    resolution: float | str | None = None
    date_format: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for name in ("time_column", "end_column", "duration_column"):
            if (column := getattr(self, name)) is not None:
                check_column(name, column)
        if self.end_column is not None and self.duration_column is not None:
            raise InputError("Name a column of ends or one of durations, not both.")
        if self.file_unit is not None:
            object.__setattr__(self, "file_unit", check_unit("file_unit", self.file_unit))
        if self.date_format is not None:
            checks.instance("date_format", self.date_format, str, '"%d/%m/%Y %H:%M"')
        if self.resolution is not None:
            written = amount(self.resolution) if isinstance(self.resolution, str) else None
            checks.positive("resolution", written[0] if written else self.resolution)


def unit_called(word: str) -> str | None:
    """The unit that the likes of "days" and "min" stand for."""
    for name in (word.lower(), word.lower().removesuffix("s")):
        if (unit := _SHORT.get(name, name)) in SECONDS:
            return unit
    return None


def check_unit(name: str, value: object) -> str:
    """A unit of time, as `SECONDS` has it."""
    if (unit := unit_called(str(value))) is None:
        raise InputError(
            f"{name} cannot be {checks.brief(value)}. {checks.choices(value, SECONDS)}"
        )
    return unit


def unit_in(heading: str) -> str | None:
    """The unit that a heading such as "start_day" or "time (s)" names."""
    found = words(heading)
    named = {unit_called(word) for word in found if len(word) > 1 or len(found) > 1} - {None}
    return named.pop() if len(named) == 1 else None


def amount(text: str) -> tuple[float, str] | None:
    """The number and the unit of the likes of "20 s"."""
    match = _AMOUNT.fullmatch(text.strip())
    unit = match and unit_called(match[2])
    return (float(match[1]), unit) if match and unit else None
