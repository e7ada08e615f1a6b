"""Choose people in the patterns that break the paper's closures."""

from collections.abc import Callable

import numpy as np

from netdemic._support.arrays import Bools
from netdemic.populations.network import Network
from netdemic.starts import selection


def _blue(network: Network, fraction: float, rng: np.random.Generator) -> Bools:
    count = max(round(fraction * network.num_nodes), fraction > 0)
    return np.asarray(rng.permutation(network.num_nodes) < count)


def _partners_of(network: Network, chosen: Bools) -> Bools:
    found = np.zeros(network.num_nodes, dtype=bool)
    found[network.adjacency.partners[np.repeat(chosen, network.degrees)]] = True
    return found


def _partners_of_random(network: Network, fraction: float, proportion: float, seed: int) -> Bools:
    rng = np.random.default_rng(seed)
    partners = _partners_of(network, _blue(network, fraction, rng))
    return partners & (rng.random(network.num_nodes) < proportion)


def _two_steps_from_random(network: Network, fraction: float, seed: int) -> Bools:
    blue = _blue(network, fraction, np.random.default_rng(seed))
    near = blue | _partners_of(network, blue)
    return _partners_of(network, near) & ~near


def _partners_of_degree(network: Network, of_degree: int, with_degree: int) -> Bools:
    sources, targets = np.zeros((2, network.num_nodes), dtype=bool)
    sources[selection.of_degree(network, of_degree)] = True
    targets[selection.of_degree(network, with_degree)] = True
    return np.asarray(_partners_of(network, sources) & targets)


PATTERNS: dict[str, Callable[..., Bools]] = {
    "partners_of_random": _partners_of_random,
    "two_steps_from_random": _two_steps_from_random,
    "partners_of_degree": _partners_of_degree,
}
