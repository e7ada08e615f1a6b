"""All pairs, and the same given the number of cases."""

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from netdemic.models.exact.draws import exact_start
from netdemic.models.graph import all_pairs
from netdemic.models.graph.first_pairs import first_pairs
from netdemic.models.graph.pairs import table_of
from tests.support import KARATE, KITE, assert_close

SIR, SEIR = nd.SIR(beta=1.5, gamma=1), nd.SEIR(beta=1.5, sigma=2, gamma=1)
MODELS = ["all-pairs", "conditioned-pairs"]
TIMES = np.linspace(0, 8, 17)


def _in_groups():
    graph = nx.lollipop_graph(4, 4)
    nx.set_node_attributes(graph, dict(enumerate("aaabbbcc")), "room")
    return nd.Network.from_networkx(graph).grouped_by("room")


ROOMS = _in_groups()
STARTS = [
    nd.Start.cases(1),
    nd.Start(0.25, 0.25),
    nd.Start({2: 0.5, 3: 0.4}, {1: 1}),
    nd.Start.groups({"a": 0.2, "b": 0.2, "c": 0.4}, 0.25),
    nd.Start.nodes([1], [5]),
    nd.Start.partners_of_random(0.1, seed=1),
    nd.Start.cases(2, vaccination=nd.Vaccination(0.3, "highest-degree")),
    nd.Start.nodes([1], vaccination=nd.Vaccination(0.4, "random-partner", efficacy=0.7)),
    nd.Start.nodes([1], vaccination=nd.Vaccination.groups({"a": 0.5, "b": 0.5}, efficacy=0.6)),
    nd.Start.cases(7, vaccination=nd.Vaccination(0.25)),
]
BY_CHANCE = [  # A step draws from a chance number of people.
    nd.Start.cases(2, vaccination=nd.Vaccination(0.5, efficacy=0.5)),
    nd.Start({2: 0.5, 3: 0.4}, {2: 0.3}),
]


def gaps(*problem, models):
    """Each model's largest gap to the master equation, in any state."""
    exact, *curves = (
        nd.solve(*problem, model=model, times=TIMES) for model in ["master-equation", *models]
    )
    return [max(abs(curve[s] - exact[s]).max() for s in exact.states) for curve in curves]


@pytest.mark.parametrize("start", [*STARTS, *BY_CHANCE], ids=repr)
def test_the_first_pairs_are_those_of_every_possible_draw(start):
    status, chances = exact_start(start.placement(ROOMS), 8)
    marks, (i, j) = np.eye(3)[status], np.tril_indices(8, -1)
    alone, together = first_pairs(start.placement(ROOMS), 8)
    assert_close(alone, np.einsum("uda,d->au", marks, chances), 1e-9)
    exact = np.einsum("pda,pdb,d->pab", marks[i], marks[j], chances)
    assert_close(together, exact, 0.06 if start in BY_CHANCE else 1e-9)


def test_the_kernel_is_the_equations():
    """On more people than one block holds, with weights, against the docstring in plain loops."""
    graph, rng = nx.gnp_random_graph(35, 0.15, seed=1), np.random.default_rng(1)
    nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
    lower, table = np.tril_indices(35, -1), np.zeros((35, 35, 3, 3))
    table[lower] = rng.dirichlet(np.ones(9), len(lower[0])).reshape(-1, 3, 3)
    table += table.transpose(1, 0, 3, 2)

    def infected(j, i, k):
        if k == i:
            return np.array([0, 1, 0])
        ij, jk, ik = table[i, j], table[j, k], table[i, k]
        below = np.sqrt(jk.sum(axis=0) * ik.sum(axis=0))
        if graph.has_edge(i, j) and not graph.has_edge(i, k):
            below = ij / np.sqrt(ij.sum(axis=0) * jk.sum(axis=1)) @ jk * below / jk.sum(axis=0)
        q = jk[0] * ik / below
        return q[:, 1] / q.sum(axis=1)

    expected = [
        sum((edge["weight"] * infected(j, i, k) for k, edge in graph[j].items()), np.zeros(3))
        for pair in zip(*lower, strict=True)
        for j, i in (pair, pair[::-1])
    ]
    partners = all_pairs.partners_of(nd.Network.from_networkx(graph, "weight"), 1e-9)
    found = all_pairs.hazards(table[lower].ravel(), partners, table_of(SIR).c)
    assert_close(found, np.ravel(expected), 1e-12)


