"""Numbers of partners: one row for each person, or a table of how many have each number."""

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, totals
from netdemic._support.feedback import note
from netdemic._support.files import PathLike
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.options import Column, Options, check_column, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.first_row import header_verdict, numeric_columns
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.table import Table, to_table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import amounts, is_missing, is_number, numbers
from netdemic.io.text.source import file_name, load, naming
from netdemic.io.text.workbooks import as_text
from netdemic.populations.degrees import MAX_DEGREE, Degrees

_ROUNDING = 0.02  # How far the shares in a printed table may sum from the whole.
_FILLERS = frozenset(["of", "number", "num", "no", "total", "k"])


def read_degrees(
    path: PathLike,
    column: Column | None = None,
    *,
    counts: Column | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: Column | None = None,
) -> Degrees:
    """Read a degree distribution from a survey or a frequency table; "-" is standard input.

    Missing answers are left out, and counted in a note.

    Args:
        path: A table in any of the forms that `read_network` takes.
        column: The numbers of partners, by heading or by position counted from 1.
        counts: The column that says how many people, or what share, have each degree; or "none"
            if each row is one person. Needed only where the file leaves that unclear.
        header, separator, decimal, encoding, sheet: As for `read_network`.
    """
    named = {"column": column, "counts": counts}
    wanted = [check_column(name, value) for name, value in named.items() if value is not None]
    columns = tuple(name for name in wanted if name != "none")
    options = Options(
        columns, header=header, separator=separator, decimal=decimal, encoding=encoding, sheet=sheet
    )
    name, notes = file_name(path), list[str]()
    with naming(path):
        data, options = as_text(load(path), options, ("degrees", "survey", "data"), notes)
        table = to_table(*read_rows(data, options, notes, labelled=False), options, _is_header)
        position = _degree_column(table) if column is None else table.position(column)
        tally = _tally_column(table, position, counts)
        table.check_widths(1 + max(position, tally or 0))
        degrees, summary = _distribution(table, position, tally, options, notes)
    heading = f"Read {name}: {summary}; mean {degrees.mean:.5g}, largest {degrees.max_degree:,}."
    degrees._notes = tuple(map(note, [heading, *notes]))
    return degrees


def _is_header(rows: Rows, options: Options) -> bool:
    texts = rows.words(0)
    if all(is_number(text) or is_missing(text) for text in texts) and texts[0]:
        return False
    return header_verdict(rows, options) is not False


def _is_tally(heading: str) -> bool:
    words, tally = set(vocabulary.words(heading)), vocabulary.FREQUENCY | vocabulary.SHARE
    return (
        heading == "%"
        or (bool(words & tally) and words <= tally | _FILLERS)
        or heading.lower() == "number"
    )


def _data_columns(table: Table) -> list[int]:
    """The columns of numbers that do not just say whose row it is."""
    return [
        k
        for k in numeric_columns(table.rows)
        if not table.header
        or _is_tally(table.heading(k))
        or not set(vocabulary.words(table.heading(k)))
        <= vocabulary.PERSON | {"unnamed", "0", "index"}
    ]


def _degree_column(table: Table) -> int:
    if table.filled_width() == 1:
        return 0
    numeric = _data_columns(table)
    named = [k for k in range(table.width) if vocabulary.says(table.heading(k), vocabulary.DEGREE)]
    named = [k for k in named if not _is_tally(table.heading(k))]
    plain = [k for k in numeric if not _is_tally(table.heading(k)) and not _are_shares(table, k)]
    lone = len(numeric) == 1 and not vocabulary.says(table.heading(numeric[0]), vocabulary.TRAIT)
    if len(named) == 1 or lone:
        return named[0] if len(named) == 1 else numeric[0]
    if len(plain) == 1 and len(numeric) == table.filled_width():
        return plain[0]
    if not table.header and len(numeric) == 2:
        raise _survey_or_table(table, *numeric)
    likely = named or [k for k in numeric if "contact" in table.heading(k).lower()] or numeric
    names = [table.name(k) for k in likely] or table.names()
    raise InputError(
        f"it is unclear which of the columns {checks.brief(names, 600)} holds the numbers of "
        f"partners. Name it, as in {spelled('column', names[0])}."
    )


def _are_shares(table: Table, position: int) -> bool:
    texts = table.rows.sample(position, 100_000)
    mark = "," if any("," in text for text in texts) else "."
    values = numbers(table.rows, table.rows.column(position), mark)
    return bool(np.isfinite(values).all() and (values % 1).any()) and _is_whole(values.sum())


