"""Set aside what surrounds a table: comments, titles, footnotes and totals."""

import re
from dataclasses import replace

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.options import SEPARATORS, Options, spelled
from netdemic.io.tables.first_row import are_headings, is_header, is_plain_header, numeric_columns
from netdemic.io.text.cells import Rows, head, scan
from netdemic.io.text.decimals import is_number, numbers
from netdemic.io.text.scanner import BLANK
from netdemic.io.text.separators import find_separator

_MARKS = ("#", "%")
_MOST_TITLES = 20
_TOTALS = ("total", "sum", "all")


def read_rows(
    data: bytes, options: Options, notes: list[str], labelled: bool = True
) -> tuple[Rows, list[str]]:
    """The rows from the header on, and the comment lines above them.

    `labelled` rows may start with a person, who could be called Total.
    """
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
    return _without_totals(_without_footnotes(rows[titles:], notes), labelled, notes), comments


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
    if rows.marked[0] and are_headings([w.lstrip("#%") for w in rows.words(0)], options):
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


def _spread(rows: Rows, of_marked: Bools) -> Bools:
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
    if rows.separator == " " and rows.widths[0] > width:  # Unless these words are people.
        return bool(np.isin(rows.row(0), rows[1:].flat()[0]).mean() <= 0.5)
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


def _without_totals(rows: Rows, labelled: bool, notes: list[str]) -> Rows:
    """Drop a last row such as `Total,,120`. A person of that name would have no number beside."""
    first, *rest = rows.words(len(rows) - 1)
    if len(rows) <= 1 + labelled or first.lower() not in _TOTALS:
        return rows
    if not labelled or (first.lower() != "all" and ((rest[1:] and not rest[0]) or _adds_up(rows))):
        notes.append(f"Skipped the totals on line {rows.lines[-1]:,}.")
        return rows[:-1]
    return rows


def without_total_column(rows: Rows, decimal: str | None, notes: list[str]) -> Rows:
    """A matrix without a last column that holds its rows' sums, and the row that goes with it."""
    body = rows[1:]
    if len(body) < 2 or rows.words(0)[-1].lower() not in _TOTALS or np.ptp(body.filled) > 0:
        return rows
    if not (width := int(body.filled[0])) >= 3 or len(body) > 2 * width + 2:
        return rows
    values = numbers(body, np.column_stack([body.column(k) for k in range(width)]), decimal)
    sums = (np.nansum(values[:, first:-1], axis=1) for first in (0, 1))  # 1 is past the labels.
    if not any(np.allclose(each, values[:, -1], rtol=0.02) for each in sums):
        return rows
    notes.append("Skipped the totals in the last column.")
    rows = replace(rows, filled=rows.filled - 1, widths=rows.filled - 1)
    return rows[:-1] if rows.words(len(rows) - 1)[0].lower() in _TOTALS else rows


def _adds_up(rows: Rows) -> bool:
    """Whether a number in the last row is the sum of the several above it."""
    columns = (rows.column(k) for k in range(1, min(int(rows.filled[-1]), 40)))
    above = ((cells[-1], cells[:-1][cells[:-1] > 0]) for cells in columns)
    return any(len(cells) > 2 and last == cells.sum() for last, cells in above)


def _is_remark(rows: Rows, index: int) -> bool:
    texts = rows.words(index)
    if rows.separator == " ":
        return texts[0].endswith(":")
    return len(texts) == 1 and (texts[0].count(" ") > 2 or ": " in texts[0])
