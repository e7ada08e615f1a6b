"""A small file for each quirk that was met in a public one."""

import pytest

import netdemic as nd
from tests.io.samples import CASES, size, spell, ties

NETWORKS = {
    "two-part-ids.csv": (8, "H1_1-H1_2 H1_1-H1_3 H1_2-H1_3 H2_1-H2_2 H2_2-H2_3 H3_1-H3_2"),
    "unknown-as-minus-one.csv": (8, "1-2 1-3 4-5 2-8"),
    "unknown-as-na.csv": (6, "c1-c2 c1-c3 c4-c5"),
    "codes-as-people.csv": (4, "A1-A2 A2-A3 A1-A4"),
    "merged-cells.xlsx": (6, 5),
    "group-boxes.graphml": (4, 3),
    "round-number-from-r.csv": (4, "99999-100000 100000-100001 99999-100001 100001-100002"),
    "non-breaking-space.csv": (3, 3),
    "weighted.lgl": (5, "1-2 1-3 2-3 2-4 4-5"),
    "weights-over-time.gexf": (3, "a-b b-c"),
    "edges-and-nodes.zip": (5, "0-1 1-2 0-2 2-3"),
    "neighbours.adjlist": (5, "1-2 1-3 1-4 2-3 4-5"),
    "tuple-labels.edgelist": (4, 4),
    "relations.net": (4, "a-b b-c c-d"),
    "ucinet.dl": (4, "p-q q-r p-r r-s"),
    "graphviz.dot": (5, "a-b b-c a-c c-d"),
    "node-link.json": (4, "1-2 2-3"),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_networks_whatever_their_name(write, name):
    people, edges = NETWORKS[name]
    for path in (CASES / name, write((CASES / name).read_bytes(), "data")):
        network = nd.read_network(path)
        assert network.num_nodes == people
        assert (
            network.num_edges == edges if isinstance(edges, int) else ties(network) == spell(edges)
        )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("age-contact-matrix.csv", "contact matrix.*Groups"),
        ("contact-diary.csv", "diary.*--degrees"),
        ("participants-only.csv", "table of people.*--nodes"),
        ("two-header-rows.csv", "--degrees"),
    ],
)
def test_what_is_no_network_is_told_its_way_in(name, message):
    with pytest.raises(nd.InputError, match=message):
        nd.read_network(CASES / name)


@pytest.mark.parametrize(
    ("name", "column", "answers"),
    [
        ("contact-diary.csv", None, [3, 1, 4, 2]),
        ("two-header-rows.csv", "last year", [1, 0, 2, 1]),
        ("two-header-rows.csv", "Partners lifetime", [4, 1, 9, 2]),
    ],
)
def test_surveys(name, column, answers):
    found, expected = nd.read_degrees(CASES / name, column), nd.Degrees.from_sample(answers)
    assert found.values.tolist() == expected.values.tolist()
    assert found.probabilities == pytest.approx(expected.probabilities)


def test_weights_and_attributes():
    def read(name, **options):
        return nd.read_network(CASES / name, **options)

    assert read("weights-over-time.gexf", weight="weight").weights.tolist() == [13, 2]
    assert read("weighted.lgl", weight="weight").weights.tolist() == [3, 1, 4, 2, 1]
    assert read("graphviz.dot", weight="weight").weights.tolist() == [1, 2, 1, 1]
    assert read("group-boxes.graphml").attributes["group"] == ("ward1", "ward1", "ward2", "ward2")
    assert read("edges-and-nodes.zip").attributes["id"] == (17, 4, 9, 2, 11)
    assert size(read("unknown-as-na.csv", missing="none")) == (7, 6)
