"""A logarithm of plain arithmetic, which a compiler can turn into vector instructions.

The C library's is a call, which keeps a loop to one number at a time. This one also gives the same
bits on every processor, as long as nothing may reorder or fuse its operations: no fast-math.
"""

import math

import numpy as np

from netdemic._support.jit import inline

_ROOT_HALF, _ONE = np.float64(math.sqrt(0.5)).view(np.uint64), np.float64(1).view(np.uint64)
_FRACTION = np.uint64(2**52 - 1)
_WHOLE = np.float64(2**52).view(np.uint64)  # A float whose lowest bit counts 1.
_LOG_2 = math.log(2)
# log((1 + s) / (1 − s)) / s as a polynomial in s², through the Chebyshev points of |s| ≤ 3 − 2√2.
_C0, _C1, _C2 = 1.9999999999999465, 0.6666666667966978, 0.39999994881878287
_C3, _C4, _C5 = 0.2857216630578553, 0.2217426460533623, 0.19607677323476227


@inline
def log(x: float) -> float:
    """For a positive, finite and normal x, with a relative error below 3e-14."""
    # x = 2^power × m with √½ ≤ m < √2, read from its bits: few processors convert 64-bit vectors.
    bits = np.float64(x).view(np.uint64) + (_ONE - _ROOT_HALF)
    power = np.uint64(bits >> np.uint64(52) | _WHOLE).view(np.float64) - (2.0**52 + 1023)
    m = np.uint64((bits & _FRACTION) + _ROOT_HALF).view(np.float64)
    s = (m - 1) / (m + 1)
    z = s * s
    zz = z * z
    series = (_C0 + _C1 * z) + zz * ((_C2 + _C3 * z) + zz * (_C4 + _C5 * z))
    return float(power * _LOG_2 + s * series)
