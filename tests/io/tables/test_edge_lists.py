"""Tables of contacts."""

import pytest

import netdemic as nd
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
