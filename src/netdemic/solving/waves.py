"""Find the crests of a smooth curve between its points, and whether they repeat."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints

_NEIGHBOURS = 7


class Crest(NamedTuple):
    """A local maximum. Any series has the value `weights @ series[near]` there."""

    time: float
    height: float
    near: Ints
    weights: Floats


class Cycle(NamedTuple):
    """The last whole wave of a series that goes up and down."""

    period: float
    mean: float
    low: float
    high: float
    steady: bool  # Whether the waves before it were the same.


def highest(t: Floats, y: Floats, kinks: Floats) -> Crest | None:
    """The highest crest, if it lies between two points and above them all.

    Args:
        kinks: Those of the times at which the slope may jump.
    """
    if y[-1] >= (1 - 1e-6) * y.max():  # A plateau has no crest but the solver's noise.
        return None
    tops = _tops(y)
    crests = [
        _crest(t, y, top, kinks, side) for top in tops[y[tops] > 0.99 * y.max()] for side in (-1, 1)
    ]
    best = max((crest for crest in crests if crest), key=lambda crest: crest.height, default=None)
    return best if best and best.height > y.max() else None


def cycle(t: Floats, y: Floats) -> Cycle | None:
    """None unless the series has had three waves that stand out from the solver's noise."""
    tops = _tops(y)
    if len(tops := tops[(tops > 0) & (tops < len(y) - _NEIGHBOURS)][-3:]) < 3:
        return None
    times, heights = np.transpose([_summit(t, y, top) for top in tops])
    within = (t > times[1]) & (t < times[2])
    if not within.any() or (swing := heights[2] - y[within].min()) < 1e-4 * heights[2]:
        return None
    wave = np.hstack([heights[1], y[within], heights[2]])
    area = np.trapezoid(wave, np.hstack([times[1], t[within], times[2]]))
    period, steady = times[2] - times[1], bool(np.ptp(heights) < 1e-3 * swing)
    return Cycle(float(period), float(area / period), wave.min(), float(heights[2]), steady)


def _tops(y: Floats) -> Ints:
    padded = np.hstack([-np.inf, y, -np.inf])
    return np.flatnonzero((y > padded[:-2]) & (y >= padded[2:]))


def _summit(t: Floats, y: Floats, top: int) -> tuple[float, float]:
    crests = (_crest(t, y, top, t[:0], side) for side in (-1, 1))
    return next(((crest.time, crest.height) for crest in crests if crest), (t[top], y[top]))


def _crest(t: Floats, y: Floats, top: int, kinks: Floats, side: int) -> Crest | None:
    """The maximum between a point and its neighbour on that side, by a polynomial through a few."""
    if not 0 <= top + side < len(t):
        return None
    begin, end = sorted(t[[top, top + side]])
    smooth = np.flatnonzero(
        (t >= kinks[kinks <= begin].max(initial=0)) & (t <= kinks[kinks >= end].min(initial=np.inf))
    )
    near = smooth[np.argsort(abs(smooth - top - side / 2), kind="stable")[:_NEIGHBOURS]]
    curve = np.polynomial.Polynomial.fit(t[near], y[near] - y[top], len(near) - 1)
    flat = curve.deriv().roots()
    flat = flat.real[(flat.imag == 0) & (flat.real > begin) & (flat.real < end)]
    if not len(flat) or curve(time := float(flat[curve(flat).argmax()])) <= 0:
        return None
    fewer = near[: max(len(near) - 2, 2)]
    rough = np.polynomial.Polynomial.fit(t[fewer], y[fewer] - y[top], len(fewer) - 1)
    if abs(rough(time) - curve(time)) > curve(time) / 4:  # A ripple of the polynomial's own.
        return None
    apart = t[near, None] - t[near]
    weights = np.divide(time - t[near], apart, out=np.ones_like(apart), where=apart != 0).prod(1)
    return Crest(time, float(weights @ y[near]), near, weights)
