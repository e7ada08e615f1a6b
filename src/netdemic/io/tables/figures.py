"""Tables of figures, whose numbers would pass for labels: means, measurements and counts."""

from itertools import combinations

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import Pair, is_dates, is_fraction
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number

_TOP = 2000  # The rows that show a pattern.
_MOST_COLUMNS = 12


def is_mixing(rows: Rows, ends: Pair, groups: int) -> bool:
    """Whether each pair of a few labels, each with itself too, has a row with a mean."""
    if len(rows) != groups**2 or rows.usual_width() != 3 or ends != (0, 1) or groups < 2:
        return False
    own = rows[rows.keys(0) == rows.keys(1)].sample(2)
    return len(own) == groups and len(set(own)) > groups / 2 and any("." in text for text in own)


def lists_matrices(table: Table) -> bool:
    """Whether two columns go through every two ages in turn, beside a column of means."""
    columns, rows = range(min(table.width, _MOST_COLUMNS)), table.rows[: 100 * _TOP]
    if not table.header or not any(any(map(is_fraction, rows.sample(k, 20))) for k in columns):
        return False
    ages = [
        k
        for k in columns
        if says(table.heading(k), frozenset(["age"]))
        or vocabulary.are_age_bands(list(set(rows.sample(k, _TOP))))
    ]
    for pair in combinations(ages, 2):
        keys = rows.pairs(pair)
        times = np.unique(keys, axis=0, return_counts=True)[1]
        if 1 < len(times) == len(np.unique(keys)) ** 2 and np.ptp(times) <= 1:
            return True
    return False


def measured_column(table: Table, ends: Pair) -> int | None:
    """One of these columns that holds numbers under a heading such as age or size."""
    for k in ends:
        texts = [text for text in table.rows.sample(k) if not is_missing(text)]
        if vocabulary.names_measure(table.heading(k)) and all(map(is_number, texts)):
            return k
    return None


def counts_over_time(table: Table, ends: Pair) -> bool:
    """Whether each date has one row, and both columns rise and fall as an epidemic does."""
    rows = table.rows[:_TOP]
    series = [rows.keys(k).astype(float) for k in ends]
    smooth = len(rows) >= 7 and all(
        x.min() >= 0 and np.abs(np.diff(x)).mean() < 0.7 * x.std() and len(set(np.diff(x))) > 4
        for x in series
    )
    if not smooth or np.ptp(series[0] - series[1]) == 0:
        return False
    if is_dates(rows, 0) or says(table.heading(0), vocabulary.TIME):
        return 0 not in ends and len(np.unique(rows.keys(0))) == len(rows)
    # Without dates, the columns must be waves, which sorted labels are not.
    unnamed = not any(says(table.heading(k), vocabulary.PERSON) for k in ends)
    return bool(table.header) and unnamed and all(map(_is_wave, series))


def _is_wave(series: Floats) -> bool:
    height = np.ptp(series)
    low_ends = max(series[0], series[-1]) < series.max() - height / 2
    steps = np.abs(np.diff(series))
    return bool(low_ends and steps.sum() < 3 * height and steps.max() < 0.7 * height)
