"""UCINET's DL files: matrices, halves of them, and lists of edges or of partners.

Neither networkx nor SciPy reads this format.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts, both_ways, two_sides, with_values
from netdemic.io.labels import Label, parse_label
from netdemic.io.options import Options, spelled
from netdemic.io.tables.matrices import from_entries
from netdemic.io.text.cells import Rows, scan
from netdemic.io.text.decimals import amounts
from netdemic.io.text.scanner import BLANK

_DATA = re.compile(rb"(?i)\bdata[ \t]*:")
_LABELS = re.compile(
    r"(?i)\b(?:(row|col|column|matrix|level)[ \t]+)?labels(?:[ \t]+(embedded)[ \t]*:?|[ \t]*:)"
)
_SETTING = re.compile(r"(?i)\b(n[rcm]?)(?:\s*=\s*|\s+)(\d{1,18})\b|\b(format|diagonal)[\s=:]+(\w+)")
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_LISTS = ("edgelist1", "edgelist2", "nodelist1", "nodelist2")
_MATRICES = ("fullmatrix", "upperhalf", "lowerhalf")
_SHORT = dict(zip(("el1", "el2", "nl1", "nl2", "fm", "uh", "lh"), _LISTS + _MATRICES, strict=True))


@dataclass
class _Side:
    """The people of the rows, or of the columns."""

    count: int
    names: list[Label]
    index: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.index = {str(name).upper(): u for u, name in enumerate(self.names)}
        if self.names and not len(self.index) == len(self.names) == self.count:
            raise InputError(
                f"it declares {self.count:,} people, but {len(self.index):,} different labels. "
                "Give each person one label, in quotes if it holds a space."
            )

    def find(self, rows: Rows, cells: Ints, lines: Ints, embedded: bool) -> Ints:
        """Indexes from numbers, or from labels, whose letter case UCINET ignores."""
        found = np.where(cells > 0, cells - 1, -1)
        if embedded:
            distinct, first, inverse = np.unique(cells, return_index=True, return_inverse=True)
            places = np.empty(len(distinct), np.int64)
            for k in np.argsort(first).tolist():
                name = rows.texts.label(int(distinct[k]))
                places[k] = self.index.setdefault(str(name).upper(), len(self.names))
                self.names += [name] * int(places[k] == len(self.names))
            found = np.where(cells == BLANK, -1, places[inverse])
        if (bad := np.flatnonzero((found < 0) | (found >= self.count))).size:
            raise InputError(
                f"line {lines[bad[0]]:,} has {checks.brief(rows.texts.text(cells[bad[0]]))}, who "
                f"is not one of the {self.count:,} declared people. Mend it, or the count."
            )
        return found

    def labels(self, size: int) -> Sequence[Hashable]:
        """Those who are counted but never named are numbered."""
        if not self.names:
            return range(1, self.count + 1)
        limits.check_implied(self.count, size)
        unused = (k for k in range(1, 2 * self.count + 1) if str(k) not in self.index)
        return (*self.names, *(next(unused) for _ in range(self.count - len(self.names))))


def read_dl(data: bytes, options: Options, notes: list[str]) -> Contacts:
    """People are known by their labels, or else numbered from 1."""
    if not (start := _DATA.search(data)):
        raise InputError("a UCINET file needs the line DATA: above its entries. Add it.")
    settings, labels, embedded = _header(data[: start.start()].decode())
    form = settings.get("format", "fullmatrix")
    form = _SHORT.get(form, form + "1" * form.endswith("list"))
    if form not in _LISTS + _MATRICES:
        advice = checks.choices(form, _LISTS + _MATRICES)
        raise InputError(
            f"its format {checks.brief(form)} cannot be read. Export another. {advice}"
        )
    left, right = _sides(settings, labels, form)
    body = re.sub(rb'("[^"\n]*")|,', lambda match: match[1] or b" ", data[start.end() :])
    rows = scan(b"\n" * data.count(b"\n", 0, start.end()) + body, " ", comments=False)
    count = int(settings.get("nm", 1))
    which = _relation(count, labels.get("matrix", []), options)
    if form in _LISTS:
        rows = _parted(rows, count)[which]
        pairs, values = _lists(rows, form, left, right, bool(embedded))
    else:
        diagonal = not settings.get("diagonal", "").startswith(("a", "no"))
        pairs, values = _matrix(rows, form, left, right, embedded, diagonal, (which, count))
    pairs, values = pairs[values != 0], values[values != 0]
    asked = replace(options, weight="weight") if count > 1 else options
    if left is right and form in _MATRICES:
        contacts = from_entries("dl", pairs, values, left.labels(len(data)), asked)
    else:
        people = left.labels(len(data))
        if left is not right:
            limits.check_implied(left.count + right.count, len(data))
            people = two_sides(people, right.labels(len(data)), 2, notes)
            pairs = pairs + np.array([0, left.count])
        weighted = asked.needs_weights or (values != 1).any()
        contacts = with_values(
            Contacts("dl", pairs, people, 0), values if weighted else None, asked
        )
    contacts.rows = len(rows)
    contacts.weight = options.weight if count > 1 else contacts.weight
    return both_ways(contacts, form.endswith("half"), options)


def _header(text: str) -> tuple[dict[str, str], dict[str, list[Label]], set[str]]:
    """The settings, the lists of labels, and the sides whose labels stand among the data."""
    settings = {
        (m[1] or m[3]).lower(): (m[2] or m[4]).lower()
        for m in _SETTING.finditer(_LABELS.split(text)[0])
    }
    labels: dict[str, list[Label]] = {}
    embedded, marks = set[str](), list(_LABELS.finditer(text))
    for k, mark in enumerate(marks):
        side = (mark[1] or "").lower().replace("column", "col").replace("level", "matrix")
        listed = text[mark.end() : marks[k + 1].start() if marks[k + 1 :] else None]
        for line in listed.split("\n"):
            if ("=" in line or mark[2] or line.lower().startswith(("format ", "diagonal "))) and (
                found := list(_SETTING.finditer(line))
            ):
                settings |= {(m[1] or m[3]).lower(): (m[2] or m[4]).lower() for m in found}
            elif not mark[2]:
                labels.setdefault(side, []).extend(
                    parse_label(a or b) for a, b in _WORD.findall(line)
                )
        if mark[2]:
            embedded |= {side} if side else {"row", "col"}
    return settings, labels, embedded


def _sides(
    settings: dict[str, str], labels: dict[str, list[Label]], form: str
) -> tuple[_Side, _Side]:
    """The rows' people and the columns'. In most files they are one and the same."""
    height, width = (settings.get(key, settings.get("n")) for key in ("nr", "nc"))
    if height is None or width is None:
        raise InputError("a UCINET file must give its size, as in DL N=5. Add it.")
    beside, above = (labels.get(side, labels.get("", [])) for side in ("row", "col"))
    same = height == width and not form.endswith("2") and ("n" in settings or beside == above)
    if same and beside and above and beside != above:
        raise InputError(
            "the rows and the columns have different labels. Declare NR and NC, not N."
        )
    left = _Side(limits.check_people(int(height)), beside or above if same else beside)
    return left, left if same else _Side(limits.check_people(int(width)), list(above))


def _relation(count: int, names: list[Label], options: Options) -> int:
    """Which of a file's matrices is asked for. They may be as unlike as likes and dislikes."""
    known = [str(name).casefold() for name in names[:count]]
    wanted = str(options.weight).casefold()
    if count == 1 or wanted in known:
        return known.index(wanted) if count > 1 else 0
    if wanted.isdecimal() and len(wanted) < 19 and 1 <= int(wanted) <= count:
        return int(wanted) - 1
    raise InputError(
        f"it holds {count:,} matrices{' ' + checks.brief(names, 200) if names else ''}. "
        f"Name one, as in {spelled('weight', names[0] if names else 1)}."
    )


