"""Partnerships that change."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import netdemic as nd
from tests.support import TWO_DEGREES, assert_close, assert_simulation_matches

SIR, START, TIMES = nd.SIR(beta=0.3, gamma=1), nd.Start(0.01), [2, 5, 200]
SEIR = nd.SEIR(beta=0.4, sigma=2, gamma=1, schedule={3: 0.7})
SWAPPING = nd.Swapping(TWO_DEGREES, rate=0.5)
STATIC, SWAPPED, FLEETING = (
    [0.9458694, 0.8203770, 0.5931927],
    [0.9411654, 0.7721943, 0.5482215],
    [0.9056266, 0.5580176, 0.4020579],
)
REFERENCE = {
    SWAPPING: SWAPPED,
    nd.Dormant(TWO_DEGREES, forming_rate=2, ending_rate=0.5): [0.9631156, 0.9083252, 0.7434998],
    nd.Activity({2: 0.5, 8: 0.5}, ending_rate=0.5): [0.9269044, 0.6852727, 0.5008390],
    nd.Activity({2: 0.5, 8: 0.5}, ending_rate=0.5, discordant_forming=0.3, discordant_ending=1.5): [
        0.9565357,
        0.8978592,
        0.8006653,
    ],
    nd.Fleeting(TWO_DEGREES): FLEETING,
}


@pytest.mark.parametrize("population", REFERENCE, ids=repr)
def test_reference_values(population):
    assert_close(nd.solve(population, SIR, START, times=TIMES)["S"], REFERENCE[population])
    assert_close(nd.final_size(population, SIR, START), 1 - REFERENCE[population][-1])
    at_threshold = SIR.with_beta(nd.epidemic_threshold(population, SIR))
    assert_close(
        [nd.r0(population, at_threshold), nd.growth_rate(population, at_threshold)], [1, 0]
    )


@pytest.mark.parametrize(
    ("population", "limit"),
    [
        (nd.Swapping(TWO_DEGREES, rate=0), STATIC),
        (nd.Swapping(TWO_DEGREES, rate=1e-8), STATIC),
        (nd.Swapping(TWO_DEGREES, rate=1e7), FLEETING),
        (nd.Dormant(TWO_DEGREES, forming_rate=1e7, ending_rate=0.5), SWAPPED),
    ],
    ids=repr,
)
def test_limits(population, limit):
    assert_close(nd.solve(population, SIR, START, times=TIMES)["S"], limit)


@pytest.mark.parametrize(
    "population", [nd.Fleeting(nd.Degrees.regular(6)), nd.WellMixed(6)], ids=repr
)
def test_equal_degrees_give_mass_action(population):
    def kermack_mckendrick(_, y):
        return -1.8 * y[0] * y[1], 1.8 * y[0] * y[1] - y[1]

    expected = solve_ivp(
        kermack_mckendrick, (0, 200), [0.99, 0.01], t_eval=TIMES, rtol=1e-10, atol=1e-12
    )
    assert_close(nd.solve(population, SIR, START, times=TIMES)["S"], expected.y[0])
    assert_close(nd.r0(population, SIR), 1.8)


@pytest.mark.parametrize("model", ["basic-pairwise", "compact-pairwise"])
def test_the_pairwise_models_equal_the_edge_based_one_under_swapping(model):
    assert_close(nd.solve(SWAPPING, SIR, START, model=model, times=TIMES)["S"], SWAPPED)
    population, start = nd.Swapping(nd.Degrees.poisson(3), rate=2), nd.Start({1: 0.3}, {4: 0.5})
    one, other = (
        nd.solve(population, SIR.with_beta(1), start, model=m, times=TIMES) for m in (model, "ebcm")
    )
    assert_close(one["I"], other["I"])


@pytest.mark.parametrize("population", [*REFERENCE, nd.WellMixed(6)], ids=repr)
@pytest.mark.parametrize("disease", [SIR, SEIR], ids=["SIR", "SEIR"])
def test_each_model_matches_its_simulation(population, disease):
    crowd = population.sample(20_000, seed=1)
    assert_simulation_matches(crowd, population, disease, nd.Start(0.05), [2, 5], runs=30)


def test_the_seed_alone_fixes_the_runs():
    crowd = SWAPPING.sample(300, seed=1)
    one, two = (nd.simulate(crowd, SIR, START, runs=20, seed=1, threads=n) for n in (1, 3))
    assert np.array_equal(one["I"], two["I"])
