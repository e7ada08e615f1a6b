"""The options that commands share. Each is also a key of the scenario file, under its section."""

import inspect
from collections.abc import Callable
from contextvars import ContextVar
from typing import Annotated, Any, NamedTuple

import typer

ARGUMENTS: ContextVar[list[str]] = ContextVar("arguments")


class Flag(NamedTuple):
    """An option, whose name with underscores is its key in the scenario file."""

    kind: type
    metavar: str | None
    help: str


_KINDS = (
    "degrees, correlated, groups, weighted, clustered, swapping, dormant, activity, fleeting or "
    "well-mixed. With a FILE, it is measured from that network."
)
_PERIODS = "a mean, gamma:MEAN,SHAPE, log-normal:MEAN,SD, weibull:MEAN,SHAPE or fixed:LENGTH"

FLAGS = {
    "population": {
        "columns": Flag(str, "A,B", "The two columns of people, by heading or position from 1."),
        "weight": Flag(str, "COLUMN", "Use these edge weights; 'contacts' counts the rows."),
        "min_weight": Flag(float, "W", "Drop edges lighter than this."),
        "unweighted": Flag(bool, None, "Use weights only for --min-weight."),
        "nodes": Flag(str, "FILE", "A table of people, with attributes; all of them count."),
        "groups": Flag(str, "ATTRIBUTE", "Give curves, starts and vaccination per group."),
        "degrees": Flag(
            str,
            "SPEC",
            "In place of FILE: poisson:MEAN, regular:K, negative-binomial:MEAN,DISPERSION, "
            "power-law:EXPONENT,MAX[,MIN[,CUTOFF]], a table such as 2=0.8,3=0.2, or a survey file.",
        ),
        "column": Flag(str, "NAME", "The survey's column of degrees."),
        "counts": Flag(str, "NAME", "The survey's column of counts or shares, or 'none'."),
        "kind": Flag(str, "KIND", f"The kind of population: {_KINDS}"),
        "assortativity": Flag(float, "R", "correlated: the correlation of partners' degrees."),
        "weights": Flag(str, "W=P,…", "weighted: each weight's probability."),
        "triangles": Flag(str, "SPEC", "clustered: triangles each, like --degrees (single edges)."),
        "rate": Flag(float, "RATE", "swapping: how fast a partnership is replaced."),
        "forming_rate": Flag(float, "RATE", "dormant: how fast a free stub pairs."),
        "ending_rate": Flag(float, "RATE", "dormant, activity: how fast a partnership ends."),
        "discordant_forming": Flag(float, "FACTOR", "activity: on the forming of S–I pairs."),
        "discordant_ending": Flag(float, "FACTOR", "activity: on the ending of S–I pairs."),
        "contacts": Flag(float, "K", "well-mixed: contacts per person."),
        "num_nodes": Flag(float, "N", "Draw this many people from the description."),
        "format": Flag(str, "NAME", "Reading: edges, matrix, mtx, graphml, gexf, gml or pajek."),
        "header": Flag(bool, None, "Reading: whether the first row holds headings."),
        "separator": Flag(str, "NAME", "Reading: comma, semicolon, tab, space or bar."),
        "decimal": Flag(str, "MARK", "Reading: the decimal mark."),
        "comments": Flag(bool, None, "Reading: whether # and % begin comments."),
        "encoding": Flag(str, "NAME", "Reading: such as cp1250."),
        "sheet": Flag(str, "NAME", "Reading: the sheet of a workbook."),
        "two_sided": Flag(bool, None, "Reading: equal labels in the two columns differ."),
    },
    "disease": {
        "disease": Flag(
            str, "NAME", "sir (the default), sis, or seir (implied by a latent period)."
        ),
        "beta": Flag(float, "RATE", "Transmission per partnership and unit of time."),
        "r0": Flag(float, "R0", "Choose beta to give this reproduction number."),
        "doubling_time": Flag(float, "TIME", "Choose beta to give this early doubling time."),
        "gamma": Flag(float, "RATE", "The rate of recovery."),
        "infectious_period": Flag(str, "TIME", f"In place of --gamma: {_PERIODS}."),
        "sigma": Flag(float, "RATE", "The rate of becoming infectious."),
        "latent_period": Flag(str, "TIME", "In place of --sigma, like --infectious-period."),
        "schedule": Flag(str, "T=F,…", "From each time T on, multiply beta by F."),
    },
    "start": {
        "infected": Flag(str, "SHARE", "First cases (default 0.01), or by degree: 3=0.1,4=0.2."),
        "recovered": Flag(str, "SHARE", "The initially immune, like --infected."),
        "infected_nodes": Flag(str, "A,B,…", "First cases by label."),
        "recovered_nodes": Flag(str, "A,B,…", "The initially immune by label."),
        "infected_groups": Flag(str, "G=F,…", "First cases as shares of groups."),
        "recovered_groups": Flag(str, "G=F,…", "The initially immune as shares of groups."),
        "pattern": Flag(
            str,
            "SPEC",
            "A start that breaks closures: partners-of-random:SHARE[,PROPORTION], "
            "two-steps-from-random:SHARE or partners-of-degree:OF,WITH.",
        ),
    },
    "vaccination": {
        "coverage": Flag(float, "SHARE", "Vaccinate this share of the population first."),
        "strategy": Flag(str, "NAME", "random (the default), highest-degree or random-partner."),
        "efficacy": Flag(float, "CHANCE", "The chance that a dose protects (default 1)."),
        "vaccinated_groups": Flag(str, "G=F,…", "Vaccinate these shares of groups."),
        "vaccinated_nodes": Flag(str, "A,B,…", "Vaccinate these people."),
    },
}
# What is too large for a flag.
FILE_ONLY = {
    "population": ("file", "joint", "isolated", "motifs", "shares", "mixing", "balance"),
    "disease": ("states", "on_infection"),
}
EVERYTHING = tuple(FLAGS)

Output = Annotated[
    list[str] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write a .csv, .json, .png, .svg or .pdf. Repeatable.",
    ),
]
Facts = Annotated[
    list[str] | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .csv or .json. Repeatable."),
]
Json = Annotated[bool, typer.Option("--json", help="Print everything as JSON, for programs.")]
Until = Annotated[
    float | None,
    typer.Option(metavar="TIME", help="The last time. By default, the epidemic's end."),
]
Points = Annotated[int | None, typer.Option(metavar="N", help="Times up to --until (default 201).")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="By default, one per core.")]
ModelName = Annotated[str | None, typer.Option(metavar="NAME", help="See `netdemic models`.")]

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


def command(*sections: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the flags of these sections, gathered in its first argument, a `Scenario`."""

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        flags = {name: flag for section in sections for name, flag in FLAGS[section].items()}

        def run(file: str | None, scenario: str | None, seed: int | None, **given: Any) -> None:
            from netdemic.cli.scenario import Scenario
            from netdemic.cli.terminal import speaking

            chosen = {name: given.pop(name) for name in flags}
            with speaking():
                function(Scenario(file, scenario, chosen, seed), **given)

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


def spelled(key: str) -> str:
    """A key as the command line has it."""
    return key if any(key in keys for keys in FILE_ONLY.values()) else f"--{key.replace('_', '-')}"


def _annotation(name: str, flag: Flag) -> Any:
    both_ways = f"/--no-{name}" if name in ("header", "comments") else ""
    option = typer.Option(
        spelled(name) + both_ways, metavar=flag.metavar, help=flag.help, show_default=False
    )
    return Annotated[flag.kind | None, option]
