"""Fill the report's template from a forecast. Jinja escapes all text."""

from __future__ import annotations

import heapq
from pathlib import PurePath

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from netdemic._support import text
from netdemic._support.version import __version__
from netdemic.populations.network import Network
from netdemic.report import charts, words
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
    environment = Environment(
        loader=PackageLoader("netdemic.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: text.for_terminal(value) if type(value) is str else value,
    )
    environment.filters |= {f.__name__: f for f in (text.figure, text.percent, text.points)}
    population = forecast.population
    file = getattr(population, "reading", {}).get("file")
    structure = {
        words: f"{value:,}" if isinstance(value, int) else text.figure(value)
        for name, words in _STRUCTURE.items()
        if (value := forecast.structure.get(name)) is not None
    }
    return environment.get_template("report.html").render(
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
        inputs={"Population": population, "Disease": forecast.disease, "Start": forecast.start},
        version=__version__,
    )


def _people(forecast: Findings) -> list[tuple[str, int, float]]:
    """The most at risk, leaving out first cases that were named."""
    if not isinstance(network := forecast.population, Network) or forecast.runs is None:
        return []
    risk, chosen = forecast.runs.risk, forecast.start.shares(network).infected
    others = np.flatnonzero(chosen < 1).tolist()
    top = heapq.nlargest(_MOST_LISTED, others, key=lambda u: (risk[u], network.degrees[u]))
    return [(str(network.labels[u]), int(network.degrees[u]), float(risk[u])) for u in top]


def _groups(forecast: Findings) -> list[tuple[str, float, float, float]]:
    rows = [
        (str(name), float(curve.cumulative[-1]), curve.peak, curve.peak_time)
        for name, curve in forecast.curve.groups.items()
    ]
    return sorted(rows, key=lambda row: -row[1])
