"""Who is infected, and who immune, at time 0."""

from __future__ import annotations

import copy
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Amounts, Floats, Ints
from netdemic._support.files import Record
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.starts import selection
from netdemic.starts.patterns import PATTERNS
from netdemic.starts.vaccination import Vaccination

_ROUNDING = 1e-12
_Group = TypeVar("_Group", bound=Hashable)


class Pool(NamedTuple):
    """Cohorts of which a given fraction is infected, and another recovered."""

    members: Ints
    infected: float
    recovered: float


class Placement(NamedTuple):
    """A start on one population, as steps that each take from the people who are left."""

    pools: list[Pool]  # Disjoint.
    recovered: float  # Then this fraction of everyone.
    protection: Floats | None  # Then each person, with their cohort's chance.
    infected: float  # Last, this fraction of everyone.

    def in_people(self, num_nodes: int) -> tuple[Ints, Ints]:
        """The infected and the recovered of each pool, and last of everyone, in whole people.

        There is at least one first case if any fraction is above 0.
        """
        sizes = np.array([len(pool.members) for pool in self.pools] + [num_nodes])
        expected = sizes * np.array([pool.infected for pool in self.pools] + [self.infected])
        immune = sizes * np.array([pool.recovered for pool in self.pools] + [self.recovered])
        infected = np.rint(expected).astype(np.int64)
        if expected.any() and not infected.any():
            infected[expected.argmax()] = 1
        # Rounding may ask for more people than there are. The recovered then give way.
        recovered = np.minimum(np.rint(immune).astype(np.int64), sizes - infected)
        for pool in reversed(range(len(sizes))):
            excess = infected.sum() + recovered.sum() - num_nodes
            recovered[pool] -= np.clip(excess, 0, recovered[pool])
        return infected, recovered


class Shares(NamedTuple):
    """Each cohort's chances at time 0."""

    susceptible: Floats
    infected: Floats
    recovered: Floats


