"""Give a command the flags of the nouns that it takes."""

import inspect
from collections.abc import Callable
from contextvars import ContextVar
from typing import Annotated

import typer

from netdemic._support.feedback import note
from netdemic.cli.flags import FLAGS, spelled
from netdemic.cli.flags.base import Flag
from netdemic.cli.terminal import speaking

ARGUMENTS: ContextVar[list[str]] = ContextVar("arguments")
# All that describes the outbreak.
EVERYTHING = tuple(name for name in FLAGS if name not in ("measures", "fitting", "calendar"))

_COMMON = {
    "file": Annotated[
        str | None,
        typer.Argument(metavar="[FILE]", help="The contacts, - for standard input, or a scenario."),
    ],
    "scenario": Annotated[
        str | None, typer.Option(metavar="FILE", help="Settings in TOML. Flags override them.")
    ],
    "seed": Annotated[int | None, typer.Option(metavar="N", help="Fixes all that is random.")],
}


def command(
    *sections: str, named: bool = False
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the flags of these sections, gathered in its first argument, a `Scenario`.

    Args:
        named: Whether it uses the named scenarios of a scenario file.
    """

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        flags = {name: flag for section in sections for name, flag in FLAGS[section].items()}

        def run(file: str | None, scenario: str | None, seed: int | None, **given: object) -> None:
            from netdemic.cli.scenario import Scenario

            chosen = {name: given.pop(name) for name in flags}
            with speaking():
                problem = Scenario(file, scenario, chosen, seed, ARGUMENTS.get())
                if "start" in sections and "measures" not in sections:
                    problem.refuse_measures(function.__name__)
                if problem.named and not named:
                    note("The file's named scenarios are for `netdemic compare`, and unused here.")
                if problem.has("fitting") and "fitting" not in sections:
                    note("The file's [fitting] is for `netdemic fit`, and unused here.")
                if problem.has("calendar") and "calendar" not in sections:
                    note("Only forecast, compare and fit show the file's unit of time and dates.")
                if "fit" in problem.settings and function.__name__ not in ("forecast", "compare"):
                    note("Only the fit's most likely values are used, without their uncertainty.")
                function(problem, **given)

        keyword = inspect.Parameter.KEYWORD_ONLY
        own = list(inspect.signature(function).parameters.values())[1:]
        shared = _COMMON | {name: _annotation(name, flag) for name, flag in flags.items()}
        parameters = [parameter.replace(kind=keyword) for parameter in own] + [
            inspect.Parameter(name, keyword, default=None, annotation=annotation)
            for name, annotation in shared.items()
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        run.__name__, run.__doc__ = function.__name__, function.__doc__
        return run

    return decorate


def _annotation(name: str, flag: Flag) -> object:
    both_ways = f"/--no-{spelled(name)[2:]}" if flag.negatable else ""
    option = typer.Option(
        spelled(name) + both_ways, metavar=flag.metavar, help=flag.help, show_default=False
    )
    return Annotated[flag.kind | None, option]
