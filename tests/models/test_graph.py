"""Models for clustered and real networks."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netdemic as nd
from netdemic.models.graph import pairs
from tests.support import BRANCHING, KARATE, KITE, TWO_DEGREES, assert_close

SIR, SEIR = nd.SIR(beta=1.5, gamma=1), nd.SEIR(beta=1.5, sigma=2, gamma=1)
GRAPH_MODELS = ["message-passing", "triangle-pairs"]


@st.composite
def trees(draw):
    size = draw(st.integers(3, 6))
    edges = [(draw(st.integers(0, v - 1)), v) for v in range(1, size)]
    weights = draw(st.lists(st.floats(0, 3), min_size=size - 1, max_size=size - 1) | st.none())
    people, cases = draw(st.permutations(range(size))), draw(st.integers(1, 2))
    start = nd.Start.nodes(people[:cases], people[cases : cases + draw(st.integers(0, 1))])
    return nd.Network.from_edges(edges, weights=weights), start


@settings(max_examples=15)
@given(trees())
@pytest.mark.parametrize("disease", [SIR, SEIR, SIR.with_schedule({0.5: 0.2, 1: 2})], ids=repr)
def test_exact_on_trees(disease, problem):
    tree, start = problem
    exact, *curves = (
        nd.solve(tree, disease, start, model=m, times=[0, 0.7, 2, 9], full=True)
        for m in ["master-equation", *GRAPH_MODELS]
    )
    for curve in curves:
        for name in ("S", "I", "incidence", "risk", "I_i"):
            assert_close(curve[name], exact[name], 1e-5 if name == "incidence" else 1e-6)
        assert_close(curve["risk_over_time"][-1], exact.risk)


def test_message_passing_is_exact_on_a_tree_for_a_branching_disease():
    problem = nx.path_graph(4), BRANCHING, nd.Start.nodes([1])
    exact, ours = (
        nd.solve(*problem, model=m, times=[1, 3]) for m in ("master-equation", "message-passing")
    )
    assert_close([ours["A"], ours["S"]], [exact["A"], exact["S"]])


@pytest.mark.parametrize("model", GRAPH_MODELS)
@pytest.mark.parametrize("size", [10, 5000])
def test_without_triangles_a_regular_graph_gives_the_edge_based_model(model, size):
    rest = nd.SIR(beta=2, gamma=1), nd.Start(0.01, 0.05)
    ours = nd.solve(nx.circular_ladder_graph(size), *rest, model=model, times=[1, 3, 8])
    expected = nd.solve(nd.Degrees.regular(3), *rest, times=[1, 3, 8])
    for name in ("S", "I", "incidence"):
        assert_close(ours[name], expected[name], 1e-6 if size == 10 else 1e-3)


@pytest.mark.parametrize("disease", [SIR, SEIR], ids=repr)
def test_the_hazards_of_triangle_pairs_are_those_of_its_formula(disease):
    graph, random = nx.karate_club_graph(), np.random.default_rng(1)
    weights = random.random(graph.number_of_edges())
    network = nd.Network.from_edges(list(graph.edges), weights=weights)
    table = pairs.table_of(disease)
    c, w = np.array(table.c), network.to_scipy().toarray()
    chances = random.random((network.num_edges, len(c), len(c)))
    joint = {}
    for (u, v), each in zip(network.edges.tolist(), chances, strict=True):
        joint[u, v], joint[v, u] = each, each.T

    def hazard(j, i, a):
        total = w[j, i] * c[a]
        for k in set(graph[j]) - {i}:
            q = joint[j, k][0]
            if k in graph[i]:
                q = q * joint[i, k][a] / joint[j, k].sum(axis=0)
            total += w[j, k] * (c @ q) / q.sum()
        return total

    found = pairs.hazards(chances.ravel(), pairs.graph_of(network, 1e-9), table.c)
    assert_close(found, [hazard(j, i, a) for j, i in joint for a in range(len(c))], 1e-12)


def test_triangle_pairs_is_far_nearer_on_a_clustered_graph():
    problem = nx.watts_strogatz_graph(2000, 8, 0.1, seed=1), SIR.with_beta(0.6), nd.Start(0.05)
    times = np.linspace(0, 10, 21)
    truth = nd.simulate(*problem, runs=1000, times=times, seed=1).mean["S"]
    ebcm, clustered, triangles = (
        abs(nd.solve(*problem, model=m, times=times)["S"] - truth).max()
        for m in ("ebcm", "clustered-pairwise", "triangle-pairs")
    )
    assert 3 * triangles < clustered < ebcm


def test_message_passing_overstates_every_risk():
    exact, ours = (
        nd.solve(KITE, SIR, nd.Start.nodes([4]), model=m)
        for m in ("master-equation", "message-passing")
    )
    assert (ours.risk >= exact.risk - 1e-7).all()
    assert ours.risk.sum() > exact.risk.sum() + 0.01


@pytest.mark.parametrize("weight", [None, "weight"])
def test_the_threshold_is_that_of_the_non_backtracking_matrix(weight):
    graph = nx.karate_club_graph()
    network = nd.Network.from_networkx(graph, weight)
    beta = nd.epidemic_threshold(network, SIR, model="message-passing")
    steps = [
        (u, v, beta * w) for u, v, w in graph.to_directed().edges(data=weight or "none", default=1)
    ]
    matrix = [[(v == x and y != u) * b / (b + 1) for x, y, b in steps] for u, v, _ in steps]
    assert_close(abs(np.linalg.eigvals(matrix)).max(), 1, 1e-9)
    below, above = (
        nd.final_size(network, SIR.with_beta(beta * f), model="message-passing")
        for f in (0.999, 1.001)
    )
    assert below == 0
    assert 1e-4 < above < 0.01


def test_the_spectrum_of_a_large_graph_and_of_a_tree():
    stars = nx.complete_bipartite_graph(20, 50)
    assert_close(nd.r0(stars, SIR, model="message-passing"), 0.6 * (19 * 49) ** 0.5)
    assert nd.epidemic_threshold(nx.balanced_tree(3, 6), SIR, model="message-passing") == math.inf


@pytest.mark.parametrize(
    "start", [nd.Start(0.01, 0.2), nd.Start.nodes([0]), nd.Start.nodes([11], [0])], ids=repr
)
def test_the_fixed_point_is_where_the_messages_end(start):
    two_clubs = nx.disjoint_union(KARATE.to_networkx(), nx.complete_graph(5))
    curve = nd.solve(two_clubs, SIR, start, model="message-passing")
    assert_close(
        nd.final_size(two_clubs, SIR, start, model="message-passing"), curve.cumulative[-1]
    )


@pytest.mark.parametrize(
    "model",
    [
        *GRAPH_MODELS,
        "all-pairs",
        "conditioned-pairs",
        "clustered-pairwise",
        "mean-field",
        "master-equation",
    ],
)
@pytest.mark.parametrize(
    ("network", "beta", "gamma", "start", "size"),
    [
        (KITE, 0, 1, nd.Start(0.2), 0.2),
        (nx.cycle_graph(5), 1, 0, nd.Start.nodes([0]), 1),
        (KITE, 1, 1, nd.Start(0), 0),
        (KITE, 1, 1, nd.Start(1), 1),
        (nx.cycle_graph(5), 1e6, 1e-6, nd.Start.nodes([0]), 1),
        (KITE, 1e-6, 1e6, nd.Start(0.2), 0.2),
        (nd.Network.from_edges([], num_nodes=5), 1, 1, nd.Start(0.2), 0.2),
    ],
)
def test_extremes(model, network, beta, gamma, start, size):
    curve = nd.solve(network, nd.SIR(beta=beta, gamma=gamma), start, model=model)
    assert_close(curve.cumulative[-1], size)
    assert all(np.isfinite(curve[name]).all() for name in curve.names)


def test_clustered_pairwise_conserves_pairs_and_has_the_right_limit():
    curve = nd.solve(KARATE, SIR, nd.Start(0.1), model="clustered-pairwise", times=[0.3, 1, 4])
    assert_close(curve["SS"] + curve["SI"] + curve["SR"], curve["S_k"] @ curve["degrees"])
    flat = nd.solve(
        TWO_DEGREES, SIR.with_beta(0.3), nd.Start(0.01), model="clustered-pairwise", times=[2, 5]
    )
    assert_close(flat["S"], [0.9458694, 0.8203770])
