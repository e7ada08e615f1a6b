"""A random population of several types of people."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Matrix, Numbers, frozen, ratio
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.populations import contact_matrix
from netdemic.populations.arguments import as_network, as_symmetric
from netdemic.populations.base import Cohorts, Graph
from netdemic.populations.degrees import Degrees, as_degrees
from netdemic.populations.graph import factors
from netdemic.populations.graph.factors import FACTORS, Factors
from netdemic.populations.network import Network, RandomNetwork
from netdemic.populations.sampling.mixing import count_mixing, draw_cohorts, mixed_graph


class Groups(RandomNetwork):
    """Groups such as ages, classes or sexes, each with its own degrees.

    Args:
        shares: `{group: share of the population}`.
        degrees: `{group: Degrees}`.
        mixing: `mixing[a][b]` is the share of group a's partnerships that lead to group b. It is
            a dictionary of dictionaries, or a matrix in the order of `shares`. By default partners
            are chosen at random.
        balance: Group a must have as many partnerships with b as b has with a. If they differ,
            this adjusts the mixing; where that cannot do it, the larger side loses partners.
    """

    def __init__(
        self,
        shares: Mapping[Any, float],
        degrees: Mapping[Any, Degrees],
        mixing: Mapping[Any, Mapping[Any, float]] | Matrix | None = None,
        *,
        balance: bool = False,
    ) -> None:
        self._names = names = tuple(checks.mapping("shares", shares, '{"young": 0.3, "old": 0.7}'))
        self._shares = frozen(checks.distribution("shares of the groups", shares.values()))
        if not self._shares.all():
            empty = checks.brief(names[self._shares.argmin()])
            raise InputError(f"Group {empty} has a share of 0. Leave it out.")
        self._degrees = [as_degrees(each) for each in _in_order("degrees", degrees, names)]
        stubs = self._shares * [each.mean for each in self._degrees]
        partners = ratio(stubs, stubs.sum()) if mixing is None else _matrix(mixing, names, stubs)
        ties = stubs[:, None] * partners
        excess = abs(ties - ties.T) - checks.SUM_TOLERANCE * (ties + ties.T)
        if excess.max() > 0:
            a, b = np.unravel_index(excess.argmax(), ties.shape)
            first, second = checks.brief(names[a]), checks.brief(names[b])
            if not balance:
                raise InputError(
                    f"The mixing does not balance: per head of population, {first} has "
                    f"{ties[a, b]:.6g} partnerships with {second}, but {second} has "
                    f"{ties[b, a]:.6g} with {first}. Correct the figures, or set balance to true."
                )
            ties = self._balanced(ties, stubs)
        self._ties: Floats = frozen((ties + ties.T) / 2)
        self._factors: dict[str, Floats] = {}
        self.notes: tuple[str, ...] = ()

    def _balanced(self, ties: Floats, stubs: Floats) -> Floats:
        scaled = (ties + ties.T) / 2
        for _ in range(5000):  # Sinkhorn's scaling, in its symmetric form.
            factor = np.sqrt(ratio(stubs, scaled.sum(axis=1)))
            scaled *= np.outer(factor, factor)
            if np.allclose(scaled.sum(axis=1), stubs, rtol=1e-12, atol=0):
                note("Adjusted the mixing to balance it. Every group keeps its degrees.")
                return scaled
        agreed: Floats = np.minimum(ties, ties.T)
        for g, kept in enumerate(ratio(agreed.sum(axis=1), stubs)):
            if stubs[g] and kept < 1 - 1e-12:
                self._degrees[g] = _thinned(self._degrees[g], kept)
                note(
                    f"To balance the mixing, group {checks.brief(self.names[g])} keeps "
                    f"{kept:.1%} of its partnerships, chosen at random."
                )
        return agreed

    @classmethod
    def from_network(cls, network: Network | Graph, attribute: str | None = None) -> Groups:
        """Measured from a node attribute; by default the one that the network is grouped by.

        Personal factors are kept, and must be alike within each group.
        """
        network = as_network(network)
        people = network.grouped_by(attribute or network.group_attribute or "group").cohorts()
        assert people.group is not None
        if network.directed or not people.alike_in_groups(*network.factors.values()):
            as_symmetric(network, "Groups")
        names, sizes = people.group_names, np.bincount(people.group)
        ties = count_mixing(network, people.group, len(names))
        degrees = [np.bincount(people.degree[people.group == g]) for g in range(len(names))]
        return cls(
            dict(zip(names, sizes / network.num_nodes, strict=True)),
            {
                name: Degrees._of(np.arange(len(counts)), counts.astype(float))
                for name, counts in zip(names, degrees, strict=True)
            },
            ratio(ties, ties.sum(axis=1, keepdims=True)),
        ).with_people(**{what: people.per_group(each) for what, each in network.factors.items()})

    @classmethod
    def from_contact_matrix(
        cls,
        matrix: Matrix,
        shares: Mapping[Any, float] | Numbers,
        *,
        names: Sequence[Hashable] | None = None,
        dispersion: float | None = None,
    ) -> Groups:
        """From the mean number of partners that a person of each row's group has in each column's.

        Two groups must have as many partnerships with each other. Where the matrix disagrees with
        itself they get the mean of its two figures, and `notes` say by how much that changed it.

        Args:
            shares: Each group's share or number of people, by name or in the order of the rows.
            names: By default those of a data frame's rows or of `shares`, or else 0, 1, ….
            dispersion: For negative binomial degrees in place of Poisson ones.
        """
        groups, values, people, notes = contact_matrix.aligned(matrix, shares, names)
        values, remarks = contact_matrix.balanced(values, people, groups)
        means = values.sum(axis=1)
        degrees = [
            Degrees.poisson(mean)
            if dispersion is None
            else Degrees.negative_binomial(mean, dispersion)
            for mean in means
        ]
        made = cls(
            dict(zip(groups, people, strict=True)),
            dict(zip(groups, degrees, strict=True)),
            ratio(values, means[:, None]),
        )
        made.notes = tuple(map(note, notes + remarks))
        return made

    def with_people(
        self, susceptibility: Factors | None = None, infectivity: Factors | None = None
    ) -> Groups:
        """The same groups with factors on beta, as `{group: factor}` or in the order of `names`.

        A group that a mapping leaves out has the factor 1.
        """
        other = copy.copy(self)
        for what, given in zip(FACTORS, (susceptibility, infectivity), strict=True):
            if (table := factors.as_table(given)) is not None:
                given = list(factors.by_group(what, table, self.names).values())
            if given is not None:
                each = factors.in_order(what, given, self.names, "group")
                other._factors = other._factors | {what: each}
        return other

    @property
    def factors(self) -> dict[str, Floats]:
        """Any "susceptibility" and "infectivity" from `with_people`, in the order of `names`."""
        return {what: self._factors[what] for what in FACTORS if what in self._factors}

    @property
    def names(self) -> tuple[Hashable, ...]:
        """The groups, in the order of the rows of `mixing`."""
        return self._names

    @property
    def shares(self) -> dict[Hashable, float]:
        """Each group's share of the population."""
        return dict(zip(self.names, self._shares.tolist(), strict=True))

    @property
    def degrees(self) -> dict[Hashable, Degrees]:
        """Each group's degrees."""
        return dict(zip(self.names, self._degrees, strict=True))

    @property
    def mixing(self) -> Floats:
        """The share of each row's partnerships that lead to each column, after any balancing."""
        return ratio(self._ties, self._ties.sum(axis=1, keepdims=True))

    def _draw(self, size: int, seed: int) -> Network:
        """A random simple graph, grouped by its attribute "group"."""
        rng, cohorts = np.random.default_rng(seed), self.cohorts()
        assert cohorts.group is not None
        drawn = np.sort(draw_cohorts(cohorts, size, rng))
        group = cohorts.group[drawn]
        network = mixed_graph(group, cohorts.degree[drawn], self._ties, rng)
        attributes = {"group": tuple(self.names[g] for g in group.tolist())}
        network = replace(network, attributes=attributes, group_attribute="group")
        personal = {what: each[group] for what, each in self.factors.items()}
        return network.with_people(personal.get("susceptibility"), personal.get("infectivity"))

    def cohorts(self) -> Cohorts:
        return self._cohorts

    @cached_property
    def _cohorts(self) -> Cohorts:
        sizes = [len(each.values) for each in self._degrees]
        group = np.repeat(np.arange(len(sizes)), sizes)
        share = self._shares[group] * np.concatenate([d.probabilities for d in self._degrees])
        return Cohorts(share, np.concatenate([d.values for d in self._degrees]), group, self.names)

    def describe(self) -> Record:
        degrees = {name: each.describe() for name, each in self.degrees.items()}
        mixing = self.mixing.tolist()
        record: Record = {
            "kind": "Groups",
            "shares": self.shares,
            "degrees": degrees,
            "mixing": mixing,
        }
        return record | {
            what: dict(zip(self.names, each.tolist(), strict=True))
            for what, each in self.factors.items()
        }

    def __repr__(self) -> str:
        personal = f", with {' and '.join(self.factors)}" if self.factors else ""
        return f"Groups({checks.brief(list(self.names))}{personal})"


