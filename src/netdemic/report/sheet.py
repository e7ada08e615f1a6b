"""What all reports share: one template, and pictures that live in the page."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib import rc_context
from matplotlib.figure import Figure

from netdemic._support import text
from netdemic._support.files import Record
from netdemic._support.version import __version__
from netdemic.report.plain.parts import Point, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Chart(NamedTuple):
    """An image as a data address, what it shows in words, and how to read it."""

    source: str
    alternative: str
    caption: str


Block = str | Markup | Mapping[str, str] | Table | Chart | list[Table | Chart | None] | None
"""A paragraph, ready HTML, terms with their text, a table, a chart, or several side by side."""


class Section(NamedTuple):
    """A part of the page, which is left out if it has no blocks."""

    title: str
    blocks: Sequence[Block]
    folded: bool = False


def fill(
    title: str,
    subject: str,
    points: Sequence[Point],
    caveats: Sequence[str],
    sections: Sequence[Section],
    *,
    settings: Record,
    command: str | None,
    notes: Sequence[str] = (),
    script: str = "'none'",
) -> str:
    """One page that needs no other file and no connection. Jinja escapes all text.

    Args:
        script: The only script that may run, as a source of the page's security policy.
    """
    environment = Environment(
        loader=PackageLoader("netdemic.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: text.for_terminal(value) if type(value) is str else value,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template("sheet.html").render(
        title=title,
        subject=subject,
        points=points,
        caveats=caveats,
        sections=[each._replace(blocks=kept) for each in sections if (kept := _some(each.blocks))],
        settings=settings,
        version=settings.get("version", __version__),
        command=command,
        notes=notes,
        script=script,
    )


def _some(blocks: Sequence[Block]) -> list[Block]:
    rows = ([*filter(None, each)] if isinstance(each, list) else each for each in blocks)
    return [*filter(None, rows)]  # type: ignore[list-item]


def chart(
    draw: Callable[[Axes], object], alternative: str, caption: str, height: float = 3.4
) -> Chart:
    """Small enough that its text is still legible when a phone shrinks it."""
    data = io.BytesIO()
    with rc_context({"font.size": 11, "svg.hashsalt": "netdemic", "svg.fonttype": "path"}):
        picture = Figure(figsize=(4.8, height), layout="constrained")
        draw(picture.add_subplot())
        unstamped = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        picture.savefig(data, format="svg", metadata=unstamped)
    source = f"data:image/svg+xml;base64,{base64.b64encode(data.getvalue()).decode()}"
    return Chart(source, alternative, caption)
