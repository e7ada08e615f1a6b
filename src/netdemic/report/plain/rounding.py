"""Figures with no more digits than the runs support."""

import math
from typing import NamedTuple

from netdemic._support.statistics import Estimate
from netdemic._support.text import figure, percent

# Twice the standard error of a median, as a share of the 90% range over the root of the runs.
_MEDIAN_DOUBT = 2 * 1.2533 / 3.29


class Rounded(NamedTuple):
    """A median and its range, as text."""

    middle: str
    low: str
    high: str

    @property
    def varies(self) -> bool:
        return self.low != self.high

    @property
    def range(self) -> str:
        return f"{self.low} to {self.high}"

    def __str__(self) -> str:
        return f"{self.middle} ({self.range})" if self.varies else self.middle


def rounded(value: float, doubt: float, *, whole: bool = False, most: float = math.inf) -> str:
    """To the power of ten nearest the doubt, but with at least one digit, and at most three.

    A value below `most`, such as the number of people, is never rounded up to it.
    """
    if not value or not math.isfinite(value):
        return f"{abs(value):g}"
    if not whole and most - 0.05 <= value < most:
        return f">{most - 0.1:g}"
    first = math.floor(math.log10(abs(value)))
    place = min(max(round(math.log10(doubt)) if doubt > 0 else first - 2, first - 2), first)
    place = max(place, 0) if whole else place
    while (round(value, -place) > most >= value or round(value, -place) == most > value) and (
        place > 0 or not whole
    ):
        place -= 1
    if not -6 < first < 12:
        return f"{round(value, -place):g}"
    text = f"{round(value, -place):,.{max(-place, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def spread(
    found: Estimate, runs: int | None, *, whole: bool = False, most: float = math.inf
) -> Rounded:
    """A median of so many runs with their 90% range. Digits far finer than that range go too."""
    value, low, high = found
    if low is None or high is None or not runs:
        return Rounded(*[figure(value)] * 3)
    doubt = (high - low) * max(_MEDIAN_DOUBT / math.sqrt(runs), 1 / 25)
    doubt = doubt if math.isfinite(doubt) else value / 10
    return Rounded(*(rounded(x, doubt, whole=whole, most=most) for x in (value, low, high)))


def people(share: Estimate, runs: int | None, total: int | None) -> Rounded:
    """A proportion in people, or in per cent where the population is endless."""
    if total is None and not runs:
        return Rounded(*[percent(share.value)] * 3)
    scale = total or 100
    scaled = Estimate(share.value * scale, *(x and x * scale for x in share[1:]))
    found = spread(scaled, runs, whole=bool(total), most=scale)
    return found if total else Rounded(*(f"{each}%" for each in found))


def mean(found: Estimate) -> Rounded:
    """A mean with its confidence interval, which is four standard errors wide."""
    value, low, high = found.value, found.low or 0, found.high or 0
    return Rounded(*(rounded(x, (high - low) / 4) for x in (value, low, high)))


def roughly(value: float) -> str:
    """To two digits, for a mean whose error was not kept."""
    return rounded(value, 10 ** (math.floor(math.log10(abs(value) or 1)) - 1))


def chance(found: Estimate) -> str:
    """To a whole per cent, or to five or ten if its confidence interval is that wide."""
    value, low, high = (None if x is None else 100 * x for x in found)
    assert value is not None
    if low is None or high is None:
        return percent(found.value)
    if not value:
        return f"under {math.ceil(high) if high > 1 else 1}%"
    if value > 99:
        return f"over {min(math.floor(low), 99)}%"
    step = 1 if high - low < 5 else 5 if high - low < 15 else 10
    near = step * round(value / step)
    return f"{near}%" if step < near < 100 else f"{rounded(value, 1, most=100)}%"
