"""Array types."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Sparse = Any  # A sparse array of SciPy, which has no types.
Amounts = Floats | float


class HasArray(Protocol):
    """A NumPy array, a pandas Series or data frame, or the like."""

    def __array__(self) -> NDArray[Any]: ...


Numbers = Sequence[float] | HasArray
Matrix = Sequence[Numbers] | HasArray
Times = Numbers

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """Make the array read-only, so that an immutable object can hand it out."""
    array.flags.writeable = False
    return array


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """Divide element by element, with 0 where `bottom` is not positive (an empty class)."""
    result = np.zeros(np.broadcast(top, bottom).shape)
    np.divide(top, bottom, out=result, where=np.asarray(bottom) > 0)
    return result


def totals(index: Ints, values: ArrayLike | None, length: int = 0) -> Floats:
    """The sum of the values at each index."""
    return np.asarray(np.bincount(index, values, length), dtype=float)
