"""IDs of several parts, and roles."""

import pytest

import netdemic as nd
from tests.io.samples import CASES, size, table

WITHIN = [(h, a, h, b) for h in (1, 2, 3, 4) for a, b in ((1, 2), (1, 3), (2, 3))[: 2 + h % 2]]
ACROSS = [*WITHIN, (1, 1, 2, 1), (3, 2, 4, 2)]


@pytest.mark.parametrize(
    ("header", "order", "rows"),
    [
        ("hh1,id1,hh2,id2", (0, 1, 2, 3), WITHIN),
        ("h1,m1,h2,m2", (0, 1, 2, 3), WITHIN),
        ("from_person,to_person,from_family,to_family", (1, 3, 0, 2), ACROSS),
        ("talo_a,jäsen_a,talo_b,jäsen_b", (0, 1, 2, 3), ACROSS),
        ("household,source,target", (0, 1, 3), WITHIN),
        ("", (0, 1, 2, 3), ACROSS),
    ],
)
def test_numbers_that_start_anew_in_each_household(write, header, order, rows):
    path = write(table(header and header.split(","), [[row[k] for k in order] for row in rows]))
    assert size(nd.read_network(path)) == (12, len(rows))


def test_in_doubt_both_readings_are_offered(write):
    path = write(table(["pen_a", "cow_a", "pen_b", "cow_b"], WITHIN))
    with pytest.raises(nd.InputError, match=r"--columns pen_a\+cow_a,pen_b\+cow_b"):
        nd.read_network(path)
    for columns in ("pen_a+cow_a,pen_b+cow_b", [(1, 2), (3, 4)], "1+2,3+4", [1, 2, 3, 4]):
        assert size(nd.read_network(path, columns)) == (12, 10)
    assert size(nd.read_network(path, (2, 4))) == (3, 3)


def test_people_who_move_stay_one_person(write):
    assert size(nd.read_network(write(table(["room_a", "id_a", "room_b", "id_b"], WITHIN)))) == (
        3,
        3,
    )
    flagged = [(a, b, h % 2) for h, a, _, b in WITHIN]
    assert size(nd.read_network(write(table(["from", "to", "home"], flagged)))) == (3, 3)


@pytest.mark.parametrize("columns", [None, "house+no", ("house", 1)])
def test_a_table_of_people_with_such_ids(write, columns):
    rows = [(m, 10 * h + m, f"H{h}") for h in (1, 2, 3) for m in (1, 2, 3)]
    people = write(table(["no", "age", "house"], rows), "people.csv")
    network = nd.read_network(CASES / "two-part-ids.csv", nodes=people, node_columns=columns)
    assert size(network) == (9, 6)
    assert network.to_networkx().nodes["H2_3"] == {"age": 23, "house": "H2", "home": "H2"}


def test_ids_that_would_merge_are_refused(write):
    with pytest.raises(nd.InputError, match="joined"):
        nd.read_network(write("a_b,c,a,b_c\n"), "1+2,3+4", header=False)


ROLES = {1: "NUR", 2: "PAT", 3: "NUR", 4: "MED"}
MET = [
    (20 * t, u, v, ROLES[u], ROLES[v])
    for t, (u, v) in enumerate([(1, 2), (1, 3), (2, 3), (3, 4)] * 2)
]


@pytest.mark.parametrize(
    ("header", "name"),
    [("", "4"), ("t,i,j,Si,Sj", "S"), ("time,node_a,node_b,status_a,status_b", "status")],
)
def test_role_columns_give_groups(write, header, name):
    network = nd.read_network(write(table(header and header.split(","), MET)))
    assert dict(zip(network.labels, network.attributes[name], strict=True)) == ROLES
    assert network.grouped_by(name).cohorts().group_names == ("NUR", "PAT", "MED")


def test_what_varies_for_a_person_is_no_attribute(write):
    assert not nd.read_network(
        write(table([], [*MET, (200, 1, 2, "MED", "PAT")])), (2, 3)
    ).attributes
