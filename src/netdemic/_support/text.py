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


def figure(value: float) -> str:
    """Three significant figures, without an exponent unless the value is extreme."""
    return f"{value:,.0f}" if 999 < abs(value) < 1e9 else f"{value:.3g}"


def percent(share: float) -> str:
    """A proportion, which never rounds to 0% or 100% unless it is that."""
    if 0.9995 <= share < 1 - 1e-12:
        return ">99.9%"
    return f"{100 * share:.2g}%" if share < 0.01 else f"{100 * share:.1f}%".replace("100.0", "100")


def points(gap: float) -> str:
    """A difference of proportions, in percentage points."""
    return f"{100 * gap:.1g}" if 0 < gap < 1e-4 else f"{100 * gap:.2f}"
