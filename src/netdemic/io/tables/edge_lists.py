"""Tables with one contact in each row: plain, weighted or timed."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.contacts import CONTACTS, Contacts, counts_contacts, no_such_weight, sides_apart
from netdemic.io.options import Column, Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import Pair, find_endpoints, find_time
from netdemic.io.tables.first_row import numeric_columns
from netdemic.io.tables.table import Table, to_table
from netdemic.io.text.cells import Rows, head
from netdemic.io.text.decimals import amounts
from netdemic.io.text.scanner import BLANK

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w+")
_DICTIONARY = re.compile(rb"""(?m)[ \t,]\{(?:['"].*)?\}[ \t]*$""")
_ENTRY = re.compile(rb"""['"](\w+)['"]: (?:np\.\w+\()?([-+.\deE]+)""")


def read_edge_list(rows: Rows, comments: list[str], options: Options, notes: list[str]) -> Contacts:
    """The contacts in the rows of a table."""
    konect = _KONECT.match(comments[0]) if comments else None
    kind = konect[1] if konect else None
    table = to_table(_without_size_line(rows, options, notes), [] if kind else comments, options)
    ends = _ends(table, replace(options, columns=options.columns or (1, 2)) if kind else options)
    time = (3 if table.width > 3 else None) if kind else find_time(table, ends)
    weight = _weight(table, ends, time, options)
    _check_widths(table, ends, weight, options, notes)
    contacts, paired = _people(table, ends, notes)
    if options.two_sided or kind == "bip":
        sides_apart(contacts, table.name(ends[1]), notes)
    contacts.directed = kind == "asym" or _says_directed(table)
    contacts.weight = table.name(weight) if isinstance(weight, int) else weight
    contacts.details = {
        "columns": [table.name(k) for k in ends],
        "header": bool(table.header),
        "separator": rows.separator,
        "time": None if time is None else table.name(time),
    }
    if options.needs_weights:
        contacts.weights = np.ones(len(paired))
        if isinstance(weight, int):
            contacts.weights = amounts(paired, paired.column(weight), options.decimal, "a weight")
        if time is not None:
            contacts.weights = _once_per_contact(contacts, contacts.weights, paired.column(time))
    elif isinstance(weight, int) and (zeros := np.count_nonzero(paired.keys(weight) == 0)):
        notes.append(
            f"Counted {counted(int(zeros), 'row')} with a weight of 0 as contacts. "
            f"To leave them out, give a minimum, as in {spelled('min_weight', 1)}."
        )
    return contacts


def expand_dictionaries(data: bytes) -> bytes:
    """Turn networkx's `1 2 {'weight': 3}` into columns, by matching text and evaluating nothing."""
    lines = [line.encode() for line in head(data)[:50] if line.strip() and line[0] != "#"]
    if not lines or not all(len(line) < 1000 and _DICTIONARY.search(line) for line in lines):
        return data
    names = list(dict.fromkeys(name for line in lines for name, _ in _ENTRY.findall(line)))
    found = _DICTIONARY.search(lines[0])
    gap = found[0][:1] if found else b" "

    def cells(match: re.Match[bytes]) -> bytes:
        values = dict(_ENTRY.findall(match[0]))
        return b"".join(gap + values.get(name, b"NA") for name in names)

    # The header takes the place of no line, so it goes in a comment and lines count from it.
    header = b"# " + gap.join([b"source", b"target", *names]) + b"\n"
    return header * bool(names) + _DICTIONARY.sub(cells, data)


def _without_size_line(rows: Rows, options: Options, notes: list[str]) -> Rows:
    """Drop a first line that gives the numbers of people and of edges."""
    first = rows.row(0).tolist()
    if (
        options.header is not None
        or len(first) != 2
        or not 4 < first[0] < first[1] == len(rows) - 1
    ):
        return rows
    if max(rows[1:].column(0).max(), rows[1:].column(1).max()) not in (first[0] - 1, first[0]):
        return rows
    notes.append(
        f"Took line {rows.lines[0]:,} for the numbers of people and edges. If it is an edge, give "
        f"{spelled('header', False)}."
    )
    return rows[1:]


def _ends(table: Table, options: Options) -> Pair:
    if not options.columns:
        if table.width == 1 and table.rows.filled.max() > 1:
            replace(table, width=2).check_widths(2)
        return find_endpoints(table)
    one, other = map(table.position, options.columns)
    if one == other:
        raise InputError(f"both ends are column {checks.brief(table.name(one))}. Name two columns.")
    return one, other


def _weight(table: Table, ends: Pair, time: int | None, options: Options) -> Column | None:
    """The position from 0 of the weight that is asked for or evident; or CONTACTS."""
    if options.weight is not None and (found := table.find(options.weight)) is not None:
        if found in ends:
            name = checks.brief(table.name(found))
            raise InputError(f"column {name} holds people, so it cannot be the weight too.")
        return found
    if counts_contacts(options.weight):
        return CONTACTS
    if table.width == 2 and not options.needs_weights:
        return None
    numeric = [k for k in numeric_columns(table.rows) if k not in (*ends, time)]
    evident = _evident_weight(table, ends, numeric)
    if options.weight is None and evident is None and time is not None:
        return CONTACTS
    unnamed = not table.header and str(options.weight).lower() == "weight"
    if options.needs_weights and (evident is None or not (options.weight is None or unnamed)):
        raise no_such_weight(options.weight, [*map(table.name, numeric), CONTACTS])
    return evident


def _evident_weight(table: Table, ends: Pair, numeric: list[int]) -> int | None:
    if not table.header:
        return 2 if max(ends) == 1 and 2 in numeric else None
    exact = [k for k in range(table.width) if table.heading(k).lower() == "weight"]
    likely = exact or [k for k in numeric if vocabulary.says(table.heading(k), vocabulary.WEIGHT)]
    return likely[0] if len(likely) == 1 and likely[0] not in ends else None


def _check_widths(
    table: Table, ends: Pair, weight: Column | None, options: Options, notes: list[str]
) -> None:
    needed = 1 + max(*ends, weight if options.needs_weights and isinstance(weight, int) else 0)
    rows = table.rows
    if table.header or not options.columns:
        names = spelled("columns", (ends[0] + 1, ends[1] + 1))
        extra = not table.header and rows.widths.min() >= needed
        table.check_widths(needed, f" If the other cells do not matter, give {names}." * int(extra))
    elif (short := np.flatnonzero(rows.widths < needed)).size:
        raise table.odd_row(int(short[0]))
    elif (odd := rows.lines[rows.widths != table.width]).size:
        notes.append(f"The rows differ in length, from line {odd[0]:,}.")


def _people(table: Table, ends: Pair, notes: list[str]) -> tuple[Contacts, Rows]:
    """The pairs and their rows. A row with one end blank is a person without that partner."""
    rows = table.rows
    keys = rows.pairs(ends)
    if keys.min() >= 0:
        return Contacts("edges", *rows.texts.index(keys), len(rows)), rows
    blank = keys == BLANK
    nobody, lone = blank.all(axis=1), blank.any(axis=1)
    if nobody.all():
        raise InputError(f"the columns {[table.name(k) for k in ends]} are empty. Name two others.")
    for which, what in ((nobody, "name nobody"), (lone & ~nobody, "name one person, who counts")):
        if which.any():
            count, line = counted(int(which.sum()), "row"), rows.lines[which.argmax()]
            notes.append(f"No contact in {count}, from line {line:,}: such rows {what}.")
    keys = np.where(blank, keys[:, ::-1], keys)[~nobody]
    pairs, labels = rows.texts.index(keys)
    _note_odd_labels(rows[~nobody], keys, len(labels), notes)
    return Contacts("edges", pairs[~lone[~nobody]], labels, len(rows)), rows[~lone]


def _note_odd_labels(rows: Rows, keys: Ints, num_people: int, notes: list[str]) -> None:
    """Point out labels that are kept as people, but may be slips."""
    cells = rows.texts.distinct(keys).tolist()
    texts = {cell: text for cell in cells if isinstance(text := rows.texts.label(cell), str)}
    if texts and len(texts) <= max(1, num_people / 10) and num_people > 2 * len(texts):
        cell, text = next(iter(texts.items()))
        notes.append(
            f"Nearly all labels are numbers, but {checks.brief(text)} on line "
            f"{rows.lines[(keys == cell).any(axis=1).argmax()]:,} is not. It counts as a person."
        )
    folded = Counter(text.casefold() for text in texts.values())
    if twice := next((text for text, count in folded.items() if count > 1), None):
        one, other, *_ = (checks.brief(text) for text in texts.values() if text.casefold() == twice)
        notes.append(
            f"Labels that differ only in case, as {one} and {other}, are different people."
        )


def _says_directed(table: Table) -> bool:
    """Whether Gephi's Type column marks edges as directed."""
    kinds = [k for k, heading in enumerate(table.header) if heading.lower() == "type"]
    return any(text.lower() == "directed" for k in kinds for text in table.rows.sample(k))


def _once_per_contact(contacts: Contacts, weights: Floats, times: Ints) -> Floats:
    """Make timed contacts add up, but count once where both people recorded every one."""
    one, other = contacts.pairs.T
    contacts.pairs = np.sort(contacts.pairs, axis=1)
    if not np.array_equal(np.bincount(one), np.bincount(other)):
        return weights
    there, back = np.lexsort((one, other, times)), np.lexsort((other, one, times))
    mirrored = np.array_equal(one[there], other[back]) and np.array_equal(other[there], one[back])
    return weights / 2 if mirrored else weights
