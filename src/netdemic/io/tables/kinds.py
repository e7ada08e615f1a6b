"""What a table is: contacts, a line list, a diary, a table of people or counts over time.

Any two columns can be read as edges, so a reading that the user did not ask for must be plausible.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic.errors import InputError
from netdemic.io.options import spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import Pair, find_endpoints, is_dates, numbers_rows
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number
from netdemic.io.text.scanner import BLANK

_TOP = 2000  # The rows that show a pattern.
_MOST_COLUMNS = 60
_FACTS = vocabulary.TRAIT | vocabulary.HOME
_NO_PEOPLE = _FACTS | vocabulary.PLACE | vocabulary.TIME | vocabulary.WEIGHT | vocabulary.DEGREE
_BAND = re.compile(
    r"(?:ages?|X)?[\W_]*?([<≤]?)(\d{1,2})(?:\s*(?:[-–,._]|to)\s*(\d{1,3}|inf)|(\s*\+|\.))?[\W_]*(?:y\w*)?",
    re.I,
)


def find_people(table: Table) -> Pair:
    """The two columns of people, if the table is one of contacts or of cases and infectors."""
    infectors = [k for k, text in enumerate(table.header) if vocabulary.names_infector(text)]
    named = {k for pair in vocabulary.endpoint_pairs(table.header) for k in pair}
    if named.isdisjoint(infectors) and (ends := _line_list(table, infectors, headed=True)):
        return ends
    try:
        ends = find_endpoints(table)
    except InputError:
        if table.filled_width() < 2:
            raise
        if not named and (ends := _line_list(table, _unexplained(table), headed=False)):
            return ends
        first = int(numbers_rows(table, table.rows, 0) and table.width > 2)
        told = not named if table.header else table.rows[:_TOP].keys(1).max() < BLANK
        if told and (fault := _other_kind(table, (first, first + 1))):
            raise fault from None
        raise
    if fault := _other_kind(table, ends):
        if not named and (ends := _line_list(table, _unexplained(table), headed=False)):
            return ends
        raise fault
    return ends


def is_diary(table: Table, owner: int, other: int) -> bool:
    """Whether one column only numbers the rows, or those of each person in the other column."""
    rows = table.rows[:_TOP]
    owners, numbers = rows.keys(owner), rows.keys(other)
    begins = np.flatnonzero(np.append(True, owners[1:] != owners[:-1]))
    lengths = np.diff(np.append(begins, len(rows)))
    if not 1 < len(begins) < len(rows) or numbers.min() < 0:
        return False
    surveyed = says(table.heading(owner), vocabulary.RESPONDENT)
    if (np.diff(numbers) == 1).all():
        # A tree that is numbered as it grows has every child above its parent.
        crossing = owners.min() >= 0 and (owners >= numbers).any() and (owners <= numbers).any()
        return bool(surveyed or (crossing and (np.diff(owners) >= 0).all() and len(rows) > 3))
    places = np.arange(len(rows)) - np.repeat(begins, lengths)
    if numbers[0] > 1 or not np.array_equal(numbers - numbers[0], places):
        return False
    # In a clique or a complete list of two sides, the runs are equal or grow in step.
    return bool(
        surveyed
        or (len(begins) > 2 and (np.diff(lengths[:-1]) < 0).any() and (np.diff(lengths) > 0).any())
    )


def contact_matrix_error(way_out: str) -> InputError:
    """The error for mean numbers of contacts between groups, which are not people."""
    return InputError(
        "it looks like a contact matrix between groups such as ages, not a network of people. Give "
        "the groups' shares, degrees and mixing to Groups, or under [population] in a scenario "
        f"file. If they are people after all, give {way_out}."
    )


def are_age_bands(labels: Sequence[object]) -> bool:
    """Whether the labels are the likes of 0-4, 5-9 and 10+, each starting where another ends."""
    found = [_BAND.fullmatch(str(label)) for label in labels[:200]]
    bands = sorted(
        (0, int(m[2])) if m[1] else (int(m[2]), int(m[3]) if (m[3] or "").isdecimal() else 999)
        for m in found
        if m and (m[1] or m[3] or m[4])
    )
    if not 1 < len(bands) == len(labels) or max(high - low for low, high in bands) < 3:
        return False
    return all(low < high and 0 <= above - high <= 1 for (low, high), (above, _) in pairwise(bands))


def _unexplained(table: Table) -> list[int]:
    headings = enumerate(table.header[:_MOST_COLUMNS])
    return [k for k, text in headings if text and not says(text, _NO_PEOPLE)]


def _line_list(table: Table, infectors: list[int], headed: bool) -> Pair | None:
    """A column that lists each case once, and one that refers to those cases.

    Ages and classes are numbers of cases by chance, but unlike infections they lead in circles.
    """
    rows, found = table.rows[:200_000], []
    for ids in _unexplained(table) if infectors else []:
        cases = rows.keys(ids)
        if (
            len(np.unique(cases)) < 0.95 * len(rows)
            or (headed and ids in infectors)
            or is_dates(rows, ids)
        ):
            continue
        for position in set(infectors) - {ids}:
            sources = rows.keys(position)
            named = np.setdiff1d(sources, _unknowns(rows, sources, cases))
            known = float(np.isin(named, cases).mean()) if named.size else 0.0
            if (
                known >= 0.5
                if headed
                else (known >= 0.8 and len(named) > 1 and _is_forest(cases, sources))
            ):
                heading = table.heading(ids)
                rank = known, vocabulary.names_person(heading), vocabulary.is_identifier(heading)
                found.append((rank, (min(ids, position), max(ids, position))))
    found.sort(reverse=True)
    return found[0][1] if found and not (found[1:] and found[1][0] == found[0][0]) else None


def _unknowns(rows: Rows, sources: Ints, cases: Ints) -> list[int]:
    """What stands for no case: blanks, 0, negative numbers, and words among numbered cases."""
    strangers = np.setdiff1d(sources, cases).tolist()
    numbered = all(re.search(r"\d", rows.texts.text(cell)) for cell in cases[:20].tolist())
    texts = {cell: rows.texts.text(cell) for cell in strangers}
    pattern = r"0|-\d+|9{2,}" + r"|\D*" * numbered
    return [cell for cell, text in texts.items() if is_missing(text) or re.fullmatch(pattern, text)]


def _is_forest(cases: Ints, sources: Ints) -> bool:
    order = np.argsort(cases)
    at = order[np.searchsorted(cases, sources, sorter=order) % len(cases)]
    parents = np.append(np.where(cases[at] == sources, at, -1), -1)
    for _ in range(len(cases).bit_length()):
        parents = parents[parents]
    return bool((parents < 0).all())


def _other_kind(table: Table, ends: Pair) -> InputError | None:
    """The error that says what the table is, if these columns are not two people."""
    names = tuple(map(table.name, ends))
    way_out = spelled("columns", names)
    rows, (one, other) = table.rows[:_TOP], map(table.heading, ends)
    labels = [rows.texts.label(key) for key in np.unique(rows.pairs(ends)).tolist()[:201]]
    if are_age_bands(labels) or _is_mixing(rows, ends, len(labels)):
        return contact_matrix_error(way_out)
    if says(one, _FACTS) and not vocabulary.twins(one, other):  # The household stands first.
        ends, names, one, other = ends[::-1], names[::-1], other, one
    surveyed = says(one, vocabulary.RESPONDENT)
    paired = vocabulary.endpoint_pairs([one, other]) or vocabulary.twins(one, other)
    if not surveyed and (
        paired
        or any(map(vocabulary.names_infector, (one, other)))
        or table.heading(ends[0]).lower() in ("parent", "child")
    ):
        return None
    if is_diary(table, *ends) or _reports_contacts(table, ends):
        hint = "" if surveyed else f" with {spelled('diary', True)}"
        return InputError(
            f"it looks like a contact diary: a row for each contact that someone in column "
            f"{checks.brief(names[0])} reports, who is not known by a label. That gives degrees, "
            f"not a network, so use read_degrees / --degrees{hint}. If column "
            f"{checks.brief(names[1])} does name people, give {way_out}."
        )
    if not paired and _lists_people(table, ends):
        return InputError(
            f"it looks like a table of people: column {checks.brief(names[0])} names each once, "
            "and no other refers to them. Give it as nodes / --nodes beside a file of contacts, "
            "or as read_degrees / --degrees if it counts their partners. If two columns are "
            f"people who meet, name them, as in {way_out}."
        )
    if not paired and _counts_over_time(table, ends):
        return InputError(
            "it looks like counts over time, with one row for each date, not like contacts. If "
            f"two columns are people who meet, name them, as in {way_out}."
        )
    return None


def _is_mixing(rows: Rows, ends: Pair, groups: int) -> bool:
    """Whether each pair of a few labels, each with itself too, has a row with a mean."""
    if len(rows) != groups**2 or rows.usual_width() != 3 or ends != (0, 1) or groups < 2:
        return False
    own = rows[rows.keys(0) == rows.keys(1)].sample(2)
    return len(own) == groups and len(set(own)) > groups / 2 and any("." in text for text in own)


def _reports_contacts(table: Table, ends: Pair) -> bool:
    """Whether a respondent's rows describe those whom they met, without a label that is shared."""
    rows, other = table.rows[:_TOP], table.heading(ends[1])
    owners, met = rows.keys(ends[0]), rows.keys(ends[1])
    if not says(table.heading(ends[0]), vocabulary.RESPONDENT) or _never_repeats(owners):
        return False
    described = any(says(text, vocabulary.PARTNER) and says(text, _FACTS) for text in table.header)
    if says(other, _FACTS) or not vocabulary.names_person(other):
        return described
    return bool(_never_repeats(met) and (described or says(other, frozenset(["cont", "cnt"]))))


