"""The mean-field model by degree (Pastor-Satorras and Vespignani), for any disease.

It takes partners' states to be independent, as if partners were drawn anew at every instant. So it
is exact for fleeting partnerships, and overstates the spread on a fixed network. With x_k the row
of people of degree k in each stage, and the disease's `entry`, `moves` and infectiousness c,

    ẋ_k = βkπ[S_k] entry + x_k moves        π = Σ k x_k·c / ⟨K⟩

A harmless last stage that nobody leaves is the rest of each degree, and needs no equations.
"""

from functools import partial

import numpy as np

from netdemic._support.arrays import Amounts, Floats, ratio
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
    stages, pi = len(state) // size, 0.0
    for x in range(stages):
        people = state[x * size :]
        for a in range(size if c[x] else 0):
            pi += per_stub * c[x] * k[a] * people[a]
    for to in range(stages):
        gain, flow = beta * pi * (entry[to] if to else -1.0), change[to * size :]
        for a in range(size):
            flow[a] = gain * k[a] * state[a]
        for x in range(1, stages):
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
    stages, everyone = _followed(disease), singles[0] + singles[1] + singles[2]
    per_stub = 1 / mean if (mean := float(k @ everyone)) else 0.0

    def summed(rows: Floats, weights: Floats) -> Floats:
        """Over the degrees, for each time and stage."""
        return (rows.reshape(-1, len(k)) @ weights).reshape(len(rows), -1)

    def exposure(stubs: Floats) -> Floats:
        return np.asarray(per_stub * (stubs @ chain.infectiousness[:stages]))

    def observe(rows: Floats, beta: Floats) -> Observation:
        stubs, states = summed(rows, k), _by_state(disease, summed(rows, np.ones(len(k))), 1.0)
        return Observation(states, beta * stubs[:, 0] * exposure(stubs))

    def variables(_: Floats, rows: Floats) -> Variables:
        x = rows.reshape(-1, stages, len(k)).swapaxes(1, 2)
        found = {
            f"{name}_k": partial(_in_state, disease, x, everyone, n)
            for n, name in enumerate(disease.states)
        }
        return {**found, "degrees": degrees, "pi": exposure(summed(rows, k))}

    constants = (chain, k, per_stub)
    return System(people.T[:stages].ravel(), _derivative, constants, observe, variables)


def _followed(disease: Disease) -> int:
    """How many stages of the `Chain` have equations."""
    stages = disease.course.stages
    rest = not (stages.moves[-1, -1] or stages.infectiousness[-1])
    return parts.count_stages(disease) - rest


def _by_state(disease: Disease, staged: Floats, everyone: Amounts) -> Floats:
    if staged.shape[-1] < parts.count_stages(disease):
        rest = everyone - staged @ np.ones(staged.shape[-1])
        staged = np.concatenate([staged, rest[..., None]], axis=-1)
    return parts.by_state(disease, staged)


def _in_state(disease: Disease, staged: Floats, everyone: Floats, state: int) -> Floats:
    return np.maximum(_by_state(disease, staged, everyone)[..., state], 0)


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
    return len(degrees) * _followed(disease)


def _watch(problem: Problem[Population], size: int) -> Watch:
    owners = parts.owners(problem.disease)[: _followed(problem.disease)]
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
