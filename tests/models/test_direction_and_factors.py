"""Rates that differ with the direction of an edge or from person to person."""

import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import expm

import netdemic as nd
from tests.support import (
    BRANCHING,
    KARATE,
    SIRS,
    Z,
    assert_close,
    assert_simulation_matches,
    z_score,
)

TIMES = np.array([0, 0.5, 1.5, 4])
SIR, SIS = nd.SIR(beta=1.1, gamma=0.8), nd.SIS(beta=1.1, gamma=0.8)
FIRST = nd.Start.nodes([0])
ARROWS = [(0, 1), (1, 0), (1, 2), (2, 0), (2, 3), (4, 3), (3, 1)]
WEIGHTS = [2, 0.3, 1, 0.7, 1.5, 1, 0.4]
SUSCEPTIBILITY, INFECTIVITY = [1, 0.4, 2, 1.2, 0.7], [1.5, 2, 0.3, 1, 0]
TREE = [(0, 1), (1, 2), (1, 3), (3, 4)]
FACTORS = (SUSCEPTIBILITY, INFECTIVITY)
DIRECTED = nd.Network.from_edges(ARROWS, 5, WEIGHTS, directed=True)
BOTH = DIRECTED.with_people(*FACTORS)
PERSONAL = nd.Network.from_edges([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)]).with_people(*FACTORS)


def plain_rates(pairs, weights, susceptibility=(1,) * 5, infectivity=(1,) * 5):
    return {(u, v): w * infectivity[u] * susceptibility[v] for (u, v), w in zip(pairs, weights)}  # noqa: B905


def plain_susceptible(rates, disease, after):
    """Each person's chance of being susceptible, from a dense matrix of all configurations."""
    states = ["".join(each) for each in itertools.product(sorted({"S", "I", after}), repeat=5)]
    flows = np.zeros((len(states),) * 2)
    for at, state in enumerate(states):
        moves = [(u, after, disease.gamma) for u in range(5) if state[u] == "I"]
        moves += [
            (v, "I", disease.beta * rate)
            for (u, v), rate in rates.items()
            if state[u] + state[v] == "IS"
        ]
        for u, to, rate in moves:
            flows[at, states.index(state[:u] + to + state[u + 1 :])] += rate
            flows[at, at] -= rate
    chances = np.array([expm(flows * t)[states.index("ISSSS")] for t in TIMES])
    return chances @ (np.array([list(state) for state in states]) == "S")


def by_person(network, disease, model, start=FIRST):
    return nd.solve(network, disease, start, model=model, times=TIMES, full=True).variables["S_i"]


@pytest.mark.parametrize(("disease", "after"), [(SIR, "R"), (SIS, "S")])
def test_the_master_equation_is_the_plain_calculation(disease, after):
    both_ways = [*PERSONAL.edges.tolist(), *PERSONAL.edges[:, ::-1].tolist()]
    for network, rates in [
        (DIRECTED, plain_rates(ARROWS, WEIGHTS)),
        (BOTH, plain_rates(ARROWS, WEIGHTS, *FACTORS)),
        (PERSONAL, plain_rates(both_ways, [1] * 10, *FACTORS)),
    ]:
        exact = plain_susceptible(rates, disease, after)
        assert_close(by_person(network, disease, "master-equation"), exact)


@pytest.mark.parametrize(
    "disease",
    [SIR, SIS, BRANCHING, SIR.with_schedule({1: 0.5}), SIS.with_beta(7)],
    ids=["percolation", "sis", "branching", "schedule", "queue"],
)
def test_simulation_is_the_master_equation(disease):
    times = TIMES * 1.1 / disease.beta
    assert_simulation_matches(BOTH, BOTH, disease, FIRST, times, 150_000, "master-equation")


def test_the_measures_and_traces_keep_to_the_rates():
    idle = [nd.Tracing(0.5, length=1), nd.Isolation(1, delay=0, begin=50)]
    made = nd.simulate(BOTH, SIR, FIRST, measures=idle, runs=100_000, times=TIMES, seed=1)
    for beta, agrees in [(1.1, True), (1.1 * 1.05, False)]:
        exact = nd.solve(BOTH, SIR.with_beta(beta), FIRST, model="master-equation", times=TIMES)
        assert (z_score(made["S"], exact["S"]) < Z) == agrees
    for seed in range(30):
        infectors = nd.trace_outbreak(BOTH, SIR.with_beta(9), FIRST, seed=seed).infectors
        assert {(u, v) for v, u in enumerate(infectors.tolist()) if u >= 0} <= {*ARROWS} - {(4, 3)}


@pytest.mark.parametrize("disease", [SIR, BRANCHING])
def test_message_passing_is_exact_on_a_directed_tree(disease):
    arrows = [*TREE, (2, 1), (1, 0)]
    tree = nd.Network.from_edges(arrows, 5, WEIGHTS[:6], directed=True).with_people(*FACTORS)
    for start in (FIRST, nd.Start.nodes([2]), nd.Start.nodes([3])):
        exact = by_person(tree, disease, "master-equation", start)
        assert_close(by_person(tree, disease, None, start), exact)
        size = nd.final_size(tree, disease, start, model="master-equation")
        assert_close(nd.final_size(tree, disease, start), size)


