"""The dialects of each graph format."""

import json

import networkx as nx
import pytest

import netdemic as nd
from tests.io.samples import size, spell, ties

LETTERS, NUMBERS = "a-b a-c b-c c-d", "1-2 1-3 2-3 3-4"
KITE = nx.Graph(["ab", "ac", "bc", "cd"])
FULL = "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n"
LEDA = "4\n|{a}|\n|{b}|\n|{c}|\n|{d}|\n# edges\n4\n1 2 0 |{}|\n1 3 0 |{}|\n2 3 0 |{}|\n3 4 0 |{}|\n"
LINKS = [{"source": u, "target": v} for u, v in ((0, 1), (0, 2), (1, 2), (2, 3))]

FILES = [
    ("dl", NUMBERS, "DL N = 4\nData:\n" + FULL),
    ("dl", NUMBERS, "dl n 4\ndata:\n" + FULL.replace("\n", " ")),
    (
        "dl",
        LETTERS,
        "DL\nN=4\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\na\nb\nc\nd\n"
        "COLUMN LABELS:\na\nb\nc\nd\nDATA:\n" + FULL,
    ),
    (
        "dl",
        LETTERS,
        'dl n=4 format=lowerhalf diagonal=absent\nlabels:\na,b,"c",d\ndata:\n1\n1 1\n0 0 1\n',
    ),
    ("dl", NUMBERS, "dl n=4, format=uh\ndata:\n0 1 1 0\n0 1 0\n0 1\n0\n"),
    (
        "dl",
        LETTERS,
        "dl n=4\nlabels embedded\ndata:\nd a b c\na 0 0 1 1\nb 0 1 0 1\nc 1 1 1 0\nd 0 0 0 1\n",
    ),
    ("dl", LETTERS, "dl n=4 format=nodelist1\nlabels embedded:\ndata:\na b c\nb C\nc d\n"),
    (
        "dl",
        LETTERS,
        "dl\nformat=edgelist1\nn=4\nlabels:\na, b, c, d\ndata:\n1 2\n1,3,2.5\n2 3\n3 4\n1 4 0\n",
    ),
    ("dl", "a-x a-y b-y", "dl nr=2 nc=2\nrow labels:\na b\ncol labels:\nx y\ndata:\n1 1\n0 1\n"),
    ("dl", "a-x a-y b-y", "dl nr=2 nc=2 format=edgelist2\nlabels embedded\ndata:\na x\na y\nb y\n"),
    ("leda", LETTERS, "#header\nLEDA.GRAPH\nstring\nint\n-2\n" + LEDA),
    ("leda", LETTERS, "LEDA.GRAPH\nstring\nshort\n" + LEDA),
    ("leda", NUMBERS, "LEDA.GRAPH\nvoid\nvoid\n-1\n" + LEDA.replace("{b}", "{a}")),
    (
        "dot",
        LETTERS,
        '/* a\nward */ // x\nstrict digraph "a, b" { rankdir=LR; node [shape=box]\n'
        ' a -> {b c}; b:n -> "c" [label=<<b>x</b>>]\n subgraph cluster_1 { c -> d } }',
    ),
    ("dot", NUMBERS, "Graph\n{\n1--2--3--1\n# 1--4\n3--4 [a=1, b=2; c=3][d=4]\n}\n"),
    ("json", LETTERS, json.dumps(nx.node_link_data(KITE), indent=1)),
    ("json", LETTERS, json.dumps(nx.adjacency_data(KITE))),
    ("json", LETTERS, json.dumps(nx.cytoscape_data(KITE))),
    ("json", LETTERS, json.dumps(nx.to_dict_of_lists(KITE))),
    ("json", LETTERS, json.dumps(list(KITE.edges(data=True)))),
    ("json", LETTERS, json.dumps([{"from": u, "to": v} for u, v in KITE.edges])),
    ("json", LETTERS, json.dumps({"nodes": [{"name": u} for u in KITE], "links": LINKS})),
    ("json", LETTERS, json.dumps({"nodes": [{"id": u} for u in KITE], "links": LINKS})),
    ("lgl", LETTERS, "# a\nb\nc\n# b\nc\n# c\nd\n"),
    ("lgl", LETTERS, "#a\nb 0.5\nc 1\n#d\nc 2\n#b\nc 1\n"),
    ("edges", NUMBERS, "# monday\n1 2\n# tuesday\n1 3\n2 3\n3 4\n"),
    ("edges", NUMBERS, "# 1\n1 2\n1 3\n# 2\n2 3\n3 4\n"),
    ("adjlist", LETTERS, "\n".join(nx.generate_adjlist(KITE))),
    ("adjlist", LETTERS, "a: b, c\nb: c\nc: d\n"),
    ("adjlist", LETTERS, "a,b,c,\nb,a,c,\nc,a,b,d\nd,c,,\n"),
    ("adjlist", "1-2 2-3 3-4 1-4", "1 2 4\n2 1 3\n3 2 4\n4 1 3\n"),
    ("adjlist", NUMBERS, "id,age,friend1,friend2,friend3\n1,9,2,3,NA\n2,8,3,,\n3,9,4,0,0\n"),
    ("adjlist", LETTERS, "c a b d\na b\nb\n"),
    ("pajek", NUMBERS, '*Vertices 4\n*Arcs :1 "x"\n1 2\n*Edgeslist\n2: 3 1 2 4\n'),
    (
        "gml",
        NUMBERS,
        "graph [ node [ id 9 isGroup 1 ] "
        + "".join(f"node [ id {u} gid 9 ] " for u in "1234")
        + "".join(f"edge [ source {u} target {v} ] " for u, _, v in NUMBERS.split())
        + "]",
    ),
]


