"""The plots of a fit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.text import figure, for_plot
from netdemic.report.fit import words
from netdemic.report.sketching import dated
from netdemic.results.estimates import Estimates
from netdemic.results.plots.curves import histogram
from netdemic.results.plots.sketch import (
    Names,
    Scale,
    Sketch,
    Span,
    Trace,
    Which,
    alone,
    chosen,
    chosen_groups,
)
from netdemic.results.plots.style import COLOURS, as_percent, prepare

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COUNTED = {"incidence": "Reported cases", "prevalence": "Counted as infectious"}


def sketch(found: Estimates, variables: Names, groups: Which) -> Sketch:
    """The counts within the fitted and the predicted bands, or the draws of a parameter."""
    chosen_groups(groups, (), "A fit")
    names = chosen(variables, ["reported", "infections", *found.draws], ["reported"])
    source, observed = str(found.settings["model"]), found.settings["observed"]
    if alone(names, found.draws):
        return _posterior(found, names[0], source)
    t, last, traces = found.course.t, len(found.counts) - 1, []
    for name in names:
        for said, part in (("fitted", slice(last + 1)), ("predicted", slice(last, None))):
            levels = getattr(found.course, name)[:, part]
            said += f" {name}" * (len(names) > 1)
            traces.append(Trace(said, t[part], levels[2], bands=[levels[::4], levels[1::2]]))
    what = "New infections"
    if "reported" in names:
        traces.append(Trace("counts", t[: last + 1], found.counts, "dots", neutral=True))
        what = "People" if names[1:] else _COUNTED.get(observed, f"Counted in {observed}")
    title = f"{source}: median, 50% and 90% bands"
    # The settings hold the first guess of each factor.
    given = found.settings["disease"]["schedule"]
    schedule = [(time, found.best.get(f"schedule[{time:.12g}]", factor)) for time, factor in given]
    settings = found.settings | {"disease": {"schedule": schedule}}
    return dated(Sketch(traces, Scale(what, "people"), source, title), settings)


def _posterior(found: Estimates, name: str, source: str) -> Sketch:
    draws, (_, *ends) = found.draws[name], found.intervals[name]
    if name == "doubling_time":  # Near the threshold it has no bound.
        draws = np.where(draws <= 10 * np.median(draws), draws, np.inf)
    bars = histogram(name, draws)
    marks = [Span("90% interval", x, x) for x in ends if x is not None and x <= bars.x[-1]]
    across = Scale(words.label(name), "share" if name == "final_size" else "number")
    return Sketch([bars], Scale("Share of the draws", "share"), source, source, across, marks)


def counts(found: Estimates, ax: Axes | None) -> Axes:
    """The counts, within what the model would report."""
    observed = found.settings["observed"]
    ax = _bands(found, found.course.reported, ax, _COUNTED.get(observed, f"Counted in {observed}"))
    x = _axis(found)[: len(found.counts)]
    ax.plot(x, found.counts, "o", color="black", ms=3.5, label="Counts", clip_on=False, zorder=5)
    return _finish(ax)


def infections(found: Estimates, ax: Axes | None) -> Axes:
    """The true infections, reported or not."""
    return _finish(_bands(found, found.course.infections, ax, "New infections"))


def posterior(found: Estimates, name: str, ax: Axes | None) -> Axes:
    """The draws of one parameter, or figure, with their 90% interval."""
    ax = prepare(ax, words.label(name), "Share of the draws")
    draws, (_, low, high) = found.draws[name], found.intervals[name]
    finite = draws[draws <= 10 * np.median(draws)] if name == "doubling_time" else draws
    wide = finite.max() > 20 * finite.min() > 0
    bins = np.geomspace(finite.min(), finite.max(), 25).tolist() if wide else 24
    ax.hist(finite, bins, weights=np.full(len(finite), 1 / len(draws)), color=COLOURS[0], alpha=0.7)
    for end in (end for end in (low, high) if end is not None and end <= finite.max()):
        ax.axvline(end, color="black", ls=":", lw=1)
    ax.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
    if wide:
        ax.set_xscale("log")
    else:
        ax.locator_params(axis="x", nbins=5)
    ax.xaxis.set_major_formatter(as_percent if name == "final_size" else lambda x, _: figure(x))
    return ax


def _axis(found: Estimates) -> Floats:
    if found.origin is None:
        return found.course.t
    from matplotlib.dates import date2num

    return np.asarray(date2num(np.datetime64(found.origin)) + found.course.t)  # type: ignore[no-untyped-call]


def _bands(found: Estimates, levels: Floats, ax: Axes | None, what: str) -> Axes:
    ax, x = prepare(ax, "" if found.origin else "Time", what, percent=False), _axis(found)
    last = len(found.counts) - 1
    parts = {"Fitted": slice(last + 1), "Predicted": slice(last, None)}
    for (name, part), colour in zip(parts.items(), COLOURS, strict=False):
        for low, high in ((0, 4), (1, 3)):
            band = levels[low, part], levels[high, part]
            ax.fill_between(x[part], *band, color=colour, alpha=0.2, lw=0)
        ax.plot(x[part], levels[2, part], color=colour, label=name)
    ax.locator_params(nbins=7, steps=[1, 2, 5, 10])
    if found.origin:
        from matplotlib import dates

        ticks = dates.AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(ticks)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(ticks))  # type: ignore[no-untyped-call]
    title = f"{found.settings['model']}: median, 50% and 90% bands"
    ax.set_title(for_plot(title), loc="left", fontsize="medium")
    return ax


def _finish(ax: Axes) -> Axes:
    ax.set_ylim(bottom=0)
    ax.legend(frameon=False)
    return ax
