"""What all charts over time share: the unit or the dates, and shade where something acts."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from netdemic._support.files import Record
from netdemic.io.timed.options import DAY, SECONDS
from netdemic.report.clock import Clock

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MEASURES = "Measures in force"
_HATCHES = {MEASURES: "//", "Transmission lowered": "\\\\", "Transmission raised": ".."}


class Span(NamedTuple):
    """A stretch of time, whose end may be infinite."""

    begin: float
    end: float
    label: str


def spans(settings: Record) -> list[Span]:
    """When a result's schedule changes transmission, and when any of its measures is in force."""
    changes = [*settings["disease"]["schedule"], (math.inf, 1)]
    found = [
        Span(begin, end, f"Transmission {'lowered' if factor < 1 else 'raised'}")
        for (begin, factor), (end, _) in pairwise(changes)
        if factor != 1
    ]
    found += [
        Span(each["begin"], math.inf if each["end"] is None else each["end"], MEASURES)
        for each in settings.get("measures", ())
    ]
    joined: list[Span] = []
    for span in sorted(found, key=lambda span: (span.label, span.begin)):
        if joined and joined[-1].label == span.label and span.begin <= joined[-1].end:
            joined[-1] = joined[-1]._replace(end=max(span.end, joined[-1].end))
        elif span.begin < span.end:
            joined.append(span)
    return joined


def shade(ax: Axes, settings: Record, offset: float = 0.0) -> None:
    """Shade those spans, within the present limits. The axis has time 0 at `offset`.

    Hatching tells the kinds apart without colour.
    """
    (left, right), named = ax.get_xlim(), set()
    for begin, end, label in spans(settings):
        if (begin := max(begin + offset, left)) < (end := min(end + offset, right)):
            look = {"fc": "#f3efe2", "ec": "#ddd5bb", "lw": 0, "hatch": _HATCHES[label]}
            ax.axvspan(begin, end, zorder=0, label=None if label in named else label, **look)  # type: ignore[arg-type]
            named.add(label)
    ax.set_xlim(left, right)


def mark_time(ax: Axes, settings: Record) -> None:
    """Name the unit on an axis of the result's own times, or label it with dates."""
    clock, (left, right) = Clock.of(settings), ax.get_xlim()
    first, last = clock.at(left), clock.at(right)
    if first is None or last is None:
        ax.set_xlabel(f"{clock.units.capitalize()} since the start" if clock.unit else "Time")
        return
    days = (last - first).total_seconds() / DAY
    form = "%H:%M\n{} %b" if days < 6 else "{} %b" if days < 400 else "%b %Y"

    def label(t: float, _: object) -> str:
        return moment.strftime(form).format(moment.day) if (moment := clock.at(t)) else ""

    whole = days >= 6 and SECONDS[clock.unit or "day"] == DAY
    ax.locator_params(axis="x", nbins=5, integer=whole)
    ax.xaxis.set_major_formatter(label)
    ax.set_xlabel(f"Date, from {clock.date(0)}")
