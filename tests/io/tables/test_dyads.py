"""Tables that also list who did not meet."""

from itertools import combinations, product

import networkx as nx
import pytest

import netdemic as nd
from tests.io.samples import size, table

CLUB = nx.karate_club_graph()
ALL = list(combinations(CLUB, 2))


def listed(pairs, yes=1, no=0):
    return [(u, v, yes if CLUB.has_edge(u, v) else no) for u, v in pairs]


@pytest.mark.parametrize("marks", [(1, 0), ("yes", "no"), ("TRUE", "FALSE"), (2.5, 0.0), (1, "")])
@pytest.mark.parametrize("heading", ["contact", "Freq"])
@pytest.mark.parametrize("pairs", [ALL, list(product(CLUB, CLUB))], ids=["half", "whole"])
def test_only_those_who_met_are_partners(write, pairs, heading, marks):
    path = write(table(["from", "to", heading], listed(pairs, *marks)))
    assert size(nd.read_network(path)) == (34, 78)
    assert size(nd.read_network(path, weight=heading)) == (34, 78)
    assert size(nd.read_network(path, format="edges")) == (34, 561)


def test_a_column_of_contacts_needs_no_complete_table(write):
    some = [pair for k, pair in enumerate(ALL) if k % 5 == 0 or CLUB.has_edge(*pair)]
    assert size(nd.read_network(write(table(["from", "to", "met"], listed(some))))) == (34, 78)


def test_another_column_is_asked_about(write):
    path = write(table(["from", "to", "kin"], listed(ALL, "yes", "no")))
    with pytest.raises(nd.InputError, match=r"--weight kin.*--format edges"):
        nd.read_network(path)
    assert size(nd.read_network(path, weight="kin")) == (34, 78)


def test_a_fact_about_contacts_drops_none(write):
    rows = [(u, v, u % 2) for u, v in CLUB.edges]
    assert size(nd.read_network(write(table(["from", "to", "phys_contact"], rows)))) == (34, 78)
