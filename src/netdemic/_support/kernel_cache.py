"""Compiled kernels on disk.

Numba's own cache watches only a kernel's own file, so it can run stale code. It also fails on a
damaged file or a full disk, and processes race for its index. Here each kernel and signature has
one file, which is replaced whole. It begins with a hash of the kernel's fingerprint and of the rest
of the file, so one comparison finds both what is stale and what is damaged.

Numba still chooses the folder and packs the code. Those parts of it are private, so any failure
only means that the kernel is compiled.
"""

import hashlib
import pickle
import re
import sys
import threading
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import caching, runtime, serialize

from netdemic._support.feedback import logger
from netdemic._support.files import atomic
from netdemic._support.fingerprints import describe, digest, fingerprint

_FORMAT = 2
_VERSIONS = _FORMAT, sys.version, numba.__version__, llvmlite.__version__, np.__version__
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
_SEAL = hashlib.sha256().digest_size

WRITING = threading.Lock()  # A process that is told to end takes it, and so leaves no half file.


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """What a dispatcher asks before it compiles, and tells afterwards."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    @cached_property
    def _packer(self) -> Any:
        return caching.CompileResultCacheImpl(self._kernel.py_func)

    @property
    def can_save(self) -> bool:
        """Whether Numba has found a folder that can be written."""
        try:
            return bool(self._packer)
        except Exception:
            return False

    def load_overload(self, signature: object, context: Any) -> object:
        try:
            content = self._path(signature).read_bytes()
            if content[:_SEAL] != self._seal(signature, packed := content[_SEAL:]):
                return None
            needed, code = pickle.loads(packed)
            # Loading all that Numba can compile takes longer than most commands' own work.
            runtime.rtsys.initialize(context)
            if not all(map(llvm.address_of_symbol, needed)):
                context.refresh()
            return self._packer.rebuild(context, code)
        except Exception:
            logger.debug("%s is not in the cache.", self._kernel, exc_info=True)
            return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        try:
            if self._packer.check_cachable(compiled):
                packed = serialize.dumps((_needed(compiled), self._packer.reduce(compiled)))
                content = self._seal(signature, packed) + packed
                with WRITING, atomic(self._path(signature)) as scratch:
                    scratch.write_bytes(content)
        except Exception:
            logger.debug("%s cannot be cached.", self._kernel, exc_info=True)
            _say_unsaved()

    def _path(self, signature: object) -> Path:
        """Machines and Pythons that share a folder each have their file. New code replaces old."""
        function = self._kernel.py_func
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        machine = self._kernel.targetctx.codegen().magic_tuple()
        types = re.sub(r" at 0x\w+", "", str(signature))
        variant = digest(f"{types}{machine}{settings}{sys.implementation.cache_tag}")[:16]
        name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}-{variant}.nbc"
        return Path(self._packer.locator.get_cache_path(), name)

    def _seal(self, signature: object, packed: bytes) -> bytes:
        # The file's name is sealed too, so that it cannot stand in for another.
        key = _VERSIONS, self._path(signature).name, _spelled(signature), fingerprint(self._kernel)
        return hashlib.sha256(digest(str(key)).encode() + packed).digest()


def _needed(compiled: Any) -> list[str]:
    """The names that the code expects to find in the process."""
    module = compiled.library._final_module
    outside = [
        each for each in (*module.functions, *module.global_variables) if each.is_declaration
    ]
    return [each.name for each in outside if not each.name.startswith("llvm.")]


def _spelled(kind: object) -> str:
    """Numba's name for a named tuple leaves out the fields, whose order is compiled in."""
    parts = kind if isinstance(kind, tuple) else getattr(kind, "args", getattr(kind, "types", ()))
    named = describe(getattr(kind, "instance_class", None), [])
    return f"{kind}{named}{[*map(_spelled, parts)]}"


@cache
def _say_unsaved() -> None:
    logger.info(
        "The compiled code cannot be kept, so the next process will compile again. "
        "Set NUMBA_CACHE_DIR to a folder that can be written and has room."
    )
