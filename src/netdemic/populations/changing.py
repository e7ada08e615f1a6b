"""Populations whose partnerships change (Miller, Slim and Volz 2012)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints, frozen
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.populations.base import Cohorts, Description, Population
from netdemic.populations.degrees import Degrees, as_degrees
from netdemic.populations.network import check_size
from netdemic.populations.sampling.mixing import draw_cohorts


class Changing(Description):
    """What these populations share. New partners are always chosen at random."""

    def __init__(self, cohorts: Cohorts, **arguments: object) -> None:
        self._cohorts = cohorts
        self._arguments: Record = arguments

    @property
    def arguments(self) -> Record:
        """Those of the constructor, by name."""
        return dict(self._arguments)

    def _argument(self, name: str) -> float:
        return float(self._arguments[name])

    def sample(self, num_nodes: int, seed: int | None = None) -> Crowd:
        """That many people, for `simulate`. Each run draws their partnerships anew."""
        size, seed = check_size(num_nodes), checks.seed(seed)
        drawn = draw_cohorts(self._cohorts, size, np.random.default_rng(seed))
        return Crowd(self, frozen(np.bincount(drawn, minlength=len(self._cohorts.share))), seed)

    def cohorts(self) -> Cohorts:
        return self._cohorts

    def describe(self) -> Record:
        arguments = {
            name: value.describe() if isinstance(value, Degrees) else value
            for name, value in self._arguments.items()
        }
        return {"kind": type(self).__name__, **arguments}

    def __repr__(self) -> str:
        first, *rest = self._arguments.items()
        shown = [checks.brief(first[1], 80), *(f"{name}={value:g}" for name, value in rest)]
        return f"{type(self).__name__}({', '.join(shown)})"


class _WithStubs(Changing):
    def __init__(self, degrees: Degrees, **rates: float) -> None:
        self._degrees = as_degrees(degrees)
        checked = {name: checks.non_negative(name, rate) for name, rate in rates.items()}
        super().__init__(self._degrees.cohorts(), degrees=self._degrees, **checked)

    @property
    def degrees(self) -> Degrees:
        """How many partners people can have at one time."""
        return self._degrees


class Swapping(_WithStubs):
    """Everyone keeps their number of partners, and each partnership is replaced at `rate`."""

    def __init__(self, degrees: Degrees, *, rate: float) -> None:
        super().__init__(degrees, rate=rate)

    @property
    def rate(self) -> float:
        """η, one over the mean length of a partnership."""
        return self._argument("rate")


class Dormant(_WithStubs):
    """A partnership ends at `ending_rate`, and each free place is filled at `forming_rate`.

    The partnerships begin in balance.
    """

    def __init__(self, degrees: Degrees, *, forming_rate: float, ending_rate: float) -> None:
        super().__init__(degrees, forming_rate=forming_rate, ending_rate=ending_rate)
        if not self.forming_rate + self.ending_rate:
            raise InputError(
                "With both rates 0 the share of active partnerships is undefined. "
                "For partnerships that never change, use Degrees."
            )

    @property
    def forming_rate(self) -> float:
        """η₁."""
        return self._argument("forming_rate")

    @property
    def ending_rate(self) -> float:
        """η₂."""
        return self._argument("ending_rate")

    @property
    def active_share(self) -> float:
        """ξ, the share of places that are filled at any time."""
        return self.forming_rate / (self.forming_rate + self.ending_rate)


class Fleeting(_WithStubs):
    """Everyone keeps their number of partners, but has new ones at every instant."""

    def __init__(self, degrees: Degrees) -> None:
        super().__init__(degrees)


class Activity(Changing):
    """`{expected degree κ: probability}`. A person forms partnerships at κ × `ending_rate`.

    Args:
        discordant_forming: Serosorting: multiplies the rate at which partnerships form between a
            susceptible and an infectious person.
        discordant_ending: Multiplies the rate at which those end.
    """

    def __init__(
        self,
        expected_degrees: Mapping[float, float],
        *,
        ending_rate: float,
        discordant_forming: float = 1.0,
        discordant_ending: float = 1.0,
    ) -> None:
        table = checks.mapping("The expected degrees", expected_degrees, "{2: 0.5, 7.5: 0.5}")
        values = np.array([checks.non_negative("An expected degree", kappa) for kappa in table])
        chances = checks.distribution("probabilities of the expected degrees", table.values())
        order = [n for n in np.argsort(values) if chances[n] > 0]
        values, chances = frozen(values[order]), frozen(chances[order])
        super().__init__(
            Cohorts(chances, values),
            expected_degrees=dict(zip(values.tolist(), chances.tolist(), strict=True)),
            ending_rate=checks.non_negative("ending_rate", ending_rate),
            discordant_forming=checks.non_negative("discordant_forming", discordant_forming),
            discordant_ending=checks.non_negative("discordant_ending", discordant_ending),
        )

    @property
    def ending_rate(self) -> float:
        """η, one over the mean length of a partnership."""
        return self._argument("ending_rate")

    @property
    def discordant_forming(self) -> float:
        """a."""
        return self._argument("discordant_forming")

    @property
    def discordant_ending(self) -> float:
        """b."""
        return self._argument("discordant_ending")


class WellMixed(Changing):
    """Mass action: a case infects at the rate beta × `contacts` × S."""

    def __init__(self, contacts: float) -> None:
        contacts = checks.non_negative("contacts", contacts)
        super().__init__(Cohorts(np.ones(1), np.array([contacts])), contacts=contacts)

    @property
    def contacts(self) -> float:
        """Everyone's number of partners at one time."""
        return self._argument("contacts")


@dataclass(frozen=True, eq=False, repr=False)
class Crowd(Population):
    """A finite sample of a `Changing` population. People are in the order of their degrees."""

    description: Changing
    counts: Ints  # The people in each of the description's cohorts.
    seed: int

    @property
    def num_nodes(self) -> int:
        """The number of people."""
        return int(self.counts.sum())

    @property
    def size(self) -> int:
        return self.num_nodes

    @property
    def degrees(self) -> Floats:
        """Each person's degree, or expected degree."""
        return np.repeat(self.description.cohorts().degree, self.counts)

    @property
    def modelled(self) -> Population:
        return self.description

    def cohorts(self) -> Cohorts:
        return Cohorts(np.broadcast_to(1 / self.size, self.size), self.degrees)

    def describe(self) -> Record:
        return self.description.describe() | {"num_nodes": self.size, "sample_seed": self.seed}

    def __repr__(self) -> str:
        return f"{self.description!r}.sample({self.size:_}, seed={self.seed})"
