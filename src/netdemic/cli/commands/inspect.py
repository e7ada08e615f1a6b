"""`netdemic inspect`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.text import figure
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Facts, Json
from netdemic.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from netdemic.analysis.closures import Closures
    from netdemic.cli.scenario import Scenario

_WORDS = {"num_nodes": "people", "num_isolated": "people without partners"}


@command(*EVERYTHING)
def inspect(
    scenario: "Scenario",
    output: Facts = None,
    as_json: Json = False,
    follow: Annotated[
        bool, typer.Option("--follow", help="Follow the closures through a simulated epidemic.")
    ] = False,
) -> None:
    """Describe the population. With a start, check the closures; with a disease, give R0."""
    from netdemic.populations.structure import summarise

    terminal.check_outputs(output, terminal.FACTS)
    population, course = scenario.population, None
    facts = summarise(population)
    if scenario.has("disease"):
        measures = (nd.r0, nd.growth_rate, nd.epidemic_threshold)
        facts |= {each.__name__: each(population, scenario.disease) for each in measures}
    more = {"reading": dict(getattr(population, "reading", {}))}
    closures = None
    if scenario.has("start", "vaccination") or follow:
        if not isinstance(population, nd.Network):
            raise InputError("Closures are checked on one network. Give a FILE, or --num-nodes.")
        closures = nd.check_closures(population, scenario.start, seed=scenario.seed)
        more["closures"] = closures.to_dict()
        if follow:
            course = nd.follow_closures(
                population, scenario.disease, scenario.start, seed=scenario.seed
            )
            more["closures_over_time"] = course.to_dict("list")
    if not as_json:
        terminal.say(repr(population), "")
        terminal.table(None, [(_word(name), _shown(value)) for name, value in facts.items()])
        if closures:
            _show_closures(closures, course)
    rows = [facts] if course is None else course
    terminal.deliver_facts("inspection", facts | more, rows, output, as_json)


def _word(name: str) -> str:
    return _WORDS.get(name, name.removeprefix("num_").replace("_", " ")).capitalize()


def _shown(value: float | None) -> str:
    return (
        "undefined" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:.5g}"
    )


def _show_closures(closures: "Closures", course: "pd.DataFrame | None") -> None:

    terminal.say("")
    rows = [
        (
            _word(name),
            "holds" if c.holds else "fails",
            f"{c.departure:.3f}",
            f"{c.noise:.3f}",
            "" if c.holds else c.about,
        )
        for name, c in closures.by_name().items()
    ]
    terminal.table(("Closure", "Verdict", "Departure", "Noise", "Correlated"), rows)
    valid = ", ".join(closures.valid_models) or "none of the paper's six"
    terminal.say("", f"Valid, if short cycles are rare: {valid}. Seed {closures.settings['seed']}.")
    if course is not None:
        terminal.say("", "Departures over time (* where the closure fails)")
        rows_by_time = [
            (
                figure(at["t"].iloc[0]),
                *(f"{row.departure:.3f}" + "*" * (not row.holds) for row in at.itertuples()),
            )
            for _, at in course.groupby("t")
        ]
        terminal.table(("Time", *map(_word, closures.by_name())), rows_by_time)
