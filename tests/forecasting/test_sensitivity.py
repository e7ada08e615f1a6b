"""How an answer moves with transmission, and the stages in which it is given."""

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from netdemic.forecasting import forecasting
from netdemic.report.portrait import Portrait
from tests.support import KARATE, Z, assert_close

PAIR, ONE = nx.path_graph(2), nd.Start.nodes([0])
SIR = nd.SIR(beta=1, gamma=1)


def test_a_pair_has_the_exact_chances_with_and_without_isolation(tmp_path):
    """The partner is infected before recovery, and before the isolation at time 0.5."""
    isolation = nd.Isolation(1, delay=0.5)
    made = nd.forecast(PAIR, SIR, ONE, measures=isolation, seed=1, models=[], max_runs=2500)
    for row, beta in zip(made.sensitivity, (0.75, 1, 1.25), strict=True):
        exact = beta / (beta + 1) * (1 - np.exp(-(beta + 1) / 2))
        assert_close(row.probability.value, exact, Z * 0.5 / row.runs**0.5)
    lower, own, higher = made.sensitivity
    assert higher.probability.value - lower.probability.value > 0.08
    assert_close(made.without_measures.probability.value, 0.5, Z * 0.5 / lower.runs**0.5)
    for name in ("probability", "final_size", "peak", "peak_time"):
        assert getattr(own, name) == getattr(made.outlook, name)
    loaded = nd.load(made.save(tmp_path / "made.json"))
    assert (loaded.sensitivity, loaded.without_measures) == (
        made.sensitivity,
        made.without_measures,
    )


def test_an_endless_population_solves_the_final_size_equation():
    made = nd.forecast(nd.Degrees.poisson(5), SIR, nd.Start(0.01))
    for row, beta in zip(made.sensitivity, (0.75, 1, 1.25), strict=True):
        size = row.final_size.value
        assert 1 - size == pytest.approx(0.99 * np.exp(-5 * beta / (beta + 1) * size))


def test_the_endemic_level_moves_too():
    crowd, disease = nd.WellMixed(2).sample(400, seed=1), nd.SIS(beta=1.5, gamma=1)
    made = nd.forecast(crowd, disease, nd.Start(0.3), times=[0, 20], seed=1, models=[], max_runs=10)
    levels = [row.endemic_level.value for row in made.sensitivity]
    assert_close(levels, 1 - 1 / (3 * np.array([0.75, 1, 1.25])), 0.03)


def test_the_answer_is_printed_before_anything_else_is_worked_out(cli, monkeypatch):
    def fail(*_):
        raise nd.SolverError("Too late to matter.")

    for name in ("Judge", "beginning", "summarise", "check_closures"):
        monkeypatch.setattr(forecasting, name, fail)
    monkeypatch.setattr(forecasting.sensitivity, "simulated_again", fail)
    nd.write_network(KARATE, "club.csv")
    assert "major outbreak" in cli("forecast club.csv --beta 1 --gamma 1 --max-runs 50", 1).out


def test_the_run_that_is_drawn_peaks_as_the_answer_says():
    made = nd.forecast(KARATE, SIR, nd.Start.cases(1), seed=1, models=[], max_runs=2000)
    drawn, (time, early, late) = Portrait(made).outbreaks[0], made.outlook.peak_time
    assert drawn.prevalence.max() == made.outlook.peak.value > 1.2 * made.curve.peak
    assert_close(drawn.t[drawn.prevalence.argmax()], time, (late - early) / 10)


def test_a_comparison_says_whether_its_best_plan_holds():
    """Halving beta leaves β/(β + 2) infected, and isolating half leaves β/(2β + 2)."""
    plans = {
        "masks": nd.Scenario(disease=SIR.with_beta(0.5)),
        "isolate": nd.Isolation(0.5, delay=0),
    }
    made = nd.compare(PAIR, SIR, ONE, plans, runs=2000, seed=1)
    for row, beta in zip(made.sensitivity, (0.75, 1, 1.25), strict=True):
        exact = np.array([beta / (beta + 1), beta / (beta + 2), beta / (2 * beta + 2)])
        assert_close(row.cases, 1 + exact, Z * 0.5 / row.runs**0.5)
        assert row.best == ["isolate"]
    typical = made.outcomes["masks"].typical
    assert 2 * typical.example.prevalence.max() == typical.peak.value == 2
