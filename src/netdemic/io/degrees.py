"""Read degrees from a survey, a frequency table or a contact diary, for all or by group."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypedDict, Unpack

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats, totals
from netdemic._support.feedback import note
from netdemic._support.files import PathLike
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts
from netdemic.io.options import (
    Codes,
    Column,
    Options,
    Parts,
    check_choice,
    check_codes,
    check_column,
    spelled,
)
from netdemic.io.surveys.answers import is_survey_header, read_answers
from netdemic.io.surveys.diaries import find_owner, reported
from netdemic.io.tables.margins import read_rows
from netdemic.io.tables.people import add_people, add_people_from, column_values, people_options
from netdemic.io.tables.table import Table, to_table
from netdemic.io.text.archives import unpack
from netdemic.io.text.decimals import is_missing
from netdemic.io.text.loading import as_text
from netdemic.io.text.source import file_name, naming, read_bytes
from netdemic.populations.degrees import Degrees
from netdemic.populations.groups import Groups

_SHEETS = ("degrees", "survey", "data", "contacts")


class _Reading(TypedDict, total=False):
    """The options of `read_degrees`."""

    counts: Column | None
    header: bool | None
    separator: str | None
    decimal: str | None
    encoding: str | None
    sheet: Column | None
    missing: Codes | None
    diary: bool | None
    nodes: PathLike | None
    node_columns: Parts | None
    weight: Column | None
    min_weight: float | None


@dataclass(frozen=True)
class _Survey:
    """For each person, or each row of a frequency table: the degree, how many, and the group."""

    answers: Floats
    people: Floats
    groups: Sequence[Hashable]
    notes: tuple[str, ...] = ()

    def degrees(self, which: Bools | bool = True) -> Degrees:
        known = ~np.isnan(self.answers) & which
        values, inverse = np.unique(self.answers[known].astype(np.int64), return_inverse=True)
        return Degrees._of(values, totals(inverse, self.people[known]))


def read_degrees(
    path: PathLike,
    column: Column | None = None,
    *,
    counts: Column | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: Column | None = None,
    missing: Codes | None = None,
    diary: bool | None = None,
    nodes: PathLike | None = None,
    node_columns: Parts | None = None,
    weight: Column | None = None,
    min_weight: float | None = None,
) -> Degrees:
    """Read a degree distribution from a survey, a frequency table or a contact diary.

    Missing answers are left out, and counted in a note.

    Args:
        path: A table in any of the forms that `read_network` takes; "-" is standard input.
        column: The numbers of partners, or a diary's participants, by heading or by position
            counted from 1.
        counts: The column that says how many people, or what share, have each degree; or "none"
            if each row is one person. Needed only where the file leaves that unclear.
        header, separator, decimal, encoding, sheet, node_columns: As for `read_network`.
        missing: Further codes for no answer, such as [-1, 999].
        diary: Whether each row is one contact that a participant reports.
        nodes: The table of a diary's participants. Those who reported nobody count too.
        weight, min_weight: Drop a diary's contacts whose value in this column, by default their
            duration, is below this. Those where it is unknown or negative are kept.
    """
    reading = _Reading(
        counts=counts,
        header=header,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        missing=missing,
        diary=diary,
        nodes=nodes,
        node_columns=node_columns,
        weight=weight,
        min_weight=min_weight,
    )
    survey = _read(path, column, None, reading)
    degrees = survey.degrees()
    degrees._notes = survey.notes
    return degrees


def read_groups(
    path: PathLike, groups: Column, column: Column | None = None, **reading: Unpack[_Reading]
) -> Groups:
    """Read each group's share and degrees from a survey or a diary. The groups mix at random.

    `groups` is a column of the file, or of the participants' table in `nodes`. Those who have no
    value in it are left out, and counted in a note. All else is as for `read_degrees`.
    """
    for name in reading.keys() - _Reading.__annotations__.keys():
        raise TypeError(f"read_groups() got an unexpected keyword argument {name!r}")
    survey = _read(path, column, check_column("groups", groups), reading)
    index: dict[Hashable, int] = {None: 0}
    member = np.array(
        [
            index.setdefault(None if is_missing(str(name)) else name, len(index))
            for name in survey.groups
        ]
    )
    sizes = totals(member, np.where(np.isnan(survey.answers), 0, survey.people))
    names = sorted(
        (name for name, g in index.items() if g and sizes[g]),
        key=lambda name: (isinstance(name, str), name),
    )
    if not names:
        raise InputError(f"Nobody has a value of {checks.brief(groups)}. Name another column.")
    if sizes[0]:
        note(
            f"Left out {sizes[0] / sizes.sum():.1%} of the people, whose "
            f"{checks.brief(groups)} is missing."
        )
    note(f"The {counted(len(names), 'group')} of {checks.brief(groups)} choose partners at random.")
    return Groups(
        {name: sizes[index[name]] / sizes[1:].sum() for name in names},
        {name: survey.degrees(member == index[name]) for name in names},
    )


def _read(path: PathLike, column: Column | None, groups: Column | None, given: _Reading) -> _Survey:
    counts, diary, nodes = given.get("counts"), given.get("diary"), given.get("nodes")
    named = {"column": column, "counts": counts}
    wanted = [check_column(name, value) for name, value in named.items() if value is not None]
    check_choice("diary", diary, (True, False))
    options = Options(
        tuple(name for name in wanted if name != "none"),
        given.get("weight"),
        given.get("min_weight"),
        header=given.get("header"),
        separator=given.get("separator"),
        decimal=given.get("decimal"),
        encoding=given.get("encoding"),
        sheet=given.get("sheet"),
        missing=check_codes(given.get("missing")),
    )
    of_people = people_options(nodes, given.get("node_columns"), options.encoding)
    name, notes = file_name(path), list[str]()
    if path == nodes == "-":
        raise InputError("Standard input can hold the diary or its participants, but not both.")
    with naming(path):
        data, beside = unpack(read_bytes(path))
        data, options = as_text(data, options, _SHEETS, notes)
        table = to_table(
            *read_rows(data, options, notes, labelled=False), options, is_survey_header
        )
        owner = find_owner(table, column, False if diary is None and counts is not None else diary)
        if owner is None and (nodes is not None or options.needs_weights):
            raise InputError(
                "it does not look like a contact diary, which alone takes participants or weights. "
                f"Leave them out, or if each row is one contact, give {spelled('diary', True)}."
            )
        if owner is None:
            survey, summary = _of_answers(table, column, counts, groups, options, notes)
        elif counts is not None:
            raise InputError("a diary has a row for each contact. Leave out counts / --counts.")
        else:
            contacts = _of_diary(table, owner, options, notes)
            if beside:
                add_people(
                    contacts,
                    name,
                    beside,
                    Options(encoding=options.encoding),
                    notes,
                    table.heading(owner),
                )
    if owner is not None:
        if nodes is not None:
            add_people_from(nodes, contacts, of_people, notes, table.heading(owner))
        elif not beside:
            notes.append(
                "Those who reported nobody may be absent. To count them, give the "
                "participants' table: nodes / --nodes."
            )
        answers = np.bincount(contacts.pairs[:, 0], minlength=len(contacts.labels)).astype(float)
        with naming(path):
            members = () if groups is None else _groups_of(contacts, table, owner, groups)
        survey = _Survey(answers, np.ones(len(answers)), members)
        summary = (
            f"a diary of {counted(len(contacts.pairs), 'contact')} by "
            f"{counted(len(answers), 'participant')} in column {checks.brief(table.name(owner))}"
        )
    degrees = survey.degrees()
    heading = f"Read {name}: {summary}; mean {degrees.mean:.5g}, largest {degrees.max_degree:,}."
    return replace(survey, notes=tuple(map(note, [heading, *notes])))


def _of_answers(
    table: Table,
    column: Column | None,
    counts: Column | None,
    groups: Column | None,
    options: Options,
    notes: list[str],
) -> tuple[_Survey, str]:
    answers, tallies, where = read_answers(table, column, counts, options)
    rows, known = table.rows, ~np.isnan(answers)
    people = np.ones(len(rows)) if tallies is None else tallies
    if not people[known].any():
        raise InputError(f"there are no answers {where}. Name another one.")
    missing = float(people[~known].sum())
    if table.width == 1:  # There, a missing answer is an empty line.
        missing += int(rows.lines[-1] - rows.lines[0]) + 1 - len(rows)
    if missing and (people % 1).any():
        notes.append(f"Left out missing answers, {missing / people.sum():.1%} of all.")
    elif missing:
        notes.append(f"Left out {counted(int(missing), 'missing answer')}.")
    survey = _Survey(
        answers, people, () if groups is None else column_values(table, table.position(groups))
    )
    if tallies is None:
        return survey, f"{counted(int(known.sum()), 'answer')} {where}, one for each person"
    return survey, f"{counted(len(np.unique(answers[known])), 'degree')} {where}"


def _of_diary(table: Table, owner: int, options: Options, notes: list[str]) -> Contacts:
    """The participants, with a pair for each contact. Who was met is not known, and is −1."""
    owners, counts = reported(table, owner, options, notes)
    pairs, labels = table.rows.texts.index(np.column_stack([owners, owners]))
    return Contacts("diary", np.where([True, False], pairs, -1)[counts], labels, len(owners))


def _groups_of(contacts: Contacts, table: Table, owner: int, groups: Column) -> Sequence[Hashable]:
    """A column of the participants' table, or one of the diary that never varies for a person."""
    for name, values in contacts.attributes.items():
        if name.casefold() == str(groups).casefold():
            return values
    if table.find(groups) is None:
        known = [*contacts.attributes] or table.names()
        raise InputError(
            f"the participants have no column {checks.brief(groups)}. "
            + checks.choices(groups, known)
        )
    labels = map(table.rows.texts.label, table.rows.keys(owner).tolist())
    said: dict[Hashable, Hashable] = {}
    for label, value in zip(labels, column_values(table, table.position(groups)), strict=True):
        if value is not None and said.setdefault(label, value) != value:
            raise InputError(
                f"{checks.brief(groups)} varies among the rows of {checks.brief(label)}, so it "
                "describes the contacts. Name a column of the participants' table."
            )
    return [said.get(label) for label in contacts.labels]
