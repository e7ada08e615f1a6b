"""What a result wants drawn, as data. `drawing` puts any of them on the axes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Names = str | Sequence[str] | None
Which = bool | Hashable | Sequence[Hashable]


class Scale(NamedTuple):
    """An axis. Sketches share one only if its `unit` means the same to both."""

    label: str
    unit: Literal["time", "share", "number", "people"]
    log: bool = False


TIME = Scale("Time", "time")


class Trace(NamedTuple):
    """One entry of the legend.

    Attributes:
        x: For "bars", their edges.
        bands: Pairs of curves to shade between, at `band_x` if that is given.
        others: Curves to draw faintly behind it, each as its x and y.
        slot: The colour that it takes if that is free, so that a state keeps its own.
        neutral: Whether it is black instead, as data and baselines are.
    """

    name: str
    x: Floats
    y: Floats
    form: Literal["line", "steps", "bars", "dots"] = "line"
    bands: Sequence[Sequence[Floats] | Floats] = ()
    others: Sequence[tuple[Floats, Floats]] = ()
    band_x: Floats | None = None
    slot: int = 0
    neutral: bool = False


class Span(NamedTuple):
    """A stretch of the horizontal axis to shade, or a place to mark if it has no length."""

    name: str
    begin: float
    end: float


@dataclass(frozen=True)
class Sketch:
    """One result's part of a picture.

    Attributes:
        source: What tells it from other results on the same axes, if it is given no label.
        until: Where the picture may end, because nothing more happens.
        calendar: Marks the axis of time with its unit or its dates. Equal ones do the same.
    """

    traces: Sequence[Trace]
    up: Scale
    source: str
    title: str = ""
    across: Scale = TIME
    spans: Sequence[Span] = ()
    until: float | None = None
    calendar: Callable[[Axes], None] | None = None


def chosen(variables: Names, known: Collection[str], default: Sequence[str]) -> list[str]:
    """The variables that were asked for."""
    if variables is None:
        return list(default)
    return _among("variable", variables, known)  # type: ignore[return-value]


def chosen_groups(groups: Which, known: Collection[Hashable], what: str) -> list[Hashable]:
    """The groups that were asked for: none, all, one or several."""
    if groups is False or groups is None:
        return []
    if not known:
        raise InputError(
            f"{what} has no groups to draw. Leave groups out, or solve, simulate or forecast a "
            "population with groups, such as network.grouped_by(attribute)."
        )
    return list(known) if groups is True else _among("group", groups, known)


def alone(names: Sequence[str], apart: Collection[str], groups: Collection[object] = ()) -> bool:
    """Whether one of the variables that need axes of their own was asked for."""
    found = [name for name in names if name in apart]
    if found and (len(names) > 1 or groups):
        raise InputError(
            f"{found[0]!r} is a picture of its own. Draw it without other variables or groups."
        )
    return bool(found)


def _among(kind: str, asked: object, known: Collection[Hashable]) -> list[Hashable]:
    one = isinstance(asked, str) or (isinstance(asked, tuple) and asked in list(known))
    names = list(asked) if isinstance(asked, Iterable) and not one else [asked]
    if not names:
        raise InputError(f"Name at least one {kind} to draw. {checks.choices('', known, most=30)}")
    for name in names:
        if name not in list(known):
            raise InputError(
                f"There is no {kind} {checks.brief(name)} to draw. "
                + checks.choices(name, known, most=30)
            )
    return list(dict.fromkeys(names))
