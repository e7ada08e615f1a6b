"""Choose between the simulator and the equations."""

import numpy as np

from netdemic._support.feedback import note, quietly
from netdemic.analysis.isolating import isolated
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError
from netdemic.fitting.filtering.inference import FEWEST_PARTICLES, affordable_particles
from netdemic.fitting.study import Study
from netdemic.forecasting.forecasting import forecast
from netdemic.measures.base import Measure
from netdemic.measures.shortening import why_no_equations
from netdemic.models import registry
from netdemic.populations.base import Population
from netdemic.populations.network import Network

_LARGE = 1000  # Cases, beyond which chance changes an outbreak's course little.


def equations_for(
    population: Population, disease: Disease, measures: tuple[Measure, ...], model: str | None
) -> str:
    """The name of the model, if it applies."""
    if reason := why_no_equations(population, disease, measures):
        raise ModelError(
            f"{reason[0].upper()}{reason[1:]}. Fit a network by simulation, which takes every "
            "measure, or estimate a schedule's factor in its place."
        )
    return registry.choose(model, population, isolated(population, disease, measures, model)).name


def is_too_large(study: Study) -> bool:
    """Whether the filter is out of reach, and equations can stand in for it."""
    many = np.nansum(study.counts.values) >= _LARGE
    if not many or affordable_particles(study, study.given["reporting"]) >= 2 * FEWEST_PARTICLES:
        return False
    if isinstance(study.population, Network):
        try:
            return bool(equations_for(study.population, study.disease, study.measures, None))
        except ModelError:
            pass
    note("The outbreak is large and no equations apply, so the particle filter will take long.")
    return False


def recommended(study: Study, disease: Disease, seed: int) -> tuple[str, bool]:
    """The forecast's choice at this disease, and whether it found that model accurate."""
    options = {"measures": study.measures, "threads": study.threads}
    with quietly():
        made = forecast(study.population, disease, study.start, seed=seed, max_runs=200, **options)  # type: ignore[arg-type]
    nearest = [score.model for score in made.scores] or [
        registry.default_name(study.population, disease)
    ]
    return made.recommended or nearest[0], made.recommended is not None
