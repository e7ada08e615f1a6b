"""The pieces of text that both the terminal and a page can show."""

from collections.abc import Sequence
from typing import NamedTuple

HELPS = "What helps"


class Point(NamedTuple):
    """One question of the first screen, answered in a few words and then in full."""

    question: str
    figure: str
    text: str


class Table(NamedTuple):
    """Rows of text, each led by its name.

    Attributes:
        chosen: The name of the row to stand out.
        bars: A proportion for each row, to draw beside it.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    chosen: str | None = None
    bars: Sequence[float] = ()


def listing(parts: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    *first, last = parts
    return f"{', '.join(first)} and {last}" if first else last


def quoted(name: object) -> str:
    """A user's own name for something."""
    return f"“{name}”"


def capital(text: str) -> str:
    """With its first letter in upper case, and the others as they are."""
    return text[:1].upper() + text[1:]
