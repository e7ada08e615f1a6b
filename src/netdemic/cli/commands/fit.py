"""`netdemic fit`."""

from typing import TYPE_CHECKING, Annotated

import typer

import netdemic as nd
from netdemic.cli import terminal
from netdemic.cli.command import EVERYTHING, command
from netdemic.cli.flags import KEYS, NOUNS
from netdemic.cli.options import Json, Threads, writing
from netdemic.errors import InputError

if TYPE_CHECKING:
    from netdemic._support.files import Record
    from netdemic.cli.scenario import Scenario
    from netdemic.measures.base import Measure


@command(*EVERYTHING, "measures", "fitting", "calendar", named=True)
def fit(
    scenario: "Scenario",
    output: Annotated[
        list[str] | None, writing("the .html report, or a .csv, .json, .png, .svg or .pdf")
    ] = None,
    as_json: Json = False,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="simulation, the default on a network, or a model."),
    ] = None,
    until: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Predict up to this time or date (default 7 counts on)."),
    ] = None,
    threads: Threads = None,
) -> None:
    """Estimate beta and more from case counts, and predict what comes next.

    The measures are those that were in force. Each [scenarios.NAME] of the scenario file adds
    measures from the last count on, to say what acting now would do.
    """
    from dataclasses import replace

    from netdemic.cli import summaries
    from netdemic.cli.builders.disease import period
    from netdemic.cli.builders.fitting import build_cases, build_estimate
    from netdemic.fitting import result

    terminal.check_outputs(output, result.SUFFIXES)
    settings = scenario.section("fitting")
    cases, estimate = build_cases(settings), build_estimate(settings.take("estimate", "beta"))
    options = settings.take_given("observed", "reporting", "lead", "background", "noise")
    incidence = options.get("observed", "incidence") == "incidence"
    last = _last_time(until, cases, incidence, scenario.calendar)
    scenario = scenario.changed(_defaults(scenario, estimate, cases))
    plans = {name: _plan(scenario, name, changes) for name, changes in scenario.named.items()}
    made = nd.fit(
        scenario.description,
        scenario.disease,
        scenario.start,
        cases,
        estimate=estimate,
        model=model,
        num_nodes=scenario.settings.get("num_nodes"),
        seed=scenario.seed,
        measures=scenario.measures,
        delay=period("--delay", settings.take("delay")),
        dispersion=settings.take("noise_dispersion"),
        threads=threads,
        **options,
        **scenario.calendar,
    )
    made = replace(made, command=scenario.command, until=last)
    try:
        made = made.with_plans(plans) if plans else made
    finally:  # A plan that is refused does not cost the fit.
        if not as_json:
            summaries.of_fit(made, doubts=False)
        terminal.deliver(made, output, as_json)


def _defaults(scenario: "Scenario", estimate: "Record", cases: object) -> "Record":
    """One first case, and a guess for whatever is estimated and not given."""
    from netdemic.diseases.disease import WORDS
    from netdemic.fitting.counts import as_counts

    def lacks(*keys: str) -> bool:
        return not any(key in scenario.settings for key in keys)

    found: Record = {"first_cases": 1} if lacks(*NOUNS["start"].alternatives[0]) else {}
    if not lacks("states", "fit"):
        return found
    if "beta" in estimate and lacks("beta", "r0", "doubling_time"):
        found["beta"] = 1.0
    for rate, period in WORDS.values():
        if (rate in estimate or period in estimate) and lacks(rate, period):
            found[period] = min(3 * as_counts(cases, False).step, 7)
    return found


def _last_time(
    until: str | None, cases: object, incidence: bool, calendar: "Record"
) -> float | None:
    from netdemic.cli.values import number
    from netdemic.fitting.counts import as_counts
    from netdemic.report.clock import Clock, as_moment

    if until is None:
        return None
    counts = as_counts(cases, incidence)
    if "-" not in until or not (counts.origin or calendar["start_date"]):
        last = float(number("--until", until))
    elif counts.origin:
        last = float(counts.as_times([until])[0])
    else:
        last = Clock.of(calendar).time_of(as_moment(until, "--until"))
    if not counts.t[-1] < last <= counts.t[-1] + 2000 * counts.step:
        raise InputError(
            f"--until must lie after the last count, which is at time {counts.t[-1]:g}, and within "
            "2,000 counts of it."
        )
    return last


def _plan(base: "Scenario", name: str, changes: "Record") -> "tuple[Measure, ...]":
    from netdemic._support import checks
    from netdemic.cli.builders.measures import build_measures
    from netdemic.cli.settings import Section

    try:
        for key in changes.keys() - set(KEYS["measures"]):
            raise InputError(f"a fit can go on under new measures, but not with another {key}.")
        return build_measures(Section(changes), base.description)
    except InputError as error:
        raise InputError(f"In the scenario {checks.brief(name)}: {error}") from None
