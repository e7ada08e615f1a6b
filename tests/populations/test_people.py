"""Directed networks, personal factors and contact matrices, as populations."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netdemic as nd
from netdemic.populations.structure import summarise
from tests.support import KITE, assert_close

ARROWS = [("a", "b"), ("b", "a"), ("c", "b"), ("c", "b"), ("d", "d"), ("c", "d")]
DIRECTED = nd.Network.from_edges(ARROWS, weights=[1, 2, 3, 4, 5, 6], directed=True)
MATRIX = [[0, 1, 0, 0], [2, 0, 0, 0], [0, 7, 0, 6], [0, 0, 0, 0]]
SIR = nd.SIR(beta=0.3, gamma=1)


def aged():
    graph = nx.path_graph(["ann", "bob", "cy"])
    nx.set_node_attributes(graph, {"ann": "child", "bob": "adult", "cy": "child"}, "age")
    nx.set_node_attributes(graph, {"ann": 0.5, "bob": 1, "cy": 0.5}, "frail")
    return nd.Network.from_networkx(graph)


def test_a_directed_network_tells_the_truth_about_itself():
    assert DIRECTED.edges.tolist() == [[0, 1], [1, 0], [2, 1], [2, 3]]
    assert (DIRECTED.num_edges, DIRECTED.weights.tolist()) == (4, [1, 2, 7, 6])
    assert DIRECTED.degrees.tolist() == [1, 2, 2, 1]
    assert DIRECTED.out_degrees.tolist() == [1, 1, 2, 0]
    assert DIRECTED.in_degrees.tolist() == [1, 2, 0, 1]
    assert (DIRECTED.to_scipy().toarray().tolist(), DIRECTED.to_scipy().nnz) == (MATRIX, 4)
    bare = DIRECTED.without_weights()
    assert (bare.weights, bare.describe()["weighted"], bare.directed) == (None, False, True)
    assert_close(bare.to_scipy().toarray(), np.sign(MATRIX))
    facts = summarise(DIRECTED)
    assert (facts["num_mutual_pairs"], facts["largest_strong_component"]) == (1, 2)
    assert (facts["largest_component"], facts["max_in_degree"]) == (4, 2)


def test_every_way_in_gives_the_same_directed_network():
    others = [
        nd.Network.from_networkx(DIRECTED.to_networkx(), "weight", directed=True),
        nd.Network.from_scipy(MATRIX, weighted=True, directed=True),
    ]
    assert [each.fingerprint for each in others] == [DIRECTED.fingerprint] * 2
    assert not others[0].notes
    assert "--directed" in nd.Network.from_networkx(DIRECTED.to_networkx(), "weight").notes[0]
    assert nd.Network.from_scipy(KITE.to_scipy(), directed=True).num_edges == 10
    with pytest.raises(nd.InputError, match="DiGraph"):
        nd.Network.from_networkx(nx.path_graph(3), directed=True)


def test_only_networks_with_direction_or_factors_are_described_anew():
    forwards = nd.Network.from_edges(KITE.edges, directed=True)
    backwards = nd.Network.from_edges(KITE.edges[:, ::-1], directed=True)
    factors = [1, 2, 1, 1, 1]
    networks = [
        KITE,
        forwards,
        backwards,
        KITE.with_people(factors),
        KITE.with_people(None, factors),
    ]
    assert len({each.fingerprint for each in networks}) == 5
    added = [set(each.describe()) - set(KITE.describe()) for each in networks]
    assert added == [set(), {"directed"}, {"directed"}, {"susceptibility"}, {"infectivity"}]
    assert KITE.with_people().describe() == forwards.symmetric().describe() == KITE.describe()


def test_every_way_of_giving_factors():
    network, grouped = aged(), aged().grouped_by("age")
    for made in [
        network.with_people([0.5, 1, 0.5]),
        network.with_people("frail"),
        network.with_people({"ann": 0.5, "cy": 0.5}),
        network.with_people(pd.Series({"bob": 1, "cy": 0.5, "ann": 0.5})),
        network.with_people({"child": 0.5}, by="age"),
        grouped.with_people({"child": 0.5}),
        grouped.with_people({"ann": 0.5, "cy": 0.5}),
        network.with_people([9, 9, 9]).with_people("frail"),
    ]:
        assert (made.susceptibility.tolist(), made.infectivity) == ([0.5, 1, 0.5], None)
    made = network.with_people("frail").with_people(infectivity={"bob": 4})
    assert made.rates().toarray().tolist() == [[0, 1, 0], [2, 0, 2], [0, 1, 0]]
    assert made.weights is None
    assert made.to_scipy().toarray().tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    assert made.without_weights().fingerprint == made.fingerprint
    assert made.to_networkx().nodes["bob"]["infectivity"] == 4


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ([1, 2], "one susceptibility for each person: 3"),
        (0.5, "one susceptibility for each person"),
        ([1, -1, 1], "person 'bob' is -1"),
        ([1, 1, np.nan], "person 'cy' is missing"),
        ("age", "person 'ann' is 'child'"),
        ("frial", "'frail'"),
        ({"anne": 2}, "'ann'"),
    ],
)
def test_bad_factors_are_refused(given, words):
    with pytest.raises(nd.InputError, match=words):
        aged().with_people(given)


def test_keys_that_are_both_people_and_groups_are_refused():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: 1, 1: 1, 2: 2, 3: 2}, "year")
    network = nd.Network.from_networkx(graph).grouped_by("year")
    with pytest.raises(nd.InputError, match="by='year'"):
        network.with_people({1: 0.5})
    assert network.with_people({1: 0.5}, by="year").susceptibility.tolist() == [0.5, 0.5, 1, 1]


@pytest.mark.parametrize("kind", [nd.Degrees, nd.Correlated, nd.Clustered, nd.Weighted, nd.Groups])
def test_no_description_drops_direction_or_factors(kind):
    grouped = aged().grouped_by("age")
    directed = nd.Network.from_networkx(grouped.to_networkx().to_directed(), directed=True)
    with pytest.raises(nd.InputError, match="is directed"):
        kind.from_network(directed.grouped_by("age"))
    with pytest.raises(nd.InputError, match="infectivity"):
        kind.from_network(grouped.with_people(infectivity=[1, 2, 3]))


def test_closures_refuse_and_partners_are_named_in_either_direction():
    with pytest.raises(nd.InputError, match="is directed"):
        nd.check_closures(DIRECTED, nd.Start(0.25))
    named = nd.Vaccination(0.5, "random-partner")
    for network in (DIRECTED, DIRECTED.with_people([0, 1, 2, 3])):
        assert_close(named.doses(network), named.doses(nd.Network.from_edges(ARROWS)))


SHARES = {"young": 0.2, "adult": 0.5, "old": 0.3}
TIES = np.array([[1.6, 0.6, 0.15], [0.6, 2.5, 0.45], [0.15, 0.45, 0.6]])
CONTACTS = TIES / np.array([[0.2], [0.5], [0.3]])


def radius(matrix):
    return abs(np.linalg.eigvals(matrix)).max()


def test_r0_is_the_transmissibility_times_the_spectral_radius():
    groups = nd.Groups.from_contact_matrix(CONTACTS, SHARES)
    assert (groups.names, groups.notes) == (tuple(SHARES), ())
    assert nd.r0(groups, SIR) == pytest.approx(0.3 / 1.3 * radius(CONTACTS), rel=1e-9)
    rates = 0.3 * np.outer([1, 1, 3], [0.5, 1, 1])
    personal = groups.with_people({"young": 0.5}, [1, 1, 3])
    assert nd.r0(personal, SIR) == pytest.approx(radius(CONTACTS * rates / (1 + rates)), rel=1e-9)
    assert personal.describe()["infectivity"] == {"young": 1, "adult": 1, "old": 3}
    assert "infectivity" not in groups.describe()
    wider = nd.Groups.from_contact_matrix(CONTACTS, SHARES, dispersion=2)
    assert nd.r0(wider, SIR) == pytest.approx(1.5 * nd.r0(groups, SIR), rel=1e-6)


def test_a_sample_has_the_contacts_of_the_matrix():
    network = nd.Groups.from_contact_matrix(CONTACTS, [20, 50, 30]).sample(20_000, seed=1)
    member = np.array(network.attributes["group"])[:, None] == np.arange(3)
    counted = member.T @ (network.to_scipy() @ member) / member.sum(axis=0)[:, None]
    assert_close(counted, CONTACTS, 0.02)


def test_labels_count_rather_than_order():
    frame = pd.DataFrame(CONTACTS, list(SHARES), list(SHARES))[["old", "young", "adult"]]
    made = nd.Groups.from_contact_matrix(frame, pd.Series(SHARES).iloc[::-1] * 1000)
    assert_close(made.mixing, CONTACTS / CONTACTS.sum(axis=1, keepdims=True))
    assert_close(list(made.shares.values()), list(SHARES.values()))


def test_a_matrix_is_balanced_and_the_note_says_by_how_much():
    made = nd.Groups.from_contact_matrix([[2, 3], [1, 4]], [0.5, 0.5], names=["a", "b"])
    assert_close([each.mean for each in made.degrees.values()], [4, 6])
    [note] = made.notes
    assert "moves 10.0% of all contacts" in note
    assert "'a', from 5 to 4" in note


def test_a_transposed_matrix_gets_a_warning():
    assert "looks transposed" in nd.Groups.from_contact_matrix(CONTACTS.T, SHARES).notes[-1]
    noisy = CONTACTS * np.random.default_rng(0).uniform(0.85, 1.15, (3, 3))
    assert "transposed" not in "".join(nd.Groups.from_contact_matrix(noisy, SHARES).notes)
    assert "transposed" in "".join(nd.Groups.from_contact_matrix(noisy.T, SHARES).notes)


@pytest.mark.parametrize(
    ("matrix", "shares", "words"),
    [
        ([[1, 2, 3]], [1], "a row and a column"),
        ([[1, 2], [3]], [1, 1], "square of numbers"),
        ([[1, np.nan], [2, 1]], [1, 1], "nan in row 0 and column 1"),
        (CONTACTS, [1, 1], "3 groups"),
        (CONTACTS, {"a": 1, "b": 1}, "3 groups"),
        (CONTACTS, [1, 0, 1], "share of 1"),
        (pd.DataFrame(CONTACTS, list("abc"), list("abc")), SHARES, "'young' is no group"),
    ],
)
def test_bad_contact_matrices_are_refused(matrix, shares, words):
    with pytest.raises(nd.InputError, match=words):
        nd.Groups.from_contact_matrix(matrix, shares)
