"""`netdemic sweep`."""

import math
from collections.abc import Callable
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

import netdemic as nd
from netdemic._support.feedback import note
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.flags import KEYS
from netdemic.cli.options import Json, ModelName, Output, Points, Threads, Until
from netdemic.errors import InputError

if TYPE_CHECKING:
    from netdemic.cli.scenario import Scenario
    from netdemic.measures.base import Measure
    from netdemic.populations.base import Population

    _Problem = tuple[Callable[..., Population], Callable[..., nd.Disease], Callable[..., nd.Start]]

_T = TypeVar("_T")

_VARY = (
    "NAME=A,B,C or NAME=FIRST:LAST:COUNT. NAME is a flag, or a parameter such as mean. Repeatable."
)
_FOLDER = "Keep finished batches here. By default they lie beside the first -o until it is written."


@command(*EVERYTHING, "measures")
def sweep(
    scenario: "Scenario",
    vary: Annotated[list[str], typer.Option(metavar="NAME=VALUES", help=_VARY)],
    output: Output = None,
    as_json: Json = False,
    model: ModelName = None,
    runs: Annotated[
        int | None, typer.Option(metavar="N", help="Simulate, rather than solve.")
    ] = None,
    until: Until = None,
    points: Points = None,
    threads: Threads = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on Dask.")] = None,
    folder: Annotated[str | None, typer.Option("--folder", metavar="DIR", help=_FOLDER)] = None,
    value: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="What a picture shows.")
    ] = None,
    plot: Annotated[str | None, typer.Option(metavar="KIND", help="lines or heat-map.")] = None,
) -> None:
    """Solve or simulate a grid of settings. After a kill, the same command resumes."""
    from netdemic._support import checks
    from netdemic.cli.scenario import times
    from netdemic.results.plots.sweeps import KINDS
    from netdemic.results.saving import PICTURES, save_picture
    from netdemic.sweeping.store import Store

    terminal.check_outputs(output)
    if plot not in (None, *KINDS):
        raise InputError(f"There is no --plot {checks.brief(plot)}. {checks.choices(plot, KINDS)}")
    axes = dict(map(_axis, vary))
    if len(axes) < len(vary):
        raise InputError("--vary has the same name twice. List its values once.")
    store = Store(folder or (f"{output[0]}.batches" if output else None))
    scenario.seed = checks.seed(store.seed(scenario.settings.get("seed")))
    (problem, measures), calibration = _problem(scenario, axes), None
    if "doubling_time" in axes and _is_finite({*scenario.settings, *axes}, problem[0]):
        if not store.settings or store.settings.get("calibration"):
            calibration = "simulation"
        else:
            note(
                f"The sweep in {store.folder} met its doubling time in a model, and goes on so. "
                "To meet it by simulation, choose another folder."
            )
    table = nd.sweep(
        *problem,
        axes,
        measures=measures,
        model=model,
        runs=runs,
        num_nodes=scenario.settings.get("num_nodes"),
        calibration=calibration,
        times=times(until, points),
        seed=scenario.seed,
        threads=threads,
        client=scheduler,
        folder=store.folder,
    )
    rows, failed = table.to_dict("records"), (table["error"] != "").any()
    if not as_json:
        shown = table.drop(columns="error")
        terminal.table(
            list(shown.columns), [map(_shown, row) for row in shown.itertuples(index=False)]
        )
        terminal.say(*["", f"{runs:,} runs each, seed {scenario.seed}."] if runs else ())
    pictures = [path for path in output or () if path.lower().endswith(PICTURES)]
    tables = [path for path in output or () if path not in pictures]
    terminal.deliver_facts(
        "sweep", {"rows": rows, "settings": table.attrs["settings"]}, rows, tables, as_json
    )
    for path in pictures:
        save_picture(path, lambda f: nd.plot_sweep(table, value, kind=plot, ax=f.add_subplot()))
        terminal.wrote(path)
    if folder is None and not table.attrs["lost"]:
        store.remove()
    raise typer.Exit(int(failed))


def _axis(text: str) -> tuple[str, list[object]]:
    import numpy as np

    from netdemic._support import checks
    from netdemic.cli import values

    name, mark, listed = text.partition("=")
    if not (mark and listed):
        raise InputError(
            f"Write --vary as beta=0.1,0.2 or beta=0.1:1:10, not {checks.brief(text)}."
        )
    name = name.strip("- ").replace("-", "_")
    if listed.count(":") == 2 and not listed[0].isalpha():
        first, last, count = (
            checks.number(name, values.number(name, x)) for x in listed.split(":")
        )
        if checks.whole("The count in --vary", count, minimum=1) > 10**6:
            raise InputError("--vary takes at most a million values.")
        return name, [float(f"{x:.12g}") for x in np.linspace(first, last, int(count))]
    items = values.items("--vary", listed)
    return name, [
        x if x[:1].isalpha() or values.is_table(x) else values.number(name, x) for x in items
    ]


def _problem(
    scenario: "Scenario", axes: dict[str, list[object]]
) -> "tuple[_Problem, Callable[..., tuple[Measure, ...]]]":
    """Each part as a function of its own varied flags."""
    from netdemic.cli.settings import overlaid

    # The sweep itself calibrates, since only it knows each setting's population.
    targets = {name: scenario.settings.get(name) for name in ("r0", "doubling_time")}
    if not {"beta", *targets} & set(axes):
        axes |= {name: [target] for name, target in targets.items() if target is not None}
    if set(targets) & set(axes):
        scenario.settings = overlaid(scenario.settings, {"beta": 1.0})

    def part(get: Callable[["Scenario"], _T], *sections: str) -> Callable[..., _T]:
        def make(**changes: object) -> _T:
            return get(scenario.changed(first | changes))

        names = [name for name in first if any(name in KEYS[section] for section in sections)]
        make.__signature__ = Signature([Parameter(name, Parameter.KEYWORD_ONLY) for name in names])  # type: ignore[attr-defined]
        return make

    first = {name: each[0] for name, each in axes.items() if name not in (*targets, "num_nodes")}
    problem = (
        part(lambda each: each.description, "population"),
        part(lambda each: each.disease, "disease"),
        part(lambda each: each.start, "start", "vaccination"),
    )
    return problem, part(lambda each: each.measures, "measures")


def _is_finite(given: set[str], make: "Callable[..., Population]") -> bool:
    """Whether the settings have people of their own."""
    try:
        return "num_nodes" in given or make().size is not None
    except InputError:  # The first setting fails, and the others may not.
        return "file" in given


def _shown(value: str | float) -> str:
    return value if isinstance(value, str) else "" if math.isnan(value) else f"{value:.6g}"
