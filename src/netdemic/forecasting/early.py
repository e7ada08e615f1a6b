"""How an outbreak begins: by a model, and as measured."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from netdemic._support.statistics import Estimate, Measured
from netdemic.analysis.measuring import Gauge, UnmeasurableError
from netdemic.analysis.outcomes import epidemic_probability
from netdemic.analysis.thresholds import growth_rate, r0
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError, SolverError
from netdemic.measures.base import Measure
from netdemic.models import registry
from netdemic.populations.base import Population
from netdemic.results.findings import Beginning
from netdemic.starts.start import Start

_T = TypeVar("_T")


def beginning(
    population: Population, disease: Disease, start: Start, gauge: Gauge | None
) -> Beginning:
    """Without a gauge the model is exact, and its figures stand for the measured ones."""
    number = _if_available(partial(r0, population, disease))
    some_immune = start.vaccination or start.with_cases(0).shares(population).recovered.any()
    among = _if_available(partial(r0, population, disease, start=start)) if some_immune else None
    rate = _if_available(partial(growth_rate, population, disease, start=start))
    made = partial(Beginning, number, among, rate, registry.default_name(population, disease))
    if gauge is None:
        doubling = Measured(math.log(2) / rate) if rate and rate > 0 else None
        effective = among if some_immune else number
        return made(None if effective is None else Measured(effective), doubling)
    if not gauge.is_quick:
        return made(None, None, "Measuring the doubling time would take too long here.")
    try:
        return made(gauge.reproduction, gauge.doubling_time)
    except UnmeasurableError as error:
        return made(gauge.reproduction, None, str(error))


def chance_from_one_case(population: Population, disease: Disease, start: Start) -> Estimate | None:
    """On an endless population, where its model has a branching process."""
    immune = start.with_cases(0)
    chance = _if_available(partial(epidemic_probability, population, disease, start=immune))
    return None if chance is None else Estimate(chance)


def _if_available(result: Callable[[], _T]) -> _T | None:
    try:
        return result()
    except (ModelError, SolverError):
        return None


def under_measures(
    population: Population, disease: Disease, start: Start, measures: tuple[Measure, ...]
) -> float | None:
    """The model's reproduction number, where there are measures and its equations hold them."""
    number = partial(r0, population, disease, measures=measures, start=start)
    return _if_available(number) if measures else None
