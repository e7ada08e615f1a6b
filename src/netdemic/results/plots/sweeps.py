"""The picture of a sweep."""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.ticker import PercentFormatter

from netdemic._support import checks
from netdemic._support.text import for_plot
from netdemic.errors import InputError
from netdemic.results.plots.style import prepare, style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS = ("lines", "heat-map")
_SHARES = ("final_size", "peak", "last_prevalence", "persistence", "major_probability")
_MOST_LINES = 7


def plot_sweep(
    table: pd.DataFrame,
    value: str | None = None,
    *,
    kind: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one column of a `sweep` against the first name that it varied.

    Args:
        value: By default the final size, or the last prevalence where immunity wanes.
        kind: "lines", one for each value of the other names; or a "heat-map" of two names. By
            default it is a heat map where lines would be too many.
    """
    columns = list(checks.instance("The table", table, pd.DataFrame, "sweep(...)").columns)
    if not (varied := list(table.attrs.get("settings", {}).get("vary", ()))):
        raise InputError(
            "This table does not say what was varied. Pass the one that sweep returns."
        )
    value = value or ("last_prevalence" if "last_prevalence" in columns else "final_size")
    if value not in (measures := columns[len(varied) : -1]):
        raise InputError(
            f"There is no column {checks.brief(value)}. {checks.choices(value, measures)}"
        )
    data = table.assign(**{name: _tidy(table[name]) for name in varied})
    across, *others = [name for name in varied if data[name].nunique() > 1] or varied[:1]
    many = len(others) == 1 and data[others[0]].nunique() > _MOST_LINES
    if (kind := kind or KINDS[many]) not in KINDS:
        raise InputError(f"There is no plot {checks.brief(kind)}. {checks.choices(kind, KINDS)}")
    if kind == "lines":
        return _lines(data, across, others, value, ax)
    if len(others) != 1:
        raise InputError("A heat map needs exactly two varied names. Draw lines instead.")
    return _heat_map(data, across, others[0], value, ax)


def _tidy(column: pd.Series[Any]) -> pd.Series[Any]:
    return column if all(isinstance(v, Real) for v in column) else column.map(for_plot)


def _label(name: str) -> str:
    return "R0" if name == "r0" else name.replace("_", " ")


def _shown(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.4g}"


def _is_share(value: str) -> bool:
    return value in _SHARES or value.startswith("final_size")


def _lines(data: pd.DataFrame, across: str, others: list[str], value: str, ax: Axes | None) -> Axes:
    ax = prepare(ax, _label(across), _label(value), percent=_is_share(value))
    if data[across].dtype.kind in "iuf":
        data = data.sort_values(across, kind="stable")
    for n, (key, rows) in enumerate(data.groupby(others, sort=False) if others else [((), data)]):
        ax.plot(
            rows[across], rows[value], marker=".", label=", ".join(map(_shown, key)), **style(n)
        )
        if f"{value}_q05" in rows:
            band = rows[f"{value}_q05"], rows[f"{value}_q95"]
            ax.fill_between(rows[across], *band, color=style(n)["color"], alpha=0.15, lw=0)
            ax.set_title("Mean and 90% band", loc="left")
    if others:
        ax.legend(frameon=False, title=for_plot(", ".join(map(_label, others))))
    return ax


def _heat_map(data: pd.DataFrame, across: str, up: str, value: str, ax: Axes | None) -> Axes:
    ax = prepare(ax, _label(across), _label(up), percent=False)
    cells = data.pivot_table(value, index=up, columns=across, dropna=False)
    image = ax.imshow(cells, origin="lower", aspect="auto", cmap="viridis")
    for axis, values in ((ax.xaxis, cells.columns), (ax.yaxis, cells.index)):
        places = np.arange(len(values))[:: 1 + len(values) // 10]
        axis.set_ticks(places, [_shown(values[place]) for place in places])
    ax.grid(visible=False)
    form = PercentFormatter(1) if _is_share(value) else None
    ax.figure.colorbar(image, ax=ax, label=_label(value), format=form)
    return ax
