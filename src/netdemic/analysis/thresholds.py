"""Will it take off, and how fast?

These describe the start of an outbreak at the disease's own `beta`, whatever its schedule.
"""

import math
from collections.abc import Callable

import numpy as np

from netdemic._support import checks
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.models import registry
from netdemic.populations.base import Population, PopulationLike
from netdemic.populations.clustered import Clustered
from netdemic.populations.network import Network, as_population
from netdemic.solving.problem import Problem
from netdemic.starts.start import Start
from netdemic.starts.vaccination import Vaccination


def _at_the_outset(population: PopulationLike, disease: Disease) -> tuple[Population, Disease]:
    return as_population(population).modelled, as_disease(disease).with_schedule(None)


def r0(
    population: PopulationLike,
    disease: Disease,
    model: str | None = None,
    *,
    vaccination: Vaccination | None = None,
) -> float:
    """The reproduction number: by how much each early generation of cases exceeds the last.

    By default it is the edge-based model's, which for a `Network` knows the degrees, groups and
    weights but not the rest of the graph. If immunity wanes, it counts only first infections.
    """
    population, disease = _at_the_outset(population, disease)
    if vaccination is None:
        return float(reproduction(population, disease, model)(disease))
    shares, once = Start(0, vaccination=vaccination).shares(population), disease.without_waning()
    if np.ptp(shares.susceptible) == 0 and not isinstance(population, Clustered | Network):
        # Where no path returns, each transmission is simply wasted with the same chance.
        return float(shares.susceptible[0]) * r0(population, disease, model)
    number = registry.part(registry.REPRODUCTION, model or "ebcm", population, once)
    return number(Problem(population, once, shares))


def reproduction(
    population: Population, disease: Disease, model: str | None = None
) -> Callable[[Disease], float]:
    """R0 as a function of the disease, for any `beta`."""
    once = disease.without_waning()
    number = registry.part(registry.REPRODUCTION, model or "ebcm", population, once)
    return lambda changed: number(Problem.before_outbreak(population, changed.without_waning()))


def growth_rate(population: PopulationLike, disease: Disease, model: str | None = None) -> float:
    """The early exponential rate of growth, by the model's own method. Negative if it dies out."""
    population, disease = _at_the_outset(population, disease)
    return float(
        registry.part(registry.GROWTH, model, population, disease).rate(population, disease)
    )


def epidemic_threshold(
    population: PopulationLike, disease: Disease, model: str | None = None
) -> float:
    """The `beta` above which an outbreak can grow; infinite if there is none."""
    population, disease = _at_the_outset(population, disease)
    growth = registry.part(registry.GROWTH, model, population, disease)
    if growth.threshold:
        return float(growth.threshold(population, disease))
    if registry.choose(model, population, disease, registry.GROWTH).branching:
        return _beta_for(reproduction(population, disease, model), 1.0, disease)
    return _beta_for(lambda changed: growth.rate(population, changed), 0.0, disease)


def calibrate(
    population: PopulationLike,
    disease: Disease,
    *,
    r0: float | None = None,
    doubling_time: float | None = None,
    model: str | None = None,
) -> Disease:
    """The disease with the `beta` that gives this R0, or this early doubling time."""
    population, disease = as_population(population).modelled, as_disease(disease)
    steady = disease.with_schedule(None)
    if (r0 is None) == (doubling_time is None):
        raise InputError("Give exactly one of r0 and doubling_time.")
    if r0 is not None:
        target, measure = checks.non_negative("r0", r0), reproduction(population, steady, model)
    else:
        target = math.log(2) / checks.positive("doubling_time", doubling_time)

        def measure(changed: Disease) -> float:
            return growth_rate(population, changed, model)

    beta = _beta_for(measure, target, steady) if target else 0.0
    if 0 < beta < math.inf or not target:
        return disease.with_beta(beta)
    if beta == 0:
        raise InputError(
            "Some cases never recover, so any beta gives a larger R0. Calibrate to a doubling time."
        )
    most = measure(steady.with_beta(_pace(steady) * _WIDEST))
    if r0 is not None:
        raise InputError(
            f"No beta gives R0 = {r0:g} here: even if every partnership transmits, R0 is only "
            f"{most:.4g}. Choose a lower R0, or a population with more contacts."
        )
    fastest = f"the shortest is {math.log(2) / most:.4g}" if most > 0 else "it cannot grow at all"
    raise InputError(f"No beta gives a doubling time of {doubling_time:g} here: {fastest}.")


_WIDEST = 2.0**30  # A beta this far from the disease's own pace stands in for 0 or infinity.


def _pace(disease: Disease) -> float:
    course = disease.course
    return float((1 / course.means[course.infectiousness > 0]).max()) or 1.0


def _beta_for(measure: Callable[[Disease], float], level: float, disease: Disease) -> float:
    """The beta at which `measure`, which rises with it, passes the level."""
    from scipy.optimize import brentq

    def excess(beta: float) -> float:
        return measure(disease.with_beta(beta)) - level

    pace = near = _pace(disease)
    step = 0.25 if (above := excess(near) > 0) else 4
    while (excess(near * step) > 0) == above:
        near *= step
        if not 1 / _WIDEST < near / pace < _WIDEST:
            return 0.0 if above else math.inf
    return float(brentq(excess, near, near * step, xtol=1e-14 * near))
