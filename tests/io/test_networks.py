"""Networks from files, as people really have them."""

import gzip
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netdemic as nd
from tests.io.samples import CASES, KITE, KITES, PLAIN, pairs, zipped


@pytest.mark.parametrize("quirk", KITES)
def test_the_content_decides(write, quirk):
    network = nd.read_network(write(KITES[quirk], "misleading.csv"))
    assert pairs(network) == KITE
    assert network.num_nodes == 4
    assert network.weights is None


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


@st.composite
def damaged(draw):
    content = draw(
        st.sampled_from([*KITES.values(), *(path.read_bytes() for path in sorted(CASES.iterdir()))])
    )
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
