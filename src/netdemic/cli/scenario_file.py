"""Read a scenario's TOML."""

import os
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.cli import values
from netdemic.cli.flags import FLAGS, KEYS
from netdemic.errors import InputError
from netdemic.io.text.decoding import as_utf8

_MAX_BYTES = 2**24
_FILES, _MAYBE_FILES = ("file", "nodes", "contact_matrix", "cases", "fit"), ("degrees", "shares")
_SWITCHES = {"balance"} | {
    key for flags in FLAGS.values() for key, flag in flags.items() if flag.kind is bool
}


def check_keys(where: str, table: object, known: Collection[str]) -> Record:
    """A table of the scenario file, with no misspelt key."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table, not {checks.brief(table)}.")
    for key in table:
        if key not in known:
            homes = [f"It belongs under [{name}]." for name, keys in KEYS.items() if key in keys]
            advice = (
                homes[0]
                if homes
                else checks.choices(key, sorted(known, key=lambda k: k[:4] != key[:4]), most=40)
            )
            raise InputError(f"{where} has no key {checks.brief(key)}. {advice}")
    return dict(table)


def read(path: Path) -> Record:
    """The settings of all sections by key, and under "scenarios" those of each named one."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
        if len(data) > _MAX_BYTES:
            raise InputError(f"it is over {_MAX_BYTES >> 20} MB")
        notes = list[str]()
        document = tomllib.loads(as_utf8(data, None, notes, can_be_given=False).decode())
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the name.") from error
    except (ValueError, RecursionError) as error:
        reason = str(error).removesuffix(".")
        raise InputError(f"Cannot read {path}: {reason}. A scenario is a TOML file.") from error
    for remark in notes:
        note(f"{path.name}: {remark}")
    check_keys(str(path), document, [*KEYS, "seed", "scenarios"])
    settings, named = {"seed": document.pop("seed", None)}, document.pop("scenarios", {})
    for section, table in document.items():
        settings |= _table(f"[{section}] in {path}", table, KEYS[section], path)
    every = [key for name, keys in KEYS.items() if name != "calendar" for key in keys]
    settings["scenarios"] = {
        name: _table(f"[scenarios.{name}] in {path}", table, every, path)
        for name, table in checks.mapping("scenarios", named, "[scenarios.NAME]").items()
    }
    return settings


def _table(where: str, table: object, known: Collection[str], path: Path) -> Record:
    settings = check_keys(where, table, known)
    for key, value in settings.items():
        if key in _SWITCHES and not isinstance(value, bool):
            raise InputError(f"{key} in {path} must be true or false, without quotes.")
    if "timetable" in settings:
        settings["timetable"] = [
            str(path.parent / turn) if isinstance(turn, str) and turn[:5] != "none=" else turn
            for turn in values.items("timetable", settings["timetable"])
        ]
    # Files are named from the scenario's own folder.
    for key in (*_FILES, *_MAYBE_FILES):
        value = settings.get(key)
        if key in _FILES and value is not None and not isinstance(value, str):
            raise InputError(f"{key} in {path} must be the name of a file, in quotes.")
        if isinstance(value, str) and value != "-":
            beside = path.parent / value
            settings[key] = str(beside) if key in _FILES or os.path.isfile(beside) else value  # noqa: PTH113
    return settings
