"""What a user can say about a file, and how messages spell it."""

import numbers
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from netdemic._support import checks
from netdemic.errors import InputError
from netdemic.io.labels import Label, parse_label

Column = int | str  # A heading, or a position counted from 1.

Parts = Column | Sequence[Column]  # The columns of one ID; as text, "home+member".
Codes = Label | Sequence[Label]

FORMATS = {
    "edges": "an edge list",
    "matrix": "an adjacency matrix",
    "adjlist": "an adjacency list",
    "mtx": "Matrix Market",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "pajek": "Pajek",
    "dl": "UCINET DL",
    "dot": "Graphviz",
    "json": "JSON",
    "leda": "LEDA",
    "lgl": "LGL",
    "tgf": "Trivial Graph Format",
}
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
_LONGEST_FLAG = 2000


@dataclass(frozen=True)
class Options:
    """None always means "decide from the file"."""

    columns: tuple[Parts, ...] = ()
    weight: Column | None = None
    min_weight: float | None = None
    format: str | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    comments: bool | None = None
    encoding: str | None = None
    sheet: Column | None = None
    two_sided: bool = False
    missing: tuple[Label, ...] | None = None
    directed: bool = False

    def __post_init__(self) -> None:
        check_choice("format", self.format, FORMATS)
        check_choice("separator", self.separator, [*SEPARATORS, *SEPARATORS.values()])
        check_choice("decimal", self.decimal, (".", ","))
        for name in ("header", "comments", "two_sided", "directed"):
            check_choice(name, getattr(self, name), (True, False))
        for name in ("weight", "sheet"):
            if (value := getattr(self, name)) is not None:
                check_column(name, value)
        if self.min_weight is not None:
            checks.non_negative("min_weight", self.min_weight)
        if self.encoding is not None:
            checks.instance("encoding", self.encoding, str, '"cp1250"')

    @property
    def needs_weights(self) -> bool:
        """Whether weights must be read, to be kept or only to be compared with `min_weight`."""
        return self.weight is not None or self.min_weight is not None

    @property
    def headings(self) -> list[str]:
        """The headings that the user expects, by which a header can be known."""
        names = [name for parts in self.columns for name in split_parts(parts)]
        return [name for name in names if isinstance(name, str) and not name.isdecimal()]


def check_column(name: str, value: object) -> Column:
    """A heading, or a position counted from 1."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 1:
        raise InputError(
            f"{name} takes a name, or a position counted from 1, not {checks.brief(value)}."
        )
    return int(value)


def check_parts(name: str, value: object) -> Parts:
    """One column, or the columns of an ID of several parts."""
    if isinstance(value, list | tuple) and value:
        return tuple(check_column(name, part) for part in value)
    return check_column(name, value)


def split_parts(parts: Parts) -> Sequence[Column]:
    """The columns of an ID, one by one."""
    if isinstance(parts, str) and all(names := [name.strip() for name in parts.split("+")]):
        return names
    return [parts] if isinstance(parts, int | str) else parts


def check_columns(columns: object) -> tuple[Parts, ...]:
    """The two people of a row, from a pair or from text such as "2,3" or "1+2,3+4"."""
    if columns is None:
        return ()
    listed = columns.split(",") if isinstance(columns, str) else columns
    pair = tuple(listed) if isinstance(listed, Iterable) else ()
    if len(pair) in (4, 6):  # The parts of one ID, and then those of the other.
        pair = pair[: len(pair) // 2], pair[len(pair) // 2 :]
    if len(pair) != 2:
        raise InputError(
            f"columns names the two columns of people, as in {spelled('columns', (2, 3))}, "
            f"not {checks.brief(columns)}."
        )
    return tuple(check_parts("columns", column) for column in pair)


def check_codes(missing: object) -> tuple[Label, ...] | None:
    """The codes for nobody, from a list or from text such as "NA,-1". "none" is no code at all."""
    if missing is None:
        return None
    if isinstance(missing, str):
        missing = [] if missing == "none" else missing.split(",")
    codes = list(missing) if isinstance(missing, Iterable) else [missing]
    if any(isinstance(code, bool) or not isinstance(code, str | numbers.Real) for code in codes):
        raise InputError(
            f"missing lists codes, as in {spelled('missing', ('NA', -1))}, "
            f"not {checks.brief(missing)}."
        )
    return tuple(label for code in codes if (label := parse_label(str(code))) != "")


def spelled(name: str, value: object) -> str:
    """An option as it is typed in Python and on the command line."""
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"{name}={value} / --{'' if value else 'no-'}{flag}"
    typed = ",".join(map(_listed, value)) if isinstance(value, tuple) else str(value)
    if len(typed) > _LONGEST_FLAG:  # Part of a value would be a wrong one.
        return f"{name} / --{flag}"
    return f"{name}={checks.brief(value, 4 * _LONGEST_FLAG)} / --{flag} {shlex.quote(typed)}"


def _listed(item: object) -> str:
    """One of a flag's several values, which are parted by commas."""
    text = str(item)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def check_choice(name: str, value: object, valid: Iterable[object]) -> None:
    """Refuse a value that is neither None nor one of these."""
    if value is not None and value not in (known := list(valid)):
        raise InputError(f"{name} cannot be {checks.brief(value)}. {checks.choices(value, known)}")
