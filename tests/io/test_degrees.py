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


def test_labels_are_no_degrees(write):
    path = write("".join(f"{7 * u}\t{'AB'[u % 2]}X\n" for u in range(20)))
    with pytest.raises(nd.InputError, match="table of people"):
        nd.read_degrees(path)
    assert nd.read_degrees(path, 1).mean == pytest.approx(66.5)
    with pytest.raises(nd.InputError, match="none of the columns"):
        nd.read_degrees(write("part_id,part_age,part_gender\n1,30,F\n2,41,M\n3,30,M\n"))


def test_the_advice_names_every_code(write):
    with pytest.raises(nd.InputError, match=r"--missing 99,-1,-9\."):
        nd.read_degrees(write("partners\n1\n-1\n99\n-9\n2\n"), missing=[99])
