"""Fill the fit's template."""

from functools import partial

import numpy as np

from netdemic.report import sheet
from netdemic.report.fit import plots, words
from netdemic.results.estimates import Estimates


def render(found: Estimates) -> str:
    """The whole report."""
    course, answer = found.course, words.answer(found)
    busiest = words.when(found, course.t[course.infections[2].argmax()])
    charts = {
        "counts": sheet.chart(
            partial(plots.counts, found),
            f"The counts, which reach {np.nanmax(found.counts):,.0f}, within the model's bands.",
        ),
        "infections": sheet.chart(
            partial(plots.infections, found),
            f"The true infections. Their median peaks at {busiest}.",
        ),
    }
    drawn = [name for name, each in found.intervals.items() if np.isfinite(each.value)]
    for name in drawn:
        low, high = (words.shown(name, end or 0) for end in found.intervals[name][1:])
        about = f"The draws of {words.label(name)}: 90% lie from {low} to {high}."
        charts[f"draws of {name}"] = sheet.chart(partial(plots.posterior, found, name), about, 2.4)
    return sheet.fill(
        "fit/page.html",
        result=found,
        answer=answer,
        source=[words.source(found)],
        rows=words.table(found),
        drawn={name: words.label(name) for name in drawn},
        charts=charts,
    )
