"""How many must be vaccinated, and by which strategy?"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.analysis.outcomes import final_size
from netdemic.analysis.thresholds import r0
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError, ModelError
from netdemic.populations.base import Description, Population, PopulationLike
from netdemic.populations.network import Network, as_population
from netdemic.results.settings import record
from netdemic.simulation.simulating import simulate
from netdemic.starts import selection
from netdemic.starts.start import Start, as_start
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
) -> float:
    """The share of the whole population to vaccinate so that R0 falls to 1; infinite if none does.

    Args:
        strategy: As for `Vaccination`, or a list of groups to vaccinate one after another.
    """
    from scipy.optimize import brentq

    plan = _Plan(as_population(population), strategy, efficacy)

    def excess(coverage: float) -> float:
        return r0(plan.population, disease, vaccination=plan.at(coverage)) - 1

    if excess(0) <= 0:
        return 0.0
    return math.inf if excess(plan.most) > 0 else float(brentq(excess, 0, plan.most, xtol=1e-13))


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

    With `coverage`, the rows also have the R0 and the edge-based final size after that many doses,
    and on a finite population the simulated mean final size. A vaccination in `start` gets a row.
    """
    import pandas as pd

    population, disease, start = as_population(population), as_disease(disease), as_start(start)
    seed = checks.seed(seed)

    def outcome(people: Population, vaccination: Vaccination | None) -> dict[str, float]:
        begun, share = start.with_vaccination(vaccination), people.cohorts().share
        row = {"coverage": float(share @ vaccination.doses(people)) if vaccination else 0.0}
        row["r0"] = r0(people, disease, vaccination=vaccination)
        if not disease.course.wanes:
            row["final_size"] = final_size(people, disease, begun)
            if population.size:
                made = simulate(people, disease, begun, runs=runs, times=[0], seed=seed)
                row["simulated_final_size"] = float(made.final_sizes.mean())
        return row

    rows: list[Record] = [{"strategy": "none", **outcome(population, None)}]
    if start.vaccination:
        rows.append({"strategy": "as given", **outcome(population, start.vaccination)})
    groups = {f"group {name}": [name] for name in population.cohorts().group_names}
    strategies: dict[str, str | list[Hashable]] = {**{n: n for n in STRATEGIES}, **groups}
    for name, strategy in strategies.items():
        try:
            plan = _Plan(population, strategy, efficacy)
            needed = critical_coverage(plan.population, disease, strategy, efficacy=efficacy)
        except ModelError as error:
            note(f"Left out the {name} strategy. {error}")
            continue
        rows.append({"strategy": name, "critical_coverage": needed})
        if coverage is not None:
            given = min(checks.fraction("coverage", coverage), plan.most)
            rows[-1] |= outcome(plan.population, plan.at(given))
    table = pd.DataFrame(rows)
    table.insert(1, "critical_coverage", table.pop("critical_coverage"))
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
            if not isinstance(population, Network):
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
