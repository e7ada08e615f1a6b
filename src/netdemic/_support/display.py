"""How populations, diseases and results show themselves in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import NamedTuple

from netdemic._support.text import figure, for_terminal

_MOST_ROWS = 20
_MOST_LETTERS = 300
# Jupyter would read $x$ as mathematics anywhere but in these classes.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'
_CELL = 'style="text-align:left;padding:0.2em 0.7em"'


class Table(NamedTuple):
    """Cells of any type. Only the first rows are read, so they may be many and lazy."""

    rows: Iterable[Sequence[object]]
    headings: Sequence[str] = ()


class Displayed:
    """In a notebook it is its `repr`, above its tables and its picture. All text stays text."""

    def _tables(self) -> Iterable[Table]:
        return ()

    def _picture(self) -> str | None:
        """An image, as a data address."""
        return None

    def _page(self) -> str | None:
        """A whole document, to show instead."""
        return None

    def _repr_html_(self) -> str:
        title = _text(repr(self))
        if page := self._page():  # In a frame, its style and its script cannot reach the notebook.
            look = "width:100%;height:42em;border:1px solid #8888;resize:vertical"
            return (
                f'<iframe sandbox="allow-scripts" title="{title}" style="{look}" '
                f'srcdoc="{escape(page)}"></iframe>'
            )
        parts = [f"<p><strong>{title}</strong></p>", *map(_table, self._tables())]
        if picture := self._picture():
            parts.append(f'<img alt="{title}" style="width:32em;max-width:100%" src="{picture}">')
        return f"<div {_PLAIN}>{''.join(parts)}</div>"


def _table(table: Table) -> str:
    rows = list(islice(table.rows, _MOST_ROWS + 1))
    if not rows:
        return ""
    rows[_MOST_ROWS:] = [["…"]] * (len(rows) > _MOST_ROWS)
    lines = [("th", table.headings)] * bool(table.headings) + [("td", row) for row in rows]
    cells = ("".join(f"<{tag} {_CELL}>{_text(x)}</{tag}>" for x in row) for tag, row in lines)
    return f"<table>{''.join(f'<tr>{each}</tr>' for each in cells)}</table>"


def _text(value: object) -> str:
    if isinstance(value, float):
        value = figure(value)
    text = for_terminal(value)
    return escape(text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…")
