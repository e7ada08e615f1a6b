"""The short runs behind the measured figures."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from netdemic.simulation.early import NO_HORIZON, early_runs
from netdemic.simulation.engines import make_runs
from netdemic.simulation.simulating import Simulation
from tests.support import BRANCHING, KARATE, SIRS, assert_mean

SIR, ONE = nd.SIR(beta=0.3, gamma=1), nd.Start.cases(1)
SIS = nd.SIS(beta=0.3, gamma=1)


def test_the_figures_are_those_of_the_whole_run():
    start, majors = nd.Start.cases(2, 0.1), 0
    for seed in range(40):
        early = early_runs(KARATE, SIR.with_beta(0.6), start, cases=3, runs=1, seed=seed)
        whole = nd.trace_outbreak(KARATE, SIR.with_beta(0.6), start, seed=seed)
        times = np.sort(np.nan_to_num(whole.infection_times, nan=np.inf))
        second = np.isin(whole.infectors, np.flatnonzero(whole.infection_times == 0))
        third = np.isin(whole.infectors, np.flatnonzero(second))
        assert np.ravel(early[:4]).tolist() == [times[2], times[11], second.sum(), third.sum()]
        majors += times[11] < np.inf
    assert 5 < majors < 35


@pytest.mark.parametrize("generations", [True, False])
@pytest.mark.parametrize("disease", [SIR, BRANCHING, SIR.with_beta(0)], ids=repr)
def test_the_short_search_makes_the_runs_of_the_queue(disease, generations):
    graph = nx.gnm_random_graph(300, 1500, seed=1)
    weights = np.random.default_rng(1).exponential(size=1500)
    problem = nd.Network.from_edges(list(graph.edges), weights=weights), disease
    problem += (nd.Start.cases(3, 0.1),)
    ours = early_runs(*problem, cases=2, until=30, generations=generations, runs=300, seed=1)
    job = Simulation.prepare(*problem, times=[NO_HORIZON], seed=1).job
    job = replace(job, early_cases=2, early_until=30, generations=generations)
    theirs = make_runs(job, 0, 300, None)
    figures = 4 if generations else 2
    assert np.array_equal(np.transpose(ours[:figures]), theirs.early[:, :figures])
    assert np.array_equal(np.minimum(ours.infections, 30), np.minimum(theirs.sizes, 30))
    assert not disease.beta or 0 < (ours.infections >= 30).mean() < 1


@pytest.mark.parametrize("disease", [SIR, SIS, SIRS.with_beta(0.3)], ids=repr)
def test_generations_on_a_tree_count_first_infections(disease):
    tree = nx.balanced_tree(4, 3)
    early = early_runs(tree, disease, nd.Start.nodes([0]), cases=1, runs=60_000, seed=1)

    def expected(changed):
        return (4 * changed.beta / (changed.beta + 1)) ** np.array([1, 2])

    assert_mean(np.column_stack([early.second, early.third]), expected, disease)


@pytest.mark.parametrize("disease", [SIR, SIS], ids=repr)
def test_a_large_crowd_is_a_branching_process(disease):
    crowd = nd.WellMixed(4).sample(10**5, seed=1)
    early = early_runs(crowd, disease, ONE, cases=1, runs=40_000, seed=1)
    generations = np.column_stack([early.second, early.third])
    assert_mean(generations, lambda changed: (4 * changed.beta) ** np.array([1, 2]), disease)


def test_changing_partnerships_reach_the_cases_when_the_whole_run_does():
    crowd = nd.Swapping(nd.Degrees.poisson(8), rate=0.5).sample(300, seed=1)
    early = early_runs(crowd, SIR, ONE, cases=5, runs=20, seed=1)
    major = np.flatnonzero(early.quadrupled < np.inf)
    times = np.union1d(early.reached[major], early.quadrupled[major])
    whole = nd.simulate(crowd, SIR, ONE, runs=20, times=times, seed=1)
    assert major.tolist() == np.flatnonzero(whole.final_sizes >= 20 / 300).tolist() != []
    for moments, cases in ((early.reached, 5), (early.quadrupled, 20)):
        assert set(whole["cumulative"][major, np.searchsorted(times, moments[major])]) == {
            cases / 300
        }


def test_a_large_network_is_not_simulated_to_the_end():
    people, disease = nd.Degrees.poisson(8).sample(200_000, seed=1), nd.SIR(beta=0.1, gamma=0.2)
    job = Simulation.prepare(people, disease, ONE, times=[0], seed=1).job
    assert make_runs(replace(job, early_cases=100), 0, 40, None).sizes.max() < 60_000
    assert early_runs(people, disease, ONE, cases=100, runs=40, seed=1).infections.max() < 60_000
