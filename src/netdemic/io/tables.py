"""From text to a table: set comments, titles and footnotes aside, and find the header."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from netdemic._support import checks
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import headings
from netdemic.io.cells import Rows, head, scan
from netdemic.io.decimals import is_number
from netdemic.io.headers import is_header, is_plain_header, numeric_columns
from netdemic.io.options import SEPARATORS, Column, Options, spelled
from netdemic.io.scanner import BLANK
from netdemic.io.separators import find_separator

_MARKS = ("#", "%")
_MOST_TITLES = 20


@dataclass(frozen=True)
class Table:
    """Rows of data under a header, which is empty if the file has none."""

    rows: Rows
    header: list[str]
    width: int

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
            for fold in (str.strip, _folded):
                found = [k for k, text in enumerate(self.header) if fold(text) == fold(column)]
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


def read_rows(data: bytes, options: Options, notes: list[str]) -> tuple[Rows, list[str]]:
    """The rows from the header on, and the comment lines above them."""
    separator = SEPARATORS.get(options.separator or "", options.separator)
    if hint := re.match(rb'"?sep=([,;\t|])"?[,;]*\n', data):  # Excel's way to name the separator.
        separator, data = separator or hint[1].decode(), data[hint.end() - 1 :]
    lines = head(data)
    rows = scan(data, separator or find_separator(lines), options.comments is not False)
    if rows.marked.any():
        rows = _without_comments(rows, options, notes)
    if not len(rows):
        raise InputError("it holds no data. Check that it is the right file, and complete.")
    above = [line.strip() for line in lines[: rows.lines[0] - 1]]
    if titles := _count_titles(rows, options):
        notes.append(f"Skipped {counted(titles, 'title row')}, from line {rows.lines[0]:,}.")
    comments = [line for line in above if line.startswith(_MARKS)]
    return _without_sums(_without_footnotes(rows[titles:], notes), notes), comments


def to_table(
    rows: Rows,
    comments: list[str],
    options: Options,
    decide: Callable[[Rows, Options], bool] = is_header,
) -> Table:
    """Part the header from the data. It may be the first row, or the last comment."""
    header = _commented_header(rows, comments, options)
    if not header and (decide(rows, options) if options.header is None else options.header):
        header, rows = rows.words(0), _without_copies(rows)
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


def _folded(text: str) -> str:
    return " ".join(text.split()).casefold()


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


def _commented_header(rows: Rows, comments: list[str], options: Options) -> list[str]:
    if options.header is False or is_plain_header(rows, options):
        return []
    for comment in reversed(comments[-3:]):
        text = re.sub(r"^[#%\s]+((?i:columns|fields|format):)?", "", comment)
        for separator in (rows.separator, ",", " "):
            names = [name.strip(' "\t') for name in text.split(separator.strip(" ") or None)]
            if len(names) == rows.usual_width() and _are_headings(names, options):
                return names
    return []


def _are_headings(names: list[str], options: Options) -> bool:
    """Whether the words of a comment are headings, and not a remark of the same length."""
    if any(is_number(name) or name.endswith(":") for name in names):
        return False
    wanted = {_folded(name) for name in (*options.headings, str(options.weight))}
    known = headings.endpoint_pairs(names) or headings.are_twins(names)
    terse = all(headings.is_familiar(name) or len(name) < 3 for name in names)
    return bool(known or terse or wanted & set(map(_folded, names)))


def _without_comments(rows: Rows, options: Options, notes: list[str]) -> Rows:
    """Settle the lines such as `#a,b`, which may be comments or start with a label."""
    marked, plain = rows[rows.marked], rows[~rows.marked]
    if options.comments:
        return plain
    width = (plain if len(plain) else marked).usual_width()
    fits = (marked.widths == width) | (marked.filled == width)
    for position in numeric_columns(plain):
        fits &= (
            [is_number(rows.texts.text(cell)) for cell in marked.column(position).tolist()]
            if (position)
            else False
        )
    if rows.marked[0] and _are_headings([w.lstrip("#%") for w in rows.words(0)], options):
        fits[0] = False
    doubtful = marked[fits]
    if len(doubtful) and not _has_marked_labels(rows[~rows.marked | _spread(rows, fits)], width):
        raise InputError(
            f"line {doubtful.lines[0]:,} starts with {checks.brief(doubtful.words(0)[0])}, which "
            f"could be a comment or a label. Say whether # and % start comments: "
            f"{spelled('comments', True)} or {spelled('comments', False)}."
        )
    late = marked.lines[~fits & (marked.lines > (plain.lines[0] if len(plain) else 0))]
    if late.size:
        notes.append(
            f"Skipped {counted(late.size, 'comment')} among the data, from line {late[0]:,}. "
            f"If labels start with # or %, give {spelled('comments', False)}."
        )
    return rows[~rows.marked | _spread(rows, fits)]


def _spread(rows: Rows, of_marked: np.ndarray) -> np.ndarray:
    of_all = np.zeros(len(rows), dtype=bool)
    of_all[rows.marked] = of_marked
    return of_all


def _has_marked_labels(rows: Rows, width: int) -> bool:
    """Whether a label in the second column starts with # or %, where no comment can."""
    second = rows.texts.distinct(rows.column(min(1, width))).tolist()
    return any(rows.texts.text(cell).startswith(_MARKS) for cell in second)


