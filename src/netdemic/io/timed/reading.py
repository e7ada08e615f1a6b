"""Read a record of timed contacts, and report the reading."""

from collections.abc import Sequence
from dataclasses import replace

from netdemic._support import checks
from netdemic._support.feedback import note, progress
from netdemic._support.files import PathLike, Record
from netdemic._support.text import counted
from netdemic.errors import InputError
from netdemic.io import limits
from netdemic.io.contacts import Contacts
from netdemic.io.formats import find_format
from netdemic.io.networks import read_with_people
from netdemic.io.options import FORMATS, Codes, Column, Options, Parts, check_codes, check_columns
from netdemic.io.text.loading import as_text
from netdemic.io.text.source import file_name, naming
from netdemic.io.timed.gexf import read_gexf
from netdemic.io.timed.intervals import Intervals
from netdemic.io.timed.options import DAY, SECONDS, Timing, check_unit
from netdemic.io.timed.stamps import NUMBERS, UNIX
from netdemic.io.timed.tables import read_table
from netdemic.populations.timed import Timed, from_indexes

_SHEETS = ("contacts", "edges", "edge list", "edgelist", "links", "movements")


def read_timed(
    path: PathLike,
    *,
    unit: str = "day",
    columns: Sequence[Parts] | None = None,
    time_column: Column | None = None,
    end_column: Column | None = None,
    duration_column: Column | None = None,
    file_unit: str | None = None,
    resolution: float | str | None = None,
    date_format: str | None = None,
    directed: bool = False,
    nodes: PathLike | None = None,
    node_columns: Parts | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    sheet: Column | None = None,
    two_sided: bool = False,
    missing: Codes | None = None,
) -> Timed:
    """Read contacts with their times, from a table or a dynamic GEXF graph.

    A row has one time, and stands for a step of the record's resolution; or it has a beginning and
    an end or a duration. Times may be numbers, Unix times, dates or date-times. Time 0 is the
    first contact's beginning. `notes` and `reading` on the result say how the file was read, and
    where it is unclear, an error names the option that is needed. Those not described here are as
    for `read_network`.

    Args:
        unit: That of your rates, and so of all times in the result: "second", "minute", "hour",
            "day", "week", "month" or "year".
        time_column: When each contact was, or began; by heading or by position counted from 1.
        end_column, duration_column: When it ended, or how long it lasted.
        file_unit: That of the file's plain numbers.
        resolution: How long a row with one time lasts: text such as "20s", or a number in the
            file's unit.
        date_format: As for `strptime`, such as "%d/%m/%Y %H:%M".
    """
    unit = check_unit("unit", unit)
    timing = Timing(
        time_column, end_column, duration_column, file_unit, resolution, date_format, decimal
    )
    options = Options(
        check_columns(columns),
        header=header,
        separator=separator,
        decimal=decimal,
        comments=comments,
        encoding=encoding,
        sheet=sheet,
        two_sided=two_sided,
        missing=check_codes(missing),
        directed=directed,
    )
    name, notes, times = file_name(path), list[str](), list[Intervals]()

    def read(data: bytes) -> Contacts:
        contacts, intervals = _read(data, str(path), options, timing, notes)
        times.append(intervals)
        return contacts

    with progress(f"Reading {name}"):
        contacts, people = read_with_people(path, read, nodes, node_columns, encoding, notes)
        [(begins, ends, details)] = times
        with naming(path):
            limits.check_people(len(contacts.labels))
            timed = from_indexes(
                contacts.pairs,
                contacts.labels,
                begins,
                ends,
                directed=directed,
                per_unit=SECONDS[unit],
            )
    reading = {"file": name, "format": contacts.format, **contacts.details, **details}
    reading |= {"rows": contacts.rows, "unit": unit, "nodes": people}
    notes = [_summary(reading, timed), *notes, *timed.notes, *_direction(contacts, directed)]
    network = replace(
        timed.network,
        attributes=contacts.attributes,
        notes=tuple(map(note, notes)),
        reading=reading,
    )
    return replace(timed, network=network, day=DAY / SECONDS[unit])


def _read(
    data: bytes, name: str, options: Options, timing: Timing, notes: list[str]
) -> tuple[Contacts, Intervals]:
    text, settled = as_text(data, options, _SHEETS, notes)
    format = None if settled.sheet else find_format(text, settled, name)
    if format in (None, "adjlist", "lgl"):
        contacts, intervals = read_table(text, settled, timing, notes)
        contacts.details |= {"sheet": settled.sheet, "separator": None} if settled.sheet else {}
        return contacts, intervals
    if format != "graphml":
        raise InputError(
            f"it is {FORMATS[str(format)]}, from which no times are read. Give a table with a row "
            "for each contact, or dynamic GEXF."
        )
    if options.columns or options.two_sided or options.missing is not None:
        raise InputError("it names its own people. Leave out columns, two_sided and missing.")
    return read_gexf(text, settled, timing, notes)


def _direction(contacts: Contacts, directed: bool) -> list[str]:
    if not directed:
        return [
            "Ignored the direction of the contacts. To keep it, give directed=True / --directed."
        ] * contacts.directed
    but = ", unless the file marks it as undirected" * ("undirected_rows" in contacts.details)
    if "columns" not in contacts.details:
        return [f"Each contact transmits from its source to its target{but}."]
    one, other = map(checks.brief, contacts.details["columns"])
    return [f"Each contact transmits from column {one} to column {other}{but}."]


def _summary(reading: Record, timed: Timed) -> str:
    how = "dynamic GEXF, with times"
    if "columns" in reading:
        one, other = map(checks.brief, reading["columns"])
        how = f"timed contacts, with people in columns {one} and {other}, and "
        how += (
            f"{reading['duration_unit']}s in column {checks.brief(reading['duration'])} from "
            if reading["duration"]
            else ""
        )
        how += f"times in column {checks.brief(reading['time'])}"
        how += f" to column {checks.brief(reading['end'])}" if reading["end"] else ""
    kind = {NUMBERS: "{}s", UNIX: "Unix {}s"}.get(reading["times"], str(reading["times"]))
    first = reading["first_time"]
    return (
        f"Read {reading['file']} as {how} ({kind.format(reading['file_unit'])}): "
        f"{counted(reading['rows'], 'row')}, {counted(timed.num_nodes, 'person', 'people')}, "
        f"{counted(timed.num_contacts, 'contact')} over {timed.span:.4g} {reading['unit']}s. "
        f"Time 0 is {first if isinstance(first, str) else f'{first:.12g} in the file'}, and rates "
        f"are per {reading['unit']}."
    )
