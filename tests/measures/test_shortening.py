"""Isolation in the equations."""

import math

import numpy as np
import pytest

import netdemic as nd
from tests.simulation.measures.exact import exact_cases
from tests.support import BRANCHING, KITE, assert_close

SIR, START = nd.SIR(beta=0.3, gamma=0.2), nd.Start(0.02)
POISSON = nd.Degrees.poisson(5)
FIXED = nd.Isolation(0.7, delay=2)


def test_r0_and_the_final_size_under_a_fixed_delay():
    r0 = 5 * 0.6 * (1 - 0.7 / math.e)
    assert nd.r0(POISSON, SIR, measures=[FIXED]) == pytest.approx(r0, rel=1e-9)
    size = nd.final_size(POISSON, SIR, measures=[FIXED])
    assert_close(size, -math.expm1(-r0 * size), 1e-9)
    vaccinated = nd.r0(POISSON, SIR, measures=[FIXED], vaccination=nd.Vaccination(0.25))
    assert_close(vaccinated, 0.75 * r0)


def test_r0_under_a_delay_without_stages():
    delay = nd.Duration.gamma(2, 2.5)
    expected = 5 * 0.6 * (1 - 0.7 * (1 + 0.5 * 2 / 2.5) ** -2.5)
    assert_close(nd.r0(POISSON, SIR, measures=[nd.Isolation(0.7, delay=delay)]), expected)


@pytest.mark.parametrize(
    ("disease", "isolation"),
    [
        (SIR, FIXED),
        (SIR, nd.Isolation(delay=0, length=3, efficacy=0.8)),
        (SIR, nd.Isolation(0.9, delay=1, length=2)),
        (BRANCHING, nd.Isolation(0.8, delay=0.3, states=["I"])),
        (BRANCHING, nd.Isolation(0.5, delay=nd.Duration.gamma(1, 2), states=["E"], efficacy=0.7)),
    ],
)
def test_the_chain_of_stages_ends_at_the_exact_final_size(disease, isolation):
    curve = nd.solve(POISSON, disease, START, measures=[isolation])
    assert curve.states == disease.states
    assert curve.settings["measures"] == [isolation.describe()]
    size = nd.final_size(POISSON, disease, START, measures=[isolation])
    assert_close(curve.cumulative[-1], size, 1e-4)
    assert size < nd.final_size(POISSON, disease, START) - 0.01


@pytest.mark.parametrize(
    ("population", "disease", "isolation"),
    [
        (POISSON, SIR, FIXED),
        (POISSON, BRANCHING, nd.Isolation(0.8, delay=0.3, length=1, efficacy=0.9, states=["I"])),
        (nd.WellMixed(2), nd.SIS(beta=0.3, gamma=0.2), FIXED),
    ],
    ids=["SIR", "branching", "SIS"],
)
def test_solve_is_within_half_a_point_of_200_000_people(population, disease, isolation):
    people, options = population.sample(200_000, seed=1), {"times": np.linspace(0, 14, 29)}
    runs = nd.simulate(people, disease, START, measures=[isolation], runs=4, seed=1, **options)
    names = [*disease.states, "prevalence"]

    def gap(measure):
        curve = nd.solve(people, disease, START, measures=[measure], **options)
        return max(abs(curve[name] - runs.mean[name]).max() for name in names)

    assert gap(isolation) < 0.005 < gap(isolation.with_settings(chance=0.9 * isolation.chance))


def test_the_master_equation():
    wait = nd.Duration.exponential
    isolation = nd.Isolation(0.8, delay=wait(1), length=wait(2), efficacy=0.9)
    size = nd.final_size(
        KITE, SIR, nd.Start.nodes([0]), model="master-equation", measures=isolation
    )
    assert_close(5 * size, exact_cases(KITE, 0.3, 0.2, isolation), 1e-5)


@pytest.mark.parametrize("model", ["master-equation", "message-passing"])
def test_a_fixed_delay_after_a_latent_period_on_one_edge(model):
    edge, disease = nd.Network.from_edges([(0, 1)]), nd.SEIR(beta=0.3, sigma=1, gamma=0.2)
    curve = nd.solve(edge, disease, nd.Start.nodes([0]), model=model, measures=[FIXED])
    assert_close(2 * curve.cumulative[-1] - 1, 0.44549, 1e-4)


def test_measures_that_never_act_change_nothing():
    idle = [FIXED.with_settings(chance=0), nd.Campaign(rate=0)]
    assert nd.final_size(POISSON, SIR, measures=idle) == nd.final_size(POISSON, SIR)


@pytest.mark.parametrize("verb", [nd.solve, nd.final_size, lambda *a, **k: nd.r0(*a[:2], **k)])
@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ([FIXED, nd.Tracing()], "hold Tracing"),
        ([nd.Tracing()], "nobody is ever found"),
        ([nd.Screening(every=7)], "hold Screening"),
        ([FIXED, FIXED], "only one"),
        ([FIXED.with_settings(begin=3)], "begins late"),
    ],
)
def test_other_measures_are_refused_by_name(verb, measures, message):
    with pytest.raises(nd.InputError, match=message):
        verb(POISSON, SIR, START, measures=measures)


def test_serosorting_is_refused():
    people = nd.Activity({2: 0.5, 8: 0.5}, ending_rate=0.5, discordant_ending=1.5)
    with pytest.raises(nd.ModelError, match="serosorting"):
        nd.solve(people, SIR, START, measures=[FIXED])
