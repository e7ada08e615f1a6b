"""One small network in every form, and the means to write more."""

import bz2
import gzip
import io
import lzma
import zipfile
from pathlib import Path

import networkx as nx
import openpyxl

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


CASES = Path(__file__).parent / "cases"


def table(header, rows, gap=","):
    """A table's text."""
    return "".join(gap.join(map(str, row)) + "\n" for row in [header, *rows] if len(row))


def size(network):
    return network.num_nodes, network.num_edges


def ties(network):
    """Each edge, as the sorted texts of its ends."""
    return {tuple(sorted(map(str, edge))) for edge in network.to_networkx().edges}


def spell(text):
    """The ties in text such as "a-b b-c"."""
    return {tuple(sorted(pair.split("-"))) for pair in text.split()}
