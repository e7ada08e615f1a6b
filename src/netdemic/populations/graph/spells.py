"""When partners are in contact, and how much contact that makes by any moment.

A pair's *dose* is their time in contact so far, times its strength. A case infects a partner when
beta times the dose since falling ill passes an exponential number.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, frozen
from netdemic._support.jit import inline, kernel, prefetch
from netdemic.populations.graph.adjacency import Adjacency, owners_of

_AT_ONCE = 16  # The places that a search compares by vector instructions, at its end.
_TOUCHING = 1 + 1e-15  # A spell that begins where another ends may miss it by rounding.


class Spells(NamedTuple):
    """The spells along a stub are `low[stub]` … `high[stub]` − 1, in order and apart.

    Without direction, the two stubs of a pair share theirs.
    """

    low: Ints
    high: Ints
    back: Ints  # The stub that leads the other way. Empty without direction.
    begins: Floats
    ends: Floats
    before: Floats  # The dose of the stub's earlier spells.
    strengths: Floats  # Empty if all are 1.


NO_SPELLS = Spells._make(frozen(np.empty(0, kind)) for kind in [np.int32] * 3 + [np.float64] * 4)


def gather(
    adjacency: Adjacency,
    pairs: Ints,
    begins: Floats,
    ends: Floats,
    *,
    directed: bool,
    strengths: Floats | None = None,
    per_unit: float = 1.0,
) -> Spells:
    """Sort contacts by stub, and join those that overlap or touch. Loops are left out.

    Args:
        strengths: For contacts that never overlap. They are not joined.
        per_unit: What the times are divided by, once they have been compared.
    """
    first, partners, _ = adjacency
    stubs, back = np.arange(len(partners), dtype=np.int32), np.empty(len(partners), np.int32)
    _turn(first, partners, back)
    holder = stubs if directed else np.where(owners_of(adjacency) < partners, stubs, back)
    order: Ints = np.argsort(begins) if (begins[1:] < begins[:-1]).any() else np.arange(len(begins))
    bounds = np.zeros(len(partners) + 2, np.int32)
    order = _by_stub(first, partners, holder, np.ascontiguousarray(pairs, np.int32), order, bounds)
    begins, ends, before = begins[order], ends[order], np.empty(len(order))
    strengths = np.empty(0) if strengths is None else strengths[order]
    count = _join(bounds[:-1], begins, ends, before, strengths, per_unit)
    kept = (
        times[:count] if 2 * count > len(times) else times[:count].copy()
        for times in (begins, ends, before)
    )
    back = back if directed else np.empty(0, np.int32)
    return Spells._make(map(frozen, (bounds[holder], bounds[holder + 1], back, *kept, strengths)))


@kernel
def _turn(first: Ints, partners: Ints, back: Ints) -> None:
    """Partners are in increasing order, so each person's stubs are met in theirs."""
    taken = first.copy()
    for stub in range(len(partners)):
        back[stub] = taken[partners[stub]]
        taken[partners[stub]] += 1


@kernel
def _by_stub(
    first: Ints, partners: Ints, holder: Ints, pairs: Ints, order: Ints, bounds: Ints
) -> Ints:
    """The rows by stub, and within one in the given order. Fills in where each stub's begin."""
    stubs = np.full(len(pairs), -1, np.int32)
    for row in range(len(pairs)):
        u, v = pairs[row, 0], pairs[row, 1]
        if u != v:
            stubs[row] = holder[last_up_to(partners, first[u], first[u + 1], v)]
            bounds[stubs[row] + 2] += 1
    for stub in range(len(partners)):
        bounds[stub + 2] += bounds[stub + 1]
    rows = np.empty(bounds[-1], np.int32)
    for row in order:
        if stubs[row] >= 0:
            rows[bounds[stubs[row] + 1]] = row
            bounds[stubs[row] + 1] += 1
    return rows


