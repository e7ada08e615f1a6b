"""The approximate models of SIS."""

import math

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import KARATE, SIRS, TWO_DEGREES, assert_close

MODELS = [
    "basic-effective-degree",
    "basic-pairwise",
    "compact-pairwise",
    "clustered-pairwise",
    "triangle-pairs",
    "mean-field",
]
SIS = nd.SIS(beta=0.7, gamma=1)


@pytest.mark.parametrize(
    ("model", "regular", "mixed"),
    [
        ("basic-effective-degree", 0.34615, 0.325),
        ("compact-pairwise", 0.375, 0.328),
        ("mean-field", 0.52381, 0.373),
    ],
)
def test_reference_values(model, regular, mixed):
    assert_close(nd.endemic_level(nd.Degrees.regular(3), SIS, model), regular, 1e-5)
    # These come from one finite graph, whose degrees differ a little from the distribution.
    assert_close(nd.endemic_level(TWO_DEGREES, SIS.with_beta(0.3), model), mixed, 0.003)


@pytest.mark.parametrize("model", MODELS[1:-1])
def test_pair_models_on_a_regular_graph_have_the_closed_forms(model):
    graph = nx.petersen_graph()
    assert_close(nd.endemic_level(graph, SIS, model), 0.375)
    assert_close(nd.epidemic_threshold(graph, SIS, model), 0.5, 1e-5)
    assert nd.endemic_level(graph, SIS.with_beta(0.45), model) == 0


@pytest.mark.parametrize("model", [*MODELS, "memory-pairs"])
def test_growth_rate_and_threshold_match_the_curve(model):
    rate = nd.growth_rate(KARATE, SIS, model)
    early = nd.solve(KARATE, SIS, nd.Start(1e-18), model=model, times=np.array([24, 25]) / rate)
    assert_close(math.log(early["I"][1] / early["I"][0]), 1, 1e-3)
    critical = SIS.with_beta(nd.epidemic_threshold(KARATE, SIS, model))
    assert_close(nd.growth_rate(KARATE, critical, model), 0, 1e-4)


def test_effective_degree_is_nearest_to_simulation():
    network = nd.Degrees.regular(3).sample(30_000, seed=1)
    level = nd.simulate(
        network, SIS, nd.Start(0.3), runs=16, times=np.arange(80), seed=1
    ).endemic_level()
    assert_close(level, 0.337, 0.004)
    errors = [nd.endemic_level(network, SIS, m) - level for m in (MODELS[0], MODELS[2], MODELS[-1])]
    assert 0 < errors[0] < errors[1] < errors[2]


def test_waning_immunity_has_the_mass_action_level():
    level = nd.endemic_level(nd.WellMixed(2), SIRS, "mean-field")
    assert_close(level, (1 - 1 / 2) * 0.5 / (0.5 + 1))


def test_sirs_pair_models_agree_on_a_regular_graph():
    one, other = (
        nd.endemic_level(nx.petersen_graph(), SIRS.with_beta(2), m)
        for m in ("compact-pairwise", "triangle-pairs")
    )
    assert_close(one, other)
    assert one > 0.1


def test_the_level_of_triangle_pairs_is_where_its_curve_ends():
    disease = SIS.with_beta(0.3)
    curve = nd.solve(KARATE, disease, nd.Start(0.3), model="triangle-pairs", times=[150])
    assert_close(nd.endemic_level(KARATE, disease, "triangle-pairs"), curve["I"][0])
