"""Triangle pairs: the joint distribution P_ij(a, b) of the two stages on every real partnership.

Both ends move through the disease's stages. While their partner i is in stage a, a susceptible j is
infected at the rate β(w_ij c_a + Σ_{k≠i} w_jk c·q_k), where w are the weights, c the stages'
infectiousness, and q_k the distribution of the stage of j's other partner k:

    q_k(x) ∝ P_jk(S, x)                         where k is no partner of i
    q_k(x) ∝ P_jk(S, x) P_ik(a, x) / P_k(x)     where i, j and k form a triangle

Each of a person's partnerships has its own marginal P_j, and a person's chances are the mean of
those. Each has seen its own triangles, so that is nearer the truth than a separate equation for
the person. With lasting immunity the model is exact on a tree.
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.graph import pairs
from netdemic.models.graph.pairs import Graph, Table, by_person, flow, hazards
from netdemic.models.graph.tally import Tally, count, in_cheap_steps, tallied, tolerance_for
from netdemic.populations import structure
from netdemic.populations.network import Network
from netdemic.solving import parts
from netdemic.solving.model import Diseases, Model, Size, Uses
from netdemic.solving.problem import Problem, System

MAX_EQUATIONS = 20_000_000
MAX_TRIANGLES = 50_000_000


@equations
def _derivative(state: Floats, beta: float, tally: Tally, graph: Graph, table: Table) -> Floats:
    """The state holds each person's stages, and then each pair's."""
    n, change = len(table.c), np.empty_like(state)
    begin = len(tally.sizes) * n
    middle = begin + len(tally.member) * n
    hazard = hazards(state[middle:], graph, table.c)
    incidence = flow(state[middle:], change[middle:], hazard, beta, 0.0, table)
    incidence = by_person(incidence, graph.ends)
    for j in range(len(incidence)):
        at = begin + j * n
        for to in range(n):
            change[at + to] = incidence[j] * (table.entry[to] if to else -1)
            for x in range(1, n):
                change[at + to] += state[at + x] * table.moves[x, to]
    count(state, change, incidence, tally)
    return change


def constants(network: Network, disease: Disease) -> tuple[Graph, Table]:
    """The last arguments of the derivative."""
    least = tolerance_for(_equations(network, disease))
    return pairs.graph_of(network, least), pairs.table_of(disease)


def _build(problem: Problem[Network]) -> System:
    network, people = problem.population, parts.chain(problem.disease).begin(*problem.shares)
    first, second = network.edges.T
    initial = np.append(people, people[first, :, None] * people[second, None, :])

    def infections(last: Floats) -> Floats:
        return problem.shares.susceptible - last[: people.size : people.shape[1]]

    system = tallied(problem, initial, _derivative, constants(network, problem.disease), infections)
    return in_cheap_steps(system, problem.disease)


def _equations(network: Network, disease: Disease) -> int:
    return parts.count_stages(disease) * (
        network.num_nodes + network.num_edges * parts.count_stages(disease)
    )


def _effort(network: Network, disease: Disease) -> int:
    return (
        _equations(network, disease)
        + structure.count_triangles(network) * parts.count_stages(disease) ** 2 // 2
    )


def _too_many_triangles(network: Network, disease: Disease) -> str | None:
    refused = _equations(network, disease) > MAX_EQUATIONS  # Then spare the count.
    return None if refused else pairs.too_many_triangles(network, MAX_TRIANGLES)


MODEL = Model[Network](
    name="triangle-pairs",
    assumes="no short cycles but triangles",
    populations=(Network,),
    diseases=Diseases.ANY,
    build=_build,
    size=Size(
        _equations,
        "Simulate, or use 'message-passing'",
        limit=MAX_EQUATIONS,
        too_large=_too_many_triangles,
        effort=_effort,
        affordable=4_000_000,
    ),
    uses=Uses.SCHEDULE | Uses.WEIGHTS | Uses.FACTORS,
    signed_stages=False,
)
