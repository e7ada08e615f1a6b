"""What a model is given, and the equations that it hands back."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.results.curve import Variables
from netdemic.solving.machine import Bound
from netdemic.starts.start import Shares, Start

P = TypeVar("P", bound=Population)
P_co = TypeVar("P_co", bound=Population, covariant=True)


@dataclass(frozen=True)
class Problem(Generic[P_co]):
    """Checked input, to which the model is known to apply."""

    population: P_co
    disease: Disease
    shares: Shares  # Per cohort of the population, which on a network is per person.
    full: bool = False  # Whether the user wants more than the minimal system.
    start: Start | None = None  # For a model that needs more than each person's own chances.

    @staticmethod
    def before_outbreak(population: P, disease: Disease) -> Problem[P]:
        """Everyone is susceptible."""
        return Problem(population, disease, Shares.of_all(len(population.cohorts().share), 1, 0, 0))

    def with_beta(self, beta: float) -> Problem[P_co]:
        """The same at another beta. What is known of the start is kept."""
        changed = copy.copy(self)
        vars(changed)["disease"] = self.disease.with_beta(beta)
        return changed

    @cached_property
    def alike(self) -> bool:
        return self.shares.alike

    def _mean(self, chances: Floats) -> float:
        return float(
            chances[0] if self.alike else (self.population.cohorts().share * chances).sum()
        )

    @cached_property
    def infected(self) -> float:
        """The proportion infected at time 0."""
        return self._mean(self.shares.infected)

    @cached_property
    def recovered(self) -> float:
        """The proportion immune at time 0."""
        return self._mean(self.shares.recovered)


class Observation(NamedTuple):
    """What every model can say, with a row per time."""

    states: Floats  # Time × the disease's states, in proportions.
    incidence: Floats


class Watch(NamedTuple):
    """Weights of a state's components that add up to the prevalence, and to all the infected.

    Attributes:
        of_slopes: They are weights of the components' time derivatives instead.
    """

    prevalence: Floats
    infected: Floats
    of_slopes: bool = False


@dataclass(frozen=True)
class System:
    """Differential equations, ready to integrate.

    In the functions below, `rows` has the state at each time, and `beta` the rate at each time.

    Attributes:
        derivative: `(state, beta, *constants)` to a new array; a kernel.
        constants: Arrays, numbers, and tuples of them.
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

    @cached_property
    def bound(self) -> Bound:
        """The equations as the compiled stepper calls them."""
        return Bound(self.derivative, self.constants)
