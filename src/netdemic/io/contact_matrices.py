"""Read a contact matrix between groups such as ages, and the groups' shares."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Numbers
from netdemic._support.feedback import note
from netdemic._support.files import PathLike
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.labels import Label
from netdemic.io.options import Column, Options, check_column, spelled
from netdemic.io.shares import in_order_of_age, matched, read_sizes
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import is_fraction
from netdemic.io.tables.margins import read_rows, without_total_column
from netdemic.io.tables.table import Table
from netdemic.io.text.archives import unpack
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import amounts, is_missing, is_number
from netdemic.io.text.loading import as_text
from netdemic.io.text.scanner import BLANK
from netdemic.io.text.source import file_name, naming, read_bytes
from netdemic.populations.graph.factors import as_table
from netdemic.populations.groups import Groups

_MOST_GROUPS = 1000
_ENTRY = "a mean number of contacts"
_OWNER = frozenset({"contactor", "part", "participant", "respondent", "individual", "ego", "from"})
_MET = frozenset({"contact", "contactee", "cotactee", "cnt", "partner", "alter", "to"})  # Sic.
_MEAN = frozenset({"mean", "average", "avg"})
_SPREAD = frozenset({"lower", "upper", "low", "high", "lo", "hi", "ci", "sd", "se", "var", "std"})
_INTERVAL = re.compile(rb"([\[(][\d.]+),(\s*(?:[\d.]+|Inf)[\])])")


class _Matrix(NamedTuple):
    values: Floats
    labels: list[Label] | None


def read_contact_matrix(
    path: PathLike,
    shares: Mapping[str, float]
    | Mapping[int, float]
    | Mapping[Hashable, float]
    | Numbers
    | PathLike,
    *,
    transposed: bool = False,
    select: Sequence[object] | str | None = None,
    column: Column | None = None,
    dispersion: float | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: Column | None = None,
) -> Groups:
    """Read the mean number of partners that a person of each row's group has in each column's.

    The file is a square with or without labels, or has a row for each two groups. See
    `Groups.from_contact_matrix` for the rest, and `read_network` for the last four options.

    Args:
        shares: Each group's share or number of people: by name, in order, or as a file of either.
            Ages finer than the matrix's bands are added up.
        transposed: The columns, and not the rows, are the groups whose contacts are counted.
        select: Of a table of several matrices, the rows that hold all these values, such as
            ["GBR", "overall", "all"].
        column: Of a table with a row for each two groups, the column of mean contacts.
    """
    options = Options(separator=separator, decimal=decimal, encoding=encoding, sheet=sheet)
    name, notes = file_name(path), list[str]()
    wanted = select.split(",") if isinstance(select, str) else list(select or ())
    with naming(path):
        rows = _rows(path, options, notes)
        matrix = _listed(rows, wanted, column, options, notes)
        if matrix is None and wanted:
            raise InputError("it holds one matrix. Leave out select / --select.")
        if matrix is None and column is not None:
            raise InputError("it has no row for each two groups. Leave out column / --column.")
        values, labels = matrix or _square(without_total_column(rows, decimal, notes), options)
    sizes: object = shares
    if isinstance(shares, str) or hasattr(shares, "__fspath__"):
        with naming(file := str(shares)):
            sizes = read_sizes(_rows(file, Options(encoding=encoding), notes), decimal)
    if (table := as_table(sizes)) is not None:
        sizes = (
            matched(table, labels, notes) if labels else in_order_of_age(table, len(values), notes)
        )
    summary = f"Read {name} as a contact matrix of {len(values)} groups"
    summary += f", with a {'column' if transposed else 'row'} for the contacts of each."
    said = tuple(map(note, [summary, *notes]))
    groups = Groups.from_contact_matrix(
        values.T if transposed else values,
        sizes,  # type: ignore[arg-type]
        names=labels,
        dispersion=dispersion,
    )
    groups.notes = said + groups.notes
    return groups


def _rows(path: PathLike, options: Options, notes: list[str]) -> Rows:
    text, settled = as_text(unpack(read_bytes(path))[0], options, ("matrix", "contacts"), notes)
    if b'"' not in text:  # R may leave the comma of a label such as [0,5) unquoted.
        text = _INTERVAL.sub(rb'"\1,\2"', text)
    # Title rows are not looked for, since the labels above a matrix can pass for one.
    rows = read_rows(text, replace(settled, header=False), notes, labelled=False)[0]
    while len(rows) > 2 and _is_title(rows):
        notes.append(f"Skipped the title on line {rows.lines[0]:,}.")
        rows = rows[1:]
    return rows


def _is_title(rows: Rows) -> bool:
    texts = [text for text in rows.words(0) if text]
    return len(texts) == 1 < rows.filled[1] and not is_number(texts[0])


def _labels(rows: Rows, cells: Sequence[int]) -> list[Label]:
    return [rows.texts.label(cell) for cell in cells]


def _square(rows: Rows, options: Options) -> _Matrix:
    """The shape says where the labels are, and where it is square, the corner does."""
    top, width = rows.words(0), rows[1:].usual_width() if len(rows) > 1 else int(rows.filled[0])
    width = min(width, int(rows.filled.max()))
    corner = not is_number(top[0]) and (not top[0] or not is_missing(top[0]))
    corner = corner and not any(map(is_fraction, top))  # Then it is a faulty entry.
    above, beside = len(rows) > width, len(rows) < width
    if len(rows) == width > 1:
        above = beside = corner or (len(top) == width - 1 and not all(map(is_number, top)))
    beside = beside or (len(rows) > 2 and not any(map(is_number, rows[1:].sample(0) or ["0"])))
    body, count = rows[int(above) :], width - beside
    if len(body) != count or count > _MOST_GROUPS:
        raise InputError(
            f"it has {counted(len(rows), 'row')} of {width:,} cells, but a contact matrix has a "
            f"row and a column for each of at most {_MOST_GROUPS:,} groups. Mend it, or for a "
            "network of people, give it as FILE or to read_network."
        )
    if (long := np.flatnonzero(body.filled > width)).size:
        raise InputError(f"line {body.lines[long[0]]:,} has more than {width} cells. Mend it.")
    cells = np.column_stack([body.column(k + beside) for k in range(count)])
    columns = _labels(rows, rows.row(0)[-count:].tolist()) if above else None
    named = _labels(rows, body.column(0).tolist()) if beside else None
    # One side alone is all numbers only if a row or a column of the matrix is missing.
    for alone in [columns or named] if above != beside else []:
        if all(is_number(str(label)) for label in alone or ()) and not _are_limits(alone or []):
            raise InputError(
                f"it has {len(rows):,} rows of {width:,} numbers, but a contact matrix is square. "
                "Add what is missing."
            )
    values = amounts(body, cells, options.decimal, _ENTRY)
    if columns and named and set(columns) == set(named) and len(set(named)) == count:
        values = values[:, [columns.index(label) for label in named]]
    elif columns and named and not _same_order(columns, named):
        raise InputError(
            f"its rows are {checks.brief(named)}, but its columns {checks.brief(columns)}. Give "
            "both the same groups."
        )
    meant = [labels for labels in (named, columns) if labels and not _only_count(labels)]
    return _Matrix(values, meant[0] if meant else None)


def _are_limits(labels: Sequence[Label]) -> bool:
    return all(isinstance(label, int) for label in labels) and list(labels) == sorted(set(labels))


def _only_count(labels: Sequence[Label]) -> bool:
    """Whether these are the 0, 1, … or V1, V2, … that pandas and R give to a bare matrix."""
    bare = [re.sub(r"^[A-Za-z]\.?(?=\d)|^\[,?|,?\]$", "", str(label)) for label in labels]
    return any(bare == [str(k + first) for k in range(len(bare))] for first in (0, 1))


def _same_order(columns: list[Label], named: list[Label]) -> bool:
    """Whether the labels differ only as R mangles headings, as from 0-4 to X0.4."""
    one, other = (
        [re.sub(r"^x|[\W_]", "", str(x).lower()) for x in side] for side in (columns, named)
    )
    return one == other or _only_count(columns) or _only_count(named)


def _listed(
    rows: Rows, wanted: Sequence[object], column: Column | None, options: Options, notes: list[str]
) -> _Matrix | None:
    """The matrix of a table with a row for each two groups, if this is one."""
    header, body = rows.words(0), rows[1:]
    if len(body) < 4 or not 3 <= len(header) <= 12 or any(map(is_number, header)):
        return None
    keys = [body.keys(k) for k in range(len(header))]
    kinds = [np.unique(each) for each in keys]
    twins = [
        (j, k)
        for k in range(len(keys))
        for j in range(k)
        if 1 < len(kinds[j]) <= len(body) ** 0.5 + 1 and np.array_equal(kinds[j], kinds[k])
    ]
    if not twins:
        return None
    own, met = twins[0]
    if _side(header[own]) > _side(header[met]):
        own, met = met, own
    others = [k for k in range(len(header)) if k not in (own, met) and header[k]]
    numeric = [k for k in others if any(map(is_number, body.sample(k)))]
    if not numeric:
        return None
    table = Table(body, header, len(header))
    mean = (
        _means(table, numeric) if column is None else table.position(check_column("column", column))
    )
    if mean in (own, met):
        raise InputError(f"column {checks.brief(column)} holds groups. Name that of the means.")
    body = _selected(body, [k for k in others if k != mean], header, wanted, len(kinds[own]) ** 2)
    notes.append(
        f"Column {checks.brief(header[mean])} holds the contacts of a person in "
        f"{checks.brief(header[own])} with those in {checks.brief(header[met])}."
    )
    order = {key: g for g, key in enumerate(dict.fromkeys(body.keys(own).tolist()))}
    labels, values = _labels(body, list(order)), np.full((len(order),) * 2, np.nan)
    entries = amounts(body, body.column(mean), options.decimal, _ENTRY)
    for line, a, b, entry in zip(body.lines, body.keys(own), body.keys(met), entries, strict=True):
        if b not in order or not np.isnan(values[order[a], order[b]]):
            fault = "repeats two groups" if b in order else "names a group without rows of its own"
            raise InputError(f"line {line:,} {fault}. Give one row for each two groups.")
        values[order[a], order[b]] = entry
    if (lacking := np.argwhere(np.isnan(values))).size:
        one, other = (checks.brief(labels[g]) for g in lacking[0])
        raise InputError(f"it has no row for the contacts of {one} with {other}. Add it.")
    return _Matrix(values, labels)


def _means(table: Table, numeric: list[int]) -> int:
    """The one column of numbers that is neither a bound, a year nor a count of the rows."""
    plain = [
        k
        for k in numeric
        if not vocabulary.says(table.heading(k), _SPREAD | vocabulary.ROUND - {"day"})
        and not (len(numeric) > 1 and k == 0 and (np.diff(table.rows.keys(k)) == 1).all())
    ]
    likely = [k for k in plain if vocabulary.says(table.heading(k), _MEAN)] or plain or numeric
    if likely[1:]:
        names = [table.name(k) for k in likely]
        raise InputError(
            f"it is unclear which of the columns {checks.brief(names, 200)} holds the mean numbers "
            f"of contacts. Name it, as in {spelled('column', names[0])}."
        )
    return likely[0]


def _side(heading: str) -> int:
    """Below 0 for those whose contacts are counted, and above for those whom they met."""
    words = set(vocabulary.words(heading))
    return bool(words & _MET) - bool(words & _OWNER)


def _selected(
    rows: Rows, columns: list[int], header: list[str], wanted: Sequence[object], size: int
) -> Rows:
    """The `size` rows of one matrix. `columns` may tell matrices apart, as a country's does."""

    def found(position: int) -> dict[str, int]:
        cells = np.unique(rows.keys(position)).tolist()
        return {rows.texts.text(cell): cell for cell in cells if cell != BLANK}

    for value in (str(value).strip() for value in wanted):
        holding = [k for k in columns if value in found(k)]
        if not holding:
            known = [text for k in columns for text in found(k)]
            raise InputError(f"no row holds {checks.brief(value)}. {checks.choices(value, known)}")
        position = max(holding, key=lambda k: len(found(k)) > 1)
        rows = rows[rows.keys(position) == found(position)[value]]
    # A column that differs in nearly every row numbers them, or holds a further figure.
    open_ = [k for k in columns if 1 < len(found(k)) <= len(rows) / 4]
    if open_ and len(rows) > size:
        example = (*map(str, wanted), *(rows.words(0)[k] for k in open_ if k < rows.filled[0]))
        raise InputError(
            f"it holds several matrices, by {', '.join(checks.brief(header[k]) for k in open_)}. "
            f"Choose one, as in {spelled('select', example)}."
        )
    return rows
