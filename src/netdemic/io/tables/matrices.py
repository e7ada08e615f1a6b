"""Adjacency matrices in a table, with or without labels."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts, two_sides, with_values
from netdemic.io.labels import Label, parse_label
from netdemic.io.options import Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import is_fraction
from netdemic.io.tables.kinds import contact_matrix_error
from netdemic.io.tables.margins import without_total_column
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import are_age_bands
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import amounts, is_missing, is_number, numbers
from netdemic.io.text.scanner import BLANK
from netdemic.io.text.separators import are_source_and_target

_WIDEST_EDGE_LIST = 8  # A square of numbers that is wider than this is a matrix.
_MOST_GROUPS = 120  # One for each year of age.
_TRUTH = {"true": 1, "false": 0}
_TICKS = ("x", "×", "✓")


@dataclass(frozen=True)
class _Layout:
    """The rows of entries, and the labels above and beside them, if any."""

    body: Rows
    above: list[Label] | None
    beside: list[Label] | None
    width: int

    def cells(self) -> Ints:
        skip = self.beside is not None
        if int(self.body.filled.max()) > self.width + skip:
            table = Table(self.body, [], self.width + skip)
            raise table.odd_row(int((self.body.filled > table.width).argmax()))
        return np.column_stack([self.body.column(k + skip) for k in range(self.width)])


class Matrix(NamedTuple):
    """The entries, and the labels above and beside them, if any."""

    values: Floats
    above: list[Label] | None
    beside: list[Label] | None

    def is_between_groups(self) -> bool:
        """Whether these are mean contacts: each group has some within itself, and all differ."""
        values, own = self.values, self.values.diagonal()
        if any(are_age_bands(labels or []) for labels in (self.above, self.beside)):
            return True
        if values.shape != (len(own),) * 2 or len(own) > _MOST_GROUPS or np.mean(values > 0) < 0.4:
            return False
        # In a symmetric table of counts, the diagonal is how often each person was seen.
        means = (values % 1).any() or (values.all() and not np.array_equal(values, values.T))
        return bool(
            means and np.mean(own > 0) >= 0.5 and len(np.unique(own)) > max(1, len(own) / 3)
        )


def find_matrix(rows: Rows, options: Options, notes: list[str]) -> Matrix | None:
    """The matrix, or None if the table is none."""
    if options.format == "edges" or (options.columns and options.format is None):
        return None
    rows = without_total_column(rows, options.decimal, remarks := list[str]())
    layout = _forced(rows, options) if options.format else _recognised(rows, options)
    if layout is None:
        return None
    notes += remarks
    return Matrix(_entries(layout, options), layout.above, layout.beside)


def read_matrix(matrix: Matrix, options: Options, notes: list[str]) -> Contacts:
    """The contacts in a matrix of people."""
    if options.format is None and not options.two_sided and matrix.is_between_groups():
        raise contact_matrix_error(spelled("format", "matrix"))
    values, above, beside = matrix
    width = values.shape[1]
    for labels in (above, beside):
        _check_labels(labels or [])
    order = _matching(above, beside) if above and beside else None
    if order is not None:
        values = values[:, order]
    square = len(values) == width and (order is not None or not (above and beside))
    if square and not options.two_sided:
        if options.format is None and _are_distances(values):
            raise InputError(
                "it looks like a matrix of distances: everybody has an entry with everybody, and "
                "no detour is shorter. Put 1 for the pairs who are close enough to meet and 0 for "
                f"the rest, or if these are contacts, give {spelled('format', 'matrix')}."
            )
        return from_entries(
            "matrix", *_nonzero(values), beside or above or range(len(values)), options
        )
    if not options.two_sided and not (above and beside and set(above).isdisjoint(beside)):
        odd = sorted(set(above or ()) ^ set(beside or ()), key=str) if above and beside else []
        raise InputError(
            f"the matrix has {len(values):,} rows and {width:,} columns"
            + (f", and {checks.brief(odd[0])} labels only one of them" if odd else "")
            + ". Mend it, or if the rows and the columns are different people, give "
            f"{spelled('two_sided', True)}."
        )
    right = beside if order is not None else above
    people = two_sides(beside or range(len(values)), right or range(width), 2, notes)
    pairs, entries = _nonzero(values)
    contacts = Contacts("matrix", pairs + np.array([0, len(values)]), people, len(values))
    return with_values(contacts, entries if _weighted(entries, options) else None, options)


def _are_distances(values: Floats) -> bool:
    """Entries within a factor of two obey the triangle inequality whatever they are."""
    top = values[:60, :60]
    apart = top[~np.eye(len(top), dtype=bool)]
    if len(top) < 6 or top.diagonal().any() or not 0 < 2 * apart.min() < apart.max():
        return False
    detours = (top[:, :, None] + top[None]).min(axis=1)
    return bool(np.allclose(top, top.T) and (top <= 1.02 * detours).all())


def from_entries(
    format: str, pairs: Ints, values: Floats, labels: Sequence[Hashable], options: Options
) -> Contacts:
    """The contacts of a square matrix. A symmetric or triangular one shows no direction."""
    one, other = pairs.T
    upper, lower = np.flatnonzero(one < other), np.flatnonzero(one > other)
    directed = bool(upper.size and lower.size)
    if directed and upper.size == lower.size and not options.directed:
        upper = upper[np.lexsort((other[upper], one[upper]))]
        lower = lower[np.lexsort((one[lower], other[lower]))]
        mirrored = np.array_equal(pairs[upper], pairs[lower, ::-1])
        if mirrored and np.allclose(values[upper], values[lower], rtol=1e-9, atol=0):
            pairs, values, directed = pairs[one <= other], values[one <= other], False
    labels = labels if isinstance(labels, range) else tuple(labels)
    contacts = Contacts(format, pairs, labels, len(labels), directed=directed)
    return with_values(contacts, values if _weighted(values, options) else None, options)


def _weighted(values: Floats, options: Options) -> bool:
    return options.needs_weights or bool((values != 1).any())


def _nonzero(values: Floats) -> tuple[Ints, Floats]:
    return np.argwhere(values), values[values != 0]


def _labels(rows: Rows, cells: Ints) -> list[Label]:
    return [rows.texts.label(cell) for cell in cells.tolist()]


def _labelled(rows: Rows) -> _Layout:
    """Labels above and beside. The corner may be missing, empty or a word."""
    body, top = rows[1:], rows.row(0)
    cornerless = top[0] != BLANK and len(top) == int(body.filled.max()) - 1
    above = _labels(rows, top if cornerless else top[1:])
    return _Layout(body, above, _labels(rows, body.column(0)), len(above))


def _forced(rows: Rows, options: Options) -> _Layout:
    """The layout of a table that the user calls a matrix."""
    top = rows.words(0)
    worded = [not (is_number(text) or is_missing(text) or text.lower() in _TRUTH) for text in top]
    numbered = not top[0] and all(top[1:]) and len(set(top)) == len(top) > 2
    headed = any(worded[1:]) or numbered if options.header is None else options.header
    if len(rows) < 2 or rows.filled.max() < 2:
        raise InputError("a matrix needs at least two rows and two columns. Leave out format.")
    if (layout := _with_both_labels(rows)) is not None and options.header is not False:
        return layout
    body = rows[int(headed) :]
    named = not all(map(is_number, body.sample(0)))
    if headed and (named or not top[0] or len(top) != len(body)):
        return _labelled(rows)
    above = _labels(rows, rows.row(0)) if headed else None
    beside = _labels(rows, body.column(0)) if named else None
    return _Layout(body, above, beside, len(top) if headed else int(body.filled.max()) - named)


def _with_both_labels(rows: Rows) -> _Layout | None:
    """The layout, if most of the labels above are also beside the rows."""
    top = rows.words(0)
    if len(rows) < 3 or len(rows) > 2 * len(top) + 2:
        return None
    layout = _labelled(rows)
    above, beside = layout.above or [], layout.beside or []
    if len(above) < 2 or (len(above) < len(top) and is_number(top[0])):
        return None
    if _matching(above, beside) is not None:
        return layout
    alike = len(set(above) & set(beside)) > max(2, len(above) / 2, len(beside) / 2)
    return layout if alike and not is_number(top[0]) else None


def _recognised(rows: Rows, options: Options) -> _Layout | None:
    top, count = rows.words(0), len(rows)
    width = int(rows.widths[0]) if rows.widths[0] == count else int(rows.filled[:2000].max())
    if are_source_and_target(top):
        return None
    if options.header is not False and (layout := _with_both_labels(rows)) is not None:
        return layout if _mostly_numbers(layout.body) else None
    if count > 1 and are_age_bands(top[len(top) >= count :]):
        return _forced(rows, replace(options, header=True))
    if count == width == 2 and all(map(is_fraction, (*top, *rows.words(1)))):
        return _Layout(rows, None, None, width) if len({*top, *rows.words(1)}) == 4 else None
    series = len(top) > 3 and len({re.sub(r"\d+$", "", text) for text in top}) == 1  # V1, V2, …
    if count < 3 or abs(width - count) > 1 or (vocabulary.endpoint_pairs(top) and not series):
        return None
    if width == count and not options.header:
        layout = _Layout(rows, None, None, width)
    elif width == count - 1 > 2 and options.header is not False and len(set(top)) == width:
        layout = _Layout(rows[1:], _labels(rows, rows.row(0)), None, width)
    elif width == count + 1 and len(set(rows.column(0).tolist())) == count:
        layout = _Layout(rows, None, _labels(rows, rows.column(0)), count)
    else:
        return None
    return layout if _looks_square(layout) else None


def _mostly_numbers(rows: Rows) -> bool:
    texts = [text for k in range(min(len(rows), 20)) for text in rows.words(k)[1:50]]
    usable = [
        is_number(text) or is_missing(text) or text.lower() in (*_TRUTH, *_TICKS) for text in texts
    ]
    return sum(usable) >= len(usable) / 2


def _looks_square(layout: _Layout) -> bool:
    """Tell a matrix from an edge list that happens to have as many rows as columns."""
    body = layout.body
    if not _mostly_numbers(body) or int(body.filled.max()) > layout.width + bool(layout.beside):
        return False
    if layout.width > _WIDEST_EDGE_LIST and not (layout.above or layout.beside):
        return True
    values = numbers(body, _with_zeros(layout), ".")
    if np.isnan(values).any():
        values = numbers(body, _with_zeros(layout), ",")
    if np.isnan(values).any():
        return False
    if np.mean(values[:, :2] % 1 > 0) > 0.5 and Matrix(values, None, None).is_between_groups():
        return True
    hollow, symmetric = not values.diagonal().any(), np.array_equal(values, values.T)
    if np.isin(values, (0, 1)).all() or (hollow and (symmetric or layout.width > 3)):
        return True
    if hollow or symmetric or np.mean(values == 0) > 0.3:
        raise InputError(
            "it could be an adjacency matrix or a list of edges. "
            f"Say which: {spelled('format', 'matrix')} or {spelled('format', 'edges')}."
        )
    return False


def _with_zeros(layout: _Layout) -> Ints:
    """The cells, with 0 for blanks and for any mark on the diagonal or in an unused triangle."""
    cells, texts = layout.cells(), layout.body.texts
    written = {cell: texts.text(cell).lower() for cell in texts.distinct(cells).tolist()}
    # Where nothing else marks a contact, x does.
    ticked = cells.max() <= 0 and all(
        text in _TICKS or is_missing(text) for text in written.values()
    )
    for cell, text in written.items():
        if ticked and text in _TICKS:
            cells[cells == cell] = 1
        elif text in _TRUTH or text in ("", "-", "."):
            cells[cells == cell] = _TRUTH.get(text, 0)
        elif is_missing(text) or text == "x":
            row, column = np.nonzero(cells == cell)
            triangle = len(row) >= len(cells) * (len(cells) - 1) / 2
            one_side = (row <= column).all() or (row >= column).all()
            unused = (row == column) | (triangle and one_side)
            cells[row[unused], column[unused]] = 0
    return cells


def _entries(layout: _Layout, options: Options) -> Floats:
    body, skip = layout.body, layout.beside is not None
    lengths = body.widths - skip
    triangular = bool((np.diff(lengths) == 1).all()) and lengths[0] <= 1
    if triangular and options.directed:
        raise InputError("half a matrix has no direction. Leave out directed / --directed.")
    if not triangular and (short := np.flatnonzero(lengths < layout.width)).size:
        raise Table(body, [], layout.width + skip).odd_row(int(short[0]))
    return amounts(body, _with_zeros(layout), options.decimal, "an entry of the matrix")


def _check_labels(labels: list[Label]) -> None:
    seen = set()
    for label in labels:
        if label == "" or label in seen:
            fault = f"the label {checks.brief(label)} twice" if label != "" else "an empty label"
            raise InputError(f"the matrix has {fault}. Give each person a label of their own.")
        seen.add(label)


def _matching(above: list[Label], beside: list[Label]) -> list[int] | None:
    """For each row, the column of the same person. R puts X before numbers and dots for signs."""
    if len(above) != len(beside):
        return None
    for fold in (lambda label: label, _as_r_heading, lambda label: str(label).casefold()):
        column = {fold(label): k for k, label in enumerate(above)}
        if len(column) == len(above) and set(column) == set(map(fold, beside)):
            return [column[fold(label)] for label in beside]
    return None


def _as_r_heading(label: Label) -> Label:
    return parse_label(re.sub(r"^[XV](?=\d)", "", re.sub(r"\W", ".", str(label))))
