"""Who is infected, and who immune, at time 0."""

from __future__ import annotations

import copy
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, frozen
from netdemic._support.display import Displayed, Table
from netdemic._support.files import Record
from netdemic._support.text import counted
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.populations.base import Population
from netdemic.starts import selection
from netdemic.starts.patterns import PATTERNS
from netdemic.starts.placement import Placement, Pool
from netdemic.starts.vaccination import Vaccination

_ROUNDING = 1e-12
_Group = TypeVar("_Group", bound=Hashable)


class Shares(NamedTuple):
    """Each cohort's chances at time 0."""

    susceptible: Floats
    infected: Floats
    recovered: Floats

    @staticmethod
    def of_all(cohorts: int, *chances: float) -> Shares:
        """The same three chances for everyone. The arrays take no room, and are read-only."""
        table = np.ndarray((3, cohorts), float, frozen(np.array(chances, float)), strides=(8, 0))
        return Shares(table[0], table[1], table[2])

    @property
    def alike(self) -> bool:
        """Whether everyone has the same chances. Then nobody need be counted one by one."""
        return not any(each.strides[0] and (each != each[0]).any() for each in self)

    @property
    def some_immune(self) -> bool:
        return bool(self.recovered.any() if self.recovered.strides[0] else self.recovered[0])


