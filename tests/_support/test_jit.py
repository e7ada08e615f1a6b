"""How kernels are compiled. They are also plain Python, which a debugger can step through."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from numba.core import compiler, event
from numba.core.caching import NullCache

import netdemic as nd
from netdemic._support.jit import inline, kernel
from netdemic.models.registry import NAMES


def figures():
    degrees, start = nd.Degrees({2: 0.5, 4: 0.5}), nd.Start(0.1)
    network, sir = degrees.sample(60, seed=1), nd.SIR(beta=1, gamma=1)
    simulated = {
        "percolation": (network, sir),
        "periods": (network, nd.SEIR(beta=1, sigma=2, infectious_period=nd.Duration.gamma(1, 2.5))),
        "weighted": (nd.Weighted(degrees, {1: 0.5, 2: 0.5}).sample(60, seed=1), sir),
        "clustered": (nd.Clustered.poisson(1, 1).sample(60, seed=1), sir),
        "contacts": (network, nd.SIS(beta=1, gamma=1)),
        "queue": (network, nd.SIR(beta=1e4, gamma=1, schedule={1: 0.5})),
        "swapping": (nd.Swapping(degrees, rate=1).sample(60, seed=1), sir),
        "dormant": (nd.Dormant(degrees, forming_rate=1, ending_rate=1).sample(60, seed=1), sir),
        "mixed": (nd.WellMixed(3).sample(60, seed=1), sir),
    }
    found = {
        name: nd.simulate(*problem, start, runs=3, seed=1, times=[0, 1, 2]).final_sizes.tolist()
        for name, problem in simulated.items()
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        path.write_text("".join(f"{70_001 * u},{70_001 * v}\n" for u, v in network.edges.tolist()))
        found["labels"] = list(nd.read_network(path).labels)
    small = nd.Network.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)])
    for name in NAMES:
        try:
            found[name] = nd.solve(small, sir, start, model=name, times=[0, 1]).prevalence.tolist()
        except nd.ModelError:
            continue  # It is for another disease.
    return found


def nested():
    """A kernel, and a helper that it reaches with two literal numbers."""

    @inline
    def double(x):
        return 2 * x

    @kernel
    def shown(x):
        print([x])
        return double(2)

    @kernel
    def total():
        return double(1) + shown(7)

    double._cache = shown._cache = total._cache = NullCache()
    return total, double


def test_a_helper_is_compiled_once_and_only_as_part_of_its_caller(capsys):
    total, double = nested()
    with event.install_recorder("numba:compile") as record:
        assert total() == 6
    started = [each.data["dispatcher"].py_func for _, each in record.buffer if each.is_start]
    assert started.count(double.py_func) == 1
    assert capsys.readouterr().out == "[7]\n"
    assert not double.signatures
    assert double(4) == 8


def test_a_numba_with_other_internals_compiles_in_its_own_way(monkeypatch):
    monkeypatch.delattr(compiler.CompileResult, "_find_referenced_environments")
    monkeypatch.delitem(sys.modules, "netdemic._support.linking", raising=False)
    total, double = nested()
    assert total() == 6
    assert len(double.signatures) == 1


def test_without_the_compiler_the_results_are_the_same():
    code = f"import json, runpy; print(json.dumps(runpy.run_path({__file__!r})['figures']()))"
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert not done.returncode, done.stderr
    compiled = figures()
    assert len(compiled) >= 20
    assert json.loads(done.stdout) == {
        name: pytest.approx(values, rel=1e-5) for name, values in compiled.items()
    }
