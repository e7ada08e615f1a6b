"""Which two columns of a table are people? The header says, or else the evidence.

The two ends of an edge draw on the same labels and are seldom equal. Times run in order or in
steps, and the same pair recurs at many of them. Where the evidence is mixed, the user is asked.
"""

import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic.errors import InputError
from netdemic.io.options import spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.table import Table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_number, numbers
from netdemic.io.text.scanner import BLANK

Pair = tuple[int, int]

_MOST_COLUMNS = 16
_BLOCKS, _BLOCK_ROWS = 50, 2000
_CLEAR = 2  # How many times more a pair of columns must share than its rival.
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}$|.*\b\d\d?:\d\d")
_IF_MATRIX = (
    f"If it is a matrix, give {spelled('format', 'matrix')}, or for one between groups, "
    "use read_contact_matrix / --contact-matrix."
)
_UNIX_TIMES = (5e8, 3e9)


@dataclass(frozen=True)
class _Link:
    """How two columns behave, taken as the ends of edges."""

    columns: Pair
    overlap: float  # Labels in both, as a share of the labels in either.
    score: float  # The overlap times the labels in both, so that a few categories count little.
    loops: int
    chance_loops: float  # Expected, were the columns independent.
    repeats: int

    @property
    def shuns_loops(self) -> bool:
        return self.loops <= 0.3 * self.chance_loops


def find_endpoints(table: Table) -> Pair:
    """The positions, from 0, of the two columns of people."""
    named = vocabulary.endpoint_pairs(table.header)
    if len(named) == 1:
        return named[0]
    if named:
        raise _doubt(table, named)
    rows = spread(table.rows)
    used = [k for k in range(min(table.width, _MOST_COLUMNS)) if (rows.column(k) != BLANK).any()]
    if len(used) < 2:
        raise InputError(
            "it has one column, but a contact needs two people. If something else separates them, "
            f"name it, as in {spelled('separator', 'space')}. For numbers of partners, use "
            "read_degrees / --degrees."
        )
    possible = [k for k in used if _may_be_people(table, rows, k, len(used))]
    if not table.header:
        possible = _without_roles(rows, possible)
    if len(possible) < 2:
        raise _doubt(table, [])
    pair = (possible[0], possible[1]) if len(possible) == 2 else _weigh(table, rows, possible)
    # Columns of a matrix or of a survey hold the same few values again and again.
    if len(used) > 2 and len(rows) > 3 and _link(rows, pair).loops > 0.4 * len(rows):
        raise _doubt(table, [])
    return pair


def find_time(table: Table, ends: Pair, taken: tuple[int, ...]) -> int | None:
    """The position of the column that says when each contact was, if there is one.

    `taken` are all the columns of people.
    """
    rows = spread(table.rows)
    for k in range(min(table.width, _MOST_COLUMNS)):
        if k in taken or numbers_rows(table, rows, k):
            continue
        if is_dates(rows, k) or (vocabulary.says(table.heading(k), vocabulary.TIME)):
            return k
        if not table.header and all(map(is_number, rows.sample(k) or [""])):
            keys = rows.keys(k)
            if k < min(ends) or _is_unix(keys):
                return k
            if _is_sorted(keys) and keys[0] != keys[-1] and _link(rows, ends).repeats:
                return k
    return None


def spread(rows: Rows) -> Rows:
    """Runs of rows from all over a long file, in order."""
    if len(rows) <= _BLOCKS * _BLOCK_ROWS:
        return rows
    starts = np.linspace(0, len(rows) - _BLOCK_ROWS, _BLOCKS).astype(int)
    return rows[(starts[:, None] + np.arange(_BLOCK_ROWS)).ravel()]


def _may_be_people(table: Table, rows: Rows, position: int, num_columns: int) -> bool:
    heading = table.heading(position)
    if not vocabulary.says(heading, vocabulary.PERSON - {"contact", "no", "number"}):
        other = vocabulary.TIME | vocabulary.WEIGHT | vocabulary.DEGREE
        if vocabulary.says(heading, other | vocabulary.TRAIT if num_columns > 2 else other):
            return False
    if num_columns == 2:
        return not is_dates(rows, position)
    if numbers_rows(table, rows, position) or is_dates(rows, position):
        return False
    cells = rows.texts.distinct(rows[:2000].keys(position)).tolist()
    labels = [rows.texts.label(cell) for cell in cells if cell != BLANK]
    fractions = [label for label in labels if isinstance(label, str) and is_fraction(label)]
    return not fractions or len(fractions) < len(labels) / 2


