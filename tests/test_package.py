"""The public names, and the wheel."""

import ast
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import netdemic as nd

ROOT = Path(__file__).parents[1]

# A name that has been released stays for good.
PUBLIC = {
    *("Network", "Degrees", "Correlated", "Groups", "Weighted", "Clustered"),
    *("Swapping", "Dormant", "Activity", "Fleeting", "WellMixed"),
    *("read_network", "read_degrees", "write_network"),
    *("Disease", "SIR", "SIS", "SEIR", "State", "Duration", "Start", "Vaccination"),
    *("solve", "simulate", "trace_outbreak", "forecast", "sweep", "plot_sweep"),
    *("r0", "growth_rate", "epidemic_threshold", "calibrate"),
    *("final_size", "epidemic_probability", "endemic_level"),
    *("critical_coverage", "compare_vaccination"),
    *("check_closures", "follow_closures", "change_variables"),
    *("Curve", "Ensemble", "Outbreak", "Forecast"),
    *("NetdemicError", "InputError", "ModelError", "SolverError"),
}


def test_the_public_names():
    assert set(nd.__all__) == PUBLIC
    assert all(callable(getattr(nd, name)) and getattr(nd, name).__doc__ for name in PUBLIC)
    stub = ast.parse((ROOT / "src/netdemic/__init__.pyi").read_text())
    assert {name.asname for line in stub.body for name in line.names} == PUBLIC | {"__version__"}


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
    assert not list(tmp_path.rglob("*.nbi"))
