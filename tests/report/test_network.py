"""The report's picture of the network: its groups, its layout and the outbreak that it plays."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import netdemic as nd
from netdemic.report.network import grouping, layout, replay, scene, section
from netdemic.report.portrait import Portrait
from tests.support import KARATE, TWO_DEGREES

CLUBS = KARATE.grouped_by("club")
FLU, TWO = nd.SIR(beta=0.5, gamma=1), nd.Start.cases(2)
SHIFTS = nd.Timed.timetable([(KARATE, 1), (None, 0.5)]).starting_at("random")
CASES = {
    "fixed": (CLUBS, FLU, {}),
    "latent": (CLUBS, nd.SEIR(beta=0.5, sigma=1, gamma=1), {}),
    "schedule": (CLUBS, FLU.with_schedule({1: 0.5}), {}),
    "timed": (SHIFTS, FLU, {}),
    "measures": (CLUBS, FLU, {"measures": [nd.Isolation(0.5, delay=0.5)]}),
    "sis": (CLUBS, nd.SIS(beta=0.5, gamma=1), {"times": np.linspace(0, 7.3, 30)}),
}


def forecast(population, disease=FLU, **options):
    return nd.forecast(population, disease, TWO, models=[], max_runs=60, seed=1, **options)


@pytest.fixture(scope="module")
def clubs():
    return scene.make(forecast(CLUBS))


@pytest.mark.parametrize("case", CASES)
def test_the_outbreak_played_is_the_typical_one_of_the_chart(case):
    population, disease, options = CASES[case]
    made = forecast(population, disease, **options)
    played, typical = scene.make(made), Portrait(made).outbreaks[0]
    counts, states = np.array(played["counts"]), np.array([[*row] for row in played["states"]], int)
    assert counts[played["peak"], 2] == round(34 * typical.prevalence.max())
    assert counts[-1, 4] == round(34 * typical.cumulative[-1]) > 2
    assert (counts[:, :4] == [np.bincount(row, minlength=4) for row in states]).all()
    assert counts[:, 1].any() == (case == "latent")
    assert (np.diff(states, axis=0) < 0).any() == (case == "sis") == (not played["over"])
    assert scene.checked(json.loads(json.dumps(played))) == played


def test_each_mark_is_its_own_person():
    """Only the first case's own component can fall ill, and it is the smaller group."""
    graph = nx.disjoint_union(nx.complete_graph(9), nx.star_graph(4))
    nx.set_node_attributes(graph, {u: "star" if u > 8 else "clique" for u in graph}, "part")
    network = nd.Network.from_networkx(graph).grouped_by("part")
    made = nd.forecast(network, FLU, nd.Start.nodes([9]), models=[], max_runs=60, seed=1)
    played = scene.make(made)
    assert played["states"][0] == "0" * 9 + "20000"  # The hub is in the middle.
    assert {row[:9] for row in played["states"]} == {"0" * 9}
    assert played["meetings"] == [[72, 0], [0, 8]]


def test_a_large_drawn_network_is_sampled_but_counted_whole():
    made = nd.forecast(
        TWO_DEGREES, FLU, nd.Start(0.01), num_nodes=3000, models=[], max_runs=4, seed=1
    )
    played = scene.make(made)
    assert played["kind"] == "partners"
    assert sum(played["drawn"]) == pytest.approx(scene.MOST_DRAWN, abs=3)
    assert {sum(row[:4]) for row in played["counts"]} == {3000} == {sum(played["sizes"])}
    assert "chosen at random" in section.render(played)


def test_it_says_why_there_is_no_picture():
    played = scene.make(nd.forecast(TWO_DEGREES, FLU, nd.Start(0.01), seed=1))
    assert "not one set of people" in section.render(scene.checked(played))
    assert section.render(None) == ""


def test_meetings_agree_with_networkx(clubs):
    graph = nx.karate_club_graph()
    order = {name: n for n, name in enumerate(clubs["names"])}
    expected = nx.attribute_mixing_matrix(graph, "club", mapping=order, normalized=False)
    assert clubs["meetings"] == expected.tolist()


def test_clusters_are_the_planted_ones():
    graph = nx.planted_partition_graph(5, 30, 0.5, 0.01, seed=1)
    graph.add_node(150)
    kind, names, group = grouping.group_people(nd.Network.from_networkx(graph))
    assert (kind, names[group[150]]) == ("clusters", "No partners")
    assert sorted(map(tuple, map(np.unique, group[:150].reshape(5, 30)))) == [
        (g,) for g in range(5)
    ]
    everyone = nd.Network.from_networkx(nx.complete_graph(6))
    assert grouping.group_people(everyone).names == ["5 partners"]


def test_small_groups_are_joined_if_there_are_too_many():
    ring = nd.Network.from_networkx(nx.cycle_graph(100))
    homes = replace(ring, attributes={"home": [max(u // 2, 9) for u in range(100)]})
    _, names, group = grouping.group_people(homes.grouped_by("home"))
    assert (names[0], names[-1], len(names)) == ("9", "12 smaller groups", grouping.MOST_GROUPS)
    assert np.bincount(group)[[0, -1]].tolist() == [20, 24]


@pytest.mark.parametrize(
    "sizes",
    [
        [1],
        [800],
        [799, 1],
        [8, 27, 11, 29],
        [66] * 12,
        [789, *[1] * 11],
        [771, *[1] * 29],
        [27] * 30,
    ],
)
def test_nobody_overlaps_or_leaves_the_picture(sizes):
    meetings = np.random.default_rng(1).random((len(sizes),) * 2)
    made = layout.lay_out(sizes, meetings + meetings.T)
    assert len(made.people) == sum(sizes)
    assert pdist(made.people).min(initial=np.inf) > 1.5 * made.spacing > 1.5 * 2.5
    assert (made.people > made.spacing).all()
    assert (made.people < np.array([layout.WIDTH, made.height]) - made.spacing).all()


@pytest.mark.parametrize(
    "damage",
    [
        {"peak": 10**6},
        {"drawn": [17, 0]},
        {"names": ["a"]},
        {"kind": "x"},
        {"states": ["9"]},
        {"meetings": [[1, -1], [1, 1]]},
    ],
)
def test_a_damaged_picture_is_refused(clubs, damage):
    with pytest.raises(ValueError, match=r"."):
        scene.checked(clubs | damage)


def test_without_its_script_the_page_shows_the_peak(clubs):
    page = section.render(clubs, lambda t: f"<moment> {t}").partition("<script>")[0]
    most = max(row[replay.INFECTIOUS] for row in clubs["counts"])
    assert f'<b data-count="2">{most}</b> infectious' in page
    assert page.partition('data-state="2"')[2].partition("/>")[0].count("M") == most
    assert "<moment>" not in page
