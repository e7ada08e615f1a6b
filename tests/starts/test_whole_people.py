"""A start gives the people that were asked for, in simulation and in the master equation alike."""

import numpy as np
import pytest

import netdemic as nd
from netdemic._support import streams
from netdemic.models.exact.draws import exact_start
from netdemic.simulation.parts.seeding import INFECTED, RECOVERED, place
from tests.support import KARATE, KITE, Z, assert_close, z_score

SIR = nd.SIR(beta=0.1, gamma=0.2)


def in_classes(network, classes):
    graph = network.to_networkx()
    for u, name in zip(graph, classes, strict=True):
        graph.nodes[u]["class"] = int(name)
    return nd.Network.from_networkx(graph).grouped_by("class")


SCHOOL = in_classes(nd.Degrees.poisson(8).sample(1000, seed=1), np.arange(1000) // 25)
SMALL = in_classes(nd.Network.from_edges([*KITE.edges, (4, 5), (2, 6)]), [0, 0, 1, 1, 1, 2, 2])


def drawn(network, start, runs=2000):
    """A row of marks per run."""
    plan = start.placement(network).in_people(network.size)
    stream, chosen = streams.new_stream(np.uint64(1)), np.empty(network.size + 1, np.uint32)
    marks = np.zeros((runs, network.size), np.uint8)
    for status in marks:
        count = place(plan, stream, status, chosen)
        assert sorted(chosen[:count]) == np.flatnonzero(status).tolist()
    return marks


def test_a_number_of_first_cases():
    start = nd.Start.cases(7, recovered=0.1)
    made = nd.simulate(SCHOOL, SIR, start, times=[0], seed=1)
    assert_close(made["I"], 0.007, 1e-12)
    assert_close(made["R"], 0.1, 1e-12)
    assert_close(nd.solve(SCHOOL, SIR, start)["I"][0], 0.007)
    crowd = nd.WellMixed(8).sample(500, seed=1)
    assert start.rounded(crowd).describe() == nd.Start(0.014, 0.1).describe()
    with pytest.raises(nd.InputError, match=r"endless.*\.sample"):
        nd.solve(nd.Degrees.poisson(8), SIR, start)
    with pytest.raises(nd.InputError, match="7 first cases among 5"):
        nd.simulate(KITE, SIR, start)
    with pytest.raises(nd.InputError, match="3 first cases are more than"):
        nd.simulate(KITE, SIR, nd.Start.cases(3, 0.8))


@pytest.mark.parametrize(
    "start",
    [
        nd.Start(0.3, 0.2, vaccination=nd.Vaccination(0.1)),
        nd.Start({8: 0.0}, {7: 0.5}),
        nd.Start.groups(0.1, {3: 0.4}),
        nd.Start.nodes([], [1, 2]),
    ],
    ids=repr,
)
def test_other_first_cases_keep_the_immune(start):
    changed = start.with_cases(3)
    assert changed.first_cases(SCHOOL) == changed.rounded(SCHOOL).first_cases(SCHOOL) == 3
    assert_close(changed.shares(SCHOOL).recovered, start.shares(SCHOOL).recovered, 1e-12)


def test_no_first_cases_need_no_people():
    shares = nd.Start(0.1, 0.3).with_cases(0).shares(nd.Degrees.poisson(8))
    assert_close(shares.susceptible, 0.7)
    assert nd.Start.two_steps_from_random(0.1).with_cases(2).first_cases(KARATE) == 2


def test_shares_of_groups_are_rounded_as_a_whole():
    start = nd.Start.groups(dict.fromkeys(range(40), 0.02), dict.fromkeys(range(40), 0.1))
    marks = drawn(SCHOOL, start).reshape(-1, 40, 25)
    assert start.first_cases(SCHOOL) == 20
    for mark, each in ((INFECTED, 0.5), (RECOVERED, 2.5)):
        counts = (marks == mark).sum(axis=2)
        assert set(counts.sum(axis=1)) == {40 * each}
        assert set(counts.flat) == {each - 0.5, each + 0.5}
        assert z_score(counts, each) < Z


def test_shares_of_degrees_are_rounded_as_a_whole():
    degrees, sizes = np.unique(SCHOOL.degrees, return_counts=True)
    infected = drawn(SCHOOL, nd.Start(dict.fromkeys(degrees.tolist(), 0.003))) == INFECTED
    assert set(infected.sum(axis=1)) == {3}
    counts = infected @ (SCHOOL.degrees[:, None] == degrees).astype(int)
    assert z_score(counts, 0.003 * sizes) < Z


def test_groups_that_are_used_up_still_give_the_totals():
    start = nd.Start.groups(dict.fromkeys(range(40), 0.02), dict.fromkeys(range(40), 0.98))
    marks = drawn(SCHOOL, start, 20)
    assert set((marks == INFECTED).sum(axis=1)) == {20}
    assert marks.all()


@pytest.mark.parametrize(
    "vaccination",
    [
        *(nd.Vaccination(0.3, name) for name in ("random", "highest-degree", "random-partner")),
        nd.Vaccination.groups(dict.fromkeys(range(40), 0.3)),
        nd.Vaccination.nodes(range(300)),
    ],
    ids=repr,
)
def test_every_run_gives_the_doses_that_were_asked(vaccination):
    protected = drawn(SCHOOL, nd.Start(0.01, vaccination=vaccination), 1000) == RECOVERED
    assert set(protected.sum(axis=1)) == {300}
    assert_close(protected.mean(axis=0), vaccination.doses(SCHOOL), Z * 0.5 / 1000**0.5)


def test_efficacy_is_a_chance_per_dose():
    start = nd.Start(0.01, vaccination=nd.Vaccination(0.4, efficacy=0.75))
    protected = (drawn(SCHOOL, start) == RECOVERED).sum(axis=1)
    assert z_score(protected, 300) < Z
    assert protected.var() == pytest.approx(400 * 0.75 * 0.25, rel=0.12)


def test_the_immune_count_the_same_whether_recovered_or_vaccinated():
    starts = nd.Start(0.01, 0.4), nd.Start(0.01, vaccination=nd.Vaccination(0.4))
    one, other = (nd.simulate(SCHOOL, SIR, start, runs=20, seed=1) for start in starts)
    assert np.array_equal(one["I"], other["I"])
    assert one.major_size == other.major_size
    assert_close(*(start.shares(SCHOOL) for start in starts), 1e-12)


@pytest.mark.parametrize("strategy", ["random", "highest-degree", "random-partner"])
def test_a_coverage_of_one(strategy):
    start = nd.Start(0.2, vaccination=nd.Vaccination(1, strategy))
    assert_close(nd.simulate(KITE, SIR, start, seed=1).final_sizes, 0.2, 1e-12)
    assert_close(nd.final_size(KITE, SIR, start), 0.2)
    for model in ("ebcm", "master-equation"):
        curve = nd.solve(KITE, SIR, start, model=model, times=[0, 1])
        assert_close([curve[name][0] for name in "SIR"], [0, 0.2, 0.8])


def test_infecting_everyone_can_be_seen():
    starts = nd.Start(1), nd.Start(0.5), nd.Start.cases(1), nd.Start.nodes([1])
    assert [start.infects_everyone for start in starts] == [True, False, False, False]


@pytest.mark.parametrize(
    "start",
    [
        nd.Start.groups({0: 0.3, 1: 0.25, 2: 0.3}, {0: 0.6, 1: 0.5}),
        nd.Start({1: 0.3, 2: 0.4}, 0.2, vaccination=nd.Vaccination(0.4, "highest-degree")),
        nd.Start(0.2, 0.1, vaccination=nd.Vaccination(0.5, "random-partner", efficacy=0.7)),
        nd.Start.cases(2, vaccination=nd.Vaccination(1, efficacy=0.8)),
        nd.Start.nodes([0], vaccination=nd.Vaccination.groups({0: 0.3, 1: 0.5, 2: 0.8})),
    ],
    ids=repr,
)
def test_the_master_equation_draws_as_a_simulation_does(start):
    marks, chances = exact_start(start.placement(SMALL), SMALL.size)
    digits, runs = 3 ** np.arange(SMALL.size), 6000
    exact = np.bincount(digits @ marks, chances, 3**SMALL.size)
    seen = np.bincount(drawn(SMALL, start, runs) @ digits, minlength=len(exact))
    assert_close(exact.sum(), 1, 1e-9)
    assert not seen[exact == 0].any()
    assert np.all(abs(seen - runs * exact) <= Z * np.sqrt(runs * exact) + 2)
