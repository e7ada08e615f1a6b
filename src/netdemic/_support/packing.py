"""Arrays inside JSON, compactly, and checked reading of what JSON holds.

NumPy's own files are not used, since they would need a second file or an archive around the JSON.
The readers raise ValueError, which `load` reports as damage.
"""

import base64
import math
import zlib
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from netdemic._support import checks
from netdemic._support.files import Record, plain

MAX_BYTES = 2**30  # What the arrays of one file may unpack to.
_KINDS = {float: "iuf", int: "iu", bool: "b"}  # What each type can be read from.
_TYPES = ("bool", "int8", "int16", "int32", "int64", "float64")
_T = TypeVar("_T")

Array = NDArray[Any]


def pack(value: object) -> object:
    """Like `plain`, but arrays are compressed, and keep NaN and ±∞."""
    if isinstance(value, np.ndarray):
        return _packed(value)
    if isinstance(value, Mapping):
        return plain({key: pack(item) for key, item in value.items()})
    return [pack(item) for item in value] if isinstance(value, list | tuple) else plain(value)


def _packed(values: Array) -> Record:
    whole = values.dtype.kind in "iu"
    steps = whole and values.ndim > 2  # Counts over time change little from one time to the next.
    if steps:
        values = np.diff(values, axis=1, prepend=np.zeros_like(values[:, :1]))
    name = "bool" if values.dtype == bool else "float64"
    if whole:
        reach = max(-int(values.min(initial=0)), int(values.max(initial=0)))
        name = next(f"int{bits}" for bits in (8, 16, 32, 64) if reach < 2 ** (bits - 1))
    flat = values.astype(np.dtype(name).newbyteorder("<")).ravel()
    planes = flat.view(np.uint8).reshape(-1, flat.itemsize).T  # Like bytes together pack better.
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE if steps else zlib.Z_DEFAULT_STRATEGY)
    data = base64.b64encode(packer.compress(planes.tobytes()) + packer.flush()).decode()
    return {"dtype": name, "shape": list(values.shape), "steps": steps, "zlib": data}


def packed_size(values: Array) -> float:
    """About how many characters an array packs to, judged by a sample of its rows."""
    sample = values[:: 1 + len(values) // 200]
    return len(_packed(sample)["zlib"]) * len(values) / max(len(sample), 1)


def unpacked_size(stored: Record) -> int:
    """The memory that a packed array takes once it is read; 0 for anything else."""
    shape = stored.get("shape")
    if "zlib" not in stored or type(shape) is not list or any(type(n) is not int for n in shape):
        return 0
    return abs(math.prod(shape[:32])) * (8 if stored.get("dtype") in ("int64", "float64") else 4)


def array(
    stored: object,
    kind: type,
    shape: Sequence[int | None] | None = (None,),
    null: float | None = None,
) -> Array:
    """A list or a packed array, of float, int or bool.

    Args:
        shape: What it must be, with None for any length. None allows any shape.
        null: What JSON's null stands for in a list, if it may occur.
    """
    if isinstance(stored, dict):
        values = _unpacked(stored)
    else:
        cells = checked(stored, list)
        values = np.array(cells if null is None else [null if x is None else x for x in cells])
    if values.size and values.dtype.kind not in _KINDS[kind]:
        raise ValueError(f"{checks.brief(stored)} does not hold values of type {kind.__name__}")
    if shape is not None and not (
        len(shape) == values.ndim
        and all(wanted in (None, n) for wanted, n in zip(shape, values.shape, strict=True))
    ):
        raise ValueError(f"an array has the shape {values.shape}, which does not fit the rest")
    return values if kind is int and values.size else values.astype(kind, copy=False)


def _unpacked(stored: Record) -> Array:
    if stored["dtype"] not in _TYPES:
        raise ValueError(f"an array has the unknown type {checks.brief(stored['dtype'])}")
    dtype = np.dtype(stored["dtype"]).newbyteorder("<")
    shape = [checked(n, int) for n in checked(stored["shape"], list)]
    if len(shape) > 32 or min(shape, default=0) < 0:
        raise ValueError("an array has an impossible shape")
    size, stream = math.prod(shape) * dtype.itemsize, zlib.decompressobj()
    try:
        data = stream.decompress(base64.b64decode(stored["zlib"], validate=True), size + 1)
    except (zlib.error, ValueError):
        data = b""
    if len(data) != size or not stream.eof:
        raise ValueError("a packed array is not as it was written")
    planes = np.frombuffer(data, np.uint8).reshape(dtype.itemsize, -1)
    values = planes.T.copy().view(dtype).reshape(shape)
    if dtype.kind == "i":
        values = values.astype(np.promote_types(dtype, np.int32))
    return np.cumsum(values, axis=1, out=values) if stored["steps"] else values


def checked(value: object, kind: type[_T]) -> _T:
    """A value of this type. A whole number will do for a float."""
    if kind is float and type(value) is int:
        value = float(value)
    if type(value) is not kind:
        raise ValueError(f"{checks.brief(value)} is not of type {kind.__name__}")
    return value


def optional(value: object, kind: type[_T]) -> _T | None:
    """The same, or None."""
    return None if value is None else checked(value, kind)


def number(value: object, null: float) -> float:
    """A float, for which JSON's null stands for this."""
    return null if value is None else checked(value, float)


def listed(values: object, kind: type[_T]) -> list[_T]:
    """A list of them."""
    return [checked(value, kind) for value in checked(values, list)]


def label(stored: object) -> Hashable:
    """The name of a person or a group. No list can be one, so a list was a tuple."""
    if isinstance(stored, dict):
        raise ValueError(f"{checks.brief(stored)} is no label")
    return tuple(map(label, stored)) if isinstance(stored, list) else stored