def _in_order(
    what: str, given: object, names: tuple[Hashable, ...], absent: object = None
) -> list[object]:
    for name in (table := checks.mapping(what, given, '{"young": ..., "old": ...}')):
        if name not in names:
            raise InputError(
                f"{what} names {checks.brief(name)}, which is no group. "
                + checks.choices(name, names)
            )
    if absent is None and (missing := [name for name in names if name not in table]):
        raise InputError(f"{what} has nothing for group {checks.brief(missing[0])}. Add it.")
    return [table.get(name, absent) for name in names]


def _matrix(mixing: object, names: tuple[Hashable, ...], stubs: Floats) -> Floats:
    if hasattr(mixing, "columns") and hasattr(
        mixing, "to_dict"
    ):  # A data frame, whose labels count rather than its order.
        mixing = mixing.to_dict("index")
    if isinstance(mixing, Mapping):
        mixing = [_in_order("mixing", row, names, 0) for row in _in_order("mixing", mixing, names)]
    rows = np.array(mixing, dtype=object)
    if rows.shape != (len(names),) * 2:
        raise InputError(f"mixing needs a row and a column for each of the {len(names)} groups.")
    matrix = np.zeros(rows.shape)
    for g in np.flatnonzero(stubs):
        matrix[g] = checks.distribution(f"mixing shares of {checks.brief(names[g])}", rows[g])
    return matrix


def _thinned(degrees: Degrees, kept: float) -> Degrees:
    from scipy.stats import binom

    values = np.arange(degrees.max_degree + 1)
    weights = np.zeros(len(values))
    for k, share in zip(degrees.values, degrees.probabilities, strict=True):
        weights[: k + 1] += share * binom.pmf(values[: k + 1], k, kept)
    return Degrees._of(values, weights)
