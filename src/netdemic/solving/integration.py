"""Integrate any model through changes of beta, to given times or to the end of the epidemic."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats
from netdemic._support.feedback import progress
from netdemic.errors import InputError, SolverError
from netdemic.populations.base import Population
from netdemic.populations.changing import Changing
from netdemic.populations.weighted import weight_classes
from netdemic.solving.model import Model, Uses
from netdemic.solving.problem import Problem, System
from netdemic.solving.steppers import Lsoda, Radau, RungeKutta

_SMALL = 700  # Equations up to which LSODA is the faster.
_SMALL_IF_STIFF = 2000  # Beyond this its dense Jacobian costs too much, even for a stiff system.
_MAX_BYTES = 4 * 2**30
_POINTS = 32  # Per stretch of time; there are four stretches to each doubling of time.
_BEND = 2e-4  # How far from a straight line, as a share of its range, a state may be between times.


class Solution(NamedTuple):
    """The rows at the times, and the whole state at the last one."""

    t: Floats
    rows: Floats
    last: Floats


def integrate(
    model: Model[Population], system: System, problem: Problem[Population], times: Floats | None
) -> Solution:
    """Solve at `times`, or if there are none, at times of its own until nothing changes."""
    width = 2 * system.kept if system.kept else len(system.initial)
    if times is not None and (needed := 8 * width * len(times)) > _MAX_BYTES:
        raise InputError(
            f"{width:,} variables at {len(times):,} times need {needed / 2**30:.0f} GB. "
            "Ask for fewer times, or use a smaller model."
        )
    march = _March(model, system, problem)
    with progress(f"Solving {model.name}") as tick:
        if times is None:
            times, rows = _until_settled(march)
        else:
            rows = _at_times(march, times)
        tick(1)
    if not np.isfinite(rows.sum()):
        raise SolverError(f"The {model.name} equations overflowed. Rescale the rates or the time.")
    march.check_troughs(times, rows)
    return Solution(times, rows, march.stepper.state)


class _March:
    """The solution so far, and what can be said of its future."""

    def __init__(
        self, model: Model[Population], system: System, problem: Problem[Population]
    ) -> None:
        self.model, self.system, self.problem = model, system, problem
        self.disease, course = problem.disease, problem.disease.course
        self.changes = [time for time in self.disease.schedule if time > 0]
        self.size = problem.infected  # The largest that the epidemic has been.
        # After a lockdown, or while immunity wanes, a tiny remainder decides the next wave.
        self.troughs = bool(self.changes) or (course.wanes and course.immune is not None)
        seed = max(problem.infected, 1e-200) if problem.infected else 1.0
        self.atol = system.tolerance * system.floor * seed * (1e-25 if self.troughs else 1)
        rates = 1 / course.means[np.isfinite(course.means)]
        fastest = float(self.disease.beta_at([0, *self.changes]).max())
        self.pace = fastest * _contacts(problem) + rates.max(initial=0)
        self.slowest_mean = 1 / rates.min(initial=np.inf)
        self.lopsided = self.pace * self.slowest_mean > 1e4
        stiff = self.lopsided and not self.disease.is_sir
        small = len(system.initial) <= (_SMALL_IF_STIFF if stiff else _SMALL)
        self.method: type[Lsoda | RungeKutta] = Lsoda if small else RungeKutta
        self.time, self.beta = 0.0, float(self.disease.beta_at(0))
        self.stepper = self.method(system, 0.0, system.initial, self.beta, self.atol)

    def _restart(self, beta: float) -> None:
        self.beta = beta
        self.stepper = self.method(self.system, self.time, self.stepper.state, beta, self.atol)

    def _step(self, times: Floats) -> Floats:
        try:
            return self.stepper.advance(times)
        except SolverError:
            if self.method is not Lsoda:
                raise
        # LSODA can miss stiffness that is at rest, and nearly empty classes upset its Jacobian.
        self.method = Radau if self.lopsided else RungeKutta
        self._restart(self.beta)
        return self.stepper.advance(times)

    def advance(self, times: Floats) -> Floats:
        """The rows at these later times."""
        parts = []
        while self.changes and self.changes[0] < times[-1]:
            change = self.changes.pop(0)
            earlier, times = times[times <= change], times[times > change]
            parts.append(self._step(np.append(earlier, change))[:-1])
            self.time = change
            self._restart(float(self.disease.beta_at(change)))
        rows = self._step(times)
        self.time = times[-1]
        return np.concatenate([*parts, rows]) if parts else rows

    def stretches(self) -> Iterator[tuple[float, float]]:
        """Spans of time that begin short against the fastest process, and double in fours."""
        end = 2.0 ** np.floor(np.log2(8 / self.pace)) if self.pace else 1.0
        length, begin = end / 4, 0.0
        while end < 1e300 and length * self.pace < 1e40:
            for _ in range(4):
                yield begin, begin + length
                begin += length
            length, end = begin / 4, 2 * begin
        raise SolverError("The epidemic never settles. Say which times you want.")

    def states(self, times: Floats, rows: Floats) -> Floats:
        return self.system.observe(rows, self.disease.beta_at(times)).states

    def settled(self, states: Floats, tolerance: float) -> bool:
        """Whether nothing more will happen, to judge by the states during the last stretch."""
        course = self.disease.course
        infected = states[:, course.infected].sum(axis=1)
        ever = 0.0 if course.wanes else 1 - states[-1, 0] - self.problem.recovered - 1e-15
        self.size = max(self.size, infected.max(), ever)
        small = tolerance * self.size
        if self.changes or np.ptp(infected) > small:
            return False
        if course.wanes:
            return bool(
                self.time > 5 * self.slowest_mean
                and np.ptp(states, axis=0).max()
                <= max(small, 1e-14, tolerance * self.problem.recovered)
            )
        return bool(abs(states[-1, np.isfinite(course.means)]).sum() <= small)

    def drop_spent_transmission(self, rows: Floats) -> None:
        """Once no S–I pair is left, go on with beta = 0.

        It changes nothing, except that a slow recovery need not be followed with the tiny steps
        that a large beta demands.
        """
        if (self.method is Lsoda and not self.lopsided) or self.changes or not self.beta:
            return
        fixed = not isinstance(self.problem.population, Changing)
        if self.disease.is_sir and Uses.SCHEDULE in self.model.uses and fixed:
            pairs = self.system.observe(rows[-1:], np.ones(1)).incidence[0]
            pairs /= self.beta if self.system.kept else 1  # Then it is a slope, taken at beta.
            if abs(pairs) <= self.system.tolerance * self.size and self.time * self.beta > 20:
                self._restart(0.0)

    def check_troughs(self, times: Floats, rows: Floats) -> None:
        """Refuse a wave that grew out of the solver's own error."""
        if self.troughs and self.problem.infected:
            infected = self.states(times, rows)[:, self.disease.course.infected].sum(axis=1)
            lost = np.maximum.accumulate(infected < 1e3 * self.atol)
            if (abs(infected[lost]) > 1e-7).any():
                raise SolverError(
                    f"By t = {times[lost][0]:g} fewer than {1e3 * self.atol:.0e} are infected, too "
                    "few to time the next wave. In a real population the infection has died out: "
                    "end the times there, or simulate."
                )


