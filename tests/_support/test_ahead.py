"""The second process that compiles: it fills the cache, and is otherwise never noticed."""

import os
import subprocess
import sys
import time

import pytest

KERNELS = """
import os, pathlib, time
from netdemic._support.jit import kernel

@kernel
def first(x):
    return x + 1

@kernel
def later(x):
    return x + 2

def task():
    print("Nobody sees this.", flush=True)
    later(1)
    while True:
        with pathlib.Path("alive").open("a") as file:
            file.write(".")
        time.sleep(0.01)
"""
# It has no `if __name__ == "__main__"`, like most users' scripts.
SCRIPT = """
import os, sys, time, kernels
from netdemic._support.ahead import rehearsing

started = []
sys.addaudithook(lambda name, _: name == "subprocess.Popen" and started.append(name))
{before}
with rehearsing({task}):
    kernels.first(1)
    while started and not os.path.exists("alive"):
        time.sleep(0.01)
    kernels.later(1)
    print(len(started), bool(kernels.later.stats.cache_hits), flush=True)
    {inside}
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)

    def script(before="", inside="pass", task="kernels.task"):
        (tmp_path / "script.py").write_text(SCRIPT.format(before=before, inside=inside, task=task))
        done = subprocess.run(
            [sys.executable, "-B", "-W", "error", "script.py"],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
            capture_output=True,
            text=True,
            timeout=200,
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return script


def falls_silent(path):
    for _ in range(100):
        size = path.stat().st_size
        time.sleep(0.3)
        if path.stat().st_size == size:
            return True
    return False


def test_it_fills_a_cold_cache_and_is_not_started_for_a_warm_one(run, tmp_path):
    assert run() == "1 True\n"
    assert falls_silent(tmp_path / "alive")
    assert [path.suffix for path in tmp_path.glob("cache/*/*")] == [".nbc"] * 2
    assert run() == "0 True\n"


def test_it_ends_when_the_first_process_is_cut_off(run, tmp_path):
    assert run(inside="os._exit(0)") == "1 True\n"
    assert falls_silent(tmp_path / "alive")


@pytest.mark.parametrize(
    "obstacle",
    [
        {"before": "import numba; numba.core.caching.CacheImpl._locator_classes = []"},
        {"before": "sys.frozen = True"},
        {"task": "lambda: None"},
    ],
    ids=["no folder", "inside a program", "cannot be sent"],
)
def test_it_is_not_started_where_it_cannot_help(run, obstacle):
    assert run(**obstacle) == "0 False\n"
