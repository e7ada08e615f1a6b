"""What a saved file does not hold. Asking for it is an error, never a guess."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, TypeVar

from netdemic._support.files import Record
from netdemic.errors import InputError

SUMMARY = "Files from release 0.1.0, and what --json prints, hold less than `save` (-o) now writes."
TOO_LARGE = "That was left out to keep the file small."
_T = TypeVar("_T")


class NotSavedError(InputError):
    """A loaded result was asked for what its file does not hold."""


@dataclass(frozen=True, repr=False)
class _Lack:
    what: str
    why: str

    def __repr__(self) -> str:
        return "<not saved>"


def Lacking(what: str, why: str = SUMMARY) -> Any:
    """Stands in for an attribute, of any type, of a `Partial`."""
    return _Lack(what, why)


def refuse(what: str, why: str = SUMMARY) -> Any:
    """Say that the file does not hold this."""
    raise NotSavedError(
        f"The saved file does not hold {what}. {why} To get it, make the result again from its "
        "`settings`."
    )


class Partial:
    """A dataclass whose attributes may be `Lacking`."""

    if not TYPE_CHECKING:  # Or a type checker would take any name for an attribute.

        def __getattribute__(self, name):
            value = object.__getattribute__(self, name)
            return refuse(value.what, value.why) if type(value) is _Lack else value

    def holds(self, name: str) -> bool:
        """False if this was loaded from a file that lacks the attribute."""
        try:
            getattr(self, name)
        except NotSavedError:
            return False
        return True

    def __repr__(self) -> str:
        shown = (f"{f.name}={vars(self)[f.name]!r}" for f in fields(self))  # type: ignore[arg-type]
        return f"{type(self).__name__}({', '.join(shown)})"


def knowing(result: _T, **answers: object) -> _T:
    """The result, with these answers for cached properties that it could not work out."""
    vars(result).update(answers)
    return result


def held(entries: Mapping[str, Callable[[], object]]) -> Record:
    """The value of each entry, but for those that are lacking."""
    found = {}
    for name, get in entries.items():
        with suppress(NotSavedError):
            found[name] = get()
    return found
