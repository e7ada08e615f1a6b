"""Fill the report's template from a forecast. Jinja escapes all text."""

from __future__ import annotations

from netdemic._support import text
from netdemic.report import charts, words
from netdemic.report.portrait import Portrait
from netdemic.report.sheet import fill
from netdemic.results.findings import Findings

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
    "num_mutual_pairs": "Pairs with an edge each way",
    "max_out_degree": "Most edges out",
    "max_in_degree": "Most edges in",
    "largest_strong_component": "Most people who can all reach each other",
    "mean_susceptibility": "Mean susceptibility",
    "mean_infectivity": "Mean infectivity",
}


def render(forecast: Findings) -> str:
    """One page that needs no other file, no script and no connection."""
    said = Portrait(forecast)
    structure = {
        words: f"{value:,}" if isinstance(value, int) else text.figure(value)
        for name, words in _STRUCTURE.items()
        if (value := forecast.structure.get(name)) is not None
    }
    return fill(
        "report.html",
        has_peak=words.has_peak(forecast),
        forecast=forecast,
        subject=said.subject,
        answer=said.answer,
        source=said.source,
        verdict=said.verdict,
        skipped=words.reasons_for_skipping(forecast),
        charts=charts.draw_all(forecast, said),
        structure=structure,
        people=said.people,
        groups=_groups(forecast),
        notes=said.notes,
        inputs=said.inputs,
    )


def _groups(forecast: Findings) -> list[tuple[str, float, float, float]]:
    rows = [
        (str(name), float(curve.cumulative[-1]), curve.peak, curve.peak_time)
        for name, curve in forecast.curve.groups.items()
    ]
    return sorted(rows, key=lambda row: -row[1])
