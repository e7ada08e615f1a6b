"""The simulators, against a plain one, the master equation and the large-population limit."""

import _thread
import math
import random
import signal
import threading

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import netdemic as nd
from tests.support import (
    BRANCHING,
    KARATE,
    KITE,
    SIRS,
    TWO_DEGREES,
    Z,
    assert_close,
    assert_mean,
    assert_samples_match,
    assert_simulation_matches,
    reference_run,
    z_score,
)

SIR, SIS = nd.SIR(beta=1.5, gamma=1), nd.SIS(beta=1.5, gamma=1)
WEIGHTED = nd.Network.from_edges(KITE.edges, weights=[0.2, 1, 3, 0.7, 0])
LOCKDOWN = {0.3: 0.1, 0.8: 1.5}


@pytest.mark.parametrize(
    ("period", "draw"),
    [
        (1, lambda rng: rng.expovariate(1)),
        (nd.Duration.gamma(1, 2.5), lambda rng: rng.gammavariate(2.5, 0.4)),
        (nd.Duration.gamma(1, 0.5), lambda rng: rng.gammavariate(0.5, 2)),
        (
            nd.Duration.log_normal(1, 1),
            lambda rng: rng.lognormvariate(-math.log(2) / 2, math.log(2) ** 0.5),
        ),
        (nd.Duration.weibull(1, 2), lambda rng: rng.weibullvariate(2 / math.pi**0.5, 2)),
        (nd.Duration.fixed(1), lambda rng: 1),
    ],
)
def test_agrees_with_a_plain_simulator(period, draw):
    graph, rng, times = nx.to_dict_of_lists(KARATE.to_networkx()), random.Random(1), [0.5, 1.5, 3]
    plain = [reference_run(graph, 0.5, draw, [0, 16, 33], rng) for _ in range(10_000)]
    events = np.array([(run[:, :, None] <= times).sum(axis=0).ravel() for run in plain]) / 34

    def distances(beta):
        disease = nd.SIR(beta=beta, infectious_period=period)
        made = nd.simulate(
            KARATE, disease, nd.Start.nodes([0, 16, 33]), runs=50_000, times=times, seed=1
        )
        ours = np.hstack([made["cumulative"], made["R"]])
        sizes = stats.ks_2samp(made.final_sizes, [len(run) / 34 for run in plain], method="asymp")
        return z_score(events, ours.mean(axis=0), stats.sem(ours)), sizes.pvalue

    right, wrong = distances(0.5), distances(0.525)
    assert right[0] < Z < wrong[0]
    assert wrong[1] < 1e-3 < right[1]


def test_master_equation_reference_values():
    sir, sis = (
        nd.solve(KITE, d, nd.Start.nodes([0]), model="master-equation", times=[1])
        for d in (SIR, SIS)
    )
    assert_close([sir[name][0] for name in "SIR"], [0.4616121, 0.2615646, 0.2768233])
    assert_close(sis["I"], 0.3579867)


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(5), nx.wheel_graph(6), nx.complete_graph(4), WEIGHTED]
)
@pytest.mark.parametrize("start", [nd.Start.nodes([0]), nd.Start(0.2, 0.2)])
def test_final_sizes_and_risks_are_exact(graph, start):
    made = nd.simulate(graph, SIR, start, runs=200_000, times=[0], seed=1, risk=True)
    sizes = np.rint(made.final_sizes * made.num_nodes)[:, None] == np.arange(made.num_nodes + 1)

    def exact(disease):
        return nd.solve(graph, disease, start, model="master-equation")

    assert_mean(sizes, lambda disease: exact(disease)["final_size_distribution"], SIR)
    assert_close(made.risk, exact(SIR).risk, Z * 0.5 / made.runs**0.5)


@pytest.mark.parametrize("network", [KITE, WEIGHTED], ids=["plain", "weighted"])
@pytest.mark.parametrize(
    "disease",
    [
        SIR,
        nd.SEIR(beta=1.5, sigma=2, gamma=1),
        BRANCHING,
        SIR.with_schedule(LOCKDOWN),
        BRANCHING.with_schedule(LOCKDOWN),
        SIS,
        SIS.with_schedule(LOCKDOWN),
        SIRS,
        # At these rates a queue takes the place of making every contact.
        SIS.with_beta(6),
        SIRS.with_beta(6).with_schedule(LOCKDOWN),
        BRANCHING.with_beta(4).with_schedule(LOCKDOWN),
    ],
    ids=repr,
)
def test_curves_are_exact(network, disease):
    start, times = nd.Start.nodes([0]), [0.25, 1, 2.5]
    assert_simulation_matches(network, network, disease, start, times, 100_000, "master-equation")


