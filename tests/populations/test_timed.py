import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netdemic as nd
from tests.support import KARATE, KITE, assert_close

TIMED = nd.Timed.from_contacts([("a", "b"), ("b", "a"), ("b", "c")], [0, 1, 3], [2, 3, 4])
SIR = nd.SIR(beta=1, gamma=1)
_ROW = st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(0, 12), st.integers(1, 4))


@given(st.lists(_ROW.filter(lambda row: row[0] != row[1]), min_size=1), st.booleans())
def test_overlaps_count_once(rows, directed):
    grid, table = np.zeros((4, 4, 17)), np.array(rows)
    for u, v, begin, length in rows:
        grid[u, v, begin : begin + length] = 1
    grid = grid if directed else np.maximum(grid, grid.transpose(1, 0, 2))
    begins, ends = table[:, 2], table[:, 2] + table[:, 3]
    timed = nd.Timed.from_contacts(table[:, :2], begins, ends, 4, directed=directed)
    assert_close(timed.summed().to_scipy().toarray(), grid.sum(axis=2) / ends.max())
    assert timed.num_contacts == (np.diff(grid) < 0).sum() / (2 - directed)


def test_the_period_dilutes_the_sum():
    assert TIMED.summed().weights.tolist() == [0.75, 0.25]
    assert TIMED.repeated().period == 4
    assert TIMED.repeated(10).summed().weights.tolist() == [0.3, 0.1]
    factors = TIMED.with_people({"b": 2}).summed()
    assert factors.rates().toarray()[0].tolist() == [0, 1.5, 0]


def test_a_timetable_matches_people_by_label():
    home = nd.Network.from_edges([(1, 0), (0, "nan")], weights=[3, 1])
    timed = nd.Timed.timetable([(KARATE, 5), (home, 2)])
    graph = timed.summed().to_networkx()
    assert (timed.size, timed.period, timed.repeated().period) == (35, 7, 7)
    assert_close([graph[0][v]["weight"] for v in (1, 2, "nan")], [11 / 7, 5 / 7, 2 / 7])
    assert timed.attributes["club"][-2:] == ("Officer", None)


def test_every_change_shows_in_the_description():
    later = nd.Timed.from_contacts([("a", "b"), ("b", "c")], [1, 0], [4, 1])
    kinds = TIMED, later, TIMED.repeated(), TIMED.starting_at(1), TIMED.with_people([1, 2, 1])
    assert len({str(each.describe()) for each in kinds}) == 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nd.Timed.from_contacts([(0, 1)], [2], [1]), "Contact 1 begins at 2 and ends at 1"),
        (lambda: nd.Timed.from_contacts([(0, 1)], [math.nan], [1]), "contact 1 has nan"),
        (lambda: nd.Timed.from_contacts([(0, 1)], [0, 1], [1]), "one time per contact"),
        (lambda: nd.Timed.from_contacts([(0, 1)], np.array(["2020"], "M8"), [1]), "read_timed"),
        (lambda: nd.Timed.from_contacts([(0, 1)], [1], [1]), "ever in contact"),
        (lambda: nd.Timed.from_contacts([(0, 1)], [0], [math.inf]).repeated(), "never ends"),
        (lambda: TIMED.repeated(3), "lasts 4"),
        (lambda: TIMED.starting_at(4), "ends at time 4"),
        (lambda: TIMED.starting_at("monday"), '"random"'),
        (lambda: nd.Timed.timetable([KITE, KITE]), "with their lengths"),
        (lambda: nd.Timed.timetable([(None, 1)]), "at least one network"),
        (lambda: nd.Timed.timetable([(KITE.with_people([2] * 5), 1)]), "to the timetable"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(nd.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: nd.solve(TIMED, SIR, nd.Start.cases(1)),
        lambda: nd.final_size(TIMED, SIR),
        lambda: nd.endemic_level(TIMED, nd.SIS(beta=1, gamma=1)),
        lambda: nd.epidemic_threshold(TIMED, SIR),
        lambda: nd.r0(TIMED, SIR, "ebcm"),
        lambda: nd.calibrate(TIMED, SIR, r0=1, model="ebcm"),
        lambda: nd.critical_coverage(TIMED, SIR, model="ebcm"),
        lambda: nd.sweep(TIMED, SIR, nd.Start.cases(1), {"beta": [1]}),
        lambda: nd.check_closures(TIMED, nd.Start.cases(1)),
        lambda: nd.Degrees.from_network(TIMED),
    ],
)
def test_no_model_is_solved_on_the_sum_in_silence(call):
    with pytest.raises(nd.NetdemicError, match="--summed"):
        call()
