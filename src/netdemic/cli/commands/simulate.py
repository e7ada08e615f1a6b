"""`netdemic simulate`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.text import counted, figure, percent
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Json, Output, Points, Threads, Until
from netdemic.errors import InputError

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario


@command(*EVERYTHING)
def simulate(
    scenario: "Scenario",
    output: Output = None,
    as_json: Json = False,
    runs: Annotated[int | None, typer.Option(metavar="N", help="How many (default 100).")] = None,
    until: Until = None,
    points: Points = None,
    threads: Threads = None,
    risk: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write each person's risk, as .csv or .json.")
    ] = None,
    trace: Annotated[
        bool, typer.Option("--trace", help="Make one run, with who infected whom and when.")
    ] = False,
) -> None:
    """Simulate the epidemic exactly."""
    from netdemic.cli.scenario import times

    terminal.check_outputs(output)
    terminal.check_outputs([risk] if risk else None, terminal.FACTS)
    if trace and (risk or runs not in (None, 1) or until is not None or points is not None):
        raise InputError("--trace makes one whole run. Leave out --runs, --risk and --until.")
    if trace:
        outbreak = nd.trace_outbreak(*scenario.problem, seed=scenario.seed)  # type: ignore[arg-type]
        if not as_json:
            terminal.say(repr(outbreak))
        terminal.deliver(outbreak, output, as_json)
        return
    made = nd.simulate(
        *scenario.problem,
        runs=100 if runs is None else runs,
        times=times(until, points),
        seed=scenario.seed,
        threads=threads,
        risk=risk is not None,
    )
    if not as_json:
        _summarise(made)
    terminal.deliver(made, output, as_json)
    if risk:
        labels = getattr(scenario.population, "labels", range(made.num_nodes))
        columns = {"person": list(labels), "risk": made.risk}
        terminal.deliver_facts(
            "risk", columns | {"settings": made.settings}, columns, [risk], False
        )


def _summarise(made: "nd.Ensemble") -> None:
    import numpy as np

    terminal.say(f"{counted(made.runs, 'run')} on {made.num_nodes:,} people, seed {made.seed}", "")
    measures = {
        "Ever infected" if made.course.wanes else "Final size": (made.final_sizes, percent),
        "Peak": (made.peaks, percent),
        "Peak time": (made.peak_times, figure),
    }
    rows = [
        (name, *map(form, [values.mean(), *np.quantile(values, [0.05, 0.5, 0.95])]))
        for name, (values, form) in measures.items()
    ]
    terminal.table(("", "Mean", "5%", "Median", "95%"), rows)
    if made.course.wanes:
        terminal.say(
            "", f"Died out by time {made.t[-1]:g} in {percent(made.extinct.mean())} of runs."
        )
        if not made.extinct.all():
            terminal.say(f"Endemic level in the others: {percent(made.endemic_level())}.")
