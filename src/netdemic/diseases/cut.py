"""A course of infection that isolation cuts short.

Each case carries a clock beside its stage of the disease. The clock starts when the case is first
in a noticed state, runs through the delay, and then through the isolation. The pair of stage and
clock is again a Markov chain, so any model that follows stages can follow it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats
from netdemic.diseases.duration import Duration
from netdemic.diseases.stages import Stages

FINENESS = (6, 4, 3)  # The choices for `Cut.fineness`, finest first.


class _Clock(NamedTuple):
    """Its phases are: not yet noticed, free again or never found, waiting, and isolated."""

    start: Floats
    moves: Floats
    leak: Floats


@dataclass(frozen=True, eq=False)
class Cut:
    """With `chance`, a case transmits only `leak` for `length`, from `delay` after it is noticed.

    Attributes:
        noticed: For each state of the course.
        fineness: A fixed time takes m² + m stages for this m, and errs by about 1/m⁴.
    """

    chance: float
    delay: Duration
    length: Duration
    leak: float
    noticed: Bools
    fineness: int = FINENESS[0]

    @property
    def phases(self) -> int:
        """Those of the clock, once it has started."""
        return 1 + len(self._chain(self.delay)[0]) + len(self._chain(self.length)[0])

    def _chain(self, duration: Duration) -> tuple[Floats, float]:
        """The weights with which stages in a row are entered, and the rate of leaving each.

        No chain has less variance than mean²/stages. But entering it m stages early and late with
        the weight −½ each cancels that variance, and all equations are linear in these weights.
        """
        if duration.mean == 0:
            return np.empty(0), 0.0
        if duration.family != "fixed":
            return np.eye(stages := duration.stages or 1)[0], stages / duration.mean
        m = self.fineness
        weights = np.zeros(m * m + m)
        weights[[0, m, 2 * m]] = -0.5, 2, -0.5
        return weights, m * m / duration.mean

    def _clock(self) -> _Clock:
        size = 1 + self.phases
        moves, leak = np.zeros((size, size)), np.ones(size)
        onward, end = np.eye(size)[1], size
        for duration, factor in ((self.length, self.leak), (self.delay, 1.0)):
            weights, rate = self._chain(duration)
            if len(weights):
                own = np.arange(end - len(weights), end)
                moves[own, own], moves[own[:-1], own[1:]], leak[own] = -rate, rate, factor
                moves[own[-1]] += rate * onward
                onward, end = np.bincount(own, weights, size), own[0]
        return _Clock(self.chance * onward + (1 - self.chance) * np.eye(size)[1], moves, leak)

    def stages(self, plain: Stages, timed: Bools) -> Stages:
        """The chain of pairs. The clock matters in the `timed` states."""
        clock, noticed, timed = self._clock(), self.noticed[plain.owner], timed[plain.owner]
        stage, phase = np.nonzero(np.column_stack([~noticed, *[timed] * self.phases]))
        # The phase on arriving in each pair's stage, from each phase.
        arrival = np.eye(len(clock.leak))[:, phase]
        arrival[0, noticed[stage]] = clock.start[phase[noticed[stage]]]
        arrival[:, ~timed[stage]] = 1
        same_stage = stage[:, None] == stage
        return Stages(
            entry=plain.entry[stage] * arrival[0],
            moves=plain.moves[np.ix_(stage, stage)] * arrival[phase]
            + same_stage * clock.moves[np.ix_(phase, phase)],
            waning=plain.waning[stage],
            infectiousness=plain.infectiousness[stage] * clock.leak[phase],
            immune=plain.immune[stage],
            owner=plain.owner[stage],
        )

    def transmissibility(
        self, plain: Stages, infected: Bools, betas: Floats, growth: float
    ) -> Floats:
        """As `Course.transmissibility`, exactly for any delay and length.

        It works back from the chance that a case in each stage still transmits. A negative
        `growth` counts as divergent where it would be without isolation.
        """
        ill = infected[plain.owner]
        moves, noticed = plain.moves[np.ix_(ill, ill)], self.noticed[plain.owner[ill], None]
        rates, one = np.outer(betas, plain.infectiousness[ill])[:, :, None], np.eye(len(moves))
        free, held = (moves - one * (share * rates + growth + 1e-300) for share in (1, self.leak))
        unfound, for_good = np.linalg.solve(-free, rates), np.linalg.solve(-held, self.leak * rates)
        found = for_good + _after(self.length, held) @ (unfound - for_good)
        on_notice = unfound + self.chance * _after(self.delay, free) @ (found - unfound)
        chances = np.linalg.solve(
            np.where(noticed, one, -free), np.where(noticed, on_notice, rates)
        )
        diverges = growth < 0 and np.linalg.eigvals(held if self.leak else free).real.max(1) >= 0
        return np.where(diverges, np.inf, chances[:, :, 0] @ plain.entry[ill])


def _after(duration: Duration, moves: Floats) -> Floats:
    """The mean of exp(moves × t) over the duration, for each of a stack of matrices."""
    from scipy.linalg import expm

    if duration.mean == math.inf:
        return np.zeros_like(moves)
    if duration.stages:
        stage = np.eye(moves.shape[-1]) - moves * duration.scale
        return np.linalg.matrix_power(stage, -duration.stages)
    times, weights = duration.quadrature()
    return np.asarray(sum(w * expm(moves * t) for t, w in zip(times, weights, strict=True)))
