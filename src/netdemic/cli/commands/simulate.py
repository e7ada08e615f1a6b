"""`netdemic simulate`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.feedback import note
from netdemic._support.text import counted, figure, percent
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Json, Major, Output, Points, Threads, Until
from netdemic.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Callable

    from netdemic._support.arrays import Floats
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
        _summarise(made)
    terminal.deliver(made, output, as_json)
    if risk:
        labels = getattr(scenario.population, "labels", range(made.num_nodes))
        columns = {"person": list(labels), "risk": made.risk}
        columns |= {"time_infected": made.time_infected} if made.course.wanes else {}
        terminal.deliver_facts(
            "risk", columns | {"settings": made.settings}, columns, [risk], False
        )


def _summarise(made: "nd.Ensemble") -> None:
    from netdemic._support.statistics import RUNS_FOR_A_BAND, chance
    from netdemic.report.words import several_sizes, what_it_costs, within

    terminal.say(f"{counted(made.runs, 'run')} on {made.num_nodes:,} people, seed {made.seed}", "")
    _table("All runs", made)
    if 0 < (count := int(made.major.sum())) < made.runs:
        terminal.say("")
        _table("Major outbreaks", made.select(made.major))
    share = within(chance(made.major), percent)
    terminal.say(
        "", f"Major outbreaks, of {made.major_size:,} people or more: {share} of the runs."
    )
    terminal.say(*several_sizes(made.humps()))
    terminal.say(*what_it_costs({name: float(each.mean()) for name, each in made.costs.items()}))
    if (count or made.runs) < RUNS_FOR_A_BAND:
        terminal.say(
            f"From under {RUNS_FOR_A_BAND} runs, 5% to 95% holds fewer than 90% of new ones."
        )
    if made.course.wanes:
        terminal.say(f"Died out by time {made.t[-1]:g} in {percent(made.extinct.mean())} of runs.")
        if not made.extinct.all():
            level = "Endemic level" if made.settled else "Not yet settled. Recent prevalence"
            terminal.say(f"{level} in the others: {percent(made.endemic_level())}.")


def _table(title: str, made: "nd.Ensemble") -> None:
    from netdemic._support.statistics import BAND, quantiles

    size = f"Infected by {made.t[-1]:g}" if made.course.wanes else "Final size"
    figures: dict[str, tuple[Floats, Callable[[float], str]]] = {size: (made.final_sizes, percent)}
    if made.course.immune is not None or made.extinct.all():  # Else the peak is only noise.
        figures |= {"Peak": (made.peaks, percent), "Peak time": (made.peak_times, figure)}
    rows = [
        (name, *map(form, [values.mean(), *quantiles(values, [BAND[0], 0.5, BAND[1]])]))
        for name, (values, form) in figures.items()
    ]
    terminal.table((title, "Mean", "5%", "Median", "95%"), rows)
