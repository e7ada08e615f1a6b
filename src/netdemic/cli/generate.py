"""`netdemic generate`."""

from typing import Annotated, Any

import typer

from netdemic.cli.options import command
from netdemic.errors import InputError


@command("population")
def generate(
    scenario: Any,
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .csv, .tsv, .txt or .graphml, perhaps .gz."
        ),
    ] = "-",
) -> None:
    """Draw a random network and write it, or convert a FILE."""
    from netdemic._support.feedback import note
    from netdemic.cli import terminal
    from netdemic.io import check_network_output, write_network
    from netdemic.populations.network import Network

    check_network_output(output)
    if (network := scenario.population).size is None:
        raise InputError("Say how many people to draw, with --num-nodes.")
    if not isinstance(network, Network):
        raise InputError("Changing partnerships are no one network. Use `netdemic simulate`.")
    if network is not scenario.description:
        note(f"Drew {network!r} with seed {scenario.seed}.")
    write_network(network, output)
    if output != "-":
        terminal.wrote(output)
