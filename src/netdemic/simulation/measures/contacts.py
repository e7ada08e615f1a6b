"""Who meets whom, and when. The engine and the measures know the network only through this."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints, frozen
from netdemic._support.jit import bare, inline
from netdemic.populations.base import Population
from netdemic.populations.graph.spells import NO_SPELLS, Spells, dose_by, last_met, moment_of
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed, untimed
from netdemic.simulation.parts.numbers import wide


class Contacts(NamedTuple):
    """One type for every network, fixed or timed, so that the engine is compiled once."""

    first: Ints
    partners: Ints
    weights: Floats  # Empty if there are none.
    spells: Spells = NO_SPELLS  # Without any, partners are always together.
    period: float = math.inf
    origin: float = 0.0  # A run starts at this time of the record,
    spread: float = 0.0  # and its lot times this later.


def contacts_of(population: Population) -> Contacts:
    """In a crowd nobody has lasting partners, and `crowds` makes the contacts."""
    if isinstance(network := untimed(population), Network):
        first, partners, weights = network.adjacency
    else:
        first, partners = np.zeros((population.size or 0) + 1, np.int32), np.empty(0, np.int32)
        weights = None
    weights = np.empty(0) if weights is None else weights
    fixed = frozen(first.view()), frozen(partners.view()), frozen(weights.view())
    if not isinstance(population, Timed):
        return Contacts(*fixed)
    spells = Spells._make(frozen(array.view()) for array in population.spells)
    return Contacts(*fixed, spells, population.period or math.inf, *population.origins)


@inline
def draw_lot(stream: streams.Stream, run_key: np.uint64) -> float:
    """The run's own number from 0 to 1, which says when in a record it starts."""
    counter = stream[0]
    streams.restart(stream, run_key, 0)
    lot, stream[0] = streams.uniform(stream), counter
    return lot


@inline
def origin_of(contacts: Contacts, lot: float) -> float:
    """The time of the record at which a run starts."""
    return contacts.origin + contacts.spread * lot


@inline
def lap_of(contacts: Contacts, moment: float) -> float:
    """When the record last began."""
    period = contacts.period
    return float(np.floor(moment / period) * period) if period < math.inf else 0.0


@inline
def pair_rate(contacts: Contacts, u: int, stub: int) -> float:
    """The rate at which u transmits along this stub, as a multiple of beta."""
    return float(contacts.weights[stub]) if len(contacts.weights) else 1.0


@inline
def next_contact(contacts: Contacts, lot: float, stub: int, time: float, wait: float) -> float:
    """When the two will have spent `wait` together, counting from `time`; infinite if never."""
    if not len(contacts.spells.low):
        return time + wait
    moment = origin_of(contacts, lot) + time
    moment -= lap_of(contacts, moment)
    return time + _time_until(contacts.spells, stub, moment, wait, contacts.period)


@bare
def _time_until(spells: Spells, stub: int, moment: float, wait: float, period: float) -> float:
    return max(moment_of(spells, stub, dose_by(spells, stub, moment) + wait, period) - moment, 0.0)


@inline
def named_partner(contacts: Contacts, lot: float, stub: int, time: float, look_back: float) -> int:
    """Whom a case who is found at `time` names along this stub; −1 if they have not met lately."""
    if len(contacts.spells.low):
        moment = origin_of(contacts, lot) + time
        moment -= lap_of(contacts, moment)
        since = _time_since(contacts.spells, wide(stub), moment, contacts.period)
        if since > look_back or since == math.inf:
            return -1
    return wide(contacts.partners[stub])


@bare
def _time_since(spells: Spells, stub: int, moment: float, period: float) -> float:
    other = wide(spells.back[stub]) if len(spells.back) else stub
    met = max(last_met(spells, stub, moment, period), last_met(spells, other, moment, period))
    return moment - met
