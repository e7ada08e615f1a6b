"""Pick out some of 64 elements with no branch for each: compare them at once, and walk the bits.

Numba has no word for either step, so both are written in LLVM's own language, which every
processor translates to what it has.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from netdemic._support.jit import inline

BLOCK = 64


def _plain_less(left: Any, right: Any, begin: int) -> np.uint64:
    found = left[begin : begin + BLOCK] < right[begin : begin + BLOCK]
    return np.uint64(np.packbits(found, bitorder="little").view("<u8")[0])


def _less(context: Any, left: Any, right: Any, begin: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, blocks = ir.VectorType(context.get_data_type(left.dtype), BLOCK), []
        for kind, array in zip(signature.args[:2], arguments, strict=False):
            data = context.make_array(kind)(context, builder, array).data
            start = builder.bitcast(builder.gep(data, [arguments[2]]), vector.as_pointer())
            blocks.append(builder.load(start, align=1))
        floats = isinstance(left.dtype, numba.types.Float)
        found = (builder.fcmp_ordered if floats else builder.icmp_signed)("<", *blocks)
        return builder.bitcast(found, ir.IntType(BLOCK))

    return (numba.uint64(left, right, numba.intp), generate) if left.dtype == right.dtype else None


def _highest(context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], ir.IntType(1)(1))
        return builder.xor(zeros, zeros.type(BLOCK - 1))

    return numba.uint64(numba.uint64), generate


_PLAIN = numba.config.DISABLE_JIT
_less_bits: Callable[[Any, Any, int], np.uint64] = _plain_less if _PLAIN else intrinsic(_less)
_highest_bit: Callable[[np.uint64], np.uint64] = (
    (lambda mask: np.uint64(int(mask).bit_length() - 1)) if _PLAIN else intrinsic(_highest)
)


@inline
def less(left: Any, right: Any, begin: int, end: int) -> np.uint64:
    """A bit for each place from `begin`, before `end`, at which `left` is less than `right`.

    Both arrays are of one type, and have a whole `BLOCK` from `begin` on.
    """
    unwanted = np.uint64(max(begin + BLOCK - end, 0))
    return np.uint64(_less_bits(left, right, begin) << unwanted >> unwanted)


@inline
def take_last(mask: np.uint64, begin: int) -> tuple[np.uint64, np.uint64]:
    """The last place in a mask that is not empty, and the mask without it."""
    bit = _highest_bit(mask)
    return np.uint64(begin) + bit, mask ^ np.uint64(1) << bit
