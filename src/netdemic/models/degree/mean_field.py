"""The mean-field model by degree (Pastor-Satorras and Vespignani), for any disease.

It takes partners' states to be independent, as if partners were drawn anew at every instant. So it
is exact for fleeting partnerships, and overstates the spread on a fixed network. With x_k the row
of people of degree k in each stage, and the disease's `entry`, `moves` and infectiousness c,

    ẋ_k = βkπ[S_k] entry + x_k moves        π = Σ k x_k·c / ⟨K⟩
"""

import numpy as np

from netdemic._support.arrays import Floats, ratio, totals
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
from netdemic.solving.problem import Observation, Problem, System


@equations
def _derivative(state: Floats, beta: float, chain: Chain, k: Floats, per_stub: float) -> Floats:
    entry, moves, c, _ = chain
    change, size = np.zeros_like(state), len(k)  # The state has a row per stage.
    pi = 0.0
    for x in range(len(c)):
        for a in range(size if c[x] else 0):
            pi += per_stub * c[x] * k[a] * state[x * size + a]
    for to in range(len(c)):
        gain = beta * pi * (entry[to] if to else -1.0)
        for a in range(size):
            change[to * size + a] = gain * k[a] * state[a]
        for x in range(1, len(c)):
            for a in range(size if moves[x, to] else 0):
                change[to * size + a] += moves[x, to] * state[x * size + a]
    return change


def _build(problem: Problem[Population]) -> System:
    cohorts, disease, chain = (
        problem.population.cohorts(),
        problem.disease,
        parts.chain(problem.disease),
    )
    census = Census(problem) if isinstance(problem.population, Network) else None
    degrees, rank = (
        (census.degrees, census.rank)
        if census
        else (cohorts.degree, np.arange(len(cohorts.degree)))
    )
    k = degrees.astype(float)
    people = chain.begin(*(totals(rank, cohorts.share * state) for state in problem.shares))
    per_stub = float(ratio(1.0, k @ people.sum(axis=1)))

    def observe(rows: Floats, beta: Floats) -> Observation:
        x = rows.reshape(-1, *people.T.shape)
        stubs = x @ k
        incidence = beta * stubs[:, 0] * per_stub * (stubs @ chain.infectiousness)
        return Observation(parts.by_state(disease, x.sum(axis=2)), incidence)

    def variables(_: Floats, rows: Floats) -> Variables:
        x = rows.reshape(-1, *people.T.shape)
        found = {
            f"{name}_k": lambda n=n: parts.by_state(disease, x.swapaxes(1, 2))[..., n]
            for n, name in enumerate(disease.states)
        }
        return {**found, "degrees": degrees, "pi": per_stub * (x @ k @ chain.infectiousness)}

    return System(people.T.ravel(), _derivative, (chain, k, per_stub), observe, variables)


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


MODEL = Model[Population](
    name="mean-field",
    assumes="independent partners",
    populations=(Degrees, Network, Fleeting, WellMixed),
    diseases=Diseases.ANY,
    build=_build,
    size=Size(_equations, "Use fewer stages"),
    growth=growth_among(_growth_rate),
)
