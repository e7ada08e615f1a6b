"""Fill the report's template from a forecast. Jinja escapes all text."""

from __future__ import annotations

import heapq
from pathlib import PurePath

import numpy as np

from netdemic._support import text
from netdemic.populations.network import Network
from netdemic.report import charts, words
from netdemic.report.sheet import fill
from netdemic.results.findings import Findings

_MOST_LISTED = 10
_STRUCTURE = {
    "num_nodes": "People",
    "num_edges": "Partnerships",
    "mean_degree": "Mean number of partners",
    "excess_degree": "A partner's other partners",
    "max_degree": "Most partners",
    "clustering": "Clustering (partners who are partners too)",
    "assortativity": "Correlation of partners' degrees",
    "num_components": "Separate components",
    "largest_component": "People in the largest",
    "num_isolated": "People without partners",
}


def render(forecast: Findings) -> str:
    """One page that needs no other file, no script and no connection."""
    population = forecast.population
    file = getattr(population, "reading", {}).get("file")
    structure = {
        words: f"{value:,}" if isinstance(value, int) else text.figure(value)
        for name, words in _STRUCTURE.items()
        if (value := forecast.structure.get(name)) is not None
    }
    return fill(
        "report.html",
        has_peak=words.has_peak(forecast),
        forecast=forecast,
        subject=PurePath(file).name if file else repr(population),
        answer=words.answer(forecast),
        source=words.source(forecast),
        verdict=words.verdict(forecast),
        skipped=words.reasons_for_skipping(forecast),
        charts=charts.draw_all(forecast),
        structure=structure,
        people=_people(forecast),
        groups=_groups(forecast),
        notes=getattr(population, "notes", ()),
        inputs={"Population": population, "Disease": forecast.disease, "Start": forecast.start}
        | ({"Measures": "; ".join(map(repr, forecast.measures))} if forecast.measures else {}),
    )


def _people(forecast: Findings) -> list[tuple[str, int, float]]:
    """The most at risk, but for named first cases; or with reinfection, the longest ill."""
    if not isinstance(network := forecast.population, Network) or forecast.risks is None:
        return []
    risk = forecast.risks if forecast.time_ill is None else forecast.time_ill
    chosen = forecast.start.shares(network).infected * (forecast.time_ill is None)
    others = np.flatnonzero(chosen < 1).tolist()
    top = heapq.nlargest(_MOST_LISTED, others, key=lambda u: (risk[u], network.degrees[u]))
    return [(str(network.labels[u]), int(network.degrees[u]), float(risk[u])) for u in top]


def _groups(forecast: Findings) -> list[tuple[str, float, float, float]]:
    rows = [
        (str(name), float(curve.cumulative[-1]), curve.peak, curve.peak_time)
        for name, curve in forecast.curve.groups.items()
    ]
    return sorted(rows, key=lambda row: -row[1])
