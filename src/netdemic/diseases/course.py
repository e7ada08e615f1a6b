"""The course of one infection, as the arrays that equations and simulators work from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netdemic._support.arrays import Amounts, Bools, Floats
from netdemic.diseases.cut import Cut
from netdemic.diseases.duration import Duration
from netdemic.diseases.stages import Stages
from netdemic.errors import ModelError

MAX_STAGES = 200


@dataclass(frozen=True, eq=False)
class Course:
    """States by index, with S at 0. A state lasts its duration, then `moves` picks the next."""

    names: tuple[str, ...]
    durations: tuple[Duration, ...]  # The mean is infinite in a state that nobody leaves.
    entry: Floats  # The chance that a new infection begins in each state.
    moves: Floats  # The chance of going from row to column.
    infectiousness: Floats  # A state transmits at beta times this; the largest is 1.
    cut: Cut | None = None  # Isolation. It changes what cases transmit, and not their states.

    @cached_property
    def means(self) -> Floats:
        """The mean time in each state."""
        return np.array([duration.mean for duration in self.durations])

    @cached_property
    def reach(self) -> Bools:
        """Whether the table leads from row to column, in any number of moves, before S."""
        reach = np.eye(len(self.names), dtype=bool) | (self.moves > 0)
        for _ in range(len(self.names).bit_length()):
            reach = reach @ reach
        return reach

    @cached_property
    def infected(self) -> Bools:
        """The states that transmit, or may later. An outbreak is over when they are empty."""
        return np.asarray(self.reach @ (self.infectiousness > 0))

    @cached_property
    def wanes(self) -> bool:
        """Whether people become susceptible again."""
        return bool(self.moves[:, 0].any())

    @cached_property
    def is_one_stage(self) -> bool:
        """Whether all of an infection is spent in the first state, and ends at a constant rate."""
        only = self.entry[1] == 1 and not self.infected[2:].any() and not self.cut
        return bool(only) and self.durations[1].stages == 1

    @cached_property
    def immune(self) -> int | None:
        """Where the initially recovered begin: R, or else the first harmless final state."""
        harmless = [state for state in range(1, len(self.names)) if not self.infected[state]]
        named = [state for state in harmless if self.names[state] == "R"]
        final = [state for state in harmless if not self.moves[state, 1:].any()]
        return next(iter(named + final), None)

    def transmissibility(self, beta: Amounts, growth: float = 0.0) -> Floats:
        """The chance that one infection transmits along a partnership, for each value of `beta`.

        With `growth`, a transmission at time t since infection counts exp(−growth × t). The result
        is infinite where that mean diverges.
        """
        values, where = np.unique(np.asarray(beta, dtype=float), return_inverse=True)
        if self.cut:
            if reason := self._why_not_plain_stages():
                raise ModelError(f"Isolation needs stages, but {reason}. Use that, or simulate.")
            chance = self.cut.transmissibility(self._plain_stages, self.infected, values, growth)
            return np.asarray(chance[where].reshape(np.shape(beta)))
        states = np.flatnonzero(self.infected)
        rates = values[:, None] * self.infectiousness[states]
        stays = [self.durations[s].discounted(rates[:, n] + growth) for n, s in enumerate(states)]
        stay = np.nan_to_num(np.column_stack(stays), nan=1e300, posinf=1e300)
        onward = np.isfinite(self.means[states]) * (1 - (rates + growth) * stay)
        passing = onward[:, :, None] * self.moves[np.ix_(states, states)]
        tails = np.array([self.durations[state].tail_rate for state in states])
        diverges = np.zeros(len(values), dtype=bool)
        if growth < 0:
            diverges = (rates + growth < -tails).any(axis=1) | (stay >= 1e300).any(axis=1)
            passing[diverges] = 0
            diverges |= abs(np.linalg.eigvals(passing)).max(axis=1) >= 1
            passing[diverges] = stay[diverges] = 0
        from_state = np.linalg.solve(np.eye(len(states)) - passing, (rates * stay)[:, :, None])
        chance = np.where(diverges, np.inf, from_state[:, :, 0] @ self.entry[states])
        return np.asarray(chance[where].reshape(np.shape(beta)))

    def why_not_staged(self) -> str | None:
        """Why differential equations cannot follow this course exactly, if they cannot."""
        return self._why_not_staged

    @cached_property
    def _why_not_staged(self) -> str | None:
        if (reason := self._why_not_plain_stages()) or not (cut := self.cut):
            return reason
        for name, span in (("delay", cut.delay), ("length", cut.length)):
            if span.stages is None and span.family != "fixed":
                return (
                    f"the isolation's {name} is {span!r}, which no chain of stages gives. "
                    f"The nearest that one does is {span.nearest_staged()!r}"
                )
        owner = self._plain_stages.owner
        count = (~cut.noticed + self._timed * cut.phases)[owner].sum()
        if count > MAX_STAGES:
            return f"with the isolation it needs {count} stages, and the limit is {MAX_STAGES}"
        return None

    def _why_not_plain_stages(self) -> str | None:
        for name, duration in zip(self.names, self.durations, strict=True):
            if duration.stages is None:
                return (
                    f"the time in {name} is {duration!r}, which no chain of stages gives exactly. "
                    f"The nearest that one does is {duration.nearest_staged()!r}"
                )
        if (count := sum(duration.stages or 0 for duration in self.durations[1:])) > MAX_STAGES:
            return f"the durations need {count} stages, and the limit is {MAX_STAGES}"
        return None

    @cached_property
    def stages(self) -> Stages:
        """The Markov chain. It exists only if `why_not_staged` finds nothing."""
        return self.cut.stages(self._plain_stages, self._timed) if self.cut else self._plain_stages

    @property
    def _timed(self) -> Bools:
        """The states in which a case may be waiting for isolation, or in it."""
        return np.asarray(self.infected & (self.cut.noticed @ self.reach if self.cut else False))

    @cached_property
    def _plain_stages(self) -> Stages:
        counts = np.array([0] + [duration.stages for duration in self.durations[1:]])
        owner = np.repeat(np.arange(len(counts)), counts)
        begins = np.zeros((len(counts), len(owner)))  # From a state to its first stage.
        begins[np.arange(1, len(counts)), np.cumsum(counts)[:-1]] = 1
        is_last = np.diff(owner, append=0) != 0
        onward = np.where(is_last[:, None], self.moves[owner] @ begins, np.eye(len(owner), k=1))
        rate = counts[owner] / self.means[owner]
        return Stages(
            entry=self.entry @ begins,
            moves=rate[:, None] * (onward - np.eye(len(owner))),
            waning=rate * is_last * self.moves[owner, 0],
            infectiousness=self.infectiousness[owner],
            immune=begins[self.immune or 0],
            owner=owner,
        )
