"""Give a sketch the unit of time, the dates and the shading of the report's own charts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from netdemic._support.files import Record
from netdemic.report import axes
from netdemic.results.plots.sketch import Sketch, Span

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class _Calendar:
    time_unit: str
    start_date: str | None

    def __call__(self, ax: Axes) -> None:
        axes.mark_time(ax, vars(self))


def spans(settings: Record) -> list[Span]:
    """When the schedule or the measures act."""
    return [Span(each.label.lower(), each.begin, each.end) for each in axes.spans(settings)]


def dated(sketch: Sketch, settings: Record, shaded: Sequence[Span] | None = None) -> Sketch:
    """A sketch over time, on the result's clock. By default its own spans are shaded."""
    unit = settings.get("time_unit")
    calendar = _Calendar(unit, settings.get("start_date")) if unit else None
    return replace(sketch, calendar=calendar, spans=spans(settings) if shaded is None else shaded)
