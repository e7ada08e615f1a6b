"""Flags and the scenario file as one set of settings, none of which may go unused."""

from typing import Any

from netdemic._support.files import Record
from netdemic.cli.flags import NOUNS, spelled
from netdemic.errors import InputError


class Section:
    """One section's settings. Each is taken once, and `finish` objects to any that are left.

    A setting is whatever the user wrote. The library checks it.
    """

    def __init__(self, values: Record) -> None:
        self._left = dict(values)

    def __contains__(self, key: str) -> bool:
        return key in self._left

    def peek(self, key: str) -> object:
        return self._left.get(key)

    def take(self, key: str, default: object = None) -> Any:
        return self._left.pop(key, default)

    def take_given(self, *keys: str) -> Record:
        """Those of the keys that are there."""
        return {key: self.take(key) for key in keys if key in self}

    def need(self, key: str, purpose: str) -> Any:
        if key not in self:
            where = "" if spelled(key) != key else " in the scenario file"
            raise InputError(f"{purpose} needs {spelled(key)}{where}.")
        return self.take(key)

    def finish(self, made: object) -> None:
        for key in self._left:
            raise InputError(f"{spelled(key)} has no effect on {made}. Leave it out.")


def overlaid(stored: Record, given: Record) -> Record:
    """Settings under others, which displace their alternatives too."""
    for keys in (keys for noun in NOUNS.values() for keys in noun.alternatives):
        if len(both := [key for key in keys if key in given]) > 1:
            first, second = ("FILE" if key == "file" else spelled(key) for key in both[:2])
            raise InputError(f"Give {first} or {second}, not both.")
        if both:
            stored = {key: value for key, value in stored.items() if key not in keys}
    return stored | given
