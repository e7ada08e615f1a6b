"""A table of people: their attributes, and those who have no contacts."""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import permutations

import numpy as np

from netdemic._support import checks
from netdemic._support.files import PathLike, Record
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.labels import Label, parse_label
from netdemic.io.options import Options, Parts, check_parts, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.first_row import header_verdict
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.sides import JOINT, joined
from netdemic.io.tables.table import Table, to_table
from netdemic.io.text.archives import unpack
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number, numbers
from netdemic.io.text.loading import as_text
from netdemic.io.text.scanner import BLANK
from netdemic.io.text.source import file_name, naming, read_bytes

_SHEETS = ("nodes", "people", "persons", "vertices", "participants", "attributes")
_MOST_FACTS = 5_000_000  # That are kept of a line list without being asked for.


def add_people_from(
    path: PathLike, contacts: Contacts, options: Options, notes: list[str], hint: str = ""
) -> Record:
    """As `add_people`, from a file."""
    with naming(path):
        data, _ = unpack(read_bytes(path), people=True)
        return add_people(contacts, file_name(path), data, options, notes, hint)


def people_options(nodes: PathLike | None, columns: Parts | None, encoding: str | None) -> Options:
    """The options for a table of people."""
    if columns is not None and nodes is None:
        raise InputError("node_columns / --node-columns needs a table of people: nodes / --nodes.")
    return Options(
        () if columns is None else (check_parts("node_columns", columns),), encoding=encoding
    )


def add_people(
    contacts: Contacts, name: str, data: bytes, options: Options, notes: list[str], hint: str = ""
) -> Record:
    """Join a table of people to the contacts, and say how it was read.

    `options.columns` may name its labels; or else a column with the heading `hint` holds them.
    """
    remarks = list[str]()
    index = {label: u for u, label in enumerate(contacts.labels)}
    known = len(index)
    data, options = as_text(data, options, _SHEETS, remarks)
    rows, comments = read_rows(data, options, remarks)
    table = to_table(rows, comments, options, partial(_is_header, index))
    if options.columns:
        key = table.positions(options.columns[0])
    elif hint and hint in table.header and contacts.parts == 1:
        key = (table.position(hint),)
    elif table.heading(0) == "index" and len(table.rows) == len(rows):  # Netzschleuder's comment.
        key = (0,)
    else:
        key = _label_columns(table, index, contacts.parts)
    table.check_widths(max(key) + 1)
    people = [index.setdefault(label, len(index)) for label in _labels(table, key)]
    if min(people) >= known > 0:
        raise _no_match(index)
    limits.check_attributes(limits.check_people(len(index)), table.width)
    attributes = _attributes(table, key[-1], people, list(index))
    added = len(index) - known
    unlisted = len(index) - len(set(people))
    contacts.labels = tuple(index) if added else contacts.labels
    contacts.attributes = {
        name: (*values, *[None] * added) for name, values in contacts.attributes.items()
    } | attributes
    notes += [f"{name}: {remark}" for remark in remarks]
    notes.append(
        f"Read {counted(len(set(people)), 'person', 'people')} from column "
        f"{checks.brief(table.joint_name(key))} of {name}"
        + (f", with the attributes {checks.brief(list(attributes), 200)}" if attributes else "")
        + (f"; added {added:,} without contacts." if added else ".")
    )
    if unlisted:
        notes.append(f"{name} lacks {counted(unlisted, 'person', 'people')} of the network.")
    return {"file": name, "column": table.joint_name(key), "added": added, "unlisted": unlisted}


def add_facts_of_cases(table: Table, ends: tuple[int, int], contacts: Contacts) -> None:
    """A line list has a row for each case, so its other columns are the cases' attributes.

    `contacts.pairs` must still have the index of each end in each row, or −1.
    """
    headings = list(map(table.heading, ends))
    side = int(vocabulary.names_infector(headings[0]))
    listed = vocabulary.is_identifier(headings[0]) and not (
        vocabulary.names_person(headings[1]) or vocabulary.endpoint_pairs(headings)
    )
    if table.width < 3 or not (listed or any(map(vocabulary.names_infector, headings))):
        return
    cases, count = contacts.pairs[:, side], len(contacts.labels)
    if cases.min() < 0 or np.bincount(cases).max() > 1 or count * table.width > _MOST_FACTS:
        return
    for k in range(table.width):
        if k not in ends and table.heading(k):
            given = dict(zip(cases.tolist(), column_values(table, k), strict=True))
            contacts.attributes.setdefault(str(table.name(k)), tuple(map(given.get, range(count))))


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


def _no_match(known: dict[Hashable, int]) -> InputError:
    return InputError(
        f"none of its columns names anyone in the network, such as "
        f"{checks.brief(next(iter(known), ''))}. Use the same labels in both files, or name the "
        f"columns that hold them, as in {spelled('node_columns', '1+2')}."
    )


def _label_columns(table: Table, known: dict[Hashable, int], parts: int) -> tuple[int, ...]:
    """The column of labels, or the columns whose parts make the most of them."""
    if parts == 1:
        return (_label_column(table, known),)
    rows, columns = table.rows[:2000], range(min(table.width, 12))
    cells = [[str(rows.texts.label(cell)) for cell in rows.column(k).tolist()] for k in columns]
    ids = {
        key: list(map(JOINT.join, zip(*(cells[k] for k in key), strict=True)))
        for key in (*permutations(columns, 1), *permutations(columns, min(parts, 3)))
    }
    return max(ids, key=lambda key: len(known.keys() & ids[key]))


def _label_column(table: Table, known: dict[Hashable, int]) -> int:
    """The column that names the most people of the network; of equals, the one headed so."""
    found = {}
    for position in range(min(table.width, 40)):
        labels = map(table.rows.texts.label, np.unique(table.rows.keys(position)).tolist())
        found[position] = sum(label in known for label in labels)
    if not any(found.values()):
        raise _no_match(known)
    # Row numbers and ages match numbered people by chance, so a column that is headed as one of
    # labels, or that comes first in a file without a header, wins if it matches at all.
    headed = [k for k in found if found[k] and vocabulary.is_identifier(table.heading(k))]
    if not table.header and found[0] >= max(found.values()) / 2:
        return 0
    titled = [k for k in found if found[k] and table.heading(k)]
    return (
        max(headed or titled or found, key=found.__getitem__)
        if (headed or not titled or max(found[k] for k in titled) >= max(found.values()) / 2)
        else max(found, key=found.__getitem__)
    )


def _labels(table: Table, key: tuple[int, ...]) -> list[Label]:
    rows = table.rows
    keys = joined(rows, [key])[:, 0]
    if (blank := np.flatnonzero(keys == BLANK)).size:
        raise InputError(
            f"line {rows.lines[blank[0]]:,} has no label in column "
            f"{checks.brief(table.joint_name(key))}. Mend or remove that line."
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
        for row, (person, value) in enumerate(
            zip(people, column_values(table, position), strict=True)
        ):
            if value is not None and given.setdefault(person, value) != value:
                raise InputError(
                    f"line {table.rows.lines[row]:,} lists {checks.brief(labels[person])} again, "
                    f"with {checks.brief(value)} for {checks.brief(given[person])}. "
                    "Keep one row for each person."
                )
        attributes[str(table.name(position))] = tuple(map(given.get, range(len(labels))))
    return attributes


def column_values(table: Table, position: int) -> list[Hashable]:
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