class Start(Displayed):
    """Disjoint fractions of the whole population, chosen at random.

    Either may be `{degree: fraction of the people of that degree}`. A plain fraction is then
    chosen among the people who are left. Random first cases are never recovered, and are protected
    only if too few others are left: their dose then came too late.
    """

    def __init__(
        self,
        infected: float | Mapping[int, float] = 0.01,
        recovered: float | Mapping[int, float] = 0.0,
        *,
        vaccination: Vaccination | None = None,
    ) -> None:
        self._set("fractions", vaccination, **_fractions(infected, recovered))
        self._check_degrees()

    def _check_degrees(self) -> Start:
        for degree in self._keys():
            if not isinstance(degree, numbers.Real):
                raise InputError(
                    f"{checks.brief(degree)} is no degree. For groups, use Start.groups."
                )
        return self

    def _set(self, kind: str, vaccination: Vaccination | None, **arguments: object) -> Start:
        if vaccination is not None:
            checks.instance("vaccination", vaccination, Vaccination, "Vaccination(0.3)")
        self._kind, self._vaccination = kind, vaccination
        self._arguments: Record = arguments
        return self

    @classmethod
    def cases(
        cls,
        count: int,
        recovered: float | Mapping[int, float] = 0.0,
        *,
        vaccination: Vaccination | None = None,
    ) -> Start:
        """Like `Start`, with exactly that many random first cases, on a finite population."""
        count, immune = checks.whole("count", count), _fractions(0, recovered)["recovered"]
        return cls()._set("cases", vaccination, count=count, recovered=immune)._check_degrees()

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

    def with_cases(self, count: int) -> Start:
        """The same immune and vaccination, with that many random first cases for its own."""
        kind = self._kind if self._kind in ("groups", "nodes") else "cases"
        immune, count = self._arguments.get("recovered", 0.0), checks.whole("count", count)
        return copy.copy(self)._set(kind, self._vaccination, count=count, recovered=immune)

    @property
    def infects_everyone(self) -> bool:
        """Whether it is `infected=1`, which is often a slip for one first case."""
        return bool(self._arguments.get("infected") == 1)

    @property
    def vaccination(self) -> Vaccination | None:
        """The vaccination before the outbreak, if there is one."""
        return self._vaccination

    def rounded(self, population: Population) -> Start:
        """This start with plain fractions in whole people, as a simulation has them.

        A number of first cases becomes their share, which a description can take too.
        """
        if not (size := population.size) or self._kind not in ("fractions", "groups", "cases"):
            return self
        _, infected, _, recovered = self.placement(population).counts(size)
        whole: Record = {"infected": infected / size, "recovered": recovered / size}
        whole |= {name: part for name, part in self._arguments.items() if isinstance(part, dict)}
        kind = "groups" if self._kind == "groups" and self._keys() else "fractions"
        return copy.copy(self)._set(kind, self._vaccination, **whole)

    def first_cases(self, population: Population) -> int:
        """How many people a simulation of a finite population begins with."""
        return sum(self.placement(population).counts(population.size or 0)[:2])

    def _keys(self) -> list[Hashable]:
        tables = [value for value in self._arguments.values() if isinstance(value, dict)]
        return list(dict.fromkeys(key for table in tables for key in table))

    def placement(self, population: Population) -> Placement:
        """The steps that place this start on the population."""
        infected = self._arguments.get("infected", 0.0)
        recovered = self._arguments.get("recovered", 0.0)
        if self._kind in ("fractions", "groups", "cases"):
            members = selection.of_group if self._kind == "groups" else selection.of_degree
            pools = [
                Pool(members(population, key), _part(infected, key), _part(recovered, key))
                for key in self._keys()
            ]
        else:
            pools = self._people(population)
        infected, recovered = (p if isinstance(p, float) else 0.0 for p in (infected, recovered))
        if count := self._arguments.get("count"):
            infected = _share_of(count, population)
        if (given := self._vaccination) is None:
            return Placement(pools, recovered, None, None, 1.0, infected)
        groups = population.cohorts().group if given.by_group else None
        return Placement(
            pools, recovered, given.doses(population), groups, given.efficacy, infected
        )

    def _people(self, population: Population) -> list[Pool]:
        network = selection.real_network(population, f"Start.{self._kind}")
        if self._kind != "nodes":
            return [Pool(np.flatnonzero(PATTERNS[self._kind](network, **self._arguments)), 1, 0)]
        infected, recovered = (self._arguments.get(name, ()) for name in ("infected", "recovered"))
        return [Pool(network.indexes(infected), 1, 0), Pool(network.indexes(recovered), 0, 1)]

    def shares(self, population: Population) -> Shares:
        """The expected result of `placement`."""
        placement, share = self.placement(population), population.cohorts().share
        if not placement.pools and placement.doses is None:
            rest = 1 - placement.recovered - placement.infected
            if rest > 2 * _ROUNDING:  # Nobody is lacking.
                return Shares.of_all(len(share), rest, placement.infected, placement.recovered)
        infected, recovered, free = np.zeros(len(share)), np.zeros(len(share)), np.ones(len(share))

        def take(fraction: float, source: Floats, to: Floats) -> float:
            """Move this fraction of everyone, or all that there is. Returns what is lacking."""
            left = float(np.sum(share * source))
            moved = source * (fraction / left if fraction < left - _ROUNDING * fraction else 1.0)
            to += moved
            source -= moved
            return fraction - left if fraction > left + _ROUNDING else 0.0

        def too_many(name: str, fraction: float, lacking: float) -> InputError:
            wanted = f"{name}={fraction:g} is"
            if name == "infected" and "count" in self._arguments:
                wanted = f"{self._arguments['count']:,} first cases are"
            return InputError(
                f"{wanted} more than the {fraction - lacking:.6g} of the population that is not "
                "already infected or recovered. Lower one of the two."
            )

        for pool in placement.pools:
            infected[pool.members], recovered[pool.members] = pool.infected, pool.recovered
            free[pool.members] = max(1 - pool.infected - pool.recovered, 0)
        if placement.recovered and (lacking := take(placement.recovered, free, recovered)):
            raise too_many("recovered", placement.recovered, lacking)
        protected = free * (0 if placement.doses is None else placement.efficacy * placement.doses)
        free -= protected
        too_late = placement.infected and take(placement.infected, free, infected)
        if too_late and (lacking := take(too_late, protected, infected)):
            raise too_many("infected", placement.infected, lacking)
        return Shares(free, infected, recovered + protected)

    def shares_for(self, population: Population, disease: Disease) -> Shares:
        """`shares`, if the disease has somewhere to put the initially immune."""
        shares = self.shares(population)
        if disease.course.immune is None and shares.some_immune:
            raise InputError(
                f"{disease!r} has no immune state, so nobody can begin recovered or vaccinated. "
                "Leave those out, or use a Disease with a state R."
            )
        return shares

    def describe(self) -> Record:
        """The constructor and its arguments, as plain data."""
        vaccination = self._vaccination and self._vaccination.describe()
        arguments = {
            n: v.copy() if isinstance(v, dict | list) else v for n, v in self._arguments.items()
        }
        return {"kind": self._kind, **arguments, "vaccination": vaccination}

    def _tables(self) -> list[Table]:
        given = {name: checks.brief(value) for name, value in self._arguments.items()}
        return [Table([*given.items(), ("vaccination", self._vaccination or "none")])]

    def __repr__(self) -> str:
        shown = {k: v for k, v in self._arguments.items() if v or k != "recovered"}
        parts = [f"{name}={checks.brief(value)}" for name, value in shown.items()]
        parts += [f"vaccination={self._vaccination}"] * bool(self._vaccination)
        method = "" if self._kind == "fractions" else f".{self._kind}"
        return f"Start{method}({', '.join(parts)})"


def as_start(value: object) -> Start:
    """The verbs' third argument."""
    return checks.instance("The start", value, Start, "Start(infected=0.01)")


def _share_of(count: int, population: Population) -> float:
    if population.size is None:
        raise InputError(
            f"{population!r} describes an endless population, of which "
            f"{counted(count, 'first case')} would be no share at all. Draw people with "
            ".sample(10_000) (--num-nodes), or give a share: Start(infected=0.001) (--infected)."
        )
    if count > population.size:
        raise InputError(
            f"There cannot be {count:,} first cases among {population.size:,} people. Give fewer."
        )
    return count / population.size


def _part(fractions: object, key: Hashable) -> float:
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
