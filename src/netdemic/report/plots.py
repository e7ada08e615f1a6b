"""The plots of a forecast."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING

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
    end_of_action,
)
from netdemic.results.typical import Example

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
