"""LEDA's .gw files.

networkx 3.6 makes one person of those who share a name, and fails on the older form that has no
line for the direction.
"""

import re
from collections.abc import Iterator

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.graphs.declared import Graph
from netdemic.io.labels import parse_label
from netdemic.io.options import Options

_Lines = Iterator[tuple[int, str]]

_COUNT = re.compile(r"\d{1,18}")
_NODE = re.compile(r"(?:\d+\s+)?\|\{(.*)\}\|")
_EDGE = re.compile(r"(\d+)\s+(\d+)(?:\s+-?\d+)?(?:\s+\|\{(.*)\}\|)?")


def read_leda(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their names if each has their own, and otherwise by number."""
    stripped = enumerate(map(str.strip, data.decode().split("\n")), 1)
    lines = ((line, text) for line, text in stripped if text and text[0] != "#")
    graph = Graph("leda")
    _take(lines, re.compile(r"(?i)leda\.graph"), "LEDA.GRAPH")
    for kind in ("nodes", "edges"):
        _take(lines, re.compile(r"\D.*"), f"the type of the {kind}")
    size = _take(lines, re.compile(r"-[12]|\d{1,18}"), "the direction")[1][0]
    graph.directed, graph.undirected = size == "-1", size == "-2"
    if size.startswith("-"):
        size = _take(lines, _COUNT, "the number of nodes")[1][0]
    for number in range(1, limits.check_people(int(size)) + 1):
        line, node = _take(lines, _NODE, "a node such as |{Ann}|")
        person = graph.add_node(str(number), line)
        if node[1].strip():
            graph.names[person] = parse_label(node[1])
    for _ in range(int(_take(lines, _COUNT, "the number of edges")[1][0])):
        line, found = _take(lines, _EDGE, "an edge such as 1 2 0 |{}|")
        edge = graph.add_edge(found[1], found[2], line)
        if found[3]:
            graph.edge_values["weight"][edge] = found[3]
    for line, _ in lines:
        raise InputError(f"line {line:,} comes after the last declared edge. Mend their number.")
    return graph.contacts(options, notes)


def _take(lines: _Lines, pattern: re.Pattern[str], what: str) -> tuple[int, re.Match[str]]:
    for line, text in lines:
        if found := pattern.fullmatch(text):
            return line, found
        raise InputError(
            f"line {line:,} must hold {what}, not {checks.brief(text)}. "
            "Mend that line, or the declared count."
        )
    raise InputError(f"it ends where {what} should follow. Fetch the whole file.")
