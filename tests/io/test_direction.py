"""Direction in each format. Every file holds a → b, b → a and c → b, unless it says otherwise."""

import networkx as nx
import pytest

import netdemic as nd

MATRIX = "0 1 0\n1 0 0\n0 1 0\n"
DIRECTED = {
    "plain": "a b\nb a\nc b\n",
    "headed backwards": "to,from\nb,a\na,b\nb,c\n",
    "timed": "t,i,j\n20,a,b\n20,b,a\n40,c,b\n60,c,b\n",
    "gephi": "Source,Target,Type\na,b,Undirected\nc,b,Directed\n",
    "konect": "% asym unweighted\n1 2\n2 1\n3 2\n",
    "matrix": ",a,b,c\na,0,1,0\nb,1,0,0\nc,0,1,0\n",
    "adjacency list": "a: b\nb: a\nc: b\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 1\n3 2\n",
    "mtx array": "%%MatrixMarket matrix array real general\n3 3\n" + "\n".join("010101000"),
    "pajek": "*Vertices 3\n*Arcs\n3 2\n*Edges\n2 1\n",
    "pajek matrix": "*Vertices 3\n*Matrix\n" + MATRIX,
    "dl": "DL N=3\nDATA:\n" + MATRIX,
    "dl list": "DL N=3 FORMAT=EDGELIST1\nDATA:\n1 2\n2 1\n3 2\n",
    "dot": "digraph { a -> b -> a; c -> b }",
    "gml": "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ]"
    " edge [ source 2 target 1 ] edge [ source 3 target 2 ] ]",
    "graphml": '<graphml><graph edgedefault="undirected"><edge source="a" target="b"/>'
    '<edge source="c" target="b" directed="true"/></graph></graphml>',
    "gexf": '<gexf><graph defaultedgetype="directed"><edges><edge source="a" target="b" '
    'type="mutual"/><edge source="c" target="b"/></edges></graph></gexf>',
    "json": '{"directed": true, "links": [["a", "b"], ["b", "a"], ["c", "b"]]}',
    "leda": "LEDA.GRAPH\nstring\nint\n-1\n3\n|{a}|\n|{b}|\n|{c}|\n3\n"
    "1 2 0 |{}|\n2 1 0 |{}|\n3 2 0 |{}|\n",
    "lgl": "# a\nb\n# b\na\n# c\nb\n",
}
UNDIRECTED = {
    "gephi": "Source,Target,Type\na,b,Undirected\n",
    "konect": "% sym unweighted\n1 2\n3 2\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
    "pajek": "*Vertices 3\n*Edges\n2 1\n",
    "dl": "DL N=2 FORMAT=LOWERHALF\nDATA:\n0\n1 0\n",
    "dot": "graph { a -- b }",
    "gml": "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
    "graphml": '<graphml><graph edgedefault="undirected"><edge source="a" target="b"/></graph>'
    "</graphml>",
    "json": '{"directed": false, "links": [["a", "b"]]}',
    "leda": "LEDA.GRAPH\nstring\nint\n-2\n2\n|{a}|\n|{b}|\n1\n1 2 0 |{}|\n",
}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "contacts").write_text(text)
        return nd.read_network(path, **options)

    return read


@pytest.mark.parametrize("name", DIRECTED)
def test_direction_is_kept_only_when_asked_for(read, name):
    network = read(DIRECTED[name], directed=True)
    assert network.edges.tolist() == [[0, 1], [1, 0], [2, 1]]
    assert network.describe()["directed"]
    assert not network.reading["direction_ignored"]
    assert read(DIRECTED[name]).edges.tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize("name", UNDIRECTED)
def test_a_file_that_denies_direction_is_given_none(read, name):
    with pytest.raises(nd.InputError, match="no direction"):
        read(UNDIRECTED[name], directed=True)


def test_a_symmetric_matrix_goes_both_ways(read):
    network = read("0 2 0\n2 0 3\n0 3 0\n", directed=True, weight="weight")
    assert network.to_scipy().toarray().tolist() == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]
    assert "Every edge has its reverse" in network.notes[1]


@pytest.mark.parametrize("heading", ["infected_by", "source", "infector", "parent"])
def test_a_line_list_leads_from_the_infector(read, heading):
    network = read(f"id,{heading}\np1,\np2,p1\np3,p1\np4,p3\n", directed=True)
    assert network.edges.tolist() == [[0, 1], [0, 2], [2, 3]]
    assert f"from column '{heading}' to column 'id'" in "".join(network.notes)


def test_named_columns_decide_and_weights_keep_to_their_direction(read):
    text = "t,from,to,n\n1,a,b,2\n1,b,a,2\n2,a,b,5\n2,b,a,1\n"
    assert read(text, directed=True, weight="n").weights.tolist() == [7, 3]
    assert read(text, columns=("to", "from"), directed=True, weight="n").weights.tolist() == [3, 7]
    heavy = read(text, directed=True, min_weight=4)
    assert (heavy.edges.tolist(), heavy.weights, heavy.directed) == ([[0, 1]], None, True)
    assert heavy.reading["below_min_weight"] == 1


@pytest.mark.parametrize("suffix", ["csv", "tsv", "graphml"])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_a_directed_network_reads_back_the_same(tmp_path, suffix, weight):
    graph = nx.DiGraph()
    graph.add_nodes_from(["alone", "other", "source", "target"])
    graph.add_weighted_edges_from([("source", "target", 2), ("target", "other", 0.5)])
    graph.add_weighted_edges_from([("other", "target", 0)])
    network = nd.Network.from_networkx(graph, weight, directed=True)
    nd.write_network(network, path := tmp_path / f"network.{suffix}")
    back = nd.read_network(path, weight=weight, directed=True)
    assert (back.labels, back.fingerprint) == (network.labels, network.fingerprint)
    assert any("--directed" in note for note in nd.read_network(path).notes)


def test_graphml_keeps_personal_factors_as_attributes(tmp_path):
    network = nd.Network.from_edges([(0, 1), (1, 2)]).with_people([0.1, 1, 2], [3, 0, 1 / 3])
    nd.write_network(network, path := tmp_path / "network.graphml")
    back = nd.read_network(path).with_people("susceptibility", "infectivity")
    assert back.fingerprint == network.fingerprint


def test_graphviz_says_which_way_each_edge_leads(write):
    text = "digraph { a -> b [dir=back]; b -> c [dir=both]; c -> d; edge [dir=none]; d -> e }"
    found = nd.read_network(write(text), directed=True).to_networkx().edges
    assert set(map("".join, found)) == {"ba", "bc", "cb", "cd", "de", "ed"}


def test_a_sorted_list_may_have_no_direction(write):
    def warned(pairs):
        text = "from,to\n" + "".join(f"{u},{v}\n" for u, v in pairs)
        return "may mean nothing" in "".join(nd.read_network(write(text), directed=True).notes)

    ordered = [(u, u + step) for u in range(30) for step in (1, 2, 3)]
    assert warned(ordered)
    assert not warned([pair[:: (-1) ** k] for k, pair in enumerate(ordered)])
    assert not warned([(u // 2, u) for u in range(1, 60)])
