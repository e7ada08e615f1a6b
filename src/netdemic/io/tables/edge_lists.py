"""Tables with one contact in each row: plain, weighted or timed."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.contacts import (
    CONTACTS,
    Contacts,
    blank_out,
    both_ways,
    counts_contacts,
    no_such_weight,
    sides_apart,
)
from netdemic.io.options import Column, Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.dyads import find_unmet, truth_as_numbers
from netdemic.io.tables.endpoints import Pair, find_endpoints, find_time, looks_like_times
from netdemic.io.tables.first_row import numeric_columns
from netdemic.io.tables.kinds import find_people
from netdemic.io.tables.lists import likely_ends, split_lists
from netdemic.io.tables.nobody import find_codes, named_codes, note_codes, note_slips, refuse_dittos
from netdemic.io.tables.people import add_facts_of_cases
from netdemic.io.tables.sides import Ends, add_roles, find_parts, joined
from netdemic.io.tables.table import Table, to_table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import amounts
from netdemic.io.text.scanner import BLANK

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w+")


@dataclass(frozen=True)
class Layout:
    """A table of contacts, and which of its columns say who met and when."""

    table: Table
    ends: Ends
    time: int | None
    konect: str | None  # What KONECT's first comment calls the network.

    @property
    def taken(self) -> tuple[int, ...]:
        """The columns of people."""
        return (*self.ends[0], *self.ends[1])

    @property
    def pair(self) -> Pair:
        """The column of each person's own label, without their household's."""
        return self.ends[0][-1], self.ends[1][-1]


def find_layout(rows: Rows, comments: list[str], options: Options, notes: list[str]) -> Layout:
    """Find the header, the people and the times."""
    konect = _KONECT.match(comments[0]) if comments else None
    kind = konect[1] if konect else None
    table = to_table(_without_size_line(rows, options, notes), [] if kind else comments, options)
    settled = replace(options, columns=options.columns or (1, 2)) if kind else options
    table, ends = _with_ends(table, settled, notes)
    if options.directed and not (options.columns or kind) and _source_is_second(table, ends):
        ends = ends[1], ends[0]
    time = (
        (3 if table.width > 3 else None)
        if kind
        else find_time(table, (ends[0][-1], ends[1][-1]), (*ends[0], *ends[1]))
    )
    return Layout(table, ends, time, kind)


def read_edge_list(rows: Rows, comments: list[str], options: Options, notes: list[str]) -> Contacts:
    """The contacts in the rows of a table."""
    layout = find_layout(rows, comments, options, notes)
    table, time = layout.table, layout.time
    weight = _weight(table, layout.taken, time, options)
    _check_widths(layout, weight, options, notes)
    contacts, paired = read_pairs(layout, options, notes)
    listed = replace(table, rows=paired)
    unmet = find_unmet(listed, (*layout.taken, time), contacts.pairs, options, notes)
    if unmet is not None:
        contacts.pairs, paired = contacts.pairs[~unmet], paired[~unmet]
    contacts.directed = layout.konect == "asym" or _says_directed(table)
    contacts.weight = table.name(weight) if isinstance(weight, int) else weight
    contacts.details = {
        "columns": list(map(table.joint_name, layout.ends)),
        "header": bool(table.header),
        "separator": rows.separator,
        "time": None if time is None else table.name(time),
    } | contacts.details
    if options.needs_weights:
        contacts.weights = np.ones(len(paired))
        if isinstance(weight, int):
            cells = truth_as_numbers(paired, weight)
            contacts.weights = amounts(paired, cells, options.decimal, "a weight")
            if looks_like_times(table, weight):
                notes.append(
                    f"The weights in column {checks.brief(contacts.weight)} look like times. To "
                    f"weigh each pair by how often it met, give {spelled('weight', CONTACTS)}."
                )
        if time is not None and not options.directed:
            contacts.weights = _once_per_contact(contacts, contacts.weights, paired.column(time))
    elif isinstance(weight, int) and (zeros := _zeros(contacts, paired.keys(weight))):
        notes.append(
            f"Counted {counted(zeros, 'row')} with a weight of 0 as contacts. "
            f"To leave them out, give a minimum, as in {spelled('min_weight', 1)}."
        )
    return both_ways(contacts, options.directed and undirected_rows(layout, paired), options)


def _zeros(contacts: Contacts, weights: Ints) -> int:
    """How many rows but loops have the weight 0."""
    return int(np.count_nonzero(np.diff(contacts.pairs[weights == 0])))


def _source_is_second(table: Table, ends: Ends) -> bool:
    """As under `to,from`, or in a line list that has the cases' own labels first."""
    one, other = (table.heading(end[-1]) for end in ends)
    if (first := vocabulary.names_source(one)) != vocabulary.names_source(other):
        return not first
    named_once = len(np.unique(table.rows.keys(ends[0][-1]))) == len(table.rows)
    lists_cases = vocabulary.is_identifier(one) and not vocabulary.is_identifier(other)
    return named_once and lists_cases and not vocabulary.endpoint_pairs([one, other])


