"""The public names, and the wheel."""

import inspect
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

import netdemic as nd

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src/netdemic"


def test_every_public_name_loads_and_is_described():
    assert all(callable(getattr(nd, name)) and getattr(nd, name).__doc__ for name in nd.__all__)
    assert not set(nd.__all__) & {path.stem for path in SOURCE.iterdir()}


def test_no_public_argument_is_untyped():
    public = [getattr(nd, name) for name in nd.__all__]
    methods = [
        method
        for kind in public
        if inspect.isclass(kind)
        for name, method in inspect.getmembers(kind, inspect.isroutine)
        if name == "__init__" or not name.startswith("_")
    ]
    ours = [f for f in public + methods if str(getattr(f, "__module__", "")).startswith("netdemic")]
    assert len(ours) > 100
    for function in ours:
        types = {**getattr(function, "__annotations__", {}), "return": None}.values()
        assert not [each for each in types if each in ("Any", Any)], function


def test_mypy_takes_the_readme_and_notices_swapped_arguments(tmp_path):
    [program] = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    (tmp_path / "right.py").write_text(program, "utf-8")
    swapped = program.replace("network, disease", "disease, network")
    (tmp_path / "swapped.py").write_text(swapped, "utf-8")
    command = [sys.executable, "-m", "mypy", tmp_path / "right.py", tmp_path / "swapped.py"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    errors = re.findall(r"(\w+)\.py:\d+: error: .*\[([\w-]+)\]", printed)
    assert errors == [("swapped", "arg-type")] * 2 * program.count("network, disease"), printed


def test_the_wheel_works_from_elsewhere_with_no_place_for_a_cache(tmp_path):
    build = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target",
        "wheel",
        "--directory",
        tmp_path,
    ]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [wheel], site = tmp_path.glob("*-py3-none-any.whl"), tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert (site / "netdemic/py.typed").exists()
    for package in list(site.rglob("__init__.py")):  # A file in the way stops even root.
        (package.parent / "__pycache__").touch()
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(wheel)}
    line = "forecast --degrees poisson:5 --r0 2 --gamma 1 --infected 1e-6 -o report.html"
    command = [sys.executable, "-m", "netdemic", *line.split()]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "Compiling" in done.stderr
    assert "79.7%" in done.stdout
    assert "79.7%" in (tmp_path / "report.html").read_text()
    assert not list(tmp_path.rglob("*.nbc"))
