"""The plots of a comparison. A scenario has one colour in all of them."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.text import counted, figure, for_plot
from netdemic.errors import InputError
from netdemic.report.sketching import dated, spans
from netdemic.results.plans import Outcome, Plans
from netdemic.results.plots.curves import WORDS, share_of, whole_bins
from netdemic.results.plots.sketch import (
    Names,
    Scale,
    Sketch,
    Trace,
    Which,
    alone,
    chosen,
    chosen_groups,
)
from netdemic.results.plots.style import COLOURS, end_of_action, prepare

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "osD^vPX"


def sketch(plans: Plans, variables: Names, groups: Which) -> Sketch:
    """Each scenario's typical outbreak, or the histogram of its cases."""
    chosen_groups(groups, (), "A comparison")
    names = chosen(variables, [*WORDS, "final_sizes"], ["prevalence"])
    outcomes, source = list(plans.outcomes.values()), "comparison"
    if alone(names, ["final_sizes"]):
        cases = [each.cases.astype(float) for each in outcomes]
        edges = whole_bins(np.concatenate(cases))
        bars = [
            Trace(each.name, edges, np.histogram(each.cases, edges)[0] / plans.runs, "bars")
            for each in outcomes
        ]
        bars[0] = bars[0]._replace(neutral=True)
        return Sketch(bars, Scale("Share of runs", "share"), source, "", Scale("Cases", "people"))
    # One run's infections from one time to the next are mostly noise.
    typical = "incidence" not in names
    traces = [
        Trace(
            each.name + f": {name}" * (len(names) > 1),
            *_series(each, name, typical),
            neutral=each is plans.baseline,
        )
        for name in names
        for each in outcomes
    ]
    until = None
    if plans.settings["times"] is None:
        t = np.unique(np.concatenate([each.t for each in outcomes]))
        prevalence = np.array([np.interp(t, each.t, each.prevalence) for each in outcomes])
        until = end_of_action(t, prevalence, share=0.02)
    title = f"Mean of {counted(plans.runs, 'run')}"
    if typical:
        title = "A typical outbreak"
        title += " that takes off," * any(0 < e.typical.runs < plans.runs for e in outcomes)
    shared = spans(plans.settings)
    # Shade that lasts throughout would say nothing of a plan, and hide that of the others.
    own = [
        span._replace(name=f"{each.name}: {span.name}")
        for each in outcomes[1:]
        for span in spans(plans.settings_of(each.name))
        if span not in shared and (span.begin, span.end) != (0, np.inf)
    ]
    made = Sketch(traces, share_of(names), source, f"{title} under each plan", until=until)
    return dated(made, plans.settings, shared + own)


def _series(outcome: Outcome, name: str, typical: bool) -> tuple[Floats, Floats]:
    run = outcome.typical.example if typical else outcome
    if name != "incidence":
        return run.t, getattr(run, name)
    if len(run.t) < 2:
        raise InputError("Runs that are seen at one time have no incidence. Give more times.")
    return run.t, np.gradient(run.cumulative, run.t)


def trade_off(plans: Plans, ax: Axes | None) -> Axes:
    """The cases averted, with their intervals, against the time away."""
    ax = prepare(ax, "Time away, summed over people", "Cases averted", percent=False)
    for n, each in enumerate(plans.outcomes.values()):
        value, _, high = plans.averted(each.name)
        marker, label = _MARKERS[n % len(_MARKERS)], _label(each.name)
        away, half = each.costs["time_away"], (high or 0) - value
        ax.errorbar(away, value, half, color=_colour(n), fmt=marker, capsize=3, label=label)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(lambda value, _: figure(value))
    ax.locator_params(nbins=6)
    return ax


def legend(ax: Axes, *, below: bool = False) -> None:
    """Every name is listed, also one that begins with an underscore."""
    handles = ax.containers
    labels = [str(each.get_label()) for each in handles]
    if below:
        ax.figure.legend(handles, labels, loc="outside lower center", ncols=2, frameon=False)  # type: ignore[call-overload]
    else:  # A frame keeps the legend's markers apart from the data.
        ax.legend(handles, labels, loc="lower right", fontsize="small")


def overview(plans: Plans, picture: Figure) -> None:
    """The curves beside the trade-off."""
    from netdemic.results.plots.drawing import draw

    picture.set_size_inches(11.5, 4.6)
    left, right = picture.subplots(1, 2)
    draw(left, sketch(plans, None, False), None, {})
    legend(trade_off(plans, right))


def _colour(index: int) -> str:
    return COLOURS[(index - 1) % (len(COLOURS) - 1)] if index else "black"


def _label(name: str) -> str:
    return "\n".join(map(for_plot, textwrap.wrap(name, 26, max_lines=2, placeholder="…")))
