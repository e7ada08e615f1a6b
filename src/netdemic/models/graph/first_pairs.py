"""The joint chances of every two people at time 0, when the start is in whole people.

They are exact, except where a step draws from a chance number of people who are left, as after a
vaccine that may fail. It then draws from the expected number.
"""

import numpy as np

from netdemic._support.arrays import Amounts, Floats, ratio
from netdemic.starts.placement import Placement, Quota

_FREE, _INFECTED, _RECOVERED, _PROTECTED = range(4)


class _Marks:
    """The chances of each mark for each person, and for each pair of `np.tril_indices`."""

    def __init__(self, size: int) -> None:
        self.i, self.j = np.tril_indices(size, -1)
        self.alone, self.together = np.zeros((4, size)), np.zeros((4, 4, len(self.i)))
        self.alone[_FREE] = self.together[_FREE, _FREE] = 1

    def change(self, old: int, new: int, one: Amounts, both: Amounts) -> None:
        """With these chances, one person and both of a pair go from the old mark to the new."""
        one = np.broadcast_to(np.minimum(one, 1), self.alone.shape[1])
        first, second, table = one[self.i], one[self.j], self.together
        both = np.clip(both, np.maximum(first + second - 1, 0), np.minimum(first, second))
        rivalry = table[old, old] * (first * second - both)
        for rows, chance in ((self.alone, one), (table, first), (table.swapaxes(0, 1), second)):
            rows[new] += rows[old] * chance
            rows[old] *= 1 - chance
        for a, b in ((old, new), (new, old)):
            table[a, a] -= rivalry
            table[a, b] += rivalry

    def choose(self, count: float, old: int, new: int) -> float:
        """Change that many at random, and return how many are lacking."""
        left = float(self.alone[old].sum())
        if count > 1e-9 and left:
            self.change(old, new, count / left, ratio(count * (count - 1), left * (left - 1)))
        return count - left

    def drawn(self, quota: Quota) -> tuple[Floats, Floats]:
        """The chances that a quota picks each person, and both of each pair."""
        _, sizes, whole, left = quota.pools.T
        ends = np.arange(len(left)) + left
        _, last, tier, pools = np.unique(ends, True, True, True)
        # Within each stretch of offsets, every tier has a fixed number of extra people.
        cuts = np.unique(np.r_[0, np.round(-quota.due % 1, 12), 1])
        dealt = np.floor(quota.due[last] + (cuts[:-1, None] + cuts[1:, None]) / 2)
        extra, length = (np.diff(dealt, axis=1, prepend=0) / pools)[:, tier], np.diff(cuts)
        mean, spread = length @ (whole + extra), length @ (extra * (1 - extra))
        products = (length * (whole + extra).T) @ (whole + extra)
        products -= (tier[:, None] == tier) * ratio(spread, pools[tier] - 1.0)
        np.fill_diagonal(products, length @ (whole + extra) ** 2 + spread - mean)
        both = np.pad(ratio(products, sizes[:, None] * (sizes - np.eye(len(sizes)))), (0, 1))
        pool = np.full(self.alone.shape[1], len(sizes))
        pool[quota.members] = np.repeat(np.arange(len(sizes)), sizes)
        return np.append(mean / sizes, 0)[pool], both[pool[self.i], pool[self.j]]


def first_pairs(placement: Placement, size: int) -> tuple[Floats, Floats]:
    """The chances of S, I and R, as state × person and as pair × state × state."""
    marks, plan = _Marks(size), placement.in_people(size)
    for quota, mark in ((plan.pool_infected, _INFECTED), (plan.pool_recovered, _RECOVERED)):
        if quota.total:
            one, both = marks.drawn(quota)
            free, both_free = marks.alone[_FREE], marks.together[_FREE, _FREE]
            marks.change(_FREE, mark, ratio(one, free), ratio(both, both_free))
    marks.choose(plan.recovered, _FREE, _RECOVERED)
    if plan.doses.total:
        one, both = marks.drawn(plan.doses)
        marks.change(_FREE, _PROTECTED, plan.efficacy * one, plan.efficacy**2 * both)
    marks.choose(marks.choose(plan.infected, _FREE, _INFECTED), _PROTECTED, _INFECTED)
    for rows in (marks.alone, marks.together, marks.together.swapaxes(0, 1)):
        rows[_RECOVERED] += rows[_PROTECTED]
    return marks.alone[:3], np.maximum(np.moveaxis(marks.together[:3, :3], 2, 0), 0)
