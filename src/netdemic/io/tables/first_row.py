"""Tell whether the first row of a table is a header or data."""

import re

import numpy as np

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.options import Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number
from netdemic.io.text.separators import are_source_and_target

_MOST_COLUMNS = 40


def numeric_columns(rows: Rows) -> list[int]:
    """The columns that hold numbers nearly throughout the first rows."""
    width = min(int(rows.filled[:200].max(initial=0)), _MOST_COLUMNS)
    samples = ([text for text in rows.sample(k) if not is_missing(text)] for k in range(width))
    return [k for k, texts in enumerate(samples) if _mostly([is_number(text) for text in texts])]


def is_plain_header(rows: Rows, options: Options) -> bool:
    """Whether the first row has the headings that the user named, or the likes of from and to."""
    texts = rows.words(0)
    wanted = {name.strip().casefold() for name in options.headings}
    if wanted and wanted <= {text.casefold() for text in texts}:
        return True
    if are_source_and_target(texts):
        return True
    prose = rows.separator == " " and len(texts) > rows.usual_width()
    if prose or not (pairs := vocabulary.endpoint_pairs(texts, roles_only=True)):
        return False
    return not any(char.isdigit() for k in pairs[0] for char in texts[k]) and (
        not _recurs(rows, pairs[0])
    )


def is_header(rows: Rows, options: Options) -> bool:
    """Weigh the first row against the rest. If nothing tells, ask."""
    if (verdict := header_verdict(rows, options)) is not None:
        return verdict
    if len(rows) == 1 or _has_other_lone_pair(rows):
        return False
    raise InputError(
        f"line {rows.lines[0]:,} could be a header or a contact: "
        f"{checks.brief(rows.words(0))} occur nowhere else. "
        f"Say which: {spelled('header', True)} or {spelled('header', False)}."
    )


def header_verdict(rows: Rows, options: Options) -> bool | None:
    """Whether the first row is a header; None if it is words above words, and nothing tells."""
    texts, body = rows.words(0)[:_MOST_COLUMNS], rows[1:]
    if is_plain_header(rows, options) or _is_default_header(texts, body):
        return True
    named = [k for k, text in enumerate(texts) if text and not is_number(text)]
    pairs = vocabulary.endpoint_pairs(texts)
    if not named or (not pairs and any(map(is_number, texts[:3]))):
        return False
    shift = int(len(body) > 0 and body.usual_width() == len(texts) + 1)
    below = {k: [text for text in body.sample(k + shift) if text != texts[k]] for k in named}
    if any(_numbered_alike(texts[k], below[k]) for k in named):
        return False
    strange = [k for k in named[:3] if not vocabulary.is_familiar(texts[k])]
    numeric = [k for k in named if _mostly([_has_digit(text) for text in below[k]])]
    over_numbers = [k for k in numeric if all(map(is_number, below[k]))]
    if any(not is_missing(texts[k]) for k in over_numbers) and len(strange) < len(named[:3]):
        return True
    if _recurs(rows, strange):
        return False
    if any(
        not is_missing(texts[k]) and (k in over_numbers or not _has_digit(texts[k]))
        for k in numeric
    ):
        return True
    initials = all(len(text) == 1 for k in named for text in (texts[k], *below[k]))
    if initials:
        return False
    familiar = [k for k in named[:3] if k not in strange and not _recurs(rows, [k])]
    if familiar or ((pairs or vocabulary.are_twins(texts)) and len(body) > 0):
        return True
    return False if _recurs(rows, named[:2]) else None


def _mostly(flags: list[bool]) -> bool:
    return bool(flags) and sum(flags) >= 0.9 * len(flags)


def _has_digit(text: str) -> bool:
    return any(char.isdigit() for char in text)


