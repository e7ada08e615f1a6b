"""`netdemic inspect`."""

from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic._support.feedback import note
from netdemic._support.text import figure
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.options import Facts, Json
from netdemic.errors import InputError, ModelError

if TYPE_CHECKING:
    import pandas as pd

    from netdemic._support.files import Record
    from netdemic.cli.scenario import Scenario
    from netdemic.results.closures import Closures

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
    from netdemic.populations.structure import summarise
    from netdemic.populations.timed import untimed

    terminal.check_outputs(output, terminal.FACTS)
    population, course = scenario.population, None
    facts = summarise(untimed(population))
    if timed := isinstance(population, nd.Timed):
        facts |= population.facts()
    if scenario.has("disease"):
        facts |= _early_figures(scenario)
    more = {"reading": dict(getattr(population, "reading", {}))}
    closures = None
    unknown = "timed contacts" if timed else "direction or personal factors"
    if (timed or getattr(population, "asymmetry", None)) and not follow:
        if scenario.has("start", "vaccination"):
            note(f"The paper's closures know no {unknown}, so they are not checked.")
    elif scenario.has("start", "vaccination") or follow:
        if not isinstance(population, nd.Network):
            advice = "Add --summed." if timed else "Give a FILE, or --num-nodes."
            raise InputError(f"Closures are checked on one network. {advice}")
        closures = nd.check_closures(population, scenario.start, seed=scenario.seed)
        more["closures"] = closures.to_dict()
        if follow:
            course = nd.follow_closures(
                population, scenario.disease, scenario.start, seed=scenario.seed
            )
            more["closures_over_time"] = course.to_dict("list")
    if not as_json:
        terminal.say(repr(population), "")
        shown = facts | (_lengths(population, facts) if isinstance(population, nd.Timed) else {})
        terminal.table(None, [_row(name, shown) for name in shown if name not in _UNLISTED])
        if closures:
            _show_closures(closures, course)
    rows = [facts] if course is None else course
    terminal.deliver_facts("inspection", facts | more, rows, output, as_json)


def _early_figures(scenario: "Scenario") -> "Record":
    from netdemic.analysis.measuring import IN_PASSING, Gauge
    from netdemic.forecasting.early import beginning
    from netdemic.models.rates import lasting_default
    from netdemic.populations.timed import summed

    population, disease, start = scenario.problem
    gauge = (
        Gauge.of(population, disease, start, scenario.seed, work=IN_PASSING)
        if population.size
        else None
    )
    modelled = summed(population).modelled
    early = beginning(modelled, disease, start, gauge)
    facts: Record = {"r0": early.r0, "growth_rate": early.growth_rate}
    facts |= {
        "epidemic_threshold": None,
        "r0_model": lasting_default(modelled),
        "growth_model": early.growth_model,
    }
    with suppress(ModelError):
        facts["epidemic_threshold"] = nd.epidemic_threshold(modelled, disease)
    if early.r_with_immunity is not None:
        facts["r_with_immunity"] = early.r_with_immunity
    if gauge:
        facts["measured_reproduction"] = early.reproduction
        facts["measured_doubling_time"] = early.doubling_time
    if early.unmeasured:
        note(early.unmeasured)
    return facts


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


def _show_closures(closures: "Closures", course: "pd.DataFrame | None") -> None:

    terminal.say("")
    rows = [
        (
            _word(name),
            "holds" if c.holds else "fails",
            f"{c.departure:.3f}",
            f"{c.noise:.3f}",
            "" if c.holds else c.about,
        )
        for name, c in closures.by_name().items()
    ]
    terminal.table(("Closure", "Verdict", "Departure", "Noise", "Correlated"), rows)
    valid = ", ".join(closures.valid_models) or "none of the paper's six"
    terminal.say("", f"Valid, if short cycles are rare: {valid}. Seed {closures.settings['seed']}.")
    if course is not None:
        terminal.say("", "Departures over time (* where the closure fails)")
        rows_by_time = [
            (
                figure(at["t"].iloc[0]),
                *(f"{row.departure:.3f}" + "*" * (not row.holds) for row in at.itertuples()),
            )
            for _, at in course.groupby("t")
        ]
        terminal.table(("Time", *map(_word, closures.by_name())), rows_by_time)