def undirected_rows(layout: Layout, rows: Rows) -> Bools:
    """Those that KONECT's first comment or Gephi's Type column says have no direction."""
    found = np.full(len(rows), layout.konect == "sym")
    for position in _type_columns(layout.table):
        cells = rows.column(position)
        for cell in rows.texts.distinct(cells).tolist():
            if rows.texts.text(cell).lower() in ("undirected", "mutual"):
                found |= cells == cell
    return found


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


def _with_ends(table: Table, options: Options, notes: list[str]) -> tuple[Table, Ends]:
    """The columns of people, and the table with one person in each of their cells."""
    try:
        ends = _ends(table, options)
    except InputError:
        for one, other in [] if options.columns else likely_ends(table):
            with suppress(InputError):  # A doubt about lists is less than the one just raised.
                if split := split_lists(table, (one, other), options, notes):
                    return split, ((one,), (other,))
        raise
    if len(ends[0]) == 1:
        table = split_lists(table, (ends[0][0], ends[1][0]), options, notes) or table
    return table, ends


def _ends(table: Table, options: Options) -> Ends:
    if options.columns:
        one, other = map(table.positions, options.columns)
        if one == other:
            name = checks.brief(table.joint_name(one))
            raise InputError(f"both ends are column {name}. Name two columns.")
        if len(one) != len(other):
            raise InputError("the two IDs differ in their number of parts. Give each as many.")
        return one, other
    if table.width == 1 and table.rows.filled.max() > 1:
        replace(table, width=2).check_widths(2)
    try:
        pair = find_endpoints(table) if options.two_sided or options.format else find_people(table)
    except InputError:
        if parts := find_parts(table, None):
            return parts
        raise
    return find_parts(table, pair) or (pair[:1], pair[1:])


def _weight(
    table: Table, ends: tuple[int, ...], time: int | None, options: Options
) -> Column | None:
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


def _evident_weight(table: Table, ends: tuple[int, ...], numeric: list[int]) -> int | None:
    if not table.header:
        return 2 if max(ends) == 1 and 2 in numeric else None
    exact = [k for k in range(table.width) if table.heading(k).lower() == "weight"]
    likely = exact or [k for k in numeric if vocabulary.says(table.heading(k), vocabulary.WEIGHT)]
    return likely[0] if len(likely) == 1 and likely[0] not in ends else None


