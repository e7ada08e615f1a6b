"""Numbers of partners from files."""

import pytest

import netdemic as nd


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("1\n1\n2\n4\n", None),
        ("id,age,partners\n1,30,1\n2,41,1\n3,22,NA\n4,35,2\n5,50,4\n", "Partners"),
        ("degree,count\n1,20\n2,10\n4,10\n", None),
        ("k;share\n1;0,5\n2;0,25\n4;0,25\n", None),
    ],
)
def test_degree_data(write, content, column):
    degrees = nd.read_degrees(write(content), column)
    assert (degrees.values.tolist(), degrees.probabilities.tolist()) == (
        [1, 2, 4],
        [0.5, 0.25, 0.25],
    )
    assert ("Left out 1 missing answer." in degrees.notes) == ("NA" in content)
