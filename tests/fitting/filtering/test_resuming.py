"""Predictions go on from the filtered states."""

import numpy as np
import pytest

import netdemic as nd
from tests.support import Z, z_score

TOWN = nd.Degrees.poisson(6).sample(150, seed=1)
FLU, THREE = nd.SIR(beta=0.1, gamma=0.25), nd.Start.cases(3)
COUNTS = [2, 2, 4, 5, 6]


@pytest.fixture(scope="module")
def fitted():
    return nd.fit(TOWN, FLU, THREE, COUNTS, noise="poisson", seed=1)


def test_the_past_follows_the_counts_and_the_future_follows_the_past(fitted):
    made = fitted.predict(np.arange(1, 11), runs=300)
    assert isinstance(made, nd.Ensemble)
    assert abs(made.infections[:, :5].sum(axis=1).mean() - sum(COUNTS)) < 3
    np.testing.assert_allclose(made.infections.cumsum(axis=1) + 3, 150 * made["cumulative"])
    assert z_score(made.reported - made.infections, 0) < Z
    week = fitted.predict([10], runs=300)
    np.testing.assert_array_equal(week.infections[:, 0], made.infections[:, 5:].sum(axis=1))
    assert made.select(made.major).reported.shape == (made.major.sum(), 10)


def test_a_seed_fixes_the_fit_whatever_the_threads(fitted):
    for threads in (1, 3):
        again = nd.fit(TOWN, FLU, THREE, COUNTS, noise="poisson", seed=1, threads=threads)
        assert again.draws.equals(fitted.draws)


@pytest.mark.parametrize(
    "measure", [nd.Isolation(1, delay=0), nd.Screening(every=1e-6), nd.Campaign(rate=1e8)], ids=repr
)
def test_a_perfect_measure_stops_the_present_cases_and_leaves_the_past(fitted, measure):
    free, stopped = (fitted.predict([3, 5, 20], plan, runs=100) for plan in ([], [measure]))
    np.testing.assert_array_equal(stopped.infections[:, :2], free.infections[:, :2])
    assert free.infections[:, 2].mean() > 30
    assert not stopped.infections[:, 2].any()


def test_an_isolation_counts_its_delay_from_each_case_s_own_onset(fitted):
    """A fixed delay of 2 that begins at 5 has, by 5 + ε, found those infected before 3."""
    plan = [nd.Isolation(1, delay=2, end=5 + 1e-9)]
    made = fitted.predict([3, 5], plan, runs=1000)
    ill_before = 150 * made["I"][:, 0]
    assert made.costs["found"].mean() == pytest.approx(ill_before.mean() * np.exp(-0.5), rel=0.1)
    assert (made.costs["found"] <= np.rint(ill_before)).all()


def test_a_measure_may_begin_later(fitted):
    free, late = (
        fitted.predict([8, 20], plan, runs=100) for plan in ([], [nd.Isolation(delay=0, begin=8)])
    )
    np.testing.assert_array_equal(late.infections[:, 0], free.infections[:, 0])
    assert not late.infections[:, 1].any()
    with pytest.raises(nd.InputError, match="before the last count"):
        fitted.predict([8], [nd.Isolation(delay=0, end=4)])


