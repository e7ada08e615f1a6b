"""The verb `compare`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath

from netdemic._support import checks
from netdemic._support.arrays import Times
from netdemic._support.feedback import each_note_once
from netdemic._support.files import Record
from netdemic.comparing.result import Comparison
from netdemic.comparing.runs import Trial, rankings, run_all
from netdemic.comparing.scenario import NOTHING, Scenario, as_scenarios
from netdemic.errors import InputError
from netdemic.measures.base import Measures
from netdemic.populations.arguments import as_population
from netdemic.populations.base import PopulationLike
from netdemic.report.clock import Clock, Date, note_replay, units_of
from netdemic.simulation.simulating import Simulation
from netdemic.simulation.spread import Uncertain, split
from netdemic.starts.start import Start


def compare(
    population: PopulationLike,
    disease: Uncertain,
    start: Start,
    scenarios: Mapping[str, Scenario | Measures],
    *,
    runs: int | None = None,
    seed: int | None = None,
    times: Times | None = None,
    threads: int | None = None,
    major: int | None = None,
    time_unit: str | None = None,
    start_date: Date | None = None,
) -> Comparison:
    """Simulate several plans, and say what each averts and costs against doing nothing.

    The scenarios share their random numbers, so a difference is far sharper than either figure.

    Args:
        population: As for `simulate`.
        disease: It may be a `Fit`. Each run then has one of its draws, in every scenario.
        scenarios: `{name: [measures]}`, or `{name: Scenario(...)}`.
        runs: Of each scenario. By default, until every difference is known to a tenth of itself or
            to 1% of the cases, within 50,000 runs and 50 million infections.
        times: Those of the curves. Where immunity wanes, cases and costs count up to the last.
        major: The people that make an outbreak major, in every scenario.
        time_unit, start_date: As for `forecast`.
    """
    population, plans, seed = as_population(population), as_scenarios(scenarios), checks.seed(seed)
    runs = None if runs is None else checks.whole("runs", runs, minimum=2)
    units = units_of(population, disease)
    for name, plan in plans.items():
        unit = getattr(plan.population, "reading", {}).get("unit")
        units[f"the contacts of {checks.brief(name)} were read in"] = unit
    clock = Clock.settle(time_unit, start_date, units)
    note_replay(clock, population)
    best, spread = split(disease)

    def prepare(name: str, times: Times | None) -> Simulation:
        plan = plans[name]
        try:
            return Simulation.prepare(
                population if plan.population is None else plan.population,
                plan.disease or best,
                plan.start or start,
                measures=plan.measures,
                times=times,
                seed=seed,
                major=major,
                threads=threads,
                paired=True,
            ).carrying(spread)
        except InputError as error:
            where = "" if name == NOTHING else f"In the scenario {checks.brief(name)}: "
            raise InputError(f"{where}{error}") from None

    with each_note_once():
        simulations = {name: prepare(name, times) for name in plans}
        nothing = simulations[NOTHING]
        waning = [each for each in simulations.values() if each.job.disease.course.wanes]
        if 0 < len(waning) < len(plans):
            raise InputError(
                "Immunity wanes in some scenarios and lasts in others, so their cases are counted "
                "over different times. Give it a long period where it should last."
            )
        horizon = max((each.job.horizon for each in waning), default=None)
        longest = next((each.job.times for each in waning if each.job.horizon == horizon), None)
        trials = [
            Trial(_beside(nothing, each if longest is None else prepare(name, longest)))
            for name, each in simulations.items()
        ]
        settled = run_all(trials, runs, threads)
        sensitivity = rankings(dict(zip(plans, trials, strict=True)), threads)
    outcomes = {
        name: trial.outcome(name, "; ".join(map(repr, plan.changes)) or "No measures", trials[0])
        for (name, plan), trial in zip(plans.items(), trials, strict=True)
    }
    file = getattr(population, "reading", {}).get("file")
    people = f"{PurePath(file).name}: {population!r}" if file else repr(population)
    changes = {name: _changes(nothing, each) for name, each in simulations.items()}
    own = {"runs": runs, "scenarios": changes} | clock.describe() | best.calibration
    return Comparison(
        outcomes,
        settled,
        nothing.major_size,
        horizon,
        inputs={"Population": people, "Disease": repr(best), "Start": repr(start)},
        settings=nothing.settings | own,
        sensitivity=sensitivity,
    )


def _beside(nothing: Simulation, other: Simulation) -> Simulation:
    """One size makes an outbreak major in all scenarios, or their chances could not be compared."""
    same = other.major_size == nothing.major_size
    return other if same else replace(other, major=nothing.major_size)


def _changes(nothing: Simulation, other: Simulation) -> Record:
    return {
        key: value for key, value in other.settings.items() if value != nothing.settings.get(key)
    }
