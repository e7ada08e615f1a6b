"""GML: nested lists of keys and values.

networkx 3.6 refuses a file with a letter outside ASCII, or with a repeated edge unless it declares
a multigraph. It reads the value 1e+15 as 1, and takes 4 times as long for 20,000 edges.
"""

import html
import re
from collections.abc import Hashable, Iterator

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.graphs.declared import Graph, names_or_numbers
from netdemic.io.labels import parse_label
from netdemic.io.options import Options
from netdemic.io.text.decimals import is_number

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]\n"]|[^\s\[\]"]+')
_REFERENCE = re.compile(r"&#?\w{1,10};")


def read_gml(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their labels if each has their own, and otherwise by id."""
    graph, graphs = Graph("gml"), 0
    names: dict[int, Hashable] = {}
    for path, values, line in _lists(data.decode()):
        if path == ["graph"]:
            graphs += 1
            graph.directed = values.get("directed") == "1"
            if graphs > 1:
                raise InputError(f"line {line:,} starts a second graph. Save each in its own file.")
        elif path == ["graph", "node"]:
            person = graph.add_node(_text(values.pop("id", "")), line)
            if "label" in values:
                names[person] = parse_label(_text(values.pop("label")))
            for key, token in values.items():
                graph.node_values[key][person] = _value(token)
        elif path == ["graph", "edge"]:
            texts = {key: _text(token) for key, token in values.items()}
            edge = graph.add_edge(texts.pop("source", None), texts.pop("target", None), line)
            for key, text in texts.items():
                graph.edge_values[key][edge] = text
    contacts = graph.contacts(options)
    contacts.labels, more = names_or_numbers(names, contacts.labels, notes)
    contacts.attributes |= more
    return contacts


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
    return _REFERENCE.sub(lambda match: html.unescape(match[0]), token.strip('"'))


def _value(token: str) -> Hashable:
    if token.startswith('"'):
        return _text(token) or None
    label = parse_label(token)
    fraction = is_number(token) and re.fullmatch(r"[-+\d]*\.\d*([eE][-+]?\d+)?", token)
    return float(token) if fraction else label
