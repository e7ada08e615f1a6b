"""SciPy's integrators behind one call: move on to these times, at a constant beta.

`advance` returns the rows at those times, and `state` is then the whole state at the last one.
"""

import copy
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate

from netdemic._support.arrays import Floats
from netdemic._support.jit import direct
from netdemic.errors import SolverError
from netdemic.solving import lsoda
from netdemic.solving.problem import System

_MAX_STEPS = 200_000
_ADVICE = "The rates may differ too widely for this model. Try a smaller model, or simulate."


class Lsoda:
    """For small systems: no Python between steps, and a switch of method when they turn stiff."""

    def __init__(
        self, system: System, time: float, state: Floats, beta: float, atol: float
    ) -> None:
        self.system, self.time, self.state, self.beta, self.atol = system, time, state, beta, atol
        self.evaluations = 0

    def advance(self, times: Floats) -> Floats:
        arguments = (self.beta, *self.system.constants)
        derivative = direct(self.system.derivative, self.state, *arguments)
        with lsoda.LOCK, warnings.catch_warnings():
            warnings.simplefilter("error", integrate.ODEintWarning)
            try:
                solved, report = integrate.odeint(
                    lambda state, _: derivative(state, *arguments),
                    self.state,
                    np.concatenate([[0], times - self.time]),
                    rtol=self.system.tolerance,
                    atol=self.atol,
                    mxstep=_MAX_STEPS // 10,
                    full_output=True,
                )
            except integrate.ODEintWarning as failure:
                raise SolverError(
                    f"The solver failed after t = {self.time:g}. {_ADVICE}"
                ) from failure
        rows: Floats = solved[1:]
        self.evaluations += int(report["nfe"][-1]) if times[-1] > self.time else 0
        self.time, self.state = times[-1], rows[-1].copy()
        if (kept := self.system.kept) is None:
            return rows
        slopes = [derivative(row, *arguments)[:kept] for row in rows]
        return np.hstack([rows[:, :kept], slopes])


class RungeKutta:
    """For large systems: explicit, so it needs no Jacobian, and it keeps only the current step."""

    def __init__(
        self, system: System, time: float, state: Floats, beta: float, atol: float
    ) -> None:
        derivative, arguments = system.derivative, (beta, *system.constants)
        self.solver = self._method(system)(
            lambda _, y: derivative(np.ascontiguousarray(y), *arguments),
            0,
            state,
            np.inf,
            rtol=system.tolerance,
            atol=atol,
            max_step=system.max_step,
        )
        self.origin, self.kept, self.steps, self.time = time, system.kept, 0, 0.0
        self.dense: Callable[[float], Floats] | None = lambda _: state

    def _method(self, system: System) -> Any:
        if system.low_order:
            return integrate.RK23
        return integrate.DOP853 if system.tolerance < 1e-7 else integrate.RK45

    def _whole(self, time: float) -> Floats:
        self.dense = self.dense or self.solver.dense_output()
        return np.asarray(self.dense(time))

    @property
    def evaluations(self) -> int:
        return int(self.solver.nfev)

    @property
    def state(self) -> Floats:
        return self._whole(self.time)

    def advance(self, times: Floats) -> Floats:
        times = times - self.origin
        rows = np.empty((len(times), 2 * self.kept if self.kept else self.solver.n))
        done = 0
        while done < len(times):
            if self.solver.t < times[done] or not self.steps:
                self._step_past(times[done])
            inside = slice(done, int(np.searchsorted(times, self.solver.t, "right")))
            if self.kept:
                rows[inside] = self._leading(times[inside])
            else:
                for row in range(done, inside.stop):
                    rows[row] = self._whole(times[row])
            done = inside.stop
        self.time = times[-1]
        return rows

    def _step_past(self, time: float) -> None:
        self.dense = None
        while self.solver.t < time or not self.steps:
            self.steps += 1
            if self.solver.step() or self.steps > _MAX_STEPS:
                at = self.origin + self.solver.t
                raise SolverError(f"The solver stalled at t = {at:g}. {_ADVICE}")

    def _leading(self, times: Floats) -> Floats:
        """The kept components and their slopes, from a few points of the step's polynomial."""
        solver, chebyshev, part = self.solver, np.polynomial.chebyshev, self._whole
        if isinstance(solver, integrate.RK23 | integrate.RK45):
            # The whole polynomial would cost as much as the step, so it is cut down first.
            cut = copy.copy(solver)
            cut.K, cut.y_old = solver.K[:, : self.kept], solver.y_old[: self.kept]
            part = cut.dense_output()
        begin, length, nodes = solver.t_old, solver.step_size, chebyshev.chebpts2(8)
        values = [part(begin + (node + 1) / 2 * length)[: self.kept].copy() for node in nodes]
        series = np.linalg.solve(chebyshev.chebvander(nodes, len(nodes) - 1), values)
        x = 2 * (times - begin) / length - 1
        slopes = chebyshev.chebval(x, chebyshev.chebder(series, scl=2 / length))
        return np.vstack([chebyshev.chebval(x, series), slopes]).T


class Radau(RungeKutta):
    """For small systems that are known to be stiff."""

    def _method(self, system: System) -> Any:
        return integrate.Radau