def test_counts_that_say_nothing_leave_the_simulator_s_own_runs():
    """Every part of a run's state must survive the copying, under all measures at once."""
    people = nd.Network.from_edges(TOWN.edges, 150)
    object.__setattr__(people, "attributes", {"room": [u // 15 for u in range(150)]})
    states = {
        "E": nd.State(period=nd.Duration.gamma(1, 2), then="I"),
        "I": nd.State(beta=0.4, period=nd.Duration.weibull(3, 2), then="R"),
        "R": nd.State(rate=0.2, then="S"),
    }
    measures = [
        nd.Isolation(0.3, delay=1, length=2),
        nd.Screening(every=4, coverage=0.3),
        nd.Tracing(0.2, delay=0.5, length=1),
        nd.Shutdown("room", after_cases=2, length=1, factor=0.5),
        nd.Campaign(rate=2, begin=1, delay=1),
    ]
    problem, times = (people, nd.Disease(states), nd.Start.cases(10, 0.1)), [2, 5, 9]
    blind = {"estimate": {"background": (1e-1, 1)}, "reporting": 1e-12, "noise": "poisson"}
    fitted = nd.fit(*problem, [1, 0, 0, 1, 0, 0], measures=measures, seed=1, **blind)
    made = fitted.predict(times)
    _, distinct = np.unique(fitted._posterior.histories[:, 0], return_index=True)
    plain = nd.simulate(*problem, measures=measures, times=times, runs=4000, seed=2)
    for ours, theirs in [(made[n], plain[n]) for n in ("S", "I", "cumulative")] + [
        (made.costs[n], plain.costs[n]) for n in ("found", "traced", "closures", "doses")
    ]:
        assert z_score(ours[distinct], theirs.mean(0), theirs.std(0) / 4000**0.5) < Z


def test_a_saved_fit_predicts_the_same(fitted, tmp_path):
    loaded = nd.load(fitted.save(tmp_path / "fit.json"))
    assert (str(loaded), loaded.best) == (str(fitted), fitted.best)
    assert loaded.interval("r0", 0.5) == fitted.interval("r0", 0.5)
    ours, theirs = (each.predict([9], runs=50, population=TOWN) for each in (fitted, loaded))
    np.testing.assert_array_equal(ours.reported, theirs.reported)
    again = nd.load(ours.save(tmp_path / "ahead.json"))
    np.testing.assert_array_equal(again.reported, ours.reported)
    with pytest.raises(nd.InputError, match="does not hold the network"):
        loaded.predict([9])
    with pytest.raises(nd.InputError, match="not the population that was fitted"):
        loaded.predict([9], population=nd.Degrees.poisson(6).sample(150, seed=2))


def test_forecast_and_compare_carry_the_uncertainty(fitted):
    start, options = nd.Start.cases(20), {"seed": 1, "times": [0, 100]}
    unsure, sure = (
        nd.forecast(TOWN, each, start, max_runs=400, models=["ebcm"], **options)
        for each in (fitted, fitted.disease)
    )
    mixed = np.concatenate(
        [
            nd.simulate(TOWN, FLU.with_beta(beta), start, runs=20, seed=n, times=[0]).final_sizes
            for n, beta in enumerate(fitted.draws.beta.quantile((np.arange(50) + 0.5) / 50))
        ]
    )
    assert unsure.runs.final_sizes.std() == pytest.approx(mixed.std(), rel=0.15)
    assert unsure.runs.final_sizes.std() > 1.5 * sure.runs.final_sizes.std()
    same = {"same": nd.Scenario(disease=fitted.disease)}
    nothing, other = nd.compare(TOWN, fitted, start, same, runs=400, **options).outcomes.values()
    np.testing.assert_array_equal(nothing.cases, other.cases)
    assert nothing.cases.std() / 150 == pytest.approx(mixed.std(), rel=0.15)


def test_a_lead_and_a_delay_keep_the_clock_of_the_counts():
    """With a lead of 4 and a delay of 2, these are the outbreak's own days 2 to 6."""
    options = {"estimate": {"beta": (0.05, 0.2), "first_cases": (2, 4)}, "noise": "poisson"}
    late = nd.fit(TOWN, FLU, THREE, COUNTS, lead=4, delay=2, seed=1, **options)
    assert set(late.draws.first_cases) == {2, 3, 4}
    made = late.predict(np.arange(10), [nd.Isolation(delay=0)], runs=300)
    assert z_score(made.reported[:, 3:] - made.infections[:, 1:-2], 0) < Z
    assert made.infections[:, 5].any()
    assert not made.infections[:, 6:].any()
