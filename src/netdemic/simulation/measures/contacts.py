"""Who meets whom, and when. The engine and the measures know the network only through this."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, frozen
from netdemic._support.jit import inline
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.simulation.measures.agenda import wide


class Contacts(NamedTuple):
    """An `Adjacency` with one type for every network, so that the engine is compiled once."""

    first: Ints
    partners: Ints
    weights: Floats  # Empty if there are none.


def contacts_of(population: Population) -> Contacts:
    """In a crowd nobody has lasting partners, and `crowds` makes the contacts."""
    if isinstance(population, Network):
        first, partners, weights = population.adjacency
    else:
        first, partners = np.zeros((population.size or 0) + 1, np.int32), np.empty(0, np.int32)
        weights = None
    weights = np.empty(0) if weights is None else weights
    return Contacts(frozen(first.view()), frozen(partners.view()), frozen(weights.view()))


@inline
def pair_rate(contacts: Contacts, u: int, stub: int) -> float:
    """The rate at which u transmits along this stub, as a multiple of beta."""
    return float(contacts.weights[stub]) if len(contacts.weights) else 1.0


@inline
def next_contact(contacts: Contacts, stub: int, time: float, wait: float) -> float:
    """When the two will have spent `wait` together, counting from `time`."""
    return time + wait


@inline
def named_partner(contacts: Contacts, stub: int, time: float) -> int:
    """Whom a case who is found at `time` names along this stub; −1 for nobody."""
    return wide(contacts.partners[stub])
