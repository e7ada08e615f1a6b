"""The one place that sets Numba's options. Import it only from modules that load on first use."""

from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

from netdemic._support.feedback import logger
from netdemic._support.fingerprints import closure, describe, digest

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
    if numba.config.DISABLE_JIT:
        # Compiled code lets integers wrap and floats overflow without a word.
        return np.errstate(all="ignore")(function)
    if isinstance(function, FunctionType) and function.__closure__:
        # Kernels from one factory would otherwise share a file, and a symbol once loaded.
        variant = digest(describe(closure(function), []))[:8]
        function.__name__ += f"_{variant}"
        function.__qualname__ += f"_{variant}"
    compiled = numba.njit(**options)(function)
    with suppress(ImportError, AttributeError):  # Another Numba may do without a cache.
        from netdemic._support.kernel_cache import KernelCache

        compiled._cache = KernelCache(compiled)
    with suppress(ImportError, AttributeError):  # Or it may compile more slowly.
        from netdemic._support.linking import link_whole

        link_whole(compiled)
    with suppress(AttributeError):
        # Numba would compile a helper anew for each literal number that it is called with.
        template, unliteral = compiled.get_call_template, numba.types.unliteral
        compiled.get_call_template = lambda kinds, named: template(
            tuple(map(unliteral, kinds)), named
        )
    return cast(_F, compiled)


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


def sums(function: _F) -> _F:
    """Like `bare`, with sums that may be reordered."""
    return _compile(function, _nrt=False, fastmath=_REORDER)


def inline(function: _F) -> _F:
    """A small helper of kernels, compiled into each caller. Like `bare`, it makes no arrays."""
    return _compile(function, _nrt=False, forceinline=True)


def direct(function: _F, *arguments: object) -> _F:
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


prefetch: Callable[[object, object], None] = (
    (lambda array, index: None) if numba.config.DISABLE_JIT else intrinsic(_prefetch)
)
"""In a kernel, `prefetch(array, index)` starts to load an element that will be needed soon."""


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says once that the wait is for the compiler. Loading from the cache is silent."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("netdemic"):
            self.said = True
            logger.info("Compiling for this machine. Later calls skip this wait.")

    def on_end(self, ended: object) -> None:
        pass


event.register("numba:compile", _CompileNotice())
