"""What the engine promises whatever the measures: traces, repeatability, limits and crowds."""

import math

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import BRANCHING, KARATE, TWO_DEGREES, Z, assert_mean, z_score

SIR, START = nd.SIR(beta=0.3, gamma=0.5), nd.Start.nodes([0, 33])
FIND = nd.Isolation(0.6, delay=1, length=4)
ALL = [
    FIND,
    nd.Screening(every=3, sensitivity=0.7),
    nd.Tracing(0.3, delay=0.5, length=1, onward=True),
    nd.Shutdown("club", after_cases=3, length=1, factor=0.5),
    nd.Campaign(rate=1.5, efficacy=0.8),
]


def simulate(measures, people=KARATE, disease=SIR, start=START, **options):
    options = {"runs": 300, "times": [0, 1, 3], "seed": 1} | options
    return nd.simulate(people, disease, start, measures=measures, **options)


def test_measures_with_chance_0_or_after_the_end_change_no_run():
    zero = [
        nd.Screening(every=1, sensitivity=0),
        nd.Tracing(0),
        nd.Shutdown("club", factor=1),
        nd.Campaign(rate=5, efficacy=0),
    ]
    late = [measure.with_settings(begin=1e4) for measure in ALL]
    alone = simulate([FIND])
    for measure in zero + late:
        assert np.array_equal(simulate([FIND, measure]).tallies, alone.tallies), measure
    assert not any(values.any() for values in simulate(late).costs.values())
    assert np.array_equal(simulate([FIND.with_settings(chance=0)]).tallies, simulate([]).tallies)


def test_without_an_effect_the_engine_meets_the_master_equation():
    people, times = nd.Network.from_networkx(nx.bull_graph()), [0.5, 1, 2, 4]
    disease, start = BRANCHING.with_schedule({1: 0.5, 2: 2}), nd.Start(0.2, recovered=0.2)
    harmless = [nd.Isolation(delay=0.5, efficacy=0)]
    runs = simulate(harmless, people, disease, start, runs=150_000, times=times)

    def predict(changed):
        return nd.solve(people, changed, start, model="master-equation", times=times)["S"]

    assert_mean(runs["S"], predict, disease)


def test_the_threads_and_the_order_of_the_list_change_nothing():
    one, other = simulate(ALL, threads=1), simulate(ALL[::-1], threads=3)
    assert np.array_equal(one.tallies, other.tallies)
    assert all(np.array_equal(one.costs[name], other.costs[name]) for name in one.costs)
    assert one.select(one.final_sizes > 0.2).costs["tests"].mean() > one.costs["tests"].mean()


def test_percolation_finds_the_same_cases_and_costs_as_the_events():
    quick = nd.Isolation(0.7, delay=nd.Duration.gamma(0.5, 2), states=["I"])
    first, second = (
        simulate([each], disease=BRANCHING.with_beta(0.5), runs=20_000)
        for each in (quick, quick.with_settings(end=1e9))
    )
    for pick in (
        lambda e: e.final_sizes,
        lambda e: e.costs["time_away"],
        lambda e: e.costs["found"],
    ):
        error = pick(second).std() / math.sqrt(second.runs)
        assert z_score(pick(first), pick(second).mean(), error) < Z


def test_a_full_agenda_grows_and_the_run_goes_on():
    people = nd.Network.from_networkx(nx.complete_graph(150))
    tracing = nd.Tracing(delay=nd.Duration.exponential(50), length=1)
    disease = nd.SIR(beta=1e6, infectious_period=nd.Duration.fixed(1000))
    runs = simulate([nd.Isolation(delay=1), tracing], people, disease, nd.Start.nodes([0]), runs=3)
    assert runs.costs["traced"].tolist() == [150 * 149] * 3


def test_cases_who_never_recover_have_finite_costs():
    runs = simulate([nd.Screening(every=1), nd.Tracing(0.5)], disease=nd.SIR(beta=1, gamma=0))
    assert all(np.isfinite(values).all() for values in runs.costs.values())
    assert np.array_equal(runs.costs["found"], np.rint(runs.final_sizes * 34))


def test_doses_are_counted_exactly_and_pass_over_the_immune():
    start, disease = nd.Start.nodes([0], range(1, 14)), nd.SIR(beta=0, gamma=0)
    runs = simulate([nd.Campaign(rate=10, end=0.7)], disease=disease, start=start)
    assert set(runs.costs["doses"]) == {7}
    assert set(np.rint(34 * runs["R"][:, -1])) == {13 + 6, 13 + 7}  # One may go to the case.


def test_a_trace_shows_who_was_found_how_and_when():
    ways = set()
    for seed in range(12):
        outbreak = nd.trace_outbreak(KARATE, SIR, START, measures=ALL, seed=seed)
        run, people = simulate(ALL, runs=1, seed=seed), outbreak.to_frame()
        found = people.dropna(subset="found_time")
        assert outbreak.final_size == run.final_sizes[0]
        assert len(found) == run.costs["found"][0]
        assert people.time_away.sum() == pytest.approx(run.costs["time_away"][0])
        assert people.dose_time.count() == run.costs["doses"][0]
        assert found.found_time.between(found.infection_time, found.recovery_time).all()
        noticed = found[found.found_by == "isolation"]
        np.testing.assert_allclose(noticed.found_time, noticed.infection_time + 1)
        assert (found.traced_time <= found.found_time)[found.found_by == "tracing"].all()
        cases = people.dropna(subset="infector")
        since = cases.infection_time.to_numpy() - people.found_time[cases.infector].to_numpy()
        assert not ((since > 0) & (since < 4)).any()
        ways |= set(found.found_by)
    assert ways == {"isolation", "screening", "tracing"}


@pytest.mark.parametrize(
    "kind",
    [
        nd.Dormant(TWO_DEGREES, forming_rate=2, ending_rate=0.5),
        nd.Activity({2: 0.5, 8: 0.5}, ending_rate=0.5),
        nd.WellMixed(4),
    ],
    ids=lambda kind: type(kind).__name__,
)
def test_a_crowd_under_instant_doses_and_screening(kind):
    """Doses at once are a vaccination, and frequent poor tests an exponential delay."""
    people, times, disease = kind.sample(5000, seed=1), [1, 2, 3], SIR.with_beta(0.6)
    measures = [nd.Screening(every=1e-3, sensitivity=1e-3), nd.Campaign(rate=1e9, doses=1000)]
    runs = simulate(measures, people, disease, nd.Start(0.05), runs=30, times=times)
    isolation = nd.Isolation(delay=nd.Duration.exponential(1))
    options = {"start": nd.Start(0.05, 0.19), "measures": [isolation], "times": times}
    assert_mean(runs["S"], lambda changed: nd.solve(people, changed, **options)["S"], disease)


def test_two_people_who_are_well_mixed():
    """Half of all contacts are with oneself. A wait that outlasts the outbreak must not bias it."""
    people, measures = nd.WellMixed(2).sample(2, seed=1), [nd.Isolation(0.7, delay=2)]
    disease = nd.SIR(beta=0.3, gamma=0.2)
    runs = simulate(measures, people, disease, nd.Start.cases(1), runs=100_000)

    def predict(changed):
        leaving = changed.beta + 0.2
        return 0.5 + 0.5 * changed.beta / leaving * (1 - 0.7 * math.exp(-2 * leaving))

    assert_mean(runs.final_sizes, predict, disease)
