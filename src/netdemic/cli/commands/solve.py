"""`netdemic solve`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.text import percent
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Json, ModelName, Output, Points, Until

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario


@command(*EVERYTHING, "measures")
def solve(
    scenario: "Scenario",
    output: Output = None,
    as_json: Json = False,
    model: ModelName = None,
    until: Until = None,
    points: Points = None,
    full: Annotated[
        bool, typer.Option("--full", help="Solve the full system, and write each degree's curves.")
    ] = False,
) -> None:
    """Solve one deterministic model."""
    from netdemic.cli.scenario import times

    terminal.check_outputs(output)
    curve = nd.solve(
        *scenario.problem,
        measures=scenario.measures,
        model=model,
        times=times(until, points),
        full=full,
    )
    if not as_json:
        _summarise(scenario, curve, cut_short=until is not None)
    terminal.deliver(curve, output, as_json)


def _summarise(scenario: "Scenario", curve: "nd.Curve", *, cut_short: bool) -> None:
    from netdemic.cli import summaries

    population = scenario.population
    terminal.say(f"{curve.model} model of {scenario.disease!r} on {population.modelled!r}")
    terminal.say(*(f"With {measure!r}" for measure in scenario.measures), "")
    summaries.of_curve(curve, cut_short=cut_short)
    if cut_short and "cumulative" in curve:
        size = percent(
            nd.final_size(*scenario.problem, measures=scenario.measures, model=curve.model)
        )
        if size != percent(curve.cumulative[-1]):
            terminal.say("", f"The outbreak is not over by then. Its final size is {size}.")
    elif cut_short:
        terminal.say("", "The prevalence may not have settled by then. Leave --until out to see.")
    if population.size and curve.model != "master-equation":
        terminal.say(
            "",
            "These are the model's figures, not those of simulation on these people. "
            "`netdemic forecast` says how far apart they are.",
        )
