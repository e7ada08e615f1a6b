"""Surveys: a row for each person's number of partners, or for how many have each number."""

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic.errors import InputError
from netdemic.io.options import Column, Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.first_row import header_verdict, numeric_columns
from netdemic.io.tables.table import Table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import amounts, is_missing, is_number, numbers
from netdemic.populations.degrees import MAX_DEGREE

_ROUNDING = 0.02  # How far the shares in a printed table may sum from the whole.
_FILLERS = frozenset(["of", "number", "num", "no", "total", "k"])


def read_answers(
    table: Table, column: Column | None, counts: Column | None, options: Options
) -> tuple[Floats, Floats | None, str]:
    """Each row's degree or NaN, how many people it stands for if not one, and where they stand."""
    position = _degree_column(table) if column is None else table.position(column)
    tally = _tally_column(table, position, counts)
    table.check_widths(1 + max(position, tally or 0))
    where = f"in column {checks.brief(table.name(position))}"
    if tally is None and column is None and _are_labels(table, position):
        raise InputError(
            f"it looks like a table of people: no value {where} repeats, so these are labels and "
            "not numbers of partners. Give it as nodes / --nodes beside a file of contacts, or if "
            f"they are such numbers, give {spelled('column', table.name(position))}."
        )
    answers = _answers(table.rows, position, options)
    if tally is None:
        return answers, None, where
    where += f", with their frequencies in column {checks.brief(table.name(tally))}"
    return answers, _tallies(table, tally, options), where


def is_survey_header(rows: Rows, options: Options) -> bool:
    """Whether the first row is a header. No answer is a word, so in doubt it is."""
    texts = rows.words(0)
    if all(is_number(text) or is_missing(text) for text in texts) and texts[0]:
        return False
    return header_verdict(rows, options) is not False


def _are_labels(table: Table, position: int) -> bool:
    """Among a dozen people, some two have as many partners."""
    keys, heading = table.rows.keys(position), table.heading(position)
    named = vocabulary.says(heading, vocabulary.DEGREE | vocabulary.PARTNER)
    return not named and len(np.unique(keys)) == len(keys) >= 12 and keys.min() >= 0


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
    facts = vocabulary.TRAIT | vocabulary.HOME - {"h"}
    lone = len(numeric) == 1 and not vocabulary.says(table.heading(numeric[0]), facts)
    if len(named) == 1 or lone:
        return named[0] if len(named) == 1 else numeric[0]
    if len(plain) == 1 and len(numeric) == table.filled_width():
        return plain[0]
    if not table.header and len(numeric) == 2:
        raise _survey_or_table(table, *numeric)
    likely = named or [k for k in numeric if "contact" in table.heading(k).lower()] or numeric
    facts |= vocabulary.IDENTIFIER - {"no", "number"}
    names = [table.name(k) for k in likely if named or not vocabulary.says(table.heading(k), facts)]
    if not names:
        raise InputError(
            f"none of the columns {checks.brief(table.names(), 600)} looks like numbers of "
            "partners. If one is, name it with column / --column. A table of participants goes "
            "beside their diary, as nodes / --nodes."
        )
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


def _answers(rows: Rows, position: int, options: Options) -> Floats:
    """Whole numbers, with NaN for a missing answer."""
    cells = rows.column(position)
    values = numbers(rows, cells, options.decimal)
    blanks = [
        cell for cell in rows.texts.distinct(cells).tolist() if is_missing(rows.texts.text(cell))
    ]
    if options.missing:
        labels = {cell: rows.texts.label(cell) for cell in np.unique(cells).tolist()}
        blanks += [cell for cell, label in labels.items() if label in options.missing]
        values[np.isin(cells, blanks)] = np.nan
    valid = (values >= 0) & (values <= MAX_DEGREE) & (values == np.floor(values))
    if (bad := np.flatnonzero(~valid & ~np.isin(cells, blanks))).size:
        odd = map(rows.texts.label, dict.fromkeys(cells[bad].tolist()))
        raise InputError(
            f"line {rows.lines[bad[0]]:,} has {checks.brief(rows.texts.text(cells[bad[0]]))} for a "
            f"number of partners, which must be a whole number from 0 to {MAX_DEGREE:,}. "
            "Mend it, or if such values mean no answer, give "
            f"{spelled('missing', (*(options.missing or ()), *odd))}."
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