@kernel
def _join(
    bounds: Ints, begins: Floats, ends: Floats, before: Floats, strengths: Floats, per_unit: float
) -> int:
    """Move the joined spells to the front of the arrays, and count them."""
    count = row = 0
    for stub in range(len(bounds) - 1):
        dose = 0.0
        while row < bounds[stub + 1]:
            begin, end = begins[row], ends[row]
            row += 1
            while row < bounds[stub + 1] and begins[row] <= end * _TOUCHING and not len(strengths):
                end, row = max(end, ends[row]), row + 1
            begins[count], ends[count], before[count] = begin / per_unit, end / per_unit, dose
            dose += (ends[count] - begins[count]) * (strengths[count] if len(strengths) else 1.0)
            count += 1
        bounds[stub + 1] = count
    return count


@inline
def last_up_to(increasing: Floats | Ints, low: int, high: int, value: float) -> np.uint64:
    """The last of the places low … high − 1 that holds at most `value`, or else the first."""
    place, size = np.uint64(low), np.uint64(high - low)
    # The compiler must not know that this is 0. It would turn the sign bit below into a branch,
    # which half the steps mispredict, and unroll the last loop rather than vectorise it.
    zero = np.int64(high) >> 63
    sign = np.uint64(63 + zero)
    at_once = high + _AT_ONCE <= len(increasing)
    while size > np.uint64(_AT_ONCE + 1 if at_once else 1):
        half = size >> np.uint64(1)
        beyond = np.float64(value - increasing[place + half]).view(np.uint64) >> sign
        place += half & (beyond - np.uint64(1))
        size -= half
    if not at_once:
        return place
    further, left = 0, np.int64(size)
    for step in range(1, _AT_ONCE + 1 + zero):
        further += (increasing[place + np.uint64(step)] <= value) & (step < left)
    return place + np.uint64(further)


@inline
def _dose_within(spells: Spells, spell: np.uint64, moment: float) -> float:
    length = max(min(moment, spells.ends[spell]) - spells.begins[spell], 0.0)
    strength = spells.strengths[spell] if len(spells.strengths) else 1.0
    return float(spells.before[spell] + strength * length)


@inline
def dose_by(spells: Spells, stub: int, moment: float) -> float:
    """The dose along a stub from the record's beginning to this moment of it."""
    low, high = spells.low[stub], spells.high[stub]
    if low == high:
        return 0.0
    return _dose_within(spells, last_up_to(spells.begins, low, high, moment), moment)


@inline
def moment_of(spells: Spells, stub: int, dose: float, period: float) -> float:
    """When that dose is reached, if the record begins again after each `period`; or infinity."""
    low, high, passed = spells.low[np.uint64(stub)], spells.high[np.uint64(stub)], 0.0
    if low == high or not dose < math.inf:
        return math.inf
    last = np.uint64(high - 1)
    if period < math.inf:
        whole = _dose_within(spells, last, period)
        laps = np.floor(dose / whole)
        passed, dose = laps * period, min(max(dose - laps * whole, 0.0), whole)
    spell = last_up_to(spells.before, low, high, dose)
    length = dose - spells.before[spell]
    moment = spells.begins[spell] + (
        length / spells.strengths[spell] if len(spells.strengths) else length
    )
    return (
        math.inf if period == math.inf and moment >= spells.ends[last] else float(passed + moment)
    )


@inline
def look_ahead(spells: Spells, stub: int) -> None:
    """Begin to load what `moment_of` will need."""
    low, high = spells.low[np.uint64(stub)], spells.high[np.uint64(stub)]
    prefetch(spells.before, (low + high) >> 1)
    prefetch(spells.begins, (low + high) >> 1)
    prefetch(spells.ends, high - 1)


@inline
def last_met(spells: Spells, stub: int, moment: float, period: float) -> float:
    """The latest contact along a stub up to this moment of the record; −∞ if there was none."""
    low, high = spells.low[stub], spells.high[stub]
    if low == high:
        return -math.inf
    spell = last_up_to(spells.begins, low, high, moment)
    if spells.begins[spell] > moment:
        return float(spells.ends[high - 1] - period) if period < math.inf else -math.inf
    return float(min(spells.ends[spell], moment))


@kernel
def doses_by(spells: Spells, moment: float) -> Floats:
    """`dose_by` for every stub."""
    doses = np.empty(len(spells.low))
    for stub in range(len(doses)):
        doses[stub] = dose_by(spells, stub, moment)
    return doses
