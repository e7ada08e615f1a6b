"""Read a network: tell the format, call its reader, and report the reading."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import note, progress
from netdemic._support.files import PathLike, Record
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import CONTACTS, TIMED_ADVICE, Contacts, drop_people
from netdemic.io.formats import READERS, find_format
from netdemic.io.graphs.adjacency_lists import read_nominations
from netdemic.io.options import (
    FORMATS,
    Codes,
    Column,
    Options,
    Parts,
    check_codes,
    check_columns,
    spelled,
)
from netdemic.io.tables.edge_lists import read_edge_list
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.matrices import find_matrix, read_matrix
from netdemic.io.tables.nobody import named_codes, note_codes
from netdemic.io.tables.people import add_people, add_people_from, people_options
from netdemic.io.text.archives import unpack
from netdemic.io.text.loading import as_text
from netdemic.io.text.reprs import as_cells
from netdemic.io.text.source import file_name, naming, read_bytes
from netdemic.populations.graph.adjacency import Tidying, tidying_notes
from netdemic.populations.graph.asymmetry import build_either
from netdemic.populations.network import IGNORED_DIRECTION, Network

_SHEETS = ("edges", "edge list", "edgelist", "contacts", "links", "network", "matrix")


def read_network(
    path: PathLike,
    columns: Sequence[Parts] | None = None,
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
    missing: Codes | None = None,
    node_columns: Parts | None = None,
    directed: bool = False,
) -> Network:
    """Read an edge list, a timed list of contacts, a line list, a matrix or a graph file.

    The content decides how it is read, and `notes` and `reading` on the result say how it was.
    The options from `format` on settle what a file leaves unclear; an error names the one needed.

    Args:
        path: The file, which may be compressed, a workbook or Parquet; "-" is standard input.
        columns: The two columns of people, by heading or by position counted from 1. An ID
            of several parts is a tuple of columns, or text such as "home+member".
        weight: The column or edge attribute that holds weights; "weight" for a matrix's entries,
            and "contacts" for how often each pair is listed. Without it the network is unweighted.
        nodes: A table of people, with their attributes. Those without contacts count too.
        min_weight: Drop edges whose total weight is below this, but keep their people. Without
            `weight`, it applies to the file's evident weight, and the network stays unweighted.
        format: "edges", "matrix", "adjlist", "mtx", "graphml", "gexf", "gml", "pajek", "dl",
            "dot", "json", "leda", "lgl" or "tgf".
        header: Whether the first row holds headings.
        separator: "comma", "semicolon", "tab", "space" or "bar", or that character.
        decimal: The decimal mark in weights, "." or ",".
        comments: Whether a line that starts with # or % is a comment.
        encoding: Such as "cp1250".
        sheet: The sheet of a workbook, by name or by position counted from 1.
        two_sided: The two columns are different people, even where their labels are equal.
        missing: The codes for nobody, such as ["NA", -1], in place of a guess. With "none" or [],
            every label is somebody.
        node_columns: The column of labels in `nodes`, or the columns of their parts.
        directed: An edge transmits from its first person to its second only, or in a matrix from
            row to column. One that the file marks as undirected transmits both ways.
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
        missing=check_codes(missing),
        directed=directed,
    )
    name, notes = file_name(path), list[str]()
    with progress(f"Reading {name}"):
        read = partial(_read, name=str(path), options=options, notes=notes)
        contacts, people = read_with_people(path, read, nodes, node_columns, encoding, notes)
        with naming(path):
            network = _assemble(contacts, options, notes)
    reading = {"file": name, **network.reading, "nodes": people}
    notes.insert(0, _summary(reading, network))
    return replace(network, notes=tuple(map(note, notes)), reading=reading)


def read_with_people(
    path: PathLike,
    read: Callable[[bytes], Contacts],
    nodes: PathLike | None,
    node_columns: Parts | None,
    encoding: str | None,
    notes: list[str],
) -> tuple[Contacts, Record | None]:
    """A file's contacts, with any table of people in its archive or in `nodes` added."""
    of_people = people_options(nodes, node_columns, encoding)
    if path == nodes == "-":
        raise InputError("Standard input can hold the contacts or the people, but not both.")
    with naming(path):
        data, beside = unpack(read_bytes(path))
        contacts = read(data)
        del data  # A large text need not be held while the people are read.
        name, options = file_name(path), Options(encoding=encoding)
        people = beside and add_people(contacts, name, beside, options, notes)
    if nodes is not None:
        people = add_people_from(nodes, contacts, of_people, notes)
    return contacts, people or None


