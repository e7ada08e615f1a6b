"""How a noun declares its settings."""

from typing import NamedTuple


class Flag(NamedTuple):
    """An option, whose name with underscores is its key in the scenario file."""

    kind: type
    metavar: str | None
    help: str
    negatable: bool = False  # There is a `--no-…` too.


class Noun(NamedTuple):
    """A section of the scenario file.

    Attributes:
        file_only: The keys of what is too large for a flag.
        alternatives: Ways of saying one thing. A flag displaces the file's others.
    """

    flags: dict[str, Flag]
    file_only: tuple[str, ...] = ()
    alternatives: tuple[tuple[str, ...], ...] = ()
