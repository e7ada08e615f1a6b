"""Columns that come in pairs, one for each end: the parts of an ID, and the people's roles."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts
from netdemic.io.labels import Label
from netdemic.io.options import spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import Pair, is_dates, is_fraction, spread
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing
from netdemic.io.text.scanner import BLANK

Ends = tuple[tuple[int, ...], tuple[int, ...]]  # The columns of each end's ID.

JOINT = "_"  # Between the parts of a label.

_MOST_COLUMNS = 24
_CHANGING = vocabulary.PLACE | vocabulary.TIME | vocabulary.WEIGHT
_CHANGING |= {"age", "sex", "gender", "role", "type", "status", "state"}


def joined(
    rows: Rows, ids: Sequence[tuple[int, ...]], missing: Sequence[Label] | None = ()
) -> Ints:
    """A key for each of these IDs in each row. An ID that lacks a part is blank."""
    parts = np.concatenate([np.column_stack([rows.keys(k) for k in each]) for each in ids])
    if parts.shape[1] == 1:
        return parts.reshape(len(ids), -1).T
    _, first, inverse = np.unique(_combined(*parts.T), return_index=True, return_inverse=True)
    labels = [[rows.texts.label(key) for key in row] for row in parts[first].tolist()]
    names = [JOINT.join(map(str, row)) if _is_whole(row, missing) else "" for row in labels]
    if len(set(names) - {""}) < len(names) - names.count(""):
        raise InputError(
            f"two IDs are the same once their parts are joined by {JOINT}. "
            "Take that sign out of the labels."
        )
    keys: Ints = rows.texts.add(names)[inverse].reshape(len(ids), -1).T
    return keys


def _is_whole(parts: list[Label], missing: Sequence[Label] | None) -> bool:
    if missing is None:  # Only the person's own number is guessed at.
        last = str(parts[-1])
        return "" not in parts and not is_missing(last) and not last.startswith("-")
    return not any(part == "" or part in missing for part in parts)


def _combined(*columns: Ints) -> Ints:
    """One number for each distinct row."""
    total = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        values, inverse = np.unique(column, return_inverse=True)
        total = np.unique(total * len(values) + inverse, return_inverse=True)[1]
    return total


def _twins(table: Table) -> dict[Pair, str]:
    """The pairs of columns that are headed alike but for their side, and what they share."""
    headings = list(enumerate(table.header[:_MOST_COLUMNS]))
    found = ((j, k, vocabulary.twins(a, b)) for (j, a), (k, b) in combinations(headings, 2))
    return {(j, k): alike[0] for j, k, alike in found if alike}


def _stacked(rows: Rows, pair: Pair) -> Ints:
    return np.concatenate([rows.keys(k) for k in pair])


def find_parts(table: Table, ends: Pair | None) -> Ends | None:
    """The columns of IDs such as a household and a member, whose numbers start anew in each.

    `ends` are the columns that seem to be the people, if any do.
    """
    if table.width < 3:
        return None
    rows = spread(table.rows)
    stems = {pair: stem for pair, stem in _twins(table).items() if not says(stem, _CHANGING)}
    if not table.header and table.width > 3 and ends in (None, (0, 2), (1, 3)):
        stems = {pair: "" for pair in ((0, 2), (1, 3)) if _overlap(rows, pair)}
    stems = {pair: stem for pair, stem in stems.items() if _are_labels(rows, pair)}
    if ends is None or ends in stems:
        if not stems:
            return None
        # Those who meet share a household far more often than a number.
        ends = min(
            stems,
            key=lambda pair: (
                says(stems[pair], vocabulary.HOME),
                np.mean(rows.keys(pair[0]) == rows.keys(pair[1])),
                pair != ends,
            ),
        )
    shared = {
        (k, k): text
        for k, text in enumerate(table.header)
        if says(text, vocabulary.HOME) and not any(k in pair for pair in stems)
    }
    for pair, stem in (stems | shared).items():
        if set(pair).isdisjoint(ends) and _qualifies(table, rows, pair, ends, stem):
            return (pair[0], ends[0]), (pair[1], ends[1])
    return None


def _are_labels(rows: Rows, pair: Pair) -> bool:
    texts = rows.sample(pair[0], 50)
    return not is_dates(rows, pair[0]) and not any(map(is_fraction, texts))


def _overlap(rows: Rows, pair: Pair) -> bool:
    one, other = (np.unique(rows.keys(k)) for k in pair)
    return bool(len(np.intersect1d(one, other)) >= min(len(one), len(other)) / 2)


def _qualifies(table: Table, rows: Rows, pair: Pair, ends: Pair, stem: str) -> bool:
    """Whether equal labels are different people when they differ in this pair of columns."""
    members, groups = _stacked(rows, ends), _stacked(rows, pair)
    members, groups = (keys[(members != BLANK) & (groups != BLANK)] for keys in (members, groups))
    first = np.unique(_combined(groups, members), return_index=True)[1]
    homes = np.unique(members[first], return_counts=True)[1]
    if not homes.size or np.mean(homes > 1) < 0.3:
        return False
    # Numbers start anew if most groups have a member with one of the two commonest labels.
    count, home = len(np.unique(groups)), says(stem, vocabulary.HOME)
    anew = np.sort(homes)[-2:].mean() >= 0.6 * count and len(homes) <= 50
    same = [rows.keys(one) == rows.keys(other) for one, other in (ends, pair)]
    namesakes = (same[0] & ~same[1]).any() and not (same[0] & same[1]).any()
    if pair[0] == pair[1]:  # One column for both ends may only say whether they met at home.
        flags = {"0", "1", "true", "false", "yes", "no", "y", "n", "t", "f", "na"}
        if {text.lower() for text in rows.sample(pair[0])} <= flags or not anew:
            return False
    if home or (namesakes and anew):
        return True
    if not (namesakes or (anew and same[1].mean() > 0.5)):
        return False
    whole = tuple(table.joint_name(parts) for parts in zip(pair, ends, strict=True))
    raise InputError(
        f"a label in column {checks.brief(table.name(ends[0]))} comes with several values in "
        f"column {checks.brief(table.name(pair[0]))}, so it could be one person or several. Say "
        f"which: {spelled('columns', tuple(map(table.name, ends)))} or {spelled('columns', whole)}."
    )


def add_roles(table: Table, ends: Ends, contacts: Contacts, notes: list[str]) -> None:
    """Add the attributes in pairs of columns that always say the same of a person.

    `contacts.pairs` must still have the index of each end in each row, or −1.
    """
    people, count = contacts.pairs, len(contacts.labels)
    twins, own, used = _twins(table), {ends[0][-1], ends[1][-1]}, set[int]()
    gap = ends[1][-1] - ends[0][-1]
    steps = (1, gap) if not table.header else ()
    unnamed = {
        (k, k + step): ""
        for k in range(min(table.width, _MOST_COLUMNS))
        for step in steps
        if 0 <= k + step < table.width
    }
    for pair, stem in (twins | unnamed).items():
        if (own | used).intersection(pair) or says(stem, vocabulary.TIME | vocabulary.WEIGHT):
            continue
        for sides in (pair, pair[::-1]) if stem and gap < 0 else (pair,):
            top = _by_person(table.rows[:2000], sides, people[:2000], count)
            if top is None or not (stem or _tells(table.rows[:2000], sides, top)):
                continue
            if (keys := _by_person(table.rows, sides, people, count)) is None:
                continue
            values = {key: table.rows.texts.label(key) for key in np.unique(keys).tolist()}
            name = stem or str(pair[0] + 1)
            contacts.attributes[name] = tuple(
                None if key == BLANK else values[key] for key in keys.tolist()
            )
            contacts.details.setdefault("roles", {})[name] = [table.name(k) for k in pair]
            used |= set(pair)
            one, other = (checks.brief(table.name(k)) for k in pair)
            notes.append(f"Columns {one} and {other} give the people's attribute {name!r}.")
            break


def _by_person(rows: Rows, pair: Pair, people: Ints, count: int) -> Ints | None:
    """Each person's key, or None if someone has two."""
    who, said = people.T.ravel(), _stacked(rows, pair)
    known = (who >= 0) & (said != BLANK)
    keys = np.full(count, BLANK)
    keys[who[known]] = said[known]
    return keys if (keys[who[known]] == said[known]).all() else None


def _tells(rows: Rows, pair: Pair, keys: Ints) -> bool:
    """Whether columns without headings agree more than they would by chance."""
    known = keys[keys != BLANK]
    few = 1 < len(np.unique(known)) < len(known) <= 1.5 * len(rows)
    return few and (_overlap(rows, pair) or bool(known.max() < 0))
