"""Every way in which a start can fall on a small network, with its probability."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from netdemic._support.arrays import Amounts, Floats, Ints, ratio, totals
from netdemic.starts.placement import Placement, Quota

FREE, INFECTED, RECOVERED, _PROTECTED = range(4)
# Above the people's marks lie two counters: those still to be chosen, and a quota's extra people.
_WANTED, _GIVEN = 2**48, 2**55


@dataclass
class _Draws:
    """Assignments of marks to people, as numbers with two bits per person."""

    codes: Ints
    chances: Floats

    def marks(self, u: int) -> Ints:
        return self.codes >> 2 * int(u) & 3

    def count(self, people: Ints, mark: int) -> Ints:
        return sum((self.marks(u) == mark for u in people), np.zeros_like(self.codes))

    def branch(self, *ways: tuple[Ints | int, Amounts]) -> None:
        """Add each of these steps to the codes with its chance, and otherwise nothing."""
        ways += ((0, np.clip(1 - sum(chance for _, chance in ways), 0, 1)),)
        codes = np.concatenate([self.codes + step for step, _ in ways])
        self.merge(codes, np.concatenate([self.chances * chance for _, chance in ways]))

    def merge(self, codes: Ints, chances: Floats) -> None:
        self.codes, index = np.unique(codes[chances > 0], return_inverse=True)
        self.chances = totals(index, chances[chances > 0])

    def choose(self, people: Ints, old: int, new: int, efficacy: float | None = None) -> None:
        """Choose the wanted number at random among those of these people with the old mark.

        With an `efficacy` they are chosen among all, and only with that chance change their mark.
        """
        for n, u in enumerate(people):
            wanted, fits = self.codes % _GIVEN // _WANTED, self.marks(u) == old
            if not wanted.any():
                break
            step = (new - old) * 4 ** int(u) * fits - _WANTED
            if efficacy is None:
                self.branch(
                    (step, fits * np.minimum(ratio(wanted, self.count(people[n:], old)), 1))
                )
            else:
                chance = wanted / (len(people) - n)
                self.branch((step, chance * efficacy), (-_WANTED, chance - chance * efficacy))

    def want(self, count: Ints | int) -> None:
        self.codes = self.codes + count * _WANTED

    def forget(self) -> None:
        """Clear the counters."""
        self.merge(self.codes % _WANTED, self.chances)

    def fill(self, quota: Quota, new: int, efficacy: float | None = None) -> None:
        """Meet the quota, for each stretch of offsets that deal out its extra people alike."""
        edges = np.unique(np.r_[0, np.round(-quota.due % 1, 12), 1])
        codes, chances = [], []
        for low, high in pairwise(edges):
            draws = _Draws(self.codes, self.chances * (high - low))
            for (begin, size, whole, left), due in zip(quota.pools, quota.due, strict=True):
                owed = int(due + (low + high) / 2) - draws.codes // _GIVEN
                draws.branch((_GIVEN + _WANTED, np.clip(owed / left, 0, 1)))
                draws.want(whole)
                draws.choose(quota.members[begin : begin + size], FREE, new, efficacy)
                draws.codes = draws.codes - draws.codes % _GIVEN // _WANTED * _WANTED
            codes.append(draws.codes % _WANTED)
            chances.append(draws.chances)
        self.merge(np.concatenate(codes), np.concatenate(chances))


def exact_start(placement: Placement, size: int) -> tuple[Ints, Floats]:
    """Each person's mark (a row) in each possible draw (a column), and the draws' chances."""
    draws, everyone = _Draws(np.zeros(1, np.int64), np.ones(1)), np.arange(size)
    plan = placement.in_people(size)
    draws.fill(plan.pool_infected, INFECTED)
    draws.fill(plan.pool_recovered, RECOVERED)
    draws.want(plan.pool_recovered.total - draws.count(everyone, RECOVERED))
    draws.choose(plan.pool_recovered.members, FREE, RECOVERED)
    draws.forget()
    draws.want(plan.recovered)
    draws.choose(everyone, FREE, RECOVERED)
    draws.fill(plan.doses, _PROTECTED, plan.efficacy)
    draws.want(plan.infected)
    draws.choose(everyone, FREE, INFECTED)
    draws.choose(everyone, _PROTECTED, INFECTED)  # If too few were left.
    return np.minimum([draws.marks(u) for u in everyone.tolist()], RECOVERED), draws.chances
