"""The beta that gives an R0 or a doubling time, in a model or as measured."""

import math
from contextlib import suppress

from netdemic._support import checks
from netdemic._support.feedback import note, quietly
from netdemic.analysis.measuring import Gauge, UnmeasurableError, beta_for, is_measured
from netdemic.analysis.thresholds import (
    WIDEST,
    beta_at_level,
    gauge,
    growth,
    of_disease,
    pace,
    reproduction,
)
from netdemic.analysis.weights import warn_of_gathered_weights
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError, ModelError
from netdemic.populations.arguments import as_population
from netdemic.populations.base import PopulationLike
from netdemic.populations.timed import summed
from netdemic.populations.weighted import weight_classes

_LEVELLING, _LEVEL = 0.8, 0.93  # Of a measured figure, what is left at half of the beta.


def calibrate(
    population: PopulationLike,
    disease: Disease,
    *,
    r0: float | None = None,
    doubling_time: float | None = None,
    model: str | None = None,
    seed: int | None = None,
) -> Disease:
    """The disease with the `beta` that gives this R0, or this early doubling time.

    Both are those with nobody immune. With `model="simulation"`, and on `Timed` contacts, they
    are met as measured.
    """
    people, disease = as_population(population), as_disease(disease)
    if (r0 is None) == (doubling_time is None):
        raise InputError("Give exactly one of r0 and doubling_time.")
    if r0 is not None:
        target = checks.non_negative("r0", r0)
    else:
        target = math.log(2) / checks.positive("doubling_time", doubling_time)
    if not target:
        return disease.with_beta(0.0)
    asked = {"r0": target} if r0 is not None else {"doubling_time": math.log(2) / target}
    if is_measured(population, model):
        beta, lower = _measured_beta(gauge(people, disease, None, seed), r0, target)
        return disease.with_beta(beta).chosen_for(asked | {"measured": True, "lower_beta": lower})
    steady = disease.with_schedule(None)
    measure = of_disease(growth if r0 is None else reproduction, people.modelled, model)
    if 0 < (beta := beta_at_level(measure, target, steady)) < math.inf:
        if r0 is not None or not disease.course.wanes:
            warn_of_gathered_weights(people, disease.with_beta(beta), model)
        return disease.with_beta(beta).chosen_for(asked | {"measured": False})
    if beta == 0:
        raise InputError(
            "Some cases never recover, so any beta gives a larger R0. Calibrate to a doubling time."
        )
    raise _out_of_reach(r0, target, measure(steady.with_beta(pace(steady) * WIDEST)))


def _measured_beta(measuring: Gauge, r0: float | None, target: float) -> tuple[float, float | None]:
    """And the model's far lower one, where the measured figure levels off."""

    def figure(at: Gauge) -> float:
        return at.growth_rate if r0 is None else at.reproduction

    population, own = measuring.population, pace(measuring.disease)
    weights, chances = weight_classes(summed(population))
    contacts = population.cohorts().partner_degree * float(weights @ chances) or 1.0
    guess = (target + own if r0 is None else target * own) / contacts
    beta = beta_for(measuring, figure, target, guess)
    reached, lower = figure(measuring.at(beta)), None
    with suppress(UnmeasurableError):
        if reached and (kept := figure(measuring.at(beta / 2)) / reached) > _LEVELLING:
            lower = _doubt_level(measuring.at(beta), r0, target, reached, kept)
    if (miss := abs(target / max(reached, 1e-300) - 1)) <= 0.1:
        if miss > 0.03:
            nearest = f"{math.log(2) / reached if r0 is None else reached:.3g}"
            note(f"In outbreaks this small the figure moves in steps. The nearest is {nearest}.")
        return beta, lower
    if r0 is None and (reached > target or miss < 0.5):
        raise InputError(
            f"No beta gives a measured doubling time of {math.log(2) / target:g} here: the nearest "
            f"is about {math.log(2) / reached:.3g}. In a population of this size the figure moves "
            "in steps, and near the threshold only outbreaks that are fast by luck grow large. "
            "Give an R0 or a beta instead."
        )
    raise _out_of_reach(r0, target, reached)


def _doubt_level(
    at: Gauge, r0: float | None, target: float, reached: float, kept: float
) -> float | None:
    """Speak up where a measured figure levels off for want of people or of meetings.

    `kept` is the share of the figure that is left at half of the beta. Returns the beta to try.
    """
    fixed, steady = summed(at.population), at.disease
    measure = of_disease(growth if r0 is None else reproduction, fixed.modelled, None)
    try:
        with quietly():
            beta = beta_at_level(measure, target, steady)
    except ModelError:
        return None
    if not 0 < 1.5 * beta < steady.beta:  # The model levels off too, so that is no artefact.
        return None
    name, value = ("doubling time", math.log(2) / reached) if r0 is None else ("R0", reached)
    cause = f"Among {at.population.size:,} people the measured {name} levels off"
    other = (
        f"In the model of the {'network' if fixed is at.population else 'summed network'}, which "
        f"never runs out of people, your {name} takes beta = {beta:.3g}"
    )
    if kept > _LEVEL:
        raise InputError(
            f"{cause} at about {value:.2g}, so it cannot fix beta: twice as much changes it by "
            f"next to nothing. {other}. Give that or another beta (--beta)"
            f"{'' if r0 is None else ', or a doubling time'}."
        )
    note(f"{cause}, so it takes a high beta, {steady.beta:.3g}. {other}. Try that too (--beta).")
    return beta


def _out_of_reach(r0: float | None, target: float, most: float) -> InputError:
    if r0 is not None:
        return InputError(
            f"No beta gives R0 = {r0:g} here: however many partnerships transmit, R0 is only "
            f"{most:.4g}. Choose a lower R0, or a population with more contacts."
        )
    fastest = f"the shortest is {math.log(2) / most:.4g}" if most > 0 else "it cannot grow at all"
    return InputError(f"No beta gives a doubling time of {math.log(2) / target:g} here: {fastest}.")
