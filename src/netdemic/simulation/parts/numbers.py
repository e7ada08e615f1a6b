"""Whole numbers in kernels."""

import numpy as np

from netdemic._support.jit import inline


@inline
def wide(number: int) -> int:
    """As an int64. Numba compiles a function anew for each type that it is given."""
    return int(np.int64(number))
