"""The command line: a thin layer over the public calls, which load only when a command runs."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import pairwise
from typing import Annotated

import typer

from netdemic._support.text import for_terminal
from netdemic._support.version import __version__
from netdemic.cli.command import ARGUMENTS
from netdemic.errors import NetdemicError, SolverError

# Each is the function of that name, in the file of that name under commands/.
_COMMANDS = (
    "forecast",
    "compare",
    "fit",
    "solve",
    "simulate",
    "show",
    "inspect",
    "generate",
    "sweep",
    "vaccinate",
    "models",
)


def _app(words: list[str]) -> typer.Typer:
    """Each command has many options to build, so one that is named comes alone."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback(invoke_without_command=True)(_overview)
    for name in words[:1] if words and words[0] in _COMMANDS else _COMMANDS:
        app.command()(getattr(import_module(f"netdemic.cli.commands.{name}"), name))
    return app


def _overview(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Epidemics on contact networks: will it take off, how fast, how large?

    \b
    Start with:
      netdemic forecast contacts.csv --r0 2.5 --infectious-period 5 -o report.html
      netdemic forecast --degrees poisson:5 --beta 0.3 --gamma 1
    """
    if version or context.invoked_subcommand is None:
        print(f"netdemic {__version__}" if version else context.get_help())
        raise typer.Exit


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 2 for a mistake, and 1 if a solver or setting fails."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    ARGUMENTS.set(words)
    if arguments is None:
        # The process is ours. Loading libraries makes many objects, none of them garbage.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _app(words)(words, prog_name="netdemic", standalone_mode=False)
        sys.stdout.flush()
    except NetdemicError as error:
        return _fail(str(error), 1 if isinstance(error, SolverError) else 2)
    except MemoryError:
        return _fail("This needs more memory than there is. Ask for fewer people, runs or times.")
    except BrokenPipeError:  # The reader, such as `head`, has all it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if not hasattr(error, "format_message"):  # Typer does not export its usage errors' class.
            raise
        from netdemic.cli.values import advice

        message = error.format_message()
        parts = [part for word in words for part in word.split("=", 1)]
        typed = next((value for flag, value in pairwise(parts) if f"'{flag}'" in message), "")
        return _fail(f"{message.rstrip('.')}.{advice(typed)} See --help.".replace("?.", "?"))
    return int(status or 0)


def _fail(message: str, status: int = 2) -> int:
    print(f"Error: {for_terminal(message)}", file=sys.stderr)
    return status
