"""Rows of cells, as the scanner numbers them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from netdemic._support.arrays import Bools, Ints
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.labels import Label, in_order, parse_label
from netdemic.io.text import scanner
from netdemic.io.text.scanner import BLANK
from netdemic.populations.graph.labels import index_pairs


class Texts:
    """What the cells of one file say. Only the texts that are asked for are parsed."""

    def __init__(self, texts: list[str], source: bytes) -> None:
        self._texts, self._source = texts, source
        self._parsed = np.zeros(len(texts), dtype=bool)
        self._keys = np.empty(len(texts), dtype=np.int64)
        self._key_of: dict[Label, int] = {"": BLANK}

    def text(self, cell: int) -> str:
        """The cell as it was written."""
        return str(cell) if cell >= 0 else self._texts[~cell].strip()

    def label(self, cell: int) -> Label:
        """The person whom the cell names."""
        return int(cell) if cell >= 0 else parse_label(self._texts[~cell])

    def is_quoted(self, label: Label) -> bool:
        """Whether the file has this label in quotes anywhere."""
        return f'"{label}"'.encode() in self._source

    def add(self, texts: list[str]) -> Ints:
        """The keys of texts that are made from the file's own, as an ID is from its parts."""
        cells = ~np.arange(len(self._texts), len(self._texts) + len(texts))
        self._texts += texts
        self._parsed = np.append(self._parsed, np.zeros(len(texts), dtype=bool))
        self._keys = np.append(self._keys, cells)
        return self.keys(cells)

    def distinct(self, cells: Ints) -> Ints:
        """The cells that are not plain digits, once each."""
        wanted = np.zeros(len(self._texts), dtype=bool)
        wanted[~cells[cells < 0]] = True
        return ~np.flatnonzero(wanted)

    def keys(self, cells: Ints) -> Ints:
        """The cells, made equal where they name the same person, as 23 and 23.0 do."""
        if cells.size == 0 or cells.min() >= 0:
            return cells
        new = ~self.distinct(cells)
        new = new[~self._parsed[new]]
        self._keys[new] = [self._key(cell) for cell in (~new).tolist()]
        self._parsed[new] = True
        return np.where(cells < 0, self._keys[np.maximum(~cells, 0)], cells)

    def _key(self, cell: int) -> int:
        label = self.label(cell)
        if isinstance(label, int) and 0 <= label < 10**scanner.MAX_DIGITS:
            return label
        return self._key_of.setdefault(label, cell)

    def index(self, pairs: Ints) -> tuple[Ints, Sequence[Hashable]]:
        """Pairs of keys as pairs of indexes, and the sorted labels."""
        if (lowest := int(pairs.min())) >= 0:
            return index_pairs(pairs, None)
        indexes, shifted = index_pairs(pairs - lowest, None)
        labels = [self.label(key) for key in (np.array(shifted) + lowest).tolist()]
        order = sorted(range(len(labels)), key=lambda k: in_order(labels[k]))
        return np.argsort(order).astype(np.int32)[indexes], tuple(labels[k] for k in order)


