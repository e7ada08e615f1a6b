"""Checks of users' arguments. They run once, at the boundary; the code within trusts its input."""

import difflib
import math
import numbers
import secrets
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from netdemic._support.arrays import Floats, frozen
from netdemic.errors import InputError

_T = TypeVar("_T")

SUM_TOLERANCE = 1e-6


def number(name: str, value: object) -> float:
    """A finite real number."""
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):
        raise InputError(f"{name} must be a number, not {brief(value)}.")
    if not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}.")
    return float(value)


def at_least(name: str, value: object, minimum: float) -> float:
    """A finite number with a lower bound."""
    if (checked := number(name, value)) < minimum:
        raise InputError(f"{name} must be {minimum:g} or more, not {checked:g}.")
    return checked


def non_negative(name: str, value: object) -> float:
    """A finite number that is 0 or more, such as a rate."""
    return at_least(name, value, 0)


def positive(name: str, value: object) -> float:
    """A finite number above 0."""
    if (checked := number(name, value)) <= 0:
        raise InputError(f"{name} must be above 0, not {checked:g}.")
    return checked


def fraction(name: str, value: object) -> float:
    """A number from 0 to 1."""
    if not 0 <= (checked := number(name, value)) <= 1:
        raise InputError(
            f"{name} must be a fraction from 0 to 1 (0.05 for 5%), not {checked:.10g}."
        )
    return checked


def whole(name: str, value: object, minimum: int = 0) -> int:
    """A whole number; 1e6 counts as one."""
    checked = number(name, value)
    if checked < minimum or not checked.is_integer():
        raise InputError(f"{name} must be a whole number, {minimum} or more, not {value}.")
    return int(value) if isinstance(value, numbers.Integral) else int(checked)


def distribution(name: str, probabilities: Iterable[object]) -> Floats:
    """Probabilities that sum to 1, but for rounding, which is removed."""
    checked = np.array([non_negative(f"Each of the {name}", p) for p in probabilities])
    total = checked.sum()
    if abs(total - 1) > SUM_TOLERANCE:
        raise InputError(
            f"The {name} sum to {total:.8g}, not 1. Add what is missing, or divide each by the sum."
        )
    return np.asarray(checked / total)


def instance(name: str, value: object, kind: type[_T], example: str) -> _T:
    """An object of one of netdemic's classes."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be like {example}, not {brief(value)}.")
    return value


def mapping(name: str, value: object, example: str) -> Mapping[Any, Any]:
    """A dictionary, or anything that acts as one."""
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a dictionary like {example}, not {brief(value)}.")
    return value


def pair(key: object) -> tuple[object, object]:
    """A key of a table over two counts."""
    if not isinstance(key, tuple) or len(key) != 2:
        raise InputError(f"Each key must be a pair such as (2, 3), not {brief(key)}.")
    return key[0], key[1]


def seed(value: object) -> int:
    """The user's seed, or a new one that results can record."""
    return secrets.randbits(32) if value is None else whole("seed", value)


def times(value: object) -> Floats | None:
    """The times at which a curve is wanted; None leaves the choice to netdemic."""
    if value is None:
        return None
    advice = "for example numpy.linspace(0, 20, 201)"
    try:
        checked = np.array(value, dtype=float)
    except (TypeError, ValueError):
        checked = np.empty(0)
    if checked.ndim != 1 or checked.size == 0:
        raise InputError(f"times must be a list of numbers, {advice}, not {brief(value)}.")
    if checked[0] >= 0 and checked[-1] < math.inf and (checked[1:] > checked[:-1]).all():
        return frozen(checked)
    if not np.isfinite(checked).all() or checked.min() < 0:
        raise InputError(f"times must be finite and 0 or more, {advice}.")
    before, after = checked[(checked[1:] <= checked[:-1]).argmax() :][:2]
    raise InputError(
        f"times must increase, but {after:g} follows {before:g}. Sort them and drop repeats."
    )


def brief(value: object, width: int = 60) -> str:
    """A value as a message shows it: quoted, escaped and short."""
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= width else text[: width - 1] + "…"


def choices(wrong: object, valid: Iterable[object], most: int = 12) -> str:
    """The sentence that follows "unknown x": the nearest valid choice, and the list of them."""
    known = list(islice(valid, 10_000))
    by_text = {str(choice).lower(): choice for choice in known}
    near = difflib.get_close_matches(str(wrong).lower(), by_text, n=1)
    listed = ", ".join(map(brief, known[:most])) + (", …" if len(known) > most else "")
    return (f"Did you mean {brief(by_text[near[0]])}? " if near else "") + f"Choose from {listed}."
