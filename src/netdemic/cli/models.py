"""`netdemic models`."""

from typing import Any

from netdemic.cli.options import Facts, Json, command


@command("population", "disease")
def models(scenario: Any, output: Facts = None, as_json: Json = False) -> None:
    """List the models. With a population, compare their sizes there (by default for SIR)."""
    from netdemic.analysis import catalogue as comparison
    from netdemic.cli import terminal
    from netdemic.diseases.disease import SIR

    terminal.check_outputs(output, (".csv", ".json"))
    if scenario.has("population", "disease"):
        disease = scenario.disease if scenario.has("disease") else SIR(beta=1, gamma=1)
        rows, show = comparison.model_table(scenario.population.modelled, disease), _show_sizes
    else:
        rows, show = comparison.catalogue(), _show_catalogue
    if not as_json:
        show(rows)
    terminal.deliver_facts("models", {"models": rows}, rows, output, as_json)


def _show_catalogue(rows: list[dict[str, Any]]) -> None:
    from netdemic.cli import terminal

    for row in rows:
        terminal.say(f"{row['model']} assumes {row['assumes']}")
        for diseases, kinds in row["applies_to"].items():
            terminal.say(f"  {diseases}: {', '.join(kinds)}")


def _show_sizes(rows: list[dict[str, Any]]) -> None:
    from netdemic.cli import terminal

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
