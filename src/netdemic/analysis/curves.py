"""The verb `solve`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Times, ratio
from netdemic.diseases.disease import Disease, as_disease
from netdemic.models import registry
from netdemic.populations.base import PopulationLike
from netdemic.populations.network import as_population
from netdemic.results.curve import Curve
from netdemic.results.settings import record
from netdemic.solving.integration import integrate
from netdemic.solving.problem import Observation, Problem
from netdemic.starts.start import Start, as_start


def solve(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    *,
    model: str | None = None,
    times: Times | None = None,
    full: bool = False,
) -> Curve:
    """Solve a deterministic model.

    Args:
        population: A `Network`, a networkx graph, or a description such as `Degrees`.
        model: A name from `netdemic models`. The default is "ebcm", or "compact-pairwise" where
            people become susceptible again.
        times: Increasing times, counted from the start at 0. By default they cover the whole
            epidemic, and lie closer where the curves bend.
        full: Also solve for what the minimal system leaves out, such as prevalence by degree.
    """
    population, disease, start = (
        as_population(population).modelled,
        as_disease(disease),
        as_start(start),
    )
    wanted = checks.times(times)
    chosen = registry.choose(model, population, disease)
    problem = Problem(population, disease, start.shares_for(population, disease), full, start)
    system = chosen.build(problem)
    problem = replace(problem, shares=system.shares) if system.shares else problem
    t, rows, last = integrate(chosen, system, problem, wanted)
    beta = disease.beta_at(t)
    settings = record(population, disease, start, wanted, model=chosen.name, full=full)

    def curve(seen: Observation, recovered: float, size: int | None) -> Curve:
        series = _series(disease, seen, recovered)
        return Curve(t, disease.states, series, chosen.name, num_nodes=size, settings=settings)

    groups, cohorts = {}, population.cohorts()
    if system.observe_groups and cohorts.group is not None:
        share = np.bincount(cohorts.group, cohorts.share)
        recovered = ratio(
            np.bincount(cohorts.group, cohorts.share * problem.shares.recovered), share
        )
        for g, seen in enumerate(system.observe_groups(rows, beta)):
            size = population.size and round(population.size * share[g])
            groups[cohorts.group_names[g]] = curve(seen, recovered[g], size)
    variables = dict(system.variables(t, rows)) if system.variables else {}
    variables |= system.at_end(last) if system.at_end else {}
    whole = curve(system.observe(rows, beta), problem.recovered, population.size)
    return replace(whole, variables=variables, groups=groups)


def _series(disease: Disease, seen: Observation, recovered: float) -> dict[str, Floats]:
    states = np.clip(seen.states, 0, 1)  # An empty state may round to just below 0.
    series = dict(zip(disease.states, states.T, strict=True))
    series["prevalence"] = states[:, disease.course.infectiousness > 0].sum(axis=1)
    series["incidence"] = np.maximum(seen.incidence, 0)
    if not disease.course.wanes:
        series["cumulative"] = np.clip(states[:, 1:].sum(axis=1) - recovered, 0, 1)
    return series
