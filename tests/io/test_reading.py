"""Networks from files, as people really have them."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile
from contextlib import suppress

import networkx as nx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netdemic as nd

KITE = {(1, 2), (1, 3), (2, 3), (3, 4)}
PLAIN = "1,2\n1,3\n2,3\n3,4\n"
TIMED = "20 1 2\n40 1 2\n40 1 3\n60 2 3\n80 1 2\n80 3 4\n100 4 3\n"
NAMED = {("Ann", "Bo"), ("Ann", "Cy"), ("Bo", "Cy")}


def pairs(network):
    return {tuple(sorted(edge, key=str)) for edge in network.to_networkx().edges}


def zipped(*texts):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for n, text in enumerate(texts):
            archive.writestr(f"part{n}.csv", text)
    return data.getvalue()


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


KITES = {
    "commas": PLAIN,
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "stray spaces": " 1   2 \n1 3\n\n2  3\n 3 4",
    "header": "SOURCE,Target\n" + PLAIN,
    "unfamiliar header": "cow_a,cow_b\n" + PLAIN,
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "byte-order mark": ("from,to\n" + PLAIN).encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "title and empty rows": "Contacts in ward 3,\n,\nfrom,to\n1,2\n,\n1,3\n2,3\n3,4\n",
    "a row of totals": "from,to,weight\n1,2,1\n1,3,1\n2,3,1\n3,4,2\nTotal,,5\n",
    "quotes": '"from","to"\n"1","2"\n"1","3"\n"2","3"\n"3","4"\n',
    "pandas row numbers": ",source,target\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n",
    "R row names": '"from" "to"\n"1" 1 2\n"2" 1 3\n"3" 2 3\n"4" 3 4\n',
    "spreadsheet floats": "1.0,2.0\n1,3.0\n2,3\n3.0,4\n",
    "SNAP": "# Undirected graph\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n1\t3\n2\t3\n3\t4\n4\t4\n",
    "KONECT": "% sym unweighted\n% 4 4 4\n1 2\n1 3\n2 3\n3 4\n",
    "timed": TIMED,
    "timed with roles": TIMED.replace("\n", " NUR PAT\n"),
    "weighted": "1 2 17\n1 3 250\n2 3 17\n3 4 9\n",
    "Gephi": "Source,Target,Type,id,weight\n1,2,Undirected,0,5\n1,3,Undirected,1,2\n"
    "2,3,Undirected,2,2\n3,4,Undirected,3,1\n",
    "networkx dictionaries": "1 2 {'weight': 3}\n1 3 {'weight': 1}\n"
    "2 3 {'weight': 1}\n3 4 {'weight': 2}\n",
    "labelled matrix": ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
    "Matrix Market": "%%MatrixMarket matrix coordinate pattern symmetric\n"
    "4 4 4\n2 1\n3 1\n3 2\n4 3\n",
    "one-percent banner": "%MatrixMarket matrix coordinate pattern symmetric\n"
    "4 4 4\n2 1\n3 1\n3 2\n4 3\n",
    "GraphML": "\n".join(nx.generate_graphml(nx.Graph(KITE))),
    "GEXF": "\n".join(nx.generate_gexf(nx.Graph(KITE))),
    "GML": "\n".join(nx.generate_gml(nx.MultiGraph(KITE))),
    "Pajek": "\n".join(nx.generate_pajek(nx.Graph(KITE))),
    "xlsx": workbook(
        ["Table 1: who met whom"], [], ["from", "to"], [1, 2.0], [], [1, 3], [2, 3], [3, 4]
    ),
    "gzip": gzip.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
    "zip": zipped(PLAIN),
}


@pytest.mark.parametrize("quirk", KITES)
def test_the_content_decides(write, quirk):
    network = nd.read_network(write(KITES[quirk], "misleading.csv"))
    assert pairs(network) == KITE
    assert network.num_nodes == 4
    assert network.weights is None


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("007,7\n7,8\n8,007\n", {("007", 7), (7, 8), ("007", 8)}),
        ("from,to\nNA,null\nnull,7.57E+148\n", {("NA", "null"), ("7.57E+148", "null")}),
        ("Ann,Bo\nAnn,Cy\nBo,Cy\n", NAMED),
        (",Ann,Bo,Cy\nAnn,0,1,2\nBo,1,0,1\nCy,2,1,0\n", NAMED),
        ('from,to\n"Lee, A", "Ng, B"\n', {("Lee, A", "Ng, B")}),
        ("from;to\nJosé;Zoë\nZoë;Åsa\n".encode("cp1252"), {("José", "Zoë"), ("Zoë", "Åsa")}),
        ("m1,f1\nm1,f2\nm2,f2\n", {("f1", "m1"), ("f2", "m1"), ("f2", "m2")}),
        ("0 1 1\n1 0 0\n1 0 0\n", {(0, 1), (0, 2)}),
    ],
)
def test_labels_keep_their_identity(write, content, expected):
    assert pairs(nd.read_network(write(content))) == expected


def test_the_reading_is_reported(write, caplog):
    network = nd.read_network(write(TIMED + "120 2 2\n"))
    found = {key: network.reading[key] for key in ("columns", "time", "rows", "loops", "repeats")}
    assert found == {"columns": [2, 3], "time": 1, "rows": 8, "loops": 1, "repeats": 3}
    assert "people in columns 2 and 3" in caplog.text


def test_weights(write):
    assert nd.read_network(write(TIMED), weight="contacts").weights.tolist() == [3, 1, 1, 2]
    commas = write("from;to;hours\n1;2;0,5\n2;3;1,25\n")
    assert nd.read_network(commas, weight="hours").weights.tolist() == [0.5, 1.25]
    heavy = nd.read_network(write(TIMED), min_weight=2)
    assert (pairs(heavy), heavy.num_nodes) == ({(1, 2), (3, 4)}, 4)


def test_a_table_of_people(write):
    people = write("id,class\n4,B\n1,A\n2,A\n3,B\n9,B\n", "people.csv")
    network = nd.read_network(write(PLAIN), nodes=people)
    assert dict(network.to_networkx().nodes(data="class")) == {
        1: "A",
        2: "A",
        3: "B",
        4: "B",
        9: "B",
    }


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(KITES["gzip"])))
    assert pairs(nd.read_network("-")) == KITE


REFUSALS = {
    "no data": "",
    "line 3": "1,2\n1,3\n2,3,4\n3,4\n4,5\n",
    "--header": "Ann,Bo\nCy,Di\nCy,Ed\nDi,Ed\n",
    "--columns": "from,to,ego,alter\n1,2,3,4\n2,3,4,1\n3,4,1,2\n4,1,2,3\n1,3,4,2\n",
    "part0.csv": zipped(PLAIN, PLAIN),
    "damaged|cut": KITES["gzip"][:-9],
    "limit of 50,000,000": "*Vertices 9000000000\n*Edges\n1 2\n",
    "above the limit": "%%MatrixMarket matrix coordinate pattern general\n"
    "9000000000 9000000000 1\n1 2\n",
    "entit": '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>',
    "nested": "<graphml>" + "<a>" * 500 + "</a>" * 500 + "</graphml>",
    "deeper": "graph [ " + "a [ " * 500 + "] " * 501,
    "10,000,000": "1," + "x" * 10_000_001 + "\n",
    "unpacks": gzip.compress(b"1,2\n" * 1_000_000) * 70,
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(write, message):
    with pytest.raises(nd.InputError, match=message):
        nd.read_network(write(REFUSALS[message]))


def test_a_bad_weight_is_reported_with_its_line(write):
    with pytest.raises(nd.InputError, match=r"line 4.*'lots'"):
        nd.read_network(write("from,to,weight\n1,2,1\n\n2,3,lots\n"), weight="weight")


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(list(KITES.values())))
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 6))] = draw(
            st.binary(max_size=3) | st.text('0-9,;." \n#<[', max_size=4).map(str.encode)
        )
    return bytes(data)


@settings(max_examples=600)
@given(st.binary(max_size=200) | damaged(), st.sampled_from([None, "weight"]))
def test_any_bytes_give_a_result_or_our_own_error(tmp_path_factory, data, weight):
    (path := tmp_path_factory.getbasetemp() / "any").write_bytes(data)
    with suppress(nd.NetdemicError):
        assert nd.read_network(path, weight=weight).num_nodes > 0
    with suppress(nd.NetdemicError):
        assert nd.read_degrees(path).mean >= 0


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("1\n1\n2\n4\n", None),
        ("id,age,partners\n1,30,1\n2,41,1\n3,22,NA\n4,35,2\n5,50,4\n", "Partners"),
        ("degree,count\n1,20\n2,10\n4,10\n", None),
        ("k;share\n1;0,5\n2;0,25\n4;0,25\n", None),
    ],
)
def test_degree_data(write, content, column):
    degrees = nd.read_degrees(write(content), column)
    assert (degrees.values.tolist(), degrees.probabilities.tolist()) == (
        [1, 2, 4],
        [0.5, 0.25, 0.25],
    )
    assert ("Left out 1 missing answer." in degrees.notes) == ("NA" in content)
