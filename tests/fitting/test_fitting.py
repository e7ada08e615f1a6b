"""What `fit` refuses, and whether its intervals hold the truth."""

import pandas as pd
import pytest
from scipy import stats

import netdemic as nd
from benchmarks import fitting
from tests.support import KARATE

FLU, ONE = nd.SIR(beta=0.3, gamma=0.5), nd.Start.cases(1)
RECORD = nd.Timed.from_contacts([(0, 1), (1, 2)], [0, 0], [1, 1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cases": [0, 0, 0]}, "Every count is 0"),
        ({"cases": [20, 20]}, "add up to 40, but there are only 34 people"),
        ({"cases": [35], "observed": "I"}, "reach 35, but there are only 34"),
        ({"cases": [1, -2]}, "count at time 2 is -2"),
        ({"cases": [1, 0.5]}, "whole number"),
        ({"cases": "cases.csv"}, "what read_cases returns"),
        ({"cases": pd.Series([1, 2], [2, 1])}, "must increase"),
        ({"delay": 5}, "cannot produce .* 1 at time 1.*too soon"),
        ({"delay": 5, "model": "ebcm"}, "cannot produce .* 1 at time 1.*too soon"),
        ({"disease": FLU.with_schedule({1: 0})}, "cannot produce .* 2 at time 2"),
        ({"start": nd.Start(0)}, "no first case"),
        ({"estimate": ["sigma"]}, "'sigma' cannot be estimated here"),
        ({"estimate": ["gamma", "infectious_period"]}, "one quantity"),
        ({"estimate": {"beta": (2, 1)}}, "must rise"),
        ({"estimate": {"reporting": (0.5, 2)}}, "within 0 to 1"),
        ({"estimate": ["dispersion"], "noise": "poisson"}, "only for negative-binomial"),
        ({"estimate": ["first_cases"], "start": nd.Start.nodes([0])}, "says who the first"),
        ({"observed": "prevalance"}, "Did you mean 'prevalence'"),
        ({"observed": "I", "delay": 1}, "have none"),
        ({"noise": "normal"}, "no noise 'normal'"),
        ({"num_nodes": 100}, "has its own people"),
        ({"population": nd.Degrees.poisson(3)}, "Say how many there are"),
        (
            {"population": nd.WellMixed(1), "num_nodes": 50, "model": "simulation"},
            "needs a network",
        ),
        ({"model": "ebcm", "measures": [nd.Screening(every=2)]}, "No equations hold Screening"),
        ({"population": RECORD, "cases": [1, 0, 1]}, "on record end after 1"),
    ],
)
def test_bad_input_is_named(changes, message):
    given = {"population": KARATE, "disease": FLU, "start": ONE, "cases": [1, 2], "seed": 1}
    with pytest.raises(nd.InputError, match=message):
        nd.fit(**given | changes)


@pytest.mark.parametrize("trial", [fitting.by_simulation, fitting.by_equations])
def test_the_truth_lies_anywhere_in_the_posterior(trial):
    """A small version of the study: the truth's rank among the draws is uniform."""
    for ranks in zip(*map(trial, range(6)), strict=True):
        assert stats.kstest(ranks, "uniform").pvalue > 0.01
        assert sum(0.05 <= rank <= 0.95 for rank in ranks) >= 4