@pytest.mark.parametrize("graph", [nx.cubical_graph(), nx.complete_bipartite_graph(3, 4)], ids=str)
@pytest.mark.parametrize("start", [nd.Start.cases(1), nd.Start.nodes([0])], ids=repr)
def test_cycles_without_triangles_against_the_master_equation(graph, start):
    triangles, pairs, conditioned = gaps(graph, SIR, start, models=["triangle-pairs", *MODELS])
    assert pairs < 0.6 * triangles
    assert conditioned < 0.02


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("start", [*STARTS, *BY_CHANCE], ids=repr)
def test_every_start_with_groups_and_a_schedule(model, start):
    problem = ROOMS, SIR.with_schedule({0.5: 0.2, 1: 1}), start
    exact, ours = (
        nd.solve(*problem, model=m, times=TIMES, full=True) for m in ("master-equation", model)
    )
    assert_close(ours["S_i"][0], exact["S_i"][0])
    assert_close(ours.risk, exact.risk, 0.06)
    assert_close(ours.risk.mean(), ours.cumulative[-1])
    assert_close(ours.groups["b"]["S"], ours["S_i"][:, 3:6].mean(axis=1))


@pytest.mark.parametrize(
    ("model", "disease"), [*((model, SIR) for model in MODELS), ("all-pairs", SEIR)], ids=repr
)
def test_weights_and_stages(model, disease):
    """Exact where only one path leads anywhere, and near on a cycle."""
    path = nd.Network.from_edges([(0, 1), (1, 2)], weights=[0.4, 2])
    assert gaps(path, disease, nd.Start.nodes([1]), models=[model])[0] < 1e-3
    ring = nd.Network.from_edges([(0, 1), (1, 2), (2, 3), (0, 3)], weights=[0.2, 2, 1, 3])
    assert gaps(ring, disease, nd.Start.cases(1), models=[model])[0] < 0.05


def test_conditioning_follows_outbreaks_that_die_out():
    problem = nx.complete_graph(24), SIR.with_beta(0.1), nd.Start.cases(1)
    truth = nd.simulate(*problem, runs=20_000, times=TIMES, seed=1).mean["S"]
    pairs, conditioned = (
        abs(nd.solve(*problem, model=model, times=TIMES)["S"] - truth).max() for model in MODELS
    )
    assert conditioned < 0.01 < 0.025 < pairs


def test_an_outbreak_that_begins_established_needs_no_conditioning():
    pairs, conditioned = (
        nd.solve(KARATE, SIR.with_beta(0.4), nd.Start.cases(10), model=model, times=TIMES)
        for model in MODELS
    )
    assert_close(conditioned["S"], pairs["S"], 1e-3)


@pytest.mark.parametrize(
    ("message", "model", "graph", "disease", "measures"),
    [
        ("at most 1,500 people", "all-pairs", nx.cycle_graph(1501), SIR, []),
        ("at most 1,125 people", "all-pairs", nx.cycle_graph(1126), SEIR, []),
        ("would take too long", "all-pairs", nx.complete_graph(330), SIR, []),
        ("infected twice", "all-pairs", KITE, nd.SIS(beta=1, gamma=1), []),
        ("fixed time", "all-pairs", KITE, SIR, [nd.Isolation(delay=1)]),
        ("fixed time", "triangle-pairs", KITE, SIR, [nd.Isolation(delay=1)]),
        ("at most 200 people", "conditioned-pairs", nx.cycle_graph(201), SIR, []),
        ("no equations for", "conditioned-pairs", KITE, SEIR, []),
    ],
)
def test_refusals(message, model, graph, disease, measures):
    with pytest.raises(nd.ModelError, match=message):
        nd.solve(graph, disease, nd.Start.cases(1), model=model, measures=measures)


def test_a_forecast_turns_to_them_only_when_it_must():
    easy = nd.forecast(nx.petersen_graph(), SIR.with_beta(0.1), nd.Start(0.5), seed=1)
    assert all("a cheaper model is accurate" in easy.skipped[model] for model in MODELS)
    lockdown = SIR.with_beta(0.4).with_schedule({3: 0.2})
    hard = nd.forecast(nx.complete_bipartite_graph(7, 8), lockdown, nd.Start.cases(1), seed=1)
    assert hard.recommended == "conditioned-pairs"
