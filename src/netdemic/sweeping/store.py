"""A folder of finished batches, under a manifest that says which sweep they belong to."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from netdemic._support import files
from netdemic._support.version import __version__
from netdemic.errors import InputError
from netdemic.sweeping.batches import Result

LOST = "The cluster lost this batch"
"""How the error of a batch begins if it is worth another try."""

_KIND = "sweep-manifest"
_WITHOUT_NAMES = "0.1.0"


class Store:
    """Without a folder it keeps nothing. Each file is written whole or not at all.

    Attributes:
        versions: Those of netdemic that have worked in the folder.
        betas: Those that the sweep has found by simulation.
    """

    def __init__(self, folder: files.PathLike | None) -> None:
        self.folder = None if folder is None else Path(folder)
        self.versions: list[str] = []
        self.betas: dict[str, float] = {}
        self._manifest: files.Record = {}
        self._claimed: files.Record = {}
        if self.folder and (path := self.folder / "manifest.json").exists():
            manifest = self._manifest = _read(path) or {}
            version = manifest.get("format_version")
            ours = manifest.get("format") == f"netdemic-{_KIND}" and isinstance(version, int)
            if ours and manifest["format_version"] > files.FORMAT_VERSION:
                raise InputError(f"{path} is in a newer format. Upgrade netdemic to resume it.")
            versions = manifest.get("versions", [manifest.get("netdemic_version")])
            if not (
                ours and isinstance(manifest.get("settings"), dict) and isinstance(versions, list)
            ):
                raise InputError(f"{path} is no manifest of a sweep. Choose another folder.")
            self.versions, self.betas = [*map(str, versions)], dict(manifest.get("betas", {}))

    @property
    def settings(self) -> files.Record:
        """Those of the sweep that was begun here, if any."""
        return dict(self._manifest.get("settings", {}))

    def seed(self, given: int | None) -> int | None:
        """The stored seed if none is given, so that the same call resumes."""
        return self.settings.get("seed") if given is None else given

    def claim(self, settings: files.Record, names: str) -> None:
        """Begin the sweep here, or make sure that this is the one that was begun.

        Args:
            names: A hash of the labels and group names. Release 0.1.0 kept none.
        """
        if self.folder is None:
            return
        versions = [*dict.fromkeys([*self.versions, __version__])]
        self._claimed = {
            "settings": dict(settings),
            "names": names,
            "versions": versions,
            "betas": self.betas,
        }
        if self._manifest:
            other = [key for key in settings if settings[key] != self.settings.get(key)]
            if self._manifest.get("names", names) != names:
                other.append("people's labels or groups' names")
            if other:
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
        self._write_manifest(self.folder)

    def _write_manifest(self, folder: Path) -> None:
        files.write_text(folder / "manifest.json", files.json_text(_KIND, self._claimed))
        self._manifest = self._claimed

    def doubts(self, named: bool) -> Iterator[str]:
        """What to say of the stored batches. `named` is whether people or groups have names."""
        if others := [version for version in self.versions if version != __version__]:
            yield (
                f"{self.folder} has batches from netdemic {' and '.join(others)}, and this is "
                f"{__version__}. They are kept, though this version may give other results. "
                "For a table from one version, choose another folder."
            )
        if named and ("names" not in self._manifest or _WITHOUT_NAMES in self.versions):
            yield (
                f"netdemic {_WITHOUT_NAMES} did not record people's labels or groups' names. If "
                "they have changed since, its batches may be wrong: choose another folder."
            )

    def load(self, name: str) -> Result | None:
        """A finished batch. One that is damaged counts as not done."""
        return _read(self.folder / f"batch-{name}.json") if self.folder else None

    def save(self, name: str, result: Result) -> None:
        """Keep a batch, unless it failed: that is tried again next time."""
        if self.folder and "error" not in result:
            # An older manifest learns of this version and these names only once they add to it.
            if any(self._manifest.get(key) != self._claimed[key] for key in ("names", "versions")):
                self._write_manifest(self.folder)
            files.write_text(self.folder / f"batch-{name}.json", json.dumps(result))

    def remove(self) -> None:
        """Delete what the sweep wrote, and the folder if that empties it."""
        if self.folder:
            for path in [*self.folder.glob("batch-*.json"), self.folder / "manifest.json"]:
                path.unlink(missing_ok=True)
            with suppress(OSError):
                self.folder.rmdir()


def _read(path: Path) -> files.Record | None:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return content if isinstance(content, dict) else None
