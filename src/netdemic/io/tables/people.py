"""A table of people: their attributes, and those who have no contacts."""

from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np

from netdemic._support import checks
from netdemic._support.files import PathLike, Record
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.labels import Label, parse_label
from netdemic.io.options import Options
from netdemic.io.tables import vocabulary
from netdemic.io.tables.first_row import header_verdict
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.table import Table, to_table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number, numbers
from netdemic.io.text.scanner import BLANK
from netdemic.io.text.source import file_name, load, naming
from netdemic.io.text.workbooks import as_text

_SHEETS = ("nodes", "people", "persons", "vertices", "participants", "attributes")


def add_people(
    contacts: Contacts, path: PathLike, encoding: str | None, notes: list[str]
) -> Record:
    """Join a table of people to the contacts, and say how it was read."""
    name, remarks = file_name(path), list[str]()
    index = {label: u for u, label in enumerate(contacts.labels)}
    known = len(index)
    with naming(path):
        data, options = as_text(load(path), Options(encoding=encoding), _SHEETS, remarks)
        table = to_table(*read_rows(data, options, remarks), options, partial(_is_header, index))
        key = _label_column(table, index)
        table.check_widths(key + 1)
        people = [index.setdefault(label, len(index)) for label in _labels(table, key)]
        limits.check_attributes(limits.check_people(len(index)), table.width)
        attributes = _attributes(table, key, people, list(index))
    added = len(index) - known
    unlisted = len(index) - len(set(people))
    contacts.labels = tuple(index) if added else contacts.labels
    contacts.attributes = {
        name: (*values, *[None] * added) for name, values in contacts.attributes.items()
    } | attributes
    notes += [f"{name}: {remark}" for remark in remarks]
    notes.append(
        f"Read {counted(len(set(people)), 'person', 'people')} from column "
        f"{checks.brief(table.name(key))} of {name}"
        + (f", with the attributes {checks.brief(list(attributes), 200)}" if attributes else "")
        + (f"; added {added:,} without contacts." if added else ".")
    )
    if unlisted:
        notes.append(f"{name} lacks {counted(unlisted, 'person', 'people')} of the network.")
    return {"file": name, "column": table.name(key), "added": added, "unlisted": unlisted}


def _is_header(known: dict[Hashable, int], rows: Rows, options: Options) -> bool:
    texts = rows.words(0)
    if parse_label(texts[0]) in known:
        return False
    if (verdict := header_verdict(rows, options)) is not None:
        return verdict
    if any(parse_label(text) in known for text in texts):
        return False
    if len(texts) == 1:  # A bare list, which may well start with someone who has no contacts.
        return False
    raise InputError(
        f"line {rows.lines[0]:,} could be a header or a person without contacts: "
        f"{checks.brief(texts)}. Put a header above the table, with id over the labels."
    )


def _label_column(table: Table, known: dict[Hashable, int]) -> int:
    """The column that names the most people of the network; of equals, the one headed so."""
    found = {}
    for position in range(min(table.width, 40)):
        labels = map(table.rows.texts.label, np.unique(table.rows.keys(position)).tolist())
        found[position] = sum(label in known for label in labels)
    if not any(found.values()):
        raise InputError(
            f"none of its columns names anyone in the network, such as "
            f"{checks.brief(next(iter(known), ''))}. Use the same labels in both files."
        )
    # Row numbers and ages match numbered people by chance, so a column that is headed as one of
    # labels, or that comes first in a file without a header, wins if it matches at all.
    headed = [k for k in found if found[k] and _heads_labels(table.heading(k))]
    if not table.header and found[0] >= max(found.values()) / 2:
        return 0
    titled = [k for k in found if found[k] and table.heading(k)]
    return (
        max(headed or titled or found, key=found.__getitem__)
        if (headed or not titled or max(found[k] for k in titled) >= max(found.values()) / 2)
        else max(found, key=found.__getitem__)
    )


def _heads_labels(heading: str) -> bool:
    return bool(words := set(vocabulary.words(heading))) and words <= vocabulary.PERSON


def _labels(table: Table, position: int) -> list[Label]:
    rows = table.rows
    keys = rows.keys(position)
    if (blank := np.flatnonzero(keys == BLANK)).size:
        raise InputError(
            f"line {rows.lines[blank[0]]:,} has no label in column "
            f"{checks.brief(table.name(position))}. Mend or remove that line."
        )
    return [rows.texts.label(key) for key in keys.tolist()]


def _attributes(
    table: Table, key: int, people: list[int], labels: list[Hashable]
) -> dict[str, Sequence[Hashable]]:
    attributes: dict[str, Sequence[Hashable]] = {}
    for position in range(table.width):
        unnamed = table.header and not table.heading(position)
        if position == key or (unnamed and (position == 0 or not table.rows.sample(position))):
            continue
        given: dict[int, Hashable] = {}
        for row, (person, value) in enumerate(zip(people, _values(table, position), strict=True)):
            if value is not None and given.setdefault(person, value) != value:
                raise InputError(
                    f"line {table.rows.lines[row]:,} lists {checks.brief(labels[person])} again, "
                    f"with {checks.brief(value)} for {checks.brief(given[person])}. "
                    "Keep one row for each person."
                )
        attributes[str(table.name(position))] = tuple(map(given.get, range(len(labels))))
    return attributes


def _values(table: Table, position: int) -> list[Hashable]:
    """Text, integers or fractions. NA is unknown only among numbers: elsewhere it may be a code."""
    rows = table.rows
    keys = rows.keys(position)
    cells = rows.texts.distinct(keys)
    values: dict[int, Hashable] = {cell: rows.texts.label(cell) for cell in cells.tolist()}
    texts = {cell: value for cell, value in values.items() if isinstance(value, str)}
    present = {cell: text for cell, text in texts.items() if not is_missing(text)}
    if all(is_number(text) and text.strip("-0123456789") for text in present.values()):
        mark = "," if any("," in text for text in present.values()) else "."
        fractions = numbers(rows, np.array(list(present), dtype=np.int64), mark)
        distinct = len(set(fractions.tolist())) == len(present)  # 1.1 and 1.10 may be two classes.
        if distinct and np.isfinite(fractions).all() and (present or keys.max() >= 0):
            values |= dict.fromkeys(texts) | dict(zip(present, fractions.tolist(), strict=True))
    values[BLANK] = None
    return [values.get(key, key) for key in keys.tolist()]
