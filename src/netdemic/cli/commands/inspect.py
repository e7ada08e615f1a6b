"""`netdemic inspect`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.text import figure
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Facts, Json
from netdemic.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from netdemic._support.files import Record
    from netdemic.cli.scenario import Scenario

_WORDS = {
    "num_nodes": "people",
    "num_isolated": "people without partners",
    "period": "repeated every",
}
_MODELLED = {
    "r0": "r0_model",
    "r_with_immunity": "r0_model",
    "growth_rate": "growth_model",
    "epidemic_threshold": "growth_model",
}
_AMONG_THE_SUSCEPTIBLE = ("growth_rate", "measured_reproduction", "measured_doubling_time")
_UNLISTED = ("r0_model", "growth_model")


@command(*EVERYTHING)
def inspect(
    scenario: "Scenario",
    output: Facts = None,
    as_json: Json = False,
    follow: Annotated[
        bool, typer.Option("--follow", help="Follow the closures through a simulated epidemic.")
    ] = False,
) -> None:
    """Describe the population. With a start, check the closures; with a disease, give R0."""
    terminal.check_outputs(output, terminal.FACTS)
    population, course = scenario.population, None
    started, timed = (
        follow or scenario.has("start", "vaccination"),
        isinstance(population, nd.Timed),
    )
    if started and not isinstance(population, nd.Network) and (follow or not timed):
        advice = "Add --summed." if timed else "Give a FILE, or --num-nodes."
        raise InputError(f"Closures are checked on one network. {advice}")
    disease = scenario.disease if follow or scenario.has("disease") else None
    if follow and isinstance(population, nd.Network):
        course = nd.follow_closures(population, *scenario.problem[1:], seed=scenario.seed)
    found = nd.inspect(population, disease, scenario.start if started else None, seed=scenario.seed)
    facts = {name: value for name, value in found.items() if name not in ("reading", "closures")}
    if not as_json:
        terminal.say(repr(population), "")
        shown = facts | (_lengths(population, facts) if isinstance(population, nd.Timed) else {})
        terminal.table(None, [_row(name, shown) for name in shown if name not in _UNLISTED])
        if "closures" in found:
            _show_closures(found["closures"], course)
    if course is not None:
        found["closures_over_time"] = course.to_dict("list")
    rows = [facts] if course is None else course
    terminal.deliver_facts("inspection", found, rows, output, as_json)


def _lengths(timed: "nd.Timed", facts: "Record") -> dict[str, str]:
    """A record's lengths of time in words, with their units if those are known."""
    from netdemic.io.timed.intervals import roughly
    from netdemic.io.timed.options import DAY

    said = {} if timed.period else {"period": "not repeated"}
    if timed.day:
        names = [name for name in ("span", "period", "median_contact_length") if facts[name]]
        said |= {name: roughly(round(facts[name] / timed.day * DAY, 6)) for name in names}
    return said


def _row(name: str, facts: "Record") -> tuple[str, str]:
    from netdemic._support.statistics import Measured
    from netdemic.report.words import within

    where = ", summed" * ("span" in facts)
    label = _word(name) + (f" ({facts[_MODELLED[name]]} model{where})" if name in _MODELLED else "")
    if "r_with_immunity" in facts and name in _AMONG_THE_SUSCEPTIBLE:
        label += ", given the immune"
    value = facts[name]
    return label, within(value.estimate, figure) if isinstance(value, Measured) else _shown(value)


def _word(name: str) -> str:
    return _WORDS.get(name, name.removeprefix("num_").replace("_", " ")).capitalize()


def _shown(value: float | str | None) -> str:
    if isinstance(value, str):
        return value
    return (
        "undefined" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:.5g}"
    )


def _show_closures(found: "Record", course: "pd.DataFrame | None") -> None:
    closures = {k: v for k, v in found.items() if k not in ("settings", "valid_models")}
    rows = [
        (
            _word(name),
            "holds" if c["holds"] else "fails",
            f"{c['departure']:.3f}",
            f"{c['noise']:.3f}",
            "" if c["holds"] else c["about"],
        )
        for name, c in closures.items()
    ]
    terminal.say("")
    terminal.table(("Closure", "Verdict", "Departure", "Noise", "Correlated"), rows)
    valid = ", ".join(found["valid_models"]) or "none of the paper's six"
    terminal.say("", f"Valid, if short cycles are rare: {valid}. Seed {found['settings']['seed']}.")
    if course is not None:
        terminal.say("", "Departures over time (* where the closure fails)")
        rows_by_time = [
            (
                figure(at["t"].iloc[0]),
                *(f"{row.departure:.3f}" + "*" * (not row.holds) for row in at.itertuples()),
            )
            for _, at in course.groupby("t")
        ]
        terminal.table(("Time", *map(_word, closures)), rows_by_time)
