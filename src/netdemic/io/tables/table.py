"""A table: rows of data under a header, with columns that can be named."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product, zip_longest

import numpy as np

from netdemic._support import checks
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.options import Column, Options, Parts, spelled, split_parts
from netdemic.io.tables.first_row import (
    commented_header,
    continues_header,
    is_header,
)
from netdemic.io.tables.vocabulary import folded
from netdemic.io.text.cells import Rows


@dataclass(frozen=True)
class Table:
    """Rows of data under a header, which is empty if the file has none."""

    rows: Rows
    header: list[str]
    width: int
    tiers: tuple[list[str], ...] = ()  # The rows of a header that takes several.

    def name(self, position: int) -> Column:
        """How the user would name a column."""
        heading = self.heading(position)
        return heading if heading and self.header.count(heading) == 1 else position + 1

    def heading(self, position: int) -> str:
        """The heading of a column, or nothing."""
        return self.header[position] if position < len(self.header) else ""

    def names(self) -> list[Column]:
        """The names of the columns, for a message."""
        return [self.name(position) for position in range(min(self.width, 200))]

    def find(self, column: Column) -> int | None:
        """The position, from 0, of a heading in any letter case, or of a number counted from 1."""
        if isinstance(column, str):
            folds: tuple[Callable[[str], str], ...] = (str.strip, folded)
            for header, fold in product((self.header, *self.tiers), folds):
                found = [k for k, text in enumerate(header) if fold(text) == fold(column)]
                if len(found) > 1:
                    raise InputError(
                        f"columns {found[0] + 1} and {found[1] + 1} are both headed "
                        f"{checks.brief(column)}. Give the position of the one that you mean."
                    )
                if found:
                    return found[0]
            column = int(column) if re.fullmatch(r"\s*[0-9]{1,9}\s*", column) else 0
        return column - 1 if 1 <= column <= self.width else None

    def position(self, column: Column) -> int:
        """As `find`, for a column that must be there."""
        if (found := self.find(column)) is None:
            lacking = "" if self.header else "It has no header, so count the columns from 1. "
            raise InputError(
                f"it has no column {checks.brief(column)}. {lacking}"
                + checks.choices(column, self.names())
            )
        return found

    def positions(self, parts: Parts) -> tuple[int, ...]:
        """The columns of an ID, which may have several parts."""
        if isinstance(parts, str) and (found := self.find(parts)) is not None:
            return (found,)
        return tuple(map(self.position, split_parts(parts)))

    def joint_name(self, positions: tuple[int, ...]) -> Column:
        """How the user would name those columns."""
        names = [self.name(k) for k in positions]
        return "+".join(map(str, names)) if names[1:] else names[0]

    def check_widths(self, needed: int, advice: str = "") -> None:
        """Refuse a row whose cells may have slipped. Under a header, unused ones may be absent."""
        rows = self.rows
        least = needed if self.header and rows.separator != " " else self.filled_width()
        if (odd := np.flatnonzero((rows.filled > self.width) | (rows.widths < least))).size:
            raise self.odd_row(int(odd[0]), advice)

    def filled_width(self) -> int:
        """The width without trailing columns that are empty in every row."""
        return min(self.width, int(self.rows.filled.max(initial=0)))

    def odd_row(self, index: int, advice: str = "") -> InputError:
        """The error for a row of the wrong length."""
        rows = self.rows
        shown = checks.brief(rows.separator.join(rows.words(index)))
        return InputError(
            f"line {rows.lines[index]:,} has {counted(int(rows.widths[index]), 'cell')} where "
            f"{self.width:,} are expected: {shown}. Mend that line, and put quotes around any "
            f"label that holds the separator ({rows.separator!r}).{advice}"
        )


def to_table(
    rows: Rows,
    comments: list[str],
    options: Options,
    decide: Callable[[Rows, Options], bool] = is_header,
) -> Table:
    """Part the header from the data. It may be the first row, or the last comment."""
    header = commented_header(rows, comments, options)
    if not header and (decide(rows, options) if options.header is None else options.header):
        header, rows = rows.words(0), _without_copies(rows)
        if len(rows) and continues_header(header, rows):
            return _with_two_tiers(header, rows.words(0), rows[1:])
    if not len(rows):
        raise InputError(
            "it holds a header but no data. If its one row is data, say so: "
            f"{spelled('header', False)}."
        )
    width = rows.usual_width()
    if not header:
        return Table(rows, [], width)
    if len(header) == width - 1 and header[0] and _has_row_names(rows, width):
        header = ["", *header]
    if np.mean(rows.filled[:2000] > len(header)) < 0.5:
        width = len(header)
    elif rows.separator in " ," and rows.filled[0] > len(header):
        raise Table(rows, header, len(header)).odd_row(0)
    if rows.separator == " " and len(header) > rows.widths.max():
        # Spaces within the headings: they cannot be matched with the columns.
        return Table(rows, [], rows.usual_width())
    return Table(rows, header, width)


def _with_two_tiers(upper: list[str], lower: list[str], rows: Rows) -> Table:
    """An upper heading spans the blank cells to its right."""
    header, span = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        span = above or span
        header.append(below if below == span else f"{span} {below}".strip())
    return Table(rows, header, len(header), (lower, upper))


def _has_row_names(rows: Rows, width: int) -> bool:
    """Whether the rows start with a name that has no heading, as R's write.table leaves them."""
    names = rows[:2000].column(0)
    numbered = names.min() >= 0 and bool((np.diff(names) > 0).all())
    return numbered and int(rows.filled.max()) == width


def _without_copies(rows: Rows) -> Rows:
    """The rows below the header, but for its copies where files were joined."""
    header, body = rows.row(0), rows[1:]
    if header.max() >= 0 or len(header) < 2:
        return body
    copies = np.flatnonzero(body.column(len(header) - 1) == header[-1])
    for position, cell in enumerate(header[:20].tolist()):
        copies = copies[body[copies].column(position) == cell]
    return body[np.delete(np.arange(len(body)), copies)] if copies.size else body
