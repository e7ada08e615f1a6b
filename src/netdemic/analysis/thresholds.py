"""Will it take off, and how fast?

These describe the start of an outbreak at the disease's own `beta`, whatever its schedule.
"""

import math
from collections.abc import Callable

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.analysis.isolating import isolated
from netdemic.analysis.measuring import Gauge, is_measured
from netdemic.analysis.weights import warn_of_gathered_weights
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.measures.base import Measures, as_measures
from netdemic.models import registry
from netdemic.models.rates import lasting_default
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Population, PopulationLike
from netdemic.populations.clustered import Clustered
from netdemic.populations.network import Network
from netdemic.solving.problem import Problem
from netdemic.starts.start import Start, as_start
from netdemic.starts.vaccination import Vaccination


def _at_the_outset(population: PopulationLike, disease: Disease) -> tuple[Population, Disease]:
    return as_population(population).modelled, as_disease(disease).with_schedule(None)


def before_first_cases(
    population: Population, disease: Disease, start: Start | None
) -> Problem[Population]:
    """The problem in which those whom the start makes immune are, and nobody is infected yet."""
    if start is None:
        return Problem.before_outbreak(population, disease)
    return Problem(population, disease, as_start(start).with_cases(0).shares(population))


def r0(
    population: PopulationLike,
    disease: Disease,
    model: str | None = None,
    *,
    measures: Measures = None,
    vaccination: Vaccination | None = None,
    start: Start | None = None,
    seed: int | None = None,
) -> float:
    """The reproduction number: by how much each early generation of cases exceeds the last.

    If immunity wanes, it counts only first infections.

    Args:
        model: By default the edge-based one, which for a `Network` knows the degrees, groups and
            weights but not the rest of the graph; "message-passing" if it is directed or people's
            factors differ within groups. "simulation" measures it on a finite population,
            and the number then has the `low` and `high` end of its 95% interval. On `Timed`
            contacts it is always measured.
        measures: As for `solve`.
        start: Brings those who are immune already; its first cases play no part.
    """
    if vaccination is not None:
        if start is not None and as_start(start).vaccination:
            raise InputError("The start has a vaccination too. Give only one of the two.")
        start = (start or Start()).with_vaccination(vaccination)
    if is_measured(population, model):
        if as_measures(measures):
            raise InputError(
                "The measured reproduction number is that without measures. Use compare, or a "
                "model on a fixed network."
            )
        return gauge(population, disease, start, seed).reproduction
    population, disease = _at_the_outset(population, disease)
    disease = isolated(population, disease, measures, model or lasting_default(population))
    warn_of_gathered_weights(population, disease, model)
    return reproduction(before_first_cases(population, disease, start), model)


def r0_at_betas(population: Population, disease: Disease, betas: Floats, seed: int) -> Floats:
    """`r0` at each of these values of beta, by the default model."""
    weighted = isinstance(population, Network) and population.weighted  # Each may need a warning.
    if not weighted and not is_measured(population, None):
        people, once = population.modelled, disease.with_schedule(None).without_waning()
        chosen = registry.choose(lasting_default(people), people, once, registry.REPRODUCTION)
        if chosen.branching and chosen.branching.at_betas:
            return chosen.branching.at_betas(Problem.before_outbreak(people, once), betas)
    return np.array([r0(population, disease.with_beta(beta), seed=seed) for beta in betas])


def gauge(
    population: PopulationLike,
    disease: Disease,
    start: Start | None,
    seed: int | None,
    major: int | None = None,
) -> Gauge:
    """What measures the figures of `model="simulation"`."""
    start = None if start is None else as_start(start)
    return Gauge.of(as_population(population), as_disease(disease), start, seed, major=major)


def reproduction(problem: Problem[Population], model: str | None = None) -> float:
    """Among the problem's susceptible people."""
    population, once = problem.population, problem.disease.with_schedule(None).without_waning()
    name = model or lasting_default(population)
    number = registry.part(registry.REPRODUCTION, name, population, once)
    susceptible = problem.shares.susceptible
    if not isinstance(population, Clustered | Network) and np.ptp(susceptible) == 0:
        # Where no path returns, each transmission is simply wasted with the same chance.
        return float(
            susceptible[0] and susceptible[0] * number(Problem.before_outbreak(population, once))
        )
    return float(number(Problem(population, once, problem.shares)))


def growth_rate(
    population: PopulationLike,
    disease: Disease,
    model: str | None = None,
    *,
    start: Start | None = None,
    seed: int | None = None,
) -> float:
    """The early exponential rate of growth, by the model's own method. Negative if it dies out.

    `model="simulation"` and `start` are as for `r0`.
    """
    if is_measured(population, model):
        return gauge(population, disease, start, seed).growth_rate
    population, disease = _at_the_outset(population, disease)
    if not disease.course.wanes:
        warn_of_gathered_weights(population, disease, model)
    return growth(before_first_cases(population, disease, start), model)


def growth(problem: Problem[Population], model: str | None = None) -> float:
    """Among the problem's susceptible people."""
    population, disease = problem.population, problem.disease.with_schedule(None)
    if not problem.shares.some_immune:
        return float(
            registry.part(registry.GROWTH, model, population, disease).rate(population, disease)
        )
    disease = disease.with_immunity()
    rate = registry.part(registry.GROWTH_AMONG, model, population, disease)
    return float(rate(Problem(population, disease, problem.shares)))


def epidemic_threshold(
    population: PopulationLike, disease: Disease, model: str | None = None
) -> float:
    """The `beta` above which an outbreak can grow; infinite if there is none."""
    population, disease = _at_the_outset(population, disease)
    chosen = registry.choose(model, population, disease, registry.GROWTH)
    if chosen.growth and chosen.growth.threshold:
        return float(chosen.growth.threshold(population, disease))
    figure, level = (reproduction, 1.0) if chosen.branching else (growth, 0.0)
    beta = beta_at_level(of_disease(figure, population, model), level, disease)
    if chosen.branching and beta < math.inf:
        warn_of_gathered_weights(population, disease.with_beta(beta), model)
    return beta


def of_disease(
    figure: Callable[[Problem[Population], str | None], float],
    population: Population,
    model: str | None,
) -> Callable[[Disease], float]:
    return lambda disease: figure(Problem.before_outbreak(population, disease), model)


WIDEST = 2.0**30  # A beta this far from the disease's own pace stands in for 0 or infinity.


def pace(disease: Disease) -> float:
    """The rate of leaving the briefest infectious state."""
    course = disease.course
    return float((1 / course.means[course.infectiousness > 0]).max()) or 1.0


def beta_at_level(measure: Callable[[Disease], float], level: float, disease: Disease) -> float:
    """The beta at which `measure`, which rises with it, passes the level."""
    from scipy.optimize import brentq

    def excess(beta: float) -> float:
        return measure(disease.with_beta(beta)) - level

    own = near = pace(disease)
    step = 0.25 if (above := excess(near) > 0) else 4
    while (excess(near * step) > 0) == above:
        near *= step
        if not 1 / WIDEST < near / own < WIDEST:
            return 0.0 if above else math.inf
    return float(brentq(excess, near, near * step, xtol=1e-14 * near))