def _never_repeats(keys: Ints) -> bool:
    return len(np.unique(keys)) == len(keys)


def _lists_people(table: Table, ends: Pair) -> bool:
    if len(table.rows) < 4 or not _never_repeats(table.rows[:_TOP].keys(ends[0])):
        return False
    rows, (one, other) = table.rows, map(table.heading, ends)
    ids, values = rows.keys(ends[0]), rows.keys(ends[1])
    if not _never_repeats(ids) or (vocabulary.names_person(other) and not _has_facts(table, ends)):
        return False
    distinct = np.setdiff1d(values, [BLANK])
    apart = np.isin(distinct, ids).mean() < 0.5 if distinct.size else True
    # Households are numbered from 1 as people are, so both columns merely count upwards.
    counting = ids[0] == values[0] >= 0 and all(
        np.isin(np.diff(keys), (0, 1)).all() for keys in (ids, values)
    )
    if counting or says(other, _NO_PEOPLE - vocabulary.PLACE):
        return True
    if table.header and vocabulary.names_person(other):
        return False
    if table.header and vocabulary.is_identifier(one) and not vocabulary.names_person(one):
        return bool(apart or (ids == values).any() or table.width > 2)
    if table.header and _has_facts(table, ends):
        return bool(apart or (ids == values).any() or not _is_forest(ids, values))
    # A few labels of another make than the people's are their classes.
    makes = [{_make(text) for text in rows.sample(k)} for k in ends]
    few = 1 < len(distinct) <= len(rows) / 2.5
    return bool(apart and few and makes[0].isdisjoint(makes[1]) and makes[1] != {"number"})


def _has_facts(table: Table, ends: Pair) -> bool:
    """Whether another column is one person's age or the like, which a contact does not have."""
    personal = _FACTS - {"type", "group", "setting", "h", "home"}
    return any(says(text, personal) for k, text in enumerate(table.header) if k not in ends)


def _make(text: str) -> str:
    if is_number(text):
        return "number"
    return "numbered" if re.search(r"\d", text) else "letter" if len(text) == 1 else "word"


def _counts_over_time(table: Table, ends: Pair) -> bool:
    """Whether each date has one row, and both columns rise and fall as an epidemic does."""
    rows = table.rows[:_TOP]
    timed = is_dates(rows, 0) or says(table.heading(0), vocabulary.TIME)
    if 0 in ends or len(rows) < 7 or not timed or not _never_repeats(rows.keys(0)):
        return False
    series = [rows.keys(k).astype(float) for k in ends]
    smooth = all(x.min() >= 0 and np.abs(np.diff(x)).mean() < 0.7 * x.std() for x in series)
    return (
        smooth
        and np.ptp(series[0] - series[1]) > 0
        and len(np.unique(np.diff(series[0]))) > 4
        and len(np.unique(np.diff(series[1]))) > 4
    )
