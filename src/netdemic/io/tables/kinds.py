"""What a table is: contacts, a line list, a diary, a table of people or counts over time.

Any two columns can be read as edges, so a reading that the user did not ask for must be plausible.
"""

import re
from itertools import islice

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic.errors import InputError
from netdemic.io.options import spelled
from netdemic.io.tables import vocabulary
from netdemic.io.tables.endpoints import (
    Pair,
    could_be_people,
    find_endpoints,
    is_dates,
    numbers_rows,
)
from netdemic.io.tables.figures import counts_over_time, is_mixing, lists_matrices, measured_column
from netdemic.io.tables.table import Table
from netdemic.io.tables.vocabulary import says
from netdemic.io.text.cells import Rows
from netdemic.io.text.decimals import is_missing, is_number
from netdemic.io.text.scanner import BLANK

_TOP = 2000  # The rows that show a pattern.
_MOST_COLUMNS = 60
_FACTS = vocabulary.TRAIT | vocabulary.HOME
_NO_PEOPLE = _FACTS | vocabulary.PLACE | vocabulary.TIME | vocabulary.WEIGHT | vocabulary.DEGREE
_ENTRY = frozenset(["entry", "line", "seq", "serial"])
_SEXES = {"f", "m", "w", "female", "male", "u", "unknown", "na"}


