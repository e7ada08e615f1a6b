"""The verb `fit`."""

import math
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from netdemic._support import checks
from netdemic._support.arrays import Numbers
from netdemic._support.feedback import each_note_once, note
from netdemic._support.files import Record, plain
from netdemic.analysis.measuring import SIMULATION
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError, ModelError
from netdemic.fitting import choosing, equations
from netdemic.fitting.counts import Counts, as_counts
from netdemic.fitting.doubts import doubts_of
from netdemic.fitting.filtering import inference
from netdemic.fitting.noise import NOISES
from netdemic.fitting.observing import INCIDENCE, Observer
from netdemic.fitting.posterior import Posterior
from netdemic.fitting.result import Fit
from netdemic.fitting.study import Given, Study, settle
from netdemic.fitting.unknowns import Estimated, Range, ranges_of
from netdemic.measures.base import Measures, Span, as_measures, described
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Population, PopulationLike
from netdemic.populations.changing import Crowd
from netdemic.populations.timed import Timed
from netdemic.report.clock import Clock, Date, as_moment, note_replay, units_of
from netdemic.results.settings import record
from netdemic.simulation.scheduling import count_threads
from netdemic.starts.start import Start, as_start


def fit(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    cases: Numbers,
    *,
    estimate: Estimated = ("beta",),
    observed: str = INCIDENCE,
    reporting: float = 1.0,
    noise: str = NOISES[0],
    model: str | None = None,
    num_nodes: int | None = None,
    seed: int | None = None,
    measures: Measures = None,
    delay: Span | None = None,
    lead: float | None = None,
    dispersion: float | None = None,
    background: float = 0.0,
    threads: int | None = None,
    time_unit: str | None = None,
    start_date: Date | None = None,
) -> Fit:
    """Estimate the disease from case counts, so as to predict from where the outbreak stands.

    Args:
        cases: A Series by time or by date, as from `read_cases`, or a sequence for the times 1, 2,
            …. With dates, time is in days, and 0 is one step before the first. NaN is missing.
        estimate: Names, or `{name: (low, high)}`; the prior is flat in the logarithm. They are
            "beta"; "gamma" or "infectious_period"; "sigma" or "latent_period"; "rate[A]" or
            "period[A]" for any other state; "schedule[10]" for one factor, or "schedule" for all;
            "first_cases"; "reporting", "lead" and "background".
        observed: "incidence", the new infections since the time before; or "prevalence" or a
            state's name, for the people in it at the time.
        reporting: The share of them that is counted, on average.
        noise: "negative-binomial" or "poisson".
        model: "simulation", the default on a network, or the name of a deterministic model.
        num_nodes: The number of people, where the population is a description.
        measures: Those that were in force, with their times on the clock of the counts.
        delay: From infection to report: a fixed time, or a `Duration`.
        lead: How long before the first count the outbreak began. By default it began at time 0.
        dispersion: The k of negative-binomial noise, whose variance is mean + mean²/k. It is
            estimated unless it is given.
        background: Reports that are not of this outbreak: per unit of time, or else people.
        time_unit, start_date: As for `forecast`. Counts with dates fix both.
    """
    people, disease, start = as_population(population), as_disease(disease), as_start(start)
    measures, seed = as_measures(measures), checks.seed(seed)
    count_threads(threads)
    observer = Observer.of(disease, observed, delay)
    counts = as_counts(cases, observer.observed == INCIDENCE)
    clock = _clock(cases, counts, people, time_unit, start_date)
    if clock.origin and clock.unit == "day":
        counts = replace(counts, origin=clock.origin.isoformat())
    if noise not in NOISES:
        raise InputError(
            f"There is no noise {checks.brief(noise)}. {checks.choices(noise, NOISES)}"
        )
    if noise == "poisson" and dispersion is not None:
        raise InputError("Poisson noise has no dispersion. Leave one of the two out.")
    given = {
        "reporting": checks.positive("reporting", checks.fraction("reporting", reporting)),
        "lead": float(counts.t[0]) if lead is None else checks.positive("lead", lead),
        "dispersion": math.inf if dispersion is None else checks.positive("dispersion", dispersion),
        "background": checks.non_negative("background", background),
    }
    chosen = _method(people, disease, measures, model)
    subject, size, begun = settle(people, start, num_nodes, chosen == SIMULATION, seed)
    study = Study(subject, size, disease, begun, measures, counts, observer, given, threads)
    ranges = ranges_of(study, estimate, noise != "poisson" and dispersion is None)
    _check_counts(study, ranges)
    if lead is None and "lead" not in ranges and counts.t[0] > 3 * counts.step:
        note(
            f"The outbreak is taken to begin at time 0, long before the first count at "
            f"{counts.t[0]:g}. If it began later, give or estimate lead (--lead)."
        )
    with each_note_once():
        chosen, posterior, remarks = _infer(study, ranges, chosen, model is None, seed)
    doubts = [*doubts_of(posterior, ranges, counts), *remarks]
    options: Record = {
        "estimate": ranges,
        "observed": observed,
        "noise": noise,
        "model": chosen,
        "num_nodes": num_nodes,
        "seed": seed,
        "delay": vars(observer.delay),
        **clock.describe(),
    }
    settings = record(people, disease, start, None, **options, **given) | plain(described(measures))
    file = getattr(people, "reading", {}).get("file")
    name = f"{PurePath(file).name}: {people!r}" if file else repr(people)
    inputs = {"Population": name, "Disease": repr(disease), "Start": repr(start)}
    inputs |= {"Measures": "; ".join(map(repr, measures))} if measures else {}
    nouns = Given(people, disease, start)
    return Fit(posterior, counts, size, tuple(map(note, doubts)), inputs, settings, nouns, study)


