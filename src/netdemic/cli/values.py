"""Turn a flag's text, or the same setting in a scenario file, into a Python value."""

import csv
import re
from collections.abc import Callable, Mapping
from inspect import signature
from typing import Any, TypeVar

from netdemic._support import checks
from netdemic.errors import InputError

_T = TypeVar("_T")


def number(name: str, value: object) -> Any:
    """A number from text. Anything else is left for the library to check."""
    if not isinstance(value, str):
        return value
    try:
        return int(value) if value.strip().isdecimal() else float(value)
    except ValueError:
        raise InputError(
            f"{name} needs a number, not {checks.brief(value)}.{advice(value)}"
        ) from None


def advice(text: str) -> str:
    """For the usual slips in a number that a message quotes."""
    if comma := re.search(r"(?<![\d,.=])(\d+),(\d+)(?![\d,.=])", text):
        return f" Write {comma[0]} with a point, as {comma[1]}.{comma[2]}."
    return " Write 5% as 0.05." if "%" in text else ""


def items(name: str, value: object) -> list[Any]:
    """A list, or text such as `a,b,"c, d"`."""
    if isinstance(value, str):
        try:
            return [item.strip() for item in next(csv.reader([value], skipinitialspace=True))]
        except csv.Error:
            raise InputError(f"{name} needs a list on one line, such as a,b,c.") from None
    return value if isinstance(value, list) else [value]


def table(
    name: str, value: object, key: Callable[[str, object], object] = number
) -> dict[Any, Any]:
    """A table, or text such as `2=0.8,3=0.2`."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        parts = [
            str(item).rpartition("=" if "=" in str(item) else ":") for item in items(name, value)
        ]
        if not parts or not all(mark for _, mark, _ in parts):
            raise InputError(
                f"{name} needs a table such as 2=0.8,3=0.2, not {checks.brief(value)}."
            )
        pairs = [(left.strip(), right) for left, _, right in parts]
    found = {key(name, left): number(name, right) for left, right in pairs}
    if len(found) < len(pairs):
        raise InputError(f"{name} has the same key twice. Give each once.")
    return found


def pair(name: str, value: object) -> tuple[object, ...]:
    """A key such as "2,3"."""
    return tuple(number(name, part) for part in items(name, value))


def is_table(value: object) -> bool:
    """Whether a setting that may be a number or a table is the table."""
    return isinstance(value, Mapping) or (isinstance(value, str) and bool({"=", ":"} & set(value)))


def family(name: str, value: str, makers: Mapping[str, Callable[..., _T]]) -> _T:
    """Call the maker that text such as `poisson:5` names."""
    word, _, rest = value.partition(":")
    if (maker := makers.get(word.strip().lower().replace("_", "-"))) is None:
        raise InputError(f"{name} knows no {checks.brief(word)}. {checks.choices(word, makers)}")
    parameters = signature(maker).parameters
    named = {}
    positional = []
    for item in items(name, rest):
        key, mark, text = item.rpartition("=")
        if mark:
            named[key.replace("-", "_")] = number(name, text)
        else:
            positional.append(number(name, text))
    try:
        signature(maker).bind(*positional, **named)
    except TypeError:
        shown = [p.name.upper() for p in parameters.values() if p.default is p.empty]
        raise InputError(f"Write {name} as {word}:{','.join(shown)}, not {value}.") from None
    return maker(*positional, **named)
