"""The spectral radius of a sparse matrix without negative entries, between proven bounds.

A graph of long paths has thousands of eigenvalues of nearly one size, which ARPACK cannot tell
apart. With uneven weights its eigenvector also spans more than floating point can hold, and then
ARPACK and LAPACK both return wrong values. So this works with z, the eigenvector's logarithm:

    r_i = log Σ_j A_ij exp(z_j − z_i)        min r ≤ log ρ ≤ max r        (Collatz and Wielandt)

Newton's method levels r. It is exact along a path, and since r is convex it needs no good guess.
"""

import numpy as np

from netdemic._support.arrays import Floats, Ints, Sparse, totals
from netdemic.errors import SolverError

# r is blind to a constant in z, so the Jacobian needs damping. A little lets distant parts of a
# graph find their levels, and more stops two equal parts from chasing rounding error.
_LIGHT, _HEAVY = 1e-13, 1e-8


def perron_root(matrix: Sparse) -> float:
    """Each step factorises the matrix: see `is_thin`."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components
    from scipy.sparse.linalg import splu

    entries = sparse.coo_array(matrix)
    parts, part = connected_components(entries, connection="strong")
    # Only what lies on a cycle counts, and each part that hangs together has its own bounds.
    inside = part[entries.row] == part[entries.col]
    kept, row = np.unique(entries.row[inside], return_inverse=True)
    if not (size := len(kept)):
        return 0.0
    column, part = np.searchsorted(kept, entries.col[inside]), part[kept]
    logarithms, z = np.log(entries.data[inside]), np.zeros(size)
    damping, before = _LIGHT, np.inf
    for turn in range(400):
        terms = logarithms + (z[column] - z[row])
        terms -= (largest := _largest(row, terms, size))[row]
        rest = np.log(totals(row, np.exp(terms)))
        r, shares = largest + rest, np.exp(terms := terms - rest[row])
        low, high = -_largest(part, -r, parts)[part].min(), r.max()
        rounding = 1e-13 + 2e-15 * (abs(z).max() + abs(high))
        if high - low <= (min(rounding, 1e-9) if turn < 100 else 1e-8) and rounding < 1e-8:
            return float(np.exp((low + high) / 2))
        if high - low > 1:
            # The same step, taken from 0. Otherwise rounding in a wild z would feed on itself.
            damping, z, r = _LIGHT, np.zeros(size), totals(row, shares * (logarithms - terms))
        elif high - low > before / 2:
            damping = _HEAVY if damping == _LIGHT else _LIGHT
        before, slopes = high - low, sparse.coo_array((shares, (row, column)), (size, size))
        solve = splu(((1 + damping) * sparse.eye_array(size) - slopes).tocsc()).solve
        for _ in range(3):  # An error in the level aimed at would drown the step in a constant.
            r -= damping * _largest(part, solve(r), parts)[part]
        z += solve(r)
        z -= _largest(part, z, parts)[part]
    raise SolverError("The eigenvalue did not converge. Use a smaller model.")


def is_thin(matrix: Sparse) -> bool:
    """Whether an order of the unknowns keeps to a band so narrow that it factorises in seconds."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    place, entries = np.argsort(reverse_cuthill_mckee(matrix.tocsr())), matrix.tocoo()
    widths = _largest(entries.row, abs(place[entries.row] - place[entries.col]) * 1.0, len(place))
    return bool((widths.clip(0) ** 2).sum() < 1e11)


def _largest(index: Ints, values: Floats, length: int) -> Floats:
    found = np.full(length, -np.inf)
    np.maximum.at(found, index, values)
    return found
