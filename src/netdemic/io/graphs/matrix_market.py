"""Matrix Market files, in coordinate or array form.

SciPy 1.17 silently reads the entry 1,5 as 1, and 0.5 as 0 under a banner that says integer. It
refuses a comment among the entries, and asks for the memory that a file declares before reading it.
"""

import re

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts, both_ways, two_sides, with_values
from netdemic.io.options import Options
from netdemic.io.tables.matrices import from_entries
from netdemic.io.tables.table import Table
from netdemic.io.text.cells import Rows, scan
from netdemic.io.text.decimals import amounts


def read_matrix_market(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are numbered from 1, as in the file. A matrix that is not square is two-sided."""
    banner = re.match(rb"\s*%+\s*matrixmarket(.*)", data[:1000].lower())
    kind = banner[1].decode(errors="replace").split() if banner else []
    if {"complex", "skew-symmetric", "vector"} & set(kind):
        raise InputError(f"a Matrix Market {' '.join(kind)} is no network. Save real entries.")
    rows = scan(data, " ")
    rows = rows[~rows.marked]
    dense = "array" in kind
    size = rows.row(0).tolist() if len(rows) else []
    if len(size) != (2 if dense else 3) or min(size) < 0:
        raise InputError(
            "the line after the comments must give the numbers of rows, columns and entries, "
            f"not {checks.brief(' '.join(rows.words(0)) if size else '')}. Add that line."
        )
    height, width = size[:2]
    square = height == width and not options.two_sided
    limits.check_people(height if square else height + width)
    body = rows[1:]
    if dense:
        pairs, values = _array(body, height, width, "symmetric" in kind)
    else:
        pairs, values = _coordinates(body, size)
    pairs, values = pairs[values != 0], values[values != 0]
    if square:
        contacts = from_entries("mtx", pairs, values, range(1, height + 1), options)
        contacts.directed &= "symmetric" not in kind
    else:
        labels = two_sides(range(1, height + 1), range(1, width + 1), 2, notes)
        contacts = Contacts("mtx", pairs + np.array([0, height]), labels, 0)
        contacts = with_values(contacts, values, options)
    if not dense and len(body) and body.usual_width() == 2:
        contacts = with_values(contacts, None, options)
    contacts.rows = len(body)
    return both_ways(contacts, "symmetric" in kind or "hermitian" in kind, options)


def numbered_pairs(rows: Rows, height: int, width: int) -> Ints:
    """The first two columns, which count from 1, as indexes."""
    pairs = np.column_stack([rows.keys(0), rows.keys(1)]) - 1
    if (bad := np.flatnonzero(((pairs < 0) | (pairs >= [height, width])).any(axis=1))).size:
        raise InputError(
            f"line {rows.lines[bad[0]]:,} must start with two numbers from 1 to "
            f"{max(height, width):,}, not {checks.brief(' '.join(rows.words(bad[0])))}. "
            "Mend that line, or the declared size."
        )
    return pairs


def _check_count(rows: Rows, declared: int) -> None:
    if len(rows) != declared:
        raise InputError(
            f"it declares {declared:,} entries but holds {len(rows):,}. "
            "Fetch the whole file, or mend the line that gives its size."
        )


def _coordinates(rows: Rows, size: list[int]) -> tuple[Ints, Floats]:
    _check_count(rows, size[2])
    pairs = numbered_pairs(rows, size[0], size[1])
    if not len(rows) or rows.filled.max() == 2:
        return pairs, np.ones(len(rows))
    Table(rows, [], min(rows.usual_width(), 3)).check_widths(2)
    return pairs, amounts(rows, rows.column(2), None, "an entry")


def _array(rows: Rows, height: int, width: int, symmetric: bool) -> tuple[Ints, Floats]:
    """Entries run down the columns; a symmetric matrix gives only its lower triangle."""
    _check_count(rows, height * (height + 1) // 2 if symmetric else height * width)
    if symmetric and height != width:
        raise InputError("a symmetric matrix must be square. Mend the line that gives its size.")
    Table(rows, [], 1).check_widths(1)
    places = np.triu_indices(height) if symmetric else np.divmod(np.arange(len(rows)), height or 1)
    return np.column_stack(places[::-1]), amounts(rows, rows.column(0), None, "an entry")
