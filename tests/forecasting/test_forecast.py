"""The forecast says what will happen, and how far to trust that."""

import json

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import KARATE, KITE, SIX, TWO_DEGREES, Z, assert_close

SIR, POISSON = nd.SIR(beta=2 / 3, gamma=1), nd.Degrees.poisson(5)


def test_on_a_random_network_the_cheapest_model_is_enough():
    problem = POISSON.sample(5000, seed=1), SIR, nd.Start(0.05)
    made = nd.forecast(*problem, seed=1)
    assert made.runs.standard_error["S"].max() < 0.002
    assert made.recommended == "ebcm"
    repeats = [name for name, why in made.skipped.items() if "equals compact-pairwise" in why]
    scores = made.scores + nd.forecast(*problem, models=repeats, seed=1).scores
    assert {score.model for score in scores if score.accurate} >= set(SIX)
    assert "mean-field" not in {score.model for score in made.scores if score.accurate}
    assert "at most 13 people" in made.skipped["master-equation"]
    assert "R0 is" in str(made)
    assert "(ebcm model)" in str(made)


def test_a_miss_is_explained():
    made = nd.forecast(nx.watts_strogatz_graph(3000, 8, 0.2, seed=1), SIR, nd.Start(0.05), seed=1)
    assert made.recommended == made.scores[0].model == "triangle-pairs"
    assert "triangles (clustering 0.3" in str(made)


def test_fizzles_are_kept_apart():
    made = nd.forecast(
        POISSON.sample(3000, seed=1), SIR, nd.Start(1e-9), seed=1, max_runs=4000, models=["ebcm"]
    )
    assert_close(made.outlook.probability.value, 0.6094, Z * 0.5 / 4000**0.5)
    assert_close([made.outlook.final_size.value, made.curve.cumulative[-1]], 0.7968, 0.02)
    assert str(made).startswith("The chance of a major outbreak")
    assert not made.converged
    assert "budget of 4,000 runs ran out" in str(made)


def test_the_exact_model_is_accurate_even_with_fizzles():
    made = nd.forecast(KITE, SIR, nd.Start.nodes([0]), seed=1)
    assert made.outlook.kind == "split"
    assert "master-equation" in {score.model for score in made.scores if score.accurate}


def test_below_the_threshold_no_major_outbreak_is_expected():
    made = nd.forecast(
        POISSON.sample(3000, seed=1), SIR.with_beta(0.1), nd.Start(0.001), seed=1, models=[]
    )
    assert str(made).startswith("No major outbreak")


def test_a_description_is_solved_with_its_exact_model():
    made = nd.forecast(nd.Swapping(TWO_DEGREES, rate=0.5), SIR.with_beta(0.3), nd.Start(0.01))
    assert made.runs is None
    assert_close(made.outlook.final_size.value, 1 - 0.5482215)
    assert "replaced at once" in str(made)


@pytest.mark.parametrize(
    "disease",
    [nd.SIS(beta=0.3, gamma=1), nd.SIR(beta=0.3, infectious_period=nd.Duration.fixed(1))],
    ids=repr,
)
def test_a_description_without_an_exact_model_is_sampled(disease):
    made = nd.forecast(TWO_DEGREES, disease, nd.Start(0.05), seed=1, max_runs=8)
    assert "sample of 50,000 people" in str(made)
    if disease.is_sis:
        assert_close(made.outlook.endemic_level.value, 0.325, 0.005)
    else:
        assert_close(
            made.outlook.final_size.value, nd.final_size(TWO_DEGREES, disease, nd.Start(0.05)), 0.01
        )


def test_a_model_that_is_too_large_is_skipped():
    made = nd.forecast(
        nx.star_graph(5000), SIR, nd.Start(0.05), seed=1, max_runs=20, models=SIX[2::3]
    )
    assert "limit" in made.skipped["basic-effective-degree"]
    assert [score.model for score in made.scores] == ["ebcm"]


@pytest.mark.parametrize(
    ("network", "beta", "gamma", "start", "size"),
    [
        (KITE, 0, 1, nd.Start(0.2), 0.2),
        (KITE, 1, 0, nd.Start(0.2), 1),
        (KITE, 1, 1, nd.Start(0), 0),
        (KITE, 1, 1, nd.Start(1), 1),
        (nd.Network.from_edges([], num_nodes=4), 1, 1, nd.Start(0.5), 0.5),
        (nd.Degrees({0: 1}), 1, 1, nd.Start(0.5), 0.5),
        (POISSON, 0, 0, nd.Start(0.5), 0.5),
    ],
)
def test_extremes(network, beta, gamma, start, size, tmp_path):
    made = nd.forecast(network, nd.SIR(beta=beta, gamma=gamma), start, seed=1, max_runs=200)
    assert json.loads(made.to_json())["final_size"]["value"] == pytest.approx(size)
    assert " nan" not in made.save(tmp_path / "report.html").read_text()


def test_the_seed_alone_fixes_the_forecast():
    one, two = (
        nd.forecast(KARATE, SIR, nd.Start(0.1), seed=1, threads=n, models=[]) for n in (1, 2)
    )
    assert one.to_json() == two.to_json()
    assert np.argmax(list(one.risk.values())) in (0, 33)
