"""`netdemic compare`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.feedback import note
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.flags import KEYS
from netdemic.cli.options import Json, Major, Points, Threads, Until, writing
from netdemic.errors import InputError

if TYPE_CHECKING:
    from netdemic._support.files import Record
    from netdemic.cli.scenario import Scenario


@command(*EVERYTHING, "measures", "calendar", named=True)
def compare(
    scenario: "Scenario",
    output: Annotated[
        list[str] | None, writing("the .html report, or a .csv, .json, .png, .svg or .pdf")
    ] = None,
    as_json: Json = False,
    runs: Annotated[
        int | None, typer.Option(metavar="N", help="By default, until the differences are settled.")
    ] = None,
    major: Major = None,
    until: Until = None,
    points: Points = None,
    threads: Threads = None,
) -> None:
    """Say what measures avert and cost, against doing nothing.

    Each [scenarios.NAME] of the scenario file is a plan, and measures given outside them belong to
    every plan. Without named scenarios, those measures are the one plan.
    """
    from dataclasses import replace

    from netdemic.cli import summaries
    from netdemic.cli.builders.fitting import uncertain
    from netdemic.cli.scenario import times
    from netdemic.comparing import result

    terminal.check_outputs(output, result.SUFFIXES)
    if not (scenario.named or scenario.has("measures")):
        raise InputError(
            "There is nothing to compare. Give a measure, such as --isolate 0.7 --isolate-after 2, "
            "or a scenario file with [scenarios.NAME] tables. A --schedule or --coverage holds in "
            "every plan, so to compare one, put it in such a table."
        )
    _say_what_is_shared(scenario)
    named = scenario.named or {"measures": {}}
    made = nd.compare(
        scenario.population,
        uncertain(scenario.settings, scenario.disease),
        scenario.start,
        {name: _plan(scenario, name, changes) for name, changes in named.items()},
        runs=runs,
        seed=scenario.seed,
        times=times(until, points),
        threads=threads,
        major=major,
        **scenario.calendar,
    )
    if until is not None and not scenario.disease.course.wanes:
        note("--until ends the curves. Cases and costs are those of the whole outbreak.")
    made = replace(made, command=scenario.command)
    if not as_json:
        summaries.of_comparison(made)
    terminal.deliver(made, output, as_json)


def _say_what_is_shared(scenario: "Scenario") -> None:
    if scenario.named and scenario.has("measures"):
        note(
            "Measures given outside [scenarios.NAME], flags included, are added to every plan but "
            "doing nothing. A plan's own settings override them."
        )
    if scenario.has("vaccination") or "schedule" in scenario.settings:
        note("The vaccination or schedule holds in every row, also in that of doing nothing.")


def _plan(base: "Scenario", name: str, changes: "Record") -> "nd.Scenario":
    from netdemic._support import checks

    def own(*sections: str) -> "Record":
        return {key: changes[key] for s in sections for key in KEYS[s] if key in changes}

    try:
        changed = base.changed(changes)
        return nd.Scenario(
            population=changed.population if own("population") else None,
            # An R0 is met among the original contacts, or fewer contacts would avert nothing.
            disease=base.changed(own("disease")).disease if own("disease") else None,
            start=changed.start if own("start", "vaccination") else None,
            measures=changed.measures,
        )
    except InputError as error:
        raise InputError(f"In the scenario {checks.brief(name)}: {error}") from None
