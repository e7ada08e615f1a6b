"""Tell which column holds the times, and which the counts, if any does."""

from typing import NamedTuple

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.cases import calendars, totals
from netdemic.io.cases.dates import looks_like_date
from netdemic.io.options import Column, Options
from netdemic.io.tables import vocabulary
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number

_TIME = (
    vocabulary.TIME
    | calendars.WEEK
    | {
        "days",
        "onset",
        "datum",
        "tag",
        "jour",
        "fecha",
        "dia",
    }
)
_COUNT = frozenset(
    ("cases", "count", "counts", "n", "incidence", "new", "confirmed", "reported", "infections")
) | {"fälle", "anzahl", "casos", "cas", "casi"}
_ABOUT_A_CASE = vocabulary.IDENTIFIER | vocabulary.TRAIT | vocabulary.HOME | {"case", "infector"}
_CALENDAR = calendars.YEAR | calendars.MONTH


class Columns(NamedTuple):
    """Positions from 0. A line list has no counts, and a bare list of counts no times."""

    time: int | None
    counts: int | None


def is_header(rows: Rows, options: Options) -> bool:
    """Whether the first row has words where the next has a number or a date."""

    def is_value(text: str) -> bool:
        return is_number(text) or looks_like_date(text)

    first = rows.words(0)
    if any(map(is_value, first)) and first[0]:
        return False
    return not all(map(is_missing, first))


def find_columns(table: Table, column: Column | None, time: Column | None) -> Columns:
    """Those that are named, and the others where only one choice makes sense."""
    samples = [_sample(table, k) for k in range(min(table.width, 200))]
    dated = [k for k, texts in enumerate(samples) if _mostly(texts, [*map(looks_like_date, texts)])]
    numeric = [k for k, texts in enumerate(samples) if _mostly(texts, [*map(is_number, texts)])]
    numeric = [k for k in numeric if k not in dated]
    timely = [k for k in numeric if _names_time(table.heading(k))]
    counts = None if column is None else table.position(column)
    when = None if time is None else table.position(time)
    if counts is not None and (counts == when or (when is None and counts in (*dated, *timely))):
        return Columns(counts, None)
    if when is None:
        clocks = dated or timely or _unnamed_clock(table, numeric, counts)
        if len(clocks) > 1:
            raise _ask(table, "times", clocks, "time", "--cases-time")
        when = clocks[0] if clocks else None
    if counts is not None:
        return Columns(when, counts)
    others = [k for k in numeric if k != when and k not in timely and not _is_label(table, k)]
    named = [k for k in others if says(table.heading(k), _COUNT)]
    named = named or [k for k in others if says(table.heading(k), totals.RUNNING)]
    named = named or [k for k, texts in enumerate(samples) if not texts and _only_counts(table, k)]
    repeats = when is not None and len(set(samples[when])) < len(samples[when])
    if when is not None and not named and (not others or (repeats and table.header)):
        rest = [k for k in range(len(samples)) if k != when and k not in others]
        if others and totals.places_of(table, rest, table.rows.column(when)) is not None:
            raise InputError(
                "it could be a line list, or hold counts for several places. Name the column of "
                f"counts, as in {_naming('column', '--cases-column', table.name(others[0]))}; or "
                f"for a line list, that of the times, {checks.brief(table.name(when))}."
            )
        return Columns(when, None)
    if len(likely := named or others) != 1:
        raise _ask(table, "counts", likely or range(table.width), "column", "--cases-column")
    return Columns(when, likely[0])


def _sample(table: Table, position: int) -> list[str]:
    return [text for text in table.rows.sample(position, 2000) if not is_missing(text)][:100]


def _mostly(texts: list[str], flags: list[bool]) -> bool:
    return bool(texts) and 2 * sum(flags) > len(flags)


def _names_time(heading: str) -> bool:
    return says(heading, _TIME) and not says(heading, _COUNT)


def _only_counts(table: Table, position: int) -> bool:
    """Whether the heading says so, even if the column is empty."""
    return table.heading(position).strip().lower() in _COUNT


def _is_label(table: Table, position: int) -> bool:
    """Whether a column of numbers says which row, or whose, rather than how many."""
    heading = table.heading(position)
    if not table.header or says(heading, _COUNT):
        return False
    return not heading or says(heading, _ABOUT_A_CASE | _CALENDAR | {"index", "unnamed", "row"})


def _unnamed_clock(table: Table, numeric: list[int], counts: int | None) -> list[int]:
    """Without a header, the first of several columns of numbers."""
    return [0] if not table.header and numeric[:1] == [0] and numeric[1:] and counts != 0 else []


def _ask(table: Table, what: str, positions: list[int] | range, name: str, flag: str) -> InputError:
    names = [table.name(k) for k in positions[:12]]
    return InputError(
        f"the {what} could be in any of the columns {checks.brief(names, 300)}. Name one, as in "
        f"{_naming(name, flag, names[0])}."
    )


def _naming(name: str, flag: str, column: Column) -> str:
    return f"{name}={checks.brief(column)} / {flag} {checks.brief(column)}"
