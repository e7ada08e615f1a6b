"""`netdemic forecast`."""

from typing import TYPE_CHECKING, Annotated

import typer

from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Json, Major, Points, Threads, Until, writing

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario


@command(*EVERYTHING, "measures", "calendar")
def forecast(
    scenario: "Scenario",
    output: Annotated[
        list[str] | None, writing("the .html report, or a .csv, .json, .png, .svg or .pdf")
    ] = None,
    as_json: Json = False,
    model: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Compare only this model. Repeatable.")
    ] = None,
    tolerance: Annotated[
        float, typer.Option(metavar="SHARE", help="The standard error to simulate down to.")
    ] = 0.002,
    max_runs: Annotated[int | None, typer.Option(metavar="N", help="The budget of runs.")] = None,
    until: Until = None,
    points: Points = None,
    threads: Threads = None,
    major: Major = None,
) -> None:
    """Say what the epidemic will do, and which model to trust."""
    from dataclasses import replace

    from netdemic.cli import summaries
    from netdemic.cli.builders.fitting import uncertain
    from netdemic.cli.scenario import times
    from netdemic.forecasting import result
    from netdemic.forecasting.forecasting import stages
    from netdemic.forecasting.question import Question

    terminal.check_outputs(output, result.SUFFIXES)
    asked = Question.of(
        scenario.description,
        uncertain(scenario.settings, scenario.disease),
        scenario.start,
        measures=scenario.measures,
        tolerance=tolerance,
        seed=scenario.seed,
        times=times(until, points),
        models=model or None,
        max_runs=max_runs,
        threads=threads,
        major=major,
        num_nodes=scenario.settings.get("num_nodes") and scenario.population.size,
        **scenario.calendar,
    )
    for made, say in zip(stages(asked), summaries.FORECAST_STAGES, strict=True):
        if not as_json:
            say(made)
    terminal.deliver(replace(made, command=scenario.command), output, as_json)
