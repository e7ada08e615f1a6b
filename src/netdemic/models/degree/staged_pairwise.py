"""The compact pairwise model for any disease, SIS included.

[X_k] are the people of degree k in stage X, and [XY] the pairs. With the disease's infectiousness
c, each stub of a susceptible person transmits at the rate f, and one in a given pair is infected
from outside it at the rate h:

    f = β Σ_Y c_Y [SY] / Σ k[S_k]           h = f Σ k(k − 1)[S_k] / Σ k[S_k]

People and both ends of a pair move through the stages. [S_k] is infected at the rate kf, and the
S of [SY] at the rate h + βc_Y. For SIS that gives

    d[S_k]/dt = γ[I_k] − kf[S_k]            d[SI]/dt = h([SS] − [SI]) − (β + γ)[SI] + γ[II]
    d[SS]/dt = 2γ[SI] − 2h[SS]              d[II]/dt = 2(h + β)[SI] − 2γ[II]
"""

from collections.abc import Callable

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.populations.degrees import Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.census import Census, degrees_of
from netdemic.solving.model import Diseases, Model, Size, growth_among
from netdemic.solving.parts import Chain, progress, progress_pairs, quotient
from netdemic.solving.problem import Observation, Problem, System, Watch
from netdemic.solving.roots import linear_growth


@equations
def _derivative(state: Floats, beta: float, chain: Chain, k: Floats) -> Floats:
    n, change = len(chain.entry), np.empty_like(state)
    table, d_table = state.reshape(-1, n), change.reshape(-1, n)
    pairs, people, d_people = table[:n], table[n:], d_table[n:]
    stubs = triples = exposed = 0.0
    for a in range(len(k)):
        stubs += k[a] * people[a, 0]
        triples += k[a] * (k[a] - 1) * people[a, 0]
    for y in range(n):
        exposed += chain.infectiousness[y] * pairs[0, y]
    f = beta * quotient(exposed, stubs)
    progress_pairs(pairs, d_table[:n], chain, beta, f * quotient(triples, stubs, k[-1]))
    for a in range(len(k)):
        new = k[a] * f * people[a, 0]
        progress(people[a], d_people[a], chain.moves, chain.entry, new)
        d_people[a, 0] -= new
    return change


def build(problem: Problem[Population]) -> System:
    """The state is the table of pairs, and then a row of people for each degree."""
    census, disease, chain = Census(problem), problem.disease, parts.chain(problem.disease)
    n, stages = len(chain.entry), chain.begin(*np.eye(3))
    pairs = [[census.pairs(x, y) for y in problem.shares] for x in problem.shares]
    people = chain.begin(*map(census.singles, problem.shares))
    initial = np.vstack([stages.T @ pairs @ stages, people]).ravel()

    def by_degree(rows: Floats) -> Floats:
        return parts.by_state(disease, rows[:, n * n :].reshape(len(rows), -1, n))

    def observe(rows: Floats, beta: Floats) -> Observation:
        return Observation(by_degree(rows).sum(axis=1), beta * (rows[:, :n] @ chain.infectiousness))

    def variables(_: Floats, rows: Floats) -> Variables:
        found = parts.named("{}_k", disease, by_degree(rows)) | census.classes()
        return found | parts.named_pairs("{}{}", disease, rows[:, : n * n])

    return System(initial, _derivative, (chain, census.degrees.astype(float)), observe, variables)


def early_equations(
    system: System, disease: Disease, small: Bools
) -> tuple[Callable[[Floats], Floats], Floats, Ints]:
    """The derivative, the healthy state, and the places of the `small` pairs, each once."""
    rows, columns = np.nonzero(np.triu(small))
    upper, lower = rows * len(small) + columns, columns * len(small) + rows

    def derivative(state: Floats) -> Floats:
        state[lower] = state[upper]
        return system.derivative(state, disease.beta, *system.constants)

    return derivative, system.initial, upper


def live_pairs(disease: Disease) -> Bools:
    """The pairs of stages that can still lead to an infection."""
    ill = parts.infected_stages(disease)
    live: Bools = np.logical_or.outer(ill, ill)
    live[1:] &= disease.course.wanes
    return live


def _growth_rate(problem: Problem[Population]) -> float:
    """The eigenproblem of the `live_pairs`."""
    system, disease = build(problem), problem.disease
    return linear_growth(*early_equations(system, disease, live_pairs(disease)))


def _equations(population: Population, disease: Disease) -> int:
    stages = parts.count_stages(disease)
    return stages * (stages + len(degrees_of(population)))


def _watch(problem: Problem[Population], size: int) -> Watch:
    people = np.tile(parts.owners(problem.disease), len(degrees_of(problem.population)))
    return parts.watch_states(problem.disease, people, size)


MODEL = Model[Population](
    name="compact-pairwise",
    assumes="pairs closure",
    populations=(Degrees, Network),
    diseases=Diseases.ANY,
    build=build,
    size=Size(_equations, "Use fewer stages"),
    growth=growth_among(_growth_rate),
    watch=_watch,
)
