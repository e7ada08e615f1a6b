"""What most graph formats share: declared people and edges, each with named values."""

import html
import math
import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence, Set

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import (
    CONTACTS,
    Contacts,
    both_ways,
    counts_contacts,
    drop_people,
    no_such_weight,
)
from netdemic.io.labels import parse_label
from netdemic.io.options import Options
from netdemic.io.text.decimals import is_number, not_an_amount, to_number

_REFERENCE = re.compile(r"&#?\w{1,10};")
_FRACTION = re.compile(r"(?i)[-+]?(?:(?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]\d+|inf)", re.ASCII)
_NO_WEIGHTS = ("id", "key")


class Graph:
    """Collects a graph as a parser meets its parts, in any order."""

    def __init__(self, format: str, place: str = "line") -> None:
        self.format, self.place = format, place
        self.directed = False
        self.undirected = False  # The file says so, rather than nothing.
        self.arrows: dict[
            int, bool
        ] = {}  # Edges that say for themselves whether they are directed.
        self.index: dict[str, int] = {}
        self.names: dict[int, Hashable] = {}  # To stand for the ids, if each person has their own.
        self.ends: list[str] = []
        self.lines: list[int] = []
        self.node_values: dict[str, dict[int, Hashable]] = defaultdict(dict)
        self.edge_values: dict[str, dict[int, str]] = defaultdict(dict)
        self.node_defaults: dict[str, Hashable] = {}
        self.edge_defaults: dict[str, str] = {}
        self.periods: dict[tuple[str, int], list[str]] = defaultdict(list)  # Values that add up.
        self.boxes: set[int] = set()  # Nodes that a drawing marks as groups.
        self.within: dict[int, str] = {}  # The node that each lies within.

    def add_node(self, name: str | None, line: int) -> int:
        """Declare a person, and return their index."""
        if name is None or not (name := name.strip()):
            raise InputError(f"the node on {self.place} {line:,} has no id. Give it one.")
        if name in self.index:
            raise InputError(
                f"{self.place} {line:,} declares the node {checks.brief(name)} again. "
                "Remove one of them."
            )
        self.index[name] = limits.check_people(len(self.index) + 1) - 1
        return self.index[name]

    def add_edge(self, source: str | None, target: str | None, line: int) -> int:
        """Declare an edge, and return its index."""
        if source is None or target is None:
            raise InputError(
                f"the edge on {self.place} {line:,} lacks a source or a target. Give it both."
            )
        self.ends += (source.strip(), target.strip())
        self.lines.append(line)
        return len(self.lines) - 1

    def meet(self, name: str, line: int) -> int:
        """The index of a person who need not have been declared."""
        return self.index[name] if name in self.index else self.add_node(name, line)

    def contacts(self, options: Options, notes: list[str]) -> Contacts:
        """The finished graph."""
        if not self.index:
            for end, name in enumerate(self.ends):
                self.meet(name, self.lines[end // 2])
        pairs = np.array([self.index.get(name, -1) for name in self.ends], dtype=np.int32)
        if (unknown := np.flatnonzero(pairs < 0)).size:
            raise InputError(
                f"the edge on {self.place} {self.lines[unknown[0] // 2]:,} names the node "
                f"{checks.brief(self.ends[unknown[0]])}, which is not declared. Add that node."
            )
        boxes = self._settle_boxes(pairs)
        contacts = Contacts(self.format, pairs.reshape(-1, 2), self._labels(), len(self.lines))
        contacts.directed, contacts.attributes = self.directed, self._attributes()
        contacts.weight = name = self._weight(options)  # type: ignore[assignment]
        if options.needs_weights:
            contacts.weights = self._weights(name, options.decimal or ".")
        if options.directed:
            arrows = [self.arrows.get(edge, not self.undirected) for edge in range(len(self.lines))]
            both_ways(contacts, ~np.array(arrows, dtype=bool), options)
        if self.names:
            contacts.labels, more = names_or_numbers(self.names, contacts.labels, notes, boxes)
            contacts.attributes |= more
        if boxes:
            drop_people(contacts, sorted(boxes))
            notes.append(f"Took {counted(len(boxes), 'node')} for groups, not for people.")
        return contacts

    def _settle_boxes(self, pairs: Ints) -> set[int]:
        """The nodes that only hold others. Each is the "group" of those within it."""
        holders = {self.index[name] for name in self.within.values() if name in self.index}
        if not holders and not self.boxes:
            return set()
        linked = set(np.unique(pairs).tolist())
        if self.boxes & linked:
            end = int(np.isin(pairs, list(self.boxes)).argmax())
            raise InputError(
                f"the edge on {self.place} {self.lines[end // 2]:,} ends at "
                f"{checks.brief(self.ends[end])}, which is a group and not a person. "
                "Draw it to the people that are meant."
            )
        boxes = self.boxes | (holders - linked)
        for person, name in self.within.items():
            if (box := self.index.get(name)) in boxes:
                self.node_values["group"].setdefault(person, self.names.get(box, name))
        return boxes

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
        numeric = [
            name for name, text in first.items() if _is_value(text) and name not in _NO_WEIGHTS
        ]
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
        if self.format in ("gexf", "dot", "lgl") and name == "weight":
            default = default or "1"  # These leave out weights of 1.
        weights = np.zeros(len(self.lines))
        for edge, line in enumerate(self.lines):
            for text in self.periods.get((name, edge)) or [given.get(edge, default)]:
                if not 0 <= (weight := to_number(text.strip(), mark)) < math.inf:
                    raise not_an_amount(
                        line, text.strip(), f"the weight {checks.brief(name)}", self.place
                    )
                weights[edge] = weight + float(weights[edge])
        return weights


def _is_value(text: str) -> bool:
    return is_number(text.strip()) or text.lower() == "nan"


def unescaped(text: str) -> str:
    """The text with the characters for which the likes of &#34; and &amp; stand."""
    return _REFERENCE.sub(lambda match: html.unescape(match[0]), text)


def plain_value(token: str) -> Hashable:
    """An attribute's value that has no declared type: an integer, a fraction, unknown or text."""
    if token.lower().lstrip("+-") == "nan":
        return None
    label = parse_label(token)
    return float(token) if isinstance(label, str) and _FRACTION.fullmatch(token) else label


def names_or_numbers(
    names: Mapping[int, Hashable],
    numbers: Sequence[Hashable],
    notes: list[str],
    boxes: Set[int] = frozenset(),
) -> tuple[Sequence[Hashable], dict[str, Sequence[Hashable]]]:
    """The labels and attributes of people who have a number each, and perhaps a name."""
    if not names:
        return numbers, {}
    listed = tuple(names.get(u) for u in range(len(numbers)))
    if len({name for u, name in names.items() if u not in boxes} - {""}) == len(numbers) - len(
        boxes
    ):
        return listed, {}
    notes.append(
        "Some names are missing or shared, so people are known by their numbers. "
        "The names are the attribute 'label'."
    )
    return numbers, {"label": listed}
