"""One compiled adaptive stepper for every model, with dense output and a test for stiffness.

SciPy's integrators return to Python for each evaluation of the equations, which costs a hundred
times what a small model's equations do, and they take no compiled function in its place. Its
explicit methods also cannot tell that a system has turned stiff, and interpolate only whole states.

A walk has three parts: a record of numbers (`WALK`), the method's `table`, and the rows of `work`.
"""

import math
from typing import Any

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import sums
from netdemic.solving.machine import combine, evaluate
from netdemic.solving.stepping.methods import DENSE_ERROR, ERROR, POWERS, SPARE

# The rows of `work` are the slopes, and then: the state at both ends of the step, and scratch.
BEGIN, END, TRIAL, OTHER, ZERO = -5, -4, -3, -2, -1
GOING, DONE, STIFF, STALLED, NO_MEMORY = range(5)

WALK = np.dtype(
    [
        # The equations: see `machine`. Rows hold all of the state, or `kept` of it with slopes.
        *[("handle", np.intp), ("beta", float), ("size", np.intp), ("kept", np.intp)],
        # The `Method`, and what is asked of it.
        *[("last", np.intp), ("slopes", np.intp), ("exponent", float), ("reach", float)],
        *[("rtol", float), ("atol", float), ("max_step", float)],
        # The steps left before it has stalled, and those that a stiff system is worth.
        *[("steps_left", np.intp), ("patience", float)],
        # The last step went from t to t + h. The next will try the `proposed` length.
        *[("t", float), ("h", float), ("proposed", float)],
        # The slopes known for it, and for how many steps stability has been what limits them.
        *[("known", np.intp), ("limited", np.intp)],
        *[("evaluations", np.intp), ("rows_done", np.intp), ("status", np.intp)],
    ],
    align=True,
)
Walk = Any

_SAFETY, _SHRINK, _GROW = 0.9, 0.2, 10.0
_SURELY_STIFF = 8  # Steps that stability has limited.
_ASTRAY = 1e3  # Tolerances. The estimate for the dense output is of a lower order than its error.


@sums
def take_slopes(walk: Walk, table: Floats, work: Floats, count: int) -> None:
    """Find the step's slopes up to this many. The last but one of its states stays in TRIAL."""
    rows, size = len(work), walk["size"]
    for slope in range(walk["known"], count):
        at = rows + (END if slope == walk["last"] else TRIAL)
        combine(work, at, rows + BEGIN, walk["h"], table, slope, slope, size)
        if evaluate(walk["handle"], walk["beta"], size, work, at, slope):
            walk["status"] = NO_MEMORY
        walk["evaluations"] += 1
    walk["known"] = count


@sums
def step(walk: Walk, table: Floats, work: Floats) -> None:
    """Take the next step, as long as its error allows. A walk begins with its state in END."""
    rows, size, last = len(work), walk["size"], walk["last"]
    combine(work, rows + BEGIN, rows + END, 0.0, table, 0, 0, size)
    combine(work, 0, last, 0.0, table, 0, 0, size)
    walk["t"] += walk["h"]
    known, most = 1 if walk["known"] else 0, _GROW
    while walk["status"] == GOING:
        walk["h"] = h = min(walk["proposed"], walk["max_step"])
        walk["known"] = known
        take_slopes(walk, table, work, last + 1)

        # Two slopes at the end of the step give the rate of the fastest mode that is astir.
        apart = differ = 0.0
        for n in range(size if walk["reach"] < math.inf else 0):
            gap, change = work[END, n] - work[TRIAL, n], work[last, n] - work[last - 1, n]
            apart, differ = apart + gap * gap, differ + change * change
        stable = walk["reach"] * math.sqrt(apart / differ) if apart > 0 < differ else math.inf

        combine(work, rows + TRIAL, rows + ZERO, h, table, ERROR, last + 1, size)
        if walk["slopes"] > last + 1:
            combine(work, rows + OTHER, rows + ZERO, h, table, ERROR + 1, last + 1, size)
        fine = rough = 0.0
        rtol, atol = walk["rtol"], walk["atol"]
        for n in range(size):
            weight = 1 / (atol + rtol * max(abs(work[BEGIN, n]), abs(work[END, n])))
            first, second = weight * work[TRIAL, n], weight * work[OTHER, n]
            fine, rough = fine + first * first, rough + second * second
        error = fine / math.sqrt((fine + 0.01 * rough) * size) if fine else 0.0

        factor = _SAFETY * (error + 1e-300) ** -walk["exponent"]
        walk["steps_left"] -= 1
        if walk["steps_left"] < 0 or walk["t"] + h == walk["t"]:
            walk["status"] = STALLED
        if h > 1.4 * stable and most > 1:  # An unstable step can fool the estimate of its error.
            factor = min(factor, stable / h)
        elif error <= 1 and rough < math.inf:
            walk["limited"] += 1 if stable < 1.25 * h else -1 if walk["limited"] else 0
            walk["proposed"] = min(h * min(factor, most), max(stable, h / 2))
            return
        walk["proposed"] = h * (factor if _SHRINK < factor < 1 else _SHRINK)
        known, most = 1, 1.0


