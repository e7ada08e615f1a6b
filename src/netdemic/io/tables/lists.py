"""Cells that list several people, as in `7,"2, 3, 4"`. A label such as "Smith, J" is no list."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from netdemic._support import checks
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.labels import Label, parse_label
from netdemic.io.options import Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import Pair
from netdemic.io.tables.nobody import several_infectors
from netdemic.io.tables.table import Table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_number
from netdemic.io.text.scanner import BLANK
from netdemic.io.text.separators import are_source_and_target

_Lists = dict[int, list[str]]  # The parts of each cell that has several.

# From the surest sign of a list to the least sure. Labels hold spaces far more often than bars.
_MARKS = tuple(map(re.compile, (r"[;|\n]", r"[,&+/]| (?:and|or) ", r"\s")))
_ANY_MARK = re.compile(r"[;|,&+/\s]")
_SEVERAL = frozenset(
    ["contacts", "partners", "friends", "neighbours", "neighbors", "alters", "ids"]
)


def likely_ends(table: Table) -> list[Pair]:
    """A column of people with each that may list their partners, by the headings alone."""
    if not table.header:
        return [(0, 1)] * (table.width == 2)
    headings = list(enumerate(table.header[:60]))
    owner = next((k for k, text in headings if vocabulary.is_identifier(text)), 0)
    return [
        (owner, k)
        for k, text in headings
        if k != owner and (table.width == 2 or vocabulary.says(text, _SEVERAL | vocabulary.PARTNER))
    ]


def split_lists(table: Table, ends: Pair, options: Options, notes: list[str]) -> Table | None:
    """The table with a row for each person in a list; or None if these columns hold no lists."""
    if options.missing == ():
        return None
    for position, other in (ends[::-1], ends):
        if position == 0 and are_source_and_target(table.header):
            continue
        if not (lists := _find(table, position, other, options)):
            continue
        if vocabulary.names_infector(table.heading(position)):  # Only one of them can have been.
            if options.missing is None:
                return None  # `find_codes` asks, since it knows the other codes.
            raise several_infectors([*map(table.rows.texts.label, lists)], options.missing)
        notes.append(
            f"Took {counted(len(lists), 'cell')} of column {checks.brief(table.name(position))} "
            f"for lists of people, as {checks.brief(table.rows.texts.text(next(iter(lists))))}. "
            f"If each is one label, give {spelled('missing', 'none')}."
        )
        return replace(table, rows=_one_each(table.rows, position, lists))
    return None


def _find(table: Table, position: int, other: int, options: Options) -> _Lists:
    rows, texts = table.rows, table.rows.texts
    if not (cells := texts.distinct(rows.column(position))).size:
        return {}
    # Whoever also stands in the other column is one person, and so are labels like theirs.
    whole = np.isin(texts.keys(cells), rows.keys(other))
    some = slice(None, None, len(cells) // 2000 + 1)
    alike = [bool(_ANY_MARK.search(texts.text(cell))) for cell in cells[some].tolist()]
    if whole[some][alike].sum() > 0.1 * sum(alike):
        return {}
    marked = {
        cell: text
        for cell in cells[~whole].tolist()
        if _ANY_MARK.search(text := texts.text(cell))
        and texts.label(cell) not in (options.missing or ())
    }
    if not marked:
        return {}
    people = set(map(texts.label, np.unique(rows.pairs((position, other))).tolist()))
    plural = vocabulary.says(table.heading(position), _SEVERAL)
    for rank, mark in enumerate(_MARKS):
        lists = {cell: _parts(text, mark) for cell, text in marked.items() if mark.search(text)}
        if not (parts := list(chain.from_iterable(lists.values()))):
            continue
        known = np.mean([parse_label(part) in people for part in parts])
        lengths = set(map(len, lists.values()))
        shapes = {re.sub(r"\d+", "0", part) for part in parts}
        numbered = len(shapes) == 1 and "0" in min(shapes)
        decimals = all(is_number(marked[cell]) for cell in lists) and max(lengths) < 3
        if known >= 0.8 and not decimals and (rank < 2 or numbered or max(lengths) > 2):
            return lists
        if are_source_and_target(table.header):  # As netdemic writes it, with any labels.
            continue
        if (numbered and len(lengths) > 1) or (plural and rank == 0):
            return lists
        doubtful = known >= 0.3 or plural or (rank == 0 and len(lengths) > 1) or len(lengths) > 2
        if doubtful and rank < 2 and vocabulary.names_infector(table.heading(position)):
            return lists
        if doubtful and rank < 2:
            raise InputError(
                f"{checks.brief(marked[next(iter(lists))])} in column "
                f"{checks.brief(table.name(position))} could be one person or several. Give each "
                f"contact a row of its own, or if it is one person, {spelled('missing', 'none')}."
            )
    return {}


def _parts(text: str, mark: re.Pattern[str]) -> list[str]:
    return [bare for part in mark.split(_bare(text)) if (bare := part.strip().strip("'\""))]


def like_lists(labels: Sequence[Label]) -> list[int]:
    """The indexes of the labels that could be taken for lists of the others."""
    marked = {u: x for u, x in enumerate(labels) if isinstance(x, str) and _ANY_MARK.search(x)}
    people = set(labels) if marked else set()
    return [
        u
        for u, text in marked.items()
        if any(
            parse_label(part) in people
            for mark in _MARKS
            if mark.search(text)
            for part in _parts(text, mark)
        )
    ]


def _bare(text: str) -> str:
    """Without the brackets in which Python and JSON write a list."""
    return text[1:-1] if text[0] + text[-1] == "[]" else text


def _one_each(rows: Rows, position: int, lists: _Lists) -> Rows:
    column = rows.column(position).tolist()
    if any(rows.texts.text(cell).startswith("[") for cell in lists):  # So are those of one or none.
        written = {cell: _bare(rows.texts.text(cell) or " ") for cell in set(column)}
        lists = {cell: [text.strip(" '\"")] for cell, text in written.items()} | lists
    parts = list(dict.fromkeys(chain.from_iterable(lists.values())))
    keys = dict(zip(parts, rows.texts.add(parts).tolist(), strict=True))
    listed = {cell: [keys[part] for part in each] or [BLANK] for cell, each in lists.items()}
    people = [listed.get(cell, [cell]) for cell in column]
    counts = list(map(len, people))
    limits.check_attributes(sum(counts), int(rows.filled.max()))
    rows = rows[np.repeat(np.arange(len(rows)), counts)]
    cells = np.append(rows.flat()[0], np.full(rows.widths.max(), BLANK))
    starts, there = np.cumsum(rows.filled) - rows.filled, rows.filled > position
    cells[starts[there] + position] = np.fromiter(chain.from_iterable(people), np.int64)[there]
    return replace(rows, cells=cells, starts=starts)
