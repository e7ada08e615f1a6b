"""Memory pairs."""

import math

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import KITE, TWO_DEGREES, assert_close

MODEL = "memory-pairs"
SIS, REGULAR = nd.SIS(beta=0.7, gamma=1), nd.Degrees.regular(3)
SIRS = nd.Disease({"I": nd.State(beta=0.75, rate=1, then="R"), "R": nd.State(rate=4, then="S")})
CLUB = nd.Network.from_networkx(nx.karate_club_graph(), "weight")


def prevalence(population, disease, start, times, model=MODEL):
    return nd.solve(population, disease, start, model=model, times=times).prevalence


@pytest.mark.parametrize(
    ("graph", "beta", "level"),
    [
        (nx.petersen_graph(), 0.7, 0.3416),
        (nx.petersen_graph(), 0.6, 0.1603),
        (nx.hypercube_graph(4), 0.42, 0.2358),
    ],
)
def test_reference_values_on_regular_graphs(graph, beta, level):
    for population in (graph, nd.Degrees.regular(max(dict(graph.degree).values()))):
        assert_close(nd.endemic_level(population, SIS.with_beta(beta), MODEL), level, 1e-4)


def test_the_threshold_is_that_of_the_contact_process():
    """0.541 is measured by `benchmarks.endemic`. A closure without memory gives 0.5."""
    beta = nd.epidemic_threshold(REGULAR, SIS, MODEL)
    assert beta == pytest.approx(0.541, rel=0.02)
    assert nd.endemic_level(REGULAR, SIS.with_beta(0.999 * beta), MODEL) == 0
    assert 1e-3 < nd.endemic_level(REGULAR, SIS.with_beta(1.001 * beta), MODEL) < 4e-3


@pytest.mark.parametrize(
    ("population", "beta"),
    [
        (nd.Degrees({0: 0.2, 1: 0.3, 6: 0.5}), 0.4),
        (nd.Correlated.with_assortativity(TWO_DEGREES, 0.5), 0.25),
        (CLUB, 0.15),
        (nx.disjoint_union(nx.star_graph(30), nx.path_graph(3)), 0.6),
    ],
    ids=["degrees", "correlated", "weights", "two parts"],
)
def test_the_level_is_where_the_curve_ends(population, beta):
    disease = SIS.with_beta(beta)
    level = nd.endemic_level(population, disease, MODEL)
    assert level > 0.1
    assert_close(prevalence(population, disease, nd.Start(0.3), [250]), level, 1e-4)


@pytest.mark.parametrize("beta", [0.05, 0.3])
def test_a_decay_is_that_of_the_curve(beta):
    early = prevalence(REGULAR, SIS.with_beta(beta), nd.Start(1e-9), [9, 10])
    rate = nd.growth_rate(REGULAR, SIS.with_beta(beta), MODEL)
    assert_close(math.log(early[1] / early[0]), rate, 1e-3)


def test_a_faint_part_of_the_network_is_not_lost():
    """One star, whose people alone stay infected, beside many more people who do not."""
    star, disease = nx.star_graph(40), SIS.with_beta(0.5)
    both = nx.disjoint_union(star, nx.circular_ladder_graph(50))
    level = nd.endemic_level(both, disease, MODEL)
    assert level > 1e-4
    assert nd.epidemic_threshold(both, disease, MODEL) < 0.5
    assert_close(prevalence(both, disease, nd.Start(0.3), [200]), level, level / 20)


@pytest.mark.parametrize("disease", [SIS.with_beta(0.6), SIRS], ids=["SIS", "SIRS"])
def test_nearer_to_simulation_than_a_closure_without_memory(disease):
    problem = REGULAR.sample(20_000, seed=1), disease, nd.Start(0.2)
    level = nd.simulate(*problem, runs=6, times=np.arange(200), seed=1)["I"][:, 80:].mean()
    memory, plain = (nd.endemic_level(REGULAR, disease, m) for m in (MODEL, "compact-pairwise"))
    assert abs(memory - level) < 0.006 < 0.025 < plain - level
    assert nd.endemic_level(REGULAR, disease.with_beta(1.05 * disease.beta), MODEL) - level > 0.02


def test_triangles_count():
    graph, disease = nx.watts_strogatz_graph(400, 6, 0.3, seed=1), SIS.with_beta(0.3)
    level = nd.simulate(graph, disease, nd.Start(0.4), runs=40, times=np.arange(120), seed=1)
    memory, triangles, degrees = (
        nd.endemic_level(*given) - level["I"][:, 30:].mean()
        for given in [
            (graph, disease, MODEL),
            (graph, disease, "triangle-pairs"),
            (nd.Degrees.from_network(graph), disease, MODEL),
        ]
    )
    assert abs(memory) < min(triangles, degrees)


@pytest.mark.parametrize("disease", [SIS.with_schedule({1: 0.1, 2: 3}), SIRS], ids=["SIS", "SIRS"])
def test_ageing_changes_nothing_on_separate_edges(disease):
    graph = nx.Graph([(0, 1, {"weight": 3}), (2, 3, {"weight": 0.5})])
    graph.add_node(4)
    nx.set_node_attributes(graph, dict(enumerate("aabbb")), "room")
    network = nd.Network.from_networkx(graph, "weight").grouped_by("room")
    exact, ours = (
        nd.solve(network, disease, nd.Start.nodes([0, 3, 4]), model=m, times=[0.5, 3], full=True)
        for m in ("master-equation", MODEL)
    )
    for name in ("I_i", "S", "incidence"):
        assert_close(ours[name], exact[name])
    assert_close(ours.groups["b"]["I"], exact.groups["b"]["I"])


def test_a_start_by_degree_is_that_of_a_graph_with_those_degrees():
    start, disease = nd.Start({2: 0.1, 5: 0.6}), SIS.with_schedule({1: 0.2})
    graph = nx.complete_bipartite_graph(2, 5)
    by_degree = nd.Correlated.from_network(graph)
    curve = nd.solve(by_degree, disease, start, model=MODEL, times=[0, 0.5, 3])
    assert_close(curve["I_k"][0], [0.1 * 5 / 7, 0.6 * 2 / 7])
    assert_close(curve.prevalence, prevalence(graph, disease, start, [0, 0.5, 3]))


@pytest.mark.parametrize(
    "population", [nd.Degrees({0: 1}), nd.Degrees({1: 1}), nd.Network.from_edges([], num_nodes=3)]
)
def test_where_nothing_can_spread(population):
    assert nd.endemic_level(population, SIS, MODEL) == 0
    assert nd.epidemic_threshold(population, SIS, MODEL) == math.inf
    assert nd.growth_rate(population, SIS, MODEL) < 0
    assert_close(prevalence(population, SIS.with_beta(0), nd.Start(0.5), [1]), 0.5 / math.e)


def test_lasting_immunity_is_refused():
    with pytest.raises(nd.ModelError, match="only if immunity wanes"):
        nd.solve(KITE, nd.SIR(beta=1, gamma=1), nd.Start(0.2), model=MODEL)
