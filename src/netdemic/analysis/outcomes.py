"""How likely is an epidemic, and how large?"""

from dataclasses import replace

from netdemic._support.feedback import note
from netdemic.analysis.curves import solution, solve, unsettled
from netdemic.analysis.isolating import isolated
from netdemic.analysis.measuring import is_measured
from netdemic.analysis.thresholds import before_first_cases, gauge, growth_rate
from netdemic.analysis.weights import warn_of_gathered_weights
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError, ModelError, SolverError
from netdemic.measures.base import Measures
from netdemic.models import registry
from netdemic.populations.arguments import as_population
from netdemic.populations.base import PopulationLike
from netdemic.populations.changing import Fleeting, WellMixed
from netdemic.solving.own_times import Horizon
from netdemic.solving.problem import Problem
from netdemic.starts.start import Start, as_start

_FEW = 1e-12  # Stands in for a vanishing number of first cases where equations are integrated.


def final_size(
    population: PopulationLike,
    disease: Disease,
    start: Start | None = None,
    *,
    measures: Measures = None,
    model: str | None = None,
) -> float:
    """The proportion ever infected, with the first cases and without the initially immune.

    Without a start it is the size of a major outbreak from a vanishing number of first cases. It
    comes from a fixed point where the model has one, and otherwise from integration. `measures` are
    as for `solve`.
    """
    finite, disease = as_population(population), as_disease(disease)
    population, start = finite.modelled, None if start is None else as_start(start)
    start = start.rounded(finite) if start and population is not finite else start
    _need_lasting_immunity(disease, "final size", "endemic_level, or simulate")
    name = registry.default_name(population, disease) if model is None else model
    disease = isolated(population, disease, measures, name)
    chosen = registry.find(name, population, disease, solving=False)
    if not isinstance(chosen, str) and registry.FINAL_SIZE.of(chosen) and not disease.schedule:
        warn_of_gathered_weights(population, disease, name)
        fixed_point = registry.part(registry.FINAL_SIZE, name, population, disease)
        if start is None:
            return float(fixed_point(Problem.before_outbreak(population, disease)))
        shares = start.shares_for(population, disease)
        if not shares.infected.any():
            return 0.0
        return float(min(fixed_point(Problem(population, disease, shares)), 1))
    if start is None:
        if disease.schedule:
            raise ModelError(
                "With a schedule the final size depends on how many are infected at time 0. "
                "Give a start."
            )
        if growth_rate(population, disease, name) <= 0:
            return 0.0
        start = Start(_FEW)
    return float(solve(population, disease, start, model=name).cumulative[-1])


def epidemic_probability(
    population: PopulationLike,
    disease: Disease,
    model: str | None = None,
    *,
    start: Start | None = None,
    seed: int | None = None,
    major: int | None = None,
) -> float:
    """The chance that one random first case sets off a major outbreak.

    `model="simulation"` and `start` are as for `r0`. Only simulation takes `major`, the people that
    make an outbreak major.
    """
    finite, disease = as_population(population), as_disease(disease)
    if start is not None and as_start(start).describe() not in [
        start.with_cases(count).describe() for count in (0, 1)
    ]:
        note(
            "This is the chance from one random first case: the start brings only its immune. For "
            "the chance from its own first cases, use simulate(…).major.mean()."
        )
    if is_measured(finite, model):
        return replace(gauge(finite, disease, start, seed, major), disease=disease).probability
    population = finite.modelled
    if major is not None:
        raise InputError('In a model a major outbreak has no end. major needs model="simulation".')
    if isinstance(population, Fleeting | WellMixed):
        disease = disease.without_waning()  # No early case is met again.
    instead = 'model="simulation" on a finite population'
    _need_lasting_immunity(disease, "branching process for the epidemic probability", instead)
    if disease.schedule:
        raise ModelError(
            f"The epidemic probability needs a constant beta. Drop the schedule, or use {instead}."
        )
    probability = registry.part(registry.PROBABILITY, model, population, disease)
    warn_of_gathered_weights(population, disease, model)
    return min(max(probability(before_first_cases(population, disease, start)), 0.0), 1.0)


def endemic_level(population: PopulationLike, disease: Disease, model: str | None = None) -> float:
    """The prevalence at which an infection with waning immunity settles; 0 if it dies out.

    If it goes in cycles instead, this is their mean, and a note gives their range. With a schedule,
    it is the level under the last `beta`.
    """
    population, disease = as_population(population).modelled, as_disease(disease)
    if not disease.course.wanes:
        raise ModelError(f"{disease!r} leaves lasting immunity, so it burns out. Use final_size.")
    last = disease.with_beta(float(disease.beta_at(float("inf")))).with_schedule(None)
    chosen = registry.choose(model, population, last)
    if chosen.endemic_level:
        return float(chosen.endemic_level(population, last))
    if chosen.growth and chosen.growth.rate(population, last) <= 0:
        return 0.0
    curve, found = solution(population, last, Start(0.1), model, Horizon(patience=4))
    if found.settled:
        return float(curve.prevalence[-1])
    if found.cycle is None:
        raise SolverError(f"{unsettled(found, curve.model)} Solve it at later times, or simulate.")
    note(unsettled(found, curve.model) + " That mean stands for the endemic level.")
    return found.cycle.mean


def _need_lasting_immunity(disease: Disease, what: str, instead: str) -> None:
    if disease.course.wanes:
        raise ModelError(
            f"With {disease!r} people are infected again and again, so there is no {what}. "
            f"Use {instead}."
        )
