"""The look that all plots share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.text import for_plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 2, 1, 2, 1, 2)))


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


def end_of_action(t: Floats, values: Floats, share: float = 0.003) -> float | None:
    """Where the long flat end of a curve begins. `values` has a row per series."""
    values = np.atleast_2d(values)
    moving = np.abs(values - values[:, -1:]) > share * np.ptp(values, axis=1, keepdims=True)
    if not moving.any():
        return None
    end = t[np.flatnonzero(moving.any(axis=0))[-1] + 1]
    return float(min(t[-1], t[0] + 1.1 * (end - t[0])))


def show_the_action(ax: Axes, t: Floats, values: Floats, share: float = 0.003) -> None:
    """Leave out the long flat end of a curve."""
    if (end := end_of_action(t, values, share)) is not None:
        ax.set_xlim(t[0], end)
