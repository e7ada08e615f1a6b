"""Tables of people."""

import netdemic as nd
from tests.io.samples import PLAIN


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
