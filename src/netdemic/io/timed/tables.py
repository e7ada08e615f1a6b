"""Timed contacts in a table: which columns say when, and what they say."""

from dataclasses import replace
from typing import NamedTuple

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts
from netdemic.io.options import Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.edge_lists import Layout, find_layout, read_pairs, undirected_rows
from netdemic.io.tables.endpoints import is_dates, numbers_rows
from netdemic.io.tables.first_row import numeric_columns
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.table import Table, to_table
from netdemic.io.text.cells import Rows
from netdemic.io.timed import intervals
from netdemic.io.timed.intervals import Intervals
from netdemic.io.timed.options import DAY, Timing, unit_in
from netdemic.io.timed.stamps import CLOCK, DATE_TIMES, DATES, NUMBERS, Stamps, read_stamps

_BEGINS = ("start", "begin", "onset", "first", "since", "entry", "debut")
_ENDS = ("end", "stop", "finish", "terminus", "last", "until", "exit", "offset", "fin")
_DURATIONS = ("duration", "dur", "length", "dt", "delta")
_LENGTHS = frozenset(("seconds", "minutes", "hours", "days"))
_MOMENTS = frozenset(("t", "time", "timestamp", "datetime", "hour", "minute"))
_DAYS = frozenset(("date", "day"))
_ELSE = vocabulary.PERSON - {"contact"} | {"censored"}


class _Columns(NamedTuple):
    """Positions from 0."""

    time: int | None
    end: int | None
    duration: int | None


def read_table(
    text: bytes, options: Options, timing: Timing, notes: list[str]
) -> tuple[Contacts, Intervals]:
    """A pair and an interval for each row that names two people."""
    rows, comments = read_rows(text, options, notes)
    named = (timing.time_column, timing.end_column, timing.duration_column)
    if options.header is None and any(isinstance(c, str) and not c.isdecimal() for c in named):
        options = replace(options, header=True if not comments else None)
    table = to_table(rows, comments, options)
    columns = _by_name(table, timing)
    rest = [k + 1 for k in range(table.width) if k not in columns]
    if len(rest) == 2 < table.width and not (
        options.columns or vocabulary.endpoint_pairs(table.header)
    ):
        options = replace(options, columns=tuple(rest))
    layout = find_layout(rows, comments, options, notes)
    table, columns = layout.table, _completed(layout, columns)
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
        **dict(zip(_Columns._fields, names, strict=True)),
    } | contacts.details
    for k in range(len(table.header)):
        if k not in used and vocabulary.says(table.heading(k), vocabulary.WEIGHT - {"duration"}):
            notes.append(f"Column {checks.brief(table.name(k))} goes unused: contacts count alike.")
    found = _intervals(replace(table, rows=paired), columns, used, contacts, timing, notes)
    if options.directed:
        found = intervals.with_reverses(contacts, found, undirected_rows(layout, paired), options)
    return contacts, found


def _by_name(table: Table, timing: Timing) -> _Columns:
    """Those that the user or the headings name."""

    def headed(stems: tuple[str, ...], option: str) -> int | None:
        found = [k for k, heading in enumerate(table.header) if _has_stem(heading, stems)]
        found = [k for k in found if k not in given]
        if len(found) == 2 and len(clocks := [k for k in found if _is_clock(table, k)]) == 1:
            return clocks[0]  # The other is its date.
        if len(found) > 1:
            raise InputError(
                f"the columns {checks.brief([table.name(k) for k in found], 200)} have rival "
                f"times. Name one, as in {spelled(option, table.name(found[0]))}."
            )
        return found[0] if found else None

    named = (timing.time_column, timing.end_column, timing.duration_column)
    time, end, duration = given = [None if c is None else table.position(c) for c in named]
    if time is None:
        time = headed(_BEGINS, "time_column")
    if end is None and duration is None and timing.resolution is None:
        end = headed(_ENDS, "end_column")
        duration = headed(_DURATIONS, "duration_column") if end is None else None
    return _Columns(time, end, duration)


def _is_clock(table: Table, position: int) -> bool:
    return is_dates(table.rows, position) and ":" in table.rows.sample(position, 50)[0]