@dataclass(frozen=True)
class Rows:
    """The rows that hold something. They need not be equally long."""

    cells: Ints
    texts: Texts
    separator: str
    starts: Ints
    filled: Ints  # The length of each row without its trailing empty cells.
    widths: Ints
    lines: Ints
    marked: Bools  # The row starts with # or %, but not plainly as a comment does.

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: slice | Bools | Ints) -> Rows:
        names = ("starts", "filled", "widths", "lines", "marked")
        return replace(self, **{name: getattr(self, name)[which] for name in names})

    def row(self, index: int) -> Ints:
        """The cells of one row, up to its last filled one."""
        return self.cells[self.starts[index] :][: self.filled[index]]

    def words(self, index: int) -> list[str]:
        """The text in each cell of one row."""
        return [self.texts.text(cell) for cell in self.row(index).tolist()]

    def column(self, position: int) -> Ints:
        """One cell of each row, counted from 0; blank where the row is too short."""
        cells: Ints = (
            self.cells[position:].take(self.starts, mode="clip")
            if (position < len(self.cells))
            else np.empty(len(self), np.int64)
        )
        cells[self.filled <= position] = BLANK
        return cells

    def pairs(self, ends: tuple[int, int]) -> Ints:
        """The `keys` of two columns, side by side."""
        begin, width = int(self.starts[0]), int(self.widths[0])
        whole = self.starts[-1] - begin == width * (len(self) - 1) and np.ptp(self.widths) == 0
        if whole and ends[0] + 1 == ends[1] < width:  # The usual case needs no copy.
            table = self.cells[begin : begin + width * len(self)].reshape(-1, width)
            return self.texts.keys(table[:, ends[0] : ends[1] + 1])
        return np.column_stack([self.keys(k) for k in ends])

    def keys(self, position: int) -> Ints:
        """A column, with equal numbers for equal labels."""
        return self.texts.keys(self.column(position))

    def sample(self, position: int, most: int = 200) -> list[str]:
        """The text of the filled cells at the top of a column."""
        cells = self[:most].column(position)
        return [self.texts.text(cell) for cell in cells[cells != BLANK].tolist()]

    def flat(self) -> tuple[Ints, Ints]:
        """Every cell up to the last filled one of its row, and the index of that row."""
        owners = np.repeat(np.arange(len(self)), self.filled)
        offsets = np.arange(len(owners)) - (np.cumsum(self.filled) - self.filled)[owners]
        return self.cells[self.starts[owners] + offsets], owners

    def shifted(self, by: Bools | int) -> Rows:
        """The rows without their first cell, where `by` is true."""
        return replace(
            self, starts=self.starts + by, filled=self.filled - by, widths=self.widths - by
        )

    def usual_width(self) -> int:
        """The commonest number of cells in a row; in a tie, that of the later row."""
        widths = self.widths[:2000]
        counts = np.bincount(widths)[widths]
        return int(widths[counts == counts.max()][-1])


def scan(data: bytes, separator: str, comments: bool = True) -> Rows:
    """Cut up text that ends in a line feed. A space stands for any run of spaces and tabs."""
    text = np.frombuffer(data, dtype=np.uint8)
    _check_line_lengths(data)
    lines, most = _measure(text, separator)
    cells, rows = np.empty(most, np.int64), np.empty((4, lines), np.int32)
    texts = np.empty(len(data) + 1, np.uint8)
    num_rows, num_cells, num_texts, unclosed = scanner.split(
        text, ord(separator), comments, cells, rows, texts
    )
    if unclosed:
        raise InputError(f'line {unclosed:,} opens a quote (") that is not closed. Mend that line.')
    cells, distinct = cells[:num_cells], [""]
    if num_texts:
        slots = np.zeros(2 << num_texts.bit_length(), np.int32)
        size = scanner.merge_texts(cells, texts, slots, np.empty(num_texts + 1, np.int32))
        distinct += str(texts[: size - 1].data, "utf-8").split("\0")
    starts, filled, widths, signed = rows[:, :num_rows]
    return Rows(
        cells, Texts(distinct, data), separator, starts, filled, widths, abs(signed), signed < 0
    )


def _measure(text: Ints, separator: str) -> tuple[int, int]:
    """The number of lines, and at most of cells."""
    lines = gaps = 0
    for begin in range(0, len(text), 2**18):  # In blocks that stay in the processor's cache.
        block = text[begin : begin + 2**18]
        lines += int(np.count_nonzero(block == ord("\n")))
        gaps += int(np.count_nonzero((block == ord(separator)) | (block == ord("\t"))))
    return lines, lines + gaps


def _check_line_lengths(data: bytes) -> None:
    begin = 0
    while begin < len(data):
        if (end := data.rfind(b"\n", begin, begin + limits.MAX_LINE_BYTES + 1)) < 0:
            line = data.count(b"\n", 0, begin) + 1
            raise InputError(
                f"line {line:,} is longer than the limit of {limits.MAX_LINE_BYTES:,} bytes. "
                "Put each row on a line of its own."
            )
        begin = end + 1


def head(data: bytes, size: int = 1 << 16) -> list[str]:
    """The first lines of a text, whole, unless a single one is huge."""
    end = data.find(b"\n", size, size + limits.MAX_LINE_BYTES // 10)
    return data[: end if end >= 0 else 2 * size].decode(errors="ignore").split("\n")
