"""Read a network: tell the format, call its reader, and report the reading."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netdemic._support import checks
from netdemic._support.feedback import note, progress
from netdemic._support.files import PathLike, Record
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import CONTACTS, Contacts
from netdemic.io.graphs.gml import read_gml
from netdemic.io.graphs.graphml_gexf import read_xml
from netdemic.io.graphs.matrix_market import read_matrix_market
from netdemic.io.graphs.pajek import read_pajek
from netdemic.io.options import Column, Options, check_columns, spelled
from netdemic.io.tables.edge_lists import expand_dictionaries, read_edge_list
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.matrices import read_matrix
from netdemic.io.tables.people import add_people
from netdemic.io.text.cells import head
from netdemic.io.text.source import file_name, load, naming
from netdemic.io.text.workbooks import as_text
from netdemic.populations.graph.adjacency import Adjacency, build
from netdemic.populations.network import Network, tidying_notes

_READERS = {
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "gml": read_gml,
    "graphml": read_xml,
    "gexf": read_xml,
}
# How each format starts, after any comments.
_OPENINGS = {
    "graphml": r"<(\?xml|!--|!doctype|html|(\w+:)?(graphml|gexf)\b)",
    "pajek": r"\*(vertices|network)\b",
    "gml": r'(\w+[ \t]+("[^"]*"|[\w.]+)\s+){0,5}graph\s*\[',
}
_FOREIGN = {
    "JSON": r'\{\s*"[^"]*"\s*:|\[\s*[\[{]',
    "a Graphviz file": r"(strict\s+)?(di)?graph\b[^\n{,;]*\s*\{",
    "a UCINET file": r"dl\s+n\w*\s*=",
    "a Git LFS pointer, not the data": r"version https://git-lfs",
}
_KINDS = {
    "edges": "an edge list",
    "matrix": "an adjacency matrix",
    "mtx": "Matrix Market",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "pajek": "Pajek",
}
_SHEETS = ("edges", "edge list", "edgelist", "contacts", "links", "network", "matrix")


def read_network(
    path: PathLike,
    columns: Sequence[Column] | None = None,
    weight: Column | None = None,
    *,
    nodes: PathLike | None = None,
    min_weight: float | None = None,
    format: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    sheet: Column | None = None,
    two_sided: bool = False,
) -> Network:
    """Read an edge list, a timed list of contacts, a matrix or a graph file.

    The content decides how it is read, and `notes` and `reading` on the result say how it was.
    The options from `format` on settle what a file leaves unclear; an error names the one needed.

    Args:
        path: The file, which may be compressed or an Excel workbook; "-" is standard input.
        columns: The two columns of people, by heading or by position counted from 1.
        weight: The column or edge attribute that holds weights; "weight" for a matrix's entries,
            and "contacts" for how often each pair is listed. Without it the network is unweighted.
        nodes: A table of people, with their attributes. Those without contacts count too.
        min_weight: Drop edges whose total weight is below this, but keep their people. Without
            `weight`, it applies to the file's evident weight, and the network stays unweighted.
        format: "edges", "matrix", "mtx", "graphml", "gexf", "gml" or "pajek".
        header: Whether the first row holds headings.
        separator: "comma", "semicolon", "tab", "space" or "bar", or that character.
        decimal: The decimal mark in weights, "." or ",".
        comments: Whether a line that starts with # or % is a comment.
        encoding: Such as "cp1250".
        sheet: The sheet of a workbook, by name or by position counted from 1.
        two_sided: The two columns are different people, even where their labels are equal.
    """
    options = Options(
        check_columns(columns),
        weight,
        min_weight,
        format=format,
        header=header,
        separator=separator,
        decimal=decimal,
        comments=comments,
        encoding=encoding,
        sheet=sheet,
        two_sided=two_sided,
    )
    name, notes = file_name(path), list[str]()
    if path == nodes == "-":
        raise InputError("Standard input can hold the contacts or the people, but not both.")
    with progress(f"Reading {name}"):
        with naming(path):
            contacts = _read(path, options, notes)
        people = None if nodes is None else add_people(contacts, nodes, encoding, notes)
        with naming(path):
            network = _assemble(contacts, options, notes)
    reading = {"file": name, **network.reading, "nodes": people}
    notes.insert(0, _summary(reading, network))
    return replace(network, notes=tuple(map(note, notes)), reading=reading)


def _read(path: PathLike, options: Options, notes: list[str]) -> Contacts:
    data, options = as_text(load(path), options, _SHEETS, notes)
    format = options.format or (None if options.sheet else _format(data, str(path)))
    if format in _READERS:
        if options.columns or (options.two_sided and format != "mtx"):
            option = "columns / --columns" if options.columns else "two_sided / --two-sided"
            raise InputError(f"this kind of file names its own edges. Leave out {option}.")
        return _READERS[format](data, options, notes)
    rows, comments = read_rows(expand_dictionaries(data), options, notes)
    contacts = read_matrix(rows, options, notes) or read_edge_list(rows, comments, options, notes)
    if options.sheet:
        contacts.details |= {"sheet": options.sheet, "separator": None}
    return contacts


def _format(data: bytes, name: str) -> str | None:
    """The format that the first lines show, or None for a table."""
    lines = [line.strip() for line in head(data) if line.strip()]
    if lines and re.match(r"%+\s*matrixmarket", lines[0], re.IGNORECASE):
        return "mtx"
    body = [line for line in lines if not line.startswith(("#", "%"))]
    opening = "\n".join(body[:20])[:5000]
    for format, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return format
    for kind, pattern in _FOREIGN.items():
        if re.match(pattern, opening, re.IGNORECASE):
            raise InputError(f"it is {kind}. Save the network as a CSV edge list or as GraphML.")
    # Without its banner, only the name and the line of sizes show a Matrix Market file.
    sized = re.match(r"(\d+)\s+\1[ \t]+\d+\n", opening)
    return "mtx" if sized and ".mtx" in name.lower() else None


def _assemble(contacts: Contacts, options: Options, notes: list[str]) -> Network:
    if not (count := limits.check_people(len(contacts.labels))):
        raise InputError("it holds no people. Check that it is the right file, and complete.")
    adjacency, tidying = build(contacts.pairs, count, contacts.weights)
    if adjacency.weights is not None and not np.isfinite(adjacency.weights).all():
        raise InputError("its weights add up to more than a number can hold. Scale them down.")
    notes += ["Ignored the direction of the edges."] * contacts.directed
    notes += tidying_notes(tidying, weighted=options.needs_weights)
    network, dropped = Network(adjacency, contacts.labels, contacts.attributes), 0
    if options.min_weight is not None:
        network = replace(network, adjacency=_at_least(network, options.min_weight))
        dropped = (len(adjacency.partners) - len(network.adjacency.partners)) // 2
        notes.append(
            f"Dropped {counted(dropped, 'edge')} whose weight, {_weight_name(contacts)}, is below "
            f"{options.min_weight:g}. Their people still count."
        )
    if options.weight is not None:
        notes.append(f"The weight of an edge is {_weight_name(contacts)}.")
    elif contacts.weight is not None:
        notes.append(
            f"All edges count alike. For weights, give {spelled('weight', contacts.weight)}."
        )
    reading = {
        "format": contacts.format,
        **contacts.details,
        "rows": contacts.rows,
        "loops": tidying.loops,
        "repeats": tidying.repeats,
        "direction_ignored": contacts.directed or tidying.mirrored,
        "weight": contacts.weight if options.needs_weights else None,
        "min_weight": None if options.min_weight is None else float(options.min_weight),
        "below_min_weight": dropped,
    }
    return replace(
        network.without_weights() if options.weight is None else network, reading=reading
    )


def _at_least(network: Network, minimum: float) -> Adjacency:
    weights = np.asarray(network.weights)
    keep = weights >= minimum * (1 - 1e-12)  # A sum such as 0.1 + 0.7 falls just short of 0.8.
    return build(network.edges[keep], network.num_nodes, weights[keep])[0]


def _weight_name(contacts: Contacts) -> str:
    if contacts.weight == CONTACTS:
        return "its number of contacts"
    return "column " * (contacts.format == "edges") + checks.brief(contacts.weight)


def _summary(reading: Record, network: Network) -> str:
    how = _KINDS[reading["format"]]
    if "columns" in reading:
        one, other = map(checks.brief, reading["columns"])
        how += "" if reading["header"] else " without a header"
        how += f", with people in columns {one} and {other}"
        if reading["time"] is not None:
            how += f" and times in column {checks.brief(reading['time'])}"
    sheet = f" (sheet {checks.brief(reading['sheet'])})" if "sheet" in reading else ""
    return (
        f"Read {reading['file']}{sheet} as {how}: {counted(reading['rows'], 'row')}, "
        f"{counted(network.num_nodes, 'person', 'people')}, {counted(network.num_edges, 'edge')}."
    )
