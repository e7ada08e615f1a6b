"""One way to save every result."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from netdemic._support import files
from netdemic._support.files import Record

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")
SUFFIXES = (".csv", ".json", *PICTURES)


class Saveable(ABC):
    """A result that is a table, a JSON document and a picture."""

    kind: ClassVar[str]

    @abstractmethod
    def to_frame(self) -> pd.DataFrame: ...

    @abstractmethod
    def to_dict(self) -> Record: ...

    @abstractmethod
    def plot(self, ax: Axes | None = None) -> Axes: ...

    def to_json(self) -> str:
        """`to_dict` as strict JSON, with the name and version of its format."""
        return files.json_text(self.kind, self.to_dict())

    def save(self, path: files.PathLike) -> Path:
        """Write a .csv, .json, .png, .svg or .pdf file, whole or not at all."""
        suffix = files.check_output(path, SUFFIXES)
        if suffix in PICTURES:
            save_picture(path, self._draw)
        else:
            text = files.csv_text(self.to_frame()) if suffix == ".csv" else self.to_json() + "\n"
            files.write_text(path, text)
        return Path(path)

    def _draw(self, figure: Figure) -> None:
        self.plot(figure.add_subplot())


def save_picture(path: files.PathLike, draw: Callable[[Figure], object]) -> None:
    """Draw on a new figure, and write it in the format that the name asks for."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.8), dpi=150, layout="constrained")
    draw(figure)
    with files.atomic(path) as scratch:
        figure.savefig(scratch, format=Path(path).suffix[1:].lower())
