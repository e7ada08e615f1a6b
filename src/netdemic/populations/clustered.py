"""A random population of single edges and triangles (Miller 2009; Newman 2009)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints, frozen, ratio
from netdemic._support.files import Record
from netdemic._support.jit import kernel
from netdemic.errors import InputError
from netdemic.populations import structure
from netdemic.populations.arguments import as_symmetric
from netdemic.populations.base import Cohorts, Graph
from netdemic.populations.degrees import Degrees, as_degrees, check_degree
from netdemic.populations.network import Network, RandomNetwork
from netdemic.populations.sampling import wiring

_ROUNDS = 40


class Clustered(RandomNetwork):
    """`{(singles, triangles): probability}`: a person's single edges, and triangles they are in.

    Triangles share no edge, so the degree is singles + 2 × triangles.
    """

    def __init__(self, probabilities: Mapping[tuple[int, int], float]) -> None:
        checks.mapping("The counts", probabilities, "{(1, 2): 0.5, (3, 0): 0.5}")
        name = "A number of single edges or triangles"
        counts = [[check_degree(name, n) for n in checks.pair(key)] for key in probabilities]
        chances = checks.distribution("probabilities", probabilities.values())
        self._counts: Ints = frozen(np.array(counts)[chances > 0])
        self._chances = frozen(chances[chances > 0])

    @classmethod
    def poisson(cls, singles: float, triangles: float) -> Clustered:
        """Independent Poisson numbers with these means."""
        return cls.independent(Degrees.poisson(singles), Degrees.poisson(triangles))

    @classmethod
    def independent(cls, singles: Degrees, triangles: Degrees) -> Clustered:
        """Independent numbers with these distributions."""
        first, second = as_degrees(singles), as_degrees(triangles)
        if (kinds := len(first.values) * len(second.values)) > 10**6:
            raise InputError(f"That makes {kinds:,} kinds of person, and the limit is a million.")
        return cls(
            {
                (s, t): p * q
                for s, p in zip(first.values, first.probabilities, strict=True)
                for t, q in zip(second.values, second.probabilities, strict=True)
            }
        )

    @classmethod
    def from_network(cls, network: Network | Graph) -> Clustered:
        """Split a real graph into triangles that share no edge, chosen greedily, and the rest."""
        network = as_symmetric(network, "Clustered")
        first, partners, _ = network.adjacency
        triangles = _disjoint_triangles(first, partners, structure.triangles(network))
        rows = np.column_stack([network.degrees - 2 * triangles, triangles])
        counts, people = np.unique(rows, axis=0, return_counts=True)
        return cls({(s, t): n / len(rows) for (s, t), n in zip(counts, people, strict=True)})

    @property
    def singles(self) -> Ints:
        """The single edges of each kind of person."""
        return self._counts[:, 0]

    @property
    def triangles(self) -> Ints:
        """The triangles of each kind of person."""
        return self._counts[:, 1]

    @property
    def probabilities(self) -> Floats:
        """The share of each kind of person."""
        return self._chances

    @property
    def clustering(self) -> float:
        """The chance that two partners of one person are partners too."""
        degree = self.cohorts().degree
        triples = self.probabilities @ (degree * (degree - 1.0))
        return float(ratio(2 * self.probabilities @ self.triangles, triples))

    def _draw(self, size: int, seed: int) -> Network:
        rng = np.random.default_rng(seed)
        for _ in range(_ROUNDS):
            drawn = self._counts[rng.choice(len(self._counts), size, p=self.probabilities)]
            if not (drawn.sum(axis=0) % [2, 3]).any():
                break
        motifs = []
        for corners, counts in zip((2, 3), drawn.T, strict=True):
            stubs = wiring.shuffled_stubs(np.arange(size), counts, rng)
            motifs.append(stubs[: len(stubs) // corners * corners].reshape(-1, corners))
        pairs = _untangled(motifs[0], motifs[1], rng)
        return wiring.tidied(pairs, size, int(drawn.sum(axis=0) @ [1, 2]) - pairs.size)

    def cohorts(self) -> Cohorts:
        return Cohorts(self.probabilities, self.singles + 2 * self.triangles)

    def describe(self) -> Record:
        counts, chances = self._counts.tolist(), self.probabilities.tolist()
        return {"kind": "Clustered", "counts": counts, "probabilities": chances}

    def __repr__(self) -> str:
        singles, triangles = self.probabilities @ self._counts
        return f"Clustered({singles:.4g} single edges and {triangles:.4g} triangles each)"


def _untangled(singles: Ints, triangles: Ints, rng: np.random.Generator) -> Ints:
    """The edges, after ends that make a loop or a repeat have traded places with random others."""
    for _ in range(_ROUNDS):
        sides = np.column_stack([triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()])
        pairs = np.concatenate([sides, singles])
        keys = pairs.min(axis=1).astype(np.int64) << 32 | pairs.max(axis=1)
        bad = np.ones(len(pairs), dtype=bool)
        bad[np.unique(keys, return_index=True)[1]] = False
        bad |= pairs[:, 0] == pairs[:, 1]
        if not bad.any():
            break
        faults = np.flatnonzero(bad[: len(sides)]), 2 * np.flatnonzero(bad[len(sides) :])
        for ends, places in zip((triangles.ravel(), singles.ravel()), faults, strict=True):
            places = np.union1d(places, rng.choice(len(ends), len(places)))
            ends[places] = ends[rng.permutation(places)]
    return pairs


@kernel
def _disjoint_triangles(first: Ints, partners: Ints, triangles: Ints) -> Ints:
    """How many of the chosen triangles each person is in."""
    used, sides = np.zeros(len(partners), np.bool_), np.empty(3, np.int64)
    chosen = np.zeros(len(first) - 1, np.int64)
    for corners in triangles:
        for n in range(3):
            u, v = min(corners[n], corners[n - 1]), max(corners[n], corners[n - 1])
            sides[n] = first[u] + np.searchsorted(partners[first[u] : first[u + 1]], v)
        if not (used[sides[0]] or used[sides[1]] or used[sides[2]]):
            for n in range(3):
                used[sides[n]] = True
                chosen[corners[n]] += 1
    return chosen
