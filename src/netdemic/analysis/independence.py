"""Tests of the independence that each closure assumes, on one snapshot of a network.

Each closure says that some facts about a susceptible person's surroundings tell nothing about
others. So each test is a covariance, summed over the network, that should be 0 but for noise.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints, ratio, totals
from netdemic.populations.network import Network

SUSCEPTIBLE, INFECTED, RECOVERED = range(3)

# Facts two steps away make neighbouring terms overlap, which can double the variance of a sum.
_OVERLAP = 2


class Evidence(NamedTuple):
    """A correlation that a closure takes to be 0, and its standard error if it is."""

    about: str
    correlation: float
    error: float


class Snapshot:
    """What each susceptible person can see along each of their stubs."""

    def __init__(self, network: Network, status: Ints) -> None:
        self.size, self.degrees = network.num_nodes, network.degrees
        owners, partners = network.stub_owners(), network.adjacency.partners
        self.ill, self.immune = (
            totals(owners, status[partners] == state, self.size) for state in (INFECTED, RECOVERED)
        )
        mine = status[owners] == SUSCEPTIBLE
        self.u, self.v = owners[mine], partners[mine]
        self.well = status[self.v] == SUSCEPTIBLE
        # A simple graph cannot join its very largest hubs at random, so they all count alike.
        self.reach = np.log(np.clip(self.degrees, 1, max(10, np.sqrt(len(owners)) / 10)))
        self.facts = {
            "whether a partner is infected": 1.0 * (status[self.v] == INFECTED),
            "whether a partner is recovered": 1.0 * (status[self.v] == RECOVERED),
            "a susceptible partner's degree": self._if_well(self.reach[self.v]),
            "a susceptible partner's infected partners": self._if_well(np.log1p(self.ill[self.v])),
        }

    def _if_well(self, values: Floats) -> Floats:
        return self.well * (values - values[self.well].mean()) if self.well.any() else 0 * values

    def between_branches(self) -> Iterator[Evidence]:
        """Triples closure: given a person's degree, one partner tells nothing about another."""
        k = self.degrees[self.u]
        stubs, others = np.bincount(k)[k], np.maximum(k - 1.0, 1)
        centred = {name: f - totals(k, f)[k] / stubs for name, f in self.facts.items()}
        branches = {name: totals(self.u, f, self.size)[self.u] for name, f in centred.items()}
        for (a, f), (b, g) in combinations_with_replacement(centred.items(), 2):
            ff, gg, fg = (totals(k, x)[k] / stubs * (k > 1) for x in (f * f, g * g, f * g))
            # Centring on each degree's mean biases the products.
            bias = (k - 1) / np.maximum(stubs - 1, 1) * f * g
            terms = totals(self.u, (f * (branches[b] - g) + bias) / others)
            variance = max(float(terms @ terms), float(((ff * gg + fg * fg) / others).sum()))
            about = f"{a}, between two partners" if a == b else f"{a} and, on another side, {b}"
            yield _evidence(about, terms.sum(), variance, np.sqrt(ff.sum() * gg.sum()))

    def across_edges(self) -> Iterator[Evidence]:
        """Star closure: of two susceptible partners, one's side tells nothing about the other's."""
        u, v = self.u[self.well], self.v[self.well]
        exposure = totals(u, self.ill[v], self.size)
        own = {
            "degree": self.reach,
            "infected partners": np.log1p(self.ill),
            "recovered partners": np.log1p(self.immune),
        }
        near = {name: values[u] for name, values in own.items()}
        near["infected people two steps away"] = np.log1p(exposure[u] - self.ill[v])
        for (a, f), (b, g) in product(near.items(), own.items()):
            about = f"a susceptible person's {a} and their susceptible partner's {b}"
            yield _covariance(about, f, g[v], (u, v))

    def by_degree(self) -> Iterator[Evidence]:
        """Pairs closure, beyond the other two: a person's degree tells nothing about a partner."""
        for name, fact in self.facts.items():
            about = f"a susceptible person's degree and {name}"
            yield _covariance(about, self.reach[self.u], fact, (self.u, self.v))


def along_effective_edges(network: Network, status: Ints, unused: Bools) -> Evidence:
    """Strong pairs closure: the ends of an edge that has not transmitted are independent."""
    u, v = network.edges[unused & (status[network.edges] != RECOVERED).all(axis=1)].T
    u, v, ill = np.append(u, v), np.append(v, u), 1.0 * (status == INFECTED)
    about = "infection at the two ends of an edge that has not transmitted"
    return _covariance(about, ill[u], ill[v], (u, v))


def _covariance(about: str, f: Floats, g: Floats, ends: tuple[Ints, Ints]) -> Evidence:
    """Terms that share a person may move together, so the variance sums them person by person."""
    if not len(f):
        return Evidence(about, 0.0, 0.0)
    f, g = f - f.mean(), g - g.mean()
    terms, spread = f * g, float(np.sqrt((f @ f) * (g @ g)))
    by_person = totals(np.concatenate(ends), np.tile(terms, 2))
    variance = max(float(by_person @ by_person) / 2, 2 * spread**2 / len(f))
    return _evidence(about, terms.sum(), variance, spread)


def _evidence(about: str, total: float, variance: float, spread: float) -> Evidence:
    spread = spread if spread > 1e-6 else 0.0  # A fact that never varies leaves only rounding.
    error = ratio(np.sqrt(_OVERLAP * variance), spread)
    return Evidence(about, float(ratio(total, spread)), float(error))
