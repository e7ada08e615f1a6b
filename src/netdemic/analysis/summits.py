"""The final size and the peak at many values of beta, from one built system."""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.analysis.curves import built, modelled, series_of
from netdemic.analysis.weights import warn_of_gathered_weights
from netdemic.diseases.disease import Disease
from netdemic.measures.base import Measures
from netdemic.models import registry
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.solving.march import absolute_tolerance, pace_of
from netdemic.solving.stepping.summits import summits
from netdemic.starts.start import Start

_MOST = 10_000  # Equations, beyond which the steps cost far more than all else.


def sizes_and_peaks(
    population: Population,
    disease: Disease,
    start: Start,
    betas: Floats,
    measures: Measures,
    model: str | None,
) -> Floats:
    """A row for each beta: the final size, the peak and its time. NaN where `solve` is needed."""
    found, course = np.full((len(betas), 3), np.nan), disease.course
    if course.wanes or disease.schedule or np.isinf(course.means[course.infected]).any():
        return found
    population, disease, start = modelled(population, disease, start, measures, model)
    chosen = registry.choose(model, population, disease)
    if chosen.watch is None or chosen.size.equations(population, disease) > _MOST:
        return found
    for beta in betas if isinstance(population, Network) and population.weighted else ():
        warn_of_gathered_weights(population, disease.with_beta(beta), model)
    _, problem, system = built(population, disease, start, model)
    watch, paces = chosen.watch(problem, len(system.initial)), pace_of(problem, betas)
    rows = summits(system, watch, betas, paces, absolute_tolerance(system, problem))
    ended = ~np.isnan(rows[:, 0])
    if ended.any():
        seen = system.observe(rows[ended, 2:], betas[ended])
        found[ended, 0] = series_of(disease, seen, problem.recovered)["cumulative"]
        found[:, 1:] = rows[:, :2]
    return found
