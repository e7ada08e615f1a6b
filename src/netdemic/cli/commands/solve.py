"""`netdemic solve`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.text import figure, percent
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Json, ModelName, Output, Points, Until

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario


@command(*EVERYTHING)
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
    problem = scenario.population.modelled, scenario.disease, scenario.start
    curve = nd.solve(*problem, model=model, times=times(until, points), full=full)
    if not as_json:
        terminal.say(
            f"{curve.model} model of {scenario.disease!r} on {scenario.population.modelled!r}", ""
        )
        total = "cumulative" if "cumulative" in curve else "prevalence"
        ever = "Final size" if until is None else f"Infected by {until:g}"
        rows = [
            (name, percent(each[total][-1]), percent(each.peak), figure(each.peak_time))
            for name, each in [("everyone", curve), *curve.groups.items()]
        ]
        last = ever if total == "cumulative" else "Last prevalence"
        terminal.table(("", last, "Peak", "Peak time"), rows)
    terminal.deliver(curve, output, as_json)
