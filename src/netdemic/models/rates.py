"""Whether a model's equations can hold what makes one partnership transmit unlike another."""

from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.solving.model import Uses


def why_not_rates(population: Population, uses: Uses) -> str | None:
    """The first of direction, personal factors and weights that the equations would ignore."""
    if not isinstance(population, Network):
        return None
    if population.directed and Uses.DIRECTION not in uses:
        return "it takes every partnership to transmit both ways, and this network is directed"
    if population.factors and Uses.FACTORS not in uses:
        what = " and ".join(population.factors)
        if Uses.GROUP_FACTORS not in uses:
            return f"it cannot use people's {what}"
        if not population.cohorts().alike_in_groups(*population.factors.values()):
            return f"it can use people's {what} only by group, and they differ person by person"
    if population.weighted and Uses.WEIGHTS not in uses:
        return "it cannot use the network's weights, which .without_weights() (--unweighted) drops"
    return None


def lasting_default(population: Population) -> str:
    """The cheapest model for lasting immunity that ignores none of them."""
    edge_based = Uses.WEIGHTS | Uses.GROUP_FACTORS
    return "message-passing" if why_not_rates(population, edge_based) else "ebcm"
