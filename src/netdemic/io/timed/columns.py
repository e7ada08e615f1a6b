"""Which columns of a table of timed contacts say who met, and when."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.options import Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.dyads import truth_as_numbers
from netdemic.io.tables.edge_lists import Layout
from netdemic.io.tables.endpoints import find_endpoints, is_dates, numbers_rows
from netdemic.io.tables.first_row import numeric_columns
from netdemic.io.tables.table import Table
from netdemic.io.text.cells import Rows
from netdemic.io.timed.options import Timing, unit_in

_BEGINS = ("start", "begin", "onset", "first", "since", "entry", "debut")
_ENDS = ("end", "stop", "finish", "terminus", "last", "until", "exit", "offset", "fin")
_DURATIONS = ("duration", "dur", "length", "dt", "delta")
_LENGTHS = frozenset(("seconds", "secs", "minutes", "mins", "hours", "hrs", "days"))
_LENGTHS_ALONE = frozenset(("ms", "sec", "min", "hr", "weeks"))  # Not as in rssi_min.
_MOMENTS = frozenset(("t", "time", "timestamp", "datetime", "hour", "minute"))
DAYS = frozenset(("date", "day"))
_ELSE = vocabulary.PERSON - {"contact"} | {"censored"}


class Columns(NamedTuple):
    """Positions from 0."""

    time: int | None
    end: int | None
    duration: int | None


def people_in(table: Table, columns: Columns, options: Options) -> Sequence[int]:
    """Their two columns, where it takes the times to tell. Dates are never people."""
    rest = [k for k in range(table.width) if k not in columns]
    named = vocabulary.endpoint_pairs(table.header)
    if not any(k in columns or is_dates(table.rows, k) for pair in named for k in pair):
        return rest if len(rest) == 2 < table.width and not named else ()
    header = [
        "time" if k in columns or is_dates(table.rows, k) else heading
        for k, heading in enumerate(table.header)
    ]
    pair = rest if len(rest) == 2 else find_endpoints(replace(table, header=header))
    if options.directed:
        return sorted(pair, key=lambda k: not vocabulary.names_source(table.heading(k)))
    return pair


def unused_notes(layout: Layout, columns: Columns) -> Iterator[str]:
    """Notes on the columns that could be weights, or say how long the contacts were."""
    table, open_ended = layout.table, columns.end is None and columns.duration is None
    numeric = numeric_columns(table.rows)
    for k in (k for k in range(table.width) if k not in (*layout.taken, *columns)):
        heading, name = table.heading(k), table.name(k)
        unused = f"Column {checks.brief(name)} goes unused"
        if open_ended and (_has_stem(heading, _ENDS) or _has_stem(heading, _DURATIONS)):
            yield f"{unused}: every row lasts as long."
        elif open_ended and k in numeric and _could_be_lengths(layout, k):
            yield (
                f"{unused}: contacts count alike. If it says how long each lasted, give "
                f"{spelled('duration_column', name)}."
            )
        elif vocabulary.says(heading, vocabulary.WEIGHT - {"duration"}):
            yield f"{unused}: contacts count alike."


def _could_be_lengths(layout: Layout, position: int) -> bool:
    table = layout.table
    yes_or_no = np.isin(truth_as_numbers(table.rows[:2000], position), (0, 1)).all()
    other = vocabulary.says(table.heading(position), DAYS | vocabulary.TRAIT)
    counts = numbers_rows(table, table.rows, position)
    return not (yes_or_no or other or counts) and _varies(layout, position)


def _names_lengths(heading: str) -> bool:
    words = set(vocabulary.words(heading)) - {"contact", "total"}
    alone = len(words) == 1 and words <= _LENGTHS_ALONE
    return alone or (not words.isdisjoint(_LENGTHS) and "age" not in words)


def by_name(table: Table, timing: Timing) -> Columns:
    """Those that the user or the headings name."""

    def headed(stems: tuple[str, ...], option: str, over_dates: str = "") -> int | None:
        found = [k for k, heading in enumerate(table.header) if _has_stem(heading, stems)] or [
            k
            for k, heading in enumerate(table.header)
            if over_dates in vocabulary.words(heading) and is_dates(table.rows, k)
        ]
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
        time = headed(_BEGINS, "time_column", "from")
    if end is None and duration is None:
        end = headed(_ENDS, "end_column", "to")
        duration = headed(_DURATIONS, "duration_column") if end is None else None
    return Columns(time, end, duration)


def _is_clock(table: Table, position: int) -> bool:
    return is_dates(table.rows, position) and ":" in table.rows.sample(position, 50)[0]


def _has_stem(heading: str, stems: tuple[str, ...]) -> bool:
    """Whether it has one of these words, also as in tstart or endtime, and is about a time."""
    words = vocabulary.words(heading)
    bare = {w.removesuffix("time").removesuffix("date").removesuffix("s") for w in words}
    bare |= {*words, *(word.removeprefix("t") for word in words)}
    return not bare.isdisjoint(stems) and _ELSE.isdisjoint(words) and words != ["first"]


def completed(layout: Layout, named: Columns) -> Columns:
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
        lengths = [k for k in numeric if k != time and _names_lengths(table.heading(k))]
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
    return Columns(time, end, duration)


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
