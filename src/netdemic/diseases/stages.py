"""A course of infection as differential equations follow it."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints


class Stages(NamedTuple):
    """The course as a Markov chain over every state but S, with gamma durations cut into stages.

    A row vector x of amounts per stage moves as ẋ = x @ moves + entry × (new infections).
    """

    entry: Floats  # Where a new infection begins.
    moves: Floats  # Rates from row to column; the diagonal is minus the rate of leaving.
    waning: Floats  # The rate of returning to S.
    infectiousness: Floats  # A stage transmits at beta times this.
    immune: Floats  # Where the initially recovered begin.
    owner: Ints  # The index in `Course.names` of each stage's state.

    def by_state(self, susceptible: Floats, staged: Floats) -> Floats:
        """Add the stages (the last axis) up into the user's states, with S first."""
        firsts = self.owner.searchsorted(np.arange(1, self.owner[-1] + 1))
        several = len(firsts) < len(self.owner)
        sums = np.add.reduceat(staged, firsts, axis=-1) if several else staged
        return np.concatenate([susceptible[..., None], sums], axis=-1)
