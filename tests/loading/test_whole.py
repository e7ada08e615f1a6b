"""What is saved today loads whole."""

import json
import math
import pickle
from dataclasses import fields, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import netdemic as nd
from netdemic.forecasting import result as forecast_result
from netdemic.results.lacking import NotSavedError

LABELS = [1, "1", "007", (2, "a"), ((0, 1), 2), 2.5, "=x", "Zoë", 10**20, -3, "", "None"]
GROUPS = [1, "1", ("a", 2)]
SIR, SIS, T = nd.SIR(beta=1.5, gamma=1), nd.SIS(beta=1.5, gamma=1), [0, 0.5, 1, 2, 4]
START, DEGREES = nd.Start.groups({1: 0.25}), nd.Degrees({2: 0.5, 5: 0.5})
ISOLATION = nd.Isolation(0.7, delay=0.2)


@cache
def village():
    pairs = [(LABELS[u], LABELS[(u + step) % 12]) for step in (1, 3) for u in range(12)]
    network = nd.Network.from_edges(pairs)
    return replace(network, attributes={"kind": tuple(GROUPS * 4)}).grouped_by("kind")


@cache
def forecast(disease=SIR, **more):
    models = ["compact-pairwise" if disease is SIS else "ebcm"]
    return nd.forecast(village(), disease, START, seed=1, max_runs=60, models=models, **more)


@pytest.fixture
def again(tmp_path):
    """Save and load. The result must come back as its class, and save as the same document."""

    def load(made):
        path = made.save(tmp_path / "first.json")
        loaded = pickle.loads(pickle.dumps(nd.load(path)))
        assert type(loaded) is type(made)
        assert (repr(loaded), str(loaded)) == (repr(made), str(made))
        assert loaded.save(tmp_path / "second.json").read_bytes() == path.read_bytes()
        assert "packed" not in json.loads(loaded.to_json())
        if all(loaded.holds(field.name) for field in fields(loaded)):
            # A copy has forgotten its file, and so must work everything out.
            assert replace(loaded).to_json() == made.to_json()
        pd.testing.assert_frame_equal(loaded.to_frame(), made.to_frame())
        return loaded

    return load


def same_curves(loaded, made):
    for name in ("names", "states", "model", "num_nodes", "peak", "peak_time", "settings"):
        assert getattr(loaded, name) == getattr(made, name), name
    for name in made.names:
        assert_array_equal(loaded[name], made[name])
    assert list(loaded.groups) == list(made.groups)
    for name, group in made.groups.items():
        same_curves(loaded.groups[name], group)


def same_runs(loaded, made):
    names = ["t", "final_sizes", "end_times", "extinct", "peaks", "peak_times", "major"]
    for name in [*names, "major_size", "settled", "seed", "runs", "num_nodes", "states"]:
        assert_array_equal(getattr(loaded, name), getattr(made, name), name)
    np.testing.assert_equal(loaded.costs, made.costs)
    assert (loaded.humps(), loaded.settings) == (made.humps(), made.settings)
    same_curves(loaded.mean, made.mean)


@pytest.mark.parametrize("model", ["ebcm", "message-passing"])
def test_a_curve_keeps_its_groups_risks_and_true_peak(again, model):
    made = nd.solve(village(), SIR, START, model=model, times=T)
    loaded = again(made)
    same_curves(loaded, made)
    assert loaded.peak > loaded.prevalence.max()
    assert list(loaded.groups) == GROUPS
    assert len(loaded.to_frame().columns) == 7 + 3 * 3


@pytest.mark.parametrize("model", ["compact-pairwise", "basic-effective-degree"])
def test_a_curve_keeps_its_variables(again, model):
    made = nd.solve(DEGREES, SIR, nd.Start(), model=model, times=T, full=True)
    same_curves(loaded := again(made), made)
    same_curves(nd.change_variables(loaded, "ebcm"), nd.change_variables(made, "ebcm"))


