"""`netdemic simulate`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.feedback import note
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Json, Major, Output, Points, Threads, Until
from netdemic.errors import InputError

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario


@command(*EVERYTHING, "measures")
def simulate(
    scenario: "Scenario",
    output: Output = None,
    as_json: Json = False,
    runs: Annotated[int | None, typer.Option(metavar="N", help="How many (default 100).")] = None,
    until: Until = None,
    points: Points = None,
    threads: Threads = None,
    major: Major = None,
    risk: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write each person's risk, as .csv or .json.")
    ] = None,
    trace: Annotated[
        bool, typer.Option("--trace", help="Make one run, with who infected whom and when.")
    ] = False,
) -> None:
    """Simulate the epidemic exactly."""
    from netdemic.cli import summaries
    from netdemic.cli.scenario import times

    terminal.check_outputs(output)
    terminal.check_outputs([risk] if risk else None, terminal.FACTS)
    if trace and (risk or runs not in (None, 1) or (until, points, major) != (None,) * 3):
        raise InputError(
            "--trace makes one whole run. Leave out --runs, --risk, --major and --until."
        )
    if trace:
        outbreak = nd.trace_outbreak(
            *scenario.problem,  # type: ignore[arg-type]
            measures=scenario.measures,
            seed=scenario.seed,
        )
        if not as_json:
            terminal.say(repr(outbreak))
        terminal.deliver(outbreak, output, as_json)
        return
    made = nd.simulate(
        *scenario.problem,
        measures=scenario.measures,
        runs=100 if runs is None else runs,
        times=times(until, points),
        seed=scenario.seed,
        threads=threads,
        risk=risk is not None,
        major=major,
    )
    if getattr(scenario.population, "drawn_from", None):
        note("These runs share one drawn network. `netdemic forecast` draws one for each run.")
    if not as_json:
        summaries.of_ensemble(made)
    terminal.deliver(made, output, as_json)
    if risk:
        labels = getattr(scenario.population, "labels", range(made.num_nodes))
        columns = {"person": list(labels), "risk": made.risk}
        columns |= {"time_infected": made.time_infected} if made.course.wanes else {}
        terminal.deliver_facts(
            "risk", columns | {"settings": made.settings}, columns, [risk], False
        )
