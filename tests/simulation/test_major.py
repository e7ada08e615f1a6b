"""Which runs are major outbreaks, and the humps of their sizes."""

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from netdemic.simulation.majors import major_size
from tests.support import KARATE, KITE

CITY, ONE = nd.Degrees.poisson(8).sample(10_000, seed=1), nd.Start.cases(1)
HUBS = nd.Degrees.power_law(2.5, 100, 2).sample(10_000, seed=1)


def outbreaks(people, r0, start, runs=200, kind=nd.SIR, **options):
    disease = nd.calibrate(people, kind(beta=0.1, gamma=0.2), r0=r0)
    times = None if disease.course.wanes else [0]
    return nd.simulate(people, disease, start, runs=runs, times=times, seed=1, **options)


@pytest.mark.parametrize(
    "people",
    [CITY, HUBS, nd.Degrees({3: 1}).sample(10_000, 1), nd.WellMixed(1).sample(10_000, 1)],
    ids=["poisson", "hubs", "regular", "mixed"],
)
@pytest.mark.parametrize("start", [ONE, nd.Start(0.01), nd.Start(0.05), nd.Start(0.2)], ids=repr)
def test_cases_that_trail_off_are_not_major(people, start):
    """Among hubs, luck counts for more."""
    assert outbreaks(people, 0.9, start).major.mean() <= (0.05 if people is HUBS else 0.02)


@pytest.mark.parametrize("people", [CITY, HUBS], ids=["poisson", "hubs"])
@pytest.mark.parametrize("infected", [0.01, 0.05, 0.2])
def test_an_epidemic_from_many_first_cases_is_major(people, infected):
    assert outbreaks(people, 2.67, nd.Start(infected), runs=20).major.all()


@pytest.mark.parametrize("size", [75, 330])
@pytest.mark.parametrize("cases", [1, 3])
def test_the_cutoff_parts_the_outbreaks_of_a_ward_or_a_school(size, cases):
    made = outbreaks(nd.Degrees.poisson(20).sample(size, 1), 2.5, nd.Start.cases(cases), 2000)
    assert made.major[made.final_sizes > 0.4].all()
    assert not made.major[made.final_sizes < 0.08].any()
    assert len(made.humps()) == 1


def test_an_outbreak_in_the_smaller_of_two_towns_is_major():
    large, small = (nd.Degrees.poisson(8).sample(size, 1).edges for size in (9000, 1000))
    towns = nd.Network.from_edges(np.vstack([large, small + 9000, [[0, 9000]]]), 10_000)
    made = outbreaks(towns, 2.67, nd.Start.nodes([9001]), 400)
    assert np.array_equal(made.major, made.final_sizes > 0.05)
    (near, share), (far, rest) = made.humps()
    assert (near, far) == pytest.approx((0.09, 0.91), abs=0.015)
    assert share == pytest.approx(0.72, abs=0.08)
    assert share + rest == pytest.approx(1)


def test_the_immune_are_taken_into_account():
    start = nd.Start(0.01, 0.8)
    assert major_size(CITY, start) < major_size(CITY, nd.Start(0.01)) / 2
    assert not outbreaks(CITY, 4, start).major.any()
    assert outbreaks(CITY, 7.5, start).final_sizes.mean() < 0.2
    assert outbreaks(CITY, 7.5, start).major.mean() > 0.95


@pytest.mark.parametrize("start", [ONE, nd.Start(0.01), nd.Start(0.2)], ids=repr)
def test_sis_that_lingers_is_not_major(start):
    assert outbreaks(CITY, 0.9, start, 40, nd.SIS).major.mean() <= 0.05


@pytest.mark.parametrize("start", [ONE, nd.Start(0.01), nd.Start(0.5)], ids=repr)
def test_sis_that_stays_is_major(start):
    made = outbreaks(CITY, 1.3, start, 12, nd.SIS)
    assert made.major.any()
    assert np.array_equal(made.major, ~made.extinct)


def test_the_cutoff_is_the_same_for_every_disease_unless_it_is_given():
    sizes = {
        outbreaks(KARATE, r0, ONE, 5, kind).major_size for r0 in (1, 3) for kind in (nd.SIR, nd.SIS)
    }
    assert sizes == {major_size(KARATE, ONE)}
    for kind in (nd.SIR, nd.SIS):
        made = outbreaks(KARATE, 1, ONE, kind=kind, major=3)
        assert made.major_size == made.settings["major"] == 3
        assert np.array_equal(made.major, np.rint(made.final_sizes * 34) >= 3)
        assert made.select(made.major).major.all()
    with pytest.raises(nd.InputError, match="only 34"):
        outbreaks(KARATE, 1, ONE, major=35)


@pytest.mark.parametrize("graph", [KITE, KARATE, nx.complete_graph(12), nx.path_graph(60), CITY])
@pytest.mark.parametrize("beta", [0.035, 0.1, 0.5])
def test_chance_makes_no_humps(graph, beta):
    for runs in (30, 500 if graph is CITY else 20_000):
        made = nd.simulate(graph, nd.SIR(beta=beta, gamma=0.2), ONE, runs=runs, times=[0], seed=1)
        assert len(made.humps()) == made.major.any()