def _without_roles(rows: Rows, possible: list[int]) -> list[int]:
    """Leave out two last columns of words that only class the people in the two before them."""
    if len(possible) < 4:
        return possible
    people, roles = (
        np.concatenate([rows[:2000].keys(k) for k in pair])
        for pair in (possible[-4:-2], possible[-2:])
    )
    count = len(np.unique(people))
    fixed = len(np.unique(np.column_stack([people, roles]), axis=0)) == count
    return (
        possible[:-2] if fixed and roles.max() < 0 and len(np.unique(roles)) < count else possible
    )


def is_fraction(text: str) -> bool:
    """Whether this is a number with a decimal mark."""
    return is_number(text) and ("." in text or "," in text)


def numbers_rows(table: Table, rows: Rows, position: int) -> bool:
    """Whether the header marks a first column as the row numbers that pandas or R put there."""
    if position > 0 or not table.header or not vocabulary.numbers_rows(table.header[0]):
        return False
    counts_up = bool((np.diff(rows[:2000].keys(0)) == 1).all())
    unnamed = not table.header[0] or table.header[0].lower().startswith("unnamed")
    # An id that counts up may also be a person's, with one row for each.
    return unnamed or (counts_up and table.header[0].lower() != "id")


def is_dates(rows: Rows, position: int) -> bool:
    """Whether a column holds dates or times of day."""
    texts = rows.sample(position, 50)
    return bool(texts) and all(_DATE.match(text) and text.count(":") < 4 for text in texts)


def _is_sorted(keys: Ints) -> bool:
    steps = np.diff(keys)
    return bool(keys.min() >= 0 and ((steps >= 0).all() or (steps <= 0).all()))


def _is_unix(keys: Ints) -> bool:
    low, high = _UNIX_TIMES
    return any(low * unit < keys.min() <= keys.max() < high * unit for unit in (1, 1000))


def _is_clock(keys: Ints) -> bool:
    """Whether the values are Unix times, or all lie on a grid such as every 20 seconds."""
    steps = np.diff(np.unique(keys))
    return _is_unix(keys) or bool(keys.min() >= 0 and len(steps) > 1 and np.gcd.reduce(steps) >= 5)


def _link(rows: Rows, columns: Pair) -> _Link:
    ends = np.array([rows.keys(k) for k in columns])
    ends = ends[:, (ends != BLANK).all(axis=0)]
    labels, (one, other) = _ranked(ends)
    counts = [np.bincount(end, minlength=labels) for end in (one, other)]
    shared = np.count_nonzero(counts[0] * counts[1])
    overlap = shared / max(labels, 1)
    chance = float(counts[0] @ counts[1]) / max(len(one), 1)
    repeats = int(np.count_nonzero(np.diff(np.sort(one * labels + other)) == 0))
    return _Link(
        columns, overlap, float(overlap * shared), int((one == other).sum()), chance, repeats
    )


def _ranked(keys: Ints) -> tuple[int, Ints]:
    """The number of distinct keys, and each one's place among them. Sorting is the last resort."""
    if keys.size and int(keys.max()) - int(keys.min()) < 4 * keys.size:
        places = np.cumsum(np.bincount((keys := keys - keys.min()).ravel()) > 0)
        return int(places[-1]), places[keys] - 1
    labels, inverse = np.unique(keys, return_inverse=True)
    return len(labels), inverse.reshape(keys.shape)


def _weigh(table: Table, rows: Rows, possible: list[int]) -> Pair:
    """Choose among three or more columns. The usual layouts are `i j …` and `t i j …`."""
    links = {pair: _link(rows, pair) for pair in combinations(possible, 2)}
    a, b, c = possible[:3]
    first, second = links[a, b], links[b, c]
    ranked = sorted(links.values(), key=lambda link: -link.score)
    if len(possible) == 3 and not table.header and rows.keys(c).min() >= 0:
        # Small weights are often also labels, so `i w j` is no rival unless it is striking.
        outer = links[a, c]
        striking = outer.overlap > 0.5 and outer.shuns_loops and len(rows) >= 20
        ranked = ranked if striking else [link for link in ranked if link is not outer]
    best, rival = ranked[:2]
    if best is first or best is second or best.score == 0:
        choice = _first_or_second(table, rows, first, second)
    else:
        texts = all(rows.keys(k).max() < 0 for k in best.columns)
        clear = best.score > 2 * _CLEAR * rival.score and best.shuns_loops
        choice = best if clear and ((best.columns[0] == a and texts) or not first.score) else None
        if choice is not None and not (texts or table.header):
            choice = None
    if choice is None or _is_interval(rows, choice, ranked):
        raise _doubt(
            table, [link.columns for link in ((best, rival) if best.score else (first, second))]
        )
    if twin := _twin(table, choice, ranked):
        raise _doubt(table, [choice.columns, twin.columns])
    return choice.columns


