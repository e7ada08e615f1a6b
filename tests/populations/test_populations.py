"""Networks, samplers, and the edge-based models of static populations."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import netdemic as nd
from netdemic.populations.structure import summarise
from tests.support import BRANCHING, KARATE, TWO_DEGREES, Z, assert_close, assert_samples_match

SIR, START, TIMES = nd.SIR(beta=0.3, gamma=1), nd.Start(0.02), [2, 5, 30]
CORRELATED = nd.Correlated.with_assortativity(TWO_DEGREES, 0.6)
GROUPS = nd.Groups(
    {"young": 0.25, "old": 0.75},
    {"young": nd.Degrees.poisson(9), "old": nd.Degrees.poisson(3)},
    [[0.8, 0.2], [0.2, 0.8]],
)
WEIGHTED = nd.Weighted(TWO_DEGREES, {0.25: 0.7, 5: 0.3})
CLUSTERED = nd.Clustered.poisson(1, 2)


def test_loops_and_repeats_are_tidied_with_a_note():
    network = nd.Network.from_edges(
        [("a", "b"), ("b", "a"), ("c", "c"), ("b", "c")], weights=[1, 2, 9, 4]
    )
    assert list(network.to_networkx().edges(data="weight")) == [("a", "b", 3), ("b", "c", 4)]
    assert "1 loop" in network.notes[0]
    assert "1 repeated edge" in network.notes[1]


@pytest.mark.parametrize("size", [700, 2048, 5_000_000])
def test_a_long_list_gives_its_distinct_edges(size):
    pairs = np.random.default_rng(1).integers(size, size=(600_000, 2))
    keys = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]) @ [size, 1])
    assert np.array_equal(nd.Network.from_edges(pairs, size).edges @ [size, 1], keys)


def test_exchange_with_networkx_and_scipy():
    graph = nx.karate_club_graph()
    ours = nd.Network.from_networkx(graph, weight="weight")
    matrix = nd.Network.from_scipy(nx.to_scipy_sparse_array(graph), weighted=True)
    assert list(ours.to_networkx().nodes(data=True)) == list(graph.nodes(data=True))
    assert nx.utils.edges_equal(ours.to_networkx().edges(data=True), graph.edges(data=True))
    assert matrix.fingerprint == ours.fingerprint != KARATE.fingerprint


def test_measures_agree_with_networkx():
    graph, facts = nx.karate_club_graph(), summarise(KARATE)
    assert_close(facts["clustering"], nx.transitivity(graph))
    assert_close(facts["assortativity"], nx.degree_assortativity_coefficient(graph))


@pytest.mark.parametrize(
    ("degrees", "law"),
    [
        (nd.Degrees.poisson(7.5), stats.poisson(7.5)),
        (nd.Degrees.negative_binomial(6, 0.5), stats.nbinom(0.5, 0.5 / 6.5)),
        (nd.Degrees.power_law(2.5, max_degree=80), stats.zipfian(2.5, 80)),
        (nd.Degrees.from_sample([0, 1, 1, 2]), stats.binom(2, 0.5)),
    ],
)
def test_named_degree_distributions(degrees, law):
    assert_close(degrees.probabilities, law.pmf(degrees.values), 1e-12)


@pytest.mark.parametrize(("degree", "size"), [(3, 1000), (20, 40), (9, 12)])
def test_a_sample_keeps_the_drawn_degrees(degree, size):
    network = nd.Degrees.regular(degree).sample(size, seed=1)
    assert set(dict(network.to_networkx().degree).values()) == {degree}
    assert not network.notes


def test_a_sample_says_when_it_cannot_keep_them():
    assert "dropped 30 of 50 stubs" in nd.Degrees.regular(10).sample(5, seed=1).notes[0]


def test_samples_have_the_structure_asked_for():
    size = 100_000
    noise = Z / size**0.5
    assert_close(summarise(CORRELATED.sample(size, 1))["assortativity"], 0.6, noise)
    assert_close(
        nd.Correlated.from_network(CORRELATED.sample(size, 1)).joint, CORRELATED.joint, noise
    )
    assert_close(nd.Groups.from_network(GROUPS.sample(size, 1)).mixing, GROUPS.mixing, noise)
    assert_close(nd.Weighted.from_network(WEIGHTED.sample(size, 1)).weights[5], 0.3, noise)
    measured = nd.Clustered.from_network(CLUSTERED.sample(size, 1))
    assert_close(measured.probabilities @ measured.triangles, 2, 2 * noise)
    assert_close(summarise(CLUSTERED.sample(size, 1))["clustering"], 4 / 29, noise / 4)


@pytest.mark.parametrize(
    "plain",
    [
        nd.Correlated.with_assortativity(TWO_DEGREES, 0),
        nd.Groups({"all": 1}, {"all": TWO_DEGREES}),
        nd.Weighted(TWO_DEGREES, {1: 1}),
        nd.Clustered({(2, 0): 0.5, (8, 0): 0.5}),
    ],
    ids=repr,
)
def test_without_structure_it_is_the_plain_model(plain):
    assert_close(nd.solve(plain, SIR, nd.Start(0.01), times=[2, 5])["S"], [0.9458694, 0.8203770])
    for measure in (
        nd.r0,
        nd.growth_rate,
        nd.epidemic_threshold,
        nd.final_size,
        nd.epidemic_probability,
    ):
        assert_close(measure(plain, SIR), measure(TWO_DEGREES, SIR))


def test_basic_pairwise_equals_the_edge_based_model_with_correlations():
    one, other = (
        nd.solve(CORRELATED, SIR, nd.Start(0.02, 0.1), model=m, times=TIMES)
        for m in ("ebcm", "basic-pairwise")
    )
    assert_close(one["I"], other["I"])


def test_triangle_reference_value():
    problem = CLUSTERED, nd.SIR(beta=0.6, gamma=1), nd.Start(0.001)
    assert_close([nd.final_size(*problem), nd.solve(*problem).cumulative[-1]], 0.7125010)


@pytest.mark.parametrize("population", [CORRELATED, GROUPS, WEIGHTED, CLUSTERED], ids=repr)
@pytest.mark.parametrize(
    "disease", [SIR.with_beta(0.4), BRANCHING.with_beta(0.4)], ids=["SIR", "branching"]
)
def test_each_model_matches_its_simulation(population, disease):
    assert_samples_match(population, disease, START, TIMES)
    curve = nd.solve(population, disease, START)
    assert_close(nd.final_size(population, disease, START), curve.cumulative[-1])
    at_threshold = disease.with_beta(nd.epidemic_threshold(population, disease))
    assert_close(nd.growth_rate(population, at_threshold), 0)


def test_starts_and_curves_by_group():
    start, network = nd.Start.groups({"old": 0.05}), GROUPS.sample(200_000, seed=1)
    curve = nd.solve(GROUPS, SIR, start, times=[0, 3])
    young, old = curve.groups["young"], curve.groups["old"]
    assert_close([young["I"][0], old["I"][0]], [0, 0.05])
    assert_close(0.25 * young["I"] + 0.75 * old["I"], curve["I"])
    runs = nd.simulate(network, SIR, start, runs=8, times=[0, 3], seed=1)
    assert_close(runs.mean.groups["young"]["S"], young["S"], 0.01)


def test_two_sexes_have_the_geometric_mean_as_r0():
    degrees = {"m": nd.Degrees.poisson(6), "f": nd.Degrees.poisson(3)}
    sexes = nd.Groups({"m": 1 / 3, "f": 2 / 3}, degrees, [[0, 1], [1, 0]])
    assert_close(nd.r0(sexes, SIR), 0.3 / 1.3 * 18**0.5)
    balanced = nd.Groups({"m": 0.5, "f": 0.5}, degrees, [[0, 1], [1, 0]], balance=True)
    assert_close(balanced.degrees["m"].mean, 3)
