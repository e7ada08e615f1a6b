"""The basic effective degree model of SIR (Lindquist, Ma, van den Driessche and Willeboordse).

x_{s,i} are the susceptible with s susceptible and i infected partners. Under the star closure, a
susceptible partner of theirs has ξ = Σ s i x_{s,i} / Σ s x_{s,i} infected partners.

    ẋ_{s,i} = −βi x_{s,i} + γ[(i + 1)x_{s,i+1} − i x_{s,i}] + βξ[(s + 1)x_{s+1,i−1} − s x_{s,i}]
    İ = β Σ i x_{s,i} − γI

The full system splits I into y_{s,i}, with ζ = Σ i² x_{s,i} / Σ i x_{s,i}:

    ẏ_{s,i} = βi x_{s,i} − γy_{s,i} + γ[(i + 1)y_{s,i+1} − i y_{s,i}]
              + βζ[(s + 1)y_{s+1,i−1} − s y_{s,i}]
"""

from functools import partial

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import stars
from netdemic.models.degree.stars import exposure
from netdemic.populations.degrees import ByDegree, Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.census import Census, degree_shares
from netdemic.solving.growth import rank_one_growth
from netdemic.solving.model import Diseases, Growth, Model, Size
from netdemic.solving.problem import Observation, Problem, System


@equations
def _partners_change(
    z: Floats, change: Floats, s: Floats, i: Floats, infection: float, gamma: float, leaving: float
) -> None:
    """Susceptible partners fall ill, infected ones recover, and i × `leaving` is lost."""
    change[0] = 0
    later, before, s_before = change[1:], z[:-1], s[:-1]  # s = 0 ends a row, so none leaks across.
    for n in range(len(later)):
        later[n] = infection * s_before[n] * before[n]
    for n in range(len(z)):
        change[n] -= (infection * s[n] + (gamma + leaving) * i[n]) * z[n]
    for k in range(int(i[-1])):
        begin = k * (k + 1) // 2
        row, above = change[begin : begin + k + 1], z[begin + k + 2 : begin + 2 * k + 3]
        for n in range(k + 1):
            row[n] += gamma * (n + 1) * above[n]


@equations
def _derivative(
    state: Floats, beta: float, gamma: float, s: Floats, i: Floats, full: bool, faint: float
) -> Floats:
    x, infected, change = np.empty(len(s)), state[len(s) :], np.empty_like(state)
    # The fastest classes soon empty. Letting what is `faint` linger there ends the stiffness.
    for n in range(len(x)):
        x[n] = state[n] * min(abs(state[n]) / faint, 1.0)
    d_infected = change[len(s) :]
    si, xi, zeta = exposure(x, s, i)
    xi, zeta = max(xi, 0.0), max(zeta, 0.0)  # Noise must not run the infections backwards.
    _partners_change(x, change[: len(s)], s, i, beta * xi, gamma, beta)
    if full:
        _partners_change(infected, d_infected, s, i, beta * zeta, gamma, 0.0)
        for n in range(len(s)):
            d_infected[n] += beta * i[n] * x[n] - gamma * infected[n]
    else:
        d_infected[0] = beta * si - gamma * infected[0]
    return change


def _build(problem: Problem[ByDegree]) -> System:
    census, full = Census(problem), problem.full
    indexes = stars.indexes(census.max_degree)
    s, i = np.array(indexes, dtype=float)
    size = len(s)
    initial = np.hstack(
        [census.stars(census.s), census.stars(census.i) if full else problem.infected]
    )

    def observe(rows: Floats, beta: Floats) -> Observation:
        x = rows[:, :size]
        return parts.sir(x.sum(axis=1), rows[:, size:].sum(axis=1), beta * (x @ i))

    def variables(_: Floats, rows: Floats) -> Variables:
        found = stars.variables(rows[:, :size], *indexes)
        found |= {"y_si": partial(stars.unpack, rows[:, size:], *indexes)} if full else {}
        return found | census.classes()

    faint = 1e-12 * max(problem.infected, 1e-100)
    return System(
        initial, _derivative, (problem.disease.gamma, s, i, full, faint), observe, variables
    )


def _growth_rate(population: ByDegree, disease: Disease) -> float:
    """To first order only x_{s,1} is fed: ẋ_{s,1} = −(β + γ)x_{s,1} + βξ(s + 1)x_{s+1,0}."""
    from scipy import sparse

    x_s0 = np.append(degree_shares(population), 0)
    s = np.arange(len(x_s0) - 1.0)
    moves = -(disease.beta + disease.gamma) * sparse.eye_array(len(s))
    gain = (s + 1) * x_s0[1:]
    return rank_one_growth(moves, disease.beta * gain, ratio(s, gain.sum()))


MODEL = Model[ByDegree](
    name="basic-effective-degree",
    assumes="star closure",
    populations=(Degrees, Network),
    diseases=Diseases.SIR,
    build=_build,
    size=Size(
        lambda population, disease: stars.size_of(population) + 1,
        "With random first cases, 'reduced-effective-degree' and 'ebcm' give the same curve",
    ),
    growth=Growth(_growth_rate),
    watch=parts.watch_last,
)
