"""Tell major outbreaks from cases that fizzle out or trail off."""

import math

import numpy as np

from netdemic._support.arrays import Bools, Floats, totals
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.populations.timed import untimed
from netdemic.simulation.parts.job import Tally
from netdemic.starts.start import Start

_FLEETING = 1e4  # Changing partners are like very many lasting ones, each met very little.


def major_size(population: Population, start: Start) -> int:
    """The people, first cases included, that make an outbreak in a finite population major.

    It is what the start would lead to at the epidemic threshold, with R = 1 among those who are
    susceptible, on a random network of the same degrees. For luck, the first cases count for up to
    35% more, and n^(1/3)/10 are added: chance alone gives outbreaks of the order of n^(2/3) there.
    """
    population = untimed(population)
    degrees, everyone, people, cases = _by_degree(population, start)
    degrees = degrees * (1.0 if isinstance(population, Network) else _FLEETING)
    first, susceptible, stubs = start.first_cases(population), people.sum(), everyone @ degrees
    new = math.sqrt(susceptible)  # The least, for networks on which little can spread.
    if first and (open_stubs := people * degrees).any():
        onward = np.maximum(degrees - 1, 0)
        lucky = first + min(0.35 * first, 3.5 * math.sqrt(first))
        sources = lucky * (cases @ degrees) / cases.sum()
        sources += susceptible ** (1 / 3) / 10 * open_stubs.sum() / susceptible
        # The edge-based final size. A population too sparse to have a threshold is judged as if
        # three in four partnerships transmitted.
        per_stub = 1 / max(open_stubs @ onward, stubs / 0.75)
        low, high = 0.0, 1.0  # The chance that a partner transmits, found by bisection.
        for _ in range(40):
            chance = (low + high) / 2
            passed = per_stub * (sources + open_stubs @ (1 - (1 - chance) ** onward))
            low, high = (chance, high) if passed > chance else (low, chance)
        new = max(new, float(people @ (1 - (1 - low) ** degrees)))
    return first + max(math.ceil(new - 1e-6), 1)


def _by_degree(population: Population, start: Start) -> tuple[Floats, Floats, Floats, Floats]:
    """The degrees, and for each the number of people, of the susceptible, and of first cases."""
    cohorts, placement = population.cohorts(), start.placement(population)
    if isinstance(population, Network):
        degrees, kind = np.arange(len(cohorts.degree_shares), dtype=float), cohorts.degree
        everyone = cohorts.degree_shares * population.size
    else:
        degrees, kind = np.unique(cohorts.degree, return_inverse=True)
        everyone = totals(kind, None)
    if isinstance(population, Network) and population.asymmetry:
        exposed = population.rates().sum(axis=0) > 0  # Nothing can infect the others.
        susceptible, infected, _ = start.shares(population)
        people, cases = totals(kind, susceptible * exposed), totals(kind, infected)
    elif placement.pools or placement.doses is not None:
        people, cases = (totals(kind, part) for part in start.shares(population)[:2])
    else:  # This spares short runs on a large network a pass over everyone.
        people = everyone * max(1 - placement.infected - placement.recovered, 0)
        cases = everyone * placement.infected
    some = everyone > 0
    return degrees[some], everyone[some], people[some], cases[some]


def took_hold(tally: Tally, first_cases: int, cutoff: int, size: int, courses: float) -> Bools:
    """Where immunity wanes: the runs that did more than linger.

    Nobody is used up there, so an infection at its threshold can reach any number of people in
    time. But chance alone keeps no more than about 3√n infectious at once. It has a fresh
    try at a peak in every √n `courses` of infection, so a long run is allowed a higher one.
    """
    chance, susceptible = 3 * math.sqrt(size), tally.counts[..., 0].sum(axis=2)
    at_once = np.maximum(susceptible[:, 0] - susceptible.min(axis=1) + first_cases, tally.peaks)
    luckiest = math.sqrt(chance**2 + 2 * size * math.log1p(courses / math.sqrt(size)))
    grew = (at_once >= cutoff) | (tally.peaks >= first_cases + luckiest)
    return np.asarray(grew | (tally.levels[:, -1] >= chance))