def test_a_huge_variable_is_neither_made_nor_kept(again):
    def never():
        raise AssertionError

    made = nd.solve(DEGREES, SIR, nd.Start(), times=T)
    made = replace(made, variables={"degrees": np.array([2, 5000]), "x_si": never})
    with pytest.raises(NotSavedError, match="does not hold the variable 'x_si'"):
        again(made)["x_si"]


@pytest.mark.parametrize("disease", [SIR, SIS, SIS.with_immunity()], ids=repr)
def test_an_ensemble_keeps_every_run(again, disease):
    measures = ISOLATION if disease is SIR else None
    made = nd.simulate(village(), disease, START, runs=20, seed=2, risk=True, measures=measures)
    same_runs(loaded := again(made), made)
    assert_array_equal(loaded["I"], made["I"])
    assert_array_equal(loaded.risk, made.risk)
    same_curves(loaded.quantile(0.3), made.quantile(0.3))
    same_curves(loaded.standard_error, made.standard_error)
    odd = np.arange(20) % 2 == 1
    same_runs(again(loaded.select(odd)), made.select(odd))
    if disease is SIR:
        assert loaded.costs["time_away"].any()
    else:
        assert np.isinf(loaded.end_times).any()
        assert loaded.endemic_level(after=1.5) == made.endemic_level(after=1.5)
        assert_array_equal(loaded.time_infected, made.time_infected)


@pytest.mark.parametrize("measures", [None, ISOLATION], ids=repr)
def test_an_outbreak_keeps_labels_and_endless_infections(again, measures):
    endless = nd.SIR(beta=5, gamma=0)
    start = nd.Start.nodes([(2, "a")], ["007"])
    made = nd.trace_outbreak(
        village(), SIR if measures else endless, start, seed=1, measures=measures
    )
    loaded = again(made)
    assert list(map(repr, loaded.labels)) == list(map(repr, LABELS))
    for name in ("infection_times", "recovery_times", "infectors", "immune", "response"):
        np.testing.assert_equal(getattr(loaded, name), getattr(made, name))
    assert math.isnan(loaded.recovery_times[2])
    assert measures or loaded.recovery_times[3] == math.inf


def test_a_traces_csv_names_infectors_as_it_names_people(tmp_path):
    line = nd.Network.from_edges([(0, 1), (1, 2**60 + 1), (2**60 + 1, 3)])
    made = nd.trace_outbreak(line, nd.SIR(beta=1, gamma=0), nd.Start.nodes([0]), seed=1)
    table = pd.read_csv(made.save(tmp_path / "trace.csv"), dtype=str, keep_default_na=False)
    assert list(table["infector"]) == ["", "0", str(2**60 + 1), "1"]


def test_a_forecast_writes_the_same_report(again, tmp_path):
    loaded = again(made := forecast(measures=ISOLATION))
    page = loaded.save(tmp_path / "loaded.html").read_text()
    assert page == made.save(tmp_path / "made.html").read_text()
    assert 'type="range"' in page


@pytest.mark.parametrize("disease", [SIR, SIS], ids=repr)
def test_a_forecast_keeps_its_attributes(again, disease):
    loaded = again(made := forecast(disease))
    for name in ("outlook", "beginning", "risk", "time_infected", "closures", "recommended"):
        assert getattr(loaded, name) == getattr(made, name), name
    assert loaded.reproduction.estimate == made.reproduction.estimate
    for name in ("population", "disease", "start"):
        assert getattr(loaded, name).describe() == getattr(made, name).describe()
    same_runs(loaded.runs, made.runs)
    same_runs(loaded.typical_runs, made.typical_runs)
    same_curves(loaded.scores[0].curve, made.scores[0].curve)


