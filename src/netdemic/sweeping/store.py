"""A folder of finished batches, under a manifest that says which sweep they belong to."""

import json
from contextlib import suppress
from pathlib import Path

from netdemic._support import files
from netdemic.errors import InputError
from netdemic.sweeping.batches import Result

_KIND = "sweep-manifest"


class Store:
    """Without a folder it keeps nothing. Each file is written whole or not at all."""

    def __init__(self, folder: files.PathLike | None) -> None:
        self.folder = None if folder is None else Path(folder)
        self.settings: files.Record | None = None
        if self.folder and (path := self.folder / "manifest.json").exists():
            manifest = _read(path) or {}
            if manifest.get("format") != f"netdemic-{_KIND}" or "settings" not in manifest:
                raise InputError(f"{path} is no manifest of a sweep. Choose another folder.")
            if manifest.get("format_version") != files.FORMAT_VERSION:
                raise InputError(f"{path} is in a newer format. Upgrade netdemic to resume it.")
            self.settings = manifest["settings"]

    def seed(self, given: int | None) -> int | None:
        """The stored seed if none is given, so that the same call resumes."""
        return self.settings.get("seed") if given is None and self.settings else given

    def claim(self, settings: files.Record) -> None:
        """Begin the sweep here, or make sure that this is the one that was begun."""
        if self.folder is None:
            return
        if self.settings is not None:
            if other := [key for key in settings if settings[key] != self.settings.get(key)]:
                raise InputError(
                    f"{self.folder} holds a sweep with other settings ({', '.join(other)}). "
                    "Repeat that one to resume it, or choose another folder."
                )
            return
        if any(self.folder.glob("batch-*.json")):
            raise InputError(f"{self.folder} holds batches but no manifest. Choose another folder.")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot make {self.folder}: {error.strerror}. Choose another."
            ) from error
        files.write_text(
            self.folder / "manifest.json", files.json_text(_KIND, {"settings": settings})
        )

    def load(self, name: str) -> Result | None:
        """A finished batch. One that is damaged counts as not done."""
        return _read(self.folder / f"batch-{name}.json") if self.folder else None

    def save(self, name: str, result: Result) -> None:
        """Keep a batch, unless it failed: that is tried again next time."""
        if self.folder and "error" not in result:
            files.write_text(self.folder / f"batch-{name}.json", json.dumps(result))

    def remove(self) -> None:
        """Delete what the sweep wrote, and the folder if that empties it."""
        if self.folder:
            for path in [*self.folder.glob("batch-*.json"), self.folder / "manifest.json"]:
                path.unlink()
            with suppress(OSError):
                self.folder.rmdir()


def _read(path: Path) -> files.Record | None:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return content if isinstance(content, dict) else None
