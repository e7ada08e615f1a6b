"""A hash of all that Numba compiles into a kernel.

That is its code and options, those of each function that it can reach, and the values of their
constants. The loaded objects are hashed rather than their files, which an upgrade may replace under
a running process. So an edit to a comment, or to other code in the same file, changes nothing.
"""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from weakref import WeakKeyDictionary

import numpy as np

_first_seen: WeakKeyDictionary[FunctionType, str] = WeakKeyDictionary()


class ChangedError(Exception):
    """A constant changed while the process ran. Code that is already compiled holds the old one."""


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def fingerprint(kernel: object) -> str:
    """The same in every process, for as long as the kernel would compile to the same code."""
    reached: list[FunctionType] = []
    parts = [describe(kernel, reached)]
    for function in reached:  # It grows as they are described.
        used = _used(function)
        own = digest(describe([function.__code__, function.__defaults__, used], reached))
        if _first_seen.setdefault(function, own) != own:
            raise ChangedError(function.__qualname__)
        parts.append(own)
    return digest(" ".join(parts))


def describe(value: object, reached: list[FunctionType]) -> str:
    """A value as text. A function is only named, and is added to `reached` if its code counts."""
    if value is None or type(value) in (bool, int, float, str):
        return repr(value)

    def each(*values: object) -> list[str]:
        return [describe(item, reached) for item in values]

    # Numba keeps a kernel's function, and an intrinsic's, as `__wrapped__`.
    if isinstance(function := getattr(value, "__wrapped__", None), FunctionType):
        if not _is_library(function) and function not in reached:
            reached.append(function)
        return f"{_name(function)}{each(getattr(value, 'targetoptions', None))}"
    match value:
        case FunctionType() if not _is_library(value):
            # It may be a stub, which `numba.extending.overload` fills with one of its neighbours.
            for other in (value, *value.__globals__.values()):
                beside = isinstance(other, FunctionType) and other.__module__ == value.__module__
                if beside and other not in reached:
                    reached.append(other)
            return _name(value)
        case FunctionType():
            return _name(value)
        case CodeType():
            shape = value.co_argcount, value.co_varnames, value.co_freevars, value.co_names
            return f"{value.co_code!r}{value.co_exceptiontable!r}{shape}{each(*value.co_consts)}"
        case EnumMeta():
            return f"{_name(value)}{each(dict(value.__members__))}"
        case type():
            fields = (getattr(value, name, None) for name in ("_fields", "_field_defaults"))
            return f"{_name(value)}{each(*fields)}"
        case ModuleType():
            return value.__name__
        case np.ndarray() | np.generic():
            content = hashlib.sha256(value.tobytes()).hexdigest()
            return f"{type(value)}{value.dtype}{value.shape}{value.strides}{content}"
        case tuple() | list():
            return f"{each(type(value), *value)}"
        case set() | frozenset():
            return f"{sorted(each(*value))}"
        case Mapping():
            return f"{each(*value.items())}"
    return repr(value)  # If it holds an address, the kernel is merely compiled each time.


def closure(function: FunctionType) -> list[object]:
    """The values that a function took from the one that made it."""
    found = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # It is not yet filled.
            found.append(cell.cell_contents)
    return found


def _used(function: FunctionType) -> list[object]:
    """What its names may stand for: globals, and attributes of the modules among them."""
    names = sorted(set(_names(function.__code__)))
    found = closure(function)
    found += [function.__globals__[name] for name in names if name in function.__globals__]
    opened = set()
    for value in found:  # It grows with each module.
        if isinstance(value, ModuleType) and not _is_library(value) and value not in opened:
            opened.add(value)
            found += [vars(value)[name] for name in names if name in vars(value)]
    return found


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _name(value: FunctionType | type) -> str:
    return f"{value.__module__}.{value.__qualname__}"


def _is_library(value: FunctionType | ModuleType) -> bool:
    """Whether the cache knows it by its version."""
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__
    package = name.partition(".")[0]
    return package in ("llvmlite", "numba", "numpy") or package in sys.stdlib_module_names
