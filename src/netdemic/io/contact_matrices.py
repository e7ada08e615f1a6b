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
from netdemic.io.labels import Label, parse_label
from netdemic.io.options import Column, Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import is_fraction
from netdemic.io.tables.margins import read_rows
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
_SIZE = frozenset({"population", "pop", "people", "count", "size", "share", "proportion", "total"})
_MEAN = frozenset({"mean", "contacts", "value"})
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
    """
    options = Options(separator=separator, decimal=decimal, encoding=encoding, sheet=sheet)
    name, notes = file_name(path), list[str]()
    wanted = select.split(",") if isinstance(select, str) else list(select or ())
    with naming(path):
        rows = _rows(path, options, notes)
        matrix = _listed(rows, wanted, options, notes)
        if matrix is None and wanted:
            raise InputError("it holds one matrix. Leave out select / --select.")
        values, labels = matrix or _square(rows, options)
    sizes: object = shares
    if isinstance(shares, str) or hasattr(shares, "__fspath__"):
        with naming(file := str(shares)):
            sizes = _sizes(_rows(file, Options(encoding=encoding), notes), decimal)
    if labels and (table := as_table(sizes)) is not None:
        sizes = _matched(table, labels, notes)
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
    rows: Rows, wanted: Sequence[object], options: Options, notes: list[str]
) -> _Matrix | None:
    """The matrix of a table with a row for each two groups, if this is one."""
    header, body = rows.words(0), rows[1:]
    if len(body) < 4 or not 3 <= len(header) <= 12 or any(map(is_number, header)):
        return None
    keys = [body.keys(k) for k in range(len(header))]
    kinds = [np.unique(column) for column in keys]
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
    mean = max(numeric, key=lambda k: (vocabulary.says(header[k], _MEAN), k))
    body = _selected(body, [k for k in others if k != mean], header, wanted)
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


def _side(heading: str) -> int:
    """Below 0 for those whose contacts are counted, and above for those whom they met."""
    words = set(vocabulary.words(heading))
    return bool(words & _MET) - bool(words & _OWNER)


def _selected(rows: Rows, columns: list[int], header: list[str], wanted: Sequence[object]) -> Rows:
    """The rows of one matrix. `columns` may tell matrices apart, as a country's does."""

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
    if open_ := [k for k in columns if 1 < len(found(k)) <= len(rows) / 4]:
        example = (*map(str, wanted), *(rows.words(0)[k] for k in open_ if k < rows.filled[0]))
        raise InputError(
            f"it holds several matrices, by {', '.join(checks.brief(header[k]) for k in open_)}. "
            f"Choose one, as in {spelled('select', example)}."
        )
    return rows


def _sizes(rows: Rows, decimal: str | None) -> dict[Hashable, float] | Floats:
    """One row or column of numbers, or a table of groups and their people."""
    what, header = "a group's share", rows.words(0)
    if len(rows) <= 2 and int(rows.filled[-1]) > 2:  # The groups run along the row.
        sizes = amounts(rows[-1:], rows.row(len(rows) - 1)[None], decimal, what)[0]
        return sizes if len(rows) == 1 else _by_name(_labels(rows, rows.row(0).tolist()), sizes)
    headed = not is_number(header[-1]) or not any(map(is_number, header))
    body, width = rows[int(headed) :], int(rows.filled.max())
    if not len(body):
        raise InputError("it holds no shares. Give a row for each group, with its people.")
    if width == 1:
        return amounts(body, body.column(0), decimal, what)
    header = ([""] * (width - len(header)) + header) if headed else [""] * width
    sized = [k for k in range(width) if vocabulary.says(header[k], _SIZE)]
    aged = [k for k in range(width) if vocabulary.says(header[k], frozenset({"age", "group"}))]
    sized = [k for k in sized if k not in aged]
    if width > 2 and not (sized and aged):
        raise InputError(
            "it is unclear which columns hold the groups and their people. Keep just those two, "
            'or head them "age" and "population".'
        )
    name, size = (aged[0], sized[0]) if sized and aged else (0, 1)
    labels = _labels(body, body.column(name).tolist())
    return _by_name(labels, amounts(body, body.column(size), decimal, what))


def _by_name(labels: list[Label], sizes: Floats) -> dict[Hashable, float]:
    if len(labels) != len(sizes) or len(set(labels)) < len(labels):
        raise InputError("it must give each group once, with one number. Keep one place and year.")
    return dict(zip(labels, sizes.tolist(), strict=True))


def _matched(
    table: Mapping[Hashable, object], labels: list[Label], notes: list[str]
) -> Mapping[Hashable, object]:
    """The shares under the matrix's labels, where both are ages that are only written unalike."""
    table = {parse_label(key) if isinstance(key, str) else key: size for key, size in table.items()}
    limits, ages = [_lowest_age(label) for label in labels], [_lowest_age(key) for key in table]
    distinct = len(set(limits)) == len(limits) and len(set(ages)) == len(ages)
    if set(table) == set(labels) or -1 in limits + ages or not distinct:
        return table
    if odd := sorted(set(limits) - set(ages)):
        raise InputError(
            f"The contact matrix has a group that begins at age {odd[0]}, but the shares have "
            "none. Give shares for the same ages, or for finer ones."
        )
    sums: dict[Hashable, float] = dict.fromkeys(labels, 0.0)
    for age, (key, size) in zip(ages, table.items(), strict=True):
        if age >= min(limits):
            group = labels[limits.index(max(limit for limit in limits if limit <= age))]
            sums[group] += checks.non_negative(f"The share of {checks.brief(key)}", size)
    last = checks.brief(labels[limits.index(max(limits))])
    notes.append(
        f"Matched the shares to the groups by their lowest ages. Group {last} has all who are older"
        + (f", and those under {min(limits)} are left out." if min(ages) < min(limits) else ".")
    )
    return sums


def _lowest_age(label: Hashable) -> int:
    """Of the likes of 5, 5-9, [5,10), 75+ and <5; or else −1."""
    found = re.match(r"(?i)(?:ages?|X)?[\s\[(._>=≥]*(<|under)?\s*(\d{1,3})(?!\d)", str(label))
    return -1 if not found else 0 if found[1] else int(found[2])