def _has_stem(heading: str, stems: tuple[str, ...]) -> bool:
    """Whether it has one of these words, also as in tstart or endtime, and is about a time."""
    words = vocabulary.words(heading)
    bare = {w.removesuffix("time").removesuffix("date").removesuffix("s") for w in words}
    bare |= {*words, *(word.removeprefix("t") for word in words)}
    return not bare.isdisjoint(stems) and _ELSE.isdisjoint(words) and words != ["first"]


def _completed(layout: Layout, named: _Columns) -> _Columns:
    """With the time that an edge list would have, and what the other columns can only be."""
    table, (time, end, duration) = layout.table, named
    free = [k for k in range(table.width) if k not in (*layout.taken, *named)]
    free = [k for k in free if not numbers_rows(table, table.rows, k)]
    dated = [k for k in free if is_dates(table.rows, k)]
    numeric = [k for k in numeric_columns(table.rows) if k in free]
    if time is None:
        clocks = [k for k in free if _is_clock(table, k)]
        lone = numeric if len(numeric) == 1 and not table.header else []
        evident = [layout.time] if layout.time in free else lone
        worded = [k for k in free if unit_in(table.heading(k))]
        if (time := next(iter(clocks + evident + worded), None)) is None:
            raise InputError(
                "it is unclear which column says when each contact was. Name it, as in "
                f"{spelled('time_column', table.name(numeric[0]))}."
                if numeric
                else "it has no column of times. Read it as a fixed network, without --timed."
            )
        rivals = [k for k in free if k != time and vocabulary.says(table.heading(k), _MOMENTS)]
        if rivals and not clocks:
            raise InputError(
                f"the columns {checks.brief([table.name(k) for k in (time, *rivals)], 200)} have "
                f"rival times. Name one, as in {spelled('time_column', table.name(rivals[0]))}."
            )
        if time != layout.time and time not in clocks + worded and not table.header:
            raise InputError(
                f"column {time + 1} could hold weights or times. If it says when each contact was, "
                f"give {spelled('time_column', time + 1)}."
            )
    if end is None and duration is None:
        lengths = [k for k in numeric if k != time and vocabulary.says(table.heading(k), _LENGTHS)]
        later = [k for k in dated if k > time and _is_like(table.rows, k, time)]
        duration, end = (lengths[0], None) if lengths else (None, next(iter(later), None))
        doubtful = [k for k in numeric if k != time and _varies(layout, k)]
        if (
            doubtful
            and end is None
            and not (table.header or layout.konect or named.time is not None)
        ):
            first, second = sorted([time + 1, doubtful[0] + 1])
            raise InputError(
                f"columns {first} and {second} could both be times. Give "
                f"{spelled('time_column', first)}, and if there is one, "
                f"{spelled('end_column', second)} or {spelled('duration_column', second)}."
            )
    return _Columns(time, end, duration)


def _is_like(rows: Rows, one: int, other: int) -> bool:
    """Whether both columns have dates, or times of day, or the two together."""
    texts = [(rows.sample(k, 50) or [""])[0] for k in (one, other)]
    return len({(":" in text, text.partition(":")[0].isdecimal()) for text in texts}) == 1


def _varies(layout: Layout, position: int) -> bool:
    """Whether a column is more than a fact about one of the two people, such as their class."""
    rows = layout.table.rows[:2000]
    values = rows.keys(position).tolist()
    for people in (rows.keys(k).tolist() for k in layout.pair):
        known = len(set(people))
        if len(set(zip(people, values, strict=True))) == known < len(rows) / 4:
            return False
    return True


def _intervals(
    table: Table,
    columns: _Columns,
    used: list[int],
    contacts: Contacts,
    timing: Timing,
    notes: list[str],
) -> Intervals:
    rows, (time, end, duration) = table.rows, columns
    assert time is not None

    def shown(row: int) -> str:
        return checks.brief(rows.separator.join(rows.words(row)), 100)

    stamps = _with_heading(table, [time] if end is None else [time, end], timing)
    if stamps.kind == CLOCK:
        stamps = _with_dates(table, stamps, used, timing, notes)
    if end is not None:
        return intervals.from_ends(stamps, rows.lines, shown, timing, notes)
    if duration is None:
        return intervals.from_moments(stamps, contacts.pairs, timing, notes)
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
        if k not in used and (is_dates(table.rows, k) or vocabulary.says(table.heading(k), _DAYS))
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
