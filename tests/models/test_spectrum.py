"""The non-backtracking spectrum of graphs with long paths, where eigensolvers fail."""

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import eigvalsh_tridiagonal
from scipy.optimize import brentq
from scipy.special import log_expit, logsumexp

import netdemic as nd
from netdemic.models.graph import spectrum

SIR, MODEL = nd.SIR(beta=1, gamma=1), {"model": "message-passing"}


def joined(paths):
    """Two people joined by paths, each given as its weights."""
    graph = nx.Graph()
    for p, weights in enumerate(paths):
        people = ["a", *((p, k) for k in range(1, len(weights))), "b"]
        graph.add_weighted_edges_from(zip(people[:-1], people[1:], weights, strict=True))
    return nd.Network.from_networkx(graph, "weight")


def radius_of(paths):
    """With t = Π(T/ρ) along each path, the radius ρ solves Σ t/(1 + t) = 1."""
    logs = np.array([np.log(np.divide(w, np.add(w, 1))).sum() for w in paths])
    lengths = np.array([len(w) for w in paths])

    def excess(u):  # The largest term is taken from 1 first, or it would round the others away.
        *others, largest = np.sort(logs - lengths * u)
        return logsumexp(log_expit(others)) - log_expit(-largest)

    return np.exp(brentq(excess, -20, 20, xtol=1e-15))


@pytest.mark.parametrize("chord", [2, 700, 1500])
def test_a_ring_with_a_chord(chord):
    ring = nx.cycle_graph(3000)
    ring.add_edge(0, chord)
    r0 = radius_of([[1], [1] * chord, [1] * (3000 - chord)])
    assert nd.r0(ring, SIR, **MODEL) == pytest.approx(r0, rel=1e-11)
    assert nd.growth_rate(ring, SIR, **MODEL) == pytest.approx(2 * r0 - 2, rel=1e-10)
    assert nd.epidemic_threshold(ring, SIR, **MODEL) == pytest.approx(1 / (2 * r0 - 1), rel=1e-7)


@pytest.mark.parametrize("beta", [1300, 1400, 3000])
def test_the_final_size_on_a_ring_with_a_chord(beta):
    """The threshold is 1365. By symmetry, each of the three paths has one unknown."""
    ring, chance, lengths = nx.cycle_graph(3000), beta / (beta + 1), np.array([1, 1500, 1500])
    ring.add_edge(0, 1500)
    arriving = np.ones(3)
    for _ in range(5000):
        leaving = 1 - np.roll(1 - arriving, 1) * np.roll(1 - arriving, 2)
        arriving = leaving * chance**lengths
    along = leaving[1] * chance ** np.arange(1, 1500)
    cases = 2 * (1 - np.prod(1 - arriving)) + 2 * (1 - (1 - along) * (1 - along[::-1])).sum()
    found = nd.final_size(ring, SIR.with_beta(beta), **MODEL)
    assert found == pytest.approx(cases / 3000, abs=1e-8)


@pytest.mark.parametrize("few", [0, 1200])
@pytest.mark.parametrize(
    "paths",
    [
        [[9] * 300, [0.01] * 300, [0.02] * 200],
        [[9] * 100 + [0.01] * 100] * 3,
        [[9] * 15 + [0.01] * 15] * 4,
        [np.random.default_rng(1).lognormal(size=n) for n in (1, 400, 400)],
    ],
)
def test_long_paths_of_uneven_weights(paths, few, monkeypatch):
    """With `few` at 0, ARPACK has the first try, as it has on a large graph."""
    monkeypatch.setattr(spectrum, "_FEW_BRANCHES", few)
    assert nd.r0(joined(paths), SIR, **MODEL) == pytest.approx(radius_of(paths), rel=1e-8)


def test_far_apart_cliques_and_separate_parts():
    graph = nx.disjoint_union(nx.barbell_graph(5, 2000), nx.cycle_graph(2000))
    assert nd.r0(graph, SIR, **MODEL) == pytest.approx(3 / 2, rel=1e-10)


def test_a_long_ladder_is_where_the_bethe_hessian_turns_singular():
    ladder = nx.ladder_graph(1500)
    rho = 2 * nd.r0(ladder, SIR, **MODEL)
    # Both rails are alike, which leaves one path with a loop at each person.
    degrees = np.r_[2, np.full(1498, 3), 2]
    lowest = eigvalsh_tridiagonal(rho**2 - rho + degrees - 1, np.full(1499, -rho))[0]
    assert 1e-6 < 2 - rho < 1e-4
    assert abs(lowest) < 1e-10
