"""What spreads. A disease is a table of states; SIR, SIS and SEIR are ready-made tables."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Self

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Times
from netdemic._support.display import Displayed, Table
from netdemic._support.files import Record
from netdemic.diseases import tabling
from netdemic.diseases.course import Course
from netdemic.diseases.cut import Cut
from netdemic.diseases.duration import FOREVER
from netdemic.diseases.states import Branches, Period, State, read_duration, read_table


class Disease(Displayed):
    """Any table of states. People begin in "S", which needs no row.

    Args:
        states: `{name: State(...)}`.
        on_infection: The state that infection leads to, or `{state: probability}`. By default
            the first row. The first cases begin there too.
        schedule: `{time: factor}`: from each time on, transmission is that multiple of beta.
    """

    _chosen: tuple[Record, Record] | None = None

    def __init__(
        self,
        states: Mapping[str, State],
        *,
        on_infection: Branches | None = None,
        schedule: Mapping[float, float] | None = None,
    ) -> None:
        self._beta, self._course = read_table(states, on_infection)
        self._schedule = _read_schedule(schedule)

    @property
    def course(self) -> Course:
        return self._course

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the states, with "S" first."""
        return self.course.names

    @property
    def beta(self) -> float:
        """The rate of transmission per partnership, in the most infectious state."""
        return self._beta

    @property
    def gamma(self) -> float:
        """One over the mean time in "I"."""
        return self._rate_of_leaving("I")

    @property
    def sigma(self) -> float:
        """One over the mean time in "E"."""
        return self._rate_of_leaving("E")

    def _rate_of_leaving(self, name: str) -> float:
        if name not in self.states:
            raise AttributeError(f"This disease has no state {name!r}.")
        return float(1 / self.course.means[self.states.index(name)])

    @property
    def schedule(self) -> dict[float, float]:
        """`{time: factor}`, in order of time."""
        return dict(sorted(self._schedule.items()))

    def beta_at(self, times: Times | float) -> Floats:
        """`beta` under the schedule."""
        if not self._schedule:
            return np.full(np.shape(times), self.beta)
        factors = np.array([1.0, *self.schedule.values()])
        return np.asarray(self.beta * factors[np.searchsorted([*self.schedule], times, "right")])

    def _tables(self) -> list[Table]:
        return list(tabling.tables(self.course, self.beta, self.schedule))

    def with_beta(self, beta: float) -> Self:
        """The same disease at another `beta`; all infectious states keep their proportions."""
        changed = object.__new__(type(self))  # A sweep would notice the time of `copy.copy`.
        vars(changed).update(vars(self), _beta=checks.non_negative("beta", beta))
        return changed

    def chosen_for(self, target: Record) -> Self:
        """The same disease, which remembers what `calibrate` chose its beta for."""
        changed = copy.copy(self)
        changed._chosen = self.describe()["states"], target
        return changed

    @property
    def calibration(self) -> Record:
        """That, as a setting of a result; nothing if a rate or a period has changed since."""
        states, target = self._chosen or ({}, {})
        return {"calibration": target} if target and states == self.describe()["states"] else {}

    def with_schedule(self, schedule: Mapping[float, float] | None) -> Self:
        """The same disease under another schedule, or none."""
        changed = copy.copy(self)
        changed._schedule = _read_schedule(schedule)
        return changed

    def with_cut(self, cut: Cut) -> Self:
        """The same disease under isolation, as the equations hold it."""
        changed = copy.copy(self)
        changed._course = replace(self.course, cut=cut)
        return changed

    def without_waning(self) -> Disease:
        """The same first infection, after which people stay immune."""
        if not self.course.wanes:
            return self
        moves = np.pad(self.course.moves, (0, 1))
        moves[:, [0, -1]] = moves[:, [-1, 0]]
        return self._with_final_state(moves)

    def with_immunity(self) -> Disease:
        """The same disease, with a state for the vaccinated if it has none for the immune."""
        if self.course.immune is not None:
            return self
        return self._with_final_state(np.pad(self.course.moves, (0, 1)))

    def _with_final_state(self, moves: Floats) -> Disease:
        course = self.course
        changed = Disease.__new__(Disease)
        changed._beta, changed._schedule = self._beta, self._schedule
        changed._course = Course(
            (*course.names, "immune" if "R" in course.names else "R"),
            (*course.durations, FOREVER),
            np.append(course.entry, 0),
            moves,
            np.append(course.infectiousness, 0),
            course.cut and replace(course.cut, noticed=np.append(course.cut.noticed, False)),
        )
        return changed

    @property
    def is_sir(self) -> bool:
        """Whether this is S → I → R with a constant rate of recovery."""
        return self._is_simple(("S", "I", "R")) and not self.course.wanes

    @property
    def is_sis(self) -> bool:
        """Whether this is S → I → S with a constant rate of recovery."""
        return self._is_simple(("S", "I")) and self.course.wanes

    def _is_simple(self, names: tuple[str, ...]) -> bool:
        return self.states == names and self.course.is_one_stage

    def describe(self) -> Record:
        """The table as plain data."""
        course = self.course

        def branches(chances: list[float]) -> dict[str, float]:
            return {to: float(p) for to, p in zip(course.names, chances, strict=True) if p}

        rows: dict[str, Record] = {name: {} for name in course.names[1:]}
        for state, row in enumerate(rows.values(), 1):
            if infectiousness := float(course.infectiousness[state]):
                row["beta"] = self.beta * infectiousness
            if then := branches(course.moves[state].tolist()):
                duration = course.durations[state]
                row |= {"rate": 0.0} if duration == FOREVER else {"period": duration.describe()}
                row["then"] = then
        return {
            "kind": type(self).__name__,
            "states": rows,
            "on_infection": branches(course.entry.tolist()),
            "schedule": [list(change) for change in self.schedule.items()],
        }

    def __repr__(self) -> str:
        parts = [f"beta={self.beta:g}"]
        if type(self) is Disease:
            parts.insert(0, f"states={self.states}")
        else:
            for name, duration in zip(self.states, self.course.durations, strict=True):
                if name in WORDS:
                    rate, period = WORDS[name]
                    plain = duration.family == "exponential"
                    parts.append(
                        f"{rate}={1 / duration.mean:g}" if plain else f"{period}={duration}"
                    )
        parts += [f"schedule={self.schedule}"] * bool(self.schedule)
        return f"{type(self).__name__}({', '.join(parts)})" + " with isolation" * bool(
            self.course.cut
        )