def _is_whole(total: float) -> bool:
    return any(abs(total / whole - 1) <= _ROUNDING for whole in (1, 100))


def _tally_column(table: Table, position: int, counts: Column | None) -> int | None:
    """The column of counts or shares, or None if each row is a person."""
    if counts is not None:
        found = None if counts == "none" and table.find(counts) is None else table.position(counts)
        if found == position:
            raise InputError("the degrees and their counts are the same column. Name two columns.")
        return found
    others = [k for k in _data_columns(table) if k != position]
    keys = table.rows.keys(position)
    distinct = len(np.unique(keys)) == len(keys)
    named = [k for k in range(table.width) if k != position and _is_tally(table.heading(k))]
    tallies = named or [k for k in others if distinct and _are_shares(table, k)]
    if tallies and distinct:
        return tallies[0]
    if tallies and table.width <= 3:
        raise _survey_or_table(table, position, tallies[0])
    rising = len(keys) > 2 and (np.diff(keys) > 0).all()
    beside = len(others) == 1 and others[0] > position
    if rising and beside and not vocabulary.says(table.heading(others[0]), vocabulary.TRAIT):
        raise _survey_or_table(table, position, others[0])
    return None


def _survey_or_table(table: Table, degree: int, tally: int) -> InputError:
    person = table.name(degree if table.header else tally)
    return InputError(
        "each row could be one person, or a degree and how many people have it. For the first, "
        f"give {spelled('column', person)} with {spelled('counts', 'none')}; for the second, "
        f"{spelled('column', table.name(degree))} with {spelled('counts', table.name(tally))}."
    )


def _distribution(
    table: Table, position: int, tally: int | None, options: Options, notes: list[str]
) -> tuple[Degrees, str]:
    rows, column = table.rows, checks.brief(table.name(position))
    answers = _answers(rows, position, options)
    people = np.ones(len(rows)) if tally is None else _tallies(table, tally, options)
    known = ~np.isnan(answers)
    if not people[known].any():
        raise InputError(f"column {column} holds no answers. Name another one.")
    missing = float(people[~known].sum())
    if table.width == 1:  # There, a missing answer is an empty line.
        missing += int(rows.lines[-1] - rows.lines[0]) + 1 - len(rows)
    if missing and (people % 1).any():
        notes.append(f"Left out missing answers, {missing / people.sum():.1%} of all.")
    elif missing:
        notes.append(f"Left out {counted(int(missing), 'missing answer')}.")
    values, inverse = np.unique(answers[known].astype(np.int64), return_inverse=True)
    degrees = Degrees._of(values, totals(inverse, people[known]))
    if tally is None:
        return (
            degrees,
            f"{counted(int(known.sum()), 'answer')} in column {column}, one for each person",
        )
    return degrees, (
        f"{counted(len(values), 'degree')} in column {column}, with their frequencies in column "
        f"{checks.brief(table.name(tally))}"
    )


def _answers(rows: Rows, position: int, options: Options) -> Floats:
    """Whole numbers, with NaN for a missing answer."""
    cells = rows.column(position)
    values = numbers(rows, cells, options.decimal)
    blanks = [
        cell for cell in rows.texts.distinct(cells).tolist() if is_missing(rows.texts.text(cell))
    ]
    valid = (values >= 0) & (values <= MAX_DEGREE) & (values == np.floor(values))
    if (bad := np.flatnonzero(~valid & ~np.isin(cells, blanks))).size:
        raise InputError(
            f"line {rows.lines[bad[0]]:,} has {checks.brief(rows.texts.text(cells[bad[0]]))} for a "
            f"number of partners, which must be a whole number from 0 to {MAX_DEGREE:,}. "
            "Mend it, or write NA if the answer is missing."
        )
    return values


def _tallies(table: Table, position: int, options: Options) -> Floats:
    rows, heading = table.rows, table.heading(position)
    values = amounts(rows, rows.column(position), options.decimal, "a count or share")
    if values.max() > 1e18:
        raise InputError(f"a count of {values.max():g} people is too large. Check that column.")
    if vocabulary.says(heading, vocabulary.SHARE) and not _is_whole(total := values.sum()):
        raise InputError(
            f"the shares in column {checks.brief(heading)} sum to {total:.6g}, not 1 or 100. "
            "Add the rows that are missing, or give counts."
        )
    return values
