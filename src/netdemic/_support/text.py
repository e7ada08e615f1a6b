"""Keep users' text as text, wherever it is written."""

import re

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def for_terminal(text: object) -> str:
    """Show control characters rather than obey them. Line breaks stay."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def for_plot(text: object) -> str:
    """Stop Matplotlib from reading `$x$` as mathematics."""
    return for_terminal(text).replace("$", r"\$")


def for_spreadsheet(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = isinstance(cell, str) and cell.lstrip("' ").startswith(FORMULA_STARTS)
    return f"'{cell}" if risky and not _NUMBER.fullmatch(str(cell)) else cell


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """For example "1 loop" or "1,200 loops"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
