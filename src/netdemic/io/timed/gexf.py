"""When the edges of a dynamic GEXF graph are present. networkx loses the lines, for errors."""

import io
import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from netdemic.errors import InputError
from netdemic.io.contacts import Contacts
from netdemic.io.graphs.graphml_gexf import read_xml
from netdemic.io.options import Options
from netdemic.io.text.cells import scan
from netdemic.io.text.markup import walk
from netdemic.io.timed import intervals
from netdemic.io.timed.intervals import Intervals
from netdemic.io.timed.options import Timing
from netdemic.io.timed.stamps import Stamps, read_stamps

_Period = tuple[str, str, int]  # Its beginning and its end, blank if open, and its line.
_Span = tuple[float, float, int]


@dataclass
class _Element:
    """A node or an edge. Its spells say most, then its own times, then its weights'."""

    line: int
    ends: tuple[str, ...] = ()
    undirected: bool = False
    spells: list[_Period] = field(default_factory=list)
    own: list[_Period] = field(default_factory=list)
    weighted: list[_Period] = field(default_factory=list)

    @property
    def periods(self) -> list[_Period]:
        return self.spells or self.own or self.weighted or [("", "", self.line)]


def read_gexf(
    text: bytes, options: Options, timing: Timing, notes: list[str]
) -> tuple[Contacts, Intervals]:
    """A pair and an interval for each spell in which an edge and both its people are present."""
    if (timing.time_column, timing.end_column, timing.duration_column) != (None,) * 3:
        raise InputError("this kind of file has no columns. Leave out those that were named.")
    # Read without direction, each edge stays one pair.
    contacts = read_xml(text, replace(options, directed=False), remarks := list[str]())
    notes += [remark for remark in remarks if "dynamic graph" not in remark]
    nodes, edges, stamped = _walk(text)
    if contacts.weight is not None:
        notes.append("The weights go unused: contacts count alike.")
    elements = [*edges, *([] if stamped else nodes.values())]
    lines = {t: line for each in elements for *times, line in each.periods for t in times if t}
    if not lines or not edges:
        raise InputError("its edges have no times. Read it as a fixed network, without --timed.")
    rows = scan("".join(f"{' '.join(t.split())}\n" for t in lines).encode(), "|", comments=False)
    stamps = read_stamps(replace(rows, lines=np.array([*lines.values()])), [0], timing)
    value = dict(zip(lines, stamps.values[:, 0].tolist(), strict=True))
    first, last = min(value.values()), max(value.values())

    def spans(element: _Element) -> list[_Span]:
        return [(value.get(a, first), value.get(b, last), line) for a, b, line in element.periods]

    found = [(k, *span) for k, edge in enumerate(edges) for span in spans(edge)]
    for side in range(0 if stamped else 2):
        present = {name: spans(node) for name, node in nodes.items()}
        found = [
            (k, *both, line)
            for k, begin, end, line in found
            for since, until, _ in present.get(edges[k].ends[side], [(-math.inf, math.inf, 0)])
            if (both := (max(begin, since), min(end, until)))[0] <= both[1] or end < begin
        ]
    if not found:
        raise InputError("no edge is ever present together with both its people.")
    table = np.array(found)
    contacts.pairs, contacts.rows = contacts.pairs[table[:, 0].astype(int)], len(found)
    timed = Stamps(table[:, 1:3], stamps.kind, stamps.unit)

    def shown(row: int) -> str:
        return "the edge from {!r} to {!r}".format(*edges[found[row][0]].ends)

    if stamped:
        made = intervals.from_moments(timed, contacts.pairs, timing, notes)
    else:
        made = intervals.from_ends(timed, table[:, 3].astype(int), shown, timing, notes)
    intervals.note_gap(made, table[:, 3].astype(int), notes)
    undirected = np.array([options.directed and edges[k].undirected for k, *_ in found])
    return contacts, intervals.with_reverses(contacts, made, undirected, options)


def _walk(text: bytes) -> tuple[dict[str, _Element], list[_Element], bool]:
    """The nodes by id, the edges, and whether these have timestamps rather than intervals."""
    nodes: dict[str, _Element] = {}
    edges: list[_Element] = []
    kinds: dict[bool, int] = {}
    latest: dict[str, _Element] = {}
    graph: dict[str, str] = {}
    skipped = text.count(b"\n", 0, len(text) - len(text.lstrip()))

    def start(path: list[str], given: dict[str, str], line: int) -> None:
        tag, line = path[-1], line + skipped
        periods, stamped = _periods(given, line)
        owner = next((name for name in reversed(path) if name in ("node", "edge")), None)
        if tag == "graph":
            graph.update(given)
        if tag == "node":
            latest[tag] = nodes[given["id"].strip()] = _Element(line, own=periods)
        elif tag == "edge":
            ends = (given["source"].strip(), given["target"].strip())
            kind = given.get("type", graph.get("defaultedgetype"))
            latest[tag] = _Element(line, ends, kind in ("undirected", "mutual"), own=periods)
            edges.append(latest[tag])
        elif owner and tag in ("spell", "slice"):
            latest[owner].spells += periods
        elif owner == "edge" and given.get("for", "").lower() == "weight":
            absent = re.fullmatch(r"0*\.?0*", given.get("value", "1"))
            latest[owner].weighted += (
                [(a, a, line) for a, _, _ in periods[: not stamped]] if absent else periods
            )
        else:
            return
        if periods and owner == "edge":
            kinds.setdefault(stamped, line)

    walk(io.BytesIO(text.lstrip()), start, None, "utf-8")
    untimed = [edge.line for edge in edges if edge.periods == [("", "", edge.line)]]
    if True in kinds and (line := kinds.get(False) or next(iter(untimed), 0)):
        raise InputError(
            f"line {kinds[True]:,} has a timestamp, but line {line:,} has an interval or no time. "
            "Give all edges the same."
        )
    return nodes, edges, True in kinds


def _periods(given: dict[str, str], line: int) -> tuple[list[_Period], bool]:
    """In any of the ways of versions 1.1 to 1.3, and whether they are single moments."""
    if moments := given.get("timestamp") or given.get("timestamps"):
        return [(t, t, line) for t in map(str.strip, moments.strip("<[]> ").split(",")) if t], True
    listed = re.findall(r"[\[(]([^,]*),([^\])]*)[\])]", given.get("intervals", ""))
    bounds = [given.get(name) or given.get(f"{name}open", "") for name in ("start", "end")]
    return [(_bound(a), _bound(b), line) for a, b in listed or [bounds] * any(bounds)], False


def _bound(text: str) -> str:
    return "" if text.strip().lstrip("+-").lower() in ("inf", "infinity") else text.strip()
