"""Tables of contacts."""

import pytest

import netdemic as nd
from netdemic.io import parse_label
from tests.io.samples import NAMED, TIMED, pairs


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


def test_a_bad_weight_is_reported_with_its_line(write):
    with pytest.raises(nd.InputError, match=r"line 4.*'lots'"):
        nd.read_network(write("from,to,weight\n1,2,1\n\n2,3,lots\n"), weight="weight")


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("1e+05", 100_000),
        ("1.2e+07", 12_000_000),
        ("1e+15", 10**15),
        ("1e5", "1e5"),
        ("１２", 12),
        ("1.2345e+05", "1.2345e+05"),
        ("\u200bP\u00a01\ufeff", "P 1"),
        ("\u202a12\u202c", 12),
    ],
)
def test_one_person_has_one_label(text, label):
    assert parse_label(text) == label


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (
            "(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 1) {'weight': 1}\n",
            ("(0, 0)", "(0, 1)", "(1, 1)"),
        ),
        ("('a', 1),('b', 1)\n('b', 1),('b', 2)\n", ("('a', 1)", "('b', 1)", "('b', 2)")),
        ("```csv\n1,2\n2,3\n```\n", (1, 2, 3)),
        ("Q1,Q2\nYour id,Whom you met\n1,2\n2,3\n", (1, 2, 3)),
        ("(1, 2)\n(2, 3)\n", (1, 2, 3)),
        ("('a', 'b')\n('b', 'c')\n", ("a", "b", "c")),
        ("Case,,Contact,\nid,age,id,age\n1,30,2,41\n2,41,3,17\n", (1, 2, 3)),
    ],
)
def test_paths_of_three(write, content, labels):
    network = nd.read_network(write(content))
    assert (network.labels, network.edges.tolist()) == (labels, [[0, 1], [1, 2]])


@pytest.mark.parametrize(
    ("heading", "values", "warned"),
    [
        ("w", [1386000000 + 7 * k % 5 for k in range(6)], True),
        ("when", [20200301, 20200214, 20200302, 20200105, 20200301, 20200302], True),
        ("at", [0.5, 1.5, 1.5, 4, 7.25, 9], True),
        ("day", [3, 1, 4, 1, 5, 2], True),
        ("minutes", [1, 2, 3, 5, 8, 9], False),
        ("at", [3, 1, 4, 1, 5, 2], False),
    ],
)
def test_weights_that_look_like_times_get_a_note(write, heading, values, warned):
    text = f"from,to,{heading}\n" + "".join(f"{k},{k + 1},{v}\n" for k, v in enumerate(values))
    notes = " ".join(nd.read_network(write(text), weight=heading).notes)
    assert ("--weight contacts" in notes) == warned
