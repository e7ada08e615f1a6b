"""Cut UTF-8 text into cells. Every table takes this one path, whatever its size and content.

A cell becomes one number. Plain digits are their own value, so integer labels cost no text. Any
other cell is ~k for the k-th distinct text, and text 0 is the empty one.
"""

import numpy as np

from netdemic._support.arrays import Ints
from netdemic._support.jit import bare, inline

BLANK = ~0
MAX_DIGITS = 18

_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _PERCENT, _ZERO, _NINE = b'\t\n "#%09'


@bare
def split(
    data: Ints, separator: int, comments: bool, cells: Ints, rows: Ints, texts: Ints
) -> tuple[int, int, int, int]:
    """Fill `cells`, `texts` (each ends in 0) and `rows`, leaving out empty rows and comments.

    `rows` gets each row's first cell, its cells up to the last filled one, all its cells, and
    its line, negative if it starts with # or % and so may be a comment.
    Returns the numbers of rows, cells and texts, and the line of an unclosed quote, or 0.
    """
    at, line, num_rows, num_cells, num_texts, size = 0, 0, 0, 0, 0, 0
    while at < len(data):
        line += 1
        first, filled, first_line = num_cells, 0, line
        at = _skip_padding(data, at, separator)
        if comments and (data[at] == _HASH or data[at] == _PERCENT):
            first_line = -line
            if data[at + 1] <= _SPACE or data[at + 1] == data[at]:
                at = _line_end(data, at)
        while True:
            value, end = _digits(data, at, separator)
            if value < 0:
                end, stop, breaks = _copy_cell(data, at, separator, texts, size)
                if end < 0:
                    return 0, 0, 0, line
                line += breaks
                value, after = _digits(texts, size, _NEWLINE)
                if stop == size:
                    value = BLANK
                elif value < 0 or after != stop:
                    texts[stop] = 0
                    value, size, num_texts = ~1, stop + 1, num_texts + 1
            cells[num_cells] = value
            num_cells += 1
            if value != BLANK:
                filled = num_cells - first
            if data[end] == _NEWLINE:
                break
            at = _skip_padding(data, end + 1, separator)
            if separator == _SPACE and (
                data[at] == _NEWLINE or (comments and data[at] == _HASH and data[at + 1] <= _SPACE)
            ):
                end = _line_end(data, at)
                break
        at = end + 1
        if filled:
            rows[0, num_rows], rows[1, num_rows] = first, filled
            rows[2, num_rows], rows[3, num_rows] = num_cells - first, first_line
            num_rows += 1
        else:
            num_cells = first
    return num_rows, num_cells, num_texts, 0


@bare
def merge_texts(cells: Ints, texts: Ints, slots: Ints, starts: Ints) -> int:
    """Number the distinct texts, and move them to the front. Returns their total size."""
    at, size, count, mask = 0, 0, 0, len(slots) - 1
    for cell in range(len(cells)):
        if cells[cell] >= BLANK:
            continue
        length, digest = 0, np.uint64(0xCBF29CE484222325)  # FNV-1a
        while texts[at + length]:
            digest = (digest ^ np.uint64(texts[at + length])) * np.uint64(0x100000001B3)
            length += 1
        slot = np.int64(digest ^ (digest >> np.uint64(32))) & mask
        while slots[slot] and not _same(texts, starts[slots[slot]], at):
            slot = (slot + 1) & mask
        if not slots[slot]:
            count += 1
            slots[slot], starts[count] = count, size
            for offset in range(length + 1):
                texts[size + offset] = texts[at + offset]
            size += length + 1
        cells[cell] = ~slots[slot]
        at += length + 1
    return size


@inline
def _same(texts: Ints, one: int, other: int) -> bool:
    while texts[one] and texts[one] == texts[other]:
        one, other = one + 1, other + 1
    return bool(texts[one] == texts[other])


@inline
def _ends_cell(byte: int, separator: int) -> bool:
    return (byte == separator) | (byte == _NEWLINE) | ((separator == _SPACE) & (byte == _TAB))


@inline
def _skip_padding(data: Ints, at: int, separator: int) -> int:
    while data[at] == _SPACE or (data[at] == _TAB and separator != _TAB):
        at += 1
    return at


@inline
def _line_end(data: Ints, at: int) -> int:
    while data[at] != _NEWLINE:
        at += 1
    return at


@inline
def _digits(data: Ints, start: int, separator: int) -> tuple[int, int]:
    """The value of a cell of plain digits, or else −1; and where the digits end."""
    at, value = start, 0
    while _ZERO <= data[np.uint64(at)] <= _NINE:
        value = 10 * value + (np.int64(data[np.uint64(at)]) - _ZERO)  # type: ignore[assignment]
        at += 1
    plain = at - start == 1 or (1 < at - start <= MAX_DIGITS and data[start] != _ZERO)
    return (value if plain and _ends_cell(data[at], separator) else -1), at


@bare
def _copy_cell(data: Ints, at: int, separator: int, texts: Ints, size: int) -> tuple[int, int, int]:
    """Copy a cell without its quotes and padding, and put a line feed after it.

    Returns its end in `data` (−1 if a quote is left open), its end in `texts`, and its line breaks.
    """
    end, stop, breaks, quoted = at, size, 0, data[at] == _QUOTE
    if quoted:
        end += 1
        while end < len(data) and not (data[end] == _QUOTE and data[end + 1] != _QUOTE):
            breaks += data[end] == _NEWLINE
            texts[stop] = data[end]
            stop += 1
            end += 2 if data[end] == _QUOTE else 1
        if end >= len(data):
            return -1, 0, 0
        end = end + 1 if separator == _SPACE else _skip_padding(data, end + 1, separator)
        quoted = _ends_cell(data[end], separator)
        if breaks and not quoted:
            return -1, 0, 0
    if not quoted:  # Quotes around part of a cell, as in "Big" Jim, belong to its text.
        end, stop = at, size
        while not _ends_cell(data[end], separator):
            texts[stop] = data[end]
            stop, end = stop + 1, end + 1
    while stop > size and (texts[stop - 1] == _SPACE or texts[stop - 1] == _TAB):
        stop -= 1
    texts[stop] = _NEWLINE
    return end, stop, breaks
