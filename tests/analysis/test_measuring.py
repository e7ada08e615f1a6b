"""Figures measured by simulation, and the models' figures when some are immune."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import KARATE, TWO_DEGREES, Z, assert_close, assert_mean

POISSON, SIR = nd.Degrees.poisson(8), nd.SIR(beta=0.1, gamma=0.2)
MEASURED = {"model": "simulation", "seed": 1}


def error_of(figure):
    return (figure.high - figure.low) / 2 / 1.96


def test_on_a_large_random_network_the_measured_figures_are_the_models():
    large = POISSON.sample(30_000, seed=1)
    disease = nd.SIR(beta=0.1, infectious_period=nd.Duration.gamma(5, 4))
    for figure in (nd.growth_rate, nd.r0):
        found = figure(large, disease, **MEASURED)
        assert abs(found - figure(large, disease)) < Z * error_of(found) + 0.02 * found
    assert abs(found - nd.r0(large, disease.with_beta(0.105))) > Z * error_of(found)
    chance = nd.epidemic_probability(large, disease, **MEASURED)
    assert abs(chance - nd.epidemic_probability(large, disease)) < Z * error_of(chance)


def test_the_doubling_time_is_that_of_traced_outbreaks():
    network = nd.Network.from_networkx(nx.watts_strogatz_graph(600, 10, 0.1, seed=1))
    traces = [nd.trace_outbreak(network, SIR, nd.Start.cases(1), seed=s) for s in range(1200)]
    cases = [np.sort(each.infection_times[each.infection_times >= 0]) for each in traces]
    a = math.ceil(np.median([len(times) for times in cases if len(times) > 100]) ** 0.5)
    halves = [(times[4 * a - 1] - times[a - 1]) / 2 for times in cases if len(times) >= 4 * a]
    found = math.log(2) / nd.growth_rate(network, SIR, **MEASURED)
    assert abs(found - np.median(halves)) < Z * 1.25 * np.std(halves) / len(halves) ** 0.5
    assert found > 1.5 * math.log(2) / nd.growth_rate(network, SIR)


@pytest.mark.parametrize("target", [{"r0": 1.8}, {"doubling_time": 4}])
def test_calibration_by_simulation_holds_for_another_seed(target):
    network = nd.Network.from_networkx(nx.watts_strogatz_graph(600, 10, 0.1, seed=1))
    disease = nd.calibrate(network, SIR, **target, **MEASURED)
    again = {"model": "simulation", "seed": 2}
    found = {
        "r0": nd.r0(network, disease, **again),
        "doubling_time": math.log(2) / nd.growth_rate(network, disease, **again),
    }
    [(name, wanted)] = target.items()
    assert found[name] == pytest.approx(wanted, rel=0.07)


def test_a_measured_r0_that_levels_off_does_not_fix_beta(caplog):
    """Among 60 people who all meet, generation 3 soon has nobody left to infect."""
    room = nd.Timed.timetable([(nx.gnm_random_graph(60, 400, seed=1), 1), (None, 1)])
    reached = [nd.r0(room, SIR.with_beta(beta), seed=1) for beta in (0.03, 0.2, 10)]
    nd.calibrate(room, SIR, r0=reached[0], seed=1)
    assert "levels off" not in caplog.text
    high = nd.calibrate(room, SIR, r0=reached[1], seed=1)
    assert high.beta == pytest.approx(0.2, rel=0.1)
    in_the_model = nd.calibrate(room.summed(), SIR, r0=reached[1]).beta
    assert "levels off" in caplog.text
    assert f"beta = {in_the_model:.3g}." in caplog.text
    problem = room, high, nd.Start.cases(1)
    for made in (
        nd.forecast(*problem, seed=1, max_runs=20, models=[]),
        nd.compare(*problem, {"same": []}, seed=1, runs=20),
    ):
        assert f"Also try --beta {in_the_model:.3g}," in str(made)
    with pytest.raises(nd.InputError, match=r"Among 60 people .* cannot fix beta"):
        nd.calibrate(room, SIR, r0=reached[2], seed=1)


def test_an_r0_near_the_most_that_partners_allow_is_met(caplog):
    network = nd.Degrees.regular(3).sample(3000, seed=1)
    beta = nd.calibrate(network, SIR, r0=1.9, **MEASURED).beta
    assert 2 * beta / (beta + 0.2) == pytest.approx(1.9, abs=0.05)
    assert "levels off" not in caplog.text


def test_what_cannot_be_measured_says_why():
    with pytest.raises(nd.ModelError, match="too small"):
        nd.growth_rate(nx.complete_graph(8), SIR, **MEASURED)
    with pytest.raises(nd.ModelError, match="endless"):
        nd.r0(POISSON, SIR, **MEASURED)
    with pytest.raises(nd.InputError, match="the nearest is about"):
        nd.calibrate(POISSON.sample(200, seed=1), SIR, doubling_time=50, **MEASURED)


def test_households_stop_an_outbreak_that_the_model_expects():
    homes = np.arange(30_000).reshape(-1, 6)
    inside = [homes[:, pair] for pair in itertools.combinations(range(6), 2)]
    outside = np.random.default_rng(1).integers(30_000, size=(7500, 2))
    network = nd.Network.from_edges(np.vstack([*inside, outside]))
    disease = nd.calibrate(network, SIR, r0=1.5)
    assert nd.epidemic_probability(network, disease) > 0.3
    assert nd.epidemic_probability(network, disease, **MEASURED) < 0.005
    made = nd.forecast(network, disease, nd.Start.cases(1), seed=1, models=[], max_runs=3000)
    assert made.outlook.kind == "fizzles"
    assert made.doubling_time is None
    assert "Rely on the measured" in str(made)


def test_heavy_edges_that_gather_are_noticed(caplog):
    plain = nd.Degrees.poisson(20).sample(20_000, seed=1)
    weights = np.where((plain.edges < 4000).all(axis=1), 20.0, 1.0)
    spread = nd.Network.from_edges(
        plain.edges, weights=np.random.default_rng(1).permutation(weights)
    )
    disease = nd.calibrate(spread, SIR, r0=0.9)
    nd.Weighted.from_network(spread)
    assert not caplog.text
    gathered = nd.Network.from_edges(plain.edges, weights=weights)
    for call in (nd.r0, nd.epidemic_probability, lambda n, _: nd.Weighted.from_network(n)):
        caplog.clear()
        call(gathered, disease)
        assert "Heavy edges gather" in caplog.text
    assert 0.1 < nd.epidemic_probability(gathered, disease, **MEASURED) < 0.25


def test_the_immune_lower_the_coverage_that_is_needed():
    half = nd.Start(0.01, recovered=0.5)
    assert_close(nd.critical_coverage(POISSON, SIR), 0.625)
    assert_close(nd.critical_coverage(POISSON, SIR, start=half), 0.25)
    table = nd.compare_vaccination(POISSON.sample(3000, seed=1), SIR, half, seed=1, runs=4)
    row = table.set_index("strategy").loc["random"]
    assert_close([row.critical_coverage, row.simulated_critical_coverage], 0.25, 0.04)
    assert 0 < row.simulated_critical_coverage_error < 0.04


def test_the_immune_slow_the_growth():
    made = nd.forecast(POISSON, SIR, nd.Start(0.01, recovered=0.7))
    assert_close([made.growth_rate, made.reproduction], [-0.06, 0.8])
    assert made.doubling_time is None
    assert "doubling" not in str(made)


@pytest.mark.parametrize(
    "population",
    [nd.Clustered.poisson(3, 2.5), nd.Swapping(TWO_DEGREES, rate=1), nd.Fleeting(TWO_DEGREES)],
    ids=repr,
)
def test_growth_among_the_susceptible_is_the_early_slope(population):
    start, disease = nd.Start(1e-18, recovered=0.3), SIR.with_beta(0.2)
    rate = nd.growth_rate(population, disease, start=start)
    curve = nd.solve(population, disease, start, times=np.array([24, 25]) / rate)
    assert_close(math.log(curve["I"][1] / curve["I"][0]), 1, 1e-4)


@pytest.mark.parametrize(
    "population", [POISSON, nd.Clustered.poisson(3, 2.5), nd.Fleeting(TWO_DEGREES)], ids=repr
)
def test_the_probability_among_the_susceptible_is_the_share_of_major_outbreaks(population):
    start, disease = nd.Start.cases(1, recovered=0.3), SIR.with_beta(0.09)
    made = (
        nd.simulate(population.sample(2000, s), disease, start, runs=600, times=[0], seed=s)
        for s in range(60)
    )
    shares = [(runs.final_sizes > 0.05).mean() for runs in made]
    assert_mean(shares, lambda d: nd.epidemic_probability(population, d, start=start), disease)


def test_sis_needs_doses_although_first_infections_alone_would_die_out():
    regular, sis = nd.Degrees.regular(3), nd.SIS(beta=0.7, gamma=1)
    assert nd.r0(regular, sis) < 1
    needed = nd.critical_coverage(regular, sis)
    # The protected leave the network, and each of the others keeps a binomial number of partners.
    left = nd.Degrees(
        {k: math.comb(3, k) * (1 - needed) ** k * needed ** (3 - k) for k in range(4)}
    )
    assert needed > 0.1
    assert_close(nd.growth_rate(left, sis), 0, 1e-7)


def test_sis_among_strangers_takes_off_with_the_textbook_chance():
    assert_close(nd.epidemic_probability(nd.WellMixed(8), nd.SIS(beta=0.1, gamma=0.2)), 0.75)


def test_weights_that_go_unused_are_noted(caplog):
    nd.r0(nx.karate_club_graph(), SIR)
    assert "weights, which go unused" in caplog.text
    caplog.clear()
    nd.r0(KARATE.to_networkx(), SIR)
    assert not caplog.text


def test_a_year_of_immunity_leaves_the_doubling_time_and_the_coverage_as_they_are(caplog):
    network = POISSON.sample(80, seed=1)
    ill = nd.State(beta=0.06, period=5, then="R")
    lasting, waning = (
        nd.Disease({"I": ill, "R": immune})
        for immune in (nd.State(), nd.State(period=365, then="S"))
    )
    for figure in (nd.growth_rate, nd.critical_coverage):
        one, other = (figure(network, disease, **MEASURED) for disease in (lasting, waning))
        assert abs(one - other) < Z * math.hypot(error_of(one), error_of(other))
    assert "more than its critical coverage may be needed" in caplog.text


def test_the_interval_of_a_small_outbreaks_doubling_time_covers_other_seeds():
    network, disease = POISSON.sample(60, seed=1), SIR.with_beta(0.05)
    rates = [nd.growth_rate(network, disease, "simulation", seed=seed) for seed in range(6)]
    assert max(rate.low for rate in rates) < 1.02 * min(rate.high for rate in rates)


@pytest.mark.parametrize("options", [{}, MEASURED], ids=["model", "measured"])
def test_a_note_says_that_the_chance_is_not_from_the_starts_own_first_cases(options, caplog):
    for start in (None, nd.Start.cases(1), nd.Start.cases(1, recovered=0.2)):
        nd.epidemic_probability(KARATE, SIR, start=start, **options)
    nd.forecast(POISSON, SIR, nd.Start(0.01, 0.1))
    assert "its own first cases" not in caplog.text
    for start in (nd.Start.cases(5), nd.Start.nodes([0]), nd.Start(0.1, 0.2)):
        nd.epidemic_probability(KARATE, SIR, start=start, **options)
    assert caplog.text.count("its own first cases") == 3
