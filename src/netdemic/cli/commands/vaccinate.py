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

_NEEDED = (
    "Needed is the coverage at which it stops growing, with doses that also fall on the immune."
)
_MODELLED = " The model takes the network to be random, so prefer a simulated figure."
_AT_LEAST = (
    " Here immunity wanes, so protection must be kept up. Take the larger figure as the least that "
    "is needed: reinfection can call for more."
)
_HEADINGS = {
    "strategy": "Strategy",
    "critical_coverage": "Needed (model)",
    "simulated_critical_coverage": "Needed (simulated)",
    "coverage": "Coverage",
    "r0": "R at the start ({})",
    "final_size": "Final size ({})",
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
    from netdemic.models.rates import lasting_default
    from netdemic.populations.timed import untimed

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
        model = lasting_default(untimed(scenario.population).modelled)
        terminal.table([_HEADINGS[name].format(model) for name in names], cells)
        doubt = _MODELLED * ("critical_coverage" in table)
        terminal.say("", _NEEDED + doubt + _AT_LEAST * scenario.disease.course.wanes)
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
