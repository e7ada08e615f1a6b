"""Thresholds, final sizes and calibration, against closed forms."""

import math

import numpy as np
import pytest
from scipy.special import lambertw

import netdemic as nd
from tests.support import BRANCHING, KARATE, SIX, TWO_DEGREES, assert_close, assert_mean

POISSON, SIR = nd.Degrees.poisson(5), nd.SIR(beta=2 / 3, gamma=1)


def test_reference_values():
    found = [f(POISSON, SIR) for f in (nd.r0, nd.final_size, nd.epidemic_probability)]
    assert_close(found, [2, 0.7968121, 0.6094084])
    assert_close(nd.epidemic_threshold(POISSON, SIR), 1 / 4, 1e-10)


@pytest.mark.parametrize("r0", [0.5, 1 - 1e-6, 1, 1 + 1e-6, 1.001, 4])
def test_final_size_near_the_threshold(r0):
    size = nd.final_size(POISSON, nd.SIR(beta=r0 / (5 - r0), gamma=1))
    lambert = 1 + lambertw(-r0 * math.exp(-r0)).real / r0
    expected = 0 if r0 <= 1 else 2 * (r0 - 1) if r0 < 1.0001 else lambert
    assert size == pytest.approx(expected, rel=1e-4, abs=1e-10)


@pytest.mark.parametrize("model", SIX)
@pytest.mark.parametrize("beta", [0.01, 0.15, 0.3, 4])
@pytest.mark.parametrize("degrees", [TWO_DEGREES, POISSON, nd.Degrees.power_law(2, max_degree=40)])
def test_each_models_growth_rate_is_the_closed_form(model, beta, degrees):
    k, p = degrees.values, degrees.probabilities
    expected = beta * (p @ (k * (k - 1))) / (p @ k) - beta - 1
    assert_close(nd.growth_rate(degrees, nd.SIR(beta=beta, gamma=1), model=model), expected, 1e-8)


@pytest.mark.parametrize(
    ("model", "population", "disease"),
    [
        *[(model, TWO_DEGREES, SIR) for model in SIX],
        ("basic-pairwise", KARATE, SIR),
        ("clustered-pairwise", KARATE, SIR),
        ("message-passing", KARATE, SIR),
        ("message-passing", KARATE, BRANCHING),
        ("ebcm", TWO_DEGREES, BRANCHING),
        ("compact-pairwise", TWO_DEGREES, BRANCHING),
        ("mean-field", TWO_DEGREES, BRANCHING),
        ("ebcm", nd.Clustered.poisson(1, 2), SIR),
        ("ebcm", nd.Weighted(POISSON, {0.2: 0.5, 3: 0.5}), SIR),
        ("ebcm", nd.Correlated.with_assortativity(TWO_DEGREES, 0.5), SIR),
        ("ebcm", nd.Dormant(TWO_DEGREES, forming_rate=2, ending_rate=0.5), BRANCHING),
        ("ebcm", nd.Activity({3: 1}, ending_rate=2, discordant_forming=0.8), SIR),
        ("compact-pairwise", nd.Swapping(TWO_DEGREES, rate=1), SIR),
        ("basic-pairwise", nd.Swapping(TWO_DEGREES, rate=1), SIR),
    ],
)
def test_growth_rate_is_the_early_slope(model, population, disease):
    rate = nd.growth_rate(population, disease, model=model)
    times = np.array([24, 25]) / rate
    curve = nd.solve(population, disease, nd.Start(1e-18), model=model, times=times)
    assert math.log(curve["I"][1] / curve["I"][0]) == pytest.approx(1, abs=1e-4)


def test_a_population_that_cannot_sustain_an_epidemic():
    chains = nd.Degrees({1: 0.5, 2: 0.5})
    assert nd.epidemic_threshold(chains, SIR) == math.inf
    assert nd.final_size(chains, SIR) == nd.epidemic_probability(chains, SIR) == 0
    with pytest.raises(nd.InputError, match=r"only 0\.6667"):
        nd.calibrate(chains, SIR, r0=2)


def test_calibration():
    days = nd.SIR(beta=1, infectious_period=5)
    assert_close(nd.calibrate(POISSON, days, r0=2.5).beta, 0.2, 1e-10)
    assert_close(nd.calibrate(POISSON, days, doubling_time=3).beta, (math.log(2) / 3 + 0.2) / 4)


@pytest.mark.parametrize(
    ("population", "disease"),
    [
        (POISSON, SIR),
        (nd.Clustered.poisson(1, 2), SIR),
        (nd.Weighted(POISSON, {0.2: 0.5, 3: 0.5}), BRANCHING.with_beta(0.5)),
        (nd.Correlated.with_assortativity(TWO_DEGREES, 0.5), SIR.with_beta(0.5)),
    ],
)
def test_epidemic_probability_is_the_share_of_major_outbreaks(population, disease):
    start = nd.Start(1e-9)  # One first case.
    sizes = [
        nd.simulate(
            population.sample(2000, s), disease, start, runs=400, times=[0], seed=s
        ).final_sizes
        for s in range(100)
    ]
    shares = (np.array(sizes) > 0.1).mean(axis=1)
    assert_mean(shares, lambda changed: nd.epidemic_probability(population, changed), disease)
