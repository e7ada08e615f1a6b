"""The verb `solve`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Times, ratio
from netdemic._support.deferred import Deferred
from netdemic._support.feedback import note
from netdemic._support.text import figure, percent
from netdemic.analysis.isolating import isolated
from netdemic.analysis.weights import warn_of_gathered_weights
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import SolverError
from netdemic.measures.base import Measures, as_measures, described
from netdemic.models import registry
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Population, PopulationLike
from netdemic.results.curve import Curve
from netdemic.results.settings import record
from netdemic.solving.integration import integrate
from netdemic.solving.model import Model
from netdemic.solving.own_times import Followed, Horizon
from netdemic.solving.problem import Observation, Problem, System
from netdemic.starts.start import Start, as_start


def solve(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    *,
    measures: Measures = None,
    model: str | None = None,
    times: Times | None = None,
    full: bool = False,
) -> Curve:
    """Solve a deterministic model.

    Args:
        population: A `Network`, a networkx graph, or a description such as `Degrees`.
        measures: The equations hold one `Isolation` that acts at all times, and refuse all else.
        model: A name from `netdemic models`. The default is "ebcm" ("message-passing" on a
            directed network, or with factors by person), or "compact-pairwise" where
            people become susceptible again.
        times: Increasing times, counted from the start at 0. By default they cover the whole
            epidemic, and lie closer where the curves bend. If it never settles, a note says where
            they end.
        full: Also solve for what the minimal system leaves out, such as prevalence by degree.
    """
    given = as_population(population), as_disease(disease), as_start(start)
    wanted, measures = checks.times(times), as_measures(measures)
    population, disease, start = modelled(*given, measures, model)
    if not disease.course.wanes:
        warn_of_gathered_weights(population, disease, model)
    curve, found = solution(population, disease, start, model, wanted, full=full)
    if found.doubt:
        note(found.doubt)
    if wanted is None and not found.settled:
        note(unsettled(found, curve.model) + " Give times (--until) for another horizon.")
    curve.settings.update(described(measures))
    return curve


def modelled(
    finite: Population, disease: Disease, start: Start, measures: Measures, model: str | None
) -> tuple[Population, Disease, Start]:
    """The problem as equations hold it."""
    population = finite.modelled
    start = start if population is finite else start.rounded(finite)
    return population, isolated(population, disease, measures, model), start


def unsettled(found: Followed, model: str) -> str:
    """Why a solution ends where it does."""
    if (cycle := found.cycle) is None:
        return f"The {model} model has not settled by time {figure(found.t[-1])}, where it stops."
    return (
        f"In the {model} model the prevalence {'cycles' if cycle.steady else 'still swings'} "
        f"between {percent(cycle.low)} and {percent(cycle.high)}, with mean {percent(cycle.mean)} "
        f"and period {figure(cycle.period)}. It stops at time {figure(found.t[-1])}."
    )


class Built(NamedTuple):
    """A model's equations for one problem."""

    model: Model[Population]
    problem: Problem[Population]
    system: System

    def series(self, beta: float, times: Floats) -> dict[str, Floats]:
        """The main series alone. Only a model with a `watch` can take another beta."""
        problem = self.problem.with_beta(beta)
        rows, disease = integrate(self.model, self.system, problem, times)[0].rows, problem.disease
        return series_of(
            disease, self.system.observe(rows, disease.beta_at(times)), problem.recovered
        )


def built(
    population: Population, disease: Disease, start: Start, model: str | None, *, full: bool = False
) -> Built:
    """From checked input."""
    chosen = registry.choose(model, population, disease)
    problem = Problem(population, disease, start.shares_for(population, disease), full, start)
    system = chosen.build(problem)
    return Built(
        chosen, replace(problem, shares=system.shares) if system.shares else problem, system
    )


def solution(
    population: Population,
    disease: Disease,
    start: Start,
    model: str | None,
    times: Floats | Horizon | None = None,
    *,
    full: bool = False,
) -> tuple[Curve, Followed]:
    """`solve` for checked input, and how it ended."""
    chosen, problem, system = built(population, disease, start, model, full=full)
    found, last = integrate(chosen, system, problem, Horizon() if times is None else times)
    t, rows, wanted = found.t, found.rows, None if isinstance(times, Horizon) else times
    beta = disease.beta_at(t)
    settings = record(population, disease, start, wanted, model=chosen.name, full=full)

    def curve(seen: Observation, recovered: float, size: int | None, **more: Any) -> Curve:
        series = series_of(disease, seen, recovered)
        return Curve(
            t, disease.states, series, chosen.name, num_nodes=size, settings=settings, **more
        )

    groups, cohorts = {}, population.cohorts()
    if system.observe_groups and cohorts.group is not None:
        share = np.bincount(cohorts.group, cohorts.share)
        recovered = ratio(
            np.bincount(cohorts.group, cohorts.share * problem.shares.recovered), share
        )
        for g, seen in enumerate(system.observe_groups(rows, beta)):
            size = population.size and round(population.size * share[g])
            groups[cohorts.group_names[g]] = curve(seen, recovered[g], size)
    own = partial(system.variables, t, rows) if system.variables else dict
    variables = Deferred(own, system.at_end(last) if system.at_end else {})
    seen = system.observe(rows, beta)
    whole = curve(seen, problem.recovered, population.size, variables=variables, groups=groups)
    if wanted is not None:
        whole = whole.with_peaks_from(partial(_closely, population, disease, start, model, t[-1]))
    return whole, found


def _closely(
    population: Population, disease: Disease, start: Start, model: str | None, last: float
) -> Curve:
    """The whole epidemic at its own times; or up to the `last` time, if it may have no end."""
    if not disease.course.wanes:
        with suppress(SolverError):
            return solution(population, disease, start, model)[0]
    times = Horizon(last) if last else np.zeros(1)
    return solution(population, disease, start, model, times)[0].with_peaks_from(None)


def series_of(disease: Disease, seen: Observation, recovered: float) -> dict[str, Floats]:
    """What every curve has."""
    states = np.maximum(seen.states.T, 0.0, order="C")  # An empty one may round to just below 0.
    np.minimum(states, 1.0, out=states)
    series = {name: states[place] for place, name in enumerate(disease.states)}
    series["prevalence"] = np.add.reduce(states[disease.course.infectiousness > 0])
    series["incidence"] = np.maximum(seen.incidence, 0.0)
    if not disease.course.wanes:
        series["cumulative"] = np.minimum(
            np.maximum(np.add.reduce(states[1:]) - recovered, 0.0), 1.0
        )
    return series
