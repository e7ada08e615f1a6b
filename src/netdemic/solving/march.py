"""Step a model's equations through changes of beta, and tell when nothing more will happen."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.errors import SolverError
from netdemic.populations.base import Population
from netdemic.populations.changing import Changing
from netdemic.populations.network import derived
from netdemic.populations.weighted import weight_classes
from netdemic.solving.model import Model, Uses
from netdemic.solving.problem import Problem, System
from netdemic.solving.stepping.steppers import Lsoda, Outset, Radau, RungeKutta, Stepper, UntilStiff

_SMALL = 700  # Equations up to which an implicit method can pay for its dense Jacobian,
_SMALL_IF_STIFF = 2000  # and the same where the disease's own rates lie far apart.
_A_MILLION = 1e6  # The people whom an endless population is taken to stand for, in a warning.

_Beta = TypeVar("_Beta", float, Floats)


class March:
    """The solution so far, and what can be said of its future."""

    def __init__(
        self, model: Model[Population], system: System, problem: Problem[Population]
    ) -> None:
        self.model, self.system, self.problem = model, system, problem
        self.disease, course = problem.disease, problem.disease.course
        schedule = self.disease.schedule
        self.changes = [time for time in schedule if time > 0]
        self.last_change = max(self.changes, default=0.0)
        self.size = problem.infected  # The largest that the epidemic has been.
        # After a lockdown, or while immunity wanes, a tiny remainder decides the next wave.
        self.troughs = bool(self.changes) or (course.wanes and course.immune is not None)
        self.atol = absolute_tolerance(system, problem) * (1e-25 if self.troughs else 1)
        betas = [self.disease.beta]
        if schedule:
            betas = self.disease.beta_at([0, *self.changes]).tolist()
        self.pace = pace_of(problem, max(betas))
        self.slowest_mean = max(
            (mean for mean in course.means.tolist() if mean < np.inf), default=0.0
        )
        self.lopsided = self.pace * self.slowest_mean > 1e4
        stiff = self.lopsided and not self.disease.is_sir
        self.small = len(system.initial) <= (_SMALL_IF_STIFF if stiff else _SMALL)
        # Each takes over if the one before gives up. LSODA can miss stiffness that is at rest, and
        # nearly empty classes upset its Jacobian.
        last = Radau if self.lopsided else RungeKutta
        self._methods: list[type[Stepper]] = (
            [UntilStiff, Lsoda, last] if self.small else [RungeKutta]
        )
        self._work = 0.0  # That of earlier steppers.
        self.time, self.beta = 0.0, betas[0]
        self.stepper = self._stepper(system.initial)

    def _stepper(self, state: Floats) -> Stepper:
        return self._methods[0](
            self.system, Outset(self.time, state, self.beta, self.atol, self.pace)
        )

    def _restart(self, beta: float) -> None:
        self._resume(self.stepper.state, beta)

    def _resume(self, state: Floats, beta: float) -> None:
        self._work += self.stepper.work
        self.beta = beta
        self.stepper = self._stepper(state)

    def bookmark(self) -> Callable[[], None]:
        """A function that brings the march back to where it is now."""
        time, changes, state, beta = self.time, [*self.changes], self.stepper.state, self.beta

        def go_back() -> None:
            self.time, self.changes = time, [*changes]
            self._resume(state, beta)

        return go_back

    @property
    def work(self) -> float:
        """The equations evaluated so far. Unlike seconds, that is the same on any machine."""
        return self._work + self.stepper.work

    def _step(self, times: Floats) -> Floats:
        while len(self._methods) > 1:
            with suppress(SolverError):
                return self.stepper.advance(times)
            del self._methods[0]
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
        if self.changes or np.ptp(infected) > small or self._may_return(infected):
            return False
        if course.wanes:
            return bool(
                self.time > 5 * self.slowest_mean
                and np.ptp(states, axis=0).max()
                <= max(small, 1e-14, tolerance * self.problem.recovered)
            )
        return bool(abs(states[-1, np.isfinite(course.means)]).sum() <= small)

    def _may_return(self, infected: Floats) -> bool:
        """Whether a remainder that is too small to count may be growing into another wave."""
        if not self.troughs or abs(infected).max() < 1e3 * self.atol:
            return False
        means = self.disease.course.means[self.disease.course.infected]
        too_soon = self.time < self.last_change + 5 * means[np.isfinite(means)].sum()
        return bool(too_soon or infected[-1] > 1.01 * infected.min())

    def drop_spent_transmission(self, rows: Floats) -> None:
        """Once no S–I pair is left, go on with beta = 0.

        It changes nothing, except that a slow recovery need not be followed with the tiny steps
        that a large beta demands.
        """
        if (self.small and not self.lopsided) or self.changes or not self.beta:
            return
        fixed = not isinstance(self.problem.population, Changing)
        if self.disease.is_sir and Uses.SCHEDULE in self.model.uses and fixed:
            pairs = self.system.observe(rows[-1:], np.ones(1)).incidence[0]
            pairs /= self.beta if self.system.kept else 1  # Then it is a slope, taken at beta.
            if abs(pairs) <= self.system.tolerance * self.size and self.time * self.beta > 20:
                self._restart(0.0)

    def drop_lost_infection(self, states: Floats) -> None:
        """Once the solver's error would decide the next wave, go on with beta = 0."""
        infected = abs(states[-1, self.disease.course.infected].sum())
        if self.changes and self.problem.infected and infected < 1e3 * self.atol:
            self.changes = []
            self._restart(0.0)

    def doubt_troughs(self, times: Floats, rows: Floats) -> str | None:
        """Refuse a wave that grew from the solver's error, and doubt one from next to nobody."""
        if not (self.troughs and self.problem.infected):
            return None
        infected = self.states(times, rows)[:, self.disease.course.infected].sum(axis=1)
        lost = np.maximum.accumulate(infected < 1e3 * self.atol)
        if lost.any():
            gone = f"By t = {times[lost][0]:g} fewer than {1e3 * self.atol:.0e} are infected"
            if (abs(infected[lost]) > 1e-7).any():
                raise SolverError(
                    f"{gone}, too few to time the next wave. In a real population the infection "
                    "has died out: end the times there, or simulate."
                )
            beta = self.disease.beta_at([times[lost][0], *self.disease.schedule])
            if (
                beta[1:][np.array([*self.disease.schedule]) > times[lost][0]].max(initial=0)
                > beta[0]
            ):
                return f"{gone}. That counts as dying out, so no wave follows when beta rises."
            return None
        one_person = 1 / (self.problem.population.size or _A_MILLION)
        before, after = np.maximum.accumulate(infected), np.maximum.accumulate(infected[::-1])[::-1]
        between = np.minimum(before, after) > np.maximum(100 * infected, one_person)
        if (least := infected[between].min(initial=1)) < one_person:
            return (
                f"Between waves only {least:.0e} of the people are infected. In a population of "
                f"fewer than {1 / least:.0e} the infection would die out there: simulate to see."
            )
        return None


def absolute_tolerance(system: System, problem: Problem[Population]) -> float:
    """The error that is allowed in a component however small it is."""
    seed = max(problem.infected, 1e-200) if problem.infected else 1.0
    return system.tolerance * system.floor * seed


@derived
def _contacts(population: Population) -> float:
    """Roughly how many times beta a newly infected person transmits."""
    weights, chances = weight_classes(population)
    return population.cohorts().partner_degree * float(weights @ chances)


def pace_of(problem: Problem[Population], beta: _Beta) -> _Beta:
    """Roughly how fast a newly infected person transmits or moves on."""
    shortest: float = min(problem.disease.course.means.tolist())
    return beta * _contacts(problem.population) + 1 / shortest
