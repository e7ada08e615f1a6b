"""`compare`, its words and its files."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import netdemic as nd
from tests.support import KARATE, SIRS, Z

SIR, START = nd.SIR(beta=0.3, gamma=0.5), nd.Start.nodes([0])
FIND = nd.Isolation(0.6, delay=1)
WAIT = nd.Isolation(delay=nd.Duration.exponential(2))
TRIANGLES = replace(
    nd.Network.from_edges([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]),
    attributes={"unit": tuple("aaabbb")},
)


def test_the_exact_differences_and_the_cover_of_their_intervals():
    plans = {
        "isolate": [WAIT],
        "trace": [WAIT, nd.Tracing(0.5)],
        "shut": [WAIT, nd.Shutdown("unit")],
    }
    exact = 3.775967 - np.array([3.775967, 2.798611, 2.592097, 2.512539])
    problem = TRIANGLES, nd.SIR(beta=1, gamma=0.5), START, plans
    frames = [nd.compare(*problem, runs=300, seed=n, times=[0]).to_frame() for n in range(150)]
    assert list(frames[0].index) == ["nothing", *plans]
    averted = np.array([frame.averted for frame in frames])
    assert (abs(averted.mean(axis=0) - exact) <= Z * averted.std(axis=0) / math.sqrt(150)).all()
    held = [((f.averted_low <= exact) & (exact <= f.averted_high)).iloc[1:] for f in frames]
    assert 0.91 < np.mean(held) < 0.985


@pytest.mark.parametrize("start", [nd.Start.cases(1), nd.Start(0.02)], ids=repr)
def test_shared_numbers_at_least_halve_the_variance(start):
    people, disease = nd.Degrees.poisson(8).sample(500, seed=1), nd.SIR(beta=0.08, gamma=0.2)
    plans = {
        "isolate": [nd.Isolation(0.2, delay=2)],
        "masks": nd.Scenario(disease=disease.with_beta(0.071)),
    }
    made = nd.compare(people, disease, start, plans, runs=1000, seed=1, times=[0])
    nothing = made.baseline.cases
    for name in plans:
        cases = made.outcomes[name].cases
        assert 0.04 < 1 - cases.mean() / nothing.mean() < 0.25
        assert (cases <= nothing).all()
        assert np.var(nothing - cases) < (np.var(nothing) + np.var(cases)) / 2


def test_it_goes_on_until_the_differences_are_settled_and_says_what_it_found():
    plans = {
        "isolate": [FIND],
        "the same": [FIND.with_settings(length=1e3)],
        "too late": [FIND.with_settings(begin=1e4)],
        "party": nd.Scenario(disease=SIR.with_beta(0.6)),
        "vaccinate": nd.Scenario(start=START.with_vaccination(nd.Vaccination(0.1))),
    }
    made = nd.compare(KARATE, SIR, START, plans, seed=1)
    frame = made.to_frame()
    assert made.settled
    assert made.runs >= 1000
    half = frame.averted_high - frame.averted
    assert (half <= np.maximum(0.1 * frame.averted.abs(), 0.01 * frame.cases["nothing"])).all()
    assert frame.loc["too late"].equals(frame.loc["nothing"])
    assert frame.major_probability["isolate"] < frame.major_probability["nothing"]
    assert "“isolate” does best" in str(made)
    assert "It cannot be told apart from “the same”." in str(made)
    assert "“too late” cannot be told apart from doing nothing." in str(made)
    assert "more cases with “party”" in str(made)
    assert "not settled" in str(nd.compare(KARATE, SIR, START, plans, seed=1, runs=10))


def test_with_waning_immunity_every_infection_counts_up_to_one_horizon():
    made = nd.compare(KARATE, SIRS, nd.Start(0.3), {"isolate": FIND}, runs=40, seed=1)
    assert f"up to time {made.horizon:.0f}" in str(made)
    assert made.to_frame().cases["nothing"] > 2 * KARATE.size
    for outcome in made.outcomes.values():
        assert outcome.t[-1] == made.horizon
        assert outcome.cumulative[-1] * KARATE.size == pytest.approx(outcome.cases.mean())


def test_the_files_keep_everything_and_names_stay_text(tmp_path):
    name = "=<script>$x^$ _"
    plans = {name: [FIND, nd.Tracing(0.5, length=3)], "_screen": [nd.Screening(every=2)]}
    made = nd.compare(KARATE, SIR, START, plans, runs=200, seed=1)
    again = nd.Comparison.from_dict(json.loads(made.save(tmp_path / "a.json").read_text()))
    assert again.to_json() == made.to_json()
    assert again.settings["scenarios"][name]["measures"][0] == FIND.describe()
    page = again.save(tmp_path / "a.html").read_text()
    assert "<script>" not in page
    assert page.count("&lt;script&gt;") >= 3
    assert page.count("<img") == 3
    table = pd.read_csv(made.save(tmp_path / "a.csv"))
    assert list(table.scenario) == ["nothing", f"'{name}", "_screen"]
    assert table.tests.gt(0).tolist() == [False, False, True]
    assert "_screen" in made.save(tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ({}, "at least one scenario"),
        ([FIND], "must be a dictionary"),
        ({"nothing": [FIND]}, "kept for doing nothing"),
        ({1: [FIND]}, "must be some text"),
        ({"trace": [nd.Tracing()]}, "In the scenario 'trace': .* nobody is ever found"),
        ({"masks": SIR}, "In the scenario 'masks': measures must be"),
        ({"wanes": nd.Scenario(disease=SIRS)}, "wanes in some scenarios"),
    ],
)
def test_bad_scenarios(scenarios, message):
    with pytest.raises(nd.InputError, match=message):
        nd.compare(KARATE, SIR, START, scenarios, times=[1])
