"""Put measures into a model's equations."""

from netdemic.diseases.cut import FINENESS
from netdemic.diseases.disease import Disease
from netdemic.measures.base import Measures, as_measures
from netdemic.measures.shortening import coarser, shortened
from netdemic.models import registry
from netdemic.populations.base import Population

_QUICK = 1000  # Equations, beyond which a fixed time gets fewer stages.


def isolated(
    population: Population, disease: Disease, measures: Measures, model: str | None = None
) -> Disease:
    """The disease under these measures, with as fine a chain of stages as the model can afford."""
    disease = shortened(population, disease, as_measures(measures))
    if not disease.course.cut:
        return disease
    fine, middling, coarse = (coarser(disease, fineness) for fineness in FINENESS)
    found = registry.find(model or registry.default_name(population, fine), population, fine)
    if not isinstance(found, str) and found.size.equations(population, fine) <= _QUICK:
        return fine
    return coarse if middling.course.why_not_staged() else middling
