"""A fit's page."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from netdemic.report import charts, sheet
from netdemic.report.clock import Clock
from netdemic.report.fit import plots, words
from netdemic.report.plain import assumptions, measures
from netdemic.report.sheet import Block, Chart, Section
from netdemic.results.estimates import Estimates
from netdemic.results.plots.style import COLOURS

_SOUND = (
    "The fit passed its own checks: the search settled, the counts tell the estimates apart, none "
    "lies at the edge of its range, and the model resembles the counts."
)


def render(found: Estimates) -> str:
    """The whole report."""
    settings, course = found.settings, found.course
    busiest = words.when(found, course.t[course.infections[2].argmax()])
    counts = sheet.chart(
        partial(_bands, found, "reported"),
        f"The counts, which reach {np.nanmax(found.counts):,.0f}, within the model's bands.",
        "The counts, and what the model would report. About half of them should lie in the darker "
        "band, and nine in ten in the lighter.",
        3.8,
    )
    infections = sheet.chart(
        partial(_bands, found, "infections"),
        f"The true infections. Their median peaks at {busiest}.",
        "The true new infections from each count to the next, whether they are reported or not.",
        3.8,
    )
    in_force = measures.sentences(settings.get("measures", ()), Clock.of(settings))
    acting: list[Block] = [f"In force during the counts: {' '.join(in_force)}"] * bool(in_force)
    drawn = [name for name, each in found.intervals.items() if np.isfinite(each.value)]
    details: list[Block] = [*words.estimates(found), words.table(found), words.source(found)]
    details.append([_posterior(found, name) for name in drawn])
    sections = [
        Section("The counts, and what comes next", [[counts, infections], words.ahead(found)]),
        Section("Measures", [*acting, words.acting_now(found), words.plans(found)]),
        Section("What was assumed", [words.assumed(found)]),
        Section("How sure the figures are", [None if found.doubts else _SOUND]),
        Section("For modellers: the estimates", details, folded=True),
    ]
    return sheet.fill(
        "Fit to case counts",
        assumptions.subject(settings["population"], found.num_nodes),
        words.headline(found),
        [*found.doubts, *words.caveats(found)],
        sections,
        settings=settings,
        command=found.command,
    )


def _bands(found: Estimates, name: str, ax: Axes) -> None:
    t, levels, last = found.course.t, getattr(found.course, name), len(found.counts) - 1
    charts.in_people(ax, "People counted" if name == "reported" else "New infections")
    parts = {"Fitted": (slice(last + 1), "-"), "Predicted": (slice(last, None), "--")}
    for (label, (part, dashes)), colour in zip(parts.items(), COLOURS, strict=False):
        for low, high in ((0, 4), (1, 3)):
            ax.fill_between(t[part], *levels[[low, high], part], color=colour, alpha=0.2, lw=0)
        ax.plot(t[part], levels[2, part], dashes, color=colour, label=label)
    if name == "reported":
        ax.plot(t[: last + 1], found.counts, "ko", ms=3.5, label="Counts", clip_on=False, zorder=5)
    charts.finish(ax, words.at_best(found), columns=3)


def _posterior(found: Estimates, name: str) -> Chart:
    low, high = (words.shown(name, end or 0) for end in found.intervals[name][1:])
    return sheet.chart(
        partial(plots.posterior, found, name),
        f"The plausible values of the {words.label(name)}: 90% lie from {low} to {high}.",
        f"The plausible values of the {words.label(name)}. The dotted lines hold 90% of them.",
        2.4,
    )