def _parted(rows: Rows, count: int) -> list[Rows]:
    """The lists of several relations, which ! or | parts."""
    first = rows.column(0)
    marks = [c for c in rows.texts.distinct(first).tolist() if rows.texts.text(c) in ("!", "|")]
    ends = [-1, *np.flatnonzero(np.isin(first, marks)).tolist()]
    ends += [len(rows)] * (ends[-1] < len(rows) - 1 or len(ends) == 1)
    if len(ends) - 1 != count:
        raise InputError(f"it declares {count:,} matrices but holds {len(ends) - 1:,}. Mend NM.")
    return [rows[begin + 1 : end] for begin, end in pairwise(ends)]


def _lists(rows: Rows, form: str, left: _Side, right: _Side, embedded: bool) -> tuple[Ints, Floats]:
    cells, row = rows.flat()
    place = np.arange(len(row)) - np.searchsorted(row, row)
    edges = form.startswith("edge")
    if edges and (long := np.flatnonzero(rows.filled > 3)).size:
        raise InputError(
            f"line {rows.lines[long[0]]:,} holds more than two people and a value. Put quotes "
            "around a label that holds a space."
        )
    partner = place == 1 if edges else place > 0
    owners = left.find(rows, rows.keys(0), rows.lines, embedded)
    others = right.find(rows, rows.texts.keys(cells[partner]), rows.lines[row[partner]], embedded)
    pairs = np.column_stack([owners[row[partner]], others])
    if not edges:
        return pairs, np.ones(len(pairs))
    paired = rows[rows.filled > 1]
    given = paired.column(2)
    return pairs, amounts(paired, np.where(given == BLANK, 1, given), ".", "a value")


def _matrix(
    rows: Rows,
    form: str,
    left: _Side,
    right: _Side,
    embedded: set[str],
    diagonal: bool,
    relation: tuple[int, int],
) -> tuple[Ints, Floats]:
    """Entries run on from line to line, so only their number tells where a row ends."""
    cells, row = rows.flat()
    height, width, (which, count) = left.count, right.count, relation
    absent = int(not diagonal)
    if left is not right and (absent or form != "fullmatrix"):
        raise InputError("a matrix that is not square must be whole. Export it as a full matrix.")
    entries = (
        height * (width - absent)
        if form == "fullmatrix"
        else height * (height + 1 - 2 * absent) // 2
    )
    top, beside = width * ("col" in embedded), int("row" in embedded)
    each = top + height * beside + entries
    if len(cells) != each * count:
        raise InputError(
            f"its size calls for {each * count:,} entries and labels, but it holds {len(cells):,}. "
            "Fetch the whole file, or mend its size or format."
        )
    cells, row = (array[which * each :][:each] for array in (cells, row))
    if form == "fullmatrix":
        filled = ~np.eye(height, width, dtype=bool) | diagonal
    else:
        filled = np.tri(height, k=-absent, dtype=bool)
        filled = filled.T if form == "upperhalf" else filled
    is_entry = np.ones(each, dtype=bool)
    is_entry[:top] = False
    places: Ints = np.argwhere(filled)
    one, other = places[:, 0], places[:, 1]
    if top:
        other = right.find(rows, cells[:top], rows.lines[row[:top]], True)[other]
    if beside:
        lengths = filled.sum(axis=1) + 1
        named = top + np.cumsum(lengths) - lengths
        is_entry[named] = False
        order = left.find(rows, cells[named], rows.lines[row[named]], True)
        one, other = order[one], order[other] if left is right and not top else other
    values = amounts(rows[row[is_entry]], cells[is_entry], ".", "an entry")
    return np.column_stack([one, other]), values
