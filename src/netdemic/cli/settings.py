"""Flags and the scenario file as one set of settings, none of which may go unused."""

import os
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from netdemic._support import checks
from netdemic.cli.options import FILE_ONLY, FLAGS, spelled
from netdemic.errors import InputError

KEYS = {section: (*flags, *FILE_ONLY.get(section, ())) for section, flags in FLAGS.items()}
# A flag displaces the file's other ways of saying the same thing.
_ALTERNATIVES = [
    ("beta", "r0", "doubling_time"),
    ("gamma", "infectious_period"),
    ("sigma", "latent_period"),
    ("infected", "infected_nodes", "infected_groups", "pattern"),
    ("recovered", "recovered_nodes", "recovered_groups"),
    ("coverage", "vaccinated_groups", "vaccinated_nodes"),
    ("file", "degrees"),
]
_MAX_BYTES = 2**24


class Section:
    """One section's settings. Each is taken once, and `finish` objects to any that are left."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._left = dict(values)

    def __contains__(self, key: str) -> bool:
        return key in self._left

    def peek(self, key: str) -> Any:
        return self._left.get(key)

    def take(self, key: str, default: Any = None) -> Any:
        return self._left.pop(key, default)

    def take_given(self, *keys: str) -> dict[str, Any]:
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


def gather(flags: Mapping[str, Any], path: str | None) -> dict[str, Any]:
    """The file's settings under the flags', by key."""
    given = {key: value for key, value in flags.items() if value is not None}
    return overlaid(_read(Path(path)) if path else {}, given)


def overlaid(stored: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Settings under others, which displace their alternatives too."""
    for keys in _ALTERNATIVES:
        if len(both := [key for key in keys if key in given]) > 1:
            first, second = ("FILE" if key == "file" else spelled(key) for key in both[:2])
            raise InputError(f"Give {first} or {second}, not both.")
        if both:
            stored = {key: value for key, value in stored.items() if key not in keys}
    return stored | given


def check_keys(where: str, table: Any, known: Collection[str]) -> Mapping[str, Any]:
    """A table of the scenario file, with no misspelt key."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table, not {checks.brief(table)}.")
    for key in table:
        if key not in known:
            homes = [f"It belongs under [{name}]." for name, keys in KEYS.items() if key in keys]
            advice = homes[0] if homes else checks.choices(key, known, most=40)
            raise InputError(f"{where} has no key {checks.brief(key)}. {advice}")
    return table


def _read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
        if len(data) > _MAX_BYTES:
            raise InputError(f"it is over {_MAX_BYTES >> 20} MB")
        utf16 = data[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = data.decode("utf-16" if utf16 else "utf-8-sig")
        document = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the name.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"Cannot read {path}: {error}. A scenario is TOML in UTF-8.") from error
    check_keys(str(path), document, [*KEYS, "seed"])
    settings = {"seed": document.pop("seed", None)}
    for section, table in document.items():
        settings |= check_keys(f"[{section}] in {path}", table, KEYS[section])
        for key, value in table.items():
            kind = FLAGS[section][key].kind if key in FLAGS[section] else key == "balance" and bool
            if kind is bool and not isinstance(value, bool):
                raise InputError(f"{key} in {path} must be true or false, without quotes.")
    for key in ("file", "nodes", "degrees"):  # Files are named from the scenario's own folder.
        value = settings.get(key)
        if key != "degrees" and value is not None and not isinstance(value, str):
            raise InputError(f"{key} in {path} must be the name of a file, in quotes.")
        if isinstance(value, str) and value != "-":
            beside = path.parent / value
            settings[key] = str(beside) if key != "degrees" or os.path.isfile(beside) else value  # noqa: PTH113
    return settings