@sums
def make_dense(walk: Walk, table: Floats, work: Floats) -> bool:
    """Take the slopes that only the dense output needs. If it is unsound, take back the step.

    A fast mode that has died away is too small to limit the step. The step's end may then be right
    while these slopes amplify the mode a billionfold more.
    """
    if walk["known"] == walk["slopes"]:
        return True
    rows, size, rtol, atol = len(work), walk["size"], walk["rtol"], walk["atol"]
    take_slopes(walk, table, work, walk["slopes"])
    combine(work, rows + TRIAL, rows + ZERO, walk["h"], table, DENSE_ERROR, walk["slopes"], size)
    total = 0.0
    for n in range(size):
        error = work[TRIAL, n] / (atol + rtol * max(abs(work[BEGIN, n]), abs(work[END, n])))
        total += error * error
    if total <= _ASTRAY**2 * size:
        return True
    combine(work, rows + END, rows + BEGIN, 0.0, table, 0, 0, size)
    walk["proposed"], walk["h"], walk["known"] = walk["h"] / 2, 0.0, 0
    return False


@sums
def interpolate(walk: Walk, table: Floats, work: Floats, time: float, slope: bool, n: int) -> None:
    """Put the first n components of the state at a time in the step, or their slopes, in TRIAL."""
    rows, theta = len(work), (time - walk["t"]) / walk["h"]
    for column in range(ERROR):
        table[SPARE, column] = 0.0
    power = 1.0
    for row in range(POWERS, SPARE):
        factor, power = power * (row - POWERS + 1 if slope else 1), power * theta
        for column in range(ERROR):
            table[SPARE, column] += factor * table[row, column]
    base, h = (ZERO, 1.0) if slope else (BEGIN, time - walk["t"])
    combine(work, rows + TRIAL, rows + base, h, table, SPARE, walk["slopes"], n)


@sums
def advance(
    walk: Walk, table: Floats, work: Floats, times: Floats, found: Floats, steps: int
) -> None:
    """Fill a row for each time, and leave the last state in TRIAL.

    After this many steps it returns with the status GOING, so that Python can be interrupted.
    """
    kept, size = walk["kept"], walk["size"]
    while walk["status"] == GOING and steps:
        row = walk["rows_done"]
        time = times[row if row < len(times) else -1]
        if not walk["known"] or walk["t"] + walk["h"] < time:
            step(walk, table, work)
            steps -= 1
            far = times[-1] - walk["t"] > walk["patience"] * walk["h"]
            if walk["status"] == GOING and walk["limited"] >= _SURELY_STIFF and far:
                walk["status"] = STIFF
            continue
        if not make_dense(walk, table, work):
            continue
        if row == len(times):
            interpolate(walk, table, work, time, False, size)
            walk["status"] = walk["status"] or DONE
            return
        width = kept if kept else size
        for part in range(2 if kept else 1):
            interpolate(walk, table, work, time, part == 1, width)
            into = found[row, part * width :]
            for n in range(width):
                into[n] = work[TRIAL, n]
        walk["rows_done"] += 1
