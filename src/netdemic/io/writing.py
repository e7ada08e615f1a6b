"""Write a network as an edge list or as GraphML, so that it reads back the same."""

import bz2
import gzip
import io
import lzma
import numbers
import re
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import IO
from xml.sax.saxutils import escape

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import note, progress
from netdemic._support.files import PathLike, atomic, check_output
from netdemic._support.text import for_spreadsheet
from netdemic.errors import InputError
from netdemic.io.labels import in_order, parse_label, spell_label
from netdemic.io.tables.lists import like_lists
from netdemic.io.tables.nobody import suspects
from netdemic.io.text.source import file_name
from netdemic.populations.arguments import as_network
from netdemic.populations.network import Network

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t", ".edges": "\t"}
_PACKERS: dict[str, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    # Without a name or a time in it, the same network gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", 4, file, mtime=0),
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
    ".xz": lambda file: lzma.LZMAFile(file, "wb", preset=1),  # noqa: SIM115
}
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufeff\ufffe\uffff]")
_NEEDS_QUOTES = re.compile(r'[\s,;|"{}]|^[#%]')
_XML_ESCAPES = {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"}
_CHUNK = 1 << 18


def check_network_output(path: PathLike) -> None:
    """Refuse a destination that `write_network` cannot write, before any work is done."""
    _suffixes(path)


def write_network(network: Network, path: PathLike) -> None:
    """Write a network, with its people without partners and any weights, whole or not at all.

    The name ends in .csv, .tsv, .txt, .edges or .graphml, and then perhaps in .gz, .bz2 or .xz.
    Only GraphML holds attributes, and personal factors among them. "-" writes CSV to standard
    output. Directed edges are marked as such, and read back with `directed=True`.
    """
    network = as_network(network)
    suffix, packing = _suffixes(path)
    names = _spellings(network.labels)
    if suffix == ".graphml":
        pieces = _graphml(network, names)
    else:
        pieces = _edge_list(network, names, _SEPARATORS[suffix])
        if network.facts():
            lost = " and ".join(["attributes"] * bool(network.attributes) + [*network.factors])
            note(f"An edge list cannot hold the people's {lost}. To keep them, write .graphml.")
    if path == "-":
        _print(pieces)
        return
    with (
        progress(f"Writing {file_name(path)}"),
        atomic(path) as scratch,
        scratch.open("wb") as file,
        _PACKERS.get(packing, nullcontext)(file) as stream,
    ):
        for piece in pieces:
            stream.write(piece.encode())


def _suffixes(path: PathLike) -> tuple[str, str]:
    """The suffixes of the format and of the compression, if any."""
    file_name(path)
    if path == "-":
        return ".csv", ""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"Cannot write {target}: it is a folder. Name a file in it.")
    packing = target.suffix.lower() if target.suffix.lower() in _PACKERS else ""
    inner = target.with_suffix("") if packing else target
    return check_output(inner, [*_SEPARATORS, ".graphml"]), packing