def _contacts(problem: Problem[Population]) -> float:
    """Roughly how many times beta a newly infected person transmits."""
    weights, chances = weight_classes(problem.population)
    return float(problem.population.cohorts().partner_degree * (weights @ chances))


def _at_times(march: _March, times: Floats) -> Floats:
    if march.method is Lsoda and not march.lopsided:
        return march.advance(times)
    rows, done, tolerance = np.empty(0), 0, march.system.tolerance
    negligible = tolerance * (1e-3 if tolerance < 1e-7 else 1)
    for begin, end in march.stretches():
        inside = times[done : np.searchsorted(times, end, "right")]
        last = done + len(inside) == len(times)
        points = inside if last else np.union1d(inside, [(begin + end) / 2, end])
        found = march.advance(points)
        rows = rows if rows.size else np.empty((len(times), found.shape[1]))
        rows[done : done + len(inside)] = found[np.searchsorted(points, inside)]
        done += len(inside)
        if last or march.settled(march.states(points, found), negligible):
            rows[done:] = found[-1]
            break
        march.drop_spent_transmission(found)
    return rows


def _until_settled(march: _March) -> tuple[Floats, Floats]:
    times, rows = np.zeros(1), list(march.advance(np.zeros(1)))
    states = march.states(times, np.array(rows))
    tolerance = max(1e-7, march.system.tolerance)
    for number, (begin, end) in enumerate(march.stretches(), 1):
        points = np.linspace(begin, end, _POINTS + 1)[1:]
        found = march.advance(points)
        recent = march.states(points, found)
        rows += [row.copy() for row in found]
        times, states = np.concatenate([times, points]), np.concatenate([states, recent])
        if number % 4 == 1:
            keep = np.flatnonzero(~_needless(times, states, points[1] - points[0]))
            times, states, rows = times[keep], states[keep], [rows[index] for index in keep]
        if march.settled(recent, tolerance) and number >= 4:
            break
        march.drop_spent_transmission(found)
    solved = np.empty((len(rows), len(rows[0])))
    for index in reversed(range(len(rows))):  # Row by row, so that no second copy is held.
        solved[index] = rows.pop()
    return times, solved


def _needless(times: Floats, states: Floats, spacing: float) -> Bools:
    """Alternate points that are closer than `spacing` and lie on the line through their sides."""
    needless = np.zeros(len(times), dtype=bool)
    span = times[2:] - times[:-2]
    along = ((times[1:-1] - times[:-2]) / span)[:, None]
    bend = abs(states[:-2] + along * (states[2:] - states[:-2]) - states[1:-1])
    straight = (bend <= _BEND * np.ptp(states, axis=0) + 1e-15).all(axis=1)
    # Only the midpoint of an aligned cell goes, so what is left stays on a binary grid.
    needless[1:-1] = straight & (span <= spacing) & (along[:, 0] == 0.5) & (times[:-2] % span == 0)
    return needless
