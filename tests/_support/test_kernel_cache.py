"""The cache of compiled code is never stale, and never in the way."""

import importlib
import os
import pkgutil
import subprocess
import sys

import numba
import pytest

import netdemic as nd
from netdemic._support import fingerprints, kernel_cache

FILES = {
    "numbers": """
from typing import NamedTuple
import numpy as np

SCALE, TABLE, UNUSED = 2, np.array([10, 20]), 0

class Pair(NamedTuple):
    low: int
    high: int
""",
    "helpers": """
from numba.extending import overload
from netdemic._support.jit import inline
from toy import numbers
from toy.numbers import SCALE

def stub(x): ...

@overload(stub)
def _stub(x):
    return lambda x: x + 1000

@inline
def deep(x, offset=0):
    return SCALE * x + numbers.TABLE[0] + offset

@inline
def shallow(x):
    return deep(x) + 100
""",
    "main": """
from netdemic._support.jit import kernel
from toy import helpers

@kernel
def answer(pair):
    return helpers.stub(helpers.shallow(pair.low))

def times(factor):
    @kernel
    def product(x):
        return factor * x
    return product
""",
}
ANSWER = 2 * 1 + 10 + 100 + 1000
CALL = "from toy import main, numbers; print(main.answer(numbers.Pair(1, 5)))"


class Toy:
    """A package of kernels, which is imported anew for each call."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        path = self.folder / f"{name}.py"
        before = path.stat()
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def load(self):
        self.forget()
        self.main, self.numbers = map(importlib.import_module, ("toy.main", "toy.numbers"))
        return self

    def call(self):
        """The answer, and whether it came from the cache."""
        found = self.main.answer(self.numbers.Pair(1, 5))
        return found, bool(self.main.answer.stats.cache_hits)

    def start(self, before=""):
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, "-B", "-c", before + CALL]
        return subprocess.Popen(command, cwd=self.folder.parent, env=environment, **pipes)

    def cached(self):
        return sorted(self.folder.glob("__pycache__/*"))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    made = Toy(tmp_path / "toy")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    yield made
    made.forget()


def test_each_change_that_a_kernel_can_reach_is_noticed(toy):
    expected = ANSWER
    assert toy.load().call() == (expected, False)
    for name, old, new, gain in [
        ("helpers", "+ 100\n", "+ 300\n", 200),
        ("helpers", "offset=0", "offset=7", 7),
        ("helpers", "x + 1000", "x + 3000", 2000),
        (
            "helpers",
            "@inline\ndef shallow",
            "from netdemic._support.jit import bare\n@bare\ndef shallow",
            0,
        ),
        ("numbers", "= 2,", "= 3,", 1),
        ("numbers", "[10,", "[40,", 30),
        ("numbers", "low: int\n    high: int", "high: int\n    low: int", 3 * 4),
    ]:
        toy.edit(name, old, new)
        expected += gain
        assert toy.load().call() == (expected, False), new
    assert toy.load().call() == (expected, True)
    assert len(list(toy.folder.rglob("main.*.nbc"))) == 1  # Nothing piles up.


def test_other_changes_compile_nothing_but_another_numba_does(toy, monkeypatch):
    toy.load().call()
    toy.edit("numbers", "), 0", "), 1")
    toy.edit("main", "@kernel\ndef answer", "# A remark.\n@kernel\ndef answer")
    os.utime(toy.folder / "helpers.py", (1, 1))
    assert toy.load().call() == (ANSWER, True)
    monkeypatch.setattr(kernel_cache, "_VERSIONS", ("another",))
    assert toy.load().call() == (ANSWER, False)


def test_an_upgrade_under_a_running_process_does_not_mislabel_its_code(toy):
    toy.load()
    toy.edit("numbers", "= 2,", "= 3,")
    assert toy.call() == (ANSWER, False)
    assert toy.load().call() == (ANSWER + 1, False)


def test_nor_does_a_constant_that_is_patched_for_a_while(toy):
    helpers = toy.load().main.helpers
    helpers.SCALE = 3
    numba.njit(lambda: helpers.shallow(1))()
    helpers.SCALE = 2
    assert toy.call() == (ANSWER + 1, False)
    assert toy.load().call() == (ANSWER, False)


def test_kernels_from_one_factory_are_kept_apart(toy):
    for cached in (False, True):
        made = [toy.load().main.times(factor) for factor in (2, 3)]
        assert [(f(5), bool(f.stats.cache_hits)) for f in made] == [(10, cached), (15, cached)]


def test_a_damaged_cache_is_mended(toy):
    toy.load().call()
    for damage in (
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:2000] + bytes([data[2000] ^ 1]) + data[2001:],
    ):
        for path in toy.cached():
            path.write_bytes(damage(path.read_bytes()))
        assert toy.load().call() == (ANSWER, False)
    assert toy.load().call() == (ANSWER, True)


def test_processes_fill_one_cache_at_once(toy):
    for process in [toy.start() for _ in range(2)]:
        assert process.communicate() == (f"{ANSWER}\n", "")
    assert toy.load().call() == (ANSWER, True)
    assert len(toy.cached()) == 1  # Helpers are inside their kernel's file.


def test_loading_takes_of_numba_only_what_the_code_needs(toy):
    loaded = (
        "import atexit, sys; atexit.register(lambda: print('numba.np.linalg' in sys.modules)); "
    )
    toy.load().call()
    assert toy.start(loaded).communicate() == (f"{ANSWER}\nFalse\n", "")
    # Hashing text takes a secret that Numba hands to the code when it loads its implementation.
    toy.edit("main", "(pair.low))", "(pair.low)) + (hash(str(pair.high)) == 0)")
    toy.load().call()
    assert toy.start().communicate() == (f"{ANSWER}\n", "")


def test_a_full_disk_costs_only_time(toy):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    out, err = toy.start(
        limit + "import logging; logging.basicConfig(level='INFO'); "
    ).communicate()
    assert out == f"{ANSWER}\n"
    assert err.count("NUMBA_CACHE_DIR") == len(err.splitlines()) == 1
    assert not toy.cached()


@pytest.mark.parametrize("name", ["CompileResultCacheImpl", "NullCache"])
def test_a_numba_with_other_internals_does_without_the_cache(toy, monkeypatch, name):
    monkeypatch.delattr(numba.core.caching, name)
    monkeypatch.delitem(sys.modules, kernel_cache.__name__)
    monkeypatch.delattr(nd._support, "kernel_cache")
    assert toy.load().call() == (ANSWER, False)
    assert not toy.cached()


def test_no_kernel_of_the_package_is_keyed_on_an_address(monkeypatch):
    """Such a kernel would be right, but compiled in every process."""
    texts = []
    monkeypatch.setattr(fingerprints, "digest", lambda text: texts.append(text) or "")
    monkeypatch.setattr(fingerprints, "_first_seen", {})
    for module in pkgutil.walk_packages(nd.__path__, "netdemic."):
        for value in vars(importlib.import_module(module.name)).values():
            if numba.extending.is_jitted(value) and value.__module__ == module.name:
                assert isinstance(value._cache, kernel_cache.KernelCache), value
                fingerprints.fingerprint(value)
    assert len(texts) > 100
    assert not [text for text in texts if " at 0x" in text]
