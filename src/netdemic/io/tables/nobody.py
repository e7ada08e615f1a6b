"""Labels that are codes for nobody, such as NA, -1 or SELF, and would else be a false hub.

A code is unlike the other labels, and keeps to one column. Where it could as well be a person,
the user is asked or told.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts
from netdemic.io.labels import parse_label
from netdemic.io.options import Options, spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import Pair, is_dates
from netdemic.io.tables.table import Table
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing
from netdemic.io.text.separators import are_source_and_target

_UNKNOWN = re.compile(
    r"(?i)un(known|identified|specified|clear|determined|traced)\b.*|missing|nobody|no ?one|self|"
    r"no[t ] ?(known|contacts?|source|available|applicable|recorded)|unbekannt|niemand|selbst|"
    r"inconnue?|aucune?|desconocid[oa]|ningun[oa]|desconhecido|sconosciuto|onbekend|okänd|"
    r"ukendt|ukjent|nieznany|неизвестно|不明|未知"
)
_MARK = re.compile(r"(?i)unk|nil|n\.?[adk]\.?|n/[adk]|nat|\\N|#[\w/]+[!?]|\?+|-+|\*+")
_NO_PERSON = re.compile(
    r"(?i)(other|import|communit|environment|extern|outside|travel|abroad)\D*|group|all|everyone"
)
_SOURCE = frozenset(["source", "index", "origin", "quelle", "fuente", "fonte", "bron"])
_DIGIT = re.compile(r"\d")
_NUMBER, _WORD, _SHORT, _ODD = "number", "word", "short", "odd"


def suspects(labels: Sequence[Hashable]) -> dict[int, str]:
    """Which of the sorted labels could be codes, by their look alone, and of what make each is."""
    if isinstance(labels, range):
        return {}
    numbers = bisect_left(labels, True, key=lambda label: isinstance(label, str))
    found: dict[int, str] = {}
    negative = bisect_left(labels, 0, hi=numbers, key=lambda label: int(str(label)))
    if negative <= 3:
        found |= dict.fromkeys(range(negative), _NUMBER)
    if numbers == 1 < len(labels) and labels[0] == 0:
        found[0] = _NUMBER
    if numbers and re.fullmatch(r"9{2,}", top := str(labels[numbers - 1])):
        below = int(str(labels[numbers - 2])) if numbers > 1 else 0
        found |= {numbers - 1: _NUMBER} if int(top) > 2 * below else {}
    words = {
        u: text for u in range(numbers, len(labels)) if not _DIGIT.search(text := str(labels[u]))
    }
    odd = words if len(words) <= _few(labels) else {u: t for u, t in words.items() if t.isupper()}
    if len(odd) <= _few(labels):
        found |= dict.fromkeys(odd, _ODD)
    for u, text in words.items():
        if _UNKNOWN.fullmatch(text):
            found[u] = _WORD
        elif (is_missing(text) or _MARK.fullmatch(text)) and not re.fullmatch(
            "[A-Z][a-z]{1,2}", text
        ):
            found[u] = _SHORT
    return found


def _few(labels: Sequence[Hashable]) -> float:
    return min(max(4, len(labels) / 10), (len(labels) - 1) / 2)


def find_codes(
    table: Table, ends: Pair, people: Ints, labels: Sequence[Hashable], notes: list[str]
) -> list[int]:
    """The indexes of the labels that stand for nobody. `people` has −1 where a cell is blank."""
    headed = [vocabulary.names_infector(table.heading(k)) for k in ends]
    makes = suspects(labels)
    dated = bool(table.header) and any(is_dates(table.rows, k) for k in range(min(table.width, 20)))
    cases = vocabulary.is_identifier(table.heading(ends[0])) or not dated
    cases &= not vocabulary.endpoint_pairs(list(map(table.heading, ends)))
    sourced = dated or vocabulary.says(table.heading(ends[1]), _SOURCE)
    line_list = headed[1] or (sourced and cases)
    if not makes and not line_list:
        return []
    counts = np.array([np.bincount(end + 1, minlength=len(labels) + 1)[1:] for end in people.T])
    if are_source_and_target(table.header):  # A row of their own declares somebody.
        declared = people[people[:, 1] < 0, 0]
        makes = {u: make for u, make in makes.items() if u not in declared}
    ordinary = np.ones(len(labels), dtype=bool)
    ordinary[list(makes)] = False
    if ordinary.sum() <= len(makes) and not any(headed):
        return []
    plain = [str(labels[u]) for u in np.flatnonzero(ordinary)[:: len(labels) // 500 + 1].tolist()]
    evidence = _Evidence(table, counts, counts[:, ordinary], plain, headed)
    verdicts = {u: evidence.judge(u, labels[u], make) for u, make in makes.items()}
    codes = tuple(labels[u] for u, verdict in verdicts.items() if verdict)
    if line_list and evidence.lists(0):
        _check_infectors(labels, counts, verdicts)
    for u in (u for u, verdict in verdicts.items() if verdict is None):
        raise InputError(
            f"{checks.brief(labels[u])}, in {counted(int(counts[:, u].sum()), 'row')}, could be a "
            f"person or a code for nobody. Say which: {spelled('missing', 'none')} or "
            f"{spelled('missing', tuple(labels[v] for v in verdicts if verdicts[v] is not False))}."
        )
    for u in [u for u in makes if not verdicts[u] and counts[:, u].sum() > 1][:3]:
        notes.append(
            f"{checks.brief(labels[u])} counts as a person. If it is a code for nobody, give "
            f"{spelled('missing', (*codes, labels[u]))}."
        )
    return [u for u, verdict in verdicts.items() if verdict]


def _check_infectors(
    labels: Sequence[Hashable], counts: Ints, verdicts: dict[int, bool | None]
) -> None:
    """In a line list, an infector who is no case may be a 0 for nobody, or several cases."""
    cases = {labels[u] for u in np.flatnonzero(counts[0]).tolist()}
    several = []
    for u in np.flatnonzero(counts[0] == 0).tolist():
        parts = re.split(r"\s*(?:[,;|/&+]|\bor\b|\band\b)\s*", str(labels[u]))
        words = str(labels[u]).split()
        if labels[u] == 0:
            verdicts[u] = None
        elif (parts[1:] and not cases.isdisjoint(map(parse_label, parts))) or (
            words[1:] and cases.issuperset(map(parse_label, words))
        ):
            several.append(labels[u])
    if several:
        raise several_infectors(several, [labels[u] for u, sure in verdicts.items() if sure])


def several_infectors(cells: Sequence[Hashable], codes: Sequence[Hashable]) -> InputError:
    """The error for such cells. Naming codes ends the guess, so the advice repeats the others."""
    return InputError(
        f"the infector {checks.brief(cells[0])} is several cases. Give each a row of its own, or "
        f"leave them out with {spelled('missing', (*cells, *codes))}."
    )


@dataclass(frozen=True)
class _Evidence:
    """How often each label is in each of the two columns, and what the ordinary ones are like."""

    table: Table
    counts: Ints
    ordinary: Ints
    plain: list[str]
    headed: list[bool]  # Whether each column is headed as one of infectors.

    def lists(self, side: int) -> bool:
        """Whether this column has a row for each case, and the other refers to them."""
        cases, sources = self.ordinary[side], self.ordinary[1 - side]
        once = np.count_nonzero(cases) >= 0.95 * cases.sum()
        return bool(
            once
            and (self.headed[1 - side] or cases[sources > 0].sum() > np.count_nonzero(sources) / 2)
        )

    def judge(self, u: int, label: Hashable, make: str) -> bool | None:
        """Whether the label is a code; None if the user must say."""
        text, rows = str(label), int(self.counts[:, u].sum())
        side = int(self.counts[:, u].argmax())
        one_sided = not self.counts[1 - side, u]
        unlisted = one_sided and self.lists(1 - side)
        hub = rows > 1 and rows >= self.ordinary.sum(axis=0).max(initial=0) / 2
        numbered = sum(bool(_DIGIT.search(other)) for other in self.plain) >= 0.9 * len(self.plain)
        if one_sided and not self.ordinary[side].any() and not self.headed[side]:
            return make == _WORD and side == 1  # The centre of a star, or one of two sides.
        if make == _WORD:
            return one_sided or numbered or text.lower() not in ("self", "missing", "nobody")
        if make == _SHORT:
            if self.headed[side] and self.counts[1 - side, u] == 1 and self.lists(1 - side):
                return None  # It is listed as a case.
            return self._judge_short(text, unlisted or (one_sided and rows > 1), numbered)
        if make == _NUMBER:
            if text[0] == "-" and one_sided and (unlisted or rows > 1):
                return True
            if unlisted and (side == 1 or self.headed[side] or self.table.width > 3):
                return True
            return None if hub and (one_sided or rows > 3) else False
        if not one_sided:
            return False
        if _NO_PERSON.fullmatch(text) or (unlisted and self.headed[side] and side == 1):
            return True
        shouts = text.isupper() and len(text) > 1
        return None if hub and (shouts or (unlisted and side == 1)) else False

    def _judge_short(self, text: str, placed: bool, numbered: bool) -> bool | None:
        """NA may be Namibia, or somebody's initials."""
        texts = self.table.rows.texts
        if all(other.isdecimal() for other in self.plain):
            return True
        if texts.is_quoted(text):
            return None if placed else False
        if any(map(texts.is_quoted, self.plain[:1])):  # R quotes all text but its own NA.
            return True
        alike = sum(
            len(other) == len(text) and other.isupper() and other.isalpha() for other in self.plain
        )
        if text.isalpha() and alike > len(self.plain) / 2:
            return None if placed and any(self.headed) else False
        return numbered or placed


