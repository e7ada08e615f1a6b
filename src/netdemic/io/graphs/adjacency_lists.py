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
_SIGNED = re.compile(r"#.*\n# GMT \w{3} ")  # How networkx starts such a file.


def is_adjacency_list(data: bytes, options: Options, name: str) -> bool:
    """Whether each row starts with another person, and the rest are people too.

    One row of the wrong length in an edge list must stay an error, so raggedness does not suffice.
    """
    lines = head(data, 1 << 13)
    declared = ".adjlist" in name or bool(_SIGNED.match("\n".join(lines[:2])))
    try:
        top = _rows("\n".join(lines).encode() + b"\n", options)
        if len(top) and _partner_columns(top):
            return True
        if not _starts_anew(top) or (top.filled.max() < 3 and not declared):
            return False
        rows = _rows(data, options)
    except InputError:
        return False
    if not _starts_anew(rows) or vocabulary.endpoint_pairs(rows.words(0)):
        return False
    if declared or _has_colons(lines):
        return True
    keys = _pairs(rows)
    if not np.isin(keys[:, 1], rows.keys(0)).all() or (keys[:, 0] == keys[:, 1]).any():
        return False
    people, ends = np.unique(keys, return_inverse=True)
    one, other = ends.reshape(-1, 2).T
    there, back = np.unique(one * len(people) + other), np.unique(other * len(people) + one)
    mutual = np.array_equal(there, back) and (len(rows) > 3 or np.ptp(rows.filled) > 0)
    return len(there) == len(keys) and bool(mutual or len(np.unique(rows.filled)) > 2)


def read_adjacency_list(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """Under headings such as friend1, friend2 and friend3, only those columns are partners."""
    rows = _rows(data, options)
    columns = _partner_columns(rows) if len(rows) and options.header is not False else []
    rows = rows[int(bool(columns or options.header)) :]
    if not len(rows) or (rows.keys(0) == BLANK).any():
        raise InputError("each row of an adjacency list must start with a person. Mend it.")
    owners = rows.keys(0)
    if columns:
        keys = np.concatenate([np.column_stack([owners, rows.keys(k)]) for k in columns])
        keys = keys[~np.isin(keys[:, 1], _fillers(rows, keys[:, 1], options))]
    else:
        keys = _pairs(rows)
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
    """The columns of a header that number a person's partners."""
    headings = [vocabulary.words(text) for text in rows.words(0)[:1000]]
    numbered = [
        (k, digits[0])
        for k, words in enumerate(headings)
        if len(digits := [word for word in words if word.isdecimal()]) == 1
        and (stem := set(words) - {*digits} - vocabulary.IDENTIFIER)
        and stem <= vocabulary.PARTNER
    ]
    if [number for _, number in numbered] != [str(k + 1) for k in range(len(numbered))]:
        return []
    # Under `id,partner1,partner2`, the id is the partnership's.
    owned = set(headings[0]) & vocabulary.PERSON - vocabulary.IDENTIFIER - vocabulary.PARTNER
    enough = len(numbered) > 2 or (len(numbered) == 2 and owned)
    labels = {
        word
        for k in range(1, min(len(rows), 5))
        for t in rows.words(k)
        for word in vocabulary.words(t)
    }
    return (
        [k for k, _ in numbered]
        if enough and numbered[0][0] and not labels & vocabulary.PARTNER
        else []
    )


def _fillers(rows: Rows, partners: Ints, options: Options) -> list[int]:
    """What fills the cells of those who name fewer partners, unless it is somebody's label."""
    if options.missing is not None:
        return [BLANK]
    strangers = np.setdiff1d(partners, rows.keys(0)).tolist()
    texts = {cell: rows.texts.text(cell) for cell in strangers}
    return [c for c, text in texts.items() if is_missing(text) or re.fullmatch(r"0|-\d+", text)]
