"""The vectorised rounds give the runs of a plain queue, in any company and on any processor."""

import json
import os
import re
import subprocess
import sys

import llvmlite.binding as llvm
import networkx as nx
import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core.caching import NullCache

import netdemic as nd
from netdemic._support.jit import bare
from netdemic.simulation.parts import counting
from netdemic.simulation.parts.progression import make_table
from netdemic.simulation.percolation import buckets, courses, jumps, masks
from netdemic.simulation.simulating import Simulation
from tests.support import BRANCHING, KARATE, assert_close

SIR, TIMES = nd.SIR(beta=0.6, gamma=1), [0, 0.3, 1, 2, 4, 50]
PLAIN = nd.Degrees.poisson(6).sample(700, seed=1)
_RNG = np.random.default_rng(1)
NETWORKS = {
    "plain": PLAIN,
    "weighted": nd.Network.from_edges(
        PLAIN.edges, weights=_RNG.choice([0, 0.01, 1, 300], PLAIN.num_edges, p=[0.1, 0.2, 0.6, 0.1])
    ),
    "directed": nd.Network.from_edges(_RNG.integers(300, size=(2000, 2)), directed=True),
    "factors": PLAIN.with_people(_RNG.gamma(1, 1, 700), _RNG.gamma(1, 1, 700)),
    "hub": nd.Network.from_networkx(nx.wheel_graph(3000)),
}
_FIXED = nd.Duration.fixed(0.7)
DISEASES = {
    "sir": SIR,
    "branching": BRANCHING,
    "fixed": nd.Disease(
        {
            "P": nd.State(beta=0.4, period=_FIXED, then="I"),
            "I": nd.State(beta=0.4, period=_FIXED, then="R"),
            "R": nd.State(),
        }
    ),
    "relapsing": nd.Disease(
        {
            "I": nd.State(beta=0.5, rate=2, then={"L": 0.6, "R": 0.39, "C": 0.01}),
            "R": nd.State(),
            "L": nd.State(period=nd.Duration.log_normal(100, 300), then="I"),
            "C": nd.State(beta=0.01),
        }
    ),
}


@pytest.mark.parametrize("disease", DISEASES)
@pytest.mark.parametrize("network", NETWORKS)
def test_a_run_is_the_one_that_the_queue_traces(network, disease):
    problem = NETWORKS[network], DISEASES[disease], nd.Start(0.01, 0.1)
    times = np.array(TIMES) * 1.0001
    for seed in range(3):
        trace = nd.trace_outbreak(*problem, seed=seed)
        made = nd.simulate(*problem, runs=1, times=times, seed=seed, risk=True)
        assert np.array_equal(made.risk, trace.infection_times >= 0)
        assert_close(made["cumulative"][0], (trace.infection_times <= times[:, None]).mean(axis=1))
        assert made.end_times[0] == pytest.approx(np.nanmax(trace.recovery_times), rel=1e-5)


@pytest.mark.parametrize("measures", [[], [nd.Isolation(0.6, delay=nd.Duration.gamma(0.5, 2))]])
@pytest.mark.parametrize("disease", [SIR, SIR.with_beta(0.15), BRANCHING], ids=repr)
@pytest.mark.parametrize("network", ["plain", "weighted"])
def test_a_run_is_the_same_in_any_company(network, disease, measures):
    problem = NETWORKS[network], disease, nd.Start.cases(2, 0.02)
    simulation = Simulation.prepare(*problem, times=TIMES, seed=1, measures=measures)
    together = simulation.run(0, 150, threads=1)
    for run in (0, 1, 47, 100, 149):
        for alone, all_runs in zip(simulation.run(run, 1, threads=1), together, strict=True):
            assert np.array_equal(alone, all_runs[run : run + 1])


def test_a_queue_that_fills_is_replaced(monkeypatch):
    problem, rooms, new_queue = (PLAIN, SIR.with_beta(5), nd.Start(0.01)), [], buckets.new_queue
    expected = nd.simulate(*problem, runs=200, times=TIMES, seed=1, threads=1)

    def small(room):
        rooms.append(room)
        return new_queue(room if len(rooms) > 1 else (buckets.FAR + 6) * buckets.CHUNK)

    monkeypatch.setattr(buckets, "new_queue", small)
    made = nd.simulate(*problem, runs=200, times=TIMES, seed=1, threads=1)
    assert len(rooms) == 2
    assert np.array_equal(made.tallies, expected.tallies)


@given(st.lists(st.floats(0, 1e12) | st.floats(1, 1.001), min_size=1, max_size=30, unique=True))
def test_each_time_finds_its_row(times):
    times = np.sort(times) + 0.0
    job = Simulation.prepare(KARATE, SIR, nd.Start(), times=times, seed=1).job
    ledger = counting.new_ledger(job)
    for time in [0.0, 1e-320, 1.0, np.inf, *times, *np.nextafter(times, np.inf), *times / 3]:
        assert counting.row_of(ledger, time) == np.searchsorted(times, time)


@pytest.mark.parametrize("kind", [np.int32, np.float32])
def test_masks_list_the_places(kind):
    left, right = np.random.default_rng(1).integers(-3, 3, (2, 128)).astype(kind)
    for end in (65, 100, 128, 500):
        mask, places = masks.less(left, right, 64, end), []
        while mask:
            place, mask = masks.take_last(np.uint64(mask), 64)
            places.append(place)
        assert places[::-1] == [i for i in range(64, min(end, 128)) if left[i] < right[i]]


@pytest.mark.skipif(
    numba.config.DISABLE_JIT or not llvm.get_host_cpu_features().get("avx2"), reason="needs AVX2"
)
def test_the_rounds_are_compiled_to_vector_instructions():
    def packed(step, *arguments):
        """The instructions on four or eight doubles at once."""
        fresh = bare(step.py_func)
        fresh._cache = NullCache()  # A cached kernel keeps no assembly.
        fresh(*arguments)
        return set(re.findall(r"\tv(\w+)pd\t.*%[yz]mm", fresh.inspect_asm(fresh.signatures[0])))

    lanes, batch, stream = jumps.new_lanes(), courses.new_batch(), np.zeros(1, np.uint64)
    assert {"div", "mul", "add"} <= packed(jumps.draw, lanes, 0)
    assert {"sub", "mul", "add"} <= packed(jumps.land, lanes, 0, 1.0)
    assert "div" in packed(jumps.board, lanes, 0, batch, 0, 1.0)
    assert "div" in packed(courses.visit, batch, 0, make_table(SIR.course), stream)


def figures():
    made = [
        nd.simulate(NETWORKS[network], disease, nd.Start(0.01), runs=60, times=TIMES, seed=1)
        for network in ("plain", "weighted")
        for disease in (SIR, nd.SEIR(beta=0.6, sigma=1, gamma=1))
    ]
    return [[a.tolist() for a in (each.tallies, each.peak_times, each.end_times)] for each in made]


def test_a_processor_without_vectors_gives_the_same_bits(tmp_path):
    code = f"import json, runpy; print(json.dumps(runpy.run_path({__file__!r})['figures']()))"
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | generic, capture_output=True, text=True
    )
    assert not done.returncode, done.stderr
    assert json.loads(done.stdout) == figures()
