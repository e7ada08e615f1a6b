"""Each mistake gets an error that names it."""

import math

import pytest

import netdemic as nd
from tests.support import KITE, TWO_DEGREES

SIR, SIS, START = nd.SIR(beta=1, gamma=1), nd.SIS(beta=1, gamma=1), nd.Start()
WEIGHTED = nd.Network.from_edges([(0, 1), (1, 2)], weights=[1, 2])
ILL = nd.State(beta=1, rate=1, then="R")

MISTAKES = {
    "beta must be 0 or more": lambda: nd.SIR(beta=-1, gamma=1),
    "gamma must be a finite": lambda: nd.SIR(beta=1, gamma=math.nan),
    "beta must be a finite": lambda: nd.SIS(beta=math.inf, gamma=1),
    "sigma or latent_period": lambda: nd.SEIR(beta=1, gamma=1),
    "not both": lambda: nd.SIR(beta=1, gamma=1, infectious_period=1),
    "sum to 0.9": lambda: nd.Degrees({1: 0.5, 2: 0.4}),
    "whole number": lambda: nd.Degrees({1.5: 1}),
    "fraction from 0 to 1": lambda: nd.Start(5),
    "add up to 1.2": lambda: nd.Start(0.6, 0.6),
    "both infected and recovered": lambda: nd.Start.nodes([1], [1]),
    "is called 9": lambda: nd.simulate(KITE, SIR, nd.Start.nodes([9])),
    "Did you mean 'ebcm'": lambda: nd.solve(KITE, SIR, START, model="ebmc"),
    "must increase": lambda: nd.solve(KITE, SIR, START, times=[0, 2, 1]),
    "network is empty": lambda: nd.Network.from_edges([]),
    "one weight per edge": lambda: nd.Network.from_edges([(0, 1)], weights=[1, 2]),
    "Weights must be finite": lambda: nd.Network.from_edges([(0, 1)], weights=[-1]),
    r"\.sample\(": lambda: nd.simulate(TWO_DEGREES, SIR, START),
    "runs must be": lambda: nd.simulate(KITE, SIR, START, runs=0),
    "The disease must be": lambda: nd.solve(KITE, START, SIR),
    "infected twice.*compact-pairwise": lambda: nd.solve(KITE, SIS, START, model="ebcm"),
    "no final size": lambda: nd.final_size(KITE, SIS),
    "lasting immunity": lambda: nd.endemic_level(KITE, SIR),
    "no immune state": lambda: nd.solve(KITE, SIS, nd.Start(0.2, 0.2)),
    "cannot use the network's weights": lambda: nd.solve(WEIGHTED, SIR, START, model="mean-field"),
    "takes Network, not Degrees": lambda: nd.solve(TWO_DEGREES, SIR, START, model="triangle-pairs"),
    "at most 13 people": lambda: nd.solve(
        TWO_DEGREES.sample(50, 1), SIR, START, model="master-equation"
    ),
    "state 'I' names 'R'": lambda: nd.Disease({"I": ILL}),
    "Nobody reaches state 'X'": lambda: nd.Disease({"I": ILL, "R": nd.State(), "X": nd.State()}),
    "state 'R', but it has no `then`": lambda: nd.Disease({"I": ILL, "R": nd.State(rate=1)}),
    "state 'I' sum to 0.5": lambda: nd.Disease({"I": nd.State(beta=1, rate=1, then={"S": 0.5})}),
    r"nearest.*Duration.gamma\(mean=5, shape=6\)": lambda: nd.solve(
        KITE, nd.SIR(beta=1, infectious_period=nd.Duration.log_normal(5, 2)), START
    ),
    "'men' has 1.5 partnerships with 'women'": lambda: nd.Groups(
        {"men": 0.5, "women": 0.5},
        {"men": nd.Degrees.poisson(3), "women": nd.Degrees.poisson(2)},
        [[0, 1], [1, 0]],
    ),
    "allow an assortativity": lambda: nd.Correlated.with_assortativity(TWO_DEGREES, -0.9),
    "no strategy 'hubs'": lambda: nd.Vaccination(0.1, "hubs"),
    "has no 'X'": lambda: nd.solve(KITE, SIR, START)["X"],
    "risk=True": lambda: nd.simulate(KITE, SIR, START).risk,
}


@pytest.mark.parametrize("message", MISTAKES)
def test_the_error_names_the_cause(message):
    with pytest.raises(nd.NetdemicError, match=message) as caught:
        MISTAKES[message]()
    assert isinstance(caught.value, ValueError)
