"""The plots of a forecast."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.text import for_plot, points
from netdemic.report.network.replay import most_typical
from netdemic.report.portrait import Portrait
from netdemic.report.sketching import dated
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Findings
from netdemic.results.plots import curves
from netdemic.results.plots.sketch import (
    Names,
    Sketch,
    Trace,
    Which,
    alone,
    chosen,
    chosen_groups,
)
from netdemic.results.plots.style import (
    COLOURS,
    DASHES,
    as_percent,
    end_of_action,
    prepare,
    show_the_action,
)
from netdemic.results.typical import Example

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_LABELS = {
    "prevalence": "Infectious",
    "incidence": "Newly infected per unit of time",
    "cumulative": "Infected so far",
    "S": "Susceptible",
}


def sketch(forecast: Findings, variables: Names, groups: Which) -> Sketch:
    """A typical outbreak among others; or the groups, a histogram, or the models."""
    curve, runs = forecast.curve, forecast.typical_runs
    parts = chosen_groups(groups, curve.groups if groups is not False else (), "This forecast")
    apart = [*curves.PER_RUN] * bool(runs) + ["models"] * bool(forecast.scores)
    known = [name for name in curve.names if name not in curves.TIMELESS]
    names = chosen(variables, [*known, *apart], ["prevalence"])
    if alone(names, apart, parts) and forecast.runs and names != ["models"]:
        return forecast.runs._sketch(names, False)
    trim = forecast.settings["times"] is None
    if names == ["models"]:
        made = _models(forecast)
    elif runs is None:
        made = curve._sketch(names, groups)
    else:
        made = _simulated(forecast, runs, names, parts)
    if not trim:
        made = replace(made, until=float(curve.t[-1]))
    return dated(made, forecast.settings)


def _which(forecast: Findings) -> str:
    return "major outbreaks" if forecast.outlook.kind == "split" else "runs"


def _simulated(
    forecast: Findings, runs: Ensemble, names: list[str], groups: list[Hashable]
) -> Sketch:
    """The outbreak that is most like the headline, where one outbreak is more than noise."""
    curve, which = forecast.curve, _which(forecast)
    made = curves.over_time(curve, names, groups, "forecast", title=f"Mean of {which}", trim=False)
    made = replace(made, until=end_of_action(curve.t, curve.prevalence, share=0.02))
    if groups:
        return made
    traces = [
        trace._replace(
            bands=[] if (band := forecast.band(name)) is None else [band], band_x=curve.t
        )
        for name, trace in zip(names, made.traces, strict=True)
    ]
    drawn = [_outbreaks(forecast, runs, name) for name in names]
    if not all(drawn):
        return replace(made, traces=traces, title=f"Mean and 90% band of {which}")
    traces = [
        trace._replace(x=x, y=y, others=others * (len(names) == 1))
        for trace, ((x, y), *others) in zip(traces, drawn, strict=True)
    ]
    return replace(made, traces=traces, title=f"A typical outbreak, and 90% band of {which}")


def _outbreaks(forecast: Findings, runs: Ensemble, name: str) -> list[tuple[Floats, Floats]]:
    """One series of the typical outbreak, and then of any others that the report draws."""
    if name in Example._fields:
        return [(each.t, getattr(each, name)) for each in Portrait(forecast).outbreaks]
    if name == "incidence" or not runs.holds("tallies"):
        return []
    return [(runs.t, runs[name][most_typical(runs, forecast.outlook)])]


def _models(forecast: Findings) -> Sketch:
    """Each model's prevalence beside the mean that it was judged against."""
    assert forecast.runs is not None
    curve, name = forecast.curve, f"mean of {_which(forecast)}"
    if forecast.aligned:
        curve = forecast.aligned
        name = f"mean of {'major' if forecast.disease.schedule else 'aligned'} outbreaks"
    traces = [Trace(name, curve.t, curve.prevalence, neutral=True)]
    unshifted = any(score.shift is None for score in forecast.scores)
    if unshifted and forecast.outlook.kind == "split" and forecast.runs.holds("mean"):
        traces.append(Trace("mean with fizzles", forecast.runs.t, forecast.runs.mean.prevalence))
    traces += [
        Trace(f"{e.model} ({points(e.error)})", e.curve.t + (e.shift or 0), e.curve.prevalence)
        for e in forecast.scores
    ]
    until = end_of_action(curve.t, curve.prevalence, share=0.01)
    title = "The models, each with its error in S in points"
    return Sketch(traces, curves.share_of(["prevalence"]), "forecast", title, until=until)


