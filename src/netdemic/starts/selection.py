"""Pick out people by degree, group or label, for starts and vaccination."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.populations.timed import untimed


def fractions(name: str, value: object) -> dict[Hashable, float]:
    """Check `{degree or group: fraction}`."""
    return {
        key: checks.fraction(f"{name}[{checks.brief(key)}]", fraction)
        for key, fraction in checks.mapping(name, value, '{"children": 0.05}').items()
    }


def labels(name: str, value: object) -> list[Hashable]:
    """Check a list of people, and drop repeats."""
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{name} must be a list of labels, such as [{checks.brief(value)}].")
    try:
        return list(dict.fromkeys(v.item() if isinstance(v, np.generic) else v for v in value))
    except TypeError:
        raise InputError(f"{name} must list labels: numbers, strings or tuples.") from None


def real_network(population: Population, purpose: str) -> Network:
    """The population, if it has people and partners to pick from."""
    if not isinstance(network := untimed(population), Network):
        raise InputError(
            f"{purpose} needs one fixed Network, not {population!r}. "
            "Read a network, draw one with .sample(num_nodes), or give fractions."
        )
    return network


def of_degree(population: Population, degree: Hashable) -> Ints:
    """The cohorts with this many partners."""
    degrees = population.cohorts().degree
    if not (found := np.flatnonzero(degrees == degree)).size:
        occurring = np.unique(degrees)
        nearest = np.sort(occurring[np.argsort(abs(occurring - degree))[:6]])
        raise InputError(
            f"Nobody has degree {degree:g}. The nearest degrees that occur are "
            f"{', '.join(f'{k:g}' for k in nearest)}."
        )
    return found


def of_group(population: Population, name: Hashable) -> Ints:
    """The cohorts of this group."""
    cohorts = population.cohorts()
    if cohorts.group is None:
        raise InputError(
            f"The population has no groups, so there is no {checks.brief(name)}. "
            "Use Groups, or network.grouped_by(attribute) (--groups on the command line)."
        )
    if name not in cohorts.group_names:
        raise InputError(
            f"There is no group {checks.brief(name)}. {checks.choices(name, cohorts.group_names)}"
        )
    return np.flatnonzero(cohorts.group == cohorts.group_names.index(name))
