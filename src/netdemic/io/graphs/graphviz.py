"""Graphviz's DOT language.

networkx 3.6 with pydot 4.0 takes over a millisecond for each edge, and loses those in subgraphs.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.graphs.declared import Graph, plain_value
from netdemic.io.options import Options

_Values = dict[str, str]
_Members = dict[str, None]  # A set that keeps its order.

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//.*|\#.*|/\*(?s:.*?)(?:\*/|\Z))
    |"(?P<quoted>(?:[^"\\]++|\\(?s:.))*+)"
    |(?P<word>-?[\d.]+(?:[eE][-+]?\d+)?(?!\w)|(?:[\w.]|[^\x00-\x7f\s])+)
    |--|->|.""",
    re.VERBOSE,
)
_BRACKET = re.compile(r"[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAME, _END = "name", "the end"


def read_dot(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their ids. Those in a cluster have its name as their "group"."""
    return _Parser(data.decode()).read().contacts(options, notes)


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """Each token's kind, text and line. A keyword or a sign is its own kind."""
    at, line = 0, 1
    while found := _TOKEN.match(text, at):
        end = found.end()
        if found.lastgroup == "quoted":
            yield _NAME, found["quoted"].replace("\\\n", "").replace('\\"', '"'), line
        elif found.lastgroup == "word":
            yield found[0].lower() if found[0].lower() in _KEYWORDS else _NAME, found[0], line
        elif found[0] == "<":  # HTML, up to the bracket that matches.
            depth = 1
            while depth and (bracket := _BRACKET.search(text, end)):
                depth, end = depth + (1 if bracket[0] == "<" else -1), bracket.end()
            yield "<" if depth else _NAME, text[at + 1 : end - 1], line
        elif found.lastgroup != "skip":
            yield found[0], found[0], line
        at, line = end, line + text.count("\n", at, end)
    yield _END, "", line - 1


class _Parser:
    """One method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        self.graph, self.size, self.implied = Graph("dot"), len(text), 0
        self.tokens = _tokens(text)
        self.kind, self.text, self.line = next(self.tokens)
        self.subgraphs: dict[str, _Members] = {}
        self.edges: dict[tuple[str, ...], int] | None = None  # A strict graph has each edge once.

    def read(self) -> Graph:
        self.edges = {} if self._accept("strict") else None
        self.graph.directed = self.kind == "digraph"
        self.graph.undirected = not self.graph.directed
        self._expect("digraph" if self.graph.directed else "graph")
        self._accept(_NAME)
        self._block({}, {}, 1)
        self._accept(";")
        if self.kind in ("strict", "graph", "digraph"):
            raise InputError(
                f"line {self.line:,} starts a second graph. Save each in its own file."
            )
        if self.kind != _END:
            self._expect(_END)
        for edge, way in self.graph.edge_values.get("dir", {}).items():
            self.graph.arrows[edge] = way not in ("both", "none")
            if way == "back":
                ends = slice(2 * edge, 2 * edge + 2)
                self.graph.ends[ends] = self.graph.ends[ends][::-1]
        return self.graph

    def _accept(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.kind, self.text, self.line = next(self.tokens)
        return found

    def _expect(self, kind: str) -> str:
        text = self.text
        if not self._accept(kind):
            raise InputError(
                f"the Graphviz text breaks on line {self.line:,}, at "
                f"{checks.brief(text) if text else _END}. Mend that line, or fetch the whole file."
            )
        return text

    def _name(self) -> str:
        parts = [self._expect(_NAME)]
        while self._accept("+"):
            parts.append(self._expect(_NAME))
        return "".join(parts)

    def _imply(self, count: int) -> None:
        self.implied += count
        limits.check_implied(self.implied, self.size)

    def _values(self) -> _Values:
        values = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._name()
                values[name] = self._name() if self._accept("=") else "true"
                self._accept(",", ";")
        return values

    def _block(self, of_nodes: _Values, of_edges: _Values, depth: int) -> _Members:
        """The statements in braces. Defaults that they set hold up to the closing one."""
        limits.check_nesting(depth, self.line)
        self._imply(len(of_nodes) + len(of_edges))
        defaults = {"node": dict(of_nodes), "edge": dict(of_edges), "graph": {}}
        members: _Members = {}
        self._expect("{")
        while not self._accept("}"):
            if (kind := self.kind) in defaults:
                self._accept(kind)
                defaults[kind] |= self._values()
            elif not self._accept(";"):
                members |= self._statement(defaults["node"], defaults["edge"], depth)
        return members

    def _statement(self, of_nodes: _Values, of_edges: _Values, depth: int) -> _Members:
        line, chain = self.line, [self._end(of_nodes, of_edges, depth)]
        while self._accept("--", "->"):
            chain.append(self._end(of_nodes, of_edges, depth))
        values = self._values()
        if len(chain) == 1:
            for name in chain[0]:
                self._describe(name, values)
            return chain[0]
        values = of_edges | values
        for left, right in pairwise(chain):
            self._imply(len(left) * len(right) * (1 + len(values)))
            for one, other in product(left, right):
                edge = self._edge(one, other, line)
                for key, text in values.items():
                    self.graph.edge_values[key][edge] = text
        return {name: None for members in chain for name in members}

    def _edge(self, one: str, other: str, line: int) -> int:
        if self.edges is None:
            return self.graph.add_edge(one, other, line)
        pair = (one, other) if self.graph.directed else tuple(sorted((one, other)))
        if pair not in self.edges:
            self.edges[pair] = self.graph.add_edge(one, other, line)
        return self.edges[pair]

    def _end(self, of_nodes: _Values, of_edges: _Values, depth: int) -> _Members:
        """One end of an edge: a subgraph, or nodes with commas between them."""
        if self._accept("subgraph") or self.kind == "{":
            return self._subgraph(of_nodes, of_edges, depth)
        members: _Members = {}
        while not members or self._accept(","):
            line, name = self.line, self._name().strip()
            if self._accept("="):  # A setting of the graph.
                self._name()
                break
            while self._accept(":"):  # Where on the node's shape the edge is drawn.
                self._name()
            if name not in self.graph.index:
                self.graph.add_node(name, line)
                self._describe(name, of_nodes)
            members[name] = None
        return members

    def _subgraph(self, of_nodes: _Values, of_edges: _Values, depth: int) -> _Members:
        title = self._name() if self.kind == _NAME else ""
        members = self.subgraphs.setdefault(title, {}) if title else {}
        if self.kind == "{":
            members |= self._block(of_nodes, of_edges, depth + 1)
        self._imply(len(members))
        if title.startswith("cluster"):
            for name in members:
                self.graph.node_values["group"].setdefault(self.graph.index[name], title)
        return members

    def _describe(self, name: str, values: _Values) -> None:
        self._imply(len(values))
        for key, text in values.items():
            self.graph.node_values[key][self.graph.index[name]] = plain_value(text)
