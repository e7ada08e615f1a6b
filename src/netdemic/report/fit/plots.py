"""The plots of a fit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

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
    finite = draws[np.isfinite(draws)]
    wide = bool(finite.max(initial=0) > 20 * finite.min(initial=np.inf) > 0)
    bars = histogram(name, draws, log=wide)
    marks = [Span("90% interval", x, x) for x in ends if x is not None and x <= bars.x[-1]]
    across = Scale(words.label(name), "share" if name == "final_size" else "number", wide)
    return Sketch([bars], Scale("Share of the draws", "share"), source, source, across, marks)


def posterior(found: Estimates, name: str, ax: Axes) -> None:
    """The same for the page, whose caption stands for the title and the legend."""
    from netdemic.results.plots.drawing import draw

    draw(ax, _posterior(found, name, ""), None, {}).legend().remove()
    ax.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=5)
