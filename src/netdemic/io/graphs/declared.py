"""What GraphML, GEXF and GML share: declared people and edges, each with named values."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import CONTACTS, Contacts, counts_contacts, no_such_weight
from netdemic.io.labels import parse_label
from netdemic.io.options import Options
from netdemic.io.text.decimals import is_number, not_an_amount, to_number


class Graph:
    """Collects a graph as a parser meets its parts, in any order."""

    def __init__(self, format: str) -> None:
        self.format = format
        self.directed = False
        self.index: dict[str, int] = {}
        self.ends: list[str] = []
        self.lines: list[int] = []
        self.node_values: dict[str, dict[int, Hashable]] = defaultdict(dict)
        self.edge_values: dict[str, dict[int, str]] = defaultdict(dict)
        self.node_defaults: dict[str, Hashable] = {}
        self.edge_defaults: dict[str, str] = {}

    def add_node(self, name: str | None, line: int) -> int:
        """Declare a person, and return their index."""
        if name is None or not (name := name.strip()):
            raise InputError(f"the node on line {line:,} has no id. Give it one.")
        if name in self.index:
            raise InputError(
                f"line {line:,} declares the node {checks.brief(name)} again. Remove one of them."
            )
        self.index[name] = limits.check_people(len(self.index) + 1) - 1
        return self.index[name]

    def add_edge(self, source: str | None, target: str | None, line: int) -> int:
        """Declare an edge, and return its index."""
        if source is None or target is None:
            raise InputError(f"the edge on line {line:,} lacks a source or a target. Give it both.")
        self.ends += (source.strip(), target.strip())
        self.lines.append(line)
        return len(self.lines) - 1

    def contacts(self, options: Options) -> Contacts:
        """The finished graph."""
        if not self.index:
            for end, name in enumerate(self.ends):
                if name not in self.index:
                    self.add_node(name, self.lines[end // 2])
        pairs = np.array([self.index.get(name, -1) for name in self.ends], dtype=np.int32)
        if (unknown := np.flatnonzero(pairs < 0)).size:
            raise InputError(
                f"the edge on line {self.lines[unknown[0] // 2]:,} names the node "
                f"{checks.brief(self.ends[unknown[0]])}, which is not declared. Add that node."
            )
        contacts = Contacts(self.format, pairs.reshape(-1, 2), self._labels(), len(self.lines))
        contacts.directed, contacts.attributes = self.directed, self._attributes()
        contacts.weight = name = self._weight(options)  # type: ignore[assignment]
        if options.needs_weights:
            contacts.weights = self._weights(name, options.decimal or ".")
        return contacts

    def _labels(self) -> tuple[Hashable, ...]:
        """Ids that differ are different people, even if they are 7 and 7.0."""
        labels = tuple(map(parse_label, self.index))
        if len(set(labels)) == len(labels):
            return labels
        plain = zip(self.index, labels, strict=True)
        return tuple(label if str(label) == name else name for name, label in plain)

    def _attributes(self) -> dict[str, Sequence[Hashable]]:
        names = dict.fromkeys([*self.node_values, *self.node_defaults])
        limits.check_attributes(len(self.index), len(names))
        people = range(len(self.index))
        return {
            name: tuple(self.node_values[name].get(u, self.node_defaults.get(name)) for u in people)
            for name in names
        }

    def _weight(self, options: Options) -> str | None:
        """The name of the weight that is asked for, or else of the evident one."""
        first = {name: next(iter(values.values())) for name, values in self.edge_values.items()}
        first = self.edge_defaults | first
        numeric = [name for name, text in first.items() if is_number(text.strip()) and name != "id"]
        wanted = "weight" if options.weight is None else str(options.weight)
        alike = [name for name in first if name.casefold() == wanted.casefold()]
        if alike:
            return wanted if wanted in alike else alike[0]
        if counts_contacts(options.weight):
            return CONTACTS
        if options.weight is None and len(numeric) == 1:
            return numeric[0]
        if options.needs_weights:
            raise no_such_weight(options.weight, numeric)
        return None

    def _weights(self, name: str, mark: str) -> Floats:
        if name not in self.edge_values and name not in self.edge_defaults:
            return np.ones(len(self.lines))
        given, default = self.edge_values[name], self.edge_defaults.get(name, "")
        if self.format == "gexf" and name == "weight":
            default = default or "1"  # Gephi leaves out weights of 1.
        weights = np.empty(len(self.lines))
        for edge, line in enumerate(self.lines):
            text = given.get(edge, default).strip()
            weights[edge] = weight = to_number(text, mark)
            if not 0 <= weight < math.inf:
                raise not_an_amount(line, text, f"the weight {checks.brief(name)}")
        return weights


def names_or_numbers(
    names: Mapping[int, Hashable], numbers: Sequence[Hashable], notes: list[str]
) -> tuple[Sequence[Hashable], dict[str, Sequence[Hashable]]]:
    """The labels and attributes of people who have a number each, and perhaps a name."""
    if not names:
        return numbers, {}
    listed = tuple(names.get(u) for u in range(len(numbers)))
    if len(set(names.values()) - {""}) == len(numbers):
        return listed, {}
    notes.append(
        "Some names are missing or shared, so people are known by their numbers. "
        "The names are the attribute 'label'."
    )
    return numbers, {"label": listed}
