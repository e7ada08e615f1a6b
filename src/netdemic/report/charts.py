"""The report's pictures, each with its text alternative."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.ticker import LogLocator, MaxNLocator, PercentFormatter

from netdemic._support.arrays import Floats, Ints
from netdemic._support.text import figure, percent, points
from netdemic.report import plots
from netdemic.report.portrait import Portrait
from netdemic.report.sheet import Chart, chart
from netdemic.results.findings import Findings
from netdemic.results.plots.style import COLOURS, as_percent, prepare

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_all(forecast: Findings, said: Portrait) -> dict[str, Chart]:
    """Each chart that this forecast has the data for."""
    curve, runs = forecast.curve, forecast.runs
    charts = {
        "prevalence": chart(
            lambda ax: plots.series(forecast, "prevalence", ax),
            f"The share who are infectious over time. It is highest at time "
            f"{figure(curve.peak_time)}, with {percent(curve.peak)}.",
        ),
    }
    if "incidence" in curve:  # Runs seen at one time only have none.
        fastest = int(curve.incidence.argmax())
        charts["incidence"] = chart(
            lambda ax: plots.series(forecast, "incidence", ax),
            f"New infections over time. They are fastest at time {figure(curve.t[fastest])}, with "
            f"{percent(curve.incidence[fastest])} of the population per unit of time.",
        )
    if degrees := said.degrees:
        charts["degrees"] = chart(
            lambda ax: _degrees(*degrees, ax),
            f"The share of people by number of partners. The mean is "
            f"{figure(forecast.structure['mean_degree'])}, and the most "
            f"{figure(forecast.structure['max_degree'])}.",
        )
    if runs is not None:
        low, middle, high = map(percent, np.quantile(runs.final_sizes, [0, 0.5, 1]))
        charts["sizes"] = chart(
            lambda ax: plots.final_sizes(forecast, ax),
            f"The share ever infected in each run: from {low} to {high}, with median {middle}.",
        )
    if forecast.scores:
        best, worst = forecast.scores[0], forecast.scores[-1]
        charts["models"] = chart(
            lambda ax: _models(forecast, ax),
            f"Each model's prevalence beside the simulated mean. The errors run from "
            f"{points(best.error)} points ({best.model}) to {points(worst.error)} ({worst.model}).",
            height=3.6 + 0.2 * len(forecast.scores),
        )
    risk = forecast.risks if forecast.time_ill is None else forecast.time_ill
    what = "Chance of infection" if forecast.time_ill is None else "Share of the time infected"
    if risk is not None and (edges := said.edges) is not None:
        charts["network"] = chart(
            lambda ax: _network(edges, risk, what, ax),
            f"The network, with people coloured by their {what.lower()}, from "
            f"{percent(risk.min())} to {percent(risk.max())}.",
            height=4.8,
            kind="png",
        )
    return charts


def _models(forecast: Findings, ax: Axes) -> None:
    plots.series(forecast, "prevalence", ax, models=True)
    title = "Error in S, in points"
    ax.legend().remove()
    ax.figure.legend(loc="outside lower center", frameon=False, fontsize="small", title=title)


def _degrees(values: Floats, shares: Floats, ax: Axes) -> None:
    wide = values[-1] > 100
    prepare(ax, "Number of partners", "Share of people", percent=not wide)
    if wide:
        ax.plot(values, shares, "o", color=COLOURS[0], markersize=3)
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
        ax.set(yscale="log", xlim=(-0.2 if values[0] == 0 else 0.8 * values[0], 1.3 * values[-1]))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_major_locator(
            LogLocator(subs=(1, 3) if np.ptp(np.log10(shares)) < 3 else (1,))
        )
        ax.yaxis.set_major_formatter(as_percent)
        ax.yaxis.set_minor_formatter("")
    else:
        ax.bar(values, shares, 0.8 * np.diff(values).min(initial=1), color=COLOURS[0])
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        ax.set_xlim(-0.6, values[shares > 1e-3 * shares.max()][-1] + 1)


def _network(edges: Ints, risk: Floats, what: str, ax: Axes) -> None:
    import networkx as nx

    graph: nx.Graph[int] = nx.empty_graph(len(risk))
    graph.add_edges_from(edges.tolist())
    places = np.array(list(nx.forceatlas2_layout(graph, seed=0, max_iter=150).values()))
    # Strays drift far off, so distances are squeezed beyond the bulk of the people.
    places -= np.median(places, axis=0)
    distance = np.hypot(*places.T)[:, None] + 1e-9
    bulk = np.quantile(distance, 0.9)
    places *= (
        np.minimum(distance, bulk * (1 + 0.2 * np.tanh(5 * (distance / bulk - 1)).clip(0)))
        / distance
    )
    faint = min(0.5, 400 / (len(edges) + 1) + 0.03)
    ax.add_collection(LineCollection(list(places[edges]), colors="0.3", alpha=faint, lw=0.5))
    size = np.clip(6000 / len(risk), 14, 120)
    order = np.argsort(risk)
    x, y = places[order].T
    dots = ax.scatter(x, y, s=size, c=risk[order], cmap="viridis_r", ec="white", lw=0.3, zorder=2)
    ax.set(aspect="equal")
    ax.set_axis_off()
    ax.figure.colorbar(
        dots,
        ax=ax,
        location="bottom",
        shrink=0.8,
        label=what,
        format=PercentFormatter(1),
    ).ax.locator_params(nbins=5)
