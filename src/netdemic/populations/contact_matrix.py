"""Check a contact matrix, match it to the groups' shares, and make it reciprocal."""

from collections.abc import Hashable, Sequence

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, ratio
from netdemic.errors import InputError
from netdemic.populations.graph.factors import as_table

_Names = tuple[Hashable, ...]
_ROUNDING = 5e-4  # An imbalance that printed digits explain.


def aligned(
    matrix: object, shares: object, names: Sequence[Hashable] | None
) -> tuple[_Names, Floats, Floats, list[str]]:
    """The groups' names, the entries and the shares in that one order, and any notes."""
    values, labels = _entries(matrix)
    table = as_table(shares)
    if table is not None and labels is not None and list(table) == list(range(len(table))):
        table, shares = (table, shares) if set(table) == set(labels) else (None, [*table.values()])
    known = labels or tuple(names if names is not None else table or range(len(values)))
    groups = known if names is None else tuple(names)
    if len(groups) != len(values) or len(set(groups)) < len(groups):
        what = "shares" if names is None and labels is None else "names"
        raise InputError(
            f"The contact matrix has {len(values)} groups, so it needs as many different {what}, "
            f"not {checks.brief(list(groups))}."
        )
    if (bad := np.argwhere(~(np.isfinite(values) & (values >= 0)))).size:
        a, b = (checks.brief(groups[g]) for g in bad[0])
        raise InputError(
            f"The contact matrix has {values[tuple(bad[0])]} in row {a} and column {b}. Give a "
            "mean number of partners, 0 or more."
        )
    if table is not None:
        keys = groups if set(table) == set(groups) else known
        if odd := [name for name in (*table, *keys) if (name in table) != (name in keys)]:
            where = "no group of the contact matrix" if odd[0] in table else "without a share"
            raise InputError(f"{checks.brief(odd[0])} is {where}. {checks.choices(odd[0], keys)}")
        shares = [table[name] for name in keys]
    return groups, values, *_shares(shares, groups)


def _entries(matrix: object) -> tuple[Floats, _Names | None]:
    """A data frame's columns are put in the order of its rows, which name the groups."""
    try:
        values = np.array(matrix, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            f"A contact matrix is a square of numbers, not {checks.brief(matrix)}."
        ) from None
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise InputError(
            f"A contact matrix has a row and a column for each group, but this is {values.shape}."
        )
    if not (hasattr(matrix, "columns") and hasattr(matrix, "index")):
        return values, None
    rows, columns, counting = tuple(matrix.index), tuple(matrix.columns), tuple(range(len(values)))
    if set(rows) == set(columns) and len(set(rows)) == len(rows):
        values = values[:, [columns.index(name) for name in rows]]
    return values, next((labels for labels in (rows, columns) if labels != counting), None)


def _shares(given: object, groups: _Names) -> tuple[Floats, list[str]]:
    listed = np.array(given, dtype=object)
    if listed.shape != (len(groups),):
        raise InputError(
            f"The contact matrix has {len(groups)} groups, so it needs as many shares or numbers "
            f"of people, not {checks.brief(given)}."
        )
    sizes = np.array(
        [
            checks.positive(f"The share of {checks.brief(name)}", size)
            for name, size in zip(groups, listed, strict=True)
        ]
    )
    total = float(sizes.sum())
    if sizes.max() < 1 and abs(total - 1) > 0.005:
        return sizes / total, [f"The shares add up to {total:.3g}, so each was divided by that."]
    return sizes / total, []


def balanced(values: Floats, shares: Floats, groups: _Names) -> tuple[Floats, list[str]]:
    """The matrix in which two groups have the mean of their two counts of shared partnerships."""
    ties, notes = shares[:, None] * values, []
    reciprocal = (ties + ties.T) / 2 / shares[:, None]
    moved, if_transposed = _imbalance(ties), _imbalance(shares[:, None] * values.T)
    if moved > _ROUNDING:
        before, after = values.sum(axis=1), reciprocal.sum(axis=1)
        g = int(ratio(abs(after - before), np.maximum(after, before)).argmax())
        notes.append(
            "The contact matrix is not reciprocal: two groups disagree on how many partnerships "
            f"they share. Took the mean of the two, which moves {moved:.1%} of all contacts. The "
            f"mean number of partners changes most in group {checks.brief(groups[g])}, from "
            f"{before[g]:.3g} to {after[g]:.3g}."
        )
    if if_transposed < 0.7 * moved - _ROUNDING:
        notes.append(
            f"The contact matrix looks transposed: the other way round, only {if_transposed:.1%} "
            "would move. A row must hold the contacts of one person of that group. If the "
            "columns do, transpose it (transposed=True / --transposed for a file)."
        )
    return reciprocal, notes


def _imbalance(ties: Floats) -> float:
    """The share of all contacts that balancing takes from one group and gives to another."""
    return float(ratio(abs(ties - ties.T).sum() / 4, ties.sum()))