def _count_titles(rows: Rows, options: Options) -> int:
    """How many rows stand above the header, or above a table of numbers."""
    top = rows[: _MOST_TITLES + 200]
    width = top[min(len(top) // 2, _MOST_TITLES) :].usual_width()
    for index in range(min(len(top) - 1, _MOST_TITLES)):
        if is_plain_header(top[index:], options):
            return index
        if not _may_be_title(top[index:], width):
            break
    else:
        index = min(len(top) - 1, _MOST_TITLES)
    if index == 0 or options.header is False:
        return index if numeric_columns(top[index:]) else 0
    apart = top.lines[index] > top.lines[index - 1] + 1
    prose = all(" " in " ".join(top.words(k)) for k in range(index)) and top.separator != " "
    if apart or prose or 0 in numeric_columns(top[index + 1 :] or top[index:]):
        return index
    return index if is_header(rows[index:], replace(options, header=None)) else 0


def _may_be_title(rows: Rows, width: int) -> bool:
    """Whether the first row is text that does not fit the table, or stands above its header."""
    texts = [text for text in rows.words(0) if text]
    if all(map(is_number, texts)):
        return False
    if len(texts) == 1 and width > 1:
        return not (rows.cells[rows.starts[1] :] == rows.row(0)[-1]).any()
    above_header = len(rows) > 2 and is_plain_header(rows[1:], Options())
    above_header = above_header and not np.array_equal(rows.row(0), rows.row(1))
    if rows.separator == " " and rows.widths[0] > width:
        return True
    return above_header or (rows.widths[0] < width - 1 and rows.row(0)[0] != BLANK)


def _without_footnotes(rows: Rows, notes: list[str]) -> Rows:
    """Drop remarks that stand alone in their rows, below an empty one at the end."""
    start = len(rows)
    while start > max(2, len(rows) - _MOST_TITLES) and _is_remark(rows, start - 1):
        start -= 1
    for index in range(start, len(rows)):
        if rows.lines[index] > rows.lines[index - 1] + 1:
            count = counted(len(rows) - index, "row")
            notes.append(f"Skipped {count} of remarks, from line {rows.lines[index]:,}.")
            return rows[:index]
    return rows


def _without_sums(rows: Rows, notes: list[str]) -> Rows:
    """Drop a last row such as `Total,,120`. A person of that name would have no number beside."""
    first, *rest = rows.words(len(rows) - 1)
    if len(rows) > 2 and first.lower() in ("total", "sum") and rest[1:] and not rest[0]:
        notes.append(f"Skipped the totals on line {rows.lines[-1]:,}.")
        return rows[:-1]
    return rows


def _is_remark(rows: Rows, index: int) -> bool:
    texts = rows.words(index)
    if rows.separator == " ":
        return texts[0].endswith(":")
    return len(texts) == 1 and (texts[0].count(" ") > 2 or ": " in texts[0])
