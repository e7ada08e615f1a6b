"""What a model file provides, and what it is given."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.results.curve import Variables
from netdemic.starts.start import Shares, Start

MAX_EQUATIONS = 200_000


def over_limit(equations: int, limit: int = MAX_EQUATIONS) -> str | None:
    """Why a system of that size is refused, if it is."""
    too_many = f"it needs {equations:,} equations, and the limit is {limit:,}"
    return too_many if equations > limit else None


@dataclass(frozen=True)
class Problem:
    """Checked input, to which the model is known to apply."""

    population: Any  # One of the model's `populations`.
    disease: Disease
    shares: Shares  # Per cohort of the population, which on a network is per person.
    full: bool = False  # Whether the user wants more than the minimal system.
    start: Start | None = None  # For a model that needs more than each person's own chances.

    @classmethod
    def before_outbreak(cls, population: Population, disease: Disease) -> Problem:
        """Everyone is susceptible."""
        everyone = np.ones(len(population.cohorts().share))
        return cls(population, disease, Shares(everyone, 0 * everyone, 0 * everyone))

    @cached_property
    def infected(self) -> float:
        """The proportion infected at time 0."""
        return float((self.population.cohorts().share * self.shares.infected).sum())

    @cached_property
    def recovered(self) -> float:
        """The proportion immune at time 0."""
        return float((self.population.cohorts().share * self.shares.recovered).sum())


class Observation(NamedTuple):
    """What every model can say, with a row per time."""

    states: Floats  # Time × the disease's states, in proportions.
    incidence: Floats


@dataclass(frozen=True)
class System:
    """Differential equations, ready to integrate.

    In the functions below, `rows` has the state at each time, and `beta` the rate at each time.

    Attributes:
        derivative: `(state, beta, *constants)` to a new array; compiled.
        observe: `(rows, beta)` to the totals.
        variables: `(times, rows)` to the model's own variables by name.
        observe_groups: `(rows, beta)` to an observation per group, in proportions of the group.
        at_end: The whole last state to further variables, such as "risk".
        kept: Keeps the history of a large system small. `rows` then holds only this many leading
            components, followed by their time derivatives.
        tolerance: The integrator's relative error per step.
        floor: The size below which a component needs no relative accuracy, as a multiple of the
            proportion first infected. So integrate what starts small, such as 1 − θ and I.
        low_order: Stability limits the step more than accuracy does, so cheap steps are best.
        max_step: For equations whose ratios would magnify the ripples of a longer step.
        shares: The start that the model really has, if it rounds the one it was given.
    """

    initial: Floats
    derivative: Callable[..., Floats]
    constants: tuple[Any, ...]
    observe: Callable[[Floats, Floats], Observation]
    variables: Callable[[Floats, Floats], Variables] | None = None
    observe_groups: Callable[[Floats, Floats], list[Observation]] | None = None
    at_end: Callable[[Floats], Variables] | None = None
    kept: int | None = None
    tolerance: float = 1e-9
    floor: float = 1e-3
    low_order: bool = False
    max_step: float = np.inf
    shares: Shares | None = None


class Diseases(Enum):
    """The diseases that a set of equations covers. All need durations made of stages."""

    SIR = "SIR"
    SIS = "SIS"
    LASTING = "any with lasting immunity"
    ANY = "any"

    def cover(self, disease: Disease) -> bool:
        if self is Diseases.SIR:
            return disease.is_sir
        if self is Diseases.SIS:
            return disease.is_sis
        return self is Diseases.ANY or not disease.course.wanes


@dataclass(frozen=True)
class Model:
    """One set of equations. Several may share a name; the first that applies is solved.

    Attributes:
        assumes: The closure, in a few words.
        equations: The size of the minimal system, found without building it.
        effort: The work of one evaluation, in equations' worth, if it is more than `equations`.
        growth_rate: The early growth rate by this model's own method, at the disease's `beta`.
        growth_method: That method, in a few words.
        too_large: Why the system is past the model's limit, if it is. By default the limit is
            `MAX_EQUATIONS`.
        cheaper: What to use instead, when it is.
        final_size: The final size without integration, at a constant `beta`. If the problem has
            nobody infected, it is the limit of a vanishing number of first cases.
        threshold: The critical `beta`, if there is a better way than a root of `growth_rate`.
        r0: The reproduction number; each population's "ebcm" has one.
        reproduction_number: The same among the people whom a start leaves susceptible.
        probability: The chance that one random first case sets off an epidemic.
        any_duration: Whether the results above also hold for durations without stages.
        weights: Whether the equations use a network's weights.
        mixing: Whether they use the mixing of a network's groups. Such a form is preferred there.
        schedules: Whether the equations stay true when `beta` changes over time.
    """

    name: str
    assumes: str
    populations: tuple[type[Population], ...]
    diseases: Diseases
    build: Callable[[Problem], System]
    equations: Callable[[Any, Disease], int]
    effort: Callable[[Any, Disease], int] | None = None
    growth_rate: Callable[[Any, Disease], float] | None = None
    growth_method: str = "eigenproblem"
    too_large: Callable[[Any, Disease], str | None] | None = None
    cheaper: str = "Use 'ebcm', which gives the same curve when the first cases are random"
    final_size: Callable[[Problem], float] | None = None
    threshold: Callable[[Any, Disease], float] | None = None
    r0: Callable[[Any, Disease], float] | None = None
    reproduction_number: Callable[[Problem], float] | None = None
    probability: Callable[[Any, Disease], float] | None = None
    any_duration: bool = False
    weights: bool = False
    mixing: bool = False
    schedules: bool = True