class Start:
    """Disjoint fractions of the whole population, chosen at random.

    Either may be `{degree: fraction of the people of that degree}`. A plain fraction is then
    chosen among the people who are left. Random first cases are never recovered or protected.
    """

    def __init__(
        self,
        infected: float | Mapping[int, float] = 0.01,
        recovered: float | Mapping[int, float] = 0.0,
        *,
        vaccination: Vaccination | None = None,
    ) -> None:
        self._set("fractions", vaccination, **_fractions(infected, recovered))
        for degree in self._keys():
            if not isinstance(degree, numbers.Real):
                raise InputError(
                    f"{checks.brief(degree)} is no degree. For groups, use Start.groups."
                )

    def _set(self, kind: str, vaccination: Vaccination | None, **arguments: object) -> Start:
        if vaccination is not None:
            checks.instance("vaccination", vaccination, Vaccination, "Vaccination(0.3)")
        self._kind, self._vaccination = kind, vaccination
        self._arguments: Record = arguments
        return self

    @classmethod
    def groups(
        cls,
        infected: float | Mapping[_Group, float],
        recovered: float | Mapping[_Group, float] = 0.0,
        *,
        vaccination: Vaccination | None = None,
    ) -> Start:
        """Like `Start`, with `{group: fraction of that group}`."""
        return cls()._set("groups", vaccination, **_fractions(infected, recovered))

    @classmethod
    def nodes(
        cls,
        infected: Iterable[Hashable],
        recovered: Iterable[Hashable] = (),
        *,
        vaccination: Vaccination | None = None,
    ) -> Start:
        """The people with these labels."""
        first, immune = (
            selection.labels("infected", infected),
            selection.labels("recovered", recovered),
        )
        if both := set(first) & set(immune):
            who = checks.brief(next(label for label in first if label in both))
            raise InputError(f"{who} is both infected and recovered. Name them in one list only.")
        return cls()._set("nodes", vaccination, infected=first, recovered=immune)

    @classmethod
    def partners_of_random(
        cls, fraction: float, proportion: float = 1.0, *, seed: int | None = None
    ) -> Start:
        """Colour a random `fraction` blue, and infect a `proportion` of the partners of the blue.

        This breaks the triples closure. The seed fixes who is chosen, in every model and run.
        """
        return cls()._set(
            "partners_of_random",
            None,
            fraction=checks.fraction("fraction", fraction),
            proportion=checks.fraction("proportion", proportion),
            seed=checks.seed(seed),
        )

    @classmethod
    def two_steps_from_random(cls, fraction: float, *, seed: int | None = None) -> Start:
        """Colour a random `fraction` blue, and infect everyone at distance 2 from the blue set.

        This breaks all three closures. The seed fixes who is chosen, in every model and run.
        """
        fraction = checks.fraction("fraction", fraction)
        return cls()._set("two_steps_from_random", None, fraction=fraction, seed=checks.seed(seed))

    @classmethod
    def partners_of_degree(cls, of_degree: int, *, with_degree: int) -> Start:
        """Infect everyone `with_degree` who has a partner `of_degree`.

        This breaks the star closure.
        """
        return cls()._set(
            "partners_of_degree",
            None,
            of_degree=checks.whole("of_degree", of_degree),
            with_degree=checks.whole("with_degree", with_degree),
        )

    def with_vaccination(self, vaccination: Vaccination | None) -> Start:
        """The same start after another vaccination, or none."""
        return copy.copy(self)._set(self._kind, vaccination, **self._arguments)

    @property
    def vaccination(self) -> Vaccination | None:
        """The vaccination before the outbreak, if there is one."""
        return self._vaccination

    def rounded(self, population: Population) -> Start:
        """This start with plain fractions in whole people, as a simulation has them."""
        placement, size = self.placement(population), population.size
        if placement.pools or not size:
            return self
        infected, recovered = (float(count[0]) / size for count in placement.in_people(size))
        return Start(infected, recovered, vaccination=self.vaccination)

    def first_cases(self, population: Population) -> int:
        """How many people a simulation of a finite population begins with."""
        return int(self.placement(population).in_people(population.size or 0)[0].sum())

    def _keys(self) -> list[Hashable]:
        tables = [value for value in self._arguments.values() if isinstance(value, dict)]
        return list(dict.fromkeys(key for table in tables for key in table))

    def placement(self, population: Population) -> Placement:
        """The steps that place this start on the population."""
        protection = self._vaccination.protection(population) if self._vaccination else None
        if self._kind not in ("fractions", "groups"):
            return Placement(self._people(population), 0.0, protection, 0.0)
        members = selection.of_group if self._kind == "groups" else selection.of_degree
        given = self._arguments["infected"], self._arguments["recovered"]
        pools = [
            Pool(members(population, key), *(_part(fractions, key) for fractions in given))
            for key in self._keys()
        ]
        infected, recovered = (0.0 if isinstance(part, dict) else part for part in given)
        return Placement(pools, recovered, protection, infected)

    def _people(self, population: Population) -> list[Pool]:
        network = selection.real_network(population, f"Start.{self._kind}")
        if self._kind != "nodes":
            return [Pool(np.flatnonzero(PATTERNS[self._kind](network, **self._arguments)), 1, 0)]
        infected, recovered = map(network.indexes, self._arguments.values())
        return [Pool(infected, 1, 0), Pool(recovered, 0, 1)]

    def shares(self, population: Population) -> Shares:
        """The expected result of `placement`."""
        placement, share = self.placement(population), population.cohorts().share
        infected, recovered, free = np.zeros(len(share)), np.zeros(len(share)), np.ones(len(share))

        def move(chance: Amounts, to: Floats) -> None:
            to += free * chance
            free[:] *= 1 - chance

        def of_those_left(name: str, fraction: float) -> float:
            if fraction > (left := float(np.sum(share * free))) + _ROUNDING:
                raise InputError(
                    f"{name}={fraction:g} is more than the {left:.6g} of the population that is "
                    "not already infected, recovered or protected. Lower one of the fractions."
                )
            return fraction / left if fraction < left - _ROUNDING * fraction else 1.0

        for pool in placement.pools:
            infected[pool.members], recovered[pool.members] = pool.infected, pool.recovered
            free[pool.members] = max(1 - pool.infected - pool.recovered, 0)
        if placement.recovered:
            move(of_those_left("recovered", placement.recovered), recovered)
        if placement.protection is not None:
            move(placement.protection, recovered)
        if placement.infected:
            move(of_those_left("infected", placement.infected), infected)
        return Shares(free, infected, recovered)

    def shares_for(self, population: Population, disease: Disease) -> Shares:
        """`shares`, if the disease has somewhere to put the initially immune."""
        shares = self.shares(population)
        if disease.course.immune is None and shares.recovered.any():
            raise InputError(
                f"{disease!r} has no immune state, so nobody can begin recovered or vaccinated. "
                "Leave those out, or use a Disease with a state R."
            )
        return shares

    def describe(self) -> Record:
        """The constructor and its arguments, as plain data."""
        vaccination = self._vaccination and self._vaccination.describe()
        return {"kind": self._kind, **copy.deepcopy(self._arguments), "vaccination": vaccination}

    def __repr__(self) -> str:
        shown = {k: v for k, v in self._arguments.items() if v or k != "recovered"}
        parts = [f"{name}={checks.brief(value)}" for name, value in shown.items()]
        parts += [f"vaccination={self._vaccination}"] * bool(self._vaccination)
        method = "" if self._kind == "fractions" else f".{self._kind}"
        return f"Start{method}({', '.join(parts)})"


def as_start(value: object) -> Start:
    """The verbs' third argument."""
    return checks.instance("The start", value, Start, "Start(infected=0.01)")


def _part(fractions: float | dict[Hashable, float], key: Hashable) -> float:
    return fractions.get(key, 0.0) if isinstance(fractions, dict) else 0.0


def _fractions(infected: object, recovered: object) -> Record:
    checked: Record = {
        name: (selection.fractions if isinstance(value, Mapping) else checks.fraction)(name, value)
        for name, value in (("infected", infected), ("recovered", recovered))
    }
    first, immune = checked.values()
    totals = {}
    if isinstance(first, dict):
        totals = {f" for {checks.brief(key)}": f + _part(immune, key) for key, f in first.items()}
    elif not isinstance(immune, dict):
        totals = {"": first + immune}
    for where, total in totals.items():
        if total > 1 + _ROUNDING:
            raise InputError(
                f"infected and recovered add up to {total:.10g}{where}, but they are separate "
                "people. Keep the sum at 1 or below."
            )
    return checked