def _read(data: bytes, name: str, options: Options, notes: list[str]) -> Contacts:
    text, settled = as_text(data, options, _SHEETS, notes)
    format = options.format or (None if settled.sheet else find_format(text, settled, name))
    if format is None and (cells := as_cells(text)) is not text:
        text, format = cells, find_format(cells, settled, name)
    elif format in ("edges", "adjlist"):
        text = as_cells(text)
    if format in READERS:
        if options.columns or (options.two_sided and format != "mtx"):
            option = "columns / --columns" if options.columns else "two_sided / --two-sided"
            raise InputError(f"this kind of file names its own edges. Leave out {option}.")
        contacts = READERS[format](text, settled, notes)
    else:
        rows, comments = read_rows(text, settled, notes)
        asked = options.format or options.columns or options.two_sided
        if not asked and (nominations := read_nominations(rows, settled)):
            contacts = nominations
        elif matrix := find_matrix(rows, settled, notes):
            contacts = read_matrix(matrix, settled, notes)
        else:
            contacts = read_edge_list(rows, comments, settled, notes)
        if settled.sheet:
            contacts.details |= {"sheet": settled.sheet, "separator": None}
    if codes := named_codes(contacts, options):
        note_codes(contacts, codes, options, notes)
        drop_people(contacts, codes)
    return contacts


def _assemble(contacts: Contacts, options: Options, notes: list[str]) -> Network:
    if not (count := limits.check_people(len(contacts.labels))):
        raise InputError("it holds no people. Check that it is the right file, and complete.")

    def made(pairs: Ints, weights: Floats | None) -> tuple[Network, Tidying]:
        adjacency, asymmetry, tidying = build_either(pairs, count, weights, options.directed)
        return Network(
            adjacency, contacts.labels, contacts.attributes, asymmetry=asymmetry
        ), tidying

    (network, tidying), dropped = made(contacts.pairs, contacts.weights), 0
    if network.stub_weights is not None and not np.isfinite(network.stub_weights).all():
        raise InputError("its weights add up to more than a number can hold. Scale them down.")
    if contacts.details.get("time") is not None:
        notes.append(f"The times were summed away. {TIMED_ADVICE}")
    ignored = contacts.directed and not options.directed
    notes += [_direction(contacts, network)] if options.directed else [IGNORED_DIRECTION] * ignored
    if options.directed and _is_in_order(contacts, network):
        notes.append(
            "No edge has its reverse, and nearly all run one way in the order of the labels, so "
            "the order within a row may mean nothing. If so, leave out directed / --directed."
        )
    notes += tidying_notes(tidying, weighted=options.needs_weights)
    if options.min_weight is not None:
        weights = np.asarray(network.weights)
        # A sum such as 0.1 + 0.7 falls just short of 0.8.
        keep = weights >= options.min_weight * (1 - 1e-12)
        network, dropped = made(network.edges[keep], weights[keep])[0], int((~keep).sum())
        notes.append(
            f"Dropped {counted(dropped, 'edge')} whose weight, {_weight_name(contacts)}, is below "
            f"{options.min_weight:g}. Their people still count."
        )
    if options.weight is not None:
        notes.append(f"The weight of an edge is {_weight_name(contacts)}.")
    elif contacts.weight is not None:
        if count > 5 and len(network.adjacency.partners) == count * (count - 1):
            notes.append("Everybody is in contact with everybody, however small their weight.")
        notes.append(
            f"All edges count alike. For weights, give {spelled('weight', contacts.weight)}."
        )
    reading = {
        "format": contacts.format,
        **contacts.details,
        "rows": contacts.rows,
        "loops": tidying.loops,
        "repeats": tidying.repeats,
        "direction_ignored": ignored or tidying.mirrored,
        "weight": contacts.weight if options.needs_weights else None,
        "min_weight": None if options.min_weight is None else float(options.min_weight),
        "below_min_weight": dropped,
    }
    return replace(
        network.without_weights() if options.weight is None else network, reading=reading
    )


def _direction(contacts: Contacts, network: Network) -> str:
    """Which way the edges were taken to lead."""
    if 0 < network.num_edges == len(network.adjacency.partners):
        return "Every edge has its reverse, so each partnership transmits both ways."
    if columns := contacts.details.get("columns"):
        one, other = map(checks.brief, columns)
        return (
            f"Each edge transmits from column {one} to column {other}. For the reverse, give "
            f"{spelled('columns', tuple(columns[::-1]))}."
        )
    if contacts.format in ("matrix", "mtx", "dl", "adjlist", "lgl"):
        return "Each edge transmits from its row's person to the other."
    return "Each edge transmits from its source to its target."


def _is_in_order(contacts: Contacts, network: Network) -> bool:
    """Whether the pairs were merely sorted. A tree of cases is numbered in order, too."""
    one_way = 2 * network.num_edges == len(network.adjacency.partners)
    if not one_way or network.num_edges < max(20, 1.2 * network.num_nodes):
        return False
    return bool(abs(np.mean(contacts.pairs[:, 0] < contacts.pairs[:, 1]) - 0.5) > 0.45)


def _weight_name(contacts: Contacts) -> str:
    if contacts.weight == CONTACTS:
        return "its number of contacts"
    return "column " * (contacts.format == "edges") + checks.brief(contacts.weight)


def _summary(reading: Record, network: Network) -> str:
    how = FORMATS[reading["format"]]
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
