"""The one place that sets Numba's options. Import it only from modules that load on first use."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

from netdemic._support.feedback import logger

_F = TypeVar("_F", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise, but infinity and NaN keep their meaning.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


def _compile(function: _F, **options: Any) -> _F:
    options = {
        "nogil": True,
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "_nrt": True,
    } | options
    try:
        return cast(_F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder can hold the cache, so each process compiles for itself.
        return cast(_F, numba.njit(**options)(function))


def kernel(function: _F) -> _F:
    """Compile on first call, cache on disk, and run without the GIL."""
    return _compile(function)


def equations(function: _F) -> _F:
    """A kernel of floating-point sums, such as a right-hand side."""
    return _compile(function, fastmath=_REORDER)


def bare(function: _F) -> _F:
    """A kernel that makes no arrays, and so can do without Numba's reference counting.

    In a loop that passes tuples of arrays around, the counting can cost more than the work.
    """
    return _compile(function, _nrt=False)


def inline(function: _F) -> _F:
    """A small helper of kernels, compiled into each caller. Like `bare`, it makes no arrays."""
    return _compile(function, _nrt=False, forceinline=True)


def direct(function: _F, *arguments: Any) -> _F:
    """The function for calls just like this one. Numba is slow to tell a named tuple's type."""
    if hasattr(function, "compile") and any(isinstance(each, tuple) for each in arguments):
        return cast(_F, function.compile(tuple(map(numba.typeof, arguments))))
    return function


def _prefetch(context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], signature.args[1], numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        int32 = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, int32(0), int32(3), int32(1)])
        return context.get_dummy_value()

    return numba.void(array, index), generate


prefetch: Callable[[Any, Any], None] = intrinsic(_prefetch)
"""In a kernel, `prefetch(array, index)` starts to load an element that will be needed soon."""


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says once that the wait is for the compiler. Loading from the cache is silent."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("netdemic"):
            self.said = True
            logger.info("Compiling for this machine. Later calls skip this wait.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
