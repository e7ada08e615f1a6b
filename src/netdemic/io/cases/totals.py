"""Totals in a table of counts: those that run on over time, and those of several places."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.options import spelled
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says, words
from netdemic.io.text.decimals import is_number

RUNNING = frozenset(
    ("cumulative", "cumul", "cum", "cumulated", "cumsum", "kumulativ", "acumulados")
)
TOTAL = frozenset(("total", "totals"))
_SUM = TOTAL | {"subtotal", "sum", "overall", "gesamt", "insgesamt", "summe", "totale", "totaal"}
_ALL_OF = frozenset(("wards", "ages", "groups", "regions", "areas", "sites", "classes", "cases"))
_NEW = frozenset(("new", "daily", "weekly", "incidence", "prevalence", "neue", "nuevos"))
_SURELY_RISING, _PERHAPS_RISING = 8, 4  # Counts that hardly fall, after which to ask, or to warn.


def sums_of_others(table: Table, others: list[int]) -> Bools:
    """The rows that one of these columns calls a total, where it also names parts."""

    def is_sum(text: str) -> bool:
        found = set(words(text))
        return bool(found & _SUM) or found - _ALL_OF == {"all"}

    rows, sums = table.rows, np.zeros(len(table.rows), bool)
    for cells in map(rows.column, others):
        named = np.isin(cells, [c for c in np.unique(cells).tolist() if is_sum(rows.texts.text(c))])
        sums |= named & ~named.all()
    return sums


def places_of(table: Table, others: list[int], times: Floats | Ints) -> Ints | None:
    """Each row's ward or the like, if these columns name some that come once at each time.

    Rows whose time is NaN do not count.
    """
    rows, used = table.rows, ~np.isnan(times)
    worded = [k for k in others if not all(map(is_number, rows.sample(k)))]
    for columns in (*([k] for k in worded), worded, *([k] for k in others)):
        if columns:
            cells = np.column_stack([rows.column(k) for k in columns])
            places = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
            pairs = np.unique(np.column_stack([times, places])[used], axis=0)
            if len(pairs) == used.sum() >= 1.5 * len(np.unique(places[used])):
                return np.asarray(places, np.int64)
    return None


def carried(times: Floats, places: Ints, values: Floats) -> tuple[Floats, int]:
    """At each time, the sum of every place's latest value; and how many of those are stale."""
    wide = pd.Series(values, pd.MultiIndex.from_arrays([times, places])).unstack().sort_index()
    known, latest = wide.notna().any(axis=1), wide.ffill()
    stale = (latest.notna() & wide.isna())[known].to_numpy().sum()
    return latest.sum(axis=1).where(known).to_numpy(float), int(stale)


def is_running(heading: str, values: Floats, given: bool | None, notes: list[str]) -> bool:
    """Whether these are running totals. It asks where they only look so."""
    if given is not None or says(heading, RUNNING) or says(heading, _NEW):
        return says(heading, RUNNING) if given is None else given
    values = values[~np.isnan(values)]
    falls, ups = (np.diff(values) < 0).sum(), (np.diff(values) > 0).sum()
    if (
        ups < _PERHAPS_RISING - 1
        or falls > max(len(values) / 10, 1)
        or values[-1] < 0.9 * values.max()
    ):
        return False
    if says(heading, TOTAL):
        return True
    ways = f"{spelled('cumulative', True)} or {spelled('cumulative', False)}"
    if len(values) >= _SURELY_RISING:
        raise InputError(
            f"the counts {'hardly' if falls else 'never'} fall, so they may be cumulative. Say "
            f"whether they are: {ways}."
        )
    notes.append(f"The counts hardly fall. Say whether they are cumulative: {ways}.")
    return False


def rises(totals: Floats, when: Callable[[int], str], notes: list[str]) -> Floats:
    """The new cases, which add up to the last total. A fall corrects the totals before it."""
    notes.append("The counts are running totals, so their rises are the new cases.")
    highest = np.maximum.accumulate(totals)
    for row in np.flatnonzero((totals < 0) | (totals < highest / 2 - 1))[:1].tolist():
        raise InputError(
            f"the running total falls to {totals[row]:g} at {when(row)}, which is too far for a "
            "correction. Mend that count, or leave it empty."
        )
    if len(falls := np.flatnonzero(np.diff(totals) < 0) + 1):
        notes.append(
            f"The total has {counted(len(falls), 'fall')}, first at {when(int(falls[0]))}. Took "
            "the cases off the latest counts before, so that all add up to the last total."
        )
    new = np.diff(np.minimum.accumulate(totals[::-1])[::-1], prepend=0)
    if len(new) > 2 and new[0] > max(3 * new[1:4].max(), 10):
        notes.append(
            f"The first total, {new[0]:,.0f}, is far above the next rises, but is taken as the new "
            "cases of one step. If it holds earlier ones, subtract it from all totals and drop "
            "its row."
        )
    return new
