"""Read a network from a file."""

import re
from collections.abc import Sequence
from pathlib import Path

from netdemic._support.files import PathLike
from netdemic.populations.network import Network


def read_network(
    path: PathLike, columns: Sequence[int | str] | None = None, weight: int | str | None = None
) -> Network:
    """Read a delimited edge list. Columns are named by header, or by position from 1."""
    lines = Path(path).read_text(encoding="utf-8-sig").splitlines()
    rows = [re.split(r"\s*[,;\s]\s*", line.strip()) for line in lines if line.strip()]
    rows = [row for row in rows if not row[0].startswith(("#", "%"))]
    header = rows.pop(0) if rows[0][0].lower() in ("source", "from", "i", "t") else []

    def position(name: int | str) -> int:
        return header.index(name) if name in header else int(name) - 1

    ends = [position(name) for name in columns or (1, 2)]
    pairs = [
        [int(row[k]) if re.fullmatch("0|-?[1-9][0-9]*", row[k]) else row[k] for k in ends]
        for row in rows
    ]
    weights = None if weight is None else [float(row[position(weight)]) for row in rows]
    return Network.from_edges(pairs, weights=weights)
