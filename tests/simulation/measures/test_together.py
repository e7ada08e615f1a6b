"""Measures in combination, with their costs, against the plain reference simulator."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import netdemic as nd
from tests.simulation.measures.reference import FIGURES, reference_runs
from tests.support import BRANCHING, SIRS, Z

EDGES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5), (1, 6), (4, 6), (2, 5)]
ATTRIBUTES = {"unit": (*"aaabbb", None), "age": tuple("xyxyzzx")}
PEOPLE = replace(nd.Network.from_edges(EDGES), attributes=ATTRIBUTES).grouped_by("age")
WEIGHTED = replace(
    nd.Network.from_edges(EDGES, weights=np.linspace(2, 0, 10)), attributes=ATTRIBUTES
)
SIR = nd.SIR(beta=1, gamma=0.5)

ISOLATION = nd.Isolation(0.7, delay=0.5, length=1.5, efficacy=0.8)
SCREENING = nd.Screening(every=1.2, sensitivity=0.7, coverage=0.8)
TRACING = nd.Tracing(0.6, delay=0.2, length=1)
SHUTDOWN = nd.Shutdown("unit", length=0.9, factor=0.2)
CAMPAIGN = nd.Campaign(rate=3, doses=4, efficacy=0.8, delay=0.25)
ALL = [ISOLATION, SCREENING, TRACING, SHUTDOWN, CAMPAIGN]


def gaps(people, disease, measures, horizon=math.inf, reference=None):
    """Between the two simulators, for the cases and each cost, in standard errors."""
    times = [0, min(horizon, 1e6)]
    runs = nd.simulate(
        people, disease, nd.Start.nodes([0]), measures=measures, runs=30_000, times=times, seed=1
    )
    ours = np.column_stack(
        [runs["cumulative"][:, -1] * people.size, *(runs.costs[name] for name in FIGURES[1:])]
    )
    plain = reference_runs(people, disease, [0], reference or measures, 1500, horizon)
    error = np.sqrt(ours.var(axis=0) * (1 / len(ours) + 1 / len(plain))) + 1e-9
    return dict(zip(FIGURES, abs(ours.mean(axis=0) - plain.mean(axis=0)) / error, strict=True))


def assert_agree(*arguments):
    found = gaps(*arguments)
    assert max(found.values()) < Z, found


@pytest.mark.parametrize(
    "pair",
    list(itertools.combinations(ALL, 2)),
    ids=lambda pair: "-".join(type(m).__name__ for m in pair),
)
def test_each_pair(pair):
    needs_finder = not any(measure.finds_cases for measure in pair)
    assert_agree(PEOPLE, SIR, [*pair, *[ISOLATION] * needs_finder])


def test_the_comparison_can_fail():
    shorter = TRACING.with_settings(length=0.6)
    assert gaps(PEOPLE, SIR, [ISOLATION, TRACING], reference=[ISOLATION, shorter])["time_away"] > Z


def test_all_with_weights_branches_a_schedule_and_random_spans():
    span = nd.Duration.gamma(0.6, 2.5)
    measures = [
        nd.Isolation(0.8, delay=span, length=span, states=["I"]),
        nd.Isolation(0.3, delay=0.2, efficacy=0.5, states=["E", "A"]),
        SCREENING,
        nd.Tracing(0.7, delay=span, length=span, onward=True),
        nd.Shutdown("unit", length=span),
        nd.Shutdown("age", after_cases=2, factor=0.5),
        nd.Campaign(rate=2, strategy="ring", delay=span),
    ]
    disease = BRANCHING.with_beta(3).with_schedule({0.5: 0, 0.8: 2, 2: 0.6})
    assert_agree(WEIGHTED, disease, measures)


@pytest.mark.parametrize("disease", [SIRS, nd.SIS(beta=0.8, gamma=1)], ids=["SIRS", "SIS"])
def test_all_with_waning_immunity(disease):
    isolation = nd.Isolation(0.5, delay=0.6)
    tracing = nd.Tracing(0.3, length=0.4, onward=True)
    shutdown = SHUTDOWN.with_settings(after_cases=2)
    campaign = CAMPAIGN.with_settings(rate=1, doses=3)
    measures = [isolation, SCREENING, tracing, shutdown, campaign]
    assert_agree(PEOPLE, disease.with_beta(2), measures, 5.1)


def test_all_between_two_times_and_for_good():
    measures = [
        nd.Isolation(delay=0.3, begin=0.4, end=1.5),
        SCREENING.with_settings(begin=0.2, end=2),
        nd.Tracing(0.5, delay=0.3, begin=0.5, end=1.8),
        nd.Shutdown("unit", begin=0.7, end=2.5),
        nd.Campaign(rate=2, begin=0.3, end=1.5),
    ]
    assert_agree(PEOPLE, SIR, measures)


@pytest.mark.parametrize("strategy", ["highest-degree", "random-partner", ["z", "y"]], ids=str)
def test_the_order_of_doses(strategy):
    assert_agree(PEOPLE, SIR, [nd.Campaign(rate=5, doses=3, strategy=strategy)])
