"""Steady states of SIS under a closure of pairs, without integration.

Each is a fixed point of one sweep, which sets every chance of a pair to its inflow over its rate of
outflow. A sweep takes the stages in the order in which people pass through them, so it does the
work of a whole generation of cases.
"""

from collections.abc import Callable

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError

_TOLERANCE = 1e-8
_MEMORY = 12
_MAX_SWEEPS = 3000


@equations
def sweep(
    before: Floats, hazard: Floats, beta: float, gamma: float, older: float, growth: float
) -> Floats:
    """The last stage is I. The rest are ages, which lead on at the rate `older`."""
    pairs, ill = before.copy(), before.shape[1] - 1
    rates = hazard.reshape(len(pairs), 2, 2, ill)
    for e in range(len(pairs)):
        for row in range(ill + 1):
            for column in range(ill + 1):
                x, y = row - 1 if row else ill, column - 1 if column else ill
                inflow, outflow = 0.0, growth
                for side in range(2):
                    own, other = (y, x) if side else (x, y)
                    if own == ill:
                        outflow += gamma
                        for b in range(ill):
                            susceptible = pairs[e, other, b] if side else pairs[e, b, other]
                            inflow += beta * rates[e, side, other // ill, b] * susceptible
                    else:
                        outflow += beta * rates[e, side, other // ill, own] + older * (
                            own < ill - 1
                        )
                        last = own - 1 if own else ill
                        source = pairs[e, other, last] if side else pairs[e, last, other]
                        inflow += (older if own else gamma) * source
                least = 1e-30 * gamma  # Two people whom nothing can infect stay as they are.
                pairs[e, x, y] = (inflow + least * pairs[e, x, y]) / max(outflow, least)
    return pairs


def endemic_level(
    hazards: Callable[[Floats], Floats],
    share: Floats,
    disease: Disease,
    ages: int = 1,
    older: float = 0.0,
) -> float:
    """The `prevalence` at the largest fixed point."""
    if not (disease.beta and share.size):
        return 0.0

    def step(pairs: Floats) -> Floats:
        swept = sweep(pairs, hazards(pairs.ravel()), disease.beta, disease.gamma, older, 0.0)
        return np.asarray(swept / swept.sum(axis=(1, 2), keepdims=True))

    mostly_ill = np.append(np.full(ages, 0.1 / ages), 0.9)
    pairs = np.tile(np.outer(mostly_ill, mostly_ill), (len(share) // 2, 1, 1))
    level = prevalence(share, fixed_point(step, pairs))
    return level if level > 100 * _TOLERANCE else 0.0


def prevalence(share: Floats, pairs: Floats) -> float:
    """`share` is the part of the population that is read where each direction begins."""
    first, second = share.reshape(-1, 2).T
    return float(first @ pairs[:, -1].sum(axis=1) + second @ pairs[:, :, -1].sum(axis=1))


def _ill(pairs: Floats) -> Floats:
    return np.asarray(pairs[:, -1].sum(axis=1) + pairs[:, :, -1].sum(axis=1))


def fixed_point(step: Callable[[Floats], Floats], point: Floats) -> Floats:
    """Anderson's acceleration, held back so that no chance more than halves at a stroke.

    SciPy's has no such bound, and near the threshold it jumps to the state without infection.
    """
    images, gaps = np.zeros((2, _MEMORY, point.size))
    products = np.zeros((_MEMORY, _MEMORY))
    for number in range(_MAX_SWEEPS):
        image = step(point)
        slot, used = number % _MEMORY, min(number + 1, _MEMORY)
        images[slot], gaps[slot] = image.ravel(), (image - point).ravel()
        products[slot] = products[:, slot] = gaps @ gaps[slot]
        if abs(gaps[slot]).max() <= _TOLERANCE * image.max():
            if (_ill(image) <= 1.001 * _ill(point) + 1e-200).all():
                return image
            point = image  # Some part of the network is too faint to count, but growing.
            continue
        sizes = np.sqrt(products.diagonal()[:used]) + 1e-100
        angles = products[:used, :used] / np.outer(sizes, sizes) + 1e-12 * np.eye(used)
        mix = np.linalg.solve(angles, 1 / sizes) / sizes
        leap = (mix / mix.sum() @ images[:used]).reshape(point.shape)
        # A leap against the sweep's own direction would lead to a fixed point that is unstable.
        point = np.maximum(leap, image / 2) if (leap - point).ravel() @ gaps[slot] > 0 else image
    raise SolverError("The pairs do not settle here. Read the figure from a solved curve.")
