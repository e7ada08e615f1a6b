"""What all measures share, and the checks of a list of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from typing import ClassVar, Self

from netdemic._support import checks
from netdemic._support.display import Displayed, Table
from netdemic._support.feedback import note
from netdemic._support.files import Record, plain
from netdemic.diseases.disease import Disease
from netdemic.diseases.duration import FOREVER, Duration
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.populations.timed import untimed

Span = float | Duration
"""A delay or a length. A number is a fixed time."""

Check = Callable[[str, object], object]

COSTS = ("time_away", "time_away_uninfected", "tests", "doses", "closures", "found", "traced")
"""What is counted in each run. Times are summed over people."""

MAX_MEASURES = 60  # A person's record has a bit for each.


@dataclass(frozen=True, kw_only=True, repr=False)
class Measure(Displayed, ABC):
    """Something that is done from time `begin` until `end`, when all that it imposed is lifted."""

    begin: float = 0.0
    end: float | None = None

    finds_cases: ClassVar[bool] = False

    def __post_init__(self) -> None:
        shared = {"begin": checks.non_negative, "end": optional(checks.non_negative)}
        for name, check in (self._checks() | shared).items():
            value = check(f"{type(self).__name__}'s {name}", getattr(self, name))
            object.__setattr__(self, name, value)
        if self.end is not None and self.end < self.begin:
            raise InputError(
                f"{type(self).__name__} would end at time {self.end:g}, before it begins at "
                f"{self.begin:g}. Both are counted from the start of the outbreak."
            )

    @abstractmethod
    def _checks(self) -> dict[str, Check]:
        """The check of each setting, which returns it in its plain form."""

    @property
    def follows_cases(self) -> bool:
        """Whether it acts only on cases that another measure finds."""
        return False

    @property
    def idle(self) -> bool:
        """Whether its settings keep it from ever acting."""
        return self.end == self.begin

    def check(self, population: Population, disease: Disease) -> None:
        """Refuse a problem in which the measure has no meaning."""

    @property
    def settings(self) -> dict[str, object]:
        """The constructor's arguments, by name."""
        own_first = sorted(fields(self), key=lambda field: field.name in ("begin", "end"))
        return {field.name: getattr(self, field.name) for field in own_first}

    def with_settings(self, **changes: object) -> Self:
        """The same measure with other values for these settings."""
        for name in changes:
            if name not in self.settings:
                raise InputError(
                    f"{type(self).__name__} has no setting {checks.brief(name)}. "
                    + checks.choices(name, self.settings)
                )
        return replace(self, **changes)  # type: ignore[arg-type]

    def describe(self) -> Record:
        """The class under "kind", and its arguments, as plain data."""
        return {"kind": type(self).__name__} | {
            name: value.describe() if isinstance(value, Duration) else plain(value)
            for name, value in self.settings.items()
        }

    def _tables(self) -> list[Table]:
        """Every setting, also those that are left at their defaults."""
        return [Table(self.settings.items())]

    def __repr__(self) -> str:
        defaults = {field.name: field.default for field in fields(self)}
        shown = [
            f"{name}={value:g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self.settings.items()
            if defaults[name] is MISSING or value != defaults[name]
        ]
        return f"{type(self).__name__}({', '.join(shown)})"


Measures = Measure | Iterable[Measure] | None
"""What the verbs take as `measures`."""


def span(name: str, value: object) -> Span:
    """Check a delay or a length."""
    return value if isinstance(value, Duration) else checks.non_negative(name, value)


def as_duration(span: Span | None) -> Duration:
    """A number is a fixed time, and None is for good."""
    if span is None:
        return FOREVER
    return span if isinstance(span, Duration) else Duration("fixed", span)


def optional(check: Check) -> Check:
    """The same check, which lets None pass."""
    return lambda name, value: None if value is None else check(name, value)


def need_network(population: Population, measure: str, reason: str) -> Network:
    """The population, if it has lasting partnerships between people who can be told apart."""
    if not isinstance(network := untimed(population), Network):
        raise InputError(
            f"{measure} needs a fixed network or timed contacts, since {reason}; "
            f"{population.modelled!r} is neither. With changing partnerships, use isolation, "
            "screening or a campaign."
        )
    return network


def as_measures(value: object) -> tuple[Measure, ...]:
    """The verbs' `measures`: a list, one measure, or None."""
    if value is None:
        return ()
    several = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    measures = []
    for measure in value if several else [value]:  # type: ignore[attr-defined]
        if not isinstance(measure, Measure):
            raise InputError(
                "measures must be a list such as [Isolation(0.7, delay=2), Tracing(0.5)], but it "
                f"holds {checks.brief(measure)}."
            )
        measures.append(measure)
    if len(measures) > MAX_MEASURES:
        raise InputError(f"At most {MAX_MEASURES} measures combine, not {len(measures)}.")
    return tuple(measures)


def check_together(measures: tuple[Measure, ...], population: Population, disease: Disease) -> None:
    """Refuse measures that cannot act on this finite population."""
    for measure in measures:
        measure.check(population, disease)
    check_finders(measures)


def check_finders(measures: tuple[Measure, ...]) -> None:
    """Refuse a measure that waits for found cases, if no other looks for any."""
    finders = [measure for measure in measures if measure.finds_cases]
    for measure in measures:
        if measure.follows_cases and not finders:
            raise InputError(
                f"{measure!r} acts on cases that are found, but nobody is ever found. Add "
                "Isolation or Screening (--isolate or --screen-every). To find cases without "
                "isolating them, give the isolation a length of 0 (--isolate-for 0)."
            )
        if measure.follows_cases and all(finder.idle for finder in finders):
            note(f"Nobody is ever found with these settings, so {measure!r} does nothing.")


def described(measures: Measures) -> Record:
    """What a result's settings say of its measures; nothing, if there are none."""
    listed = [measure.describe() for measure in as_measures(measures)]
    return {"measures": listed} if listed else {}
