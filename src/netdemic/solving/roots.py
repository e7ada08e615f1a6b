"""Spectral radii, growth rates and fixed points of branching processes."""

from collections.abc import Callable
from functools import partial

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError

_DENSE = 1200  # Unknowns up to which an eigenproblem is solved whole.


def spectral_radius(matrix: Floats) -> float:
    """Of a small matrix without negative entries."""
    return float(abs(np.linalg.eigvals(matrix)).max())


def growth_root(offspring: Callable[[float], float], disease: Disease) -> float:
    """The rate at which the decreasing function `offspring` passes 1. It may jump from infinity."""
    from scipy.optimize import brentq

    def excess(rate: float) -> float:
        return 0.5 - 1 / (1 + offspring(rate))

    course = disease.course
    pace = disease.beta + float((1 / course.means[course.infected]).max())
    if not pace or not (at_zero := excess(0.0)):
        return 0.0
    near, far = 0.0, float(np.copysign(pace, at_zero))
    while excess(far) * at_zero > 0:
        near, far = far, 2 * far
    return float(brentq(excess, near, far, xtol=1e-15 * pace, maxiter=500))


def along(
    derivative: Callable[[Floats], Floats], healthy: Floats, infected: Ints, direction: Floats
) -> Floats:
    """The early equations: those of the `infected` components while they are small."""
    # The step is too small for any square to count, and nothing else moves, so this is exact.
    state, step = healthy.copy(), 1e-40 / (abs(direction).max() or 1)
    state[infected] = step * direction
    return np.asarray(derivative(state)[infected] / step)


def jacobian(derivative: Callable[[Floats], Floats], healthy: Floats, infected: Ints) -> Floats:
    """The matrix of equations in which the `infected` components are small."""
    units = np.eye(len(infected))
    return np.transpose([along(derivative, healthy, infected, unit) for unit in units])


def linear_growth(derivative: Callable[[Floats], Floats], healthy: Floats, infected: Ints) -> float:
    """The largest eigenvalue of the `jacobian`."""
    return leading_eigenvalue(partial(along, derivative, healthy, infected), len(infected))


def leading_eigenvalue(times: Callable[[Floats], Floats], size: int) -> float:
    """Of a matrix with no negative entry off its diagonal. It is not built if it is large."""
    sums = times(np.ones(size))
    if np.ptp(sums) <= 1e-14 * abs(sums).max():  # The eigenvalue lies between the rows' sums.
        return float(sums[0])
    if size <= _DENSE:
        return float(np.linalg.eigvals([times(unit) for unit in np.eye(size)]).real.max())
    if not (found := leading_pair(times, size, 3000)):
        raise SolverError("The eigenvalue did not converge. Use a smaller model.")
    return found[0]


def leading_pair(
    times: Callable[[Floats], Floats], size: int, restarts: int
) -> tuple[float, Floats] | None:
    """That eigenvalue and its vector by ARPACK, unless it gives up or settles on a complex one."""
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

    operator = LinearOperator((size, size), times, dtype=float)
    try:
        [value], vectors = eigs(
            operator, 1, which="LR", v0=np.ones(size), ncv=40, maxiter=restarts, tol=1e-13
        )
    except ArpackError:
        return None
    vector = vectors[:, 0].real
    real = abs(value.imag) <= 1e-9 * abs(value)
    return (float(value.real), vector * np.sign(vector.sum())) if real else None


def largest_fixed_point(
    step: Callable[[Floats], tuple[Floats, Floats]], size: int, *, seeded: bool = False
) -> Floats:
    """The largest fixed point in [0, 1] of an increasing, concave map, given with its Jacobian.

    From 1, Newton's method falls monotonically onto it, however near the threshold is. A general
    root finder may land on 0 instead.

    Args:
        seeded: Keep at 0 whatever the map's constant term cannot reach.
    """
    source, slopes = step(np.zeros(size))
    if not source.any() and (seeded or spectral_radius(slopes) < 1):
        return np.zeros(size)
    alive = source > 0 if seeded else np.ones(size, dtype=bool)
    while (new := (slopes @ alive > 0) & ~alive).any():
        alive |= new
    point, block = alive.astype(float), np.ix_(alive, alive)
    for _ in range(300):
        image, slopes = step(point)
        gap = (point - image)[alive]
        if (gap <= 4e-16 * point[alive] + 1e-250).all():
            break
        fall = np.linalg.lstsq(np.eye(len(gap)) - slopes[block], gap)[0]
        point[alive] = np.clip(point[alive] - fall, 0, 1)
        if (fall <= 1e-13 * point[alive] + 1e-16 * point.max()).all():
            break
    return np.asarray(np.clip(step(point)[0], 0, 1))
