"""The groups' shares of the people, and how they are matched to a contact matrix."""

import re
from collections.abc import Hashable, Mapping

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic.errors import InputError
from netdemic.io.labels import Label, parse_label
from netdemic.io.tables import vocabulary
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import amounts, is_number

_SIZE = frozenset({"population", "pop", "people", "count", "size", "share", "proportion", "total"})
_SEXES = (
    frozenset({"m", "male", "males", "men"}),
    frozenset({"f", "w", "female", "females", "women"}),
)


def read_sizes(rows: Rows, decimal: str | None) -> dict[Hashable, float] | Floats:
    """One row or column of numbers, or a table of groups and their people."""
    what, header = "a group's share", rows.words(0)
    if len(rows) <= 2 and int(rows.filled[-1]) > 2:  # The groups run along the row.
        sizes = amounts(rows[-1:], rows.row(len(rows) - 1)[None], decimal, what)[0]
        return (
            sizes
            if len(rows) == 1
            else _by_name([*map(rows.texts.label, rows.row(0).tolist())], sizes)
        )
    headed = not is_number(header[-1]) or not any(map(is_number, header))
    body, width = rows[int(headed) :], int(rows.filled.max())
    if not len(body):
        raise InputError("it holds no shares. Give a row for each group, with its people.")
    if width == 1:
        return amounts(body, body.column(0), decimal, what)
    header = ([""] * (width - len(header)) + header) if headed else [""] * width
    sized = [k for k in range(width) if vocabulary.says(header[k], _SIZE)]
    aged = [k for k in range(width) if vocabulary.says(header[k], frozenset({"age", "group"}))]
    sexed = [k for sex in _SEXES for k in range(width) if sex & {*vocabulary.words(header[k])}]
    sized = [k for k in sized if k not in (*aged, *sexed)]
    if not sized and len(sexed) == 2 < width and aged:  # A population pyramid.
        sizes = amounts(body, np.column_stack([body.column(k) for k in sexed]), decimal, what)
        return _by_name([*map(body.texts.label, body.column(aged[0]).tolist())], sizes.sum(axis=1))
    name, chosen = (aged[0], sized) if sized and aged else (0, [1] * (width == 2))
    each = [amounts(body, body.column(k), decimal, what) for k in chosen]
    # A number of people and a share may stand side by side, but not those of two years.
    alike = all(
        abs(x * each[0].sum() - each[0] * x.sum()).max() <= 2e-3 * x.sum() * each[0].sum()
        for x in each
    )
    if not each or not alike:
        raise InputError(
            "it is unclear which columns hold the groups and their people. Keep just those two, "
            'or head them "age" and "population".'
        )
    return _by_name([*map(body.texts.label, body.column(name).tolist())], each[0])


def _by_name(labels: list[Label], sizes: Floats) -> dict[Hashable, float]:
    if len(labels) != len(sizes) or len(set(labels)) < len(labels):
        raise InputError("it must give each group once, with one number. Keep one place and year.")
    return dict(zip(labels, sizes.tolist(), strict=True))


def matched(
    table: Mapping[Hashable, object], labels: list[Label], notes: list[str]
) -> Mapping[Hashable, object]:
    """The shares under the matrix's labels, where both are ages that are only written unalike."""
    table = {parse_label(key) if isinstance(key, str) else key: size for key, size in table.items()}
    limits, ages = [_lowest_age(label) for label in labels], [_lowest_age(key) for key in table]
    distinct = len(set(limits)) == len(limits) and len(set(ages)) == len(ages)
    if set(table) == set(labels) or -1 in limits + ages or not distinct:
        return table
    if odd := sorted(set(limits) - set(ages)):
        raise InputError(
            f"The contact matrix has a group that begins at age {odd[0]}, but the shares have "
            "none. Give shares for the same ages, or for finer ones."
        )
    sums: dict[Hashable, float] = dict.fromkeys(labels, 0.0)
    for age, (key, size) in zip(ages, table.items(), strict=True):
        if age >= min(limits):
            group = labels[limits.index(max(limit for limit in limits if limit <= age))]
            sums[group] += checks.non_negative(f"The share of {checks.brief(key)}", size)
    last = checks.brief(labels[limits.index(max(limits))])
    notes.append(
        f"Matched the shares to the groups by their lowest ages. Group {last} has all who are older"
        + (f", and those under {min(limits)} are left out." if min(ages) < min(limits) else ".")
    )
    return sums


def in_order_of_age(
    table: Mapping[Hashable, object], count: int, notes: list[str]
) -> Mapping[Hashable, object]:
    """The shares for a matrix without labels. Sorted as text, 10-14 would come before 5-9."""
    names = list(table)
    if len(names) > count:
        raise InputError(
            f"The contact matrix has {count} groups and no labels, but there are {len(names)} "
            "shares. Give as many, or put the age bands above the matrix, as in 0-4,5-9,…: finer "
            "shares are then added up."
        )
    limits = all(str(name).isdecimal() for name in names) and max(map(_lowest_age, names)) > count
    if not (limits or vocabulary.are_age_bands(names)):
        return table
    if (ordered := sorted(names, key=_lowest_age)) != names:
        notes.append("The matrix has no labels, so its groups were taken to go from young to old.")
    return {name: table[name] for name in ordered}


def _lowest_age(label: Hashable) -> int:
    """Of the likes of 5, 5-9, [5,10), 75+ and <5; or else −1."""
    found = re.match(r"(?i)(?:ages?|X)?[\s\[(._>=≥]*(<|under)?\s*(\d{1,3})(?!\d)", str(label))
    return -1 if not found else 0 if found[1] else int(found[2])
