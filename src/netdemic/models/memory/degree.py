"""Memory pairs by degree.

P_kl(x, y) is the chance that two partners of degrees k and l are in the stages x and y, ages
included, and J(l|k) the chance that a partner has degree l. While their partner is in stage a,
someone of degree k and age b is infected at the rate β(c_a + (k − 1)f_kb), where

    f_kb = Σ_l J(l|k) Σ_y c_y P_kl(b, y) / Σ_l J(l|k) Σ_y P_kl(b, y)

With a single age it would be the basic pairwise model.
"""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.graph.pairs import TINY, Table, flow, joint
from netdemic.models.graph.tally import Tally, count, tolerance_for
from netdemic.models.memory import ages, steady
from netdemic.models.memory.ages import Clock, Closure, ageing
from netdemic.populations.base import Population
from netdemic.populations.correlated import Correlated
from netdemic.populations.degrees import Degrees
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.census import Census, degree_limit, degrees_of
from netdemic.solving.model import Diseases, Model, Size
from netdemic.solving.problem import Problem, System
from netdemic.starts.start import Shares


class Classes(NamedTuple):
    """Each two degrees that meet, with two directions like an edge of a graph."""

    origin: Ints  # The place in `k` where each direction begins.
    chance: Floats  # J, which two directions share if both ends have the same degree.
    k: Floats


@equations
def _hazards(pairs: Floats, classes: Classes, table: Table) -> Floats:
    origin, chance, k = classes
    n, m = len(table.c), len(table.ageing)
    exposed, susceptible = np.zeros((len(k), m)), np.full((len(k), m), TINY)
    for d in range(len(origin)):
        for b in range(m):
            for y in range(n):
                amount = chance[d] * joint(pairs, d >> 1, d & 1, b, y, n)
                exposed[origin[d], b] += table.c[y] * amount
                susceptible[origin[d], b] += amount
    found = np.empty((len(origin), n - m + 1, m))
    for d in range(len(origin)):
        for b in range(m):
            outside = (k[origin[d]] - 1) * exposed[origin[d], b] / susceptible[origin[d], b]
            for a in range(n - m + 1):
                found[d, a, b] = table.c[a + m - 1] + outside
    return found.ravel()


@equations
def _derivative(
    state: Floats, beta: float, tally: Tally, classes: Classes, table: Table, clock: Clock
) -> Floats:
    lead, change = len(tally.sizes) * len(tally.entry), np.empty_like(state)
    hazard, by_degree = _hazards(state[lead:], classes, table), np.zeros(len(classes.k))
    incidence = flow(state[lead:], change[lead:], hazard, beta, ageing(clock, beta), table)
    for d in range(len(incidence)):
        by_degree[classes.origin[d]] += classes.chance[d] * incidence[d]
    count(state, change, by_degree, tally)
    return change


def _classes(population: Population, disease: Disease) -> tuple[Classes, Floats]:
    """And the share of each degree."""
    census = Census(Problem.before_outbreak(population, disease))
    between = census.pairs_by_degree(census.s, census.s)
    ends = np.argwhere(np.triu(between))
    origin, target = ends.ravel(), ends[:, ::-1].ravel()
    chance = ratio(between, between.sum(axis=1, keepdims=True))[origin, target]
    classes = Classes(origin, chance / (1 + (origin == target)), census.degrees.astype(float))
    return classes, census.singles(census.s)


def _build(problem: Problem[Population]) -> System:
    population, disease, census = problem.population, problem.disease, Census(problem)
    (classes, share), chain = _classes(population, disease), parts.chain(disease)
    shares = Shares(*(census.singles(state) / share for state in problem.shares))
    first, second = ages.begin(disease, shares)[classes.origin.reshape(-1, 2).T]
    leading = chain.begin(*shares)
    leading[:, 0] = 0
    tally = Tally(np.arange(len(share), dtype=np.uint32), np.ones(len(share)), *chain.counting())

    def variables(_: Floats, rows: Floats) -> Variables:
        states = np.clip(parts.read_counting(disease, rows).states, 0, 1) * share[:, None]
        return parts.named("{}_k", disease, states) | census.classes()

    initial = np.append(leading, first[:, :, None] * second[:, None, :])
    return System(
        initial,
        _derivative,
        (tally, classes, ages.aged_table(disease), ages.clock_of(population, disease)),
        lambda rows, _: parts.averaged(parts.read_counting(disease, rows), share)[0],
        variables,
        kept=leading.size,
        tolerance=min(tolerance_for(initial.size), 1e-7),
        floor=1e20 if disease.schedule else 1.0,
    )


def _closure(population: Population, disease: Disease) -> Closure:
    (classes, share), table = _classes(population, disease), ages.aged_table(disease)
    read, clock = share[classes.origin] * classes.chance, ages.clock_of(population, disease)
    return Closure(lambda pairs: _hazards(pairs, classes, table), read, clock)


def _equations(population: Population, disease: Disease) -> int:
    size = len(degrees_of(population))
    return size * (size + 1) // 2 * ages.count_stages(disease) ** 2


MODEL = Model[Population](
    name="memory-pairs",
    assumes=ages.ASSUMES,
    populations=(Degrees, Correlated),
    diseases=Diseases.WANING,
    build=_build,
    size=Size(
        _equations,
        "Use 'compact-pairwise'",
        limit=500_000,
        too_large=degree_limit(1000),
        last_resort=True,
    ),
    signed_stages=False,
)
SIS = steady.for_sis(MODEL, _closure)
