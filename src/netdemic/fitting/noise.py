"""How a count scatters around its expected value.

With a dispersion k it is negative binomial, of variance mean + mean²/k. An infinite k is Poisson.
"""

import math

import numpy as np

from netdemic._support.arrays import Amounts, Floats, Ints
from netdemic._support.jit import bare, inline

NOISES = ("negative-binomial", "poisson")


@inline
def log_chance(count: float, mean: float, dispersion: float) -> float:
    """Of exactly that count."""
    if mean <= 0:
        return -math.inf if count else 0.0
    shared = count * math.log(mean) - math.lgamma(count + 1)
    if dispersion == math.inf:
        return shared - mean
    ways = math.lgamma(count + dispersion) - math.lgamma(dispersion) - count * math.log(dispersion)
    return shared + ways - (count + dispersion) * math.log1p(mean / dispersion)


@bare
def log_likelihood(counts: Floats, means: Floats, dispersion: float) -> float:
    """Of all the counts."""
    total = 0.0
    for k in range(len(counts)):
        total += log_chance(counts[k], means[k], dispersion)
    return total


def draw(
    rng: np.random.Generator, means: Floats, dispersion: float, most: float = math.inf
) -> Ints:
    """A count for each mean, of `most` at the highest."""
    if dispersion < math.inf:
        means = means * rng.gamma(dispersion, 1 / dispersion, means.shape)
    return np.asarray(np.minimum(rng.poisson(means), most), np.int64)


def at_most(counts: Floats, means: Floats, dispersion: Amounts) -> Floats:
    """The chance of each count or a lower one."""
    from scipy import special

    if np.isinf(dispersion).all():
        chances = special.gammaincc(counts + 1, means)
    else:
        chances = special.betainc(dispersion, counts + 1, dispersion / (dispersion + means))
    return np.where(counts < 0, 0.0, chances)
