"""Several people in one cell."""

import re

import networkx as nx
import pytest

import netdemic as nd
from tests.io.samples import size, table, ties

CLUB = nx.karate_club_graph()


@pytest.mark.parametrize("mark", [",", ", ", ";", " ", "|", " and "])
@pytest.mark.parametrize("name", ["{}", "P{}"])
@pytest.mark.parametrize("header", ["case,age,contacts", "case_id,age,contact_ids"])
def test_lists_are_contacts(write, header, name, mark):
    rows = [(name.format(u), 30 + u, f'"{mark.join(map(name.format, CLUB[u]))}"') for u in CLUB]
    network = nd.read_network(write(table(header.split(","), rows)))
    assert ties(network) == {tuple(sorted(map(name.format, edge))) for edge in CLUB.edges}
    assert network.num_nodes == 34


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('case,contacts\nC1,K1\nC2,"K2, K3"\nC3,"K4, K5, K6"\nC4,\n', (10, 6)),
        ('id,friends\n1,"[2, 3, 4]"\n2,[1]\n3,[]\n4,"[1, 3]"\n', (4, 4)),
        ('source,target\n1,"2;3"\n2,3\n', (3, 3)),
        ('name,friends\n"Li, A","Ng, B; Roy, C"\n"Ng, B","Roy, C"\n', (3, 3)),
        ('from,to\n"Smith, J","Jones, A"\n"Jones, A","Lee, J"\n"Smith, J","Lee, J"\n', (3, 3)),
        ('patient,doctor\n1,"Smith, J"\n2,"Lee, J"\n3,"Smith, J"\n', (5, 3)),
        ("from,to\nAnn,Bo Lee\nBo,Ann Lee\nLee,Ann\n", (5, 3)),
        ("from;to;contacts\n1;2;1,2\n2;3;2,3\n", (3, 2)),
    ],
)
def test_lists_are_told_from_labels(write, text, expected):
    assert size(nd.read_network(write(text))) == expected


def test_in_doubt_the_user_is_asked(write):
    path = write('from,to\nAnn,"Bo, Di"\nBo,"Cy, Eve"\nCy,Ann\n')
    with pytest.raises(nd.InputError, match=r"one person or several.*--missing none"):
        nd.read_network(path)
    assert size(nd.read_network(path, missing="none")) == (5, 3)


def test_labels_made_of_others_read_back(tmp_path):
    network = nd.Network.from_edges([(1, 2), (1, "1;2"), (2, "2;1")])
    nd.write_network(network, path := tmp_path / "written.csv")
    assert ties(nd.read_network(path)) == ties(network)


@pytest.mark.parametrize("given", ["", "--missing NA"])
@pytest.mark.parametrize("mark", [", ", " ", " or "])
def test_the_flag_for_several_infectors_can_be_pasted(write, cli, given, mark):
    rows = [(u, f'"1{mark}{u // 3}"' if u > 6 else u // 2 or "NA") for u in range(1, 70)]
    path = write(table(["case", "infector"], rows))
    flag = re.search(r"--missing '.*'", cli(f"inspect {path} {given}", status=2).err)[0]
    assert "69 people, 5 edges" in cli(f"inspect {path} {flag}").err
