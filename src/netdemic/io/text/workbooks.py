"""Excel workbooks. A sheet becomes CSV, and is then read like any other table."""

import csv
import io
import warnings
import zipfile
from collections.abc import Sequence
from typing import Any

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.options import Column, spelled
from netdemic.io.text.archives import member
from netdemic.io.text.markup import BrokenXmlError, walk

Worksheet = Any  # The stubs of openpyxl do not fit its read-only sheets.
_MOST_ROWS = 2**20  # Excel's own limit.


def sheet_as_csv(data: bytes, wanted: Column | None, usual: Sequence[str]) -> tuple[str, str]:
    """The title and text of a sheet. Of many sheets, a `usual` name tells which."""
    try:
        # openpyxl warns of styles and extensions that it skips, none of which is data.
        with warnings.catch_warnings(action="ignore"):
            return _read(data, wanted, usual)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise InputError(
            f"the workbook is damaged ({checks.brief(error)}). Save it again, or as CSV."
        ) from None


def _read(data: bytes, wanted: Column | None, usual: Sequence[str]) -> tuple[str, str]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        merged = {part.filename: _vet(archive, part) for part in archive.infolist()}
    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    try:
        sheet = _choose(book.worksheets, wanted, usual)
        return sheet.title, _as_csv(sheet, merged[sheet._worksheet_path], len(data))
    finally:
        book.close()


def _vet(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> list[str]:
    """Hold a part to the limits, and return its merged ranges, which a read-only sheet lacks."""
    merged = []

    def collect(path: list[str], given: dict[str, str], line: int) -> None:
        if path[-1] == "mergeCell":
            merged.append(given["ref"])

    try:  # A sheet may have any name, so each part is tried as XML.
        walk(io.BytesIO(member(archive, part)), collect)
    except BrokenXmlError:
        if part.filename.lower().endswith((".xml", ".rels")):
            raise
    return merged


def _choose(sheets: list[Worksheet], wanted: Column | None, usual: Sequence[str]) -> Worksheet:
    titles = [sheet.title.casefold() for sheet in sheets]
    if wanted is not None:
        positions = [str(k + 1) for k in range(len(sheets))]
        for names in (titles, positions) if isinstance(wanted, str) else (positions,):
            if str(wanted).casefold() in names:
                return sheets[names.index(str(wanted).casefold())]
        advice = checks.choices(wanted, [sheet.title for sheet in sheets])
        raise InputError(f"it has no sheet {checks.brief(wanted)}. {advice}")
    tables = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _is_table(sheet)]
    likely = [sheet for sheet in tables if sheet.title.casefold() in usual] or tables
    if len(likely) > 1:
        names = [sheet.title for sheet in likely]
        raise InputError(
            f"it has the sheets {checks.brief(names, 200)}. "
            f"Name one, as in {spelled('sheet', names[0])}."
        )
    return (likely or sheets)[0]


def _is_table(sheet: Worksheet) -> bool:
    """Whether a sheet holds more than a few remarks, one below the other."""
    sheet.reset_dimensions()
    for row in sheet.iter_rows(max_row=1000, values_only=True):
        filled = [value for value in row if value is not None]
        if len(filled) > 1 or (filled and not isinstance(filled[0], str)):
            return True
    return False


def _as_csv(sheet: Worksheet, merged: list[str], packed: int) -> str:
    """One line for each row, so that messages give the numbers that Excel shows."""
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    rows, width = [], 1
    for row in sheet.iter_rows(values_only=True):
        cells = list(row)
        while cells and cells[-1] is None:
            cells.pop()
        rows.append([_cell(value) for value in cells])
        width = max(width, len(cells))
        limits.check_unpacked(len(rows) * width, packed)
        if len(rows) > _MOST_ROWS:
            raise InputError(f"the sheet has more than {_MOST_ROWS:,} rows. Save it as CSV.")
    _fill_down(rows, merged, width)
    limits.check_unpacked(sum(len(cell) for row in rows for cell in row), packed)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue() + "\n"


def _fill_down(rows: list[list[str]], merged: list[str], width: int) -> None:
    """A cell that spans several rows belongs to each of them that holds anything else."""
    from openpyxl.utils import range_boundaries

    room = len(rows) * width
    for cells in merged:
        left, top, _, bottom = (bound or 0 for bound in range_boundaries(cells))
        if not (0 < top <= len(rows) and 0 < left <= len(rows[top - 1])):
            continue
        below = rows[top:bottom]
        if (room := room - len(below)) < 0:
            raise ValueError("its merged cells overlap")
        for row in filter(None, below):
            row += [""] * (left - len(row))
            row[left - 1] = rows[top - 1][left - 1]


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        value = int(value)
    return "" if value is None else " ".join(str(value).splitlines())
