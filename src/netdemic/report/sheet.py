"""What all reports share: the filling of a template, and pictures that live in the page."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context
from matplotlib.figure import Figure

from netdemic._support import text
from netdemic._support.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Chart(NamedTuple):
    """An image as a data address, and what it shows."""

    source: str
    alternative: str


def fill(template: str, **values: object) -> str:
    """One page that needs no other file, no script and no connection. Jinja escapes all text."""
    environment = Environment(
        loader=PackageLoader("netdemic.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: text.for_terminal(value) if type(value) is str else value,
    )
    environment.filters |= {f.__name__: f for f in (text.figure, text.percent, text.points)}
    return environment.get_template(template).render(version=__version__, **values)


def chart(
    draw: Callable[[Axes], object], alternative: str, height: float = 3.3, kind: str = "svg"
) -> Chart:
    """Small enough that its text is still legible when a phone shrinks it."""
    data = io.BytesIO()
    with rc_context({"font.size": 11, "svg.hashsalt": "netdemic", "svg.fonttype": "path"}):
        picture = Figure(figsize=(4.8, height), dpi=220, layout="constrained")
        draw(picture.add_subplot())
        unstamped = dict.fromkeys(
            ("Date", "Creator", "Format", "Type") if kind == "svg" else ["Software"]
        )
        picture.savefig(data, format=kind, metadata=unstamped)
    media = "svg+xml" if kind == "svg" else kind
    return Chart(
        f"data:image/{media};base64,{base64.b64encode(data.getvalue()).decode()}", alternative
    )
