"""The mean-field model by degree (Pastor-Satorras and Vespignani), for any disease.

It takes partners' states to be independent, as if partners were drawn anew at every instant. So it
is exact for fleeting partnerships, and overstates the spread on a fixed network. With x_k the row
of people of degree k in each stage, and the disease's `entry`, `moves` and infectiousness c,

    ẋ_k = βkπ[S_k] entry + x_k moves        π = Σ k x_k·c / ⟨K⟩
"""

from functools import partial

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.populations.changing import Fleeting, WellMixed
from netdemic.populations.degrees import Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.census import Census, degrees_of
from netdemic.solving.model import Diseases, Model, Size, growth_among
from netdemic.solving.parts import Chain
from netdemic.solving.problem import Observation, Problem, System, Watch


@equations
def _derivative(state: Floats, beta: float, chain: Chain, k: Floats, per_stub: float) -> Floats:
    entry, moves, c, _ = chain
    change, size = np.empty_like(state), len(k)  # The state has a row per stage.
    pi = 0.0
    for x in range(len(c)):
        people = state[x * size :]
        for a in range(size if c[x] else 0):
            pi += per_stub * c[x] * k[a] * people[a]
    for to in range(len(c)):
        gain, flow = beta * pi * (entry[to] if to else -1.0), change[to * size :]
        for a in range(size):
            flow[a] = gain * k[a] * state[a]
        for x in range(1, len(c)):
            rate, people = moves[x, to], state[x * size :]
            for a in range(size if rate else 0):
                flow[a] += rate * people[a]
    return change


def _build(problem: Problem[Population]) -> System:
    disease, chain = problem.disease, parts.chain(problem.disease)
    if isinstance(problem.population, Network):
        census = Census(problem)
        degrees, singles = census.degrees, [census.singles(state) for state in problem.shares]
    else:
        cohorts = problem.population.cohorts()
        degrees, singles = cohorts.degree, [cohorts.share * state for state in problem.shares]
    k, people = degrees.astype(float), chain.begin(*singles)
    per_stub = float(ratio(1.0, k @ people.sum(axis=1)))

    def summed(rows: Floats, weights: Floats) -> Floats:
        """Over the degrees, for each time and stage."""
        return (rows.reshape(-1, len(k)) @ weights).reshape(len(rows), -1)

    def observe(rows: Floats, beta: Floats) -> Observation:
        stubs = summed(rows, k)
        incidence = beta * stubs[:, 0] * per_stub * (stubs @ chain.infectiousness)
        return Observation(parts.by_state(disease, summed(rows, np.ones(len(k)))), incidence)

    def variables(_: Floats, rows: Floats) -> Variables:
        x = rows.reshape(-1, *people.T.shape).swapaxes(1, 2)
        found = {
            f"{name}_k": partial(_in_state, disease, x, n) for n, name in enumerate(disease.states)
        }
        return {
            **found,
            "degrees": degrees,
            "pi": per_stub * summed(rows, k) @ chain.infectiousness,
        }

    return System(people.T.ravel(), _derivative, (chain, k, per_stub), observe, variables)


def _in_state(disease: Disease, staged: Floats, state: int) -> Floats:
    return parts.by_state(disease, staged)[..., state]


def _growth_rate(problem: Problem[Population]) -> float:
    """Σ k x_k grows by itself; for SIR and SIS at the rate β⟨K²⟩/⟨K⟩ − γ."""
    disease, cohorts = problem.disease, problem.population.cohorts()
    stages, stubs = disease.course.stages, cohorts.share * cohorts.degree
    ill = disease.course.infected[stages.owner]
    contacts = disease.beta * ratio(
        stubs * cohorts.degree @ problem.shares.susceptible, stubs.sum()
    )
    matrix = stages.moves + contacts * np.outer(stages.infectiousness, stages.entry)
    return float(np.linalg.eigvals(matrix[np.ix_(ill, ill)]).real.max())


def _equations(population: Population, disease: Disease) -> int:
    degrees = degrees_of(population) if population.size else population.cohorts().degree
    return len(degrees) * parts.count_stages(disease)


def _watch(problem: Problem[Population], size: int) -> Watch:
    owners = parts.owners(problem.disease)
    return parts.watch_states(problem.disease, owners.repeat(size // len(owners)), size)


MODEL = Model[Population](
    name="mean-field",
    assumes="independent partners",
    populations=(Degrees, Network, Fleeting, WellMixed),
    diseases=Diseases.ANY,
    build=_build,
    size=Size(_equations, "Use fewer stages"),
    growth=growth_among(_growth_rate),
    watch=_watch,
)
