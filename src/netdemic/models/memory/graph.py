"""Memory pairs on a real graph (after Cantwell and Moore 2025).

Someone who has just recovered is likelier to have infected partners than someone who has long been
well. So S is split into K = 8 ages. Recovery leads to the youngest, the oldest lasts, and the rest
lead on at the rate √(K − 1) max(β⟨w⟩⟨k⟩_ex, γ), where 1/γ is the mean length of an infection.
Ageing changes nothing in the true process, but the closure can now tell the ages apart. While their
partner i is in stage a, j of age b is infected at the rate

    β(w_ij c_a + F_b + Δ_a)             F_b = Σ_{k≠i} w_jk Σ_x c_x P_jk(b, x) / P_j(b)

Δ_a is what triangles add to that rate in triangle pairs, with all ages taken as one S, whose F_b is
F. Where Δ_a < 0 and F_b < F, it is scaled by F_b / F, so that the rate stays positive.
For SIS, the endemic level, the growth rate and the threshold are found as fixed points.
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.graph import pairs
from netdemic.models.graph.pairs import TINY, Graph, Row, Table, by_person, flow, hazards, joint
from netdemic.models.graph.tally import Tally, count, in_cheap_steps, tallied
from netdemic.models.memory import ages, steady
from netdemic.models.memory.ages import Clock, Closure, ageing
from netdemic.populations import structure
from netdemic.populations.network import Network
from netdemic.solving import parts
from netdemic.solving.model import Diseases, Model, Size, Uses
from netdemic.solving.problem import Problem, System

MAX_EQUATIONS = 10_000_000
MAX_TRIANGLES = 50_000_000


@equations
def _pool_ages(tables: Floats, table: Table) -> Floats:
    """The tables with a single S."""
    n, m = len(table.c), len(table.ageing)
    pooled = np.zeros((len(tables) // (n * n), n - m + 1, n - m + 1))
    for e in range(len(pooled)):
        for x in range(n):
            for y in range(n):
                pooled[e, max(x - m + 1, 0), max(y - m + 1, 0)] += joint(tables, e, 0, x, y, n)
    return pooled.ravel()


@equations
def _hazards(tables: Floats, graph: Graph, table: Table, c: Row) -> Floats:
    """As `flow` takes them. The stages of `c` have a single S."""
    n, m, origin = len(table.c), len(table.ageing), graph.ends.origin
    ageless = hazards(_pool_ages(tables, table), graph, c)
    # From each partner and from all, without triangles. The last place is for S at any age.
    each, total = np.empty((len(origin), m + 1)), np.zeros((len(graph.ends.per_partner), m + 1))
    for d in range(len(origin)):
        all_exposed, all_susceptible = 0.0, TINY
        for b in range(m):
            exposed, susceptible = 0.0, TINY
            for y in range(n):
                chance = joint(tables, d >> 1, d & 1, b, y, n)
                exposed, susceptible = exposed + table.c[y] * chance, susceptible + chance
            each[d, b] = graph.weight[d] * exposed / susceptible
            all_exposed, all_susceptible = all_exposed + exposed, all_susceptible + susceptible
        each[d, m] = graph.weight[d] * all_exposed / all_susceptible
        for b in range(m + 1):
            total[origin[d], b] += each[d, b]
    found = np.empty((len(origin), len(c), m))
    for d in range(len(origin)):
        plain = max(total[origin[d], m] - each[d, m], 0.0)
        for a in range(len(c)):
            direct = graph.weight[d] * c[a]
            closed = max(ageless[d * len(c) + a] - direct, 0.0)
            for b in range(m):
                outside = max(total[origin[d], b] - each[d, b], 0.0)
                part = outside / plain if closed < plain and outside < plain else 1.0
                found[d, a, b] = direct + outside + part * (closed - plain)
    return found.ravel()


@equations
def _derivative(
    state: Floats, beta: float, tally: Tally, graph: Graph, table: Table, c: Row, clock: Clock
) -> Floats:
    lead, change = len(tally.sizes) * len(tally.entry), np.empty_like(state)
    hazard = _hazards(state[lead:], graph, table, c)
    incidence = flow(state[lead:], change[lead:], hazard, beta, ageing(clock, beta), table)
    count(state, change, by_person(incidence, graph.ends), tally)
    return change


def _build(problem: Problem[Network]) -> System:
    network, disease = problem.population, problem.disease
    first, second = ages.begin(disease, problem.shares)[network.edges.T]
    graph, table = pairs.graph_of(network, TINY), ages.aged_table(disease)
    constants = graph, table, pairs.table_of(disease).c, ages.clock_of(network, disease)
    system = tallied(problem, first[:, :, None] * second[:, None, :], _derivative, constants)
    return in_cheap_steps(system, disease)


def _closure(network: Network, disease: Disease) -> Closure:
    graph, table = pairs.graph_of(network, TINY), ages.aged_table(disease)
    share = graph.ends.per_partner[graph.ends.origin] / network.num_nodes
    c, clock = pairs.table_of(disease).c, ages.clock_of(network, disease)
    return Closure(lambda tables: _hazards(tables, graph, table, c), share, clock)


def _equations(network: Network, disease: Disease) -> int:
    return network.num_edges * ages.count_stages(disease) ** 2


def _effort(network: Network, disease: Disease) -> int:
    per_triangle = parts.count_stages(disease) ** 2 // 2
    return _equations(network, disease) + structure.count_triangles(network) * per_triangle


def _too_many_triangles(network: Network, disease: Disease) -> str | None:
    refused = _equations(network, disease) > MAX_EQUATIONS  # Then spare the count.
    return None if refused else pairs.too_many_triangles(network, MAX_TRIANGLES)


MODEL = Model[Network](
    name="memory-pairs",
    assumes=ages.ASSUMES,
    populations=(Network,),
    diseases=Diseases.WANING,
    build=_build,
    size=Size(
        _equations,
        "Simulate, or use 'triangle-pairs'",
        limit=MAX_EQUATIONS,
        too_large=_too_many_triangles,
        effort=_effort,
        affordable=1_500_000,
        last_resort=True,
    ),
    uses=Uses.SCHEDULE | Uses.WEIGHTS | Uses.FACTORS,
    signed_stages=False,
)
SIS = steady.for_sis(MODEL, _closure)
