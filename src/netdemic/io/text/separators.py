"""Tell what separates the cells of a table."""

import re
from collections import Counter
from collections.abc import Sequence

from netdemic.io.text.decimals import is_number

_QUOTED = re.compile(r'"[^"]*"')
_DELIMITERS = "\t;,|"  # In a tie, the one that is least likely within a cell wins.


def find_separator(lines: list[str]) -> str:
    """The separator that gives the first lines the most even rows."""
    lines = [line for line in lines if line.strip(" \t,;")]
    lines = [line for line in lines if not line.lstrip().startswith(("#", "%"))] or lines
    for delimiter in _DELIMITERS:
        if lines and are_source_and_target(lines[0].split(delimiter)):
            return delimiter
    lines = [_QUOTED.sub("q", line) for line in lines[:300]]
    evenness = {mark: _evenness([line.count(mark) + 1 for line in lines]) for mark in _DELIMITERS}
    best = max(evenness, key=evenness.__getitem__)
    spaced = _evenness([len(line.split()) for line in lines])
    if not evenness[best]:
        return " " if spaced else "\t"
    if evenness[best] < min(spaced, 0.5) or (spaced >= evenness[best] and _spaced(lines, best)):
        return " "
    return best


def _evenness(widths: list[int]) -> float:
    """The share of the rows that have the usual width, if that is 2 or more. Titles don't count."""
    titles = next((k for k, width in enumerate(widths) if width > 1), len(widths))
    if titles <= min(len(widths) - titles + 1, 20):
        widths = widths[titles:]
    split = Counter(width for width in widths if width > 1)
    return max(split.values()) / len(widths) if split.total() >= len(widths) / 2 > 0 else 0.0


def _spaced(lines: list[str], delimiter: str) -> bool:
    """Whether spaces separate the cells, although the delimiter is on most lines too."""
    rows = [line for line in lines[1:] or lines if delimiter in line]
    if delimiter == ",":  # Decimal commas, after at least two other cells.
        cells = [(k, cell) for line in rows for k, cell in enumerate(line.split()) if "," in cell]
        return bool(cells) and all(k > 1 and re.fullmatch(r"-?\d+,\d+", cell) for k, cell in cells)
    if delimiter != "\t":
        return False
    padded = len({line.count("\t") for line in rows}) > 1 and any("\t\t" in row for row in rows)
    mixed = any(re.search(r"\d +\d", line) for line in rows)
    if mixed and all(is_number(cell) for line in rows for cell in line.split()):
        return True
    return padded and len({len(line.split()) for line in lines}) == 1


def are_source_and_target(headings: Sequence[str]) -> bool:
    """Whether a row starts as the header of the files that netdemic writes."""
    return [heading.strip(' "').lower() for heading in headings[:2]] == ["source", "target"]
