"""Adjacency lists: a row holds a person, and then all of their partners.

networkx's reader knows neither quotes nor headings, and cannot tell such a file from an edge list.
"""

import re

import numpy as np

from netdemic._support.arrays import Ints
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts, with_values
from netdemic.io.options import SEPARATORS, Options
from netdemic.io.tables import vocabulary
from netdemic.io.text.cells import Rows, head, scan
from netdemic.io.text.decimals import is_missing
from netdemic.io.text.scanner import BLANK
from netdemic.io.text.separators import find_separator

_COLON = re.compile(r"[^\s:,;]+ ?:(\s|$)")
_FILLER = re.compile(r"0|-\d+|#.*[!?]")
_SIGNED = re.compile(r"#.*\n# GMT \w{3} ")  # How networkx starts such a file.


def is_adjacency_list(data: bytes, options: Options, name: str) -> bool:
    """Whether each row starts with another person, and the rest are people too.

    One row of the wrong length in an edge list must stay an error, so raggedness does not suffice.
    """
    lines = head(data, 1 << 13)
    declared = ".adjlist" in name or bool(_SIGNED.match("\n".join(lines[:2])))
    declared = declared or _has_colons(lines)
    try:
        top = _rows("\n".join(lines).encode() + b"\n", options)
        if not _starts_anew(top) or (top.filled.max() < 3 and not declared):
            return False
        rows = _rows(data, options)
    except InputError:
        return False
    if not _starts_anew(rows) or vocabulary.endpoint_pairs(rows.words(0)):
        return False
    if declared:
        return True
    keys = _pairs(rows)
    listed = np.isin(keys[:, 1], rows.keys(0))
    ragged = len(np.unique(rows.widths)) > 2  # Then some partners may lack a row of their own.
    if listed.mean() < (0.5 if ragged else 1) or (keys[:, 0] == keys[:, 1]).any():
        return False
    people, ends = np.unique(keys, return_inverse=True)
    one, other = ends.reshape(-1, 2).T
    there, back = np.unique(one * len(people) + other), np.unique(other * len(people) + one)
    mutual = np.array_equal(there, back) and (len(rows) > 3 or np.ptp(rows.filled) > 0)
    return len(there) == len(keys) and bool(mutual or len(np.unique(rows.filled)) > 2)


def read_adjacency_list(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their labels."""
    rows = _rows(data, options)
    if len(rows) and (nominations := read_nominations(rows, options)):
        return nominations
    rows = rows[int(bool(options.header)) :]
    return _contacts(rows, rows.keys(0), _pairs(rows), options)


def read_nominations(rows: Rows, options: Options) -> Contacts | None:
    """The contacts in a table with headings such as friend1, friend2 and friend3, if it has any."""
    columns = [] if options.header is False else _partner_columns(rows)
    others = [(k, text) for k, text in enumerate(rows.words(0)) if k not in columns and text]
    if not columns or not others:
        return None
    owner, heading = next((each for each in others if vocabulary.is_identifier(each[1])), others[0])
    if len(columns) == 2 and not vocabulary.names_person(heading):
        return None  # Under `id,partner1,partner2`, the id is the partnership's.
    rows = rows[1:]
    owners = rows.keys(owner)
    keys = np.concatenate([np.column_stack([owners, rows.keys(k)]) for k in columns])
    # What fills the cells of those who name fewer partners, unless it is somebody's label.
    strangers = np.setdiff1d(keys[:, 1], owners).tolist() if options.missing is None else []
    texts = {cell: rows.texts.text(cell) for cell in strangers}
    fillers = [cell for cell, text in texts.items() if is_missing(text) or _FILLER.fullmatch(text)]
    return _contacts(rows, owners, keys[~np.isin(keys[:, 1], [BLANK, *fillers])], options)


def _contacts(rows: Rows, owners: Ints, keys: Ints, options: Options) -> Contacts:
    if not len(rows) or (owners == BLANK).any():
        raise InputError(
            "each row of an adjacency list must say whose it is. Mend those that don't."
        )
    pairs, labels = rows.texts.index(np.concatenate([keys, np.column_stack([owners, owners])]))
    return with_values(Contacts("adjlist", pairs[: len(keys)], labels, len(rows)), None, options)


def _has_colons(lines: list[str]) -> bool:
    body = [line for line in lines if line.strip() and line[0] != "#"]
    return bool(body) and all(map(_COLON.match, body))


def _rows(data: bytes, options: Options) -> Rows:
    lines = head(data)
    separator = SEPARATORS.get(options.separator or "", options.separator)
    if _has_colons(lines):  # As in `1: 2, 3`.
        data, separator = re.sub(rb"(?m)^([^\s:]+) ?:|,", rb"\1 ", data), " "
    body = [re.sub(r'"[^"]*"', "q", line) for line in lines if line[:1] != "#"]
    separator = separator or find_separator([line for line in body if re.search(r"[\s,;|]", line)])
    rows = scan(data, separator, options.comments is not False)
    return rows[~rows.marked]


def _starts_anew(rows: Rows) -> bool:
    first = rows.keys(0)
    return len(np.unique(first)) == len(rows) > 1 and BLANK not in first


def _pairs(rows: Rows) -> Ints:
    cells, row = rows.shifted(1).flat()
    keys = np.column_stack([rows.keys(0)[row], rows.texts.keys(cells)])
    filled: Ints = keys[keys[:, 1] != BLANK]
    return filled


def _partner_columns(rows: Rows) -> list[int]:
    """The columns of a header that number a person's partners, from 1 on."""
    numbered = {}
    for position, text in enumerate(rows.words(0)[:1000]):
        words = set(vocabulary.words(text)) - (vocabulary.IDENTIFIER - {"no", "number"})
        digits = {word for word in words if word.isdecimal()}
        if len(digits) == 1 and digits < words and words - digits <= vocabulary.PARTNER:
            numbered[position] = int(*digits)
    if len(numbered) < 2 or sorted(numbered.values()) != list(range(1, len(numbered) + 1)):
        return []
    below = [text for k in numbered for text in rows[1:].sample(k, 5)]
    return [] if any(vocabulary.says(text, vocabulary.PARTNER) for text in below) else [*numbered]
