"""`inspect` and `model_table` return what their commands print."""

import json

import networkx as nx
import pytest

import netdemic as nd
from tests.support import KARATE, TWO_DEGREES


def test_inspect_agrees_with_networkx_and_with_the_command(cli):
    graph = nx.karate_club_graph()
    facts = nd.inspect(graph)
    assert (facts["num_nodes"], facts["num_edges"]) == (34, 78)
    assert facts["clustering"] == pytest.approx(nx.transitivity(graph))
    assert not {"r0", "closures"} & facts.keys()
    nd.write_network(KARATE, "club.csv")
    line = "inspect club.csv --beta 0.5 --gamma 1 --infected 0.1 --seed 1 --json"
    printed = json.loads(cli(line).out)
    facts = nd.inspect(
        nd.read_network("club.csv"), nd.SIR(beta=0.5, gamma=1), nd.Start(0.1), seed=1
    )
    assert {"r0", "measured_reproduction", "closures"} <= facts.keys()
    assert json.loads(json.dumps(facts)).items() <= printed.items()


def test_a_start_brings_the_immune_and_is_never_ignored():
    flu, start = nd.SIR(beta=1, gamma=1), nd.Start(0.01, recovered=0.5)
    facts = nd.inspect(nd.Degrees.regular(5), flu, start)
    assert (facts["r0"], facts["r_with_immunity"]) == pytest.approx((2, 1))
    with pytest.raises(nd.InputError, match="one network"):
        nd.inspect(TWO_DEGREES, start=start)


def test_the_table_of_models(cli):
    table = nd.model_table(nd.Degrees({2: 0.5, 8: 0.5}))
    printed = json.loads(cli("models --degrees 2=0.5,8=0.5 --json").out)["models"]
    sizes = {row["model"]: row["equations"] for row in printed if row.get("equations")}
    assert table["equations"].dropna().to_dict() == sizes
    assert sizes["ebcm"] == 2
    assert isinstance(table.loc["master-equation", "why_not"], str)
    assert isinstance(nd.model_table(KARATE, nd.SIS(beta=1, gamma=1)).loc["ebcm", "why_not"], str)
    assert list(nd.model_table().index) == list(table.index)
    with pytest.raises(nd.InputError, match="population"):
        nd.model_table(disease=nd.SIR(beta=1, gamma=1))
