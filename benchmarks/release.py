"""Release 0.1.0 and this version side by side, each as if it had just been installed."""

import compileall
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT, COMMIT, NAME = Path(__file__).parents[1], "a35b4e1", "release 0.1.0"


class Version:
    """A copy of the source, with Python's bytecode but with no kernel compiled."""

    def __init__(self, folder):
        self.folder = folder
        compileall.compile_dir(folder / "src", quiet=1)

    def python(self, *arguments):
        """What a fresh process prints."""
        own = {"PYTHONPATH": self.folder / "src", "NUMBA_CACHE_DIR": self.folder / "kernels"}
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | {name: str(path) for name, path in own.items()},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SystemExit(done.stderr)
        return done.stdout


@contextmanager
def versions():
    """This version and the release, in a temporary folder."""
    packed = subprocess.run(["git", "archive", COMMIT, "src"], cwd=ROOT, capture_output=True)
    if packed.returncode:
        raise SystemExit(f"This needs a clone that holds commit {COMMIT}, which is {NAME}.")
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours"), Path(folder, "release")
        shutil.copytree(ROOT / "src", ours / "src", ignore=shutil.ignore_patterns("__pycache__"))
        with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
            archive.extractall(theirs, filter="data")
        yield Version(ours), Version(theirs)
