"""A sweep's doubling time is met by simulation where there are people to simulate."""

import json

import pytest

import netdemic as nd
from netdemic.sweeping import targets

POISSON, SIR = nd.Degrees.poisson(6), nd.SIR(beta=1, gamma=0.2)
LINE = "sweep --degrees poisson:6 --gamma 0.2 --doubling-time 4 --vary infected=0.01,0.1 --seed 1"


def betas(printed):
    return [row["beta"] for row in json.loads(printed.out)["rows"]]


def test_it_is_simulated_once_and_not_again_on_resuming(cli, monkeypatch):
    calls = []
    monkeypatch.setattr(
        targets, "calibrate", lambda *a, **k: calls.append(k) or nd.calibrate(*a, **k)
    )
    people = POISSON.sample(2000, seed=1)
    beta = nd.calibrate(people, SIR, doubling_time=4, model="simulation", seed=1).beta
    for _ in range(2):
        assert betas(cli(f"{LINE} --num-nodes 2000 --folder kept --json")) == [beta, beta]
        assert len(calls) == 1


def test_a_model_meets_it_on_a_description_and_in_a_folder_that_began_so(cli):
    beta = nd.calibrate(POISSON, SIR, doubling_time=4).beta
    assert betas(cli(f"{LINE} --json")) == [beta, beta]
    vary = {"infected": [0.01, 0.1], "doubling_time": [4.0]}
    nd.sweep(POISSON, SIR, nd.Start(0.01), vary, num_nodes=2000, seed=1, folder="old")
    printed = cli(f"{LINE} --num-nodes 2000 --folder old --json")
    assert betas(printed) == [beta, beta]
    assert "2 of 2 batches" in printed.err
    assert "in a model" in printed.err


def test_a_calibration_with_no_target_is_refused():
    with pytest.raises(nd.InputError, match="no effect"):
        nd.sweep(POISSON, SIR, nd.Start(0.01), {"beta": [1]}, calibration="mean-field")
