"""Follow one system to the end of its epidemic at many values of beta, and keep only the peak.

Nothing returns to Python between them, and no curve is made. That needs a `Watch`, by which the
kernel can read the prevalence itself, and an infection that dies out for good.
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import sums
from netdemic.solving.machine import evaluate
from netdemic.solving.problem import System, Watch
from netdemic.solving.stepping.methods import ERROR
from netdemic.solving.stepping.runge_kutta import (
    BEGIN,
    END,
    GOING,
    TRIAL,
    Walk,
    interpolate,
    make_dense,
    step,
)
from netdemic.solving.stepping.steppers import FIRST_STEP, Outset, RungeKutta

_OVER = 1e-9  # The infected who count as nobody, as a share of the most that there have been.
_LOOSER = 10  # The ends of the steps are more accurate than a curve between them.
_MOST_STEPS = 3000  # A system that needs more is stiff, and is left to the other steppers.
_SLOPE, _NUDGED, _NUDGED_SLOPE = range(ERROR, ERROR + 3)  # More rows of `work`.
_NUDGE = 3e-8  # Of a step


def summits(system: System, watch: Watch, betas: Floats, paces: Floats, atol: float) -> Floats:
    """A row for each beta: the peak, its time, and the last state. NaN where it gave up."""
    stepper = RungeKutta(
        system, Outset(0.0, system.initial, 0.0, atol, 1.0), rows=_NUDGED_SLOPE + 1
    )
    for tolerance in ("rtol", "atol"):
        stepper.walk[tolerance] *= _LOOSER
    found = np.full((len(betas), 2 + len(system.initial)), np.nan)
    weights = np.array([watch.prevalence, watch.infected, system.initial], dtype=float)
    settings = np.column_stack([betas, FIRST_STEP / paces])
    _each(stepper.walk, stepper.table, stepper.rows, weights, watch.of_slopes, settings, found)
    return found


@sums
def _look(
    walk: Walk, work: Floats, weights: Floats, of_slopes: bool, state: int, slope: int
) -> tuple[float, float, float]:
    """The prevalence, all who are infected, and the slope of the prevalence, from two rows."""
    size, nudge = walk["size"], _NUDGE * walk["h"]
    if of_slopes:
        for n in range(size):
            work[_NUDGED, n] = work[state, n] + nudge * work[slope, n]
        evaluate(walk["handle"], walk["beta"], size, work, _NUDGED, _NUDGED_SLOPE)
        for n in range(size):
            work[_NUDGED_SLOPE, n] = (work[_NUDGED_SLOPE, n] - work[slope, n]) / nudge
        state, slope = slope, _NUDGED_SLOPE
    prevalence = infected = rise = 0.0
    for n in range(size):
        prevalence += weights[0, n] * work[state, n]
        infected += weights[1, n] * work[state, n]
        rise += weights[0, n] * work[slope, n]
    return prevalence, infected, rise


@sums
def _crest(
    walk: Walk,
    table: Floats,
    work: Floats,
    weights: Floats,
    of_slopes: bool,
    up: float,
    down: float,
) -> tuple[float, float]:
    """Its height and time, in a step whose slope goes from `up` to `down`: the Illinois method."""
    size, old, new, height = walk["size"], walk["t"], walk["t"] + walk["h"], 0.0
    for _ in range(50):
        time = new - down * (new - old) / (down - up)
        interpolate(walk, table, work, time, False, size)
        evaluate(walk["handle"], walk["beta"], size, work, len(work) + TRIAL, _SLOPE)
        height, _, rise = _look(walk, work, weights, of_slopes, TRIAL, _SLOPE)
        if rise == 0 or abs(time - new) < _NUDGE * walk["h"]:
            return height, time
        old, up = (new, down) if (rise > 0) != (down > 0) else (old, up / 2)
        new, down = time, rise
    return height, new


@sums
def _each(
    walk: Walk,
    table: Floats,
    work: Floats,
    weights: Floats,
    of_slopes: bool,
    settings: Floats,
    found: Floats,
) -> None:
    """The last row of `weights` is the initial state. A setting is a beta and a first step."""
    size, atol = walk["size"], walk["atol"]
    for row in range(len(settings)):
        for n in range(size):
            work[END, n] = weights[2, n]
        walk["beta"], walk["proposed"], walk["atol"] = settings[row, 0], settings[row, 1], atol
        walk["t"], walk["h"], walk["known"] = 0.0, 0.0, 0
        walk["steps_left"], walk["status"] = _MOST_STEPS, GOING
        step(walk, table, work)
        peak, most, rise = _look(walk, work, weights, of_slopes, BEGIN, 0)
        peak_time = 0.0
        while walk["status"] == GOING:
            before, time = rise, walk["t"] + walk["h"]
            height, infected, rise = _look(walk, work, weights, of_slopes, END, walk["last"])
            if before >= 0 > rise and height > peak / 4:
                if not make_dense(walk, table, work):
                    break
                height, time = _crest(walk, table, work, weights, of_slopes, before, rise)
            if height > peak:
                peak, peak_time = height, time
            most = max(most, infected)
            if abs(infected) <= _OVER * most:
                found[row, 0], found[row, 1] = peak, peak_time
                for n in range(size):
                    found[row, 2 + n] = work[END, n]
                break
            if infected < most / 2:  # What is small from here on stays small.
                walk["atol"] = walk["rtol"] * most / _LOOSER
            step(walk, table, work)
