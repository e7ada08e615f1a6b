"""The forecast's headlines in cases where defaults and summaries could mislead."""

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import Z, assert_close

POISSON, SIR, START = nd.Degrees.poisson(8), nd.SIR(beta=0.1, gamma=0.2), nd.Start(0.01)
QUICK = {"seed": 1, "models": []}


@pytest.fixture(scope="module")
def town():
    return POISSON.sample(2000, seed=1)


def test_a_year_of_immunity_does_not_hide_the_first_wave(town):
    ill = nd.State(beta=0.1, period=5, then="R")
    disease = nd.Disease({"I": ill, "R": nd.State(period=365, then="S")})
    made = nd.forecast(town, disease, START, max_runs=100, **QUICK)
    assert_close([made.outlook.peak.value, made.curve.peak], 0.34, 0.02)


def test_carriers_for_ten_years_hide_neither_the_peak_nor_a_models_error(town):
    disease = nd.Disease(
        {
            "I": nd.State(beta=0.1, period=5, then={"C": 0.02, "R": 0.98}),
            "C": nd.State(beta=0.01, period=3650, then="R"),
            "R": nd.State(),
        }
    )
    made = nd.forecast(town, disease, START, seed=1, max_runs=100, models=["mean-field"])
    assert_close([made.outlook.peak.value, made.curve.peak], 0.35, 0.02)
    assert made.scores[0].error > 0.02
    assert made.recommended is None


def test_a_slow_sis_is_followed_to_its_level():
    sis, people = nd.SIS(beta=0.03, gamma=0.2), POISSON.sample(20_000, seed=1)
    made = nd.forecast(people, sis, nd.Start(0.0005), max_runs=10, **QUICK)
    assert_close(made.outlook.endemic_level.value, 0.15, 0.01)
    early = nd.forecast(people, sis, nd.Start(0.0005), max_runs=10, times=[0, 75, 150], **QUICK)
    assert "has not settled" in str(early)


@pytest.mark.parametrize("kind", [nd.SIR, nd.SIS])
def test_cases_that_trail_off_are_no_major_outbreak(kind):
    people = POISSON.sample(10_000, seed=1)
    beta = 0.2 * 0.9 / (8 - 0.9) if kind is nd.SIR else 0.9 * 0.2 / 8
    made = nd.forecast(people, kind(beta=beta, gamma=0.2), START, max_runs=300, **QUICK)
    assert made.outlook.probability.value < 0.02
    assert f"({made.outlook.major_size:,} people or more)" in str(made)


def test_an_outbreak_in_the_smaller_of_two_towns_is_major():
    large, small = POISSON.sample(9000, seed=1), POISSON.sample(1000, seed=2)
    towns = nd.Network.from_edges(np.vstack([large.edges, small.edges + 9000, [[0, 9000]]]))
    problem = towns, SIR, nd.Start.nodes([9000 + int(np.argmax(small.degrees == 8))])
    made = nd.forecast(*problem, max_runs=500, **QUICK)
    assert_close(made.outlook.probability.value, 0.75, Z * 0.43 / 500**0.5)
    assert "come in 2 sizes" in str(made)
    strict = nd.forecast(*problem, max_runs=500, major=2000, **QUICK)
    assert strict.outlook.probability.value == np.mean(strict.runs.final_sizes >= 0.2) < 0.3


def test_after_one_case_the_models_are_held_against_aligned_outbreaks():
    people = POISSON.sample(5000, seed=1)
    made = nd.forecast(
        people, SIR, nd.Start.cases(1), seed=1, max_runs=1000, models=["ebcm", "mean-field"]
    )
    errors = {score.model: score.error for score in made.scores}
    assert errors["ebcm"] < 0.01 < 0.02 < errors["mean-field"]
    assert made.recommended == "ebcm"


def test_a_random_start_is_not_blamed_for_the_networks_structure():
    network = nx.barabasi_albert_graph(300, 3, seed=1)
    network = nx.disjoint_union(network, nx.random_regular_graph(12, 300, seed=1))
    made = nd.forecast(network, SIR, nd.Start(0.1), seed=1, models=["ebcm"])
    assert "the network's structure breaks closures" in str(made)


def test_with_reinfection_people_are_ranked_by_their_time_infected(tmp_path):
    star = nx.relabel_nodes(nx.star_graph(30), {0: "hub"})
    made = nd.forecast(star, nd.SIS(beta=1, gamma=1), nd.Start.nodes(["hub"]), max_runs=60, **QUICK)
    assert max(made.time_infected, key=made.time_infected.get) == "hub"
    assert ">hub</th>" in made.save(tmp_path / "report.html").read_text()


def test_the_ranges_of_the_fewest_runs_hold_nine_tenths_of_fresh_ones(monkeypatch):
    monkeypatch.setattr("netdemic.forecasting.runs.MAX_INFECTIONS", 1)  # As on a huge network.
    monkeypatch.setattr("netdemic.analysis.measuring.Gauge.is_quick", False)
    people, start = POISSON.sample(1000, seed=1), nd.Start(0.05)
    fresh, held = nd.simulate(people, SIR, start, runs=4000, times=[0], seed=10**6), []
    for seed in range(60):
        made = nd.forecast(people, SIR, start, seed=seed, models=[])
        assert made.runs.runs == 39
        outlook = made.outlook
        ranges = outlook.final_size, outlook.peak, outlook.peak_time
        values = fresh.final_sizes, fresh.peaks, fresh.peak_times
        held.append(
            [np.mean((r.low <= v) & (v <= r.high)) for r, v in zip(ranges, values, strict=True)]
        )
    assert_close(np.mean(held, axis=0), 0.9, 0.03)


def test_the_range_for_a_description_covers_its_many_networks():
    hubs, disease, start = nd.Degrees.power_law(2.5, 1000), SIR.with_beta(2), nd.Start(0.02)
    made = nd.forecast(hubs, disease, start, num_nodes=3000, max_runs=150, **QUICK)
    fresh = [
        nd.simulate(hubs.sample(3000, s), disease, start, runs=1, times=[0], seed=s).final_sizes[0]
        for s in range(200, 400)
    ]
    (_, low, high), fresh = made.outlook.final_size, np.array(fresh)
    assert np.mean((low <= fresh) & (fresh <= high)) > 0.8
    one = nd.simulate(hubs.sample(3000, 1), disease, start, runs=150, times=[0], seed=1)
    assert made.runs.final_sizes.std() > 1.3 * one.final_sizes.std()
    assert one.settings["population"]["drawn_from"] == hubs.describe() | {"sample_seed": 1}


def test_under_a_schedule_a_model_must_still_match_the_major_outbreaks():
    people, eased = POISSON.sample(150, seed=1), SIR.with_beta(0.045).with_schedule({7: 0.6})
    made = nd.forecast(people, eased, nd.Start.cases(1), seed=1, max_runs=2000, models=["ebcm"])
    [score] = made.scores
    assert score.error > 0.9 * (made.curve.cumulative[-1] - score.curve.cumulative[-1]) > 0.05
    assert made.recommended is None
