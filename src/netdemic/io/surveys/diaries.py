"""Contact diaries, as POLYMOD's and socialmixr's: a row for each contact that someone reports."""

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Ints
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.options import Column, Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import numbers_rows
from netdemic.io.tables.kinds import is_diary
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.decimals import is_missing, not_an_amount, numbers
from netdemic.io.text.scanner import BLANK

_TOTALS = vocabulary.DEGREE | {"count", "total", "n", "num", "nb"}


def find_owner(table: Table, column: Column | None, diary: bool | None) -> int | None:
    """The column of those who report, or None if the table is no diary."""
    if diary is False:
        return None
    owner = _likely_owner(table)
    if diary:
        return owner if column is None else table.position(column)
    keys = table.rows.keys(owner)
    if len(np.unique(keys)) == len(keys) or table.width < 2:
        return None
    headed = vocabulary.is_identifier(table.heading(owner))
    if column is not None:
        return (
            owner if headed and table.find(column) == owner and _of_contacts(table, owner) else None
        )
    numbered = [k for k in range(min(table.width, 40)) if k != owner and is_diary(table, owner, k)]
    described = [
        k
        for k in _of_contacts(table, owner)
        if k in numbered or says(table.heading(k), vocabulary.TRAIT | {"id", "name", "cnt"})
    ]
    if any(says(text, _TOTALS) for text in table.header) and set(described).isdisjoint(numbered):
        return None
    if headed and described:
        return owner
    if any(not says(table.heading(k), vocabulary.ROUND) for k in numbered):
        raise InputError(
            f"each row could be a contact that someone in column {checks.brief(table.name(owner))} "
            f"reports, or an answer. Say which: {spelled('diary', True)} or "
            f"{spelled('diary', False)}."
        )
    return None


def _likely_owner(table: Table) -> int:
    labels = [
        k
        for k, text in enumerate(table.header)
        if vocabulary.is_identifier(text) and not says(text, vocabulary.PARTNER)
    ]
    surveyed = [k for k in labels if says(table.heading(k), vocabulary.RESPONDENT)]
    first = int(table.width > 1 and numbers_rows(table, table.rows, 0))
    return (surveyed or [k for k in labels if k >= first] or [first])[0]


def _of_contacts(table: Table, owner: int) -> list[int]:
    return [
        k for k, text in enumerate(table.header) if k != owner and says(text, vocabulary.PARTNER)
    ]


def reported(table: Table, owner: int, options: Options, notes: list[str]) -> tuple[Ints, Bools]:
    """Each row's participant, and whether the row is one more contact of theirs."""
    table.check_widths(owner + 1)
    rows, owners = table.rows, table.rows.keys(owner)
    if (blank := np.flatnonzero(_unknown(table, owner, options))).size:
        raise InputError(
            f"line {rows.lines[blank[0]]:,} names no participant in column "
            f"{checks.brief(table.name(owner))}. Mend or remove that line."
        )
    counts, about = np.ones(len(rows), dtype=bool), _of_contacts(table, owner)
    if about:  # Joining the two files gives those who reported nobody one empty row.
        empty = np.all([_unknown(table, k, options) for k in about], axis=0)
        _, inverse, times = np.unique(owners, return_inverse=True, return_counts=True)
        counts = ~(empty & (times[inverse] == 1))
        if not counts.all():
            notes.append(f"Took {counted(int((~counts).sum()), 'empty row')} for no contact.")
    if options.needs_weights:
        counts &= _long_enough(table, options, notes)
    for k in about:
        if vocabulary.is_identifier(table.heading(k)) or says(table.heading(k), frozenset(["id"])):
            counts = _once_each(
                owners,
                rows.keys(k),
                counts,
                _unknown(table, k, options),
                _rounds(table, owners, notes),
                notes,
            )
            break
    else:
        _rounds(table, owners, notes)
    return owners, counts


def _unknown(table: Table, position: int, options: Options) -> Bools:
    keys, texts = table.rows.keys(position), table.rows.texts
    labels = {key: texts.label(key) for key in np.unique(keys).tolist()}
    codes = options.missing
    return np.isin(
        keys,
        [
            key
            for key, label in labels.items()
            if key == BLANK or (is_missing(str(label)) if codes is None else label in codes)
        ],
    )


def _rounds(table: Table, owners: Ints, notes: list[str]) -> bool:
    """Whether people report for several days or waves."""
    for k, text in enumerate(table.header):
        if says(text, vocabulary.ROUND - {"time"}) and not says(text, vocabulary.PARTNER):
            pairs = np.unique(np.column_stack([owners, table.rows.keys(k)]), axis=0)
            if len(pairs) > len(np.unique(owners)):
                notes.append(
                    f"People report for several values of {checks.brief(text)}; their rows are "
                    "added up. For the contacts of one day, keep only its rows."
                )
                return True
    return False


def _once_each(
    owners: Ints, met: Ints, counts: Bools, unknown: Bools, rounds: bool, notes: list[str]
) -> Bools:
    """Count a partner once. Over several days, the same number may be another person."""
    named = np.flatnonzero(counts & ~unknown)
    first = np.unique(np.column_stack([owners, met])[named], axis=0, return_index=True)[1]
    if rounds or len(first) == len(named):
        return counts
    notes.append(f"Merged {counted(len(named) - len(first), 'repeated contact')}.")
    once = counts & unknown
    once[named[first]] = True
    return once


def _long_enough(table: Table, options: Options, notes: list[str]) -> Bools:
    """A negative duration is an unknown one, which may well be long enough."""
    lengths = [text for text in table.header if says(text, frozenset(["duration", "minutes"]))]
    if options.min_weight is None or (options.weight is None and len(lengths) != 1):
        raise InputError(
            "a diary's weights only serve to drop brief contacts. Give both a column and a "
            f"minimum, as in {spelled('weight', (lengths or ['duration'])[0])} with "
            f"{spelled('min_weight', 3)}."
        )
    position = table.position(lengths[0] if options.weight is None else options.weight)
    rows, unknown = table.rows, _unknown(table, position, options)
    values = numbers(rows, rows.column(position), options.decimal)
    if (bad := np.flatnonzero(np.isnan(values) & ~unknown)).size:
        text = rows.texts.text(rows.column(position)[bad[0]])
        raise not_an_amount(int(rows.lines[bad[0]]), text, "a duration")
    unknown |= values < 0
    brief: Bools = ~unknown & (values < options.min_weight)
    notes.append(
        f"Dropped {counted(int(brief.sum()), 'contact')} whose "
        f"{checks.brief(table.name(position))} is below {options.min_weight:g}, and "
        f"kept {int(unknown.sum()):,} where it is unknown."
    )
    return ~brief
