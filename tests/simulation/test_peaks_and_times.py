"""Peaks and levels belong to the epidemic, and the default times follow it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netdemic as nd
from netdemic.simulation.parts import prevalence
from netdemic.simulation.simulating import Simulation
from tests.support import BRANCHING, KARATE, KITE, SIRS, Z, assert_close, assert_mean

TOWN, FEW = nd.Degrees.poisson(8).sample(2000, seed=1), nd.Start(0.01)


def sir(unit=1, schedule=None):
    changes = {time * unit: factor for time, factor in (schedule or {}).items()}
    return nd.SIR(beta=0.1 / unit, gamma=0.2 / unit, schedule=changes)


def sis(unit=1, beta=0.04):
    return nd.SIS(beta=beta / unit, gamma=0.2 / unit)


def yearly(unit=1):
    ill = nd.State(beta=0.1 / unit, period=5 * unit, then="R")
    return nd.Disease({"I": ill, "R": nd.State(period=365 * unit, then="S")})


def carriers(unit=1):
    ill = nd.State(beta=0.1 / unit, period=5 * unit, then={"R": 0.98, "C": 0.02})
    carrier = nd.State(beta=0.001 / unit, period=3650 * unit, then="R")
    return nd.Disease({"I": ill, "C": carrier, "R": nd.State()})


def paused(unit=1):
    ill = nd.State(beta=0.1 / unit, period=5 * unit, then={"R": 0.9, "C": 0.1})
    carrier = nd.State(beta=0.01 / unit, period=2000 * unit, then="R")
    disease = nd.Disease({"I": ill, "C": carrier, "R": nd.State()})
    return disease.with_schedule({2 * unit: 0, 1000 * unit: 1})


@given(st.integers(0, 10**6), st.sampled_from([1, 7, 90, 5000]), st.booleans(), st.booleans())
def test_the_search_finds_what_sorting_does(seed, count, ties, streamed):
    rng = np.random.default_rng(seed)
    rises = np.sort(rng.choice([0, 20, 1e4], count) * rng.integers(2) + rng.gamma(3, 1, count))
    falls = rises + rng.exponential(1, count) * rng.choice([1, 1, 1, 1000], count)
    rises, falls = (np.floor(rises), np.floor(falls)) if ties else (rises, falls)
    horizon = rises[count * 3 // 4] + 0.5 if streamed else np.inf
    log, means = prevalence.new_log(sir().course, count, horizon, 4 * streamed), np.zeros(4)
    prevalence.clear(log)
    for n in np.flatnonzero(rises <= horizon) if streamed else rng.permutation(count):
        prevalence.change(log, rises[n], True)
        prevalence.change(log, falls[n], False)
        if streamed and n % 500 == 0:
            prevalence.catch_up(log, rises[n])
    prevalence.finish(log, means[: 4 * streamed])
    moments = np.append(0, rises[rises <= horizon])
    level = np.searchsorted(rises, moments, "right") - np.searchsorted(
        np.sort(falls), moments, "right"
    )
    assert log.counts[prevalence.PEAK] == level.max()
    assert log.marks[prevalence.PEAK_TIME] == moments[level.argmax()]
    for block in range(4 * streamed):
        edges = horizon * block / 4, horizon * (block + 1) / 4
        ill = np.clip(falls, *edges) - np.clip(rises, *edges)
        assert_close(means[block], ill.sum() / (horizon / 4))


@pytest.mark.parametrize(
    ("people", "disease"),
    [
        (TOWN, sir()),
        (TOWN, nd.SIR(beta=0.1, infectious_period=nd.Duration.fixed(5))),
        (TOWN, BRANCHING),
        (TOWN, sir(schedule={5: 0.2, 15: 1})),
        (TOWN, sis(beta=0.1)),
        (KARATE, SIRS.with_beta(6)),
        (nd.WellMixed(8).sample(500, seed=1), sir()),
        (nd.Swapping(nd.Degrees.poisson(8), rate=0.1).sample(300, seed=1), sis(beta=0.1)),
    ],
    ids=repr,
)
def test_a_peak_is_reached_and_never_passed(people, disease):
    coarse = nd.simulate(people, disease, FEW, runs=6, times=[40], seed=1)
    times = np.union1d(np.linspace(0, 40, 20_001), coarse.peak_times)
    fine = nd.simulate(people, disease, FEW, runs=6, times=times, seed=1)
    assert np.array_equal(coarse.peaks, fine["prevalence"].max(axis=1))
    assert np.array_equal(coarse.peak_times, times[fine["prevalence"].argmax(axis=1)])


def test_relapses_count_towards_the_peak():
    ill = nd.State(beta=0.1, rate=1, then={"L": 0.95, "R": 0.05})
    disease = nd.Disease({"I": ill, "L": nd.State(rate=1, then="I"), "R": nd.State()})
    peak = nd.simulate(TOWN, disease, FEW, runs=1, times=[0], seed=1)
    assert nd.simulate(TOWN, disease, FEW, runs=1, times=peak.peak_times, seed=1)["I"] == peak.peaks


@pytest.mark.parametrize(("disease", "peak"), [(yearly, 0.34), (carriers, 0.35), (paused, None)])
def test_default_times_catch_a_quick_peak_before_a_long_tail(disease, peak):
    made = nd.simulate(TOWN, disease(), FEW, runs=30, seed=1)
    close = np.linspace(0, 60, 1201) + (0 if peak else 1000)
    fine = nd.simulate(TOWN, disease(), FEW, runs=30, times=close, seed=1)
    assert made.mean.peak == pytest.approx(fine.mean.peak, rel=0.01)
    assert len(made.t) < 400
    assert made.extinct.all()
    assert not peak or made.peaks.mean() == pytest.approx(peak, abs=0.02)


@pytest.mark.parametrize("disease", [sir, sis, yearly, carriers, paused])
def test_default_times_scale_with_the_unit_and_ignore_threads(disease):
    days = nd.simulate(TOWN, disease(), FEW, runs=5, seed=1, threads=1)
    weeks = nd.simulate(TOWN, disease(1 / 7), FEW, runs=5, seed=1, threads=3)
    np.testing.assert_allclose(7 * weeks.t, days.t, rtol=1e-12)
    np.testing.assert_allclose(7 * weeks.peak_times, days.peak_times, rtol=1e-6)
    assert np.array_equal(weeks.peaks, days.peaks)
    assert np.array_equal(weeks["I"], days["I"])


@pytest.mark.parametrize("disease", [sir(), sis(beta=0.2)], ids=repr)
def test_batches_give_the_runs_of_simulate(disease):
    whole = nd.simulate(KARATE, disease, FEW, runs=30, seed=1, risk=True)
    simulation = Simulation.prepare(KARATE, disease, FEW, times=None, seed=1)
    batches = [simulation.run(first, 10, threads=1, risk=True) for first in (0, 10, 20)]
    assert simulation.gather(batches).to_dict() == whole.to_dict()


def test_batches_on_several_samples_make_one_ensemble():
    description = nd.Degrees.poisson(8)
    samples = [description.sample(500, seed) for seed in range(3)]
    simulation = Simulation.prepare(samples[0], sir(), FEW, times=[5, 10], seed=1)
    made = simulation.gather(
        [simulation.on(s).run(4 * n, 4, threads=1) for n, s in enumerate(samples)]
    )
    last = nd.simulate(samples[2], sir(), FEW, runs=12, times=[5, 10], seed=1)
    assert np.array_equal(made["I"][8:], last["I"][8:])
    assert not np.array_equal(made["I"][:4], last["I"][:4])
    with pytest.raises(nd.InputError, match="same size"):
        simulation.on(description.sample(400, 1))


def test_groups_of_samples_are_matched_by_name():
    def sample(towns):
        graph = KITE.to_networkx()
        for u, town in enumerate(towns):
            graph.nodes[u]["town"] = town
        return nd.Network.from_networkx(graph).grouped_by("town")

    start = nd.Start.groups({"a": 1})
    simulation = Simulation.prepare(sample("aabbb"), sir(), start, times=[0], seed=1)
    batches = [simulation.on(sample(towns)).run(0, 1, threads=1) for towns in ("aabbb", "bbaaa")]
    groups = simulation.gather(batches).mean.groups
    assert (groups["a"]["I"], groups["b"]["I"]) == (1, 0)


def test_a_slow_endemic_is_followed_until_it_settles(caplog):
    problem = nd.Degrees.poisson(8).sample(20_000, seed=1), sis(beta=0.03), nd.Start(0.0005)
    made = nd.simulate(*problem, runs=10, seed=1)
    assert made.settled
    assert "before" not in caplog.text
    assert made.endemic_level() == pytest.approx(0.15, abs=0.012)
    assert len(made.endemic_levels()) == np.count_nonzero(~made.extinct)
    assert not nd.simulate(*problem, runs=10, times=np.arange(151), seed=1).settled
    assert "stop at time 150, before their prevalence has settled" in caplog.text


def test_a_level_is_an_average_over_time_whatever_the_grid():
    grids = [400], np.geomspace(1, 400, 9), np.linspace(0, 400, 4001)
    made = [nd.simulate(TOWN, sis(), FEW, runs=4, times=times, seed=1) for times in grids]
    assert all(each.settled for each in made)
    assert_close(
        [each.endemic_levels() for each in made], [made[2]["I"][:, 2000:].mean(1)] * 3, 1e-4
    )


def test_a_level_waits_for_the_schedule():
    disease = sis(beta=0.1).with_schedule({300: 0.5})
    made = nd.simulate(TOWN, disease, FEW, runs=4, seed=1)
    steady = nd.simulate(TOWN, sis(beta=0.05), FEW, runs=4, seed=1)
    assert made.endemic_level() == pytest.approx(steady.endemic_level(), abs=0.01)
    assert not nd.simulate(TOWN, disease, FEW, runs=4, times=[250], seed=1).settled


def test_time_infected_is_exact():
    disease, start, times = nd.SIS(beta=1.5, gamma=1), nd.Start.nodes([0]), np.linspace(0, 3, 301)
    made = nd.simulate(KITE, disease, start, runs=40_000, times=[3], seed=1, risk=True)

    def exact(changed):
        curve = nd.solve(KITE, changed, start, model="master-equation", times=times)
        return np.trapezoid(curve["I"], times) / 3

    assert_mean(made.levels.mean(axis=1), exact, disease)
    assert_close(made.time_infected.mean(), made.levels.mean(), 1e-8)
    alone = nd.simulate(
        KITE, disease.with_beta(0), start, runs=10_000, times=[3], seed=1, risk=True
    )
    assert_close(alone.time_infected, [(1 - np.exp(-3)) / 3, 0, 0, 0, 0], Z * 0.3 / 100)


def test_time_infected_ranks_the_hubs_where_risk_cannot():
    made = nd.simulate(KARATE, sis(beta=0.3), nd.Start(0.5), runs=50, seed=1, risk=True)
    assert made.risk.min() == 1
    assert set(np.argsort(made.time_infected)[-2:]) == set(np.argsort(KARATE.degrees)[-2:])
    with pytest.raises(nd.InputError, match="Use risk"):
        _ = nd.simulate(KARATE, sir(), FEW, risk=True).time_infected


@pytest.mark.parametrize(
    ("times", "missed"),
    [(None, False), (np.linspace(0, 8, 81), False), ([0, 4, 8], True), ([0, 0.1, 0.2], True)],
)
def test_a_note_says_when_the_times_miss_the_peak_of_the_mean(times, missed, caplog):
    problem = nd.Degrees.poisson(5).sample(500, seed=1), nd.SIR(beta=0.6, gamma=1), nd.Start(0.05)
    true = nd.simulate(*problem, times=np.linspace(0, 8, 801), seed=1).mean.prevalence.max()
    runs = nd.simulate(*problem, times=times, seed=1)
    runs.mean.to_dict(), nd.solve(*problem, times=times).peak
    assert "may miss it" not in caplog.text
    assert (runs.mean.peak < 0.99 * true) == missed == ("may miss it" in caplog.text)
