"""What makes u infect v at another rate than v infects u: direction, and personal factors."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints, frozen, totals
from netdemic.populations.graph.adjacency import Adjacency, Tidying, build, owners_of


class Asymmetry(NamedTuple):
    """The parts of the rate along each stub. One that is None counts as 1.

    Attributes:
        weights: For each stub, the weight of its edge.
        outward: For each stub, whether an edge leads from its owner to the partner.
        susceptibility, infectivity: For each person.
    """

    weights: Floats | None = None
    outward: Bools | None = None
    susceptibility: Floats | None = None
    infectivity: Floats | None = None

    def applied(self, adjacency: Adjacency) -> Adjacency:
        """The same partners, with the product of the parts as their weights."""
        rates = np.ones(len(adjacency.partners))
        for part in (self.weights, self.outward):
            if part is not None:
                rates *= part
        if self.infectivity is not None:
            rates *= np.repeat(self.infectivity, np.diff(adjacency.first))
        if self.susceptibility is not None:
            rates *= self.susceptibility[adjacency.partners]
        return adjacency._replace(weights=frozen(rates))


def build_either(
    pairs: Ints, num_nodes: int, weights: Floats | None, directed: bool
) -> tuple[Adjacency, Asymmetry | None, Tidying]:
    """As `build`. If `directed`, both ends are still partners, but a reverse is no repeat."""
    adjacency, tidying = build(pairs, num_nodes, None if directed else weights)
    if not directed:
        return adjacency, None, tidying
    proper, count = pairs[:, 0] != pairs[:, 1], len(adjacency.partners)
    stubs = stubs_of(adjacency, pairs[proper])
    outward = np.zeros(count, dtype=bool)
    outward[stubs] = True
    summed = None if weights is None else frozen(totals(stubs, weights[proper], count))
    asymmetry = Asymmetry(summed, frozen(outward))
    repeats = len(stubs) - int(outward.sum())
    return asymmetry.applied(adjacency), asymmetry, Tidying(tidying.loops, repeats, False)


def stubs_of(adjacency: Adjacency, pairs: Ints) -> Ints:
    """For each pair of partners, the stub that leads from the first to the second."""
    keys = owners_of(adjacency).astype(np.int64) << 32 | adjacency.partners
    wanted = pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]
    order, stubs = np.argsort(wanted), np.empty(len(pairs), np.int32)
    stubs[order] = np.searchsorted(keys, wanted[order])  # In order, it stays in the cache.
    return stubs