def _twin(table: Table, choice: _Link, ranked: list[_Link]) -> _Link | None:
    """Two other columns that fit as well, where the headings do not speak for the chosen ones."""
    headings = list(map(table.heading, choice.columns))
    named = any(vocabulary.says(heading, vocabulary.PERSON) for heading in headings)
    if not table.header or named or vocabulary.are_twins(headings) or not choice.score:
        return None
    others = (link for link in ranked if set(link.columns).isdisjoint(choice.columns))
    return next((link for link in others if link.score > 0.7 * choice.score), None)


def _first_or_second(table: Table, rows: Rows, first: _Link, second: _Link) -> _Link | None:
    """Tell `i j w` from `t i j` and from a row number before `i j`."""
    lead, last = rows.keys(first.columns[0]), rows.keys(second.columns[1])
    in_order, clock = _is_sorted(lead), _is_clock(lead)
    if first.score == second.score == 0:  # Two-sided, if the third column can be a weight.
        timed = clock and not _is_clock(rows.keys(first.columns[1]))
        numeric = all(map(is_number, rows.sample(second.columns[1])))
        counts_up = len(rows) > 3 and bool((np.diff(lead) == 1).all()) and lead[0] in (0, 1)
        wordy = rows.keys(first.columns[1]).max() < 0 <= lead.min()
        doubtful = timed or not numeric or (counts_up and not wordy and last.min() > 1000)
        return None if doubtful or (table.header and not _named_people(table, first)) else first
    if first.score > _CLEAR * second.score:
        return first
    if second.score > _CLEAR * first.score:
        if clock or last.max() < 0:
            return second
        spread = len(np.unique(lead)) > 1 and (first.score == 0 or len(rows) >= 10)
        telling = second.repeats or len(rows) >= 10 or first.score == 0
        if in_order and second.shuns_loops and (spread or second.repeats) and telling:
            return second
        if len(rows) >= 50 and second.overlap > 0.5 and second.chance_loops > 3 > second.loops:
            return second
    simple = first.loops == first.repeats == 0
    if simple and first.score and not second.shuns_loops and first.overlap > second.overlap / 2:
        return first
    if first.score >= second.score and (not in_order or (simple and not second.repeats)):
        return first if first.score > second.score or not in_order else None
    if in_order and second.loops == 0 and second.repeats and first.loops >= 3:
        return second
    return None


def _named_people(table: Table, link: _Link) -> bool:
    return vocabulary.says(table.heading(link.columns[0]), vocabulary.PERSON - {"id"})


def _is_interval(rows: Rows, choice: _Link, links: list[_Link]) -> bool:
    """Whether the chosen columns could be when contacts start and end, beside two of people."""
    start, end = (rows.keys(k) for k in choice.columns)
    if start.min() < 0 or not (start <= end).all():
        return False
    others = [link for link in links if not set(link.columns) & set(choice.columns)]
    return any(link.overlap > 0.2 and link.shuns_loops for link in others)


def could_be_people(table: Table, pair: Pair) -> bool:
    """Whether the headings leave it open, so that these columns are worth suggesting."""
    facts = vocabulary.TRAIT | vocabulary.TIME | vocabulary.ROUND | vocabulary.MEASURE
    return not any(
        vocabulary.says(heading, facts) and not vocabulary.says(heading, vocabulary.IDENTIFIER)
        for heading in map(table.heading, pair)
    )


def _doubt(table: Table, pairs: list[Pair]) -> InputError:
    likely = [pair for pair in pairs[:2] or [(0, 1)] if could_be_people(table, pair)]
    options = [spelled("columns", tuple(map(table.name, pair))) for pair in likely]
    advice = (
        f"Name them, as in {' or '.join(options)}."
        if options
        else "A network needs two columns of labels; if it has them, give columns / --columns."
    )
    return InputError(
        f"it is unclear which two of the columns {checks.brief(table.names(), 200)} are people. "
        + advice
        + ("" if pairs else f" {_IF_MATRIX}")
    )


def looks_like_times(table: Table, position: int) -> bool:
    """Whether a column of numbers may say when contacts were, and not how long."""
    rows, heading = spread(table.rows), table.heading(position)
    keys = rows.keys(position)
    if keys.min() < 0:
        values = numbers(rows, rows.column(position), ".")
        keys = np.unique(values, return_inverse=True)[1] if np.isfinite(values).all() else keys
    if _is_unix(keys) or ((keys > 19000101) & (keys < 21001231)).all():
        return True
    if vocabulary.says(heading, vocabulary.WEIGHT):
        return False
    rising = len(keys) > 4 and _is_sorted(keys) and keys[0] < keys[-1]
    return bool(rising or vocabulary.says(heading, vocabulary.TIME - {"time", "times"}))