def test_a_large_network_follows_the_edge_based_model():
    assert_samples_match(
        TWO_DEGREES, SIR.with_beta(0.3), nd.Start({2: 0.05}, {8: 0.05}), [2, 5, 20]
    )


@pytest.mark.parametrize(
    "disease", [SIR, SIS, SIR.with_schedule(LOCKDOWN), SIS.with_beta(6)], ids=repr
)
def test_the_seed_alone_fixes_the_runs(disease):
    one, two, other = (
        nd.simulate(KARATE, disease, nd.Start(0.05), runs=50, seed=seed, threads=threads, risk=True)
        for seed, threads in ((1, 1), (1, 3), (2, 1))
    )
    assert np.array_equal(one["I"], two["I"])
    assert np.array_equal(one.risk, two.risk)
    assert not np.array_equal(one["I"], other["I"])


def test_a_drawn_seed_is_recorded():
    first = nd.simulate(KARATE, SIR, nd.Start(0.05))
    assert np.array_equal(
        nd.simulate(KARATE, SIR, nd.Start(0.05), seed=first.seed)["S"], first["S"]
    )


@pytest.mark.parametrize("schedule", [None, {1e-9: 1.0}], ids=["constant", "scheduled"])
@pytest.mark.parametrize(
    ("network", "beta", "gamma", "start", "size"),
    [
        (KITE, 0, 1, nd.Start(0.4), 0.4),
        (KITE, 1, 0, nd.Start(0.2), 1),
        (KITE, 0, 0, nd.Start(0.2), 0.2),
        (KITE, 1, 1, nd.Start(0), 0),
        (KITE, 1, 1, nd.Start(1), 1),
        (KITE, 0, 1, nd.Start(1e-9), 0.2),
        (KITE, 1, 1, nd.Start(0.2, 0.8), 0.2),
        (KITE, 1e6, 1e-6, nd.Start.nodes([0, 0], [3]), 0.6),
        (KITE, 1e-6, 1e6, nd.Start(0.2), 0.2),
        (nd.Network.from_edges([], num_nodes=4), 1, 1, nd.Start(0.5), 0.5),
        (nd.Network.from_edges([((0, 1), "a"), ("b", "c")]), 1, 0, nd.Start.nodes([(0, 1)]), 0.5),
    ],
)
def test_extremes(network, beta, gamma, start, size, schedule):
    made = nd.simulate(network, nd.SIR(beta=beta, gamma=gamma, schedule=schedule), start, seed=1)
    assert_close(made.final_sizes, size, 1e-12)
    assert_close(made["cumulative"][:, -1], size, 1e-12)
    assert_close(made["S"] + made["I"] + made["R"], 1, 1e-12)


def test_a_trace_is_a_chain_of_transmission():
    start, graph = nd.Start.nodes([0], [1]), KARATE.to_networkx()
    run = nd.trace_outbreak(KARATE, SIR, start, seed=3)
    assert run.final_size == nd.simulate(KARATE, SIR, start, runs=1, seed=3).final_sizes[0] > 0.5
    assert run.immune[1]
    assert np.isnan(run.infection_times[1])
    for v in np.flatnonzero(run.infection_times > 0):
        u = run.infectors[v]
        assert graph.has_edge(u, v)
        assert run.infection_times[u] < run.infection_times[v] < run.recovery_times[u]


def test_sis_states_its_horizon_and_reports_extinction(caplog):
    made = nd.simulate(KARATE, SIS, nd.Start(0.03), runs=400, seed=1)
    assert "stop at time 30" in caplog.text
    assert 0 < made.extinct.mean() < 0.5
    assert np.array_equal(made.extinct, made["I"][:, -1] == 0)
    assert made.endemic_level() > made.mean["I"][-1] + 0.05


def test_ctrl_c_stops_a_run_that_would_never_end(request):
    # A shell starts a background job with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    nd.simulate(KARATE, SIS, nd.Start(0.5), runs=1, times=[1])
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        nd.simulate(KARATE, SIS, nd.Start(0.5), runs=2, times=[1e12])
