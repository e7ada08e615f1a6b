"""Notice where the edge-based model's independent weights are far from a network's own."""

from netdemic._support.feedback import note
from netdemic.diseases.disease import Disease
from netdemic.models.rates import lasting_default
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.populations.weighted import GATHERED, gathering


def warn_of_gathered_weights(population: Population, disease: Disease, model: str | None) -> None:
    """Say so if `ebcm` is used on a network whose heavy edges gather on some people."""
    if not isinstance(population, Network) or (model or lasting_default(population)) != "ebcm":
        return
    factor = gathering(population, lambda w: disease.course.transmissibility(disease.beta * w))
    if factor > GATHERED:
        note(
            "Heavy edges gather on some people here, but the ebcm model spreads them evenly. It "
            f"understates R0 by a factor of about {factor:.1f}. Use the model message-passing, or "
            "the figures measured by simulation."
        )
