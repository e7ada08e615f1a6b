"""Triangle pairs for SIS, whose growth rate, threshold and endemic level need no curve."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.diseases.disease import Disease
from netdemic.models.graph import sweeps, triangle_pairs
from netdemic.models.graph.pairs import flow, hazards
from netdemic.populations.network import Network
from netdemic.solving.growth import settled_growth, settled_threshold
from netdemic.solving.model import Diseases, Growth
from netdemic.solving.roots import along

_TOLERANCE = 1e-7


def _early(network: Network, disease: Disease) -> Callable[[Floats, float], Floats]:
    """The equations of each edge's small chances of SI, IS and II, at any beta."""
    graph, table = triangle_pairs.constants(network, disease)
    healthy = np.tile([1.0, 0, 0, 0], network.num_edges)
    infected = np.flatnonzero(healthy == 0)

    def derivative(small: Floats, beta: float) -> Floats:
        def whole(pairs: Floats) -> Floats:
            change = np.empty_like(pairs)
            flow(pairs, change, hazards(pairs, graph, table.c), beta, 0.0, table)
            return change

        return along(whole, healthy, infected, small)

    return derivative


def _shape(network: Network) -> tuple[Floats, Floats]:
    """A first guess at those chances, and how many cases each stands for."""
    return np.ones(3 * network.num_edges), np.tile([1.0, 1, 2], network.num_edges)


def _growth_rate(network: Network, disease: Disease) -> float:
    if not (network.num_edges and disease.beta):
        return -disease.gamma
    early, pace = _early(network, disease), disease.beta + disease.gamma
    return settled_growth(lambda x: early(x, disease.beta), *_shape(network), pace, _TOLERANCE)


def _threshold(network: Network, disease: Disease) -> float:
    if not network.num_edges:
        return np.inf
    return settled_threshold(_early(network, disease), *_shape(network), disease.gamma, _TOLERANCE)


def _endemic_level(network: Network, disease: Disease) -> float:
    graph, table = triangle_pairs.constants(network, disease)
    share = graph.ends.per_partner[graph.ends.origin] / network.num_nodes
    return sweeps.endemic_level(lambda pairs: hazards(pairs, graph, table.c), share, disease)


MODEL = replace(
    triangle_pairs.MODEL,
    diseases=Diseases.SIS,
    growth=Growth(_growth_rate, "nonlinear eigenproblem", _threshold),
    endemic_level=_endemic_level,
)