@pytest.mark.parametrize(
    ("model", "gap"),
    [
        ("message-passing", 1e-6),
        ("triangle-pairs", 1e-6),
        ("all-pairs", 0.02),
        ("conditioned-pairs", 0.02),
    ],
)
def test_models_of_a_real_graph_use_each_factor_the_right_way_round(model, gap):
    tree = nd.Network.from_edges(TREE, 5, WEIGHTS[:4]).with_people(*FACTORS)
    exact = by_person(tree, SIR, "master-equation")
    assert_close(by_person(tree, SIR, model), exact, gap)
    assert abs(by_person(tree.with_people(*FACTORS[::-1]), SIR, model) - exact).max() > 0.2


@pytest.mark.parametrize(
    ("model", "disease", "gap"),
    [("triangle-pairs", SIR, 0.02), ("triangle-pairs", SIS, 0.02), ("memory-pairs", SIS, 0.02)],
)
def test_pairs_use_factors_within_triangles(model, disease, gap):
    exact = by_person(PERSONAL, disease, "master-equation")[:2]
    swapped = PERSONAL.with_people(INFECTIVITY, SUSCEPTIBILITY)
    assert_close(by_person(PERSONAL, disease, model)[:2], exact, gap)
    assert abs(by_person(swapped, disease, model)[:2] - exact).max() > 5 * gap


@pytest.mark.parametrize("model", ["ebcm", "message-passing", "triangle-pairs", "memory-pairs"])
def test_factors_that_all_share_are_another_beta(model):
    graph = nd.Network.from_edges(list(nx.karate_club_graph().edges))
    scaled, disease = graph.with_people([0.5] * 34, [3] * 34), SIS if "pairs" in model else SIR
    assert nd.growth_rate(scaled, disease, model) == pytest.approx(
        nd.growth_rate(graph, disease.with_beta(1.5 * disease.beta), model), rel=1e-6
    )


def plain_radius(network, chance):
    """Of the dense matrix that takes an infection along u → v to one along v → w, for w ≠ u."""
    rates = network.rates().toarray()
    edges = np.argwhere(rates).tolist()
    onward = [[(v == x and w != u) * chance(rates[x, w]) for x, w in edges] for u, v in edges]
    return abs(np.linalg.eigvals(np.array(onward, dtype=float))).max()


@pytest.mark.parametrize("seed", range(4))
def test_r0_and_growth_of_a_directed_network_are_those_of_its_walks(seed):
    rng = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(25, 60, seed=seed, directed=True)
    bare = nd.Network.from_networkx(graph, directed=True)
    for network in (bare, bare.with_people(rng.choice([0, 1, 1, 1, 2], 25), rng.random(25) * 2)):
        expected = plain_radius(network, lambda w: 1.1 * w / (1.1 * w + 0.8))
        assert nd.r0(network, SIR) == pytest.approx(expected, rel=1e-8)
        r = nd.growth_rate(network, SIR)
        at_that_rate = plain_radius(network, lambda w, r=r: 1.1 * w / (1.1 * w + 0.8 + r))
        assert at_that_rate == pytest.approx(1, rel=1e-6)
        start = nd.Start.nodes([seed])
        late = nd.solve(network, SIR, start, times=[0, 200]).cumulative[-1]
        assert_close(nd.final_size(network, SIR, start), late)


def test_a_ring_and_a_chain():
    ring = nd.Network.from_edges([(u, (u + 1) % 2000) for u in range(2000)], directed=True)
    assert nd.r0(ring, SIR) == pytest.approx(1.1 / 1.9)
    chain = nd.Network.from_edges(ring.edges[:-1], directed=True)
    assert nd.r0(chain, SIR) == 0
    assert nd.final_size(chain, SIR, nd.Start.nodes([1998])) == pytest.approx((1 + 1.1 / 1.9) / 2e3)


def test_a_large_directed_network_has_the_r0_and_size_of_its_poisson_degrees():
    pairs = np.random.default_rng(1).integers(20_000, size=(80_000, 2))
    network = nd.Network.from_edges(pairs, 20_000, directed=True)
    disease = nd.calibrate(network, SIR, r0=2)
    assert disease.beta == pytest.approx(0.8, rel=0.02)  # Half of four edges transmit.
    assert nd.final_size(network, disease) == pytest.approx(0.7968, abs=0.01)


@pytest.mark.parametrize("disease", [SIR, SIS, SIRS])
def test_no_model_ignores_direction_or_factors(disease):
    real = {"message-passing", "triangle-pairs", "memory-pairs", "all-pairs", "conditioned-pairs"}
    for network, able in [(DIRECTED, {"message-passing"}), (PERSONAL, real)]:
        for name in set(nd.models.registry.NAMES) - able - {"master-equation"}:
            with pytest.raises(nd.ModelError, match=r"Models that apply: .*master-equation"):
                nd.solve(network, disease, FIRST, model=name)
    with pytest.raises(nd.ModelError, match="is directed"):
        nd.r0(DIRECTED, SIR, "ebcm")
    with pytest.raises(nd.ModelError, match="only by group"):
        nd.r0(PERSONAL, SIR, "ebcm")