def _is_default_header(texts: list[str], body: Rows) -> bool:
    """Whether the row is the 0, 1, … that pandas writes for columns without names."""
    numbers = [text for text in texts if text]
    if len(body) == 0 or numbers != [str(k) for k in range(len(numbers))]:
        return False
    if not texts[0]:
        return bool(body[:200].column(0).min() >= 0)
    below = body.sample(0) + body.sample(1)
    return len(numbers) > 1 and not any(map(is_number, below))


def _numbered_alike(text: str, below: list[str]) -> bool:
    """Whether the text is one of a series, as p1 is above p3."""
    shape = re.sub(r"\d+", "0", text)
    return "0" in shape and any(re.sub(r"\d+", "0", other) == shape for other in below)


def _recurs(rows: Rows, positions: list[int] | tuple[int, ...]) -> bool:
    """Whether one of these cells of the first row is found again, outside copies of that row."""
    if len(rows) < 2 or not positions:
        return False
    first, rest = rows.row(0), rows.cells[rows.starts[1] :]
    copies = np.ones(len(rows) - 1, dtype=bool)
    for position, cell in enumerate(first[:_MOST_COLUMNS].tolist()):
        copies &= rows[1:].column(position) == cell
    return any(np.count_nonzero(rest == first[k]) > copies.sum() for k in positions)


def _has_other_lone_pair(rows: Rows) -> bool:
    """Whether pairs who meet nobody else are usual here, so that the first row can be one too."""
    pairs = np.column_stack([rows.column(0), rows.column(1)])
    if (pairs[1:] == pairs[0]).all(axis=1).any():
        return True
    _, inverse, counts = np.unique(pairs, return_inverse=True, return_counts=True)
    lone = (counts[inverse.reshape(-1, 2)] == 1).all(axis=1)[1:]
    shapes = [{_shape(text) for text in rows[1:].sample(k)} for k in (0, 1)]
    alike = all(_shape(text) in seen for text, seen in zip(rows.words(0), shapes, strict=False))
    return alike and bool(lone.mean() > 0.2)


def _shape(text: str) -> tuple[bool, ...]:
    return text.islower(), text.isupper(), "_" in text, _has_digit(text)


def commented_header(rows: Rows, comments: list[str], options: Options) -> list[str]:
    """The headings in one of the last comments above the rows, if any."""
    if options.header is False or is_plain_header(rows, options):
        return []
    for comment in reversed(comments[-3:]):
        text = re.sub(r"^[#%\s]+((?i:columns|fields|format):)?", "", comment)
        for separator in (rows.separator, ",", " "):
            names = [name.strip(' "\t') for name in text.split(separator.strip(" ") or None)]
            if len(names) == rows.usual_width() and are_headings(names, options):
                return names
    return []


def are_headings(names: list[str], options: Options) -> bool:
    """Whether the words of a comment are headings, and not a remark of the same length."""
    if any(is_number(name) or name.endswith(":") for name in names):
        return False
    wanted = {vocabulary.folded(name) for name in (*options.headings, str(options.weight))}
    known = vocabulary.endpoint_pairs(names) or vocabulary.are_twins(names)
    terse = all(vocabulary.is_familiar(name) or len(name) < 3 for name in names)
    return bool(
        known or terse or names[0] == "index" or wanted & set(map(vocabulary.folded, names))
    )


def continues_header(header: list[str], rows: Rows) -> bool:
    """Whether the first row holds more headings: words, where all rows below have numbers."""
    texts = rows.words(0)[:_MOST_COLUMNS]
    written = [k for k, text in enumerate(texts) if not is_missing(text)]
    if len(rows) < 2 or not written or any(is_number(text) for text in texts):
        return False
    spans = len(set(header)) < len(header) or "" in header[1:] or len(texts) > len(header)
    familiar = any(vocabulary.is_familiar(texts[k]) for k in written)
    over_numbers = set(written) & set(numeric_columns(rows[1:]))
    worded = len(header) > 1 and len(over_numbers) > 1 and familiar
    return bool(over_numbers) and (spans or worded) and not _recurs(rows, list(over_numbers))