def _clock(
    cases: object, counts: Counts, people: Population, unit: str | None, start: Date | None
) -> Clock:
    dated = counts.origin or isinstance(getattr(cases, "index", None), pd.TimedeltaIndex)
    units = units_of(people) | {"counts with dates are in": "day" if dated else None}
    clock = Clock.settle(unit, counts.origin or start, units)
    if start is not None and as_moment(start) != clock.origin:
        raise InputError(
            f"The counts have dates, which put time 0 on {clock.date(0)}. Leave start_date "
            "(--start-date) out. For an outbreak that began earlier, give lead (--lead)."
        )
    note_replay(clock, people)
    return clock


def _method(population: Population, disease: Disease, measures: Measures, model: str | None) -> str:
    changing = isinstance(population, Crowd)
    if model == SIMULATION or (model is None and population.size and not changing):
        return SIMULATION
    name = choosing.equations_for(population.modelled, disease, as_measures(measures), model)
    if changing and model is None:
        note(f"The particle filter needs a network, so the {name} equations are fitted.")
    return name


def _check_counts(study: Study, ranges: dict[str, Range]) -> None:
    counts, size = study.counts, study.size
    once = study.observer.observed == INCIDENCE
    most = np.nansum(counts.values) if once else np.nanmax(counts.values)
    if most > size and not (once and study.disease.course.wanes):
        raise InputError(
            f"The counts {'add up to' if once else 'reach'} {most:,.0f}, but there are only "
            f"{size:,} people. Check the population and its size"
            + (
                ", and that the counts are of new cases, not running totals or people ill." * once
                or "."
            )
        )
    if (
        "first_cases" not in ranges
        and not study.start.shares_for(study.population, study.disease).infected.any()
    ):
        raise InputError(
            f"{study.start!r} has no first case, so the model cannot produce any count."
        )
    if isinstance(people := study.population, Timed):
        needed = counts.t[-1] + study.shift({}) - study.observer.delay.mean
        if once and needed - counts.step >= people.lasts:
            raise ModelError(
                f"The counts go on for a time of {needed:g}, but the contacts on record end after "
                f"{people.lasts:.4g}. Repeat the record with .repeated() (--repeat)."
            )


def _infer(
    study: Study, ranges: dict[str, Range], model: str, free: bool, seed: int
) -> tuple[str, Posterior, list[str]]:
    """The model that was fitted, its posterior, and what must be said of that choice."""
    if model != SIMULATION:
        remarks = [_TOO_SURE.format(model)] * bool(study.population.size)
        return model, equations.infer(study, ranges, model, seed), remarks
    if not (free and choosing.is_too_large(study)):
        return model, inference.infer(study, ranges, seed), []
    first = choosing.equations_for(study.population, study.disease, study.measures, None)
    posterior = equations.infer(study, ranges, first, seed)
    values = posterior.best
    if "first_cases" in values:
        study = replace(study, start=study.start.with_cases(round(values["first_cases"])))
    model, accurate = choosing.recommended(study, study.disease_at(values), seed)
    verdict = "the forecast recommends" if accurate else "comes nearest, though none is accurate"
    remark = (
        f"The outbreak is too large for the particle filter, so the {model} model is fitted, which "
        f"{verdict}. Its intervals leave out the chance in the first few cases."
    )
    return (
        model,
        posterior if model == first else equations.infer(study, ranges, model, seed),
        [remark],
    )


_TOO_SURE = (
    "The {} equations leave out chance, so on a real network their intervals are often far too "
    "narrow. Leave the model out to fit the simulation."
)
