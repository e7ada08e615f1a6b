"""JSON with a list of nodes and one of links, as networkx, D3, Cytoscape and Sigma write it.

networkx 3.6 reads only its own layout: where D3's links count the nodes from 0, it silently adds
those numbers as further people.
"""

import json
import re

import numpy as np

from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.graphs.declared import Graph
from netdemic.io.options import Options

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_IDS = ("id", "key", "name", "label")
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"))
_LINKS = ("links", "edges")


def read_json(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their ids or names, or else numbered from 0."""
    nodes, links, directed = _lists(_parse(data))
    graph = Graph("json", place="entry")
    graph.directed, graph.undirected = directed is True, directed is False
    key = next((key for key in _IDS if _tells_apart(nodes, key)), None)
    for number, node in enumerate(nodes):
        person = graph.add_node(_name(node.pop(key, None) if key else number), number + 1)
        for name, value in node.items():
            if isinstance(value, str | int | float) and value == value:
                graph.node_values[name][person] = value
    ends = [_ends(link) for link in links]
    names = list(graph.index)
    if _are_positions([end for pair in ends for end in pair], graph, key):
        ends = [(names[int(str(one))], names[int(str(other))]) for one, other in ends]
    for number, (link, (one, other)) in enumerate(zip(links, ends, strict=True), 1):
        edge = graph.add_edge(_name(one), _name(other), number)
        for name, value in link.items():
            if isinstance(value, str | int | float):
                graph.edge_values[name][edge] = str(value)
    return graph.contacts(options, notes)


def _parse(data: bytes) -> object:
    marks = np.frombuffer(re.sub(rb"[^\[\]{}\n]+", b"", _STRING.sub(b"", data)), np.uint8)
    steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
    if (deep := np.cumsum(steps, dtype=np.int32) > limits.MAX_NESTING).any():
        line = np.count_nonzero(marks[: deep.argmax()] == ord("\n")) + 1
        limits.check_nesting(limits.MAX_NESTING + 1, int(line))
    try:
        return json.loads(data.decode())
    except ValueError as error:
        raise InputError(f"the JSON breaks ({error}). Mend it, or fetch the whole file.") from None


def _lists(document: object) -> tuple[list[Record], list[Record], object]:
    """The nodes, the links, and what it says of whether those are directed."""
    if isinstance(document, list):
        if document and all(
            isinstance(row, list) and len(row) == len(document) and row[k] == 0
            for k, row in enumerate(document)
        ):
            raise InputError("it is a matrix in JSON. Save it as CSV, or as node-link JSON.")
        document = {"links": document}
    for wrapper in ("graph", "elements"):
        inner = document.get(wrapper) if isinstance(document, dict) else None
        if isinstance(inner, dict) and "nodes" in inner:
            document = inner
    top = document if isinstance(document, dict) else {}
    nodes, directed = top.get("nodes", []), top.get("directed")
    if isinstance(nodes, dict):
        nodes = [_record(node) | {"id": name} for name, node in nodes.items()]
    links = next((top[key] for key in _LINKS if key in top), None)
    if links is None and _are_lists(top.get("adjacency")) and isinstance(nodes, list):
        links = [
            {"source": _record(node).get("id"), "target": link.pop("id", None)} | link
            for node, listed in zip(nodes, top["adjacency"], strict=False)
            for link in map(_record, listed)
        ]
    elif links is None and top and "nodes" not in top and _are_lists(list(top.values())):
        links = [[name, other] for name, listed in top.items() for other in listed]
        named = all(isinstance(other, str | int) and str(other) in top for _, other in links)
        nodes, links = list(top), links if named else None
    elif links is None and top and all(_are_partners(each, top) for each in top.values()):
        nodes = list(top)
        links = [[name, *link] for name, listed in top.items() for link in listed.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError(
            'it is JSON, but has no lists of "nodes" and of "links" or "edges". '
            "Save the network as node-link JSON, or as a CSV edge list."
        )
    return [_record(node) for node in nodes], [_link(link) for link in links], directed


def _are_lists(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(each, list) for each in value)


def _are_partners(value: object, people: Record) -> bool:
    """As in networkx's dict of dicts: each partner, with the values of the edge or its weight."""
    return isinstance(value, dict) and all(
        name in people and (isinstance(edge, dict) or (isinstance(edge, int | float) and edge > 0))
        for name, edge in value.items()
    )


def _record(entry: object) -> Record:
    """An entry's values, also those that it keeps one level down."""
    if not isinstance(entry, dict):
        return {"id": entry}
    inner = [entry.get(key) for key in ("data", "attributes", "metadata")]
    return {k: v for each in (*inner, entry) if isinstance(each, dict) for k, v in each.items()}


def _link(entry: object) -> Record:
    if isinstance(entry, list) and len(entry) in (2, 3):
        link = dict(zip(("source", "target", "weight"), entry, strict=False))
        return link | link.pop("weight") if isinstance(link.get("weight"), dict) else link
    return _record(entry)


def _tells_apart(nodes: list[Record], key: str) -> bool:
    if key == "id":  # Any fault in ids is reported, and not worked around.
        return any(key in node for node in nodes)
    return len({_name(node.get(key)) for node in nodes} - {None, ""}) == len(nodes)


def _ends(link: Record) -> tuple[object, object]:
    one, other = next((pair for pair in _ENDS if pair[0] in link), _ENDS[0])
    return link.pop(one, None), link.pop(other, None)


def _are_positions(ends: list[object], graph: Graph, key: str | None) -> bool:
    """Whether the links count the nodes from 0, and do not name them."""
    if not all(type(end) is int and 0 <= end < len(graph.index) for end in ends):
        return False
    return key not in ("id", "key") or not any(str(end) in graph.index for end in ends)


def _name(value: object) -> str | None:
    if isinstance(value, dict):  # D3 puts the nodes themselves into the links that it has drawn.
        value = value.get("id", value.get("name"))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else str(tuple(value) if isinstance(value, list) else value)
