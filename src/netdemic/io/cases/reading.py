"""The function `read_cases`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.files import PathLike
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.cases.columns import find_columns, is_header
from netdemic.io.cases.series import CaseFile, shown
from netdemic.io.options import (
    Codes,
    Column,
    Options,
    check_choice,
    check_codes,
    check_column,
)
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.table import to_table
from netdemic.io.text.archives import unpack
from netdemic.io.text.cells import head
from netdemic.io.text.loading import as_text
from netdemic.io.text.separators import find_separator
from netdemic.io.text.source import file_name, naming, read_bytes

_SHEETS = ("cases", "counts", "linelist", "line list", "data")
_SHARED_FLAGS = re.compile(r"--(no-)?(sheet|encoding|decimal|header)\b")


def read_cases(
    path: PathLike,
    column: Column | None = None,
    *,
    time: Column | None = None,
    day_first: bool | None = None,
    cumulative: bool | None = None,
    missing: Codes | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: Column | None = None,
) -> pd.Series[float]:
    """Read counts by date or by time, from a table of counts or a line list.

    In a table, a day that is left out is NaN. In a line list, a day without cases is 0.

    Args:
        path: A table in any of the forms that `read_network` takes; "-" is standard input.
        column: The counts, by heading or by position counted from 1. A line list has none.
        time: The dates, or the numbers of the days or weeks.
        day_first: Whether 01/02/2024 is 1 February. Needed only if no date in the file tells.
        cumulative: Whether the counts are running totals, which are then turned into new cases.
        missing: Further codes for no count, or in a line list for no illness, such as [-1].
        header, separator, decimal, encoding, sheet: As for `read_network`.
    """
    named = {"column": column, "time": time}
    wanted = tuple(check_column(name, value) for name, value in named.items() if value is not None)
    for name, value in (("day_first", day_first), ("cumulative", cumulative)):
        check_choice(name, value, (True, False))
    options = Options(
        wanted,
        header=header,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        missing=check_codes(missing),
    )
    name, notes = file_name(path), list[str]()
    with naming(path), _own_flags():
        data, options = as_text(unpack(read_bytes(path))[0], options, _SHEETS, notes)
        rows, comments = read_rows(data, _separated(data, options), notes, labelled=False)
        table = to_table(rows, comments, options, is_header)
        when, counts = find_columns(table, column, time)
        table.check_widths(1)
        file = CaseFile(table, options, notes)
        if counts is None:
            assert when is not None
            cases, kind = file.line_list(when, day_first), "a line list"
        else:
            cases, kind = file.counts(counts, when, day_first, cumulative), "a table"
    used = table.name(when or 0) if counts is None else table.name(counts)
    note(
        f"Read {name}: {kind}, column {checks.brief(used)}; {counted(int(cases.count()), 'count')} "
        f"from {shown(cases.index[0])} to {shown(cases.index[-1])}, {cases.sum():,.0f} in all."
    )
    for remark in notes:
        note(remark)
    return (cases if cases.hasnans else cases.astype(np.int64)).rename("cases")  # type: ignore[return-value]


@contextmanager
def _own_flags() -> Iterator[None]:
    """Without their prefix, the flags that the tables' errors name are for the file of contacts."""
    try:
        yield
    except InputError as error:
        raise InputError(_SHARED_FLAGS.sub(r"--\1cases-\2", str(error))) from None


def _separated(data: bytes, options: Options) -> Options:
    """The spaces in a date such as 11 Mar 2024 part no columns."""
    lines = [line.strip() for line in head(data) if line.strip()]
    if options.separator is not None or not lines or find_separator(lines) != " ":
        return options
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in lines) > len(lines) and mark in lines[0]:
            return replace(options, separator=mark)
    return options
