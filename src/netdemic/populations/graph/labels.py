"""Turn pairs of users' labels into pairs of indexes."""

import numbers
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import HasArray, Ints
from netdemic.errors import InputError

Pairs = Iterable[Sequence[Hashable]] | HasArray


def index_pairs(pairs: object, num_nodes: int | None) -> tuple[Ints, Sequence[Hashable]]:
    """The pairs as indexes, and the labels: sorted if all are integers, else as they appear."""
    if hasattr(pairs, "to_numpy"):
        alike = len(set(getattr(pairs, "dtypes", ()))) == 1
        pairs = pairs.to_numpy() if alike else pairs.to_numpy(dtype=object)
    if isinstance(pairs, np.ndarray) and pairs.dtype.kind in "iu" and pairs.shape[1:] == (2,):
        return _index_integers(pairs, num_nodes)
    ends = [_label(end) for pair in _rows(pairs) for end in pair]
    if all(isinstance(end, int) and abs(end) < 2**63 for end in ends):
        return _index_integers(np.array(ends, dtype=np.int64).reshape(-1, 2), num_nodes)
    if num_nodes is not None:
        raise _outside(next(end for end in ends if end not in range(num_nodes)), num_nodes)
    index: dict[Hashable, int] = {}
    indexes = [index.setdefault(end, len(index)) for end in ends]
    return np.array(indexes, dtype=np.int32).reshape(-1, 2), tuple(index)


def _rows(pairs: object) -> Iterable[Iterable[object]]:
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(
            f"The edges must be pairs such as [(0, 1), (1, 2)], not {checks.brief(pairs)}. "
            "For a file, use read_network."
        )
    for number, pair in enumerate(pairs, 1):
        if isinstance(pair, str | bytes) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(
                f"Edge {number} is {checks.brief(pair)}, not a pair of people. "
                "Give two labels per edge, and any weights as weights=."
            )
        yield pair


def _label(value: object) -> Hashable:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    missing = value is None or type(value).__name__ in ("NAType", "NaTType")
    if missing or (isinstance(value, numbers.Real) and value != value):
        raise InputError(f"An edge has {value} for a person. Drop the rows with a missing label.")
    try:
        hash(value)
    except TypeError:
        raise InputError(
            f"{checks.brief(value)} cannot be a label. Use a number, a string or a tuple."
        ) from None
    return value


def _index_integers(pairs: Ints, num_nodes: int | None) -> tuple[Ints, Sequence[Hashable]]:
    if pairs.size == 0:
        return pairs, range(num_nodes or 0)
    lowest, highest = int(pairs.min()), int(pairs.max())
    if num_nodes is not None:
        if lowest < 0 or highest >= num_nodes:
            raise _outside(lowest if lowest < 0 else highest, num_nodes)
        return pairs, range(num_nodes)
    if lowest < 0 or highest > 4 * pairs.size + 1000:
        labels, indexes = np.unique(pairs, return_inverse=True)
        return indexes.reshape(-1, 2), tuple(labels.tolist())
    present = np.zeros(highest + 1, dtype=bool)
    present[pairs] = True
    places = np.cumsum(present, dtype=np.int32) - 1
    found = range(highest + 1) if present.all() else tuple(np.flatnonzero(present).tolist())
    return places.take(pairs.astype(np.intp, copy=False)), found


def _outside(label: object, num_nodes: int) -> InputError:
    return InputError(
        f"With num_nodes={num_nodes} the labels are 0 to {num_nodes - 1}, but an edge names "
        f"{checks.brief(label)}. Leave num_nodes out to use your own labels."
    )
