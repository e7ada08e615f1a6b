"""GML: nested lists of keys and values.

networkx 3.6 refuses a file with a letter outside ASCII, or with a repeated edge unless it declares
a multigraph. It reads the value 1e+15 as 1, and takes 4 times as long for 20,000 edges.
"""

import re
from collections.abc import Hashable, Iterator

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.graphs.declared import Graph, plain_value, unescaped
from netdemic.io.labels import parse_label
from netdemic.io.options import Options

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]\n"]|[^\s\[\]"]+')


def read_gml(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their labels if each has their own, and otherwise by id."""
    graph, graphs = Graph("gml"), 0
    for path, values, line in _lists(data.decode()):
        if path == ["graph"]:
            graphs += 1
            graph.directed = values.get("directed") == "1"
            graph.undirected = not graph.directed
            if graphs > 1:
                raise InputError(f"line {line:,} starts a second graph. Save each in its own file.")
        elif path == ["graph", "node"]:
            person = graph.add_node(_id(values.pop("id", "")), line)
            if "label" in values:
                graph.names[person] = parse_label(_text(values.pop("label")))
            if values.pop("isGroup", "0") == "1":
                graph.boxes.add(person)
            if "gid" in values:
                graph.within[person] = _id(values["gid"])
            for key, token in values.items():
                graph.node_values[key][person] = _value(token)
        elif path == ["graph", "edge"]:
            source, target = (_id(values.pop(end, "")) or None for end in ("source", "target"))
            edge = graph.add_edge(source, target, line)
            for key, token in values.items():
                graph.edge_values[key][edge] = _text(token)
    return graph.contacts(options, notes)


def _lists(text: str) -> Iterator[tuple[list[str], dict[str, str], int]]:
    """As each list closes: the keys that lead to it, its plain values, and its first line."""
    path: list[str] = []
    stack: list[tuple[dict[str, str], int]] = [({}, 1)]
    key, line = None, 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and path:
            yield (path, *stack.pop())
            path.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is None or token in ("]", '"'):
            raise InputError(
                f"the GML breaks on line {line:,}, at {checks.brief(token)}. Mend that line."
            )
        elif token == "[":
            path.append(key.lower())
            stack.append(({}, line))
            limits.check_nesting(len(path), line)
            key = None
        else:
            known = key.lower() in ("id", "label", "source", "target", "directed")
            stack[-1][0][key.lower() if known else key], key = token, None
        line += token.count("\n")
    if path:
        raise InputError(
            f"the list that opens on line {stack[-1][1]:,} is never closed. Fetch the whole file."
        )


def _text(token: str) -> str:
    return unescaped(token.strip('"'))


def _id(token: str) -> str:
    """igraph writes large numbers as 1e+15."""
    return str(parse_label(token)) if "e+" in token and token[0] != '"' else _text(token)


def _value(token: str) -> Hashable:
    return (_text(token) or None) if token.startswith('"') else plain_value(token)
