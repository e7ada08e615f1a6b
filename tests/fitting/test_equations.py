"""Deterministic fits, against mass action written out by hand."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import netdemic as nd
from netdemic.fitting import predicting
from netdemic.report.fit import words
from tests.support import assert_close

MIXED, ONE, SIZE = nd.WellMixed(1), nd.Start.cases(1), 800
GUESS, DAYS = nd.SIR(beta=1, gamma=1), np.arange(1, 15)


def mass_action(beta, gamma, times=DAYS, first=1.0, again=False):
    """The people who are ill, and the infections so far."""

    def change(t, state):
        s, i, _ = state
        new = (beta(t) if callable(beta) else beta) * s * i / SIZE
        return [gamma * i * again - new, new - gamma * i, new]

    rows = integrate.odeint(change, [SIZE - first, first, 0], [0, *times], tfirst=True, rtol=1e-10)
    return rows[1:, 1], rows[1:, 2]


ILL = np.random.default_rng(1).negative_binomial(10, 10 / (10 + mass_action(1.6, 0.5)[0]))


def fit(cases, disease=GUESS, draws=30, **options):
    """Few draws save time where only the most likely values matter."""
    with mock.patch("netdemic.fitting.equations._WANTED", draws):
        return nd.fit(MIXED, disease, ONE, cases, num_nodes=SIZE, seed=1, **options)


@pytest.fixture(scope="module")
def fitted():
    return fit(ILL, draws=150, estimate=("beta", "gamma"), observed="prevalence")


def test_the_most_likely_values_are_those_of_a_plain_optimiser(fitted):
    def misfit(logs):
        beta, gamma, size = np.exp(logs)
        return -stats.nbinom.logpmf(ILL, size, size / (size + mass_action(beta, gamma)[0])).sum()

    plain = optimize.minimize(misfit, np.log([1.6, 0.5, 10]), method="Nelder-Mead", tol=1e-7)
    np.testing.assert_allclose([*fitted.best.values()], np.exp(plain.x), rtol=2e-3)
    assert fitted.diagnostics["log_likelihood"] == pytest.approx(-plain.fun, abs=1e-4)
    assert (fitted.disease.beta, fitted.converged, fitted.doubts) == (fitted.best["beta"], True, ())


def test_the_figures_follow_from_each_draw(fitted):
    beta, gamma = fitted.draws.beta, fitted.draws.gamma
    for name, values in {"r0": beta / gamma, "doubling_time": np.log(2) / (beta - gamma)}.items():
        np.testing.assert_allclose(fitted.interval(name), values.quantile([0.05, 0.95]), rtol=5e-3)
    sizes = [mass_action(b, g, [300])[1][0] + 1 for b, g in zip(beta[:20], gamma, strict=False)]
    made = fitted.predict([7, 20], runs=20)
    assert_close(made.final_sizes * SIZE, sizes, 0.01)
    assert_close(made["I"][0] * SIZE, mass_action(beta[0], gamma[0], [7, 20])[0], 0.5)
    with pytest.raises(nd.ModelError, match="mid-outbreak"):
        fitted.predict([20], [nd.Isolation(delay=1)])


def test_a_rate_gives_its_period_and_the_words_own_up_to_chance(fitted):
    low, high = fitted.interval("gamma")
    assert fitted.interval("infectious_period") == pytest.approx((1 / high, 1 / low), rel=0.01)
    for said in ("the infectious period as", "predicted to stand at", "leave out chance"):
        assert said in str(fitted)
    with pytest.raises(nd.InputError, match=r"was fitted: its \w+ is 2"):
        fitted.predict([20], population=nd.WellMixed(2))


def test_the_words_say_which_of_two_reproduction_numbers_to_rely_on(fitted):
    found = fitted._estimates
    both = replace(
        found,
        sources={**found.sources, "reproduction": "simulation"},
        intervals={**found.intervals, "reproduction": found.intervals["r0"]},
    )
    advice = "Rely on the reproduction number"
    assert [advice in " ".join(words.answer(each)) for each in (found, both)] == [False, True]


def test_a_measure_cannot_begin_in_the_fitted_past(caplog):
    predicting._check((nd.Isolation(delay=1), nd.Isolation(delay=1, begin=8)), 8, "simulation")
    assert not caplog.text
    predicting._check((nd.Isolation(delay=1, begin=3),), 8, "simulation")
    assert "begins only at the last count, at time 8" in caplog.text


def test_the_posterior_is_that_of_a_grid():
    counts, betas = [1, 0, 3, 2, 6, 9], np.geomspace(0.5, 2, 400)
    new = [np.diff(mass_action(beta, 0.5, DAYS[:6])[1], prepend=0) for beta in betas]
    weights = stats.poisson.pmf(counts, 0.6 * np.array(new)).prod(axis=1)
    expected = np.interp([0.05, 0.95], (weights.cumsum() - weights / 2) / weights.sum(), betas)
    found = fit(counts, nd.SIR(beta=9, gamma=0.5), 400, reporting=0.6, noise="poisson")
    np.testing.assert_allclose(found.interval("beta"), expected, rtol=0.005)


def test_a_long_ridge_is_covered():
    """Until just after the peak, a far longer illness fits too. A grid has 8% of its mass there."""
    in_bed = np.array([3, 8, 26, 76, 225, 298, 258])
    beta, gamma = np.meshgrid(np.geomspace(0.7, 3, 120), np.geomspace(1 / 30, 2, 80))

    def change(_, state):
        s, i = state.reshape(2, *beta.shape)
        return np.ravel([-beta * s * i / 763, beta * s * i / 763 - gamma * i])

    first = np.repeat([762.0, 1], beta.size)
    ill = integrate.solve_ivp(change, (0, 7), first, t_eval=DAYS[:7], rtol=1e-6).y[beta.size :]
    sizes = np.geomspace(0.1, 1000, 41)[1::2]
    weights = sum(stats.nbinom.pmf(in_bed, k, k / (k + ill)).prod(axis=1) for k in sizes)
    share = weights[gamma.ravel() < 0.15].sum() / weights.sum()
    options = {"estimate": ("beta", "gamma"), "observed": "I", "num_nodes": 763, "seed": 1}
    found = nd.fit(MIXED, nd.SIR(beta=1, gamma=1 / 3), ONE, in_bed, **options)
    error = np.sqrt(share * (1 - share) / found.diagnostics["effective_draws"])
    assert share == pytest.approx(0.08, abs=0.01)
    assert (found.draws.gamma < 0.15).mean() == pytest.approx(share, abs=2.5 * error)


def test_the_lead_a_factor_and_the_reporting_come_back_from_dated_counts():
    """The outbreak begins 4 days before the first report, and beta falls at the counts' time 5."""
    so_far = mass_action(lambda t: 1.1 * (1 - 0.5 * (t > 8)), 0.4, np.arange(2, 28))[1]
    cases = pd.Series(np.rint(0.7 * np.diff(so_far)), pd.date_range("2024-03-01", periods=25))
    disease, wanted = (
        nd.SIR(beta=1.1, gamma=0.4, schedule={5: 1}),
        ["lead", "schedule", "reporting"],
    )
    found = fit(cases, disease, estimate=wanted, delay=1, noise="poisson")
    assert found.best == pytest.approx({"lead": 4, "schedule[5]": 0.5, "reporting": 0.7}, rel=0.03)
    assert found.disease.schedule == {5: found.best["schedule[5]"]}
    assert found.predict(["2024-03-30"], runs=2).t.tolist() == [30]


