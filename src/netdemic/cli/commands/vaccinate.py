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
    "critical_coverage": "Coverage for R0 < 1",
    "coverage": "Coverage",
    "r0": "R0 (ebcm)",
    "final_size": "Final size (ebcm)",
    "simulated_final_size": "Simulated",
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
        cells = [[_shown(name, value) for name, value in row.items()] for row in rows]
        terminal.table([_HEADINGS[name] for name in table.columns], cells)
    facts = {"strategies": rows, "settings": table.attrs["settings"]}
    terminal.deliver_facts("vaccination", facts, rows, output, as_json)


def _shown(name: object, value: str | float) -> str:
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "never enough" if value > 0 else ""
    return figure(value) if name == "r0" else percent(value)
