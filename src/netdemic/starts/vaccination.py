"""Who is protected before the outbreak."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, ratio
from netdemic._support.display import Displayed, Table
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.starts import selection

STRATEGIES = ("random", "highest-degree", "random-partner")


class Vaccination(Displayed):
    """Vaccinate a share of the population. Pass it to `Start` as `vaccination=`.

    Args:
        coverage: The share of the population that gets a dose. Every run gives just that many.
        strategy: "random"; "highest-degree" first; or "random-partner", which asks random people
            to name one partner until the coverage is reached.
        efficacy: The chance that a dose protects, which it does fully or not at all. The protected
            count as recovered from time 0.
    """

    def __init__(self, coverage: float, strategy: str = "random", *, efficacy: float = 1.0) -> None:
        if strategy not in STRATEGIES:
            raise InputError(
                f"There is no strategy {checks.brief(strategy)}. "
                + checks.choices(strategy, STRATEGIES)
            )
        self._strategy, self._coverage = strategy, checks.fraction("coverage", coverage)
        self._groups: dict[Hashable, float] = {}
        self._labels: list[Hashable] = []
        self._efficacy = checks.fraction("efficacy", efficacy)

    @classmethod
    def groups(cls, coverage: Mapping[Hashable, float], *, efficacy: float = 1.0) -> Vaccination:
        """`{group: share of that group}`, at random within each."""
        made = cls(0, efficacy=efficacy)
        made._strategy, made._groups = "groups", selection.fractions("coverage", coverage)
        return made

    @classmethod
    def nodes(cls, labels: Iterable[Hashable], *, efficacy: float = 1.0) -> Vaccination:
        """The people with these labels."""
        made = cls(0, efficacy=efficacy)
        made._strategy, made._labels = "nodes", selection.labels("The vaccinated", labels)
        return made

    @property
    def efficacy(self) -> float:
        """The chance that a dose protects."""
        return self._efficacy

    @property
    def by_group(self) -> bool:
        """Whether each group has its own coverage."""
        return self._strategy == "groups"

    def doses(self, population: Population) -> Floats:
        """The chance of a dose in each of the population's cohorts."""
        if self._strategy == "highest-degree":
            return _highest_degree_first(population, self._coverage)
        if self._strategy == "random-partner":
            return _random_partners(population, self._coverage)
        doses = np.zeros(len(population.cohorts().share))
        if self._strategy == "groups":
            for name, coverage in self._groups.items():
                doses[selection.of_group(population, name)] = coverage
        elif self._strategy == "nodes":
            doses[selection.real_network(population, "Naming people").indexes(self._labels)] = 1
        else:
            doses[:] = self._coverage
        return doses

    def protection(self, population: Population) -> Floats:
        """The chance of being protected in each cohort."""
        return self._efficacy * self.doses(population)

    @property
    def _who(self) -> object:
        return {"groups": self._groups, "nodes": self._labels}.get(self._strategy, self._coverage)

    def describe(self) -> Record:
        """The arguments, as plain data."""
        who = "labels" if self._strategy == "nodes" else "coverage"
        return {"strategy": self._strategy, who: self._who, "efficacy": self._efficacy}

    def _tables(self) -> list[Table]:
        return [Table((name, checks.brief(value)) for name, value in self.describe().items())]

    def __repr__(self) -> str:
        who = checks.brief(self._who)
        return f"Vaccination({who}, {self._strategy!r}, efficacy={self._efficacy:g})"


def _highest_degree_first(population: Population, coverage: float) -> Floats:
    cohorts = population.cohorts()
    _, rank = np.unique(-cohorts.degree, return_inverse=True)
    share = np.bincount(rank, cohorts.share)
    return np.clip(ratio(coverage - (np.cumsum(share) - share), share), 0, 1)[rank]


def _random_partners(population: Population, coverage: float) -> Floats:
    """After a Poisson number of requests, m per person, u is named at rate m Σ 1/k_v."""
    from scipy.optimize import brentq

    network = selection.real_network(population, "The random-partner strategy")
    named = network.symmetric().to_scipy() @ ratio(1.0, network.degrees)
    reachable = float(np.mean(named > 0))
    if coverage > reachable + 1e-12:
        raise InputError(
            f"Only {reachable:.6g} of the people have a partner to name them, so the "
            f"random-partner strategy cannot cover {coverage:g}. Lower the coverage."
        )
    if coverage >= reachable - 1e-12:
        return np.asarray(named > 0, dtype=float)
    plenty = 40 / named[named > 0].min()
    requests = brentq(lambda m: np.mean(-np.expm1(-m * named)) - coverage, 0, plenty, xtol=1e-14)
    return np.asarray(-np.expm1(-requests * named))
