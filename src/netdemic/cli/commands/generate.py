"""`netdemic generate`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.feedback import note
from netdemic.cli import terminal
from netdemic.cli.command import command
from netdemic.errors import InputError

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario


@command("population")
def generate(
    scenario: "Scenario",
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .csv, .tsv, .txt or .graphml, perhaps .gz."
        ),
    ] = "-",
) -> None:
    """Draw a random network and write it, or convert a FILE."""
    from netdemic.io import check_network_output

    check_network_output(output)
    if (network := scenario.population).size is None:
        raise InputError("Say how many people to draw, with --num-nodes.")
    if isinstance(network, nd.Timed):
        raise InputError("Timed contacts are no one network. To write their sum, add --summed.")
    if not isinstance(network, nd.Network):
        raise InputError("Changing partnerships are no one network. Use `netdemic simulate`.")
    if network is not scenario.description:
        note(f"Drew {network!r} with seed {scenario.seed}.")
    nd.write_network(network, output)
    if output != "-":
        terminal.wrote(output)
