"""Latent periods, durations, schedules and vaccination."""

import math
from functools import partial

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.support import (
    BRANCHING,
    KARATE,
    TWO_DEGREES,
    assert_close,
    assert_mean,
    assert_samples_match,
)

SIR, SEIR = nd.SIR(beta=0.4, gamma=1), nd.SEIR(beta=0.4, latent_period=2, gamma=1)
START, POISSON = nd.Start(0.02), nd.Degrees.poisson(6)


def test_a_latent_period_changes_the_timing_but_not_the_size():
    early, late = (nd.solve(TWO_DEGREES, disease, START) for disease in (SIR, SEIR))
    assert_close(late.cumulative[-1], early.cumulative[-1])
    assert late.peak_time > 2 * early.peak_time
    assert_close(nd.r0(TWO_DEGREES, SEIR), nd.r0(TWO_DEGREES, SIR))


@pytest.mark.parametrize(
    "population",
    [POISSON, nd.Weighted(POISSON, {0.5: 0.5, 2: 0.5}), nd.Clustered.poisson(2, 2)],
    ids=repr,
)
def test_with_a_fixed_period_the_probability_equals_the_size(population):
    fixed = nd.SIR(beta=0.4, infectious_period=nd.Duration.fixed(1))
    assert_close(nd.epidemic_probability(population, fixed), nd.final_size(population, fixed))
    assert nd.epidemic_probability(population, SIR) < nd.final_size(population, SIR) - 0.05


def test_r0_follows_the_duration():
    def r0(period):
        return nd.r0(POISSON, nd.SIR(beta=0.4, infectious_period=period))

    assert_close(r0(nd.Duration.fixed(2)), 6 * (1 - math.exp(-0.8)))
    assert_close(r0(nd.Duration.gamma(2, 2.5)), 6 * (1 - 1.32**-2.5))
    a = 0.4 / math.sqrt(math.pi) * 2  # The Rayleigh distribution's transform has a closed form.
    assert_close(
        r0(nd.Duration.weibull(2, 2)), 6 * a * math.sqrt(math.pi) * math.exp(a * a) * math.erfc(a)
    )


@pytest.mark.parametrize("disease", [BRANCHING, SEIR.with_schedule({2: 0.3, 6: 1.5})], ids=repr)
def test_the_models_of_any_disease_agree(disease):
    start, times = nd.Start(0.02, 0.1), [1, 4, 9]
    for population, model, same in [
        (TWO_DEGREES, "compact-pairwise", TWO_DEGREES),
        (nx.petersen_graph(), "message-passing", nd.Degrees.regular(3)),
        (nd.WellMixed(4), "mean-field", nd.WellMixed(4)),
    ]:
        curve = nd.solve(population, disease, start, model=model, times=times)
        expected = nd.solve(same, disease, start, times=times)
        assert curve.states == disease.states
        assert_close([curve[s] for s in curve.states], [expected[s] for s in curve.states])


@pytest.mark.parametrize(
    ("disease", "vaccination"),
    [
        (SEIR, None),
        (SIR.with_schedule({1: 0.2, 3: 1.5}), None),
        (SIR, nd.Vaccination(0.2, efficacy=0.8)),
        (SIR, nd.Vaccination(0.1, "highest-degree", efficacy=0.7)),
    ],
    ids=repr,
)
def test_the_edge_based_model_matches_simulation(disease, vaccination):
    assert_samples_match(POISSON, disease, START.with_vaccination(vaccination), [2, 6, 40])


def test_vaccinating_partners_matches_simulation():
    network = POISSON.sample(100_000, seed=1)
    start = START.with_vaccination(nd.Vaccination(0.15, "random-partner"))
    sizes = nd.simulate(network, SIR, start, runs=30, times=[0], seed=1).final_sizes
    exact = partial(nd.final_size, network, start=start, model="message-passing")
    assert_mean(sizes, exact, SIR)
    # ebcm cannot tie a person's protection to their partners' degrees.
    assert_close(nd.final_size(network, SIR, start), sizes.mean(), 0.005)


@pytest.mark.parametrize("population", [POISSON, KARATE, nd.Swapping(POISSON, rate=1)], ids=repr)
def test_random_vaccination_needs_the_textbook_coverage(population):
    needed = 1 - 1 / nd.r0(population, SIR)
    assert_close(nd.critical_coverage(population, SIR), needed)
    assert_close(nd.critical_coverage(population, SIR, efficacy=0.9), needed / 0.9)
    assert nd.critical_coverage(population, SIR, efficacy=0.1) == math.inf


def test_hubs_first_needs_the_closed_form_coverage():
    # R0 = T (2·1·½ + 8·7·(½ − c))/5 while only people of degree 8 are vaccinated.
    assert_close(nd.critical_coverage(TWO_DEGREES, SIR, "highest-degree"), 0.5 - (5 * 3.5 - 1) / 56)


def test_named_people_and_groups_are_protected():
    clubs = KARATE.grouped_by("club")
    for vaccination in (nd.Vaccination.nodes([33]), nd.Vaccination.groups({"Officer": 1})):
        start = nd.Start(0.1, vaccination=vaccination)
        risk = nd.simulate(clubs, SIR, start, seed=1, risk=True).risk
        assert risk[33] == 0 < risk[0]


def test_strategies_are_compared_in_one_table():
    network = nd.Degrees.negative_binomial(5, 1).sample(5000, seed=1)
    table = nd.compare_vaccination(network, SIR, START, coverage=0.1, runs=20, seed=1).set_index(
        "strategy"
    )
    best_first = table.loc[["highest-degree", "random-partner", "random"]]
    for column in ("critical_coverage", "r0", "final_size", "simulated_final_size"):
        assert (np.diff(best_first[column]) > 0).all()
    assert_close(best_first["coverage"], 0.1)
