"""A start as the counts that degree-based models begin from, per head of population.

On a network they are that graph's own counts, given each person's chance of each state. So they
are measured for named people, and expected for fractions.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from netdemic._support.arrays import Floats, Ints, frozen, ratio, totals
from netdemic._support.jit import bare
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.populations.graph.adjacency import Adjacency
from netdemic.populations.network import Network, derived
from netdemic.results.curve import Variable
from netdemic.solving.problem import Problem


class Census:
    """Counts singles, pairs and stars. `s`, `i` and `r` are each cohort's chances of each state."""

    def __init__(self, problem: Problem[Population]) -> None:
        self.population, self._alike = problem.population, problem.alike
        self._some_immune = problem.shares.some_immune
        self.s, self.i, self.r = problem.shares
        cohorts = self.population.cohorts()
        self.share, self.degree = cohorts.share, cohorts.degree
        self.degrees = degrees_of(self.population)
        self._shares = cohorts.degree_shares[self.degrees]
        self.max_degree = int(self.degrees[-1])
        self.graph = self.population.adjacency if isinstance(self.population, Network) else None

    @cached_property
    def rank(self) -> Ints:
        """Each cohort's place in `degrees`."""
        place = np.zeros(self.max_degree + 1, dtype=np.int32)
        place[self.degrees] = np.arange(len(self.degrees))
        return np.asarray(place[self.degree])

    def _varies(self, state: Floats) -> bool:
        """Of `s`, `i`, `r`, or anything that is made from them."""
        return not self._alike and bool(state.min() < state.max())

    def singles(self, state: Floats) -> Floats:
        """[A_k], for the degrees that occur."""
        if not self._varies(state):
            return np.asarray(state[0] * self._shares)
        return totals(self.rank, self.share * state, len(self.degrees))

    def classes(self) -> dict[str, Variable]:
        """The variables that do not change: the degrees that occur, and [S_k] at time 0."""
        return {"degrees": self.degrees, "S_k0": self.singles(self.s)}

    def by_degree(self, s_k: Floats, i_k: Floats) -> dict[str, Floats]:
        """The variables of a full SIR system: [I_k], and [R_k] as the rest of each degree."""
        return {"I_k": i_k, "R_k": self._shares - s_k - i_k}

    def partner_chance(self, state: Floats) -> float:
        """The chance that a partner is in this state, if partners are chosen at random."""
        stubs = self._shares @ self.degrees
        return float(self.singles(state) @ self.degrees / stubs) if stubs else 0.0

    def pairs(self, first: Floats, second: Floats) -> float:
        """[AB]; an A–A pair counts twice."""
        if self._alike:
            return float(first[0] * second[0] * (self._shares @ self.degrees))
        if self.graph and self._varies(second):
            everyone = np.zeros(len(first), dtype=np.int32)
            return float(pairs_on_graph(self.graph, everyone, 1, first, second)[0, 0])
        return float(self.singles(first) @ self.degrees * self.partner_chance(second))

    def pairs_by_degree(self, first: Floats, second: Floats) -> Floats:
        """[A_k B_l]."""
        if isinstance(self.population, Network) and self._alike:
            return np.asarray(first[0] * second[0] * _joint_degrees(self.population))
        if self.graph:
            return pairs_on_graph(self.graph, self.rank, len(self.degrees), first, second)
        stubs = self.share * self.degree
        partner = getattr(self.population, "partner_degrees", ratio(stubs, stubs.sum()))
        return np.asarray(np.outer(stubs * first, second) * partner)

    def stars(self, centre: Floats) -> Floats:
        """People in state `centre`, by their numbers of recovered and of infected partners.

        Element [k(k + 1)/2 + i] has k partners who are not recovered, i of them infected.
        """
        return self._stars(centre, self.i, split=True)

    def effective_degrees(self, centre: Floats) -> Floats:
        """People in state `centre`, by their number of partners who are not recovered."""
        if not self._some_immune:
            return totals(self.degrees, self.singles(centre))
        return self._stars(centre, np.zeros_like(self.i), split=False)

    def _stars(self, centre: Floats, infected: Floats, *, split: bool) -> Floats:
        size = self.max_degree + 1
        counts = np.zeros(size * (size + 1) // 2 if split else size)
        table = np.zeros((size if self._some_immune else 1, size if split else 1))
        if self.graph and (self._varies(infected) or self._varies(self.r)):
            first, partners, _ = self.graph
            _stars_on_graph(first, partners, self.share * centre, infected, self.r, table, counts)
        else:
            weights = totals(self.degrees, self.singles(centre))
            chances = self.partner_chance(infected), self.partner_chance(self.r)
            _stars_at_random(weights, *chances, table, counts)
        return counts


@derived
def _joint_degrees(network: Network) -> Floats:
    """The pairs between each two degrees that occur, per head."""
    degrees, everyone = degrees_of(network), np.ones(network.num_nodes)
    rank = np.searchsorted(degrees, network.degrees).astype(np.int32)
    return frozen(pairs_on_graph(network.adjacency, rank, len(degrees), everyone, everyone))


def degrees_of(population: Population) -> Ints:
    """The degrees that occur."""
    return population.cohorts().degree_shares.nonzero()[0]


def degree_limit(most: int) -> Callable[[Population, Disease], str | None]:
    """A `Size.too_large` for equations that hubs make stiff."""

    def too_large(population: Population, _: Disease) -> str | None:
        largest = population.cohorts().degree.max()
        return (
            f"the largest degree is {largest:,}, and the limit is {most:,}"
            if largest > most
            else None
        )

    return too_large


def degree_shares(population: Population) -> Floats:
    """P(k) for k = 0 … M."""
    return np.array(population.cohorts().degree_shares)


def pairs_on_graph(graph: Adjacency, rank: Ints, ranks: int, a: Floats, b: Floats) -> Floats:
    """[AB] between each two ranks of people."""
    counts = np.zeros((ranks, ranks))
    _count_pairs(graph.first, graph.partners, rank, a, b, counts)
    return counts / len(a)


@bare
def _count_pairs(
    first: Ints, partners: Ints, rank: Ints, a: Floats, b: Floats, counts: Floats
) -> None:
    for u in range(len(a)):
        for stub in range(first[u], first[u + 1]):
            counts[rank[u], rank[partners[stub]]] += a[u] * b[partners[stub]]


@bare
def _add_partner(table: Floats, rows: int, columns: int, i: float, r: float) -> tuple[int, int]:
    """Update the chances of (recovered, infected) partners, held in a corner of `table`."""
    if r > 0:
        for column in range(columns):
            table[rows, column] = 0
        rows += 1
    if i > 0:
        for row in range(rows):
            table[row, columns] = 0
        columns += 1
    s = max(1 - i - r, 0.0)
    for row in range(rows - 1 if i + r > 0 else -1, -1, -1):
        for column in range(columns - 1, -1, -1):
            chance = s * table[row, column]
            chance += r * table[row - 1, column] if row else 0.0
            chance += i * table[row, column - 1] if column else 0.0
            table[row, column] = chance if chance > 1e-290 else 0.0  # Denormals are slow.
    return rows, columns


@bare
def _add_stars(
    counts: Floats, table: Floats, rows: int, columns: int, degree: int, weight: float
) -> None:
    for recovered in range(rows):
        k = degree - recovered
        begin = k * (k + 1) // 2 if table.shape[1] > 1 else k
        for infected in range(min(columns, k + 1)):
            counts[begin + infected] += weight * table[recovered, infected]


@bare
def _stars_on_graph(
    first: Ints,
    partners: Ints,
    weights: Floats,
    i: Floats,
    r: Floats,
    table: Floats,
    counts: Floats,
) -> None:
    for u in range(len(weights)):
        if not weights[u]:
            continue
        table[0, 0], rows, columns = 1.0, 1, 1
        for v in partners[first[u] : first[u + 1]]:
            rows, columns = _add_partner(table, rows, columns, i[v], r[v])
        _add_stars(counts, table, rows, columns, first[u + 1] - first[u], weights[u])


@bare
def _stars_at_random(weights: Floats, i: float, r: float, table: Floats, counts: Floats) -> None:
    table[0, 0], rows, columns = 1.0, 1, 1
    for degree in range(len(weights)):
        if degree:
            rows, columns = _add_partner(table, rows, columns, i, r)
        if weights[degree]:
            _add_stars(counts, table, rows, columns, degree, weights[degree])