def _print(pieces: Iterable[str]) -> None:
    """Write UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    raw = getattr(sys.stdout, "buffer", None)
    for piece in pieces:
        if raw is None:
            sys.stdout.write(piece)
        else:
            raw.write(piece.encode())
    sys.stdout.flush()


def _spellings(labels: Sequence[Hashable]) -> list[str]:
    """The text for each label. Two people must not become one, and any change gets a note."""
    if isinstance(labels, range) or all(type(label) is int for label in labels):
        return list(map(str, labels))
    names = [spell_label(label) for label in labels]
    read: dict[Hashable, Hashable] = {}
    for label, name in zip(labels, names, strict=True):
        back = parse_label(name)
        if back == "" or _UNWRITABLE.search(name):
            raise InputError(
                f"The label {checks.brief(label)} is blank or has a control character, so a file "
                "cannot hold it. Rename that person."
            )
        if back in read:
            raise InputError(
                f"The labels {checks.brief(read[back])} and {checks.brief(label)} would be one "
                "person in a file. Rename one of them."
            )
        read[back] = label
    if changed := [(label, back) for back, label in read.items() if back != label]:
        label, back = map(checks.brief, changed[0])
        note(f"A file holds labels as integers or plain text, so {label} will read back as {back}.")
    return names


def _lines(
    edges: Ints, weights: Floats | None, left: list[str], right: list[str], ending: str
) -> Iterator[str]:
    """For each edge: the text of one end, of the other, and its weight with `ending`."""
    ends = np.array(left, dtype=object), np.array(right, dtype=object)
    for start in range(0, len(edges), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        parts = [texts[people] for texts, people in zip(ends, edges[chunk].T, strict=True)]
        if weights is not None:
            values, inverse = np.unique(weights[chunk], return_inverse=True)
            texts = [repr(abs(value)).removesuffix(".0") + ending for value in values.tolist()]
            parts.append(np.array(texts, dtype=object)[inverse])
        yield "".join(np.column_stack(parts).ravel().tolist())


def _edge_list(network: Network, names: list[str], gap: str) -> Iterator[str]:
    cells = [name if name.isdigit() else _cell(name) for name in names]
    edges, weighted = network.edges, network.weights is not None
    if "source" in cells and "target" in cells and not network.directed:
        # Their edge must not look like a second header.
        edges = edges.copy()
        twin = (edges == [cells.index("source"), cells.index("target")]).all(axis=1)
        edges[twin] = edges[twin, ::-1]
    more = ["weight"] * weighted + ["type"] * network.directed  # As Gephi marks direction.
    ending = f"{gap}Directed" * network.directed + "\n"
    yield gap.join(["source", "target", *more]) + "\n"
    left = [cell + gap for cell in cells]
    right = left if weighted else [cell + ending for cell in cells]
    yield from _lines(edges, network.weights, left, right, ending)
    # A row of their own shows that the likes of NA, -1 and "1,2" are people.
    doubtful = [] if isinstance(network.labels, range) else _doubtful(network.labels, names)
    lone = sorted({*np.flatnonzero(network.degrees == 0).tolist(), *doubtful})
    yield "".join(f"{left[u]}{gap * len(more)}\n" for u in lone)


def _doubtful(labels: Sequence[Hashable], names: list[str]) -> list[int]:
    read = [
        u if type(u) is int else parse_label(name) for u, name in zip(labels, names, strict=True)
    ]
    ordered = sorted(read, key=in_order)
    codes = {ordered[k] for k in suspects(ordered)}
    return like_lists(read) + [u for u, label in enumerate(read) if label in codes]


def _cell(name: str) -> str:
    # A name that starts with an apostrophe was already spelled so as to be text.
    safe = name if name.startswith("'") else str(for_spreadsheet(name))
    return '"' + safe.replace('"', '""') + '"' if _NEEDS_QUOTES.search(safe) else safe


def _graphml(network: Network, names: list[str]) -> Iterator[str]:
    ids = [name if name.isdigit() else _xml(name) for name in names]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    nodes = [f'<node id="{name}">' for name in ids]
    for key, (name, values) in enumerate(network.facts().items()):
        kind = _attribute_type(name, values)
        yield f'<key id="d{key}" for="node" attr.name="{_xml(name)}" attr.type="{kind}"/>\n'
        for u, value in enumerate(values):
            if value is not None:
                text = _xml(str(value).lower() if kind == "boolean" else str(value))
                nodes[u] += f'<data key="d{key}">{text}</data>'
    if network.weights is not None:
        yield '<key id="w" for="edge" attr.name="weight" attr.type="double"/>\n'
    default = "directed" if network.directed else "undirected"
    yield f'<graph edgedefault="{default}">\n' + "</node>\n".join(nodes) + "</node>\n"
    close = "/>\n" if network.weights is None else '><data key="w">'
    left = [f'<edge source="{name}" ' for name in ids]
    right = [f'target="{name}"{close}' for name in ids]
    yield from _lines(network.edges, network.weights, left, right, "</data></edge>\n")
    yield "</graph>\n</graphml>\n"


def _attribute_type(name: str, values: Sequence[Hashable]) -> str:
    present = [value for value in values if value is not None]
    kinds = {"boolean": (bool, np.bool_), "long": numbers.Integral, "double": numbers.Real}
    truths = any(isinstance(value, bool) for value in present)
    for kind, types in kinds.items():
        if all(isinstance(value, types) for value in present) and (kind == "boolean" or not truths):  # type: ignore[arg-type]
            return kind
    if not all(isinstance(value, str) and value and value == value.strip() for value in present):
        note(f"The values of {checks.brief(name)} will read back as plain text.")
    return "string"


def _xml(text: str) -> str:
    if _UNWRITABLE.search(text):
        raise InputError(
            f"GraphML cannot hold the control character in {checks.brief(text)}. Remove it."
        )
    return escape(text, _XML_ESCAPES)
