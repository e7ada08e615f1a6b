"""A start on one population, and how it falls into whole people."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints

_DIGITS = 9  # Numbers of people that agree this far are equal.


class Pool(NamedTuple):
    """Cohorts of which a given fraction is infected, and another recovered."""

    members: Ints
    infected: float
    recovered: float


class Quota(NamedTuple):
    """Exactly `total` people, at random within each of some pools.

    A pool gives the whole part of its expected number, and one more with the chance of the
    remainder. Pools of equal remainder form a tier. One uniform offset u deals out the extra
    people, ⌊`due` + u⌋ by the end of each tier, and within a tier they go to random pools. So no
    pool is favoured, and the order of pools and people has no effect.
    """

    members: Ints  # The pools, one after another and tier by tier.
    pools: Ints  # A row each: its beginning, size, whole part, and the pools left in its tier.
    due: Floats  # For each pool, the sum of the remainders up to the end of its tier.
    total: int


def _quota(members: Ints, sizes: Ints, fractions: Floats, total: int) -> Quota:
    """`members` holds pools of these sizes in turn. `total` is near the expected number."""
    expected = np.round(sizes * fractions, _DIGITS)
    if total < np.floor(expected).sum():
        expected *= total / expected.sum()
    whole = np.floor(expected).astype(np.int64)
    rest, extra = np.round(expected - whole, _DIGITS), total - whole.sum()
    if extra > rest.sum():  # The remainders are stretched to a whole sum, and stay within 0 … 1.
        lack = np.where(rest > 0, 1 - rest, 0)
        rest = rest + lack * (extra - rest.sum()) / (lack.sum() or 1)
    elif rest.any():
        rest = rest * extra / rest.sum()
    order = np.flatnonzero(expected)[np.argsort(rest[expected > 0], kind="stable")]
    tier_end = np.searchsorted(rest[order], rest[order], "right")
    begins, lengths = np.cumsum(sizes[order]) - sizes[order], sizes[order]
    moved = np.repeat((np.cumsum(sizes) - sizes)[order] - begins, lengths)
    return Quota(
        members[np.arange(len(moved)) + moved].astype(np.int32),
        np.column_stack([begins, lengths, whole[order], tier_end - np.arange(len(order))]),
        np.where(tier_end == len(order), extra, np.cumsum(rest[order])[tier_end - 1]).astype(float),
        int(total),
    )


class Plan(NamedTuple):
    """A `Placement` in whole people. Each step takes from those who are left."""

    pool_infected: Quota
    pool_recovered: Quota  # If a pool has too few people left, the others make up for it.
    recovered: int  # Among everyone.
    doses: Quota  # These go to anyone, and protect those who are left with the chance `efficacy`.
    efficacy: float
    infected: int  # Among everyone. If too few are left, some doses came too late.
    first_cases: int  # In all.


class Placement(NamedTuple):
    """A start on one population, as steps that each take from the people who are left."""

    pools: list[Pool]  # Disjoint.
    recovered: float  # Then this fraction of everyone.
    doses: Floats | None  # Then each cohort's chance of a dose,
    dose_groups: Ints | None  # which are shared out by these groups, or else by equal chance.
    efficacy: float
    infected: float  # Last, this fraction of everyone.

    def counts(self, num_nodes: int) -> tuple[int, int, int, int]:
        """The infected in the pools and among everyone, and then the recovered likewise.

        There is at least one first case if any fraction is above 0.
        """
        in_pools = sum(len(pool.members) * pool.infected for pool in self.pools)
        pooled = max(round(in_pools), int(in_pools > 0))
        plain = max(round(num_nodes * self.infected), int(self.infected > 0))
        # Rounding may ask for more people than there are. The recovered then give way.
        left = num_nodes - pooled - plain
        immune = min(round(sum(len(pool.members) * pool.recovered for pool in self.pools)), left)
        return pooled, plain, immune, min(round(num_nodes * self.recovered), left - immune)

    def in_people(self, num_nodes: int) -> Plan:
        """The plan for a population whose cohorts are single people."""
        pooled, infected, immune, recovered = self.counts(num_nodes)
        members = np.concatenate([np.empty(0, np.int32), *(pool.members for pool in self.pools)])
        sizes = np.array([len(pool.members) for pool in self.pools], np.int64)
        return Plan(
            _quota(members, sizes, np.array([pool.infected for pool in self.pools]), pooled),
            _quota(members, sizes, np.array([pool.recovered for pool in self.pools]), immune),
            recovered,
            self._dose_quota(),
            self.efficacy,
            infected,
            pooled + infected,
        )

    def _dose_quota(self) -> Quota:
        doses = np.empty(0) if self.doses is None else self.doses
        alike = np.round(doses, 12) if self.dose_groups is None else self.dose_groups
        _, firsts, sizes = np.unique(alike, return_index=True, return_counts=True)
        total = round(round(float(sizes @ doses[firsts]), _DIGITS))
        return _quota(np.argsort(alike, kind="stable"), sizes, doses[firsts], total)
