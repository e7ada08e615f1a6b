"""LGL: a line `# name` for a person, and then a line for each partner, perhaps with a weight.

Neither networkx nor SciPy reads this format.
"""

import re

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts
from netdemic.io.graphs.declared import Graph
from netdemic.io.options import Options, spelled
from netdemic.io.text.decimals import is_number

_PERSON = re.compile(r"#\s*([^\s#]+)")


def is_lgl(lines: list[str], name: str) -> bool:
    """Whether the first lines are LGL, and not an edge list with comments of one word."""
    lists: list[tuple[str, list[str]]] = []
    weights = []
    for line in lines:
        cells = line.split()
        if person := _PERSON.fullmatch(line):
            lists.append((person[1], []))
        elif not lists or line[0] == "#" or len(cells) > 2 or not all(map(is_number, cells[1:])):
            return False
        else:
            lists[-1][1].append(cells[0])
            weights += cells[1:]
    partners = {partner for _, listed in lists for partner in listed}
    if not partners or ".lgl" in name:
        return bool(lists) and ".lgl" in name
    if not weights:  # One cell to a row is no edge list, unless something else separates them.
        return not any(re.search("[,;|]", partner) for partner in partners)
    if any(len({person, *listed}) <= len(listed) for person, listed in lists):
        return False
    alike = {_shape(person) for person, _ in lists} <= set(map(_shape, partners))
    met = not partners.isdisjoint(person for person, _ in lists)
    if alike and (met or not all(map(str.isdecimal, weights)) or not any(map(is_number, partners))):
        return len(lists) > 1 or not all(map(str.isdecimal, weights))
    if alike and (len(lists) > 1 or len(set(weights)) == 1 < len(weights)):
        raise InputError(
            f"{checks.brief(lines[0])} could be a comment, or start a person's partners as in "
            f"LGL. Say which: {spelled('format', 'edges')} or {spelled('format', 'lgl')}."
        )
    return False


def _shape(text: str) -> tuple[bool, bool]:
    return text.isdecimal(), any(map(str.isdecimal, text))


def read_lgl(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their names."""
    graph, person = Graph("lgl"), None
    for line, text in enumerate(map(str.strip, data.decode().split("\n")), 1):
        cells = text.split()
        if found := _PERSON.fullmatch(text):
            graph.meet(person := found[1], line)
        elif cells and (person is None or len(cells) > 2 or text[0] == "#"):
            raise InputError(
                f"line {line:,} must hold # and a person, or below that a partner and perhaps a "
                f"weight, not {checks.brief(text)}. Mend that line."
            )
        elif cells:
            graph.meet(cells[0], line)
            edge = graph.add_edge(person, cells[0], line)
            if cells[1:]:
                graph.edge_values["weight"][edge] = cells[1]
    return graph.contacts(options, notes)
