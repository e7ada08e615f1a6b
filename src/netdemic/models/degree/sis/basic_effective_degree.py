"""The basic effective degree model of SIS (Lindquist, Ma, van den Driessche and Willeboordse).

x_{s,i} and y_{s,i} are the susceptible and the infected with s susceptible and i infected
partners. A susceptible partner has ξ infected partners if seen from a susceptible person, and ζ if
seen from an infected one:  ξ = Σ s i x_{s,i} / Σ s x_{s,i},  ζ = Σ i² x_{s,i} / Σ i x_{s,i}.

    ẋ_{s,i} = γy_{s,i} − βi x_{s,i} + γ[(i + 1)x_{s−1,i+1} − i x_{s,i}]
              + βξ[(s + 1)x_{s+1,i−1} − s x_{s,i}]
    ẏ_{s,i} = βi x_{s,i} − γy_{s,i} + γ[(i + 1)y_{s−1,i+1} − i y_{s,i}]
              + βζ[(s + 1)y_{s+1,i−1} − s y_{s,i}]

s + i never changes, so only the degrees that occur are stored.
"""

from functools import partial

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import stars
from netdemic.models.degree.stars import exposure
from netdemic.populations.degrees import ByDegree, Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving.census import Census, degree_limit, degree_shares, degrees_of
from netdemic.solving.model import Diseases, Growth, Model, Size
from netdemic.solving.problem import Observation, Problem, System
from netdemic.solving.roots import growth_root

MAX_DEGREE = 1000  # Beyond this the hubs make the system too stiff.


@equations
def _derivative(state: Floats, beta: float, gamma: float, s: Floats, i: Floats) -> Floats:
    change = np.empty_like(state)
    both, d_both = state.reshape(2, -1), change.reshape(2, -1)
    _, xi, zeta = exposure(both[0], s, i)
    for n in range(len(s)):
        d_both[1, n] = beta * i[n] * both[0, n] - gamma * both[1, n]
        d_both[0, n] = -d_both[1, n]
    for kind in range(2):
        z, infection = both[kind], beta * (zeta if kind else xi)
        for n in range(len(s) - 1):  # s = 0 ends a degree and i = 0 begins one, so none leaks.
            flow = infection * s[n] * z[n] - gamma * i[n + 1] * z[n + 1]
            d_both[kind, n] -= flow
            d_both[kind, n + 1] += flow
    return change


def _layout(population: ByDegree) -> tuple[Bools, Ints, Ints]:
    """Which elements of the packed triangle occur, and their s and i."""
    degrees = degrees_of(population)
    s, i = stars.indexes(int(degrees[-1]))
    occurs = np.isin(s + i, degrees)
    return occurs, s[occurs], i[occurs]


def _build(problem: Problem[ByDegree]) -> System:
    census, (occurs, s, i) = Census(problem), _layout(problem.population)
    initial = np.hstack([census.stars(state)[occurs] for state in (census.s, census.i)])

    def observe(rows: Floats, beta: Floats) -> Observation:
        both = rows.reshape(len(rows), 2, -1)
        return Observation(both.sum(axis=2), beta * (both[:, 0] @ i))

    def variables(_: Floats, rows: Floats) -> Variables:
        x, y = np.hsplit(rows, 2)
        return stars.variables(x, s, i) | {
            "y_si": partial(stars.unpack, y, s, i),
            "I_k": np.add.reduceat(y, np.flatnonzero(i == 0), axis=1),
            **census.classes(),
        }

    constants = (problem.disease.gamma, s.astype(float), i.astype(float))
    return System(initial, _derivative, constants, observe, variables)


def _offspring(population: ByDegree, disease: Disease, growth: float) -> float:
    """The ξ that one unit of ξ gives rise to, while everything but x_{k,0} is small.

    ζ is a ratio of small terms and does not vanish, so each ζ has its own linear system, and the
    right one reproduces itself.
    """
    from scipy.linalg import solve_banded
    from scipy.optimize import brentq

    (_, s, i), beta, gamma = _layout(population), disease.beta, disease.gamma
    healthy = degree_shares(population)[s + i]
    source = np.column_stack([beta * (s + 1) * healthy * (i == 1), 0 * healthy]).ravel()

    def response(zeta: float) -> Floats:
        """x, or NaN if it grows faster than `growth` by itself. x and y alternate in the bands."""
        bands = np.zeros((5, len(s), 2))
        bands[0] = -gamma * np.column_stack([i * (i > 1), i])
        bands[1, :, 1] = -gamma * (i > 0)
        bands[2, :, 0] = np.where(i > 0, growth + (beta + gamma) * i, 1)
        bands[2, :, 1] = growth + gamma * (1 + i) + beta * zeta * s
        bands[3, :, 0], bands[4, :, 1] = -beta * i, -beta * zeta * s
        valid = (bands[2] > 0).all()
        found = solve_banded((2, 2), bands.reshape(5, -1), source) if valid else source - np.inf
        return np.asarray(
            found[::2] if found.min() >= -1e-12 * found.max() > -np.inf else i * np.nan
        )

    def mismatch(zeta: float) -> float:
        x = response(zeta)
        return float(np.nan_to_num((i * i) @ x / (i @ x) - zeta, nan=-1.0))

    if np.isnan(response(1.0)).any():
        return np.inf
    zeta = brentq(mismatch, 1, i.max() + 1, xtol=1e-13) if mismatch(1) > 0 else 1.0
    if abs(mismatch(zeta)) > 1e-6:
        return np.inf
    return float(ratio((s * i) @ response(zeta), (s * (i == 0)) @ healthy))


def _growth_rate(population: ByDegree, disease: Disease) -> float:
    if not disease.beta or degrees_of(population)[-1] == 0:
        return -disease.gamma
    if not disease.gamma:  # Nobody recovers, so only x_{s,1} is fed, as for SIR.
        x_s0 = degree_shares(population)
        s = np.arange(len(x_s0))
        return disease.beta * max(float(x_s0 @ (s * (s - 1)) / (x_s0 @ s)) - 1, 0)
    return growth_root(partial(_offspring, population, disease), disease)


def _equations(population: ByDegree, _: Disease) -> int:
    return 2 * int((degrees_of(population) + 1).sum())


MODEL = Model[ByDegree](
    name="basic-effective-degree",
    assumes="star closure",
    populations=(Degrees, Network),
    diseases=Diseases.SIS,
    build=_build,
    size=Size(_equations, "'compact-pairwise' is far smaller", too_large=degree_limit(MAX_DEGREE)),
    growth=Growth(_growth_rate),
)
