"""Triangle pairs: the joint distribution of the two stages on every real partnership."""

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import equations
from netdemic.models import parts
from netdemic.models.base import Diseases, Model, Problem, System
from netdemic.models.graph.tally import Tally, count, tallied
from netdemic.populations import structure
from netdemic.populations.network import Network


@equations
def _derivative(state, beta, tally, ends, weight, sides, s, c, entry, moves):
    n, m = len(c), len(ends)
    change = np.zeros_like(state)
    lead = len(state) - m * n * n
    pairs, d_pairs = state[lead:].reshape(m, n, n), change[lead:].reshape(m, n, n)
    given = np.empty((2 * m, n, n))
    alone = np.empty((2 * m, n))
    hazard, force = np.zeros(2 * m), np.zeros(len(s))
    for e in range(m):
        for side in range(2):
            d = 2 * e + side
            for y in range(n):
                total = 1e-300
                for x in range(n):
                    given[d, x, y] = max(pairs[e, y, x] if side else pairs[e, x, y], 0.0)
                    total += given[d, x, y]
                alone[d, y] = given[d, 0, y]
                for x in range(n):
                    given[d, x, y] /= total
            top, total = 0.0, 1e-300
            for y in range(n):
                top += c[y] * alone[d, y]
                total += alone[d, y]
            hazard[d] = beta * weight[e] * top / total
            force[ends[e, side]] += hazard[d]
    rate = np.zeros((2 * m, n))
    for t in range(len(sides)):
        for corner in range(3):
            out, far, back = sides[t, corner], sides[t, corner - 2], sides[t, corner - 1] ^ 1
            for ji, jk, ik in ((out, back, far), (back, out, far ^ 1)):
                for a in range(n):
                    top, total = 0.0, 1e-300
                    for y in range(n):
                        w = alone[jk, y] * given[ik, a, y]
                        top += c[y] * w
                        total += w
                    rate[ji, a] += beta * weight[jk >> 1] * top / total - hazard[jk]
    for e in range(m):
        for side in range(2):
            d = 2 * e + side
            for a in range(n):
                r = rate[d, a] + force[ends[e, side]] - hazard[d] + beta * weight[e] * c[a]
                new = r * (pairs[e, a, 0] if side else pairs[e, 0, a])
                for to in range(n):
                    flow = new * entry[to] if to else -new
                    for at in range(1, n):
                        flow += (pairs[e, a, at] if side else pairs[e, at, a]) * moves[at, to]
                    if side:
                        d_pairs[e, a, to] += flow
                    else:
                        d_pairs[e, to, a] += flow
    lead -= len(s) * n
    incidence = np.empty(len(s))
    for j in range(len(s)):
        at = lead + j * n
        incidence[j] = state[at] * force[j]
        for to in range(n):
            change[at + to] = incidence[j] * entry[to] if to else -incidence[j]
            for x in range(1, n):
                change[at + to] += state[at + x] * moves[x, to]
    count(state, change, incidence, tally)
    return change


def _sides(network: Network) -> Ints:
    corners, size = structure.triangles(network).astype(np.int64), network.num_nodes
    onward = np.roll(corners, -1, axis=1)
    keys = network.edges @ np.array([size, 1])
    edge = np.searchsorted(keys, np.minimum(corners, onward) * size + np.maximum(corners, onward))
    return 2 * edge + (corners > onward)


def _build(problem: Problem) -> System:
    network, chain = problem.population, parts.chain(problem.disease)
    people, ends = chain.begin(*problem.shares), network.edges
    pairs = people[ends[:, 0], :, None] * people[ends[:, 1], None, :]
    weight = np.ones(len(ends)) if network.weights is None else network.weights.copy()
    s = problem.shares.susceptible
    constants = (
        ends,
        weight,
        _sides(network),
        s,
        tuple(chain.infectiousness),
        chain.entry,
        chain.moves,
    )

    def infections(last: Floats) -> Floats:
        return s - last[: people.size : people.shape[1]]

    return tallied(problem, np.append(people, pairs), _derivative, constants, infections)


MODEL = Model(
    name="triangle-pairs",
    assumes="no short cycles but triangles",
    populations=(Network,),
    diseases=Diseases.ANY,
    build=_build,
    equations=lambda network, disease: network.num_edges * len(parts.chain(disease).entry) ** 2,
    too_large=lambda network, disease: None,
    cheaper="Simulate, or use 'message-passing'",
    weights=True,
)
