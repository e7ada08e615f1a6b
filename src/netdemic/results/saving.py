"""One way to save every result."""

from __future__ import annotations

import base64
import io
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from netdemic._support import files, packing
from netdemic._support.display import Displayed
from netdemic._support.files import Record
from netdemic.results.lacking import NotSavedError, Partial
from netdemic.results.plots.sketch import Names as Names
from netdemic.results.plots.sketch import Sketch as Sketch
from netdemic.results.plots.sketch import Which as Which

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")
SUFFIXES = (".csv", ".json", *PICTURES)


class Saveable(Partial, Displayed, ABC):
    """A result that is a table, a JSON document and a picture."""

    kind: ClassVar[str]

    @abstractmethod
    def to_frame(self) -> pd.DataFrame: ...

    @abstractmethod
    def to_dict(self) -> Record: ...

    @abstractmethod
    def _sketch(self, variables: Names, groups: Which) -> Sketch: ...

    def plot(
        self,
        ax: Axes | None = None,
        *,
        variables: Names = None,
        groups: Which = False,
        label: str | None = None,
        **style: object,
    ) -> Axes:
        """Draw the result with Matplotlib, and return the axes.

        Results that are drawn on the same axes get colours of their own, and share one legend.

        Args:
            ax: The axes to draw on. By default, those of a new figure.
            variables: One name or several, such as "incidence", ["S", "I"], a model's "theta",
                or "final_sizes" for their histogram. An unknown name lists the choices.
            groups: True for a line for each group, or the groups to draw, in shares of each.
            label: The result's name in the legend.
            **style: Matplotlib's keywords for the lines or bars, such as `color` or `linestyle`.
        """
        from netdemic.results.plots.drawing import draw

        return draw(ax, self._sketch(variables, groups), label, style)

    def _packed(self) -> Record:
        """What `load` needs beyond `to_dict`, as plain data and arrays."""
        return {}

    def to_json(self, *, whole: bool = False) -> str:
        """`to_dict` as strict JSON, with the name and version of its format.

        With `whole` it is what `save` writes, which adds the rest of the result under "packed".
        """
        content = dict(vars(self).get("_loaded_from") or self.to_dict())
        if not whole:
            content.pop("packed", None)
        elif "_loaded_from" not in vars(self) and (more := self._packed()):
            content["packed"] = packing.pack(more)
        return files.json_text(self.kind, content)

    def save(self, path: files.PathLike) -> Path:
        """Write a .csv, .json, .png, .svg or .pdf file, whole or not at all. `load` opens .json."""
        suffix = files.check_output(path, SUFFIXES)
        if suffix in PICTURES:
            save_picture(path, self._draw)
        elif suffix == ".csv":
            files.write_text(path, files.csv_text(self.to_frame()))
        else:
            files.write_text(path, self.to_json(whole=True) + "\n")
        return Path(path)

    def _draw(self, figure: Figure) -> None:
        self.plot(figure.add_subplot())

    def _picture(self) -> str | None:
        from matplotlib.figure import Figure

        figure, data = Figure(figsize=(5.6, 3.2), dpi=130, layout="constrained"), io.BytesIO()
        try:
            self.plot(figure.add_subplot())
        except NotSavedError:
            return None
        figure.savefig(data, format="png")
        return f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"


def save_picture(path: files.PathLike, draw: Callable[[Figure], object]) -> None:
    """Draw on a new figure, and write it in the format that the name asks for."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.8), dpi=150, layout="constrained")
    draw(figure)
    with files.atomic(path) as scratch:
        figure.savefig(scratch, format=Path(path).suffix[1:].lower())
