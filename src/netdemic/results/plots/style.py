"""The look that all plots share, and the plots of curves and ensembles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.text import for_plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from netdemic.results.curve import Curve

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 2, 1, 2, 1, 2)))
_USUAL = ("S", "I", "R", "E")


def prepare(ax: Axes | None, xlabel: str, ylabel: str, *, percent: bool = True) -> Axes:
    """The caller's axes, or new ones, labelled and uncluttered."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    ax.set(xlabel=for_plot(xlabel), ylabel=for_plot(ylabel))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    if percent:
        ax.yaxis.set_major_formatter(as_percent)
    return ax


def as_percent(share: float, _: object = None) -> str:
    """The label of a tick."""
    return f"{100 * share:g}%"


def style(index: int) -> dict[str, Any]:
    """A colour, and once those run out a dash pattern too."""
    lap, colour = divmod(index, len(COLOURS))
    return {"color": COLOURS[colour], "linestyle": DASHES[lap % len(DASHES)]}


def show_the_action(ax: Axes, t: Floats, values: Floats, share: float = 0.003) -> None:
    """Leave out the long flat end of a curve. `values` has a row per series."""
    values = np.atleast_2d(values)
    moving = np.abs(values - values[:, -1:]) > share * np.ptp(values, axis=1, keepdims=True)
    if moving.any():
        end = t[np.flatnonzero(moving.any(axis=0))[-1] + 1]
        ax.set_xlim(t[0], min(t[-1], t[0] + 1.1 * (end - t[0])))


def states(curve: Curve, ax: Axes | None, band: tuple[Curve, Curve] | None = None) -> Axes:
    """Each state over time, with a band between two other curves if given."""
    ax = prepare(ax, "Time", "Share of the population")
    order = [*_USUAL, *(name for name in curve.states if name not in _USUAL)]
    lines = []
    for name in curve.states:
        look = style(order.index(name))
        lines += ax.plot(curve.t, curve[name], label=for_plot(name), **look)
        if band:
            low, high = band
            ax.fill_between(curve.t, low[name], high[name], color=look["color"], alpha=0.18, lw=0)
    if curve.settings.get("times") is None:
        show_the_action(ax, curve.t, np.array([curve[name] for name in curve.states]))
    ax.set_ylim(bottom=0)
    ax.set_title(for_plot(curve.model), loc="left")
    ax.legend(frameon=False)
    return ax