def series(forecast: Findings, name: str, ax: Axes | None, *, models: bool = False) -> Axes:
    """One series over time with its band, and if asked each model's."""
    ax, curve = prepare(ax, "Time", _LABELS[name]), forecast.curve
    major = "major outbreaks" if forecast.outlook.kind == "split" else "runs"
    label = f"Mean of {major}" if forecast.runs else curve.model
    colour = "black" if models and forecast.scores else COLOURS[0]
    aligned = forecast.aligned if models and forecast.scores else None
    if aligned:
        curve, label = (
            aligned,
            f"Mean of {'major' if forecast.disease.schedule else 'aligned'} outbreaks",
        )
    ax.plot(curve.t, curve[name], color=colour, lw=2.2, label=label)
    if not aligned and (band := forecast.band(name)) is not None:
        ax.fill_between(curve.t, *band, color=colour, alpha=0.15, lw=0, label=f"90% of {major}")
    unshifted = models and any(score.shift is None for score in forecast.scores)
    if (
        unshifted
        and forecast.runs
        and forecast.outlook.kind == "split"
        and forecast.runs.holds("mean")
    ):
        ax.plot(forecast.runs.t, forecast.runs.mean[name], "k:", lw=2.2, label="Mean with fizzles")
    for n, score in enumerate(forecast.scores if models else ()):
        look = {"color": COLOURS[n % 6], "linestyle": DASHES[(n + 1 + n // 6) % len(DASHES)]}
        label = f"{score.model} ({points(score.error)})"
        ax.plot(score.curve.t + (score.shift or 0), score.curve[name], lw=1.3, label=label, **look)
    if forecast.settings["times"] is None:
        show_the_action(ax, curve.t, curve.prevalence, share=0.01)
    else:
        ax.set_xlim(forecast.curve.t[0], max(forecast.curve.t[-1], 1e-300))
    if name != "S":
        ax.set_ylim(bottom=0)
    title = "Error in S, in points" if models and forecast.scores else None
    ax.legend(frameon=False, fontsize="small", title=title, title_fontsize="small")
    return ax


def final_sizes(forecast: Findings, ax: Axes) -> Axes:
    """The share of runs at each final size, in bins of whole people."""
    assert forecast.runs is not None
    prepare(ax, "Share of the population ever infected", "Share of runs")
    size, people = (
        forecast.runs.num_nodes,
        np.rint(forecast.runs.final_sizes * forecast.runs.num_nodes),
    )
    width = np.ceil((np.ptp(people) + 1) / 40)
    edges = np.arange(people.min() - 0.5, people.max() + width, width)
    counts = np.histogram(people, edges)[0]
    ax.stairs(counts / len(people), edges / size, fill=True, color=COLOURS[0])
    ax.xaxis.set_major_formatter(as_percent)
    ax.locator_params(axis="x", nbins=6)
    if (cut := forecast.outlook.major_above) is not None:
        ax.axvline(cut + 0.5 / size, color="black", ls=":", label="Major outbreaks begin")
        ax.legend(frameon=False, fontsize="small")
    return ax


def overview(forecast: Findings, figure: Figure) -> None:
    """A typical outbreak; and beside it the models, or else its infections so far."""
    from netdemic.results.plots.drawing import draw

    figure.set_size_inches(11.5, 4.6)
    second = "cumulative" if "cumulative" in forecast.curve else "S"
    names = "prevalence", "models" if forecast.scores else second
    for ax, name in zip(figure.subplots(1, 2), names, strict=True):
        draw(ax, sketch(forecast, name, False), None, {})
    inputs = Portrait(forecast).inputs
    figure.suptitle(for_plot(f"{inputs['Population']}, {inputs['Disease']}"), x=0.01, ha="left")
