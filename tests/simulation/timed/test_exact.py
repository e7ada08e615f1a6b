"""Both engines on timed contacts, against a master equation that is solved interval by interval."""

import itertools
import math

import numpy as np
import pytest
from scipy.linalg import expm

import netdemic as nd
from netdemic.simulation.early import early_runs
from netdemic.simulation.simulating import Simulation
from tests.support import KARATE, KITE, Z, assert_mean, z_score

# From, to, begin and end. Those of 0 and 1 overlap, and are listed both ways.
ROWS = [
    (0, 1, 0.2, 0.9),
    (1, 0, 0.6, 1.2),
    (0, 1, 2.5, 2.8),
    (1, 2, 0.0, 0.4),
    (1, 2, 1.0, 1.7),
    (2, 0, 1.5, 2.0),
    (2, 3, 0.3, 0.6),
    (2, 3, 1.6, 2.4),
    (3, 2, 2.6, 3.0),
]
FIRST, TIMES, RUNS = nd.Start.nodes([0]), [0.5, 1.4, 2.2, 3.5, 5.5], 60_000
SIR, SIS = nd.SIR(beta=1.2, gamma=0.5), nd.SIS(beta=1.2, gamma=0.5)
SEIR = nd.SEIR(beta=1.2, sigma=3, gamma=0.5)
MOVES = {
    nd.SIR: {"I": ("R", 0.5)},
    nd.SIS: {"I": ("S", 0.5)},
    nd.SEIR: {"E": ("I", 3), "I": ("R", 0.5)},
}


def record(rows=ROWS, **options):
    table = np.array(rows)
    return nd.Timed.from_contacts(table[:, :2].astype(int), table[:, 2], table[:, 3], **options)


def together(time, *, directed=False, period=math.inf):
    rates = np.zeros((4, 4))
    for u, v, begin, end in ROWS:
        rates[u, v] = max(rates[u, v], begin <= time % period < end)
    return rates if directed else np.maximum(rates, rates.T)


def master(disease, rates_at, times=TIMES):
    """The share who are not susceptible, and who are infectious. Rates change at tenths only."""
    moves, names = MOVES[type(disease)], disease.states
    states = list(itertools.product(names, repeat=4))
    index = {state: k for k, state in enumerate(states)}
    chances, steps, found = np.zeros(len(states)), {}, []
    chances[index[names[1], "S", "S", "S"]] = 1
    for tenth in range(round(10 * times[-1])):
        time = (tenth + 0.5) / 10
        rates = rates_at(time) * disease.beta_at(time)
        if (key := rates.tobytes()) not in steps:
            flows = np.zeros((len(states),) * 2)
            for state, v in itertools.product(states, range(4)):
                force = sum(rates[u, v] for u in range(4) if state[u] == "I")
                to, rate = (moves | {"S": (names[1], force)}).get(state[v], ("R", 0))
                flows[index[state], index[*state[:v], to, *state[v + 1 :]]] += rate
            steps[key] = expm((flows - np.diag(flows.sum(axis=1))) / 10)
        chances = chances @ steps[key]
        found.append([chances @ [state.count(name) / 4 for state in states] for name in "SI"])
    return np.array(found)[[round(10 * time) - 1 for time in times]].T.ravel()


def simulated(population, disease, general=False, times=TIMES):
    plan = Simulation.prepare(population, disease, FIRST, times=times, seed=1, paired=general)
    made = plan.gather([plan.run(0, RUNS, threads=1)])
    return np.hstack([made["S"], made["I"]])


@pytest.mark.parametrize(
    ("disease", "general"),
    [(SIR, False), (SIR, True), (SEIR, False), (SIS, True), (SIR.with_schedule({1: 0.3}), True)],
)
def test_a_record(disease, general):
    assert_mean(simulated(record(), disease, general), lambda d: master(d, together), disease)


@pytest.mark.parametrize("disease", [SIR, SIS])
def test_a_repeated_record_with_direction_and_factors(disease):
    catching, giving = np.array([1, 0.7, 2, 1.5]), np.array([1.3, 1, 0.6, 2])
    timed = record(directed=True).with_people(catching, giving).repeated(3.2).starting_at(2.6)

    def rates(time):
        return together(time + 2.6, directed=True, period=3.2) * np.outer(giving, catching)

    assert_mean(simulated(timed, disease), lambda d: master(d, rates), disease)


