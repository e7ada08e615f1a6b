"""One real graph."""

from __future__ import annotations

import hashlib
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, Protocol, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats, Ints, Matrix, Numbers, Sparse, frozen
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.populations.base import Cohorts, Description, Graph, Population
from netdemic.populations.graph import converting, factors
from netdemic.populations.graph.adjacency import Adjacency, owners_of, tidying_notes
from netdemic.populations.graph.asymmetry import Asymmetry, build_either
from netdemic.populations.graph.factors import FACTORS, Factors
from netdemic.populations.graph.labels import Pairs, index_pairs

if TYPE_CHECKING:
    import networkx as nx

MAX_NODES = 2**31 - 3
IGNORED_DIRECTION = (
    "Ignored the direction of the edges. To keep it, give directed=True / --directed."
)

_T = TypeVar("_T")
_P = TypeVar("_P", bound=Population)


class HasCoordinates(Protocol):
    """A sparse matrix of SciPy."""

    def tocoo(self) -> object: ...


@dataclass(frozen=True, eq=False, repr=False)
class Network(Population):
    """A simple graph of people. Make one with a `from_…` method or `read_network`.

    Attributes:
        labels: Each person's name, in the order of the indexes in `edges`.
        attributes: Facts about people, such as their class: one value each, None if unknown.
        notes: What was dropped, merged or assumed on the way here.
        reading: How the file was read, as plain data; empty if there was no file.
        drawn_from: The description and the seed of a random network, as plain data.
        asymmetry: The direction and the personal factors that went into `adjacency`, if any.
    """

    adjacency: Adjacency
    labels: Sequence[Hashable]
    attributes: Mapping[str, Sequence[Hashable]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    reading: Record = field(default_factory=dict)
    group_attribute: str | None = None
    drawn_from: Record | None = None
    asymmetry: Asymmetry | None = None

    def __post_init__(self) -> None:
        if len(self.labels) == 0:
            raise InputError("The network is empty. Give at least one edge, or num_nodes.")

    @classmethod
    def from_edges(
        cls,
        pairs: Pairs,
        num_nodes: int | None = None,
        weights: Numbers | None = None,
        *,
        directed: bool = False,
    ) -> Network:
        """From pairs of labels. With `num_nodes`, the labels are 0 … num_nodes − 1.

        Loops are dropped and repeats merged, with a note. The weights of repeats add up, unless
        the list merely gives every edge once in each direction. If `directed`, an edge transmits
        from its first person to its second only.
        """
        if num_nodes is not None:
            num_nodes = check_size(num_nodes)
        return cls._from_indexes(*index_pairs(pairs, num_nodes), weights, directed=directed)

    @classmethod
    def from_networkx(
        cls, G: Graph, weight: str | None = None, *, directed: bool = False
    ) -> Network:
        """From any networkx graph, with its node attributes. `weight` names an edge attribute."""
        if not converting.is_networkx(G):
            raise InputError(f"G must be a networkx graph, not {checks.brief(G)}.")
        if directed and not G.is_directed():
            raise InputError(
                "The graph's edges have no direction. Give a DiGraph, or leave directed out."
            )
        pairs, labels, weights, attributes = converting.from_graph(G, weight)
        network = cls._from_indexes(
            pairs, labels, weights, directed=directed, arrows=G.is_directed()
        )
        return replace(network, attributes=attributes)

    @classmethod
    def from_scipy(
        cls, A: Matrix | HasCoordinates, weighted: bool = False, *, directed: bool = False
    ) -> Network:
        """From a square matrix, sparse or dense. Entries are weights only if `weighted`.

        If `directed`, an entry transmits from its row's person to its column's only.
        """
        pairs, size, values, arrows = converting.from_matrix(A, directed)
        labels, weights = range(size), values if weighted else None
        return cls._from_indexes(pairs, labels, weights, directed=directed, arrows=arrows)

    @classmethod
    def _from_indexes(
        cls,
        pairs: Ints,
        labels: Sequence[Hashable],
        weights: object,
        *,
        directed: bool = False,
        arrows: bool = False,
    ) -> Network:
        """`arrows` says that the source has directions, which are kept only if `directed`."""
        checked = None if weights is None else converting.check_weights(weights, len(pairs))
        adjacency, asymmetry, tidying = build_either(pairs, len(labels), checked, directed)
        notes = [IGNORED_DIRECTION] * (arrows and not directed)
        notes += tidying_notes(tidying, weighted=weights is not None)
        return cls(adjacency, labels, notes=tuple(map(note, notes)), asymmetry=asymmetry)

    @property
    def num_nodes(self) -> int:
        """The number of people, with or without partners."""
        return len(self.labels)

    @property
    def num_edges(self) -> int:
        """The number of partnerships. If they are directed, each direction counts."""
        outward = self._parts.outward
        return len(self.adjacency.partners) // 2 if outward is None else int(outward.sum())

    @property
    def directed(self) -> bool:
        """Whether each row of `edges` transmits from its first person to its second only."""
        return self._parts.outward is not None

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self._parts.weights is not None

    @property
    def susceptibility(self) -> Floats | None:
        """Each person's factor on the rate of being infected, if `with_people` gave any."""
        return self._parts.susceptibility

    @property
    def infectivity(self) -> Floats | None:
        """Each person's factor on the rate of infecting, if `with_people` gave any."""
        return self._parts.infectivity

    @property
    def factors(self) -> dict[str, Floats]:
        """Those of `susceptibility` and `infectivity` that were given, by name."""
        return {name: each for name in FACTORS if (each := getattr(self, name)) is not None}

    @property
    def _parts(self) -> Asymmetry:
        return self.asymmetry or Asymmetry(self.adjacency.weights)

    @property
    def size(self) -> int:
        return self.num_nodes

    @cached_property
    def degrees(self) -> Ints:
        """Each person's number of partners, in whichever direction they transmit."""
        return frozen(np.diff(self.adjacency.first))

    @cached_property
    def out_degrees(self) -> Ints:
        """The number of partners to whom each person's edges lead."""
        return self._ends(0) if self.directed else self.degrees

    @cached_property
    def in_degrees(self) -> Ints:
        """The number of partners whose edges lead to each person."""
        return self._ends(1) if self.directed else self.degrees

    def _ends(self, column: int) -> Ints:
        return frozen(np.bincount(self.edges[:, column], minlength=self.num_nodes))

    @cached_property
    def edges(self) -> Ints:
        """The partnerships as an m × 2 array of indexes, sorted.

        The lower index comes first, or if they are directed, the person who transmits.
        """
        listed = self._listed()
        return frozen(
            np.column_stack([self.stub_owners()[listed], self.adjacency.partners[listed]])
        )

    @cached_property
    def weights(self) -> Floats | None:
        """The weight of each row of `edges`, or None if the network has no weights."""
        weights = self._parts.weights
        return None if weights is None else frozen(weights[self._listed()])

    @property
    def stub_weights(self) -> Floats | None:
        """The same beside `adjacency.partners`, without direction or personal factors."""
        return self._parts.weights

    def _listed(self) -> Bools:
        """The stubs that stand for the rows of `edges`."""
        outward = self._parts.outward
        return self.stub_owners() < self.adjacency.partners if outward is None else outward

    def stub_owners(self) -> Ints:
        """For each entry of `adjacency.partners`, whose partner it is."""
        return owners_of(self.adjacency)

    def indexes(self, labels: Iterable[Hashable]) -> Ints:
        """The index of each of these people."""
        found = []
        for label in labels:
            try:
                if isinstance(self.labels, range):
                    plain = label.item() if isinstance(label, np.generic) else label
                    found.append(self.labels.index(plain))  # type: ignore[arg-type]
                else:
                    found.append(self._index[label])
            except (KeyError, TypeError, ValueError):
                raise InputError(
                    f"Nobody in the network is called {checks.brief(label)}. "
                    + checks.choices(label, self.labels, most=5)
                ) from None
        return np.array(found, dtype=np.int32)

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: u for u, label in enumerate(self.labels)}

    def grouped_by(self, attribute: str) -> Network:
        """The same network, with starts, vaccination and curves per value of this attribute."""
        self._values_of(attribute)
        return replace(self, group_attribute=attribute)

    def _values_of(self, attribute: str) -> Sequence[Hashable]:
        """An attribute that everyone has."""
        if attribute not in self.attributes:
            advice = "Read a table of people with it (nodes=, or --nodes)."
            raise InputError(
                f"The people have no attribute {checks.brief(attribute)}. "
                + (checks.choices(attribute, self.attributes) if self.attributes else advice)
            )
        values = self.attributes[attribute]
        if unknown := [u for u, value in enumerate(values) if value is None]:
            raise InputError(
                f"{attribute!r} is missing for {counted(len(unknown), 'person', 'people')}, such "
                f"as {checks.brief(self.labels[unknown[0]])}. Give everyone a value."
            )
        return values

    def with_people(
        self,
        susceptibility: Factors | None = None,
        infectivity: Factors | None = None,
        *,
        by: str | None = None,
    ) -> Network:
        """The same network, with the rate from u to v times infectivity[u] × susceptibility[v].

        Args:
            susceptibility: A number for each person, an attribute's name, `{label: factor}`, or on
                a grouped network `{group: factor}`. Whoever a mapping leaves out has the factor 1.
            infectivity: Likewise.
            by: The attribute whose values are the mappings' keys.
        """
        given = zip(FACTORS, (susceptibility, infectivity), strict=True)
        new = {what: self._each(what, each, by) for what, each in given if each is not None}
        return self._with(self._parts._replace(**new))  # type: ignore[arg-type]

    def _each(self, what: str, given: object, by: str | None) -> Floats:
        if (table := factors.as_table(given)) is None:
            if by is not None:
                raise InputError(f"With by={by!r}, give the {what} as {{value: factor}}.")
            values = self._values_of(given) if isinstance(given, str) else given
        elif by := by or self._grouping_of(what, table):
            groups = self._values_of(by)
            known = factors.by_group(what, table, tuple(dict.fromkeys(groups)))
            values = [known[group] for group in groups]
        else:
            by_index = dict(zip(self.indexes(table).tolist(), table.values(), strict=True))
            values = [by_index.get(u, 1) for u in range(self.num_nodes)]
        return factors.in_order(what, values, self.labels, "person")

    def _grouping_of(self, what: str, table: Mapping[Hashable, object]) -> str | None:
        """The network's grouping, if the keys are its groups rather than people."""
        if self.group_attribute is None or not table:
            return None
        people = all(key in self._index for key in table)
        groups = [key in self.cohorts().group_names for key in table]
        if people and all(groups):
            raise InputError(
                f"The keys of the {what} name both people and groups. For groups, add "
                f"by={self.group_attribute!r}. For people, give a number for each."
            )
        return self.group_attribute if any(groups) and not people else None

    def without_weights(self) -> Network:
        """The same network, with its direction and personal factors but no weights."""
        return self.with_stub_weights(None)

    def with_stub_weights(self, weights: Floats | None) -> Network:
        """The same network with these weights, which stand beside `adjacency.partners`."""
        return self._with(self._parts._replace(weights=weights))

    def symmetric(self) -> Network:
        """Only who is whose partner: the network without direction, personal factors or weights."""
        return self._with(Asymmetry())

    def _with(self, parts: Asymmetry) -> Network:
        if all(part is None for part in parts[1:]):
            return replace(
                self, adjacency=self.adjacency._replace(weights=parts.weights), asymmetry=None
            )
        return replace(self, adjacency=parts.applied(self.adjacency), asymmetry=parts)

    def to_networkx(self) -> nx.Graph[Any]:
        """A networkx graph with the labels, attributes, factors and any weights (as "weight")."""
        return converting.to_graph(
            self.edges, self.labels, self.weights, self.facts(), self.directed
        )

    def facts(self) -> dict[str, Sequence[Hashable]]:
        """All that is known of each person: the attributes, and any personal factors."""
        return dict(self.attributes) | {name: each.tolist() for name, each in self.factors.items()}

    def to_scipy(self) -> Sparse:
        """The adjacency matrix as a CSR array, of weights or of ones, without personal factors.

        It is symmetric, or if the edges are directed, they lead from row to column.
        """
        matrix = self._with(Asymmetry(*self._parts[:2])).rates()
        if self.directed:
            matrix.eliminate_zeros()
        return matrix

    def rates(self) -> Sparse:
        """The rate at which each row's person infects each column's, in units of beta."""
        from scipy import sparse

        first, partners, weights = self.adjacency
        values = np.ones(len(partners)) if weights is None else weights
        return sparse.csr_array((values, partners, first), shape=(self.size,) * 2, copy=True)

    def cohorts(self) -> Cohorts:
        return self._cohorts

    @cached_property
    def _cohorts(self) -> Cohorts:
        share = np.broadcast_to(1 / self.num_nodes, self.num_nodes)
        if self.group_attribute is None:
            return Cohorts(share, self.degrees)
        index: dict[Hashable, int] = {}
        group = [index.setdefault(v, len(index)) for v in self.attributes[self.group_attribute]]
        return Cohorts(share, self.degrees, np.array(group, dtype=np.int32), tuple(index))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the edges, weights and factors, by which a result names its network."""
        digest = hashlib.sha256()
        for array in self.adjacency:
            if array is not None:
                digest.update(array.data)
        for part in self.asymmetry or ():
            digest.update(b"-" if part is None else part.data)
        return digest.hexdigest()[:16]

    def describe(self) -> Record:
        record: Record = {
            "kind": "Network",
            "num_nodes": self.num_nodes,
            "num_edges": self.num_edges,
            "weighted": self.weighted,
            "grouped_by": self.group_attribute,
            "fingerprint": self.fingerprint,
            "reading": dict(self.reading),
        }
        # These appear only where they apply, since a sweep's folder is known by this record.
        rare = {"drawn_from": self.drawn_from, "directed": self.directed}
        rare |= {name: factors.spread(each) for name, each in self.factors.items()}
        return record | {name: value for name, value in rare.items() if value}

    def __repr__(self) -> str:
        edge = "weighted " * self.weighted + "directed " * self.directed + "edge"
        personal = f", with {' and '.join(self.factors)}" if self.factors else ""
        people = counted(self.num_nodes, "person", "people")
        return f"Network({people}, {counted(self.num_edges, edge)}{personal})"


class RandomNetwork(Description):
    """A description of partnerships that are kept."""

    @abstractmethod
    def _draw(self, size: int, seed: int) -> Network: ...

    def sample(self, num_nodes: int, seed: int | None = None) -> Network:
        """A random simple graph. A note says if it cannot keep all that was drawn."""
        size, seed = check_size(num_nodes), checks.seed(seed)
        return replace(self._draw(size, seed), drawn_from=self.describe() | {"sample_seed": seed})


def derived(compute: Callable[[_P], _T]) -> Callable[[_P], _T]:
    """Compute a structure once for each network, and keep it for as long as the network lives."""
    known: WeakKeyDictionary[_P, _T] = WeakKeyDictionary()

    @wraps(compute)
    def look_up(network: _P) -> _T:
        if network not in known:
            known[network] = compute(network)
        return known[network]

    return look_up


def check_size(num_nodes: object) -> int:
    """A number of people that a network can hold."""
    if (checked := checks.whole("num_nodes", num_nodes, minimum=1)) > MAX_NODES:
        raise InputError(f"A network holds at most {MAX_NODES:,} people, not {checked:,}.")
    return checked
