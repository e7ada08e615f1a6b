"""A random population whose partnerships differ in strength."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints, frozen, totals
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.populations.arguments import as_symmetric
from netdemic.populations.base import Cohorts, Graph, Population
from netdemic.populations.degrees import Degrees, as_degrees
from netdemic.populations.graph.adjacency import build
from netdemic.populations.network import Network, RandomNetwork, derived

CLASSES = 100
GATHERED = 1.15  # The `gathering` from which weights are far from independent.


class Weighted(RandomNetwork):
    """Degrees, and `{weight: probability}` for each edge. An edge transmits at beta × weight."""

    def __init__(self, degrees: Degrees, weights: Mapping[float, float]) -> None:
        self._degrees = as_degrees(degrees)
        checks.mapping("The weights", weights, "{0.5: 0.8, 3: 0.2}")
        values = np.array([checks.non_negative("A weight", weight) for weight in weights])
        chances = checks.distribution("weight probabilities", weights.values())
        self._values, self._chances = frozen(values[chances > 0]), frozen(chances[chances > 0])

    @classmethod
    def from_network(cls, network: Network | Graph, classes: int = CLASSES) -> Weighted:
        """The degrees and the weights of a real graph, as if they were independent.

        More distinct weights than `classes` are put in logarithmic bins that keep their means.
        """
        network = as_symmetric(network, "Weighted")
        if network.weights is None:
            raise InputError("The network has no weights. Read it with weight= (--weight).")
        values, chances = weight_classes(network, checks.whole("classes", classes, minimum=1))
        if (factor := gathering(network)) > GATHERED:
            note(
                f"Heavy edges gather on some people: two edges that meet weigh {factor:.2g} times "
                "what independent weights would. Weighted spreads them evenly, and so understates "
                "how easily an outbreak takes off. Use the network itself."
            )
        return cls(Degrees.from_network(network), dict(zip(values, chances, strict=True)))

    @property
    def degrees(self) -> Degrees:
        """The degree distribution."""
        return self._degrees

    @property
    def weights(self) -> dict[float, float]:
        """`{weight: probability}`."""
        return dict(zip(self._values.tolist(), self._chances.tolist(), strict=True))

    def _draw(self, size: int, seed: int) -> Network:
        """A random simple graph with independent weights."""
        plain = self.degrees.sample(size, seed)
        rng = np.random.default_rng([seed, 1])
        weights = rng.choice(self._values, plain.num_edges, p=self._chances)
        return replace(plain, adjacency=build(plain.edges, plain.num_nodes, weights)[0])

    def cohorts(self) -> Cohorts:
        return self.degrees.cohorts()

    def describe(self) -> Record:
        weights = [list(item) for item in self.weights.items()]
        return {"kind": "Weighted", "degrees": self.degrees.describe(), "weights": weights}

    def __repr__(self) -> str:
        return f"Weighted({self.degrees!r}, mean weight {self._values @ self._chances:.4g})"


def weight_classes(population: Population, most: int = CLASSES) -> tuple[Floats, Floats]:
    """The weights of any population's edges, and their probabilities."""
    if isinstance(population, Weighted):
        return population._values, population._chances
    if (
        not isinstance(population, Network)
        or population.weights is None
        or not population.num_edges
    ):
        return np.ones(1), np.ones(1)
    values, edges = _distinct_weights(population)
    if len(values) <= most:
        return values, edges / edges.sum()
    bounds = np.geomspace(values[values > 0][0], values[-1], most + 1)[1:-1]
    bins = np.unique(np.searchsorted(bounds, values), return_inverse=True)[1]
    return totals(bins, edges * values) / totals(bins, edges), totals(bins, edges) / edges.sum()


@derived
def _distinct_weights(network: Network) -> tuple[Floats, Ints]:
    return np.unique(np.asarray(network.weights), return_counts=True)


def gathering(network: Network, strength: Callable[[Floats], Floats] = np.asarray) -> float:
    """How many times further a chain of edges carries than if their weights were shuffled.

    Args:
        strength: From the weights to what each edge carries, such as its chance to transmit.
    """
    if (weights := network.stub_weights) is None or not weights.any():
        return 1.0
    carried, degrees = strength(weights), network.degrees
    each = totals(network.stub_owners(), carried)
    shuffled = carried.mean() ** 2 * (degrees @ (degrees - 1.0))
    return float((each @ each - carried @ carried) / shuffled) if shuffled else 1.0
