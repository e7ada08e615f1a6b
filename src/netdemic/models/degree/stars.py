"""The packed triangle in which the basic effective degree models keep x_{s,i} and y_{s,i}.

Only s + i ≤ M exists. Row k = s + i begins at k(k + 1)/2 and runs over i = 0 … k.
"""

from functools import partial

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio
from netdemic._support.jit import equations
from netdemic.populations.degrees import ByDegree
from netdemic.results.curve import Variable
from netdemic.solving.parts import quotient


def size_of(population: ByDegree) -> int:
    """The number of pairs (s, i)."""
    largest = int(population.cohorts().degree.max())
    return (largest + 1) * (largest + 2) // 2


def indexes(max_degree: int) -> tuple[Ints, Ints]:
    """The s and i of each element."""
    k, i = np.tril_indices(max_degree + 1)
    return k - i, i


def unpack(packed: Floats, s: Ints, i: Ints) -> Floats:
    """An array that can be indexed [time, s, i]."""
    square = np.zeros((len(packed), s.max() + 1, i.max() + 1))
    square[:, s, i] = packed
    return square


@equations
def exposure(x: Floats, s: Floats, i: Floats) -> tuple[float, float, float]:
    """[SI], and the mean number of infected partners of a susceptible partner: ξ and ζ.

    ξ is as seen from a susceptible person, and ζ from an infected one, who counts too.
    """
    ss = si = ssi = isi = 0.0
    for n in range(len(x)):
        ss += s[n] * x[n]
        si += i[n] * x[n]
        ssi += s[n] * i[n] * x[n]
        isi += i[n] * i[n] * x[n]
    return si, quotient(ssi, ss, i[-1]), quotient(isi, si, i[-1])


def variables(x: Floats, s: Ints, i: Ints) -> dict[str, Variable]:
    """What can be read from the x_{s,i}, which have a row per time."""
    ss, si, ssi, isi = np.array([s, i, s * i, i * i], dtype=float) @ x.T
    closures = {"xi": ratio(ssi, ss), "zeta": ratio(isi, si)}
    return {"x_si": partial(unpack, x, s, i), "SS": ss, "SI": si, **closures}
