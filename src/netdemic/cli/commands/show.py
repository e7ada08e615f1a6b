"""`netdemic show`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic.cli import terminal
from netdemic.cli.options import Json, writing

if TYPE_CHECKING:
    import pandas as pd


def show(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A result in JSON, or - for standard input.")
    ],
    output: Annotated[
        list[str] | None, writing("its .html report, or a .csv, .json, .png, .svg or .pdf")
    ] = None,
    as_json: Json = False,
) -> None:
    """Open a saved result, and write it in other formats."""
    from netdemic.cli import summaries
    from netdemic.results.saving import SUFFIXES, Saveable

    with terminal.speaking():
        made = nd.load(file)
        if not isinstance(made, Saveable):
            _show_table(made, output or [], as_json)
            return
        has_report = not isinstance(made, nd.Curve | nd.Ensemble | nd.Outbreak)
        terminal.check_outputs(output, (*[".html"] * has_report, *SUFFIXES))
        if not as_json:
            summaries.of_any(made)
        terminal.deliver(made, output, as_json)


def _show_table(table: "pd.DataFrame", paths: list[str], as_json: bool) -> None:
    from netdemic._support import files
    from netdemic._support.text import figure
    from netdemic.errors import InputError
    from netdemic.results.saving import PICTURES, save_picture

    if as_json:
        raise InputError("This file is a table, and JSON already. Leave --json out.")
    terminal.check_outputs(paths, (".csv", *PICTURES * ("vary" in table.attrs["settings"])))
    rows = table.itertuples(index=False)
    cells = ([figure(x) if isinstance(x, float) else x for x in row] for row in rows)
    terminal.table(list(table.columns), cells)
    for path in paths:
        if path.lower().endswith(".csv"):
            files.write_text(path, files.csv_text(table))
        else:
            save_picture(path, lambda picture: nd.plot_sweep(table, ax=picture.add_subplot()))
        terminal.wrote(path)