class SIR(Disease):
    """Infection, then lasting immunity. Give `gamma` or `infectious_period`."""

    def __init__(
        self,
        *,
        beta: float,
        gamma: float | None = None,
        infectious_period: Period | None = None,
        schedule: Mapping[float, float] | None = None,
    ) -> None:
        infectious = _infectious(beta, gamma, infectious_period, then="R")
        super().__init__({"I": infectious, "R": State()}, schedule=schedule)


class SIS(Disease):
    """Infection that leaves no immunity. Give `gamma` or `infectious_period`."""

    def __init__(
        self,
        *,
        beta: float,
        gamma: float | None = None,
        infectious_period: Period | None = None,
        schedule: Mapping[float, float] | None = None,
    ) -> None:
        infectious = _infectious(beta, gamma, infectious_period, then="S")
        super().__init__({"I": infectious}, schedule=schedule)


class SEIR(Disease):
    """SIR after a latent period, given as `sigma` or `latent_period`. First cases begin in E."""

    def __init__(
        self,
        *,
        beta: float,
        sigma: float | None = None,
        gamma: float | None = None,
        latent_period: Period | None = None,
        infectious_period: Period | None = None,
        schedule: Mapping[float, float] | None = None,
    ) -> None:
        states = {
            "E": State(period=read_duration(*WORDS["E"], sigma, latent_period), then="I"),
            "I": _infectious(beta, gamma, infectious_period, then="R"),
            "R": State(),
        }
        super().__init__(states, schedule=schedule)


def as_disease(value: object) -> Disease:
    """The verbs' second argument."""
    return checks.instance("The disease", value, Disease, "SIR(beta=0.3, gamma=1)")


WORDS = {"E": ("sigma", "latent_period"), "I": ("gamma", "infectious_period")}


def _infectious(beta: float, gamma: float | None, period: Period | None, then: str) -> State:
    beta = checks.non_negative("beta", beta)
    return State(beta=beta, period=read_duration(*WORDS["I"], gamma, period), then=then)


def _read_schedule(schedule: Mapping[float, float] | None) -> dict[float, float]:
    changes = checks.mapping("schedule", {} if schedule is None else schedule, "{10: 0.5}")
    times = [checks.non_negative("A time in the schedule", time) for time in changes]
    factors = [checks.non_negative("A factor in the schedule", f) for f in changes.values()]
    return dict(zip(times, factors, strict=True))
