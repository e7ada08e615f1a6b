"""`netdemic models`."""

from typing import TYPE_CHECKING

from netdemic.cli import terminal
from netdemic.cli.command import command
from netdemic.cli.options import Facts, Json

if TYPE_CHECKING:
    from netdemic._support.files import Record
    from netdemic.cli.scenario import Scenario


@command("population", "disease")
def models(scenario: "Scenario", output: Facts = None, as_json: Json = False) -> None:
    """List the models. With a population, compare their sizes there (by default for SIR)."""
    from netdemic.analysis.catalogue import model_rows

    terminal.check_outputs(output, terminal.FACTS)
    sized = scenario.has("population", "disease")
    rows = model_rows(
        scenario.population if sized else None,
        scenario.disease if scenario.has("disease") else None,
    )
    if not as_json:
        (_show_sizes if sized else _show_catalogue)(rows)
    terminal.deliver_facts("models", {"models": rows}, rows, output, as_json)


def _show_catalogue(rows: "list[Record]") -> None:

    for row in rows:
        terminal.say(f"{row['model']} assumes {row['assumes']}")
        for diseases, kinds in row["applies_to"].items():
            terminal.say(f"  {diseases}: {', '.join(kinds)}")


def _show_sizes(rows: "list[Record]") -> None:

    cells = [
        (
            row["model"],
            row["assumes"],
            f"{row['equations']:,}" if row["equations"] else "over 10^15",
            "fixed point" if row["final_size"] else "integration",
            row["growth_rate"] or "none",
        )
        for row in rows
        if "assumes" in row
    ]
    terminal.table(("Model", "Assumes", "Equations", "Final size", "Early growth"), cells)
    for row in rows:
        if row["why_not"]:
            terminal.say(f"Not {row['model']}: {row['why_not']}.")
