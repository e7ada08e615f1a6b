"""Write files whole or not at all."""

from __future__ import annotations

import json
import math
import os
import secrets
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from netdemic._support.text import for_spreadsheet
from netdemic._support.version import __version__
from netdemic.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]

Record = dict[str, Any]
"""Plain data, as JSON holds it."""

FORMAT_VERSION = 1  # Of results and of sweeps' folders alike. New keys do not change it.
WRAPPING = ("format", "format_version", "netdemic_version", "packed")  # Around a result's content.
_PLAIN, _TEXT = {str, int, bool, type(None)}, {str}


def check_output(path: PathLike, suffixes: Collection[str]) -> str:
    """Refuse a hopeless destination before any work is done. Returns its suffix in lower case."""
    target = Path(path)
    if (suffix := target.suffix.lower()) not in suffixes:
        raise InputError(f"Cannot write {target}: the name must end in {', '.join(suffixes)}.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: make the folder {target.parent} first.")
    return suffix


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block succeeds."""
    target = Path(path).resolve()
    scratch = target.with_name(f".{secrets.token_hex(6)}.part{target.suffix}")
    try:
        yield scratch
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place."
        ) from error
    finally:
        if scratch.exists():
            scratch.unlink()


def as_keys(names: Iterable[Hashable]) -> list[str]:
    """Names as text. If two would be the same, as 1 and "1" would, text is put in quotes."""
    listed = list(names)
    keys = [str(name) for name in listed]
    return keys if len(set(keys)) == len(keys) else [repr(name) for name in listed]


def plain(value: object) -> Any:
    """Turn arrays, tuples and labels into what strict JSON holds. NaN and ±∞ become null."""
    if type(value) in _PLAIN or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, dict) and _TEXT.issuperset(map(type, value)):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return dict(zip(as_keys(value), map(plain, value.values()), strict=True))
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def json_text(kind: str, content: Mapping[str, object]) -> str:
    """A JSON document that says what it is, and in which version of the format."""
    header = {"format": f"netdemic-{kind}", "format_version": FORMAT_VERSION}
    return json.dumps(header | {"netdemic_version": __version__} | plain(content), allow_nan=False)


def csv_text(frame: pd.DataFrame) -> str:
    """A table as CSV in which no cell or heading is a formula."""
    import pandas as pd

    safe = frame.copy()
    for column in frame.columns:
        if frame[column].dtype.kind not in "biuf":
            # `Series.map` would turn whole numbers into floats where one is missing.
            cells = [for_spreadsheet(cell) for cell in frame[column]]
            safe[column] = pd.Series(cells, frame.index, dtype=object)
    safe.columns = [str(for_spreadsheet(column)) for column in frame.columns]
    return safe.to_csv(index=False, lineterminator="\n")


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 atomically."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
