"""Read cells as numbers, with a decimal point or a decimal comma."""

import math
import re

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic.errors import InputError
from netdemic.io.options import spelled
from netdemic.io.text.cells import Rows

_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", ".", "-", "–", "—", "?"}
_MISSING |= {"missing", "unknown", "refused", "don't know", "dk", "no answer"}

_GROUPS = " \u00a0\u202f'’"
_PLAIN = {
    mark: re.compile(rf"[+-]?(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?")
    for mark in ".,"
}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{other}{_GROUPS}][0-9]{{3}})+(?:[{mark}][0-9]+)?")
    for mark, other in (".,", ",.")
}


def is_missing(text: str) -> bool:
    """Whether this is how people and programs write that a number is not known."""
    return text.lower() in _MISSING


def is_number(text: str) -> bool:
    """Whether this is a number with either decimal mark."""
    return not math.isnan(to_number(text, ".")) or not math.isnan(to_number(text, ","))


def to_number(text: str, mark: str) -> float:
    """The value, or NaN. Thousands may be grouped, and 5% is 0.05."""
    if _PLAIN[mark].fullmatch(text):
        return float(text.replace(",", "."))
    if _GROUPED[mark].fullmatch(text):
        return float(re.sub(rf"[^0-9{mark}-]", "", text).replace(",", "."))
    if text.endswith("%") and text.count("%") == 1:
        return to_number(text[:-1].rstrip(), mark) / 100
    return math.nan


def numbers(rows: Rows, cells: Ints, decimal: str | None) -> Floats:
    """The value of each cell, or NaN. `cells` is a column, or a block with all the rows."""
    values = cells.astype(float)
    distinct = rows.texts.distinct(cells)
    if distinct.size:
        texts = [rows.texts.text(cell) for cell in distinct.tolist()]
        mark = decimal or _decimal_mark(texts, rows.separator)
        table = np.empty(~distinct.min() + 1)
        table[~distinct] = [to_number(text, mark) for text in texts]
        written = cells < 0
        values[written] = table[~cells[written]]
    return values


def amounts(rows: Rows, cells: Ints, decimal: str | None, what: str) -> Floats:
    """As `numbers`, but each must be finite and 0 or more."""
    values = numbers(rows, cells, decimal)
    if (bad := np.argwhere(~(np.isfinite(values) & (values >= 0)))).size:
        text = rows.texts.text(cells[tuple(bad[0])])
        raise not_an_amount(int(rows.lines[bad[0, 0]]), text, what)
    return values


def not_an_amount(line: int, text: str, what: str, place: str = "line") -> InputError:
    """The error for a weight or a count that cannot be used."""
    return InputError(
        f"{place} {line:,} has {checks.brief(text) if text else 'nothing'} for {what}, which must "
        f"be a finite number, 0 or more. Mend or remove that {place}."
    )


def _decimal_mark(texts: list[str], separator: str) -> str:
    """The mark that some cell can only be read with. Where none tells, 1,234 is ambiguous."""
    doubtful = None
    for text in texts:
        if "," in text or "." in text:
            point, comma = (not math.isnan(to_number(text, mark)) for mark in ".,")
            if point != comma:
                return "." if point else ","
            if point and ("," in text or separator == ";"):
                doubtful = text
    if doubtful:
        raise InputError(
            f"the mark in {checks.brief(doubtful)} could be a decimal one or group thousands. "
            f"Give the decimal mark: {spelled('decimal', ',')} or {spelled('decimal', '.')}."
        )
    return "."
