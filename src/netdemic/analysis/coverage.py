"""How many must be vaccinated, and by which strategy?"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic._support.statistics import Measured
from netdemic.analysis.measuring import IN_A_SEARCH, Gauge, is_measured
from netdemic.analysis.outcomes import final_size
from netdemic.analysis.thresholds import before_first_cases, growth, r0, reproduction
from netdemic.analysis.weights import warn_of_gathered_weights
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError, ModelError
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Description, Population, PopulationLike
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed
from netdemic.results.settings import record
from netdemic.simulation.simulating import simulate
from netdemic.solving.problem import Problem
from netdemic.starts import selection
from netdemic.starts.start import Shares, Start, as_start
from netdemic.starts.vaccination import STRATEGIES, Vaccination

if TYPE_CHECKING:
    import pandas as pd

_SAMPLE = 200_000


def critical_coverage(
    population: PopulationLike,
    disease: Disease,
    strategy: str | Iterable[Hashable] = "random",
    *,
    efficacy: float = 1.0,
    start: Start | None = None,
    model: str | None = None,
    seed: int | None = None,
) -> float:
    """The share of the whole population to vaccinate so that R0 falls to 1; infinite if none does.

    Where immunity wanes, it is the share to keep protected so that the growth rate falls to 0.

    Args:
        strategy: As for `Vaccination`, or a list of groups to vaccinate one after another.
        start: Brings those who are immune already. Doses fall on them too.
        model: As for `r0`, so "simulation" brings the measured reproduction number to 1.
    """
    population, disease = as_population(population), as_disease(disease).with_schedule(None)
    start = Start() if start is None else as_start(start)
    if is_measured(population, model):
        gauge = Gauge.of(population, disease, start, seed, work=IN_A_SEARCH)
        return _measured(_Plan(population, strategy, efficacy), gauge)
    plan = _Plan(population.modelled, strategy, efficacy)
    if not disease.course.wanes:
        warn_of_gathered_weights(plan.population, disease, model)
    return _modelled(plan, before_first_cases(plan.population, disease, start), model)


def _modelled(plan: _Plan, problem: Problem[Population], model: str | None) -> float:
    population, disease, (susceptible, nobody, _) = plan.population, problem.disease, problem.shares

    def after(coverage: float) -> Problem[Population]:
        left = susceptible * (1 - plan.at(coverage).protection(population))
        return replace(problem, shares=Shares(left, nobody, 1 - left))

    if disease.course.wanes:  # Reinfection can keep it going although R0 is below 1.
        with suppress(ModelError):
            return _crossing(lambda coverage: growth(after(coverage), model), plan.most, 1e-10)
    needed = _crossing(lambda coverage: reproduction(after(coverage), model) - 1, plan.most, 1e-13)
    if disease.course.wanes:
        no_model = "No model gives the growth of this infection here after vaccination"
        if not needed:
            raise ModelError(f"{no_model}, and an R0 below 1 does not rule it out. Simulate.")
        note(f"{no_model}. So the coverage counts first infections only, and more may be needed.")
    return needed


def _measured(plan: _Plan, gauge: Gauge) -> Measured:
    wanes = gauge.disease.course.wanes
    gauge = replace(gauge, disease=gauge.disease.without_waning())
    if gauge.start.vaccination:
        raise InputError("A simulation takes one vaccination. Leave that of the start out.")

    @cache
    def number(coverage: float) -> Measured:
        return replace(gauge, start=gauge.start.with_vaccination(plan.at(coverage))).reproduction

    needed = _crossing(lambda coverage: number(coverage) - 1, plan.most, 0.004)
    if wanes:
        first_only = "The measured reproduction number counts first infections only"
        if not needed:
            raise ModelError(f"{first_only}. It is below 1, but reinfection may keep this going.")
        note(f"{first_only}, so with reinfection more than its critical coverage may be needed.")
    if not 0 < needed < math.inf:
        return Measured(needed)
    value, _, high = number(needed).estimate
    below = max(needed - 0.1, 0.0)  # The slope up to there turns the error of R into that of this.
    slope = max((number(below) - 1) / (needed - below), 1.0)
    half = ((high or value) - value) / slope
    return Measured(needed, max(needed - half, 0.0), min(needed + half, plan.most))


def _crossing(excess: Callable[[float], float], most: float, tolerance: float) -> float:
    from scipy.optimize import brentq

    if excess(0) <= 0:
        return 0.0
    return math.inf if excess(most) > 0 else float(brentq(excess, 0, most, xtol=tolerance))


def compare_vaccination(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    *,
    coverage: float | None = None,
    efficacy: float = 1.0,
    runs: int = 200,
    seed: int | None = None,
) -> pd.DataFrame:
    """A row per strategy, and per group, with its `critical_coverage`.

    With `coverage`, the rows also have the default model's R0 and final size after the doses,
    and on a finite population the simulated mean final size. Such a population also has the
    `simulated_critical_coverage`, with the half-width of its 95% interval. Those who are immune in
    `start` count throughout, and a vaccination in it gets a row. `Timed` contacts have only the
    simulated figures.
    """
    import pandas as pd

    population, disease, start = as_population(population), as_disease(disease), as_start(start)
    seed, unvaccinated = checks.seed(seed), start.with_vaccination(None)
    modelled = not isinstance(population, Timed)

    def outcome(people: Population, vaccination: Vaccination | None) -> dict[str, float]:
        begun, share = start.with_vaccination(vaccination), people.cohorts().share
        row = {"coverage": float(share @ vaccination.doses(people)) if vaccination else 0.0}
        if modelled:
            row["r0"] = r0(people, disease, start=begun)
        if not disease.course.wanes:
            if modelled:
                row["final_size"] = final_size(people, disease, begun)
            if population.size:
                made = simulate(people, disease, begun, runs=runs, times=[0], seed=seed)
                row["simulated_final_size"] = float(made.final_sizes.mean())
        return row

    rows: list[Record] = [{"strategy": "none", **outcome(population, None)}]
    if start.vaccination:
        rows.append({"strategy": "as given", **outcome(population, start.vaccination)})
    measured: dict[str, tuple[float, float]] = {}
    groups = {f"group {name}": [name] for name in population.cohorts().group_names}
    strategies: dict[str, str | list[Hashable]] = {**{n: n for n in STRATEGIES}, **groups}
    for name, strategy in strategies.items():
        try:
            plan = _Plan(population, strategy, efficacy)
            needed = modelled and critical_coverage(
                plan.population, disease, strategy, efficacy=efficacy, start=unvaccinated
            )
        except ModelError as error:
            if name == STRATEGIES[0]:
                raise
            note(f"Left out the {name} strategy. {error}")
            continue
        rows.append({"strategy": name} | ({"critical_coverage": needed} if modelled else {}))
        if population.size:
            gauge = Gauge.of(population, disease, unvaccinated, seed, work=IN_A_SEARCH)
            try:
                found = _measured(plan, gauge)
                measured[name] = found.value, ((found.high or 0) - (found.low or 0)) / 2
            except ModelError as error:
                note(str(error))
        if coverage is not None:
            given = min(checks.fraction("coverage", coverage), plan.most)
            rows[-1] |= outcome(plan.population, plan.at(given))
    table = pd.DataFrame(rows)
    if modelled:
        table.insert(1, "critical_coverage", table.pop("critical_coverage"))
    if measured:
        columns = [measured.get(name, (math.nan, math.nan)) for name in table["strategy"]]
        table[["simulated_critical_coverage", "simulated_critical_coverage_error"]] = columns
    table.attrs["settings"] = record(
        population, disease, start, None, coverage=coverage, efficacy=efficacy, runs=runs, seed=seed
    )
    return table


class _Plan:
    """A strategy at any coverage up to the `most` that it can reach."""

    def __init__(
        self, population: Population, strategy: str | Iterable[Hashable], efficacy: float
    ) -> None:
        self.strategy, self.efficacy, self.most = str(strategy), efficacy, 1.0
        self.groups: dict[Hashable, float] = {}
        if not isinstance(strategy, str):
            share = population.cohorts().share
            for name in selection.labels("The strategy", strategy):
                self.groups[name] = float(share[selection.of_group(population, name)].sum())
            if not self.groups:
                raise InputError("The list of groups is empty. Name at least one.")
            self.most = min(sum(self.groups.values()), 1.0)
        elif strategy == "random-partner":
            if not isinstance(population, Network | Timed):
                population = _sampled(population)
            self.most = float(np.mean(population.degrees > 0))
        self.population: Population = population

    def at(self, coverage: float) -> Vaccination:
        if not self.groups:
            return Vaccination(coverage, self.strategy, efficacy=self.efficacy)
        sizes = np.array(list(self.groups.values()))
        given = np.clip((coverage - (np.cumsum(sizes) - sizes)) / sizes, 0, 1)
        return Vaccination.groups(
            dict(zip(self.groups, given, strict=True)), efficacy=self.efficacy
        )


def _sampled(population: Population) -> Network:
    network = population.sample(_SAMPLE, seed=0) if isinstance(population, Description) else None
    if not isinstance(network, Network):
        raise ModelError("Naming a partner needs fixed partnerships. Choose another strategy.")
    note(f"The random-partner strategy is measured on a sample of {_SAMPLE:,} people.")
    return network
