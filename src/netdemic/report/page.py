"""A forecast's page: the answer, who is at risk, measures, assumptions, and then the models."""

from __future__ import annotations

from netdemic._support import text
from netdemic.report import charts, sheet, words
from netdemic.report.clock import Clock
from netdemic.report.network import section
from netdemic.report.plain import assumptions, measures, risk
from netdemic.report.plain.headline import Headline
from netdemic.report.plain.parts import Table
from netdemic.report.portrait import Portrait
from netdemic.report.sheet import Block, Section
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
    """One page that needs no other file and no connection."""
    said, head, settings = Portrait(forecast), Headline(forecast), forecast.settings
    course = charts.over_time(forecast, said, "prevalence")
    sizes = charts.sizes(forecast) or charts.over_time(forecast, said, "cumulative")
    assumed = assumptions.assumed(settings, forecast.structure["mean_degree"])
    picture = section.render(said.scene, Clock.of(settings).moment)
    sections = [
        Section("How it unfolds", [*words.pace(forecast), [course, sizes]]),
        Section("Who is at risk", [[risk.by_group(forecast), _people(forecast, said)], picture]),
        Section("Measures", _measures(forecast, head)),
        Section("What was assumed", [assumed, *_sensitivity(head)]),
        Section("How sure the figures are", [" ".join(said.source)]),
        Section("For modellers: equations and closures", _models(forecast, said), folded=True),
    ]
    return sheet.fill(
        "Epidemic forecast",
        assumptions.subject(settings["population"]),
        said.headline,
        said.caveats,
        sections,
        settings=settings,
        command=forecast.command,
        notes=said.notes,
        script=section.SCRIPT_SOURCE,
    )


def _people(forecast: Findings, said: Portrait) -> Table | None:
    if not said.people:
        return None
    known, runs = said.people[0][1] is not None, forecast.runs.runs if forecast.runs else None
    rows = [
        [label, *[f"{partners}"] * known, risk.risk(share, runs)]
        for label, partners, share in said.people
    ]
    what = "Chance of infection" if forecast.time_ill is None else "Time spent ill"
    caption = "The people at most risk. Close figures may swap by chance."
    if forecast.outlook.kind == "split":
        what += ", fizzles included"
        caption += (
            " They count the outbreaks that fizzle out too, so in a major one they are higher."
        )
    bars = [share for *_, share in said.people]
    return Table(["Person", *["Partners"] * known, what], rows, caption, bars=bars)


def _measures(forecast: Findings, head: Headline) -> list[Block]:
    clock, listed = Clock.of(forecast.settings), forecast.settings.get("measures", ())
    if not listed:
        return [
            "This forecast has no isolation, tests, tracing, closures or vaccination during the "
            "outbreak. To see what they would avert and cost, run netdemic compare on the same "
            "inputs with a measure, such as --isolate 0.7 --isolate-after 2."
        ]
    costs = measures.costs(forecast.costs or {}, clock)
    return [*measures.sentences(listed, clock), head.effect(), *costs]


def _sensitivity(head: Headline) -> list[Block]:
    lead = "Transmission is seldom known well. This is how the answer moves if it is a quarter off."
    return [lead, table] if (table := head.sensitivity()) else []


def _models(forecast: Findings, said: Portrait) -> list[Block]:
    structure = [
        [name, f"{value:,}" if isinstance(value, int) else text.figure(value)]
        for key, name in _STRUCTURE.items()
        if (value := forecast.structure.get(key)) is not None
    ]
    return [
        words.MODELS if forecast.runs else None,
        *said.verdict,
        [charts.models(forecast), words.ranking(forecast)],
        *words.skipped(forecast),
        [_closures(forecast), Table(["The population", "Value"], structure)],
        [charts.degrees(forecast, said), charts.incidence(forecast)],
    ]


def _closures(forecast: Findings) -> Table | None:
    if not forecast.closures:
        return None
    rows = [
        [
            name.replace("_", " ").capitalize(),
            "holds" if each.holds else "fails",
            *(f"{x:.3f}" for x in (each.departure, each.noise)),
        ]
        for name, each in forecast.closures.by_name().items()
    ]
    caption = (
        "A closure is a model's assumption that some correlation among partners is 0. It fails "
        "where that is larger than noise explains, because of the network's structure or of who "
        "is infected first."
    )
    return Table(["Closure", "Verdict", "Correlation", "Noise"], rows, caption)
