"""What is written reads back the same, and users' text stays text."""

import csv
import json
import unicodedata

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netdemic as nd
from netdemic._support.files import atomic
from tests.support import KITE

AWKWARD = [
    "007",
    "7",
    "NA",
    "=1+1",
    "-x",
    "#a",
    "%b",
    "a,b",
    'say "hi"',
    "source",
    "1.0",
    "'7",
    "<&>",
]
printable = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=5)
labels = (
    st.integers(-5, 10**20)
    | st.sampled_from(AWKWARD)
    | printable.filter(lambda text: unicodedata.is_normalized("NFC", text))
)


@st.composite
def graphs(draw):
    people = draw(st.lists(labels, min_size=1, max_size=6, unique=True))
    graph = nx.empty_graph(people)
    for u, v in nx.non_edges(nx.empty_graph(len(people))):
        if draw(st.booleans()):
            graph.add_edge(people[u], people[v], weight=draw(st.floats(1e-9, 1e9)))
    return graph


@settings(max_examples=300)
@given(graphs(), st.sampled_from([".csv", ".tsv", ".txt.gz", ".graphml"]), st.booleans())
def test_write_then_read_is_the_identity(tmp_path_factory, graph, suffix, weighted):
    weight = "weight" if weighted and graph.number_of_edges() else None
    network, path = (
        nd.Network.from_networkx(graph, weight),
        tmp_path_factory.getbasetemp() / f"a{suffix}",
    )
    nd.write_network(network, path)
    assert nx.utils.graphs_equal(
        nd.read_network(path, weight=weight).to_networkx(), network.to_networkx()
    )


def test_no_cell_is_a_formula(tmp_path):
    network = nd.Network.from_edges([("=1+1", "@x"), ("@x", "+y")])
    nd.write_network(network, tmp_path / "edges.csv")
    nd.trace_outbreak(network, nd.SIR(beta=1, gamma=0), nd.Start()).save(tmp_path / "trace.csv")
    for path in tmp_path.iterdir():
        cells = [cell for row in csv.reader(path.read_text().splitlines()) for cell in row]
        assert "'=1+1" in cells
        assert not any(cell.startswith(("=", "@", "+")) for cell in cells)


@pytest.mark.parametrize("verb", [nd.solve, nd.simulate, nd.trace_outbreak, nd.forecast])
def test_every_result_saves_in_every_form(tmp_path, verb):
    result = verb(KITE, nd.SIR(beta=1, gamma=1), nd.Start(0.2))
    saved = json.loads(result.save(tmp_path / "a.json").read_text())
    assert (saved["format_version"], saved["settings"]["start"]["infected"]) == (1, 0.2)
    assert (
        len(result.save(tmp_path / "a.csv").read_text().splitlines()) == len(result.to_frame()) + 1
    )
    assert result.save(tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert len(repr(result)) < 200


def test_a_failed_write_leaves_the_old_file(write):
    path = write("old")

    def fail_midway():
        with atomic(path) as scratch:
            scratch.write_text("half")
            raise OSError(28, "No space left on device")

    with pytest.raises(nd.InputError, match="No space"):
        fail_midway()
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]
