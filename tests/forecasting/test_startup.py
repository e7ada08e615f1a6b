"""A forecast compiles, loads and works out only what it needs."""

import json
import pickle
import pkgutil
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
from numba.extending import is_jitted

import netdemic as nd
from netdemic._support import ahead
from netdemic._support.fingerprints import fingerprint
from netdemic.forecasting import runs as running
from netdemic.forecasting.entrants import Entrants
from netdemic.forecasting.forecasting import rehearse
from tests.support import KARATE, assert_close

SIR = nd.SIR(beta=0.5, gamma=1)
EFFECTIVE = [f"{kind}-effective-degree" for kind in ("basic", "compact", "reduced")]


def kernels():
    """Those that Python has called, with the number of versions of each."""
    return {
        f"{name.removeprefix('netdemic.')}.{value.__name__}": len(value.signatures)
        for name, module in list(sys.modules.items())
        for value in list(vars(module).values() if name.startswith("netdemic") else ())
        if is_jitted(value) and value.__module__ == name and value.signatures
    }


def seal(name):
    return fingerprint(pkgutil.resolve_name(f"netdemic.{name}"))


def report():
    start = nd.Start.cases(1)
    pairs = np.random.default_rng(1).integers(300, size=(900, 2))
    network = nd.Network.from_edges(pairs)
    nd.forecast(network, SIR, start, seed=1, max_runs=200)
    used, libraries = kernels(), list(sys.modules)
    task = partial(rehearse, Entrants(network, SIR, start, (), None), fixed=True)
    pickle.loads(ahead.packed(task))()
    print(json.dumps([used, kernels(), libraries, {name: seal(name) for name in used}]))


@pytest.fixture(scope="module")
def fresh():
    """What a new process has used after a forecast, and then after its rehearsal."""
    code = f"import runpy; runpy.run_path({__file__!r})['report']()"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert not done.returncode, done.stderr
    return json.loads(done.stdout)


def test_a_forecast_needs_one_version_of_each_kernel(fresh):
    used, *_ = fresh
    assert "models.graph.triangle_pairs._derivative" in used
    assert not [name for name in used if "effective" in name]
    boxing = "solving.machine._pack"  # By design it has one for each model's kinds of constants.
    assert {name for name, versions in used.items() if versions > 1} == {boxing}


def test_the_rehearsal_compiles_the_same_versions(fresh):
    used, rehearsed, *_ = fresh
    assert rehearsed == used


def test_what_one_process_compiles_is_current_in_another(fresh):
    *_, seals = fresh
    assert seals == {name: seal(name) for name in seals}


@pytest.mark.parametrize("start", [nd.Start(0.1), nd.Start(0.1, 0.2)], ids=repr)
def test_the_models_that_are_left_out_would_repeat_another(start):
    disease, options = SIR.with_schedule({1: 0.5}), {"seed": 1, "max_runs": 2, "times": [0, 1, 3]}
    made = nd.forecast(KARATE, disease, start, models=["compact-pairwise", *EFFECTIVE], **options)
    assert len(made.scores) == 4
    for score in made.scores:
        assert_close(score.curve["S"], made.scores[0].curve["S"])


def test_they_are_left_out_only_after_a_start_at_random_with_lasting_immunity():
    def solved(disease, start):
        models, _ = Entrants(KARATE, disease, start, (), None).choose()
        return [model.name for model in models if model.name in EFFECTIVE]

    assert solved(SIR, nd.Start(0.1, 0.2)) == []
    assert solved(SIR, nd.Start.nodes([0])) == solved(SIR, nd.Start({2: 0.5})) == EFFECTIVE
    assert solved(nd.SIS(beta=1, gamma=1), nd.Start(0.1)) == EFFECTIVE[:1]


def test_the_times_that_a_user_gives_are_counted_in_the_same_runs(monkeypatch):
    made_runs, make = [], running.Runner.make

    def counted(self, first, runs):
        made_runs.extend(range(first, first + runs) if len(self.simulation.job.times) > 1 else ())
        return make(self, first, runs)

    monkeypatch.setattr(running.Runner, "make", counted)
    problem, options = (KARATE, SIR, nd.Start.cases(2)), {"seed": 1, "times": [0.3, 1, 70]}
    made = nd.forecast(*problem, models=[], tolerance=0.01, **options)
    assert made_runs == list(range(made.runs.runs))
    assert np.array_equal(
        made.runs["I"], nd.simulate(*problem, runs=made.runs.runs, **options)["I"]
    )
    own = nd.forecast(*problem, models=[], tolerance=0.01, seed=1)
    largest = max(own.runs.standard_error[name].max() for name in "SIR")
    assert_close([own.standard_error, made.standard_error], largest, 1e-12)