def named_codes(contacts: Contacts, options: Options) -> list[int]:
    """The indexes of the labels that the user calls codes."""
    codes = options.missing
    return [u for u, label in enumerate(contacts.labels) if label in codes] if codes else []


def note_codes(contacts: Contacts, codes: list[int], options: Options, notes: list[str]) -> None:
    """Say which labels are left out, and keep that with the reading."""
    contacts.details["missing"] = labels = [contacts.labels[u] for u in codes]
    guessed = f" To count them as people, give {spelled('missing', 'none')}."
    notes.append(
        f"Took {', '.join(map(checks.brief, labels))} for nobody."
        + guessed * (options.missing is None)
    )


def refuse_dittos(table: Table, ends: Pair, people: Ints) -> None:
    """Ask about blanks that may repeat the cell above, as merged cells do once saved as text."""
    met = [vocabulary.says(table.heading(k), vocabulary.PARTNER) for k in ends]
    if met == [True, False]:
        ends, people = ends[::-1], people[:, ::-1]
    if people[0, 0] < 0 or (blank := people[:, 0] < 0).mean() < 0.25:
        return
    named, others = people[~blank, 0], people[:, 1]
    if vocabulary.names_infector(table.heading(ends[0])) or others[blank].min() < 0:
        return
    if (
        1 < len(named) == len(np.unique(named))
        and blank.sum() > 1
        and blank[: np.flatnonzero(~blank)[-1]].any()
    ):
        raise InputError(
            f"line {table.rows.lines[blank.argmax()]:,} is blank in column "
            f"{checks.brief(table.name(ends[0]))}, which could mean the person above, or nobody. "
            f"Fill such cells in, or if they mean nobody, give {spelled('missing', 'none')}."
        )


def note_slips(rows: Rows, contacts: Contacts, notes: list[str]) -> None:
    """Point out labels that are kept as people, but may be slips."""
    labels = contacts.labels
    if not labels or not isinstance(labels[-1], str):  # Numbers are sorted first.
        return
    texts = [label for label in labels if isinstance(label, str)]
    if len(texts) <= max(1, len(labels) / 10) and len(labels) > 2 * len(texts):
        row = (contacts.pairs == len(labels) - len(texts)).any(axis=1).argmax()
        notes.append(
            f"Nearly all labels are numbers, but {checks.brief(texts[0])} on line "
            f"{rows.lines[row]:,} is not. It counts as a person."
        )
    folded = Counter(map(vocabulary.folded, texts))
    if twice := next((text for text, count in folded.items() if count > 1), None):
        one, other, *_ = (checks.brief(text) for text in texts if vocabulary.folded(text) == twice)
        notes.append(
            f"Labels that differ only in case or spaces, as {one} and {other}, "
            "are different people."
        )
