"""Sketches of series over time, and of figures that differ from run to run."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Protocol

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.errors import InputError
from netdemic.results.plots.sketch import Scale, Sketch, Trace
from netdemic.results.plots.style import end_of_action

WORDS = {
    "prevalence": "Infectious",
    "incidence": "Newly infected per unit of time",
    "cumulative": "Infected so far",
}
PER_RUN = {
    "final_sizes": Scale("Share of the population ever infected", "share"),
    "peaks": Scale("Share infectious at the peak", "share"),
    "peak_times": Scale("Time of the peak", "time"),
    "end_times": Scale("Time of dying out", "time"),
}
TIMELESS = ("degrees", "S_k0", "risk", "final_size_distribution")

_USUAL = ("S", "I", "R", "E")
_MOST_COLUMNS = 7
_BINS = 40


class Series(Protocol):
    """A `Curve`, which cannot be imported here because it draws itself with this."""

    @property
    def t(self) -> Floats: ...
    @property
    def states(self) -> tuple[str, ...]: ...
    @property
    def series(self) -> Mapping[str, Floats]: ...
    @property
    def groups(self) -> Mapping[Hashable, Series]: ...
    def __contains__(self, name: object) -> bool: ...
    def __getitem__(self, name: str) -> Floats: ...


def over_time(
    curve: Series,
    names: Sequence[str],
    groups: Sequence[Hashable],
    source: str,
    *,
    title: str,
    trim: bool,
    band: Sequence[Series] = (),
) -> Sketch:
    """Each named variable, of the whole or of each group. `trim` leaves out a long flat end."""
    order = [*_USUAL, *(name for name in curve.states if name not in _USUAL)]
    traces = []
    for group in groups or [None]:
        part, *edges = (each.groups[group] if groups else each for each in (curve, *band))
        for name in names:
            bands = [[edge[name] for edge in edges]] if edges and name in edges[0] else []
            slot = order.index(name) if name in order and not groups else 0
            for words, values in _columns(part, name):
                if groups:
                    words = f"{group}" if len(names) == 1 and words == name else f"{words}[{group}]"
                traces.append(Trace(words, curve.t, values, bands=bands, slot=slot))
    until = end_of_action(curve.t, np.array([each.y for each in traces])) if trim else None
    shares = all(name in curve.series for name in names)
    up = share_of(names, groups) if shares else Scale(", ".join(names), "number")
    return Sketch(traces, up, source, title, until=until)


def share_of(names: Sequence[str], groups: Sequence[Hashable] = ()) -> Scale:
    """The axis for these of the main series."""
    whose = "each group" if groups else "the population"
    if len(names) == 1 and (names[0] in WORDS or groups):
        return Scale(WORDS.get(names[0], names[0]) + f", of {whose}" * bool(groups), "share")
    return Scale(f"Share of {whose}", "share")


def _columns(curve: Series, name: str) -> Iterator[tuple[str, Floats]]:
    """A variable with an index is several lines: all of them, or some that span its bulk."""
    values = curve[name]
    if values.ndim == 1:
        yield name, values
        return
    if values.ndim > 2:
        raise InputError(
            f"{name} is a table at each time, which is too many lines. Draw a part of "
            f"curve[{name!r}] against curve.t with Matplotlib."
        )
    columns = np.arange(values.shape[1])
    if len(columns) > _MOST_COLUMNS:
        heights = np.nan_to_num(np.abs(values)).max(axis=0)
        columns = columns[heights >= 0.02 * heights.max()]
        columns = np.unique(columns[np.linspace(0, len(columns) - 1, _MOST_COLUMNS).astype(int)])
    by_degree = name.endswith("_k") and "degrees" in curve
    for column in columns:
        index = f"k={curve['degrees'][column]:g}" if by_degree else column
        yield f"{name}[{index}]", values[:, column]


def histogram(name: str, values: Floats, people: int | None = None, *, log: bool = False) -> Trace:
    """The share of the values in each bin. Shares of `people` get whole people."""
    total, values = len(values), values[np.isfinite(values)]
    if not len(values):
        raise InputError(f"No run has a finite value of {name}, so there is nothing to draw.")
    if people:
        whole = np.rint(values * people)
        counts, edges = np.histogram(whole, whole_bins(whole))
    else:
        bins = min(_BINS, max(8, round(len(values) ** 0.5)))
        spaced = np.geomspace(values.min(), values.max(), bins + 1) if log else bins
        counts, edges = np.histogram(values, spaced)
    return Trace(name, edges / (people or 1), counts / total, "bars")


def whole_bins(people: Floats) -> Floats:
    """Edges between whole numbers, so that no bin holds more of those than another."""
    width = np.ceil((np.ptp(people) + 1) / _BINS)
    return np.arange(people.min() - 0.5, people.max() + width, width)


def per_run(name: str, values: Floats, people: int, source: str) -> Sketch:
    """The histogram of one of `PER_RUN`."""
    bars = histogram(name, values, people if PER_RUN[name].unit == "share" else None)
    bars = bars._replace(name=name.replace("_", " "))
    return Sketch([bars], Scale("Share of runs", "share"), source, source, PER_RUN[name])


def so_far(name: str, comings: Floats, goings: Floats | None = None, slot: int = 0) -> Trace:
    """The share of people whose event has come, and not gone, from each person's times."""
    come, gone = (
        each[np.isfinite(each)] for each in (comings, comings[:0] if goings is None else goings)
    )
    t = np.unique(np.concatenate([[0], come, gone]))
    people = np.searchsorted(np.sort(come), t, "right") - np.searchsorted(np.sort(gone), t, "right")
    return Trace(name, t, people / len(comings), "steps", slot=slot)


def rate(name: str, times: Floats) -> Trace:
    """Events per person and unit of time, in bins. Those at time 0 were there already."""
    later = times[np.isfinite(times) & (times > 0)]
    bins = min(_BINS, max(1, round(len(later) ** 0.5)))
    counts, edges = np.histogram(later, bins, (0, later.max(initial=0) or 1))
    return Trace(name, edges, np.append(counts / np.diff(edges), 0) / len(times), "steps")
