"""How likely is an epidemic, and how large?"""

from netdemic.analysis.curves import solve
from netdemic.analysis.thresholds import growth_rate
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import ModelError
from netdemic.models import registry
from netdemic.populations.base import PopulationLike
from netdemic.populations.network import as_population
from netdemic.solving.problem import Problem
from netdemic.starts.start import Start, as_start

_FEW = 1e-12  # Stands in for a vanishing number of first cases where equations are integrated.


def final_size(
    population: PopulationLike,
    disease: Disease,
    start: Start | None = None,
    *,
    model: str | None = None,
) -> float:
    """The proportion ever infected, with the first cases and without the initially immune.

    Without a start it is the size of a major outbreak from a vanishing number of first cases. It
    comes from a fixed point where the model has one, and otherwise from integration.
    """
    population, disease = as_population(population).modelled, as_disease(disease)
    start = None if start is None else as_start(start)
    _need_lasting_immunity(disease, "final size", "endemic_level, or simulate")
    name = "ebcm" if model is None else model
    chosen = registry.find(name, population, disease, solving=False)
    if not isinstance(chosen, str) and registry.FINAL_SIZE.of(chosen) and not disease.schedule:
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


def epidemic_probability(population: PopulationLike, disease: Disease) -> float:
    """The chance that one random first case sets off a major outbreak, on fixed partnerships."""
    population, disease = as_population(population).modelled, as_disease(disease)
    _need_lasting_immunity(disease, "branching process for the epidemic probability", "simulate")
    if disease.schedule:
        raise ModelError(
            "The epidemic probability needs a constant beta. Drop the schedule, or simulate."
        )
    probability = registry.part(registry.PROBABILITY, "ebcm", population, disease)
    return min(max(probability(Problem.before_outbreak(population, disease)), 0.0), 1.0)


def endemic_level(population: PopulationLike, disease: Disease, model: str | None = None) -> float:
    """The prevalence at which an infection with waning immunity settles; 0 if it dies out.

    With a schedule, it is the level under the last `beta`.
    """
    population, disease = as_population(population).modelled, as_disease(disease)
    if not disease.course.wanes:
        raise ModelError(f"{disease!r} leaves lasting immunity, so it burns out. Use final_size.")
    last = disease.with_beta(float(disease.beta_at(float("inf")))).with_schedule(None)
    known = (
        registry.why_not(
            model or registry.default_name(population, last), population, last, registry.GROWTH
        )
        is None
    )
    if known and growth_rate(population, last, model) <= 0:
        return 0.0
    return float(solve(population, last, Start(0.1), model=model).prevalence[-1])


def _need_lasting_immunity(disease: Disease, what: str, instead: str) -> None:
    if disease.course.wanes:
        raise ModelError(
            f"With {disease!r} people are infected again and again, so there is no {what}. "
            f"Use {instead}."
        )