@pytest.mark.parametrize("disease", [SIR, SIS], ids=repr)
def test_a_large_forecast_leaves_out_only_what_it_says(again, disease, monkeypatch):
    monkeypatch.setattr(forecast_result, "_MOST_PACKED", 10)
    monkeypatch.setattr(forecast_result, "_QUICK", 0)
    monkeypatch.setattr("netdemic.report.portrait._MAX_DRAWN_PEOPLE", 5)
    loaded = again(made := forecast(disease))
    same_runs(loaded.runs, made.runs)
    assert loaded.risk == made.risk
    assert_array_equal(loaded.typical_runs.peaks, made.typical_runs.peaks)
    assert_array_equal(loaded.band("incidence"), made.band("incidence"))
    same_curves(again(loaded.runs).standard_error, made.runs.standard_error)
    for ask in (
        lambda: loaded.runs["I"],
        lambda: loaded.scores[0].curve.peak,
        lambda: loaded.population,
    ):
        with pytest.raises(NotSavedError):
            ask()


@pytest.mark.parametrize(
    "population",
    [
        nd.Degrees.power_law(2.5, 20),
        nd.Groups({1: 0.5, (2, 3): 0.5}, {1: DEGREES, (2, 3): nd.Degrees.poisson(3)}),
        nd.Correlated({(2, 2): 0.3, (2, 5): 0.2, (5, 5): 0.5}, isolated=0.1),
        nd.Weighted(DEGREES, {1: 0.5, 2: 0.5}),
        nd.Clustered({(1, 1): 0.5, (2, 0): 0.5}),
        nd.Dormant(DEGREES, forming_rate=1, ending_rate=2),
        nd.Activity({2: 0.5, 3.5: 0.5}, ending_rate=1),
        nd.WellMixed(3).sample(50, seed=1),
    ],
    ids=repr,
)
def test_a_description_and_a_start_are_remade(population):
    from netdemic.loading.inputs import read_nouns
    from netdemic.results.settings import record

    start = nd.Start({2: 0.1}, 0.2, vaccination=nd.Vaccination.groups({(2, 3): 0.5}, efficacy=0.9))
    nouns = read_nouns(record(population, SIR, start, None), [1, (2, 3)])
    assert repr(nouns["population"]) == repr(population)
    assert nouns["start"].describe() == start.describe()


def test_a_forecast_on_timed_contacts_keeps_its_groups_and_its_page(again):
    timed = nd.Timed.timetable([(village(), 1), (None, 1)])
    timed = replace(timed, network=replace(timed.network, attributes=village().attributes))
    made = nd.forecast(timed.grouped_by("kind"), SIR, START, seed=1, max_runs=20, models=[])
    loaded = again(made)
    assert list(loaded.curve.groups) == GROUPS
    assert loaded._page() == made._page()


def test_an_exact_forecast_and_a_comparison_load(again):
    made = nd.forecast(DEGREES, SIR, nd.Start(), times=T, seed=1)
    same_curves(again(made).curve, made.curve)
    plans = nd.compare(village(), SIR, START, {"007": ISOLATION}, runs=10, seed=1, times=T)
    assert again(plans).averted("007") == plans.averted("007")


def test_runs_take_little_room(tmp_path):
    made = nd.simulate(DEGREES.sample(2000, 1), SIR, nd.Start(), runs=100, seed=1)
    more = made.save(tmp_path / "runs.json").stat().st_size - len(made.to_json())
    assert more < len(json.dumps(made.tallies.tolist())) / 4


def test_sorting_the_keys_changes_no_figure(write):
    def resorted(made):
        content = json.loads(made.to_json(whole=True))
        return nd.load(write(json.dumps(content, sort_keys=True)))

    states = {"Z": nd.State(beta=2, rate=1, then="A"), "A": nd.State()}
    made = nd.simulate(village(), nd.Disease(states), START, runs=3, seed=1, times=T)
    same_runs(resorted(made), made)
    curve = nd.solve(village(), SIR, START, times=T)
    assert {n: g.peak for n, g in resorted(curve).groups.items()} == {
        n: g.peak for n, g in curve.groups.items()
    }
    full = nd.solve(nd.Degrees({2: 0.5, 10: 0.5}), SIR, nd.Start(), times=T, full=True)
    assert_array_equal(resorted(full)["I_k"], full["I_k"])
