"""A peak, a level and a size belong to the epidemic, whatever the times."""

import pickle
import re

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import KARATE, assert_close

POISSON, SIR, START = nd.Degrees.poisson(8), nd.SIR(beta=0.1, gamma=0.2), nd.Start(0.01)


def waning(immunity):
    ill = nd.State(beta=0.1, period=5, then="R")
    return nd.Disease({"I": ill, "R": nd.State(period=immunity, then="S")})


@pytest.mark.parametrize("model", ["ebcm", "compact-pairwise", "basic-effective-degree"])
def test_the_wave_after_a_long_pause_is_waited_for(model, caplog):
    paused = SIR.with_schedule({5: 0, 120: 1})
    assert_close(nd.solve(POISSON, paused, START, model=model).cumulative[-1], 0.8764, 1e-4)
    assert "the infection would die out there" in caplog.text
    assert_close(nd.final_size(POISSON, paused, START, model=model), 0.8764, 1e-4)
    late = nd.solve(POISSON, paused, START, model=model, times=[0, 1000])
    assert_close(late.cumulative[-1], 0.8764, 1e-4)


def test_a_pause_that_leaves_nobody_ends_the_epidemic_with_a_note(caplog):
    size = nd.final_size(POISSON, SIR.with_schedule({5: 0, 1200: 1}), START)
    assert_close(size, nd.final_size(POISSON, SIR.with_schedule({5: 0}), START))
    assert "counts as dying out" in caplog.text


@pytest.mark.parametrize(
    "disease",
    [SIR, waning(365), SIR.with_schedule({7.3: 0.2}), SIR.with_schedule({3: 0, 60: 2})],
    ids=["plain", "waning", "at a change", "second wave"],
)
def test_the_peak_is_the_highest_point_of_a_very_fine_curve(disease):
    fine = nd.solve(POISSON, disease, START, times=np.arange(150_000) / 1000)
    height, time = fine.prevalence.max(), fine.t[fine.prevalence.argmax()]
    own, coarse = (nd.solve(POISSON, disease, START, times=t) for t in (None, [0, 70, 140]))
    assert own.prevalence.max() == own.peak
    for curve in (own, coarse, pickle.loads(pickle.dumps(coarse))):
        assert_close(curve.peak, height, 1e-6)
        assert_close(curve.peak_time, time, 2e-3)


def test_each_group_has_its_own_peak_between_the_times():
    problem = KARATE.grouped_by("club"), SIR.with_beta(0.3), nd.Start.groups({"Officer": 0.2})
    fine, coarse = (nd.solve(*problem, times=t) for t in (np.arange(20_000) / 1000, [0, 1]))
    for name, group in fine.groups.items():
        assert_close(coarse.groups[name].peak, group.prevalence.max(), 1e-6)


def test_an_infection_that_cycles_has_the_mean_and_range_of_its_cycle(caplog):
    disease = waning(nd.Duration.gamma(90, 15))
    level = nd.endemic_level(POISSON, disease)
    late = nd.solve(POISSON, disease, START, times=np.arange(3000, 6000, 0.25)).prevalence
    tops = np.flatnonzero((late[1:-1] > late[:-2]) & (late[1:-1] > late[2:]))
    assert level == pytest.approx(late[tops[0] : tops[-1]].mean(), rel=0.01)
    high = float(re.search(r"cycles between \S+ and ([\d.]+)%", caplog.text)[1])
    assert_close(high, 100 * late.max(), 0.1)


def test_a_model_that_does_not_settle_states_its_horizon(caplog):
    sis = nd.SIS(beta=1.5, gamma=1)
    curve = nd.solve(nx.complete_graph(10), sis, nd.Start(0.1), model="master-equation")
    assert f"has not settled by time {curve.t[-1]:g}" in caplog.text
    assert curve.prevalence[-1] > 0.8


@pytest.mark.parametrize(
    ("population", "level"),
    [
        (nd.WellMixed(8), 0.75),
        (nd.Fleeting(nd.Degrees.regular(8)), 0.75),
        # The pair model's closed form on a regular graph: 1 − γ(k − 1)/(βk(k − 1) − γ).
        (nd.Correlated({(8, 8): 1}), 1 - 1.4 / 5.4),
        (nd.Clustered({(8, 0): 1}), 1 - 1.4 / 5.4),
    ],
    ids=repr,
)
def test_sis_needs_no_model_to_be_named(population, level):
    sis = nd.SIS(beta=0.1, gamma=0.2)
    assert_close(nd.endemic_level(population, sis), level)
    assert_close(nd.solve(population, sis, START).prevalence[-1], level)
    assert nd.growth_rate(population, sis) > 0
