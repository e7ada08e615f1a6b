"""What every population offers to starts, models and results."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from netdemic._support.arrays import Floats, Ints, frozen, ratio, totals
from netdemic._support.display import Displayed, Table
from netdemic._support.files import Record
from netdemic._support.text import percent


@dataclass(frozen=True, eq=False)
class Cohorts:
    """A population cut into parts within which people are alike.

    On a network, each person is a cohort. A start gives each cohort its own chances of being
    susceptible, infected or recovered.
    """

    share: Floats
    degree: Any  # Whole numbers, except for the expected degrees of `Activity`.
    group: Ints | None = None  # Indexes into `group_names`.
    group_names: tuple[Hashable, ...] = ()

    @cached_property
    def degree_shares(self) -> Floats:
        """P(k) for k = 0 … M, where the degrees are whole."""
        return frozen(totals(self.degree, self.share))

    @cached_property
    def partner_degree(self) -> float:
        """⟨K²⟩/⟨K⟩, the mean degree of a partner."""
        stubs = self.share * self.degree
        return float(ratio((stubs * self.degree).sum(), stubs.sum()))

    def per_group(self, values: Floats) -> Floats:
        """One cohort's value for each group. Without groups, everyone is one."""
        return (
            values[:1]
            if self.group is None
            else values[np.unique(self.group, return_index=True)[1]]
        )

    def alike_in_groups(self, *values: Floats) -> bool:
        """Whether each of these arrays has one value throughout each group."""
        group = 0 if self.group is None else self.group
        return all((each == self.per_group(each)[group]).all() for each in values)


class Population(Displayed, ABC):
    """Who meets whom. Populations are immutable."""

    @abstractmethod
    def cohorts(self) -> Cohorts:
        """The parts of the population that a start can tell apart."""

    @abstractmethod
    def describe(self) -> Record:
        """Plain data that identifies the population, with its class under "kind"."""

    @property
    def size(self) -> int | None:
        """The number of people, or None for a description of a large population."""
        return None

    @property
    def modelled(self) -> Population:
        """What equations are solved on. A sample of changing partnerships has none of its own."""
        return self

    def _tables(self) -> Iterator[Table]:
        """Only what takes one pass over the people. `inspect` has the rest."""
        cohorts = self.cohorts()
        share, stubs = cohorts.share, cohorts.share * cohorts.degree
        facts = {
            "Mean number of partners": float(stubs.sum()),
            "That of a partner": cohorts.partner_degree,
            "Most partners": float(cohorts.degree.max()),
            "Known of each person": ", ".join(map(str, getattr(self, "attributes", ()))),
        }
        notes = [("Note", note) for note in getattr(self, "notes", ())]
        yield Table([*(row for row in facts.items() if row[1] != ""), *notes])
        if cohorts.group is not None:
            names = cohorts.group_names
            shares, partners = (totals(cohorts.group, each, len(names)) for each in (share, stubs))
            sizes = (f"{round(x * self.size):,}" if self.size else percent(x) for x in shares)
            rows = zip(names, sizes, ratio(partners, shares), strict=True)
            yield Table(rows, ("Group", "People", "Mean number of partners"))


class Description(Population):
    """An endless random population, from which a finite one can be drawn."""

    @abstractmethod
    def sample(self, num_nodes: int, seed: int | None = None) -> Population:
        """That many people, to simulate."""


class Graph(Protocol):
    """A networkx graph, which is known by its methods so that networkx need not be loaded."""

    def is_directed(self) -> bool: ...

    def number_of_nodes(self) -> int: ...


PopulationLike = Population | Graph
"""What the verbs take as their first argument."""