def find_people(table: Table) -> Pair:
    """The two columns of people, if the table is one of contacts or of cases and infectors."""
    infectors = [k for k, text in enumerate(table.header) if vocabulary.names_infector(text)]
    named = {k for pair in vocabulary.endpoint_pairs(table.header) for k in pair}
    if not named and lists_matrices(table):
        raise contact_matrix_error("columns / --columns")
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
        told = (
            not named
            if table.header
            else table.width < 5 and table.rows[:_TOP].keys(1).max() < BLANK
        )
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
    lengths = np.unique(owners, return_counts=True)[1]
    if not 1 < len(lengths) < len(rows) or numbers.min() < 0:
        return False
    one, two = table.heading(owner), table.heading(other)
    surveyed = says(one, vocabulary.RESPONDENT)
    if (np.diff(numbers) == 1).all():
        # A tree that is numbered as it grows has every child above its parent.
        crossing = owners.min() >= 0 and (owners >= numbers).any() and (owners <= numbers).any()
        rising = (np.diff(owners) >= 0).all() and len(rows) > 3
        entries = (
            two and (vocabulary.numbers_rows(two) or says(two, _ENTRY)) and two.lower() != "id"
        )
        return bool(surveyed or (crossing and rising) or (entries and vocabulary.names_person(one)))
    places = np.arange(len(rows)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    in_order = numbers[np.lexsort((numbers, owners))]
    if in_order[0] > 1 or not np.array_equal(in_order - in_order[0], places):
        return False
    # In a clique or a complete list of two sides, the runs are equal or grow in step.
    uneven = (np.diff(lengths[:-1]) < 0).any() and (np.diff(lengths[1:]) > 0).any()
    return bool(surveyed or (uneven and (len(lengths) > 5 or (owners == numbers).any())))


def contact_matrix_error(way_out: str) -> InputError:
    """The error for mean numbers of contacts between groups, which are not people."""
    return InputError(
        "it looks like a contact matrix between groups such as ages, not a network of people. Read "
        "it as Groups, with read_contact_matrix(path, shares) / --contact-matrix FILE --shares …. "
        f"If they are people after all, give {way_out}."
    )


def _unexplained(table: Table) -> list[int]:
    headings = enumerate(table.header[:_MOST_COLUMNS])
    return [k for k, text in headings if text and not says(text, _NO_PEOPLE)]


def _line_list(table: Table, infectors: list[int], headed: bool) -> Pair | None:
    """A column that lists each case once, and one that refers to those cases.

    Ages and classes are numbers of cases by chance, but unlike infections they lead in circles.
    """
    rows, found = table.rows[:200_000], []
    listing = (
        k for k in _unexplained(table) if not (headed and k in infectors) and _lists_cases(rows, k)
    )
    for ids in islice(listing, 4 if infectors else 0):
        cases = rows.keys(ids)
        for position in set(infectors) - {ids}:
            sources = rows.keys(position)
            if len(top := np.unique(sources[:_TOP])) > 20 and np.isin(top, cases).mean() < 0.2:
                continue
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


def _lists_cases(rows: Rows, position: int) -> bool:
    return len(np.unique(rows.keys(position))) >= 0.95 * len(rows) and not is_dates(rows, position)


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
    way_out = spelled("columns", names) if could_be_people(table, ends) else "columns / --columns"
    rows, (one, other) = table.rows[:_TOP], map(table.heading, ends)
    labels = [rows.texts.label(key) for key in np.unique(rows.pairs(ends)).tolist()[:201]]
    if vocabulary.are_age_bands(labels) or is_mixing(rows, ends, len(labels)):
        return contact_matrix_error(way_out)
    reports = says(other, vocabulary.RESPONDENT) and says(one, vocabulary.PARTNER)
    if reports or (says(one, _FACTS) and not vocabulary.twins(one, other)):
        ends, names, one, other = ends[::-1], names[::-1], other, one  # The person stands second.
    surveyed = says(one, vocabulary.RESPONDENT)
    paired = _are_paired(one, other)
    if paired and not (
        surveyed or (says(other, vocabulary.PARTNER) and not says(one, vocabulary.PARTNER))
    ):
        return _measurements(table, ends)
    if is_diary(table, *ends) or _reports_contacts(table, ends):
        hint = "" if surveyed else f" with {spelled('diary', True)}"
        return InputError(
            f"it looks like a contact diary: a row for each contact that someone in column "
            f"{checks.brief(names[0])} reports, who is not known by a label. That gives degrees, "
            f"not a network, so use read_degrees / --degrees{hint}. If column "
            f"{checks.brief(names[1])} does name people, give {way_out}."
        )
    if not paired and 0 not in ends and says(other, _FACTS) and _never_repeats(rows.keys(0)):
        ends, names = (0, ends[1]), (table.name(0), names[1])  # No row numbers, but the people's.
    if not paired and _lists_people(table, ends):
        return InputError(
            f"it looks like a table of people: column {checks.brief(names[0])} names each once, "
            "and no other refers to them. Give it as nodes / --nodes beside a file of contacts, "
            "or as read_degrees / --degrees if it counts their partners. If two columns are "
            f"people who meet, name them: {way_out}."
        )
    if not paired and counts_over_time(table, ends):
        return InputError(
            "it looks like counts over time, with one row for each date, not like contacts. To "
            "fit them, use read_cases / --cases. If two columns are people who meet, name them: "
            f"{way_out}."
        )
    return _measurements(table, ends)


def _measurements(table: Table, ends: Pair) -> InputError | None:
    if (position := measured_column(table, ends)) is None:
        return None
    return InputError(
        f"column {checks.brief(table.name(position))} looks like measurements, not like the labels "
        "of people. If two columns are people who meet, name them with columns / --columns."
    )


def _are_paired(one: str, other: str) -> bool:
    """Whether two headings say that both columns are people."""
    named = vocabulary.endpoint_pairs([one, other]) or vocabulary.twins(one, other)
    kin = {one.lower(), other.lower()} == {"parent", "child"}
    return bool(named or kin or any(map(vocabulary.names_infector, (one, other))))


def _reports_contacts(table: Table, ends: Pair) -> bool:
    """Whether a respondent's rows describe those whom they met, without a label that is shared."""
    rows, other = table.rows[:_TOP], table.heading(ends[1])
    owners, met = rows.keys(ends[0]), rows.keys(ends[1])
    if not vocabulary.is_identifier(table.heading(ends[0])) or _never_repeats(owners):
        return False
    surveyed = says(table.heading(ends[0]), vocabulary.RESPONDENT)
    facts = _FACTS if surveyed else vocabulary.PERSONAL
    described = any(says(text, vocabulary.PARTNER) and says(text, facts) for text in table.header)
    if not vocabulary.names_person(other):
        return described and (surveyed or says(other, _NO_PEOPLE))
    if surveyed and described and len(np.unique(met)) <= min(10, len(np.unique(owners)) / 3):
        return True  # The codes of an answer, such as whether they touched.
    return surveyed and bool(
        _never_repeats(met) and (described or says(other, frozenset(["cont", "cnt"])))
    )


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
    shared = np.isin(distinct, ids).mean() if distinct.size else 0
    # Households are numbered from 1 as people are, so both columns merely count upwards.
    counting = ids[0] == values[0] >= 0 and all(
        np.isin(np.diff(keys), (0, 1)).all() for keys in (ids, values)
    )
    if counting or says(other, _NO_PEOPLE - vocabulary.PLACE):
        return True
    if table.header and vocabulary.names_person(other):
        return False
    plain = vocabulary.is_identifier(one) and not vocabulary.names_person(one)
    if plain or _has_facts(table, ends):
        circles = (ids == values).any() or (table.width > 2 and not _is_forest(ids, values))
        return bool(shared < (0.5 if table.width == 2 else 0.8) or circles)
    # Offices that are numbered like the people take up only the lowest numbers.
    low = len(rows) >= 10 and len(distinct) > 2 and 0 <= distinct[0] < distinct[-1] <= ids.max() / 2
    if low and not _is_forest(ids, values):
        return True
    # A few labels of another make than the people's are their classes.
    makes = [{_make(text) for text in rows.sample(k)} for k in ends]
    few = 1 < len(distinct) <= len(rows) / 2.5
    return bool(shared < 0.5 and few and makes[0].isdisjoint(makes[1]) and makes[1] != {"number"})


def _has_facts(table: Table, ends: Pair) -> bool:
    """Whether another column is one person's age or the like, which a contact does not have."""
    personal = vocabulary.TRAIT - {"type", "group", "setting", "household", "school"}
    return any(
        says(table.heading(k), personal)
        or (says(table.heading(k), vocabulary.HOME) and len(said) > 2)
        or (len(said) > 1 and said <= _SEXES)
        for k in range(min(table.width, _MOST_COLUMNS))
        if k not in ends and (said := {text.lower() for text in table.rows.sample(k)})
    )


def _make(text: str) -> str:
    if is_number(text):
        return "number"
    return "numbered" if re.search(r"\d", text) else "letter" if len(text) == 1 else "word"