def test_first_cases_of_an_infection_that_comes_again(tmp_path):
    cases = np.rint(np.diff(mass_action(0.9, 0.5, first=30, again=True)[1], prepend=0))
    found = fit(cases, nd.SIS(beta=0.9, gamma=0.5), estimate=["first_cases"], noise="poisson")
    assert found.best["first_cases"] == pytest.approx(30, rel=0.01)
    ahead = nd.load(found.predict([15, 16], runs=3).save(tmp_path / "ahead.json"))
    assert ahead.expected.mean() == pytest.approx(cases[-1], rel=0.02)
    assert np.isnan(ahead.final_sizes).all()


@pytest.mark.parametrize(
    ("cases", "options", "doubt"),
    [
        (
            [1, 2, 3, 7, 12, 20],
            {"estimate": {"beta": (0.8, 3), "gamma": (0.1, 2)}},
            "cannot tell beta and gamma apart",
        ),
        (ILL, {"estimate": {"beta": (0.1, 1)}, "observed": "I"}, "beta lies at the upper edge"),
        ([40, 1, 0, 0, 1, 0, 2, 60, 0, 1], {}, "does not resemble the counts"),
        ([1, 2, 3], {"estimate": ["schedule"]}, r"say little about schedule\[9\]"),
    ],
)
def test_it_says_when_it_cannot_be_trusted(cases, options, doubt, caplog):
    found = fit(cases, nd.SIR(beta=1, gamma=0.5, schedule={9: 1}), noise="poisson", **options)
    assert pd.Series(found.doubts).str.contains(doubt).any()
    assert set(found.doubts) <= set(caplog.messages)


def test_it_says_when_the_sampler_has_not_converged(monkeypatch):
    monkeypatch.setattr("netdemic.fitting.equations._MOST", 1)
    found = fit([1, 2, 3], estimate=["beta", "reporting"], noise="poisson", draws=400)
    assert not found.converged
    assert any("has not converged" in doubt for doubt in found.doubts)


def test_a_large_outbreak_on_a_network_gets_the_recommended_model():
    people, flu = nd.Degrees.regular(4).sample(20_000, seed=1), nd.SIR(beta=0.25, gamma=0.2)
    start = nd.Start.cases(200)
    run = nd.simulate(people, flu, start, runs=1, times=np.arange(26), seed=1)
    cases = np.diff(np.rint(20_000 * run["cumulative"][0]))
    found = nd.fit(people, flu, start, cases, noise="poisson", seed=1)
    assert found.model == "ebcm"
    assert "too large for the particle filter" in found.doubts[-1]
    assert found.best["beta"] == pytest.approx(0.25, rel=0.05)


def test_it_is_saved_in_every_format(fitted, tmp_path):
    loaded = nd.load(fitted.save(tmp_path / "fit.json"))
    assert loaded.draws.equals(fitted.draws)
    assert loaded.to_frame().equals(fitted.to_frame())
    assert (loaded.predict([20], runs=5).reported == fitted.predict([20], runs=5).reported).all()
    assert "The counts give the rate of transmission" in loaded.save(
        tmp_path / "fit.html"
    ).read_text("utf-8")
    table = pd.read_csv(fitted.save(tmp_path / "fit.csv")).dropna()
    assert table["count"].between(table.reported_q05, table.reported_q95).mean() > 0.8
