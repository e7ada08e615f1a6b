"""The ages of the susceptible, and the partnerships of a population as memory pairs sees them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import inline
from netdemic.diseases.disease import Disease
from netdemic.models.graph.pairs import Table, table_of
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.populations.weighted import weight_classes
from netdemic.solving import parts
from netdemic.starts.start import Shares

AGES = 8
ASSUMES = "triples closure, given the time since recovery"


class Clock(NamedTuple):
    """The rate of ageing is β times `contacts`, but at least `slowest`."""

    contacts: float
    slowest: float


@inline
def ageing(clock: Clock, beta: float) -> float:
    """The rate at which each age leads to the next."""
    return max(beta * clock.contacts, clock.slowest)


def clock_of(population: Population, disease: Disease) -> Clock:
    """The pace of infection from other partners, or that of recovery if it is the faster.

    Without that floor, ages would outlast a dying infection and hide its rate of decay.
    """
    weights, chances = weight_classes(population)
    rate = float(weights @ chances)
    if isinstance(population, Network) and population.factors and population.num_edges:
        rate = float(population.rates().data.mean())
    contacts = max(population.cohorts().partner_degree - 1, 0) * rate
    course, scale = disease.course, (AGES - 1) ** 0.5
    return Clock(scale * contacts, scale / float(course.means[course.infected].sum()))


def aged_table(disease: Disease) -> Table:
    """The ages, and then the disease's other stages."""
    return table_of(disease, AGES)


def begin(disease: Disease, shares: Shares) -> Floats:
    """Each cohort's chances of each stage at time 0, when the susceptible have long been well."""
    return np.pad(parts.chain(disease).begin(*shares), ((0, 0), (AGES - 1, 0)))


def count_stages(disease: Disease) -> int:
    """With the ages."""
    return parts.count_stages(disease) + AGES - 1


class Closure(NamedTuple):
    """A population's partnerships, each with a table of its two stages.

    Attributes:
        hazards: From those tables to the rates of infection that `pairs.flow` takes.
        share: The part of the population that is read where each direction begins.
    """

    hazards: Callable[[Floats], Floats]
    share: Floats
    clock: Clock
