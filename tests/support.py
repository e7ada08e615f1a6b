"""What the tests share: example problems, a plain simulator, and the statistical comparison."""

import heapq
import random

import networkx as nx
import numpy as np

import netdemic as nd

SIX = [
    "basic-pairwise",
    "compact-pairwise",
    "basic-effective-degree",
    "compact-effective-degree",
    "reduced-effective-degree",
    "ebcm",
]
TWO_DEGREES = nd.Degrees({2: 0.5, 8: 0.5})
KITE = nd.Network.from_edges([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)])
KARATE = nd.Network.from_networkx(nx.karate_club_graph())
BRANCHING = nd.Disease(
    {
        "E": nd.State(rate=2, then={"I": 0.6, "A": 0.4}),
        "I": nd.State(beta=1, period=nd.Duration.gamma(1, 2), then="R"),
        "A": nd.State(beta=0.4, rate=0.7, then="R"),
        "R": nd.State(),
    }
)
SIRS = nd.Disease({"I": nd.State(beta=1, rate=1, then="R"), "R": nd.State(rate=0.5, then="S")})

Z = 4.5  # Chance alone exceeds this many standard errors once in 150,000 comparisons.


def assert_close(actual, expected, tolerance=1e-6):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)


def z_score(samples, expected, other_error=0.0):
    """The largest gap between the mean of the rows and what is expected, in standard errors."""
    samples = np.asarray(samples, dtype=float)
    variance = samples.var(axis=0, ddof=1) / len(samples) + np.square(other_error)
    # A rare outcome that was never seen has no sample variance, so allow it one sighting.
    return np.max(abs(samples.mean(axis=0) - expected) / np.sqrt(variance + _one(samples) ** 2))


def _one(samples):
    return np.ptp(samples) / len(samples) if len(samples) >= 1000 else 1e-12


def assert_mean(samples, predict, disease):
    """The samples agree with `predict(disease)`, and are enough to notice a beta that is 5% off."""
    assert z_score(samples, predict(disease)) < Z
    assert z_score(samples, predict(disease.with_beta(1.05 * disease.beta))) > Z


def assert_simulation_matches(people, modelled, disease, start, times, runs, model=None):
    """Every state's simulated mean is the model's."""
    made = nd.simulate(people, disease, start, runs=runs, times=times, seed=1)

    def predict(changed):
        curve = nd.solve(modelled, changed, start, model=model, times=times)
        return np.hstack([curve[name] for name in disease.states])

    assert_mean(np.hstack([made[name] for name in disease.states]), predict, disease)


def assert_samples_match(population, disease, start, times, size=40_000, runs=24):
    """The same on a new sample for each run, so that the error covers the sampling too."""
    made = [
        nd.simulate(population.sample(size, seed), disease, start, runs=1, times=times, seed=seed)
        for seed in range(runs)
    ]
    samples = np.vstack([each["S"] for each in made])
    assert_mean(samples, lambda d: nd.solve(population, d, start, times=times)["S"], disease)


def reference_run(graph, beta, period, first_cases, rng: random.Random):
    """One SIR run, the slow and obvious way. Returns each case's infection and recovery time."""
    queue, cases = [(0.0, u) for u in sorted(first_cases)], {}
    while queue:
        time, u = heapq.heappop(queue)
        if u in cases:
            continue
        cases[u] = time, time + period(rng)
        for v in graph[u]:
            if (when := time + rng.expovariate(beta)) < cases[u][1]:
                heapq.heappush(queue, (when, v))
    return np.array(list(cases.values()))
