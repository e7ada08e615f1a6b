"""Trivial Graph Format: a line for each person, a line with #, and a line for each edge.

networkx 3.6 does not read it.
"""

import re

from netdemic.io.contacts import Contacts
from netdemic.io.graphs.declared import Graph
from netdemic.io.labels import parse_label
from netdemic.io.options import Options
from netdemic.io.text.decimals import is_number

_DIVIDER = re.compile(rb"\n#[ \t]*\n")


def is_tgf(data: bytes, name: str) -> bool:
    """Whether the lines below a lone # join what those above it name, which are no edges."""
    if b"#" not in data or data.startswith(b"#") or not (found := _DIVIDER.search(data)):
        return False
    if ".tgf" in name:
        return True
    above = [line.split()[:2] for line in data[: found.start()].split(b"\n") if line.strip()]
    below = [line.split()[:2] for line in data[found.end() :][:20_000].split(b"\n")[:-1] if line]
    ids = {words[0] for words in above}
    linked = sum(words[-1] in ids and words[-1] != words[0] for words in above)
    joined = bool(below) and all(len(words) == 2 and ids.issuperset(words) for words in below)
    return joined and len(ids) == len(above) and linked < len(above) / 2


def read_tgf(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their names if each has their own. An edge's number is its weight."""
    graph, edges = Graph("tgf"), False
    for line, text in enumerate(data.decode().split("\n"), 1):
        if not (words := text.split(maxsplit=1 + edges)):
            continue
        if words[0] == "#":
            edges = True
        elif not edges:
            person = graph.add_node(words[0], line)
            if words[1:]:
                graph.names[person] = parse_label(words[1])
        else:
            edge = graph.add_edge(words[0], words[1] if words[1:] else None, line)
            if words[2:] and is_number(words[2].strip()):
                graph.edge_values["weight"][edge] = words[2]
    return graph.contacts(options, notes)
