"""A random network in any format reads back the same or is refused, and is never another."""

import csv
import gzip
import io
import json
import random

import networkx as nx
import pandas as pd
import pytest

import netdemic as nd
from tests.io.samples import table, workbook, zipped

SYLLABLES = ["ka", "lo", "mé", "su", "ri", "tö", "ven"]
LABELS = [
    lambda u: u,
    lambda u: u + 1,
    lambda u: 1000 + 7 * u,
    lambda u: f"p{u}",
    lambda u: f"{u:04}x",
    lambda u: "".join(SYLLABLES[u // 7**k % 7] for k in range(3)).title(),
]
HEADERS = [None, ("source", "target"), ("id1", "id2"), ("Von", "Nach"), ("kuka", "kenet")]
EXTRAS = {
    "weight": lambda rng, row: rng.randint(1, 300),
    "hours": lambda rng, row: round(rng.random() * 9, 2),
    "time": lambda rng, row: 1_400_000_000 + 20 * row,
    "date": lambda rng, row: f"2020-03-{rng.randint(10, 28)}",
    "setting": lambda rng, row: rng.choice(["home", "work", "école"]),
}


def random_graph(rng):
    size, seed = rng.randint(6, 60), rng.randrange(10**6)
    graph = rng.choice(
        [
            lambda: nx.gnm_random_graph(size, rng.randint(size, 3 * size), seed),
            lambda: nx.barabasi_albert_graph(size, rng.randint(1, 3), seed),
            lambda: nx.random_labeled_tree(size, seed=seed),
            lambda: nx.watts_strogatz_graph(size, 4, 0.2, seed),
            lambda: nx.bipartite.gnmk_random_graph(size // 2, size, size, seed),
        ]
    )()
    graph = nx.Graph(list(graph.edges))
    return nx.relabel_nodes(graph, rng.choice(LABELS))


def contacts(graph, rng, headers=HEADERS):
    """A header, if any, and rows with extra columns. A time may come first."""
    edges, header = list(graph.edges), rng.choice(headers)
    if rng.random() < 0.5:
        edges = [edge[:: rng.choice([1, -1])] for edge in rng.sample(edges, len(edges))]
    extras = rng.sample(list(EXTRAS), rng.randint(0, 3))
    before = [
        name for name in extras if (header or name in ("time", "date")) and rng.random() < 0.4
    ]
    after = [name for name in extras if name not in before]
    rows = [
        [
            *(EXTRAS[name](rng, k) for name in before),
            *edge,
            *(EXTRAS[name](rng, k) for name in after),
        ]
        for k, edge in enumerate(edges)
    ]
    return [[*before, *header, *after], *rows] if header else rows


def delimited(rows, rng):
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC])
    csv.writer(
        text := io.StringIO(), delimiter=rng.choice(",;\t |"), quoting=quoting, lineterminator="\n"
    ).writerows(rows)
    return text.getvalue()


def parquet(graph, rng):
    header, *rows = contacts(graph, rng, HEADERS[1:])
    return pd.DataFrame(rows, columns=header).to_parquet()


def matrix(graph):
    return [["", *graph], *([u, *(int(v in graph[u]) for v in graph)] for u in graph)]


def numbered(graph):
    number = {u: k + 1 for k, u in enumerate(graph)}
    return [(number[u], number[v]) for u, v in graph.edges]


def leda(graph, rng):
    people = "".join(f"|{{{u}}}|\n" for u in graph)
    edges = "".join(f"{u} {v} 0 |{{}}|\n" for u, v in numbered(graph))
    return f"LEDA.GRAPH\nstring\nvoid\n-2\n{len(graph)}\n{people}{graph.size()}\n{edges}"


def ucinet(graph, rng):
    form, rows = rng.choice(
        [
            ("edgelist1", graph.edges),
            ("fullmatrix", matrix(graph)),
            ("nodelist1", ([u, *graph[u]] for u in graph)),
        ]
    )
    return f"DL n={len(graph)} format={form}\nlabels embedded\ndata:\n" + table(
        [], rows, rng.choice(" ,\t")
    )


def lgl(graph, rng):
    weight = rng.choice(["", " 2", " 0.5"])
    lists = (line.split() for line in nx.generate_adjlist(graph))
    return "".join(
        f"# {u}\n" + "".join(f"{v}{weight}\n" for v in rest) for u, *rest in lists if rest
    )


def lines(generate):
    return lambda graph, rng: "\n".join(generate(graph))


WRITERS = {
    "edges": lambda graph, rng: delimited(contacts(graph, rng), rng),
    "xlsx": lambda graph, rng: workbook(*contacts(graph, rng)),
    "parquet": parquet,
    "matrix": lambda graph, rng: delimited(matrix(graph), rng),
    "adjlist": lambda graph, rng: delimited([[u, *graph[u]] for u in graph], rng),
    "short adjlist": lines(nx.generate_adjlist),
    "dictionaries": lines(nx.generate_edgelist),
    "graphml": lines(nx.generate_graphml),
    "gexf": lines(nx.generate_gexf),
    "gml": lines(nx.generate_gml),
    "pajek": lines(nx.generate_pajek),
    "mtx": lambda graph, rng: (
        "%%MatrixMarket matrix coordinate pattern general\n"
        f"{len(graph)} {len(graph)} {graph.size()}\n" + table([], numbered(graph), " ")
    ),
    "json": lambda graph, rng: json.dumps(nx.node_link_data(graph), ensure_ascii=False),
    "dot": lambda graph, rng: (
        "graph {\n" + "".join(f'"{u}" -- "{v}";\n' for u, v in graph.edges) + "}"
    ),
    "leda": leda,
    "dl": ucinet,
    "lgl": lgl,
}


def saved(content, rng):
    if isinstance(content, str):
        content = content.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        content = content.encode(
            rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
        )
    return rng.choice([bytes, bytes, gzip.compress, zipped])(content)


@pytest.mark.parametrize("format", WRITERS)
def test_never_another_network(write, format):
    trials, refused = 400 if format == "edges" else 20, 0
    for seed in range(trials):
        rng = random.Random(f"{format} {seed}")
        graph = random_graph(rng)
        content = WRITERS[format](graph, rng)
        try:
            found = nd.read_network(write(saved(content, rng), "data")).to_networkx()
        except nd.InputError:
            refused += 1
            continue
        expected = nx.Graph(numbered(graph) if format == "mtx" else list(graph.edges))
        assert nx.utils.graphs_equal(nx.Graph(list(found.edges)), expected), (seed, content[:300])
        assert len(found) == len(expected)
    assert refused <= trials / 10
