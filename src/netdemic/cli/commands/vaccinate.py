"""`netdemic vaccinate`."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.text import figure, percent
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Facts, Json
from netdemic.errors import InputError

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario

_HEADINGS = {
    "strategy": "Strategy",
    "critical_coverage": "Needed (model)",
    "simulated_critical_coverage": "Needed (simulated)",
    "coverage": "Coverage",
    "r0": "R at the start (ebcm)",
    "final_size": "Final size (ebcm)",
    "simulated_final_size": "Mean size (simulated)",
}


@command(*EVERYTHING)
def vaccinate(
    scenario: "Scenario",
    output: Facts = None,
    as_json: Json = False,
    runs: Annotated[int, typer.Option(metavar="N", help="Simulations per strategy.")] = 200,
) -> None:
    """Compare vaccination strategies: the coverage each needs, and what --coverage achieves."""
    terminal.check_outputs(output, terminal.FACTS)
    settings = scenario.settings
    if "strategy" in settings:
        raise InputError("This command compares every strategy. Leave --strategy out.")
    coverage, efficacy = settings.pop("coverage", None), settings.get("efficacy", 1.0)
    if not {"vaccinated_groups", "vaccinated_nodes"} & settings.keys():
        settings.pop("efficacy", None)
    table = nd.compare_vaccination(
        *scenario.problem, coverage=coverage, efficacy=efficacy, runs=runs, seed=scenario.seed
    )
    rows = table.to_dict("records")
    if not as_json:
        names = [name for name in _HEADINGS if name in table]
        cells = [
            [_shown(name, row[name], row.get(f"{name}_error", 0)) for name in names] for row in rows
        ]
        terminal.table([_HEADINGS[name] for name in names], cells)
        goal = (
            "stops it from growing, if kept up"
            if scenario.disease.course.wanes
            else "brings R to 1"
        )
        terminal.say("", f"Needed is the coverage that {goal}. Doses also fall on the immune.")
    facts = {"strategies": rows, "settings": table.attrs["settings"]}
    terminal.deliver_facts("vaccination", facts, rows, output, as_json)


def _shown(name: object, value: str | float, error: float) -> str:
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "never enough" if value > 0 else ""
    if error:
        return f"{percent(value)} ± {100 * error:.1f}"
    return figure(value) if name == "r0" else percent(value)
