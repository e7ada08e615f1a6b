"""The integrators behind one call: move on to these times, at a constant beta.

`advance` returns the rows at those times, and `state` is then the whole state at the last one. If
it raises a `SolverError`, the state is still the one from before.
"""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import direct
from netdemic.errors import SolverError
from netdemic.solving import lsoda
from netdemic.solving.machine import LANES
from netdemic.solving.problem import System
from netdemic.solving.stepping import runge_kutta
from netdemic.solving.stepping.methods import ERROR, method_for

FIRST_STEP = 0.25  # In units of the fastest process's time.
_MAX_STEPS = 200_000
_AT_A_TIME = 2_000_000  # Equations × steps between two chances of an interruption.
_ADVICE = "The rates may differ too widely for this model. Try a smaller model, or simulate."

Derivative = Callable[[float, Floats], Floats]


class Outset(NamedTuple):
    """Where a stepper begins.

    Attributes:
        pace: The rate of the fastest process, roughly.
    """

    time: float
    state: Floats
    beta: float
    atol: float
    pace: float


class Stepper:
    """What they share. `work` counts equations: unlike seconds, it is the same on any machine."""

    def __init__(self, system: System, outset: Outset) -> None:
        self.system, self.outset = system, outset
        self.time, self.state, self.work = outset.time, outset.state, 0.0

    def advance(self, times: Floats) -> Floats:
        raise NotImplementedError


class RungeKutta(Stepper):
    """The compiled stepper. It needs no Jacobian, and keeps only the current step."""

    _CALL = 200  # What an evaluation costs besides its equations.

    def __init__(self, system: System, outset: Outset, rows: int = 0) -> None:
        super().__init__(system, outset)
        size, method = len(outset.state), method_for(system.tolerance, low_order=system.low_order)
        self.table, self.rows = (
            method.table.copy(),
            _padded(max(method.slopes, rows) - runge_kutta.BEGIN, size),
        )
        self.rows[runge_kutta.END, :size] = outset.state
        self.walk = np.array(
            (
                *(system.bound.handle, outset.beta, size, system.kept or 0, *method[1:]),
                *(system.tolerance, outset.atol, min(system.max_step, 1e300)),
                *(_MAX_STEPS, np.inf),
                *(0, 0, FIRST_STEP / (outset.pace or 1), 0, 0, 0, 0, 0),
            ),
            runge_kutta.WALK,
        )[()]

    def advance(self, times: Floats) -> Floats:
        walk, size, kept = self.walk, len(self.state), self.system.kept
        found, since = np.empty((len(times), 2 * kept if kept else size)), times - self.outset.time
        walk["rows_done"], walk["status"] = 0, runge_kutta.GOING
        while (status := walk["status"]) == runge_kutta.GOING:
            runge_kutta.advance(walk, self.table, self.rows, since, found, _AT_A_TIME // size + 1)
        self.work = float(walk["evaluations"]) * (size + self._CALL)
        if status == runge_kutta.NO_MEMORY:
            raise MemoryError
        if status != runge_kutta.DONE:
            raise SolverError(
                f"The solver stalled at t = {self.outset.time + walk['t']:g}. {_ADVICE}"
            )
        self.time, self.state = times[-1], self.rows[runge_kutta.TRIAL, :size].copy()
        return found


class UntilStiff(RungeKutta):
    """The same for a small system. It gives up where `Lsoda` would be the faster."""

    def __init__(self, system: System, outset: Outset) -> None:
        super().__init__(system, outset)
        self.walk["patience"] = 1000 + 10 * len(outset.state)
        # The second estimate of the error only discounts the first. Less of it costs a tenth more
        # steps, and makes the values between them as accurate as LSODA's.
        self.table[ERROR + 1] /= 4


def _padded(count: int, size: int) -> Floats:
    """Rows of zeros, each of which begins a line of the processor's cache."""
    width = -(-size // LANES) * LANES
    flat = np.zeros(count * width + LANES)
    first = -flat.ctypes.data // flat.itemsize % LANES
    return flat[first : first + count * width].reshape(count, width)


class Lsoda(Stepper):
    """SciPy's, for small systems that are stiff, or may be."""

    _CALL = 500

    def advance(self, times: Floats) -> Floats:
        arguments = (self.outset.beta, *self.system.constants)
        derivative = direct(self.system.derivative, self.state, *arguments)
        rows, calls = self._solve(lambda _, y: derivative(y, *arguments), times - self.time)
        self.work += calls * (len(self.state) + self._CALL) if times[-1] > self.time else 0
        self.time, self.state = times[-1], rows[-1].copy()
        if (kept := self.system.kept) is None:
            return rows
        slopes = [derivative(row, *arguments)[:kept] for row in rows]
        return np.hstack([rows[:, :kept], slopes])

    def _solve(self, derivative: Derivative, times: Floats) -> tuple[Floats, int]:
        from scipy import integrate

        with lsoda.LOCK, warnings.catch_warnings():
            warnings.simplefilter("error", integrate.ODEintWarning)
            try:
                solved, report = integrate.odeint(
                    derivative,
                    self.state,
                    np.concatenate([[0], times]),
                    rtol=self.system.tolerance,
                    atol=self.outset.atol,
                    mxstep=_MAX_STEPS // 10,
                    full_output=True,
                    tfirst=True,
                )
            except integrate.ODEintWarning as failure:
                raise self._failure() from failure
        return solved[1:], int(report["nfe"][-1])

    def _failure(self) -> SolverError:
        return SolverError(f"The solver failed after t = {self.time:g}. {_ADVICE}")


class Radau(Lsoda):
    """SciPy's, for small systems that are known to be stiff."""

    def _solve(self, derivative: Derivative, times: Floats) -> tuple[Floats, int]:
        from scipy import integrate

        solver = integrate.Radau(
            lambda time, state: derivative(time, np.ascontiguousarray(state)),
            0,
            self.state,
            np.inf,
            rtol=self.system.tolerance,
            atol=self.outset.atol,
        )
        rows, steps = np.empty((len(times), len(self.state))), 0
        for row, time in enumerate(times):
            while solver.t < time or not steps:
                if solver.step() or (steps := steps + 1) > _MAX_STEPS:
                    raise self._failure()
            rows[row] = solver.dense_output()(time)
        return rows, solver.nfev
