"""From the ways of giving a personal factor on beta to one number for each person."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Numbers, frozen
from netdemic._support.files import Record
from netdemic.errors import InputError

FACTORS = ("susceptibility", "infectivity")
Factors = Numbers | Mapping[Hashable, float] | Mapping[str, float] | Mapping[int, float] | str


def as_table(given: object) -> Mapping[Hashable, object] | None:
    """A mapping, or a pandas Series, whose labels count rather than its order."""
    if hasattr(given, "index") and hasattr(given, "to_dict"):
        return dict(given.to_dict())
    return given if isinstance(given, Mapping) else None


def in_order(what: str, values: object, names: Sequence[Hashable], each: str) -> Floats:
    """One checked factor for each of `names`, which are those of `each` person or group."""
    try:
        factors = np.array(values, dtype=float)
    except (TypeError, ValueError):
        factors = np.array([_number(value) for value in np.array(values, dtype=object).flat])
    if factors.shape != (len(names),):
        raise InputError(
            f"Give one {what} for each {each}: {len(names):,} numbers, not {checks.brief(values)}."
        )
    if (bad := np.flatnonzero(~(np.isfinite(factors) & (factors >= 0)))).size:
        value = np.array(values, dtype=object)[bad[0]]
        found = "missing" if value is None or value != value else checks.brief(value)
        more = f" (as for {bad.size - 1:,} more)" if bad.size > 1 else ""
        raise InputError(
            f"The {what} of {each} {checks.brief(names[bad[0]])} is {found}{more}. It is a factor "
            "on beta: give a number of 0 or more, with 1 for no change."
        )
    return frozen(factors)


def by_group(
    what: str, table: Mapping[Hashable, object], names: Sequence[Hashable]
) -> dict[Hashable, float]:
    """Each group's factor, which is 1 where the table has none."""
    for name in table:
        if name not in names:
            raise InputError(
                f"The {what} names {checks.brief(name)}, which is no group. "
                + checks.choices(name, names)
            )
    factors = in_order(what, [table.get(name, 1) for name in names], names, "group")
    return dict(zip(names, factors.tolist(), strict=True))


def spread(factors: Floats) -> Record:
    """What a result records of them, beside the fingerprint."""
    return {"min": float(factors.min()), "mean": float(factors.mean()), "max": float(factors.max())}


def _number(value: object) -> float:
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return np.nan
