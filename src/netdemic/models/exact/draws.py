"""Every way in which a start can fall on a small network, with its probability."""

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio, totals
from netdemic.starts.start import Placement

FREE, INFECTED, RECOVERED, _PROTECTED = range(4)


class _Draws:
    """Assignments of marks to people, as numbers with two bits per person."""

    def __init__(self) -> None:
        self.codes: Ints = np.zeros(1, dtype=np.int64)
        self.chances: Floats = np.ones(1)

    def marks(self, u: int) -> Ints:
        return self.codes >> 2 * u & 3

    def count(self, people: Ints, mark: int) -> Ints:
        return sum((self.marks(u) == mark for u in people), np.zeros_like(self.codes))

    def change(self, u: int, old: int, new: int, chance: Floats) -> None:
        """Give u the new mark with this chance, wherever they have the old."""
        chance = np.clip(chance, 0, 1) * (self.marks(u) == old)
        codes = np.append(self.codes, self.codes + (new - old) * 4 ** int(u))
        chances = np.append(self.chances * (1 - chance), self.chances * chance)
        self.codes, index = np.unique(codes[chances > 0], return_inverse=True)
        self.chances = totals(index, chances[chances > 0])

    def choose(self, people: Ints, old: int, new: int, total: int) -> None:
        """Change random ones of these people, until `total` of everyone have the new mark."""
        for n, u in enumerate(people):
            wanted = total - self.count(np.arange(31), new)
            if not wanted.any():
                break
            self.change(u, old, new, ratio(wanted, self.count(people[n:], old)))


def exact_start(placement: Placement, size: int) -> tuple[Ints, Floats]:
    """Each person's mark (a row) in each possible draw (a column), and the draws' chances."""
    draws, everyone = _Draws(), np.arange(size)
    infected, recovered = map(np.cumsum, placement.in_people(size))
    for n, pool in enumerate(placement.pools):
        draws.choose(pool.members, FREE, INFECTED, infected[n])
        draws.choose(pool.members, FREE, RECOVERED, recovered[n])
    draws.choose(everyone, FREE, RECOVERED, recovered[-1])
    if placement.protection is not None:
        for u, chance in enumerate(placement.protection):
            draws.change(u, FREE, _PROTECTED, chance)
    draws.choose(everyone, FREE, INFECTED, infected[-1])
    draws.choose(everyone, _PROTECTED, INFECTED, infected[-1])  # If by chance too few were left.
    return np.minimum([draws.marks(u) for u in everyone.tolist()], RECOVERED), draws.chances