@pytest.mark.parametrize(("format", "edges", "text"), FILES, ids=range(len(FILES)))
def test_dialects(write, format, edges, text):
    for given in (None, format):
        network = nd.read_network(write(text), format=given)
        assert (network.reading["format"], ties(network), network.num_nodes) == (
            format,
            spell(edges),
            4,
        )


@pytest.mark.parametrize(
    ("message", "text"),
    [
        ("calls for 16", "dl n=4\ndata:\n0 1 1\n"),
        ("line 4 has '5'", "dl n=4 format=el1\ndata:\n1 2\n1 5\n"),
        ("line 4 has 'c'", "dl n=2 format=el1 labels embedded\ndata:\na b\na c\n"),
        ("blockmatrix", "dl n=4 format=blockmatrix\ndata:\n"),
        ("ends where", "LEDA.GRAPH\nvoid\nvoid\n-2\n" + LEDA[:-11]),
        ("not declared", "LEDA.GRAPH\nvoid\nvoid\n-2\n" + LEDA.replace("3 4 0", "3 5 0")),
        ("line 2", "graph {\n a -- ;\n}"),
        ("at the end", "graph { a -- b"),
        ("second graph", "graph { a -- b } graph { c }"),
        (
            "entry 1 names the node '0'",
            json.dumps({"nodes": [{"id": u} for u in (1, 2, 3, 4)], "links": LINKS}),
        ),
        ('no lists of "nodes"', '{"times": [1, 2], "cases": [5, 9]}'),
        ("--format lgl", "# 1\n5 2\n# 2\n6 3\n"),
        ("matrix in JSON", "[[0, 1, 1], [1, 0, 0], [1, 0, 0]]"),
        ("--format adjlist", "a b c d\nb c\nd e\ne f\n"),
        ("multiline", "\n".join(nx.generate_multiline_adjlist(KITE))),
        ("line 3", "1,2\n2,3\n3,4,5\n4,5\n5,1\n"),
        (
            "is a group",
            '<graphml><graph><node id="a" yfiles.foldertype="group"/><node id="b"/>'
            '<edge source="a" target="b"/></graph></graphml>',
        ),
    ],
)
def test_refusals(write, message, text):
    with pytest.raises(nd.InputError, match=message):
        nd.read_network(write(text))


def test_one_of_several_ucinet_matrices_must_be_named(write):
    path = write(
        "DL\nN=3 NM=2\nLEVEL LABELS:\nLIKES\nFIGHTS\nDATA:\n0 1 1 1 0 0 1 0 0\n0 0 0 0 0 4 0 4 0\n"
    )
    with pytest.raises(nd.InputError, match="--weight LIKES"):
        nd.read_network(path)
    fights = nd.read_network(path, weight="fights")
    assert (ties(fights), fights.weights.tolist(), fights.num_nodes) == (spell("2-3"), [4], 3)


def test_numbers_as_igraph_writes_them_in_gml(write):
    text = (
        "graph [ node [ id 1e+15 x NAN ] node [ id 2 x 1e+15 ] node [ id 3 x -Inf ] "
        "edge [ source 1000000000000000 target 2 value 1e+15 ] ]"
    )
    network = nd.read_network(write(text), weight="value")
    assert (network.labels, network.weights.tolist()) == ((10**15, 2, 3), [1e15])
    assert network.attributes["x"] == (None, 10**15, -float("inf"))


def test_quotes_in_pajek_names(write):
    network = nd.read_network(write('*Vertices 2\n1 "Al &#34;Doc&#34; Ng"\n2 "R&D"\n*Edges\n1 2\n'))
    assert network.labels == ('Al "Doc" Ng', "R&D")


def test_graphviz_defaults_hold_within_their_braces(write):
    text = "graph { { node [ward=1]; edge [weight=3]; a -- b } b -- c; c [ward=2] }"
    network = nd.read_network(write(text), weight="weight")
    assert (network.weights.tolist(), network.attributes["ward"]) == ([3, 1], (1, 1, 2))


def test_nominations_below_a_title_and_in_any_order(write):
    text = "Class 3,,,\n,,,\nfriend 2,friend 1,pupil\n3,2,1\n,3,2\n-9,4,3\nTotal,9,6\n"
    assert ties(nd.read_network(write(text))) == spell(NUMBERS)


def test_an_adjacency_list_of_a_grid(tmp_path):
    nx.write_adjlist(nx.grid_2d_graph(3, 4), tmp_path / "grid")
    assert size(nd.read_network(tmp_path / "grid")) == (12, 17)


@pytest.mark.parametrize(
    "text",
    [
        "1 Ann\n2 Bo\n3 Cy Li\n4 Di\n#\n1 2 5\n2 3 1\n",
        '{"Ann": {"Bo": {"weight": 5}}, "Bo": {"Cy Li": {"weight": 1}}, "Cy Li": {}, "Di": {}}',
    ],
)
def test_tgf_and_a_dict_of_dicts(write, text):
    network = nd.read_network(write(text), weight="weight")
    assert tuple(network.labels) == ("Ann", "Bo", "Cy Li", "Di")
    assert (network.edges.tolist(), network.weights.tolist()) == ([[0, 1], [1, 2]], [5, 1])
