"""Codes for nobody, and people who only look like them."""

import pytest

import netdemic as nd
from tests.io.samples import KITES, size


def lines(text):
    return text.replace(" ", "\n") + "\n"


@pytest.mark.parametrize(
    ("content", "expected", "codes"),
    [
        ("from,to 1,2 N/A,3 4,N/A 2,3", (4, 2), ["N/A"]),
        ("-1,1 1,2 1,3 -1,4", (4, 2), [-1]),
        ("case;source 1;-99 2;1 3;-99 4;2", (4, 2), [-99]),
        ("Fall,Quelle 1,unbekannt 2,1 3,1 4,?", (4, 2), ["?", "unbekannt"]),
        ("from,to Ann,Bo Bo,Cy Ann,Cy Ann,Unknown Bo,Unknown", (3, 3), ["Unknown"]),
        ('"from","to" "AB","CD" "CD","EF" "AB",NA', (3, 2), ["NA"]),
        ("case,infector c1,market c2,c1 c3,c1 c4,market", (4, 2), ["market"]),
        ("case,infector 1,NA 2,NA 3,NA", (3, 0), ["NA"]),
        ("from,to a1,a2 a2,a3 a1,other a3,other", (3, 2), ["other"]),
    ],
)
def test_a_code_is_nobody_and_the_guess_can_be_turned_off(write, content, expected, codes):
    network = nd.read_network(path := write(lines(content)))
    assert (size(network), network.reading["missing"]) == (expected, codes)
    assert "--missing none" in " ".join(network.notes)
    assert size(nd.read_network(path, missing=codes)) == expected
    assert nd.read_network(path, missing="none").num_nodes == expected[0] + len(codes)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("from,to ZA,NA BW,NA ZA,BW AO,NA", (4, 4)),
        ("from,to Ann,Na Bo,Na Ann,Bo Cy,Nan Bo,Nan", (5, 5)),
        ("from,to Ann,NA NA,Bo Bo,Ann Bo,Cy", (4, 4)),
        ('"from","to" "c1","c2" "c2","NA" "NA","c3" "c1","c3"', (4, 4)),
        ("from,to teacher,1 teacher,2 teacher,3 1,2", (4, 4)),
        ("from,to 1,teacher 2,teacher 3,teacher 1,2 1,3", (4, 5)),
        ("from,to 1,HUB 2,HUB 3,HUB", (4, 3)),
        ("999,1 999,2 999,3", (4, 3)),
        ("-2,-1 -1,0 0,1 1,2 2,-2", (5, 5)),
    ],
)
def test_people_who_look_like_codes(write, content, expected):
    assert size(nd.read_network(write(lines(content)))) == expected


@pytest.mark.parametrize(
    "content",
    [
        "case,infector 1,0 2,1 3,0 4,2",
        "id,source 1,0 2,1 3,0 4,2",
        "from,to a1,a2 a1,a3 a1,0 a2,0 a3,0",
        "from,to a1,a2 a1,a3 a1,OUT a2,OUT a3,OUT",
        "1,2 1,3 1,9999 2,9999 3,9999",
        "case,infector NA,c1 c2,NA c3,NA c1,",
        "contact,case x,A y, z, w,B v,",
        "case,contact A,x ,y ,z B,w ,v",
        "case,infector 1, 2, 3,1/2 4,3",
    ],
)
def test_in_doubt_the_option_is_named(write, content):
    with pytest.raises(nd.InputError, match="--missing"):
        nd.read_network(write(lines(content)))
    assert nd.read_network(write(lines(content)), missing=[]).num_edges > 0


def test_named_codes_replace_the_guess_in_any_format(write):
    path = write(lines("case,infector,weight 1,0,NA 2,1,5 3,NA,7"))
    network = nd.read_network(path, weight="weight", missing=0)
    assert (network.labels, network.weights.tolist()) == ((1, 2, 3, "NA"), [5, 7])
    for form in ("GML", "labelled matrix"):
        assert size(nd.read_network(write(KITES[form]), missing="3,4")) == (2, 1)


@pytest.mark.parametrize("hub", ["NA", -1, 9999, "SELF", "OUT"])
def test_a_written_hub_reads_back(tmp_path, hub):
    network = nd.Network.from_edges([(1, 2), (2, 3), (1, hub), (2, hub), (3, hub)])
    nd.write_network(network, tmp_path / "a.csv")
    assert size(nd.read_network(tmp_path / "a.csv")) == (4, 5)
