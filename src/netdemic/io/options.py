"""What a user can say about a file, and how messages spell it."""

import numbers
import shlex
from collections.abc import Iterable
from dataclasses import dataclass

from netdemic._support import checks
from netdemic.errors import InputError

Column = int | str  # A heading, or a position counted from 1.

FORMATS = ("edges", "matrix", "mtx", "graphml", "gexf", "gml", "pajek")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}


@dataclass(frozen=True)
class Options:
    """None always means "decide from the file"."""

    columns: tuple[Column, ...] = ()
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

    def __post_init__(self) -> None:
        _check_choice("format", self.format, FORMATS)
        _check_choice("separator", self.separator, [*SEPARATORS, *SEPARATORS.values()])
        _check_choice("decimal", self.decimal, (".", ","))
        for name in ("header", "comments", "two_sided"):
            _check_choice(name, getattr(self, name), (True, False))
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
        return [name for name in self.columns if isinstance(name, str) and not name.isdecimal()]


def check_column(name: str, value: object) -> Column:
    """A heading, or a position counted from 1."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 1:
        raise InputError(
            f"{name} takes a name, or a position counted from 1, not {checks.brief(value)}."
        )
    return int(value)


def check_columns(columns: object) -> tuple[Column, ...]:
    """The two columns of people, from a pair or from text such as "2,3"."""
    if columns is None:
        return ()
    listed = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(listed, Iterable) or len(pair := tuple(listed)) != 2:
        raise InputError(
            f"columns names the two columns of people, as in {spelled('columns', (2, 3))}, "
            f"not {checks.brief(columns)}."
        )
    return tuple(check_column("columns", column) for column in pair)


def spelled(name: str, value: object) -> str:
    """An option as it is typed in Python and on the command line."""
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"{name}={value} / --{'' if value else 'no-'}{flag}"
    typed = ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
    return f"{name}={checks.brief(value, 100)} / --{flag} {shlex.quote(typed[:100])}"


def _check_choice(name: str, value: object, valid: Iterable[object]) -> None:
    if value is not None and value not in (known := list(valid)):
        raise InputError(f"{name} cannot be {checks.brief(value)}. {checks.choices(value, known)}")
