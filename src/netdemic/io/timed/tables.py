"""Timed contacts in a table: what its columns say."""

from dataclasses import replace

from netdemic._support import checks
from netdemic._support.arrays import Bools
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts
from netdemic.io.options import Options
from netdemic.io.tables import vocabulary
from netdemic.io.tables.dyads import find_unmet
from netdemic.io.tables.edge_lists import find_layout, read_pairs, undirected_rows
from netdemic.io.tables.endpoints import is_dates
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.table import Table, to_table
from netdemic.io.timed import intervals
from netdemic.io.timed.columns import DAYS, Columns, by_name, completed, people_in, unused_notes
from netdemic.io.timed.intervals import Intervals
from netdemic.io.timed.options import DAY, Timing, unit_in
from netdemic.io.timed.stamps import CLOCK, DATE_TIMES, DATES, NUMBERS, Stamps, read_stamps

_MIDNIGHT = (
    " If it runs past midnight, give the ends a column of dates of their own, or count the hours "
    "on, as in 24:30."
)


def read_table(
    text: bytes, options: Options, timing: Timing, notes: list[str]
) -> tuple[Contacts, Intervals]:
    """A pair and an interval for each row that names two people."""
    rows, comments = read_rows(text, options, notes)
    named = (timing.time_column, timing.end_column, timing.duration_column)
    if options.header is None and any(isinstance(c, str) and not c.isdecimal() for c in named):
        options = replace(options, header=True if not comments else None)
    table = to_table(rows, comments, options)
    columns = by_name(table, timing)
    if not options.columns and (people := people_in(table, columns, options)):
        options = replace(options, columns=tuple(k + 1 for k in people))
    layout = find_layout(rows, comments, options, notes)
    table, columns = layout.table, completed(layout, columns)
    if (
        timing.resolution is not None
        and timing.time_column is not None
        and named[1:] == (None,) * 2
    ):
        columns = Columns(columns.time, None, None)  # The user has said all; a note names the rest.
    used = [*layout.taken, *(k for k in columns if k is not None)]
    if len(set(used)) < len(used):
        twice = checks.brief(table.name(max(used, key=used.count)))
        raise InputError(f"column {twice} cannot be two things at once. Name each column once.")
    table.check_widths(max(used) + 1)
    contacts, paired = read_pairs(layout, options, notes)
    if not len(paired):
        raise InputError("no row names two people. Check that it is the right file.")
    names = [None if k is None else table.name(k) for k in columns]
    contacts.details = {
        "columns": list(map(table.joint_name, layout.ends)),
        "header": bool(table.header),
        "separator": rows.separator,
        **dict(zip(Columns._fields, names, strict=True)),
    } | contacts.details
    notes += unused_notes(layout, columns)
    table = replace(table, rows=paired)
    met = _met(table, used, contacts, options, notes)
    found = _intervals(table, columns, used, contacts, met, timing, notes)
    if met is not None:
        contacts.pairs, paired = contacts.pairs[met], paired[met]
    intervals.note_gap(found, paired.lines, notes)
    if options.directed:
        found = intervals.with_reverses(contacts, found, undirected_rows(layout, paired), options)
    return contacts, found


def _met(
    table: Table, used: list[int], contacts: Contacts, options: Options, notes: list[str]
) -> Bools | None:
    """The rows that are contacts, if a column tells. Options for fixed networks are not advised."""
    try:
        unmet = find_unmet(table, tuple(used), contacts.pairs, options, remarks := list[str]())
    except InputError:
        raise InputError(
            "it seems to list also the pairs who did not meet. If a column says who did, head it "
            "'contact'. If all did, keep only the columns of people and times."
        ) from None
    notes += [remark.partition(" To make every row")[0] for remark in remarks]
    return None if unmet is None else ~unmet


def _intervals(
    table: Table,
    columns: Columns,
    used: list[int],
    contacts: Contacts,
    met: Bools | None,
    timing: Timing,
    notes: list[str],
) -> Intervals:
    time, end, duration = columns
    assert time is not None
    if met is not None and (end, duration) != (None, None):
        table = replace(table, rows=table.rows[met])
    rows = table.rows

    def shown(row: int) -> str:
        return checks.brief(rows.separator.join(rows.words(row)), 100)

    stamps = _with_heading(table, [time] if end is None else [time, end], timing)
    hint = _MIDNIGHT * (stamps.kind == CLOCK)
    if stamps.kind == CLOCK:
        stamps = _with_dates(table, stamps, used, timing, notes)
    if end is not None:
        return intervals.from_ends(stamps, rows.lines, shown, timing, notes, hint)
    if duration is None:
        return intervals.from_moments(stamps, contacts.pairs, timing, notes, met)
    lengths = _with_heading(table, [duration], timing, spans=True)
    return intervals.from_durations(stamps, lengths, rows.lines, shown, timing, notes)


def _with_heading(
    table: Table, positions: list[int], timing: Timing, spans: bool = False
) -> Stamps:
    """The times in some columns, and the unit of plain numbers if a heading names it."""
    stamps = read_stamps(table.rows, positions, timing, spans=spans)
    units = {unit for k in positions if (unit := unit_in(table.heading(k)))}
    if stamps.kind != NUMBERS or stamps.unit or not units:
        return stamps
    if len(units) > 1:
        one, other = (checks.brief(table.heading(k)) for k in positions)
        raise InputError(
            f"its times are in mixed units: the header, above line {table.rows.lines[0]:,}, has "
            f"{one} and {other}. Write both in one unit."
        )
    return stamps._replace(unit=units.pop())


def _with_dates(
    table: Table, clock: Stamps, used: list[int], timing: Timing, notes: list[str]
) -> Stamps:
    """Times of day count from the dates, or the numbers of the days, in other columns."""
    dated = [
        k
        for k in range(table.width)
        if k not in used and (is_dates(table.rows, k) or vocabulary.says(table.heading(k), DAYS))
    ]
    dated = [k for k in dated if any(map(str.isdecimal, "".join(table.rows.sample(k, 1))))]
    names = checks.brief([table.name(k) for k in dated], 200)
    if len(dated) > clock.values.shape[1]:
        raise InputError(f"the columns {names} have rival dates. Keep one for each time of day.")
    if dated and (days := read_stamps(table.rows, dated, timing)).kind in (DATES, NUMBERS):
        notes.append(f"Took the days from {names}.")
        kind = DATE_TIMES if days.kind == DATES else CLOCK
        return Stamps(clock.values + DAY * days.values, kind, "second")
    if dated:
        raise InputError(f"it has times of day, but {names} are no plain dates. Keep one of them.")
    notes.append("It has times of day but no dates, so all are taken to be on one day.")
    return clock
