"""Options that several commands have, and that are no part of the scenario."""

from typing import Annotated

import typer


def writing(what: str) -> object:
    """The option `-o`, for these kinds of file."""
    return typer.Option("--output", "-o", metavar="FILE", help=f"Write {what}. Repeatable.")


Output = Annotated[list[str] | None, writing("a .csv, .json, .png, .svg or .pdf")]
Facts = Annotated[list[str] | None, writing("a .csv or .json")]
Json = Annotated[bool, typer.Option("--json", help="Print everything as JSON, for programs.")]
Until = Annotated[
    float | None,
    typer.Option(metavar="TIME", help="The last time. By default, the epidemic's end."),
]
Points = Annotated[int | None, typer.Option(metavar="N", help="Times up to --until (default 201).")]
Major = Annotated[
    int | None, typer.Option(metavar="N", help="The people that make an outbreak major.")
]
Threads = Annotated[int | None, typer.Option(metavar="N", help="By default, one per core.")]
ModelName = Annotated[str | None, typer.Option(metavar="NAME", help="See `netdemic models`.")]
