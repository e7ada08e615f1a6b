"""The unit of a result's times, and the date of its time 0."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.io.timed.options import DAY, SECONDS, check_unit
from netdemic.populations.base import Population

Date = str | date
"""A date such as "2026-03-02", with a time of day if wanted."""

_UNIT, _DATE = "time_unit (--time-unit)", "start_date (--start-date)"
_NUMBERED = ("day", "week", "month", "year", "hour")  # One says "day 12", but not "second 12".


@dataclass(frozen=True)
class Clock:
    """It only names times, and never converts a rate. Either part may be unknown."""

    unit: str | None = None
    origin: datetime | None = None

    @classmethod
    def of(cls, settings: Record) -> Clock:
        """That of a result."""
        return cls.settle(settings.get("time_unit"), settings.get("start_date"), {})

    @classmethod
    def settle(cls, unit: object, start: object, implied: Mapping[str, str | None]) -> Clock:
        """From a verb's arguments, and the units that its inputs already have, by their names."""
        agreed = one_unit(unit, implied)
        if start is None:
            return cls(agreed)
        origin = as_moment(start)
        if agreed is None:
            raise InputError(f"Dates need the unit of your rates too. Give {_UNIT}, such as day.")
        return cls(agreed, origin)

    def describe(self) -> Record:
        """What a result's settings say of it."""
        start = self.origin and self.origin.isoformat().removesuffix("T00:00:00")
        return {k: v for k, v in {"time_unit": self.unit, "start_date": start}.items() if v}

    @property
    def units(self) -> str:
        """Such as "days"."""
        return f"{self.unit}s" if self.unit else "units of time"

    @property
    def per(self) -> str:
        """Such as "per day"."""
        return f"per {self.unit or 'unit of time'}"

    def at(self, t: float) -> datetime | None:
        """The moment of a time, if there is a calendar and it reaches so far."""
        if self.origin is None or self.unit is None:
            return None
        try:
            return self.origin + timedelta(seconds=t * SECONDS[self.unit])
        except (OverflowError, ValueError):
            return None

    def time_of(self, moment: datetime) -> float:
        """The reverse, where there is a calendar."""
        assert self.origin
        return (moment - self.origin).total_seconds() / SECONDS[str(self.unit)]

    def date(self, t: float) -> str | None:
        """Such as "14 March 2026", with the time of day if the unit is shorter than one."""
        if (moment := self.at(t)) is None:
            return None
        fine = SECONDS[self.unit or "day"] < DAY
        return f"{moment.day} {moment:%B} {moment.year}" + f", {moment:%H:%M}" * fine

    def length(self, amount: float | str) -> str:
        """Such as "3 days". Text is a number that is already rounded."""
        shown = _shown(amount)
        return f"{shown} {(self.unit or 'unit of time') if shown == '1' else self.units}"

    def moment(self, t: float | str) -> str:
        """Such as "day 12 (14 March 2026)", or "time 12"."""
        shown = _shown(t)
        if self.unit is None:
            return f"time {shown}"
        said = f"{self.unit} {shown}" if self.unit in _NUMBERED else f"{self.length(shown)} in"
        day = self.date(float(shown.replace(",", "")))
        return f"{said} ({day})" if day else said


def _shown(amount: float | str) -> str:
    return amount if isinstance(amount, str) else f"{amount:,.6g}"


def one_unit(given: object, implied: Mapping[str, str | None]) -> str | None:
    """The unit on which all agree who name one."""
    units = {} if given is None else {f"{_UNIT} asks for": check_unit(_UNIT, given)}
    units |= {source: unit for source, unit in implied.items() if unit}
    for source, unit in units.items():
        first, wanted = next(iter(units.items()))
        if unit != wanted:
            raise InputError(
                f"The units of time disagree: {first} {wanted}s, but {source} {unit}s. Use one "
                "unit for all of them, and give your rates and periods in it."
            )
    return next(iter(units.values()), None)


def as_moment(value: object, name: str = _DATE) -> datetime:
    """A date. Any time zone is dropped, as all dates are then on that same clock."""
    try:
        found = datetime.fromisoformat(value.strip()) if isinstance(value, str) else value
    except ValueError:
        found = None
    if not isinstance(found, date):
        raise InputError(f"{name} must be a date like 2026-03-31, not {checks.brief(value)}.")
    return datetime.combine(found, found.time() if isinstance(found, datetime) else time())


def units_of(population: Population, disease: object = None) -> dict[str, str | None]:
    """The unit in which timed contacts were read, and that of a fit given as the disease."""
    return {
        "the timed contacts were read in": getattr(population, "reading", {}).get("unit"),
        "the fit is in": getattr(disease, "settings", {}).get("time_unit"),
    }


def note_replay(clock: Clock, population: Population) -> None:
    """A record with dates of its own is replayed from the start date, whatever the weekday."""
    first = getattr(population, "reading", {}).get("first_time")
    if clock.origin and isinstance(first, str) and hasattr(population, "spells"):
        note(
            f"The record of contacts begins at {first}, and the outbreak on {clock.date(0)}. The "
            "record is replayed as it is, so its nights and weekends need not fall on the "
            "calendar's. To line them up, choose where in the record to start (--starting-at)."
        )
