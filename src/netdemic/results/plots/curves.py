"""Series over time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.text import for_plot
from netdemic.results.plots.style import prepare, show_the_action, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Series = Mapping[str, Floats]

_USUAL = ("S", "I", "R", "E")


def states(
    ax: Axes | None,
    t: Floats,
    series: Series,
    names: Sequence[str],
    title: str,
    band: tuple[Series, Series] | None = None,
    *,
    trim: bool,
) -> Axes:
    """Each named state, within a band if given. `trim` leaves out a long flat end."""
    ax = prepare(ax, "Time", "Share of the population")
    order = [*_USUAL, *(name for name in names if name not in _USUAL)]
    for name in names:
        look = style(order.index(name))
        ax.plot(t, series[name], label=for_plot(name), **look)
        if band:
            low, high = band
            ax.fill_between(t, low[name], high[name], color=look["color"], alpha=0.18, lw=0)
    if trim:
        show_the_action(ax, t, np.array([series[name] for name in names]))
    ax.set_ylim(bottom=0)
    ax.set_title(for_plot(title), loc="left")
    ax.legend(frameon=False)
    return ax


def events_so_far(ax: Axes | None, events: Series) -> Axes:
    """The share of people whose event has come, from each person's time of it."""
    ax = prepare(ax, "Time", "Share of the population")
    for index, (label, times) in enumerate(events.items(), 1):
        t = np.append(0, np.sort(times[np.isfinite(times)]))
        ax.step(t, np.arange(len(t)) / len(times), where="post", label=label, **style(index))
    ax.legend(frameon=False)
    return ax