@pytest.mark.parametrize("general", [False, True])
def test_a_random_start_averages_over_the_moments(general):
    # With one partner and no recovery, only the time together in the next 1.5 counts.
    timed = record([(0, 1, 0, 0.5), (0, 1, 1, 1.2)]).repeated(2).starting_at("random")
    moments = (np.arange(2000) + 0.5) / 1000
    later = (moments[:, None] + (np.arange(300) + 0.5) / 200) % 2
    doses = 1.5 * ((later < 0.5) | ((later >= 1) & (later < 1.2))).mean(axis=1)
    disease = nd.SIR(beta=2, gamma=0)
    samples = simulated(timed, disease, general, [1.5])[:, 0]
    assert_mean(samples, lambda d: np.exp(-d.beta * doses).mean() / 2, disease)


@pytest.mark.parametrize("disease", [SIR, SIS])
def test_a_timetable_with_weights_a_direction_and_a_pause(disease):
    school = nd.Network.from_edges([(0, 1), (1, 2), (2, 3)], weights=[2, 0.5, 1])
    home = nd.Network.from_edges([(3, 1), (0, 3)], directed=True)
    timed = nd.Timed.timetable([(school, 0.5), (None, 0.3), (home, 0.7)])
    at_home = np.zeros((4, 4))
    at_home[3, 1] = at_home[0, 3] = 1

    def rates(time):
        return school.to_scipy().toarray() if time % 1.5 < 0.5 else at_home * (time % 1.5 > 0.8)

    assert_mean(simulated(timed, disease), lambda d: master(d, rates), disease)


def exact(network):
    def predict(disease):
        curve = nd.solve(network, disease, FIRST, model="master-equation", times=TIMES)
        return np.hstack([curve["S"], curve["I"]])

    return predict


@pytest.mark.parametrize("general", [False, True])
def test_contacts_that_never_end_are_the_fixed_network(general):
    timed = nd.Timed.from_contacts(KITE.edges, [0] * 5, [math.inf] * 5)
    assert_mean(simulated(timed, SIR, general), exact(KITE), SIR)


def test_a_fast_loop_is_the_summed_network():
    timed = record([(u, v, begin / 3000, end / 3000) for u, v, begin, end in ROWS]).repeated()
    disease = SIR.with_beta(3)
    assert_mean(simulated(timed, disease), exact(timed.summed()), disease)


@pytest.mark.parametrize("disease", [nd.SIR(beta=1e3, gamma=0), nd.SIS(beta=1e3, gamma=1e-9)])
def test_reversing_a_chain_stops_the_spread(disease):
    size = 1100  # The fast engine's tree then has three levels.
    pairs, begins = [(u, u + 1) for u in range(size - 1)], np.arange(size - 1.0)
    for order, cases in ((begins, size), (begins[::-1], 2)):
        timed = nd.Timed.from_contacts(pairs, order, order + 1)
        made = nd.simulate(timed, disease, FIRST, runs=3, times=[size], seed=1)
        assert np.rint(made.final_sizes * size).tolist() == [cases] * 3


def club(seed=1):
    rng = np.random.default_rng(seed)
    begins = rng.uniform(0, 10, 2000)
    return nd.Timed.from_contacts(rng.choice(KARATE.edges, 2000), begins, begins + 0.1)


def test_the_engines_agree_with_many_people_and_any_durations():
    disease = nd.SEIR(beta=3, latent_period=nd.Duration.fixed(0.3), gamma=0.7)
    start = nd.Start.cases(2, 0.1, vaccination=nd.Vaccination(0.1, "random-partner"))
    timed = club().repeated(12).starting_at("random")
    sizes = []
    for general, beta in ((False, 3), (True, 3), (True, 3.15)):
        changed = disease.with_beta(beta)
        plan = Simulation.prepare(timed, changed, start, times=[0], seed=2, paired=general)
        sizes.append(plan.run(0, 40_000, threads=1).sizes)
    scores = [z_score(sizes[0], other.mean(), other.std() / 200) for other in sizes[1:]]
    assert scores[0] < Z < scores[1]


