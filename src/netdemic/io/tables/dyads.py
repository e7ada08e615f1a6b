"""Tables that also list the pairs who did not meet, with a column that says whether they did."""

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Ints
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.options import Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.table import Table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, to_number
from netdemic.io.text.separators import are_source_and_target

_TRUTH = dict.fromkeys(["yes", "y", "true", "t", "x", "ja", "oui", "si", "sí"], 1)
_TRUTH |= dict.fromkeys(["no", "n", "false", "f", "nein", "non"], 0)
_TIE = {"contact", "tie", "edge", "link", "linked", "met", "connected", "adjacent", "friend"}
_FILLERS = {"is", "has", "had", "in", "any", "are"}
_FEWEST_PEOPLE = 4
_MOST_COLUMNS = 24


def truth_as_numbers(rows: Rows, position: int) -> Ints:
    """A column's cells, with 1 for the likes of yes and 0 for those of no."""
    cells = rows.column(position)
    for cell in rows.texts.distinct(cells).tolist():
        if (truth := _TRUTH.get(rows.texts.text(cell).lower())) is not None:
            cells[cells == cell] = truth
    return cells


def find_unmet(
    table: Table, taken: tuple[int | None, ...], pairs: Ints, options: Options, notes: list[str]
) -> Bools | None:
    """The rows whose two people had no contact, if a column tells. `pairs` has each row's two."""
    spare = [k for k in range(min(table.width, _MOST_COLUMNS)) if k not in taken]
    chosen = None if options.weight is None else table.find(options.weight)
    if options.format or not len(pairs):
        return None
    if chosen and are_source_and_target(table.header):  # What was written must read back the same.
        spare = [k for k in spare if k != chosen or table.heading(k) != "weight"]
    found = {k: no for k in spare if (no := _noes(table.rows, k, pairs)) is not None}
    telling = [k for k in found if _is_tie(table, k)]
    if not telling:
        weighty = vocabulary.WEIGHT | vocabulary.DEGREE | _TIE
        telling = [k for k in found if vocabulary.says(table.heading(k), weighty)]
        found = {k: no for k, no in found.items() if k in telling or no.sum() > 1}  # Not an index.
        if not found or not _are_all_pairs(pairs):
            return None
        telling = telling or [k for k in found if not table.header]
    if chosen in found and (chosen in telling or len(telling) != 1):
        telling = [chosen]
    if not telling or any((found[k] != found[telling[0]]).any() for k in telling):
        name = table.name((telling or list(found))[0])
        raise InputError(
            f"it seems to list also the pairs who did not meet. If column {checks.brief(name)} "
            f"says who did, give {spelled('weight', name)}. If all did, give "
            f"{spelled('format', 'edges')}."
        )
    unmet = found[telling[0]]
    notes.append(
        f"No contact in {counted(int(unmet.sum()), 'row')} where column "
        f"{checks.brief(table.name(telling[0]))} has 0, no or nothing. Their people still count. "
        f"To make every row a contact, give {spelled('format', 'edges')}."
    )
    return unmet


def _is_tie(table: Table, position: int) -> bool:
    words = set(vocabulary.words(table.heading(position))) - _FILLERS
    cells = truth_as_numbers(table.rows[:2000], position)
    return (
        bool(words)
        and words <= _TIE
        and bool((cells == 0).any())
        and (cells.max() == 1 or np.mean(cells == 0) > 0.5)
    )


def _noes(rows: Rows, position: int, pairs: Ints) -> Bools | None:
    """Where a column of numbers or of yes and no has no contact; None unless it has both."""
    top = rows.texts.distinct(rows[:200].column(position)).tolist()
    if any(np.isnan(_value(rows.texts.text(cell))) for cell in top):
        return None
    cells = rows.column(position)
    zeros = [c for c in rows.texts.distinct(cells).tolist() if _value(rows.texts.text(c)) == 0]
    no: Bools = np.isin(cells, [0, *zeros])
    return no if (no & (pairs[:, 0] != pairs[:, 1])).any() and not no.all() else None


def _value(text: str) -> float:
    if is_missing(text):
        return 0
    return _TRUTH.get(text.lower(), to_number(text.replace(",", "."), "."))


def _are_all_pairs(pairs: Ints) -> bool:
    """Whether nearly every two people are listed, and equally often. So for two sides."""
    left, right = (np.bincount(end, minlength=pairs.max() + 1) > 0 for end in pairs.T)
    count, sides = int((left | right).sum()), (int(left.sum()), int(right.sum()))
    possible = count * (count - 1) / 2 if (left & right).any() else sides[0] * sides[1]
    if count < _FEWEST_PEOPLE or min(sides) < 3 or len(pairs) < 0.9 * possible:
        return False
    listed, times = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0, return_counts=True)
    return bool(len(np.unique(np.sort(listed), axis=0)) >= 0.9 * possible and np.ptp(times) == 0)
