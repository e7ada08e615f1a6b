"""GraphML and GEXF, read as a stream.

networkx 3.6 expands XML entities, which the limits forbid, and takes 4 to 5 times as long for
20,000 edges. It counts a drawing's boxes as people, and loses weights that GEXF gives by period.
"""

import io
from collections.abc import Hashable
from contextlib import suppress

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.contacts import TIMED_ADVICE, Contacts
from netdemic.io.graphs.declared import Graph
from netdemic.io.options import Options
from netdemic.io.text.markup import walk

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_PERIOD = {"start", "end", "startopen", "endopen", "timestamp"}
_ARROWS = {"true": True, "directed": True, "false": False, "undirected": False, "mutual": False}


def read_xml(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their ids. The root element says which of the two formats it is."""
    reader = _Reader()
    # XML allows nothing before its declaration. Lines move after it, so as to keep their numbers.
    text = data.lstrip()
    if (blank := data.count(b"\n", 0, len(data) - len(text))) > 0:
        text = text.replace(b">", b">" + b"\n" * blank, 1)
    walk(io.BytesIO(text), reader.start, reader.end, "utf-8")
    if reader.dynamic:
        notes.append(
            f"Ignored when the people and edges of this dynamic graph are present. {TIMED_ADVICE}"
        )
    if reader.graph.periods and options.needs_weights:
        notes.append("Added up the weights of an edge's periods.")
    return reader.graph.contacts(options, notes)


class _Reader:
    """Both formats declare typed keys, and then give values of them within nodes and edges."""

    def __init__(self) -> None:
        self.graph = Graph("graphml")
        self.dynamic = False
        self.graphs = 0
        self.keys: dict[tuple[str, str], tuple[str, str]] = {}  # (owner, id): (name, type)
        self.owners: tuple[str, ...] = ()  # What the key being declared applies to.
        self.key = ""
        self.ids: list[str] = []
        self.open: list[tuple[str, int]] = []  # The nodes and edges that we are within.

    def start(self, path: list[str], given: dict[str, str], line: int) -> None:
        tag, graph = path[-1], self.graph
        if len(path) == 1:
            if tag not in ("graphml", "gexf"):
                raise InputError(
                    f"it is XML or HTML that starts with {checks.brief(tag)}, not GraphML or "
                    "GEXF. If it was downloaded, fetch the file itself and not its web page."
                )
            graph.format = tag
        elif tag in ("data", "attvalue"):
            self.key = given.get("key") or given.get("for") or given.get("id", "")
            if "value" in given:
                self._store(given["value"], periodic=not _PERIOD.isdisjoint(given))
        elif "data" in path:  # A drawing program's own elements.
            return
        elif tag == "node":
            self._open_node(given, line)
        elif tag == "edge":
            self.open.append((tag, graph.add_edge(given.get("source"), given.get("target"), line)))
            if (arrow := _ARROWS.get(given.get("directed", given.get("type", "")))) is not None:
                graph.arrows[self.open[-1][1]] = arrow
                graph.directed |= arrow
            if "weight" in given:
                graph.edge_values["weight"][self.open[-1][1]] = given["weight"]
        else:
            self._declare(path, given, line)

    def _open_node(self, given: dict[str, str], line: int) -> None:
        graph = self.graph
        person = graph.add_node(given.get("id"), line)
        self.ids.append(given["id"].strip())
        if given.get("label", given["id"]) != given["id"]:
            graph.node_values["label"][person] = given["label"]
        if given.get("yfiles.foldertype") in ("group", "folder"):
            graph.boxes.add(person)
        if self.open and self.open[-1][0] == "node":
            graph.within[person] = self.ids[self.open[-1][1]]
        elif "pid" in given:
            graph.within[person] = given["pid"]
        self.open.append(("node", person))

    def _declare(self, path: list[str], given: dict[str, str], line: int) -> None:
        tag = path[-1]
        if tag == "graph":
            self.graphs += len(path) == 2
            if self.graphs > 1:
                raise InputError(f"line {line:,} starts a second graph. Save each in its own file.")
            kind = given.get("edgedefault", given.get("defaultedgetype"))
            self.graph.directed |= kind == "directed"
            if len(path) == 2:
                self.graph.undirected = _ARROWS.get(kind or "") is False
            self.dynamic |= given.get("mode") == "dynamic"
        elif tag == "hyperedge":
            raise InputError(f"line {line:,} has a hyperedge. Export it as an edge for each pair.")
        if tag in ("key", "attributes"):
            owner = given.get("for", given.get("class", "all"))
            self.owners = ("node", "edge") if owner == "all" else (owner,)
        if tag in ("key", "attribute"):
            self.key = given.get("id", "")
            name = given.get("attr.name", given.get("title", self.key))
            if self.key == "weight" and tag == "attribute" and "edge" in self.owners:
                name = "weight"  # Gephi's way to give an edge's own weight by period.
            kind = (
                "drawing" if "yfiles.type" in given else given.get("attr.type", given.get("type"))
            )
            for owner in self.owners:
                self.keys[owner, self.key] = name, kind or "string"

    def end(self, path: list[str], text: str) -> None:
        tag = path[-1]
        if tag == "data":
            self._store(text)
        elif "data" in path:
            return
        elif tag in ("node", "edge"):
            self.open.pop()
        elif tag == "default":
            if key := self.keys.get(("node", self.key)) if "node" in self.owners else None:
                self.graph.node_defaults[key[0]] = _typed(text, key[1])
            if key := self.keys.get(("edge", self.key)) if "edge" in self.owners else None:
                self.graph.edge_defaults[key[0]] = text

    def _store(self, text: str, periodic: bool = False) -> None:
        if not self.open:
            return
        owner, index = self.open[-1]
        name, kind = self.keys.get((owner, self.key), (self.key, "string"))
        if kind == "drawing":
            return
        if owner == "edge":
            self.graph.edge_values[name][index] = text
            if periodic:
                self.graph.periods[name, index].append(text)
        else:
            self.graph.node_values[name][index] = _typed(text, kind)


def _typed(text: str, kind: str) -> Hashable:
    """The value in its declared type, or as text if it is not of that type."""
    text = text.strip()
    with suppress(ValueError, KeyError):
        if kind in ("int", "integer", "long"):
            return int(text)
        if kind in ("float", "double"):
            return None if text.lower() == "nan" else float(text)
        if kind == "boolean":
            return _TRUTH[text.lower()]
    return text or None
