"""The filter's likelihood against the exact one, from the master equation of a small graph."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats
from scipy.sparse import lil_array
from scipy.sparse.linalg import expm_multiply

import netdemic as nd
from netdemic.fitting.counts import as_counts
from netdemic.fitting.filtering.likelihood import Filter
from netdemic.fitting.observing import Observer
from netdemic.fitting.study import Study
from tests.support import KITE, Z, z_score

EDGES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)]
WEIGHTS = [1, 0.5, 2, 1, 0.7]
GIVEN = {"reporting": 0.8, "lead": 1.0, "dispersion": math.inf, "background": 0.0}


def exact(counts, beta, *, rates, observed="incidence", weights=(1,) * 5, size=math.inf, on=None):
    """The forward algorithm. A state is each person's letter, and the infections since the count.

    `rates` has the moves that need no partner. `on(k)` is the factor on beta before count k.
    """
    letters = sorted({"S", *itertools.chain(*rates)})
    most = 4 if observed == "incidence" else 0
    states = [(s, n) for s in itertools.product(letters, repeat=5) for n in range(most + 1)]
    index = {state: k for k, state in enumerate(states)}

    own, caught = lil_array((len(states),) * 2), lil_array((len(states),) * 2)

    def move(matrix, state, u, to, rate, new):
        people, n = state
        after = index[(*people[:u], to, *people[u + 1 :]), min(n + new, most)]
        matrix[after, index[state]] += rate
        matrix[index[state], index[state]] -= rate

    for state in states:
        for u, ((old, to), rate) in itertools.product(range(5), rates.items()):
            if state[0][u] == old:
                move(own, state, u, to, rate, 0)
        for edge, weight in zip(EDGES, weights, strict=True):
            for u, v in (edge, edge[::-1]):
                if (state[0][u], state[0][v]) == ("I", "S"):
                    move(caught, state, v, "I", weight, 1)
    seen = 0.8 * np.array([n if most else people.count("I") for people, n in states])
    reset = [index[people, 0] for people, _ in states]
    chances = np.eye(len(states))[index[tuple("ISSSS"), 0]]
    for k, count in enumerate(counts):
        chances = expm_multiply((own + beta * (on(k) if on else 1) * caught).tocsc(), chances)
        if not math.isnan(count):
            noise = (
                stats.poisson(seen)
                if size == math.inf
                else stats.nbinom(size, size / (size + seen))
            )
            chances = chances * noise.pmf(count)
        chances = np.bincount(reset, chances, len(states))
    return chances.sum()


def estimates(people, disease, counts, observed="incidence", measures=(), filters=100, **given):
    observer = Observer.of(disease, observed, None)
    parts = measures, as_counts(counts, True), observer, GIVEN | given, None
    found = Filter(Study(people, 5, disease, nd.Start.nodes([0]), *parts), 1).at(
        [{}] * filters, 2000
    )
    return np.exp([each.log_likelihood for each in found])


def assert_exact(found, likelihood, beta):
    assert z_score(found, likelihood(beta)) < Z
    assert z_score(found, likelihood(1.05 * beta)) > Z


SIR = {("I", "R"): 0.4}


def test_new_cases_on_a_weighted_graph_with_a_missing_day():
    counts, people = [1, math.nan, 1, 0, 1], nd.Network.from_edges(EDGES, weights=WEIGHTS)
    found = estimates(people, nd.SIR(beta=1.2, gamma=0.4), counts, filters=400)
    assert_exact(found, lambda beta: exact(counts, beta, rates=SIR, weights=WEIGHTS), 1.2)


def test_prevalence_of_sis_with_negative_binomial_noise():
    counts, rates = [2, 1, 4, 3], {("I", "S"): 0.8}
    found = estimates(KITE, nd.SIS(beta=0.4, gamma=0.8), counts, "prevalence", dispersion=3.0)
    options = {"rates": rates, "observed": "prevalence", "size": 3}
    assert_exact(found, lambda beta: exact(counts, beta, **options), 0.4)


def test_a_schedule_and_an_isolation():
    """Isolation after an exponential delay ends transmission as recovery does."""
    counts, isolation = [2, 1, 1], nd.Isolation(1, delay=nd.Duration.exponential(4))
    disease = nd.SIR(beta=0.3, gamma=0.15, schedule={2: 2})
    found = estimates(KITE, disease, counts, measures=(isolation,))
    assert_exact(found, lambda beta: exact(counts, beta, rates=SIR, on=lambda k: 1 + (k >= 2)), 0.3)


def test_timed_contacts():
    counts, timed = [2, 0, 2], nd.Timed.timetable([(KITE, 1), (None, 1)])
    found = estimates(timed, nd.SIR(beta=0.5, gamma=0.4), counts, filters=200)
    assert_exact(found, lambda beta: exact(counts, beta, rates=SIR, on=lambda k: k != 1), 0.5)


@pytest.mark.parametrize("delay", [1.5, nd.Duration.gamma(2, 3), nd.Duration.log_normal(2, 1)])
def test_a_delay_spreads_infections_over_the_later_counts(delay):
    """Infections at the rate t, so that the reports by T are the mean of (T − delay)²/2."""
    ends = np.arange(1.0, 9)
    layout = Observer.of(nd.SIR(beta=1, gamma=1), "incidence", delay).layout(ends - 1, ends)
    waits = np.array([1.5])
    if delay != 1.5:
        shape = (stats.gamma if delay.family == "gamma" else stats.lognorm)(
            delay.shape, scale=delay.scale
        )
        waits = shape.ppf((np.arange(20_000) + 0.5) / 20_000)
    by = [np.mean(np.maximum(end - waits, 0) ** 2) / 2 for end in (0, *ends)]
    np.testing.assert_allclose(layout.expected(3 + layout.grid**2 / 2), np.diff(by), atol=0.03)
