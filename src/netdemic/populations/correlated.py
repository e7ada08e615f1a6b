"""A random population in which partners' degrees are correlated."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints, frozen, ratio
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.populations.arguments import as_symmetric
from netdemic.populations.base import Cohorts, Graph
from netdemic.populations.degrees import Degrees, as_degrees, check_degree
from netdemic.populations.network import Network, RandomNetwork
from netdemic.populations.sampling import mixing

MAX_CLASSES = 2000


class Correlated(RandomNetwork):
    """A joint distribution `{(k, l): probability}` of the degrees at the two ends of an edge.

    List each mixed pair in both orders, with half of its edges in each, or in one with all of them.

    Args:
        isolated: The share of people without partners, whom no edge can describe.
    """

    def __init__(self, joint: Mapping[tuple[int, int], float], isolated: float = 0.0) -> None:
        checks.mapping("The joint degrees", joint, "{(2, 2): 0.3, (2, 8): 0.2, (8, 8): 0.5}")
        ends = np.array(
            [[check_degree("A partner's degree", k, 1) for k in checks.pair(key)] for key in joint]
        )
        chances = checks.distribution("joint probabilities", joint.values())
        isolated = checks.fraction("isolated", isolated)
        values, index = np.unique(np.append(ends, 0), return_inverse=True)
        table, (k, other) = _table(len(values)), index[:-1].reshape(-1, 2).T
        table[k, other] = chances
        lopsided = (table * table.T > 0) & (abs(table - table.T) > checks.SUM_TOLERANCE)
        if lopsided.any():
            k, other = values[np.argwhere(lopsided)[0]]
            raise InputError(
                f"({k}, {other}) and ({other}, {k}) are the same edges, but have different "
                "probabilities. Make them equal, or list the pair once."
            )
        table = (table + table.T) / 2
        people = ratio(table.sum(axis=1), values)
        people *= (1 - isolated) / people.sum()
        people[0] = isolated
        present = people > 0
        self._set(Degrees._of(values, people), table[np.ix_(present, present)])

    def _set(self, degrees: Degrees, table: Floats) -> Correlated:
        self._degrees, self._joint = degrees, frozen(ratio(table, table.sum()))
        return self

    @classmethod
    def from_network(cls, network: Network | Graph) -> Correlated:
        """The degrees of a real graph and who is joined to whom by degree, without the rest."""
        network = as_symmetric(network, "Correlated")
        degrees = Degrees.from_network(network)
        rank, count = np.searchsorted(degrees.values, network.degrees), len(degrees.values)
        return cls.__new__(cls)._set(
            degrees, _table(count) + mixing.count_mixing(network, rank, count)
        )

    @classmethod
    def with_assortativity(cls, degrees: Degrees, assortativity: float) -> Correlated:
        """These degrees, with the given correlation between partners' degrees.

        Some edges are random, and the rest join like to like, or the highest to the lowest.
        """
        degrees, wanted = as_degrees(degrees), checks.number("assortativity", assortativity)
        stubs = ratio(degrees.probabilities * degrees.values, degrees.mean)
        random = _table(len(stubs)) + np.outer(stubs, stubs)
        top = np.cumsum(stubs)
        bottom = top - stubs
        opposite = np.minimum.outer(top, 1 - bottom) - np.maximum.outer(bottom, 1 - top)
        opposite = np.maximum(np.minimum(opposite, opposite.T), 0)
        if (lowest := _correlation(degrees.values, opposite)) is None:
            if wanted:
                raise InputError("Everyone with partners has one degree, so assortativity is 0.")
            return cls.__new__(cls)._set(degrees, random)
        if not lowest - 1e-12 <= wanted <= 1:
            raise InputError(
                f"These degrees allow an assortativity from {lowest:.4g} to 1, not {wanted:g}."
            )
        extreme, part = (np.diag(stubs), wanted) if wanted >= 0 else (opposite, wanted / lowest)
        return cls.__new__(cls)._set(degrees, max(1 - part, 0) * random + part * extreme)

    @property
    def degrees(self) -> Degrees:
        """The degree distribution."""
        return self._degrees

    @property
    def joint(self) -> Floats:
        """The symmetric joint distribution, with a row and column for each of `degrees.values`."""
        return self._joint

    @property
    def partner_degrees(self) -> Floats:
        """For each degree, the distribution of a partner's degree."""
        return ratio(self.joint, self.joint.sum(axis=1, keepdims=True))

    @property
    def assortativity(self) -> float | None:
        """The correlation of partners' degrees; None if they are all equal."""
        return _correlation(self.degrees.values, self.joint)

    def _draw(self, size: int, seed: int) -> Network:
        """A random simple graph with these degrees and correlations."""
        rng = np.random.default_rng(seed)
        rank = mixing.draw_cohorts(self.cohorts(), size, rng)
        return mixing.mixed_graph(rank, self.degrees.values[rank], self.joint, rng)

    def cohorts(self) -> Cohorts:
        return self.degrees.cohorts()

    def describe(self) -> Record:
        values, (k, other) = self.degrees.values.tolist(), np.nonzero(self.joint)
        joint = [[values[a], values[b], self.joint[a, b]] for a, b in zip(k, other, strict=True)]
        return {"kind": "Correlated", "degrees": self.degrees.describe(), "joint": joint}

    def __repr__(self) -> str:
        return f"Correlated({self.degrees!r}, assortativity {self.assortativity or 0:.3g})"


def _table(count: int) -> Floats:
    if count > MAX_CLASSES:
        raise InputError(
            f"Correlated holds at most {MAX_CLASSES:,} distinct degrees, not {count:,}. "
            "Use Degrees, or the network itself."
        )
    return np.zeros((count, count))


def _correlation(values: Ints, joint: Floats) -> float | None:
    stubs = joint.sum(axis=1)
    if np.count_nonzero(stubs) < 2:
        return None
    centred = values - stubs @ values
    return float(centred @ joint @ centred / (stubs @ centred**2))
