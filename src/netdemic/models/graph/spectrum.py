"""The spectral radius of the non-backtracking matrix, with a weight on each message."""

from functools import partial
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, Sparse, totals
from netdemic.errors import SolverError
from netdemic.solving.perron import is_thin, perron_root
from netdemic.solving.roots import leading_pair

# Messages from people with three partners or more. The others cost a factorisation nothing.
_FEW_BRANCHES, _MOST_BRANCHES = 1200, 10_000
_MOST_ENTRIES = 30_000_000
_WORST_CONDITION = 1e5  # ARPACK's residual of 1e-13 then leaves eight digits.


class Messages(NamedTuple):
    """Some messages, with the reply to each among them."""

    sender: Ints
    reply: Ints

    def gathered(self, x: Floats) -> Floats:
        """For each message, the sum over those that its sender gets from other people."""
        return totals(self.sender[self.reply], x)[self.sender] - x[self.reply]

    def times(self, weight: Floats, x: Floats) -> Floats:
        return weight * self.gathered(x)

    def matrix(self) -> Sparse | None:
        """That of `gathered`, unless it would take too long to factorise."""
        from scipy import sparse

        each = np.arange(len(self.sender))
        if (others := self.gathered(np.ones(len(each)))).sum() > _MOST_ENTRIES:
            return None
        sent = sparse.csr_array((np.ones(len(each)), (each, self.sender)))
        matrix = sent @ sent[self.reply].T - sparse.eye_array(len(each), format="csr")[self.reply]
        return matrix if np.count_nonzero(others > 1) <= _MOST_BRANCHES or is_thin(matrix) else None


def radius(messages: Messages, weight: Floats) -> float:
    """By ARPACK on a well-knit graph, and by factorising on one of long paths."""
    others = messages.gathered(np.ones(len(weight)))
    if np.ptp(sums := weight * others) <= 1e-14 * sums.max():
        return float(sums[0])  # It lies between the rows' sums.
    branches = np.count_nonzero(others > 1)
    if branches > _FEW_BRANCHES and (found := _iterated(messages, weight, 50)):
        return found
    if (matrix := messages.matrix()) is not None:
        (weighted := matrix * weight[:, None]).eliminate_zeros()  # Against an edge's direction.
        return perron_root(weighted)
    if found := _iterated(messages, weight, 3000):
        return found
    raise SolverError("The eigenvalue did not converge. Use a smaller model.")


def _iterated(messages: Messages, weight: Floats, restarts: int) -> float | None:
    """ARPACK's value, if it finds one that rounding cannot have moved."""
    pair = back = leading_pair(partial(messages.times, weight), len(weight), restarts)
    # The left eigenvector comes from the same walks, taken backwards.
    if pair and not np.array_equal(reverse := weight[messages.reply], weight):
        back = leading_pair(partial(messages.times, reverse), len(weight), restarts)
    if not (pair and back):
        return None
    (value, right), left = pair, messages.gathered(back[1])[messages.reply]
    lengths = np.linalg.norm(left) * np.linalg.norm(right)
    return value if _WORST_CONDITION * (left @ right) > lengths else None