@pytest.mark.parametrize("model", ["ebcm", "message-passing"])
def test_where_nobody_is_susceptible_cases_only_recover(model):
    network = PERSONAL.symmetric().with_people([0] * 5)
    assert nd.r0(network, SIR, model) == 0
    assert nd.growth_rate(network, SIR, model) == pytest.approx(-0.8)


def test_the_endemic_level_with_partners_whom_nothing_can_infect():
    network = KARATE.without_weights().with_people({0: 0, 1: 0})
    late = nd.solve(network, SIS, nd.Start(0.5), times=[0, 60]).prevalence[-1]
    assert_close(nd.endemic_level(network, SIS), late)


def test_no_change_of_variable_drops_a_factor():
    curve = nd.solve(nd.Network.from_edges(TREE).with_people([2] * 5), SIR, nd.Start(0.2))
    with pytest.raises(nd.ModelError, match="personal factors"):
        nd.change_variables(curve, "compact-pairwise")


def test_the_default_model_is_one_that_applies():
    assert nd.solve(DIRECTED, SIR, FIRST).model == "message-passing"
    assert nd.solve(DIRECTED, SIS, FIRST, times=TIMES).model == "master-equation"
    assert nd.solve(PERSONAL, SIR, FIRST).model == "message-passing"
    assert nd.solve(PERSONAL, SIS, FIRST, times=TIMES).model == "triangle-pairs"
    assert nd.r0(DIRECTED, SIS) == nd.r0(DIRECTED, SIR) > 0


AGES = nd.Groups(
    {"young": 0.3, "adult": 0.5, "old": 0.2},
    {
        "young": nd.Degrees.poisson(6),
        "adult": nd.Degrees({2: 0.5, 8: 0.5}),
        "old": nd.Degrees.regular(3),
    },
    [[0.7, 0.2, 0.1], [0.2, 0.7, 0.1], [0.2, 0.4, 0.4]],
    balance=True,
).with_people({"young": 0.4, "old": 2}, {"young": 2.5, "adult": 0.6})
SLOW = nd.SIR(beta=0.6, gamma=1)


def test_the_edge_based_model_of_groups_with_factors_is_what_samples_do():
    start = nd.Start.groups({"young": 0.05}, {"adult": 0.1})
    made = [
        nd.simulate(AGES.sample(30_000, seed), SLOW, start, runs=1, times=TIMES, seed=seed)
        for seed in range(30)
    ]
    samples = np.vstack([np.hstack([run.mean.groups[g]["S"] for g in AGES.names]) for run in made])
    for beta, agrees in [(0.6, True), (0.63, False)]:
        groups = nd.solve(AGES, SLOW.with_beta(beta), start, times=TIMES).groups
        later = np.arange(12) % 4 > 0
        expected = np.hstack([groups[g]["S"] for g in AGES.names])
        assert (z_score(samples[:, later], expected[later]) < Z) == agrees


def test_its_final_size_growth_and_incidence_are_those_of_its_curve():
    curve = nd.solve(AGES, BRANCHING, nd.Start(0.01), times=[0, 2 - 1e-4, 2, 2 + 1e-4, 100])
    assert_close(nd.final_size(AGES, BRANCHING, nd.Start(0.01)), curve.cumulative[-1])
    assert_close(curve["incidence"][2], (curve["S"][1] - curve["S"][3]) / 2e-4, 1e-4)
    early = nd.solve(AGES, SLOW, nd.Start(1e-12), times=[0, 10, 11]).prevalence
    assert nd.growth_rate(AGES, SLOW) == pytest.approx(np.log(early[2] / early[1]), rel=1e-3)


def test_with_a_fixed_period_the_chance_of_an_epidemic_is_the_size_with_factors_exchanged():
    fixed = nd.SIR(beta=0.5, infectious_period=nd.Duration.fixed(1))
    exchanged = AGES.with_people(AGES.factors["infectivity"], AGES.factors["susceptibility"])
    assert_close(nd.epidemic_probability(AGES, fixed), nd.final_size(exchanged, fixed))
    assert abs(nd.final_size(AGES, fixed) - nd.final_size(exchanged, fixed)) > 0.01


def test_a_grouped_network_with_factors_by_group_keeps_the_edge_based_model():
    network = AGES.sample(3000, seed=1)
    assert nd.solve(network, SLOW, nd.Start(0.01)).model == "ebcm"
    assert nd.r0(network, SLOW) == pytest.approx(nd.r0(nd.Groups.from_network(network), SLOW))
    assert nd.r0(network, SLOW) == pytest.approx(nd.r0(AGES, SLOW), rel=0.05)