def _check_widths(
    layout: Layout, weight: Column | None, options: Options, notes: list[str]
) -> None:
    table, ends = layout.table, layout.pair
    needed = 1 + max(
        *layout.taken, weight if options.needs_weights and isinstance(weight, int) else 0
    )
    rows = table.rows
    if table.header or not options.columns:
        names = spelled("columns", (ends[0] + 1, ends[1] + 1))
        extra = not table.header and rows.widths.min() >= needed
        advice = f" If the other cells do not matter, give {names}." * int(extra)
        if not table.header and len(np.unique(rows[:2000].keys(0))) == len(rows[:2000]):
            advice += (
                f" If a row lists all of a person's partners, give {spelled('format', 'adjlist')}."
            )
        table.check_widths(needed, advice)
    elif (short := np.flatnonzero(rows.widths < needed)).size:
        raise table.odd_row(int(short[0]))
    elif (odd := rows.lines[rows.widths != table.width]).size:
        notes.append(f"The rows differ in length, from line {odd[0]:,}.")


def read_pairs(layout: Layout, options: Options, notes: list[str]) -> tuple[Contacts, Rows]:
    """The pairs and their rows. A row with one end blank is a person without that partner."""
    table, rows, parts = layout.table, layout.table.rows, len(layout.ends[0])
    keys = joined(rows, layout.ends, options.missing) if parts > 1 else rows.pairs(layout.pair)
    if keys.max() == keys.min() == BLANK:
        names = list(map(table.joint_name, layout.ends))
        raise InputError(f"the columns {names} are empty. Name two others.")
    contacts = Contacts("edges", *_index(rows, keys), len(rows), parts=parts)
    if options.missing is None:
        refuse_dittos(table, layout.pair, contacts.pairs)
        codes = find_codes(table, layout.pair, contacts.pairs, contacts.labels, notes)
    else:
        codes = named_codes(contacts, options)
    if codes:
        note_codes(contacts, codes, options, notes)
        blank_out(contacts, codes)
    two_sided = options.two_sided or layout.konect == "bip"
    if not two_sided and table.width > 3:
        add_roles(table, layout.ends, contacts, notes)
    if not two_sided and parts == 1:
        add_facts_of_cases(table, layout.pair, contacts)
    note_slips(rows, contacts, notes)
    if contacts.pairs.min() < 0:
        blank = contacts.pairs < 0
        nobody, lone = blank.all(axis=1), blank.any(axis=1)
        for which, what in (
            (nobody, "name nobody"),
            (lone & ~nobody, "name one person, who counts"),
        ):
            if which.any():
                number, line = counted(int(which.sum()), "row"), rows.lines[which.argmax()]
                notes.append(f"No contact in {number}, from line {line:,}: such rows {what}.")
        contacts.pairs, rows = contacts.pairs[~lone], rows[np.flatnonzero(~lone)]
    if two_sided:
        sides_apart(contacts, table.joint_name(layout.ends[1]), notes)
    return contacts, rows


def _index(rows: Rows, keys: Ints) -> tuple[Ints, Sequence[Hashable]]:
    """Indexes, with −1 for a blank, and the labels."""
    if keys.min() >= 0 or not (blank := keys == BLANK).any():
        return rows.texts.index(keys)
    pairs, labels = rows.texts.index(np.where(blank, keys[~blank][0], keys))
    return np.where(blank, -1, pairs), labels


def _says_directed(table: Table) -> bool:
    """Whether Gephi's Type column marks edges as directed."""
    texts = (text for k in _type_columns(table) for text in table.rows.sample(k))
    return any(text.lower() == "directed" for text in texts)


def _type_columns(table: Table) -> list[int]:
    return [k for k, heading in enumerate(table.header) if heading.lower() == "type"]


def _once_per_contact(contacts: Contacts, weights: Floats, times: Ints) -> Floats:
    """Make timed contacts add up, but count once where both people recorded every one."""
    one, other = contacts.pairs.T
    contacts.pairs = np.sort(contacts.pairs, axis=1)
    if not np.array_equal(np.bincount(one), np.bincount(other)):
        return weights
    there, back = np.lexsort((one, other, times)), np.lexsort((other, one, times))
    mirrored = np.array_equal(one[there], other[back]) and np.array_equal(other[there], one[back])
    return weights / 2 if mirrored else weights
