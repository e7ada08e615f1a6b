"""Pajek .net files.

networkx 3.6 fails where the vertices are counted but not listed, keeps only the first partner in
each row of an *Edgeslist, and takes some 50 times as long for 20,000 edges.
"""

import re
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts, both_ways, with_values
from netdemic.io.graphs.declared import names_or_numbers, unescaped
from netdemic.io.graphs.matrix_market import numbered_pairs
from netdemic.io.labels import Label
from netdemic.io.options import Options
from netdemic.io.tables.matrices import from_entries
from netdemic.io.text.cells import Rows, scan
from netdemic.io.text.decimals import amounts, is_number
from netdemic.io.text.scanner import BLANK

_EDGES = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their names if each has their own, and otherwise by number."""
    rows = scan(data, " ")
    sections = list(_sections(rows[~rows.marked], notes))
    if not sections or sections[0][0][0].lower() != "*vertices":
        raise InputError("a Pajek file must start with *Vertices and their number. Add that line.")
    heading, vertices = sections[0]
    if len(heading) < 2 or not (heading[1].isdecimal() and len(heading[1]) < 100):
        raise InputError("*Vertices must be followed by their number. Add it.")
    count = limits.check_people(int(heading[1]))
    labels, attributes = _people(vertices, count, notes)
    parts: list[tuple[Ints, Floats]] = [(np.empty((0, 2), np.int64), np.empty(0))]
    directed, undirected = False, [np.empty(0, dtype=bool)]
    for (keyword, *_), body in sections[1:]:
        if not len(body):
            continue
        if keyword.lower() == "*matrix":
            first_side = int(heading[2]) if heading[2:] and heading[2].isdecimal() else 0
            matrix = _matrix(body, count, first_side, options.directed)
            parts.append((matrix.pairs, np.asarray(matrix.weights)))
            directed |= matrix.directed
        else:
            body = _without_relations(body)
            listed = keyword.lower().endswith("list")
            parts.append(_lists(body, count) if listed else _edges(body, count, options))
            directed |= keyword.lower().startswith("*arcs")
        undirected.append(np.full(len(parts[-1][0]), keyword.lower().startswith("*edges")))
    pairs, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    num_rows = sum(len(body) for _, body in sections[1:])
    contacts = Contacts("pajek", pairs, labels, num_rows, directed=directed, attributes=attributes)
    with_values(contacts, values if options.needs_weights or (values != 1).any() else None, options)
    return both_ways(contacts, np.concatenate(undirected), options)


def _sections(rows: Rows, notes: list[str]) -> Iterator[tuple[list[str], Rows]]:
    """The heading and the rows of each part of the first network."""
    first = rows.column(0)
    stars = [
        cell for cell in rows.texts.distinct(first).tolist() if rows.texts.text(cell)[:1] == "*"
    ]
    starts = np.flatnonzero(np.isin(first, stars)).tolist()
    begun = False
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        heading = rows.words(start)
        keyword = heading[0].lower()
        if keyword in ("*partition", "*vector", "*cluster", "*permutation") and begun:
            notes.append(f"Ignored all from {heading[0]} on line {rows.lines[start]:,}.")
            return
        if keyword in ("*network", "*vertices") and begun:
            raise InputError(
                f"line {rows.lines[start]:,} starts a second network. Save each in its own file."
            )
        if keyword in ("*vertices", *_EDGES):
            begun = True
            yield heading, rows[start + 1 : end]
        elif keyword != "*network":
            raise InputError(
                f"line {rows.lines[start]:,} starts the unknown section "
                f"{checks.brief(heading[0])}. {checks.choices(keyword, _EDGES)}"
            )


def _people(
    rows: Rows, count: int, notes: list[str]
) -> tuple[Sequence[Hashable], dict[str, Sequence[Hashable]]]:
    numbers = rows.keys(0)
    repeated = np.ones(len(rows), dtype=bool)
    repeated[np.unique(numbers, return_index=True)[1]] = False
    if (bad := np.flatnonzero((numbers < 1) | (numbers > count) | repeated)).size:
        raise InputError(
            f"line {rows.lines[bad[0]]:,} must start with a new vertex number from 1 to {count:,}, "
            f"not {checks.brief(rows.words(bad[0])[0])}. Mend that line, or the declared count."
        )
    names = {
        number - 1: _name(rows.texts.label(cell))
        for number, cell in zip(numbers.tolist(), rows.column(1).tolist(), strict=True)
        if cell != BLANK
    }
    return names_or_numbers(names, range(1, count + 1), notes)


def _name(label: Label) -> Label:
    return unescaped(label) if isinstance(label, str) else label


def _without_relations(rows: Rows) -> Rows:
    """A row may start with the number of its relation, as in `2: 1 3`. All relations count."""
    first = rows.column(0)
    cells = rows.texts.distinct(first).tolist()
    numbered = [cell for cell in cells if re.fullmatch(r"\d+:", rows.texts.text(cell))]
    return rows.shifted(np.isin(first, numbered) & (rows.filled > 1)) if numbered else rows


def _edges(rows: Rows, count: int, options: Options) -> tuple[Ints, Floats]:
    """An edge without a number, or with only drawing hints after it, has weight 1."""
    pairs, cells = numbered_pairs(rows, count, count), rows.column(2)
    hints = [cell for cell in rows.texts.distinct(cells).tolist() if _is_hint(rows, cell)]
    cells[np.isin(cells, hints)] = 1
    if not options.needs_weights:  # Negative values only mean dotted lines then.
        return pairs, np.where(rows.texts.keys(cells) == 1, 1.0, 2.0)
    return pairs, amounts(rows, cells, options.decimal, "a weight")


def _is_hint(rows: Rows, cell: int) -> bool:
    text = rows.texts.text(cell)
    return len(text) <= 2 and not is_number(text) and text.lower() != "na"


def _lists(rows: Rows, count: int) -> tuple[Ints, Floats]:
    """Each row is a person and then their partners."""
    pairs = []
    for index in range(len(rows)):
        people = rows.row(index)
        if people.min() < 1 or people.max() > count:
            raise InputError(
                f"line {rows.lines[index]:,} must hold numbers from 1 to {count:,}. Mend that line."
            )
        person, *partners = (people - 1).tolist()
        pairs += [(person, partner) for partner in partners]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2), np.ones(len(pairs))


def _matrix(rows: Rows, count: int, first_side: int, directed: bool) -> Contacts:
    """In a two-mode network, the rows are the first side and the columns the second."""
    height, width = first_side or count, count - first_side
    if len(rows) != height or (rows.filled != width).any():
        raise InputError(
            f"the matrix from line {rows.lines[0]:,} must have {height:,} rows of {width:,} "
            "numbers. Mend it, or the declared count."
        )
    cells = np.column_stack([rows.column(k) for k in range(width)])
    values = amounts(rows, cells, None, "an entry")
    pairs = np.argwhere(values) + np.array([0, first_side])
    options = Options(weight="weight", directed=directed)
    return from_entries("pajek", pairs, values[values != 0], range(count), options)