@pytest.mark.parametrize("disease", [SEIR.with_beta(6), SIR.with_beta(6).with_schedule({1: 0.5})])
def test_a_trace_infects_only_during_contacts(disease):
    rng = np.random.default_rng(3)
    pairs, begins = rng.choice(KARATE.edges, 2000), rng.uniform(0, 10, 2000)
    timed = nd.Timed.from_contacts(pairs, begins, begins + 0.1).starting_at("random")
    checked = 0
    for seed in range(12):
        trace = nd.trace_outbreak(timed, disease, FIRST, seed=seed)
        runs = nd.simulate(timed, disease, FIRST, runs=1, times=[0], seed=seed)
        assert (trace.final_size, trace.cut_short) == (runs.final_sizes[0], runs.cut_short[0])
        for v in np.flatnonzero(trace.infectors >= 0):
            moment = trace.settings["started_at"] + trace.infection_times[v]
            theirs = begins[(pairs == sorted([v, trace.infectors[v]])).all(axis=1)]
            assert ((theirs <= moment) & (moment <= theirs + 0.1)).any()
            checked += 1
    assert checked > 50


def test_early_runs_leave_nothing_behind():
    timed, disease = club().repeated(), SIR.with_beta(4)
    batch = early_runs(timed, disease, FIRST, cases=2, runs=30, seed=1, threads=1)
    alone = [early_runs(timed, disease, FIRST, cases=2, runs=1, first=k, seed=1) for k in range(30)]
    assert np.array_equal(batch, np.hstack(alone))
    assert np.isfinite(batch.quadrupled).any()


@pytest.mark.parametrize(
    ("look_back", "period", "traced"),
    [
        (None, None, [1, 2, 3]),
        (2.5, None, [2, 3]),
        (0, None, [3]),
        (9, 10, [1, 2, 3, 4]),
        (6, 10, [1, 2, 3]),
    ],
)
@pytest.mark.parametrize("delay", [4, nd.Duration.gamma(4, 2)])
def test_tracing_reaches_those_met_lately(look_back, period, traced, delay):
    rows = [(0, 1, 0, 1), (2, 0, 2, 3), (0, 3, 4, 6), (0, 4, 7, 8)]
    timed = record(rows, directed=True)
    measures = [nd.Isolation(delay=5), nd.Tracing(delay=delay, look_back=look_back)]
    disease = nd.SIR(beta=0, infectious_period=nd.Duration.fixed(100))
    timed = timed.repeated(period) if period else timed
    trace = nd.trace_outbreak(timed, disease, FIRST, measures=measures, seed=1)
    assert np.flatnonzero(np.isfinite(trace.response["traced_time"])).tolist() == traced


def test_isolation_on_a_record():
    # Found at 1 and back at 2, the case meets its partner for 0.5 + 0.25.
    timed = record([(0, 1, 0.5, 1.5), (0, 1, 1.8, 2.25)])
    disease = nd.SIR(beta=1, infectious_period=nd.Duration.fixed(9))
    measure = nd.Isolation(delay=1, length=1)
    made = nd.simulate(timed, disease, FIRST, measures=measure, runs=RUNS, times=[0], seed=1)
    assert_mean(2 * made.final_sizes - 1, lambda d: 1 - math.exp(-0.75 * d.beta), disease)


@pytest.mark.parametrize("kind", [nd.SIR, nd.SIS])
def test_the_share_that_is_cut_short(kind, caplog):
    timed = record().starting_at("random")
    made = nd.simulate(timed, kind(beta=0, gamma=0.5), FIRST, runs=20_000, seed=1)
    assert z_score(made.cut_short, (1 - math.exp(-1.5)) / 1.5) < Z
    assert "--repeat" in caplog.text
    caplog.clear()
    again = nd.simulate(timed.repeated(), kind(beta=0, gamma=0.5), FIRST, runs=20, seed=1)
    assert not again.cut_short.any()
    assert "--repeat" not in caplog.text
