"""Contacts as they happened: partners transmit only while they are together."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NoReturn

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints, Numbers, frozen
from netdemic._support.feedback import note, quietly
from netdemic._support.files import Record
from netdemic._support.text import counted, percent
from netdemic.errors import InputError, ModelError
from netdemic.populations.base import Cohorts, Graph, Population
from netdemic.populations.graph.factors import Factors
from netdemic.populations.graph.labels import Pairs, index_pairs
from netdemic.populations.graph.spells import Spells, doses_by, gather
from netdemic.populations.network import Network, check_size
from netdemic.populations.timetables import lay_out

RANDOM = "random"
REPEAT_ADVICE = "To go on beyond its end, repeat the record: .repeated() or --repeat."


@dataclass(frozen=True, eq=False, repr=False)
class Timed(Population):
    """People who transmit at `beta` only while in contact.

    Make one with `read_timed`, `from_contacts` or `timetable`. It can only be simulated; the models
    take `summed()`.

    Attributes:
        network: Everyone, and the pairs who ever meet.
        span: When the last contact ends.
        period: The time after which the record begins again; None if it does not.
        start: When in the record an outbreak begins, or "random".
        day: The length of a day, if the unit of time is known.
    """

    network: Network
    spells: Spells
    span: float
    period: float | None = None
    start: float | Literal["random"] = 0.0
    day: float | None = None

    @classmethod
    def from_contacts(
        cls,
        pairs: Pairs,
        begins: Numbers,
        ends: Numbers,
        num_nodes: int | None = None,
        *,
        directed: bool = False,
    ) -> Timed:
        """From a pair of labels for each contact, and when it begins and ends.

        Times are 0 or more, in the unit of the rates, and an end may be infinite. Where a pair's
        contacts overlap, they count once. `num_nodes` and `directed` are as for `Network`.
        """
        indexes, labels = index_pairs(pairs, None if num_nodes is None else check_size(num_nodes))
        since, until = _times("begins", begins, len(indexes)), _times("ends", ends, len(indexes))
        if (wrong := np.flatnonzero((until < since) | (since == math.inf))).size:
            row = int(wrong[0])
            raise InputError(
                f"Contact {row + 1:,} begins at {since[row]:g} and ends at {until[row]:g}. Give "
                "the time at which it ends, not its duration."
            )
        timed = from_indexes(indexes, labels, since, until, directed=directed)
        for remark in timed.notes:
            note(remark)
        return timed

    @classmethod
    def timetable(cls, turns: Iterable[tuple[Network | Graph | None, float]]) -> Timed:
        """Networks that take turns for ever, each for its length of time.

        For example `[(school, 5), (homes, 2)]`. People are matched by their labels, and weights
        count. During None, nobody meets.
        """
        network, spells, period = lay_out(turns)
        return cls(network, spells, period, period)

    def repeated(self, period: float | None = None) -> Timed:
        """The record in a loop, with no contacts from its end until `period` is up.

        By default a record from a file keeps its time of day: the period is its span, rounded up
        to whole days. Any other begins again as it ends.
        """
        self._need_an_end("be repeated")
        if period is None:
            days = self.day and math.ceil(self.span / self.day * (1 - 1e-12)) * self.day
            period = self.period or days or self.span
            if self.day and not self.period:
                note(_period_note(round(period / self.day), self.day))
        if (period := checks.positive("The period", period)) < self.span * (1 - 1e-12):
            raise InputError(
                f"The record lasts {self.span:.6g}, so it cannot begin again after {period:g}. "
                "Give a period at least as long."
            )
        return replace(self, period=max(period, self.span))

    def starting_at(self, time: float | Literal["random"]) -> Timed:
        """The same, with outbreaks that begin at this time of the record, or each at a random one.

        The times of results, schedules and measures count from there.
        """
        if isinstance(time, str):
            if time != RANDOM:
                raise InputError(f'An outbreak starts at a time or at "random", not {time!r}.')
            self._need_an_end("start at a random time")
            return replace(self, start="random")
        time = checks.non_negative("The starting time", time)
        if self.period is None and time >= self.span:
            raise InputError(
                f"The record ends at time {self.span:.6g}, so no outbreak can start at {time:g}. "
                "Choose an earlier time, or repeat the record first."
            )
        return replace(self, start=time)

    def _need_an_end(self, purpose: str) -> None:
        if self.span == math.inf:
            raise InputError(f"A record with a contact that never ends cannot {purpose}.")

    def summed(self) -> Network:
        """The fixed network whose weights are the shares of time in contact.

        It has the same contact on average at the same `beta`, but not the order of meetings.
        """
        return self._summed

    @cached_property
    def _summed(self) -> Network:
        doses, length = doses_by(self.spells, math.inf), self.period or self.span
        shares = doses / length if length < math.inf else np.isinf(doses).astype(float)
        return self.network.with_stub_weights(frozen(shares))

    def grouped_by(self, attribute: str) -> Timed:
        """The same, with starts, vaccination and curves per value of this attribute."""
        return replace(self, network=self.network.grouped_by(attribute))

    def with_people(
        self,
        susceptibility: Factors | None = None,
        infectivity: Factors | None = None,
        *,
        by: str | None = None,
    ) -> Timed:
        """The same, with factors on `beta` as for `Network.with_people`."""
        return replace(self, network=self.network.with_people(susceptibility, infectivity, by=by))

    @property
    def num_nodes(self) -> int:
        """The number of people, with or without contacts."""
        return self.network.num_nodes

    @property
    def num_contacts(self) -> int:
        """The number of unbroken spells of contact."""
        return len(self.spells.begins)

    @property
    def size(self) -> int:
        return self.num_nodes

    @property
    def labels(self) -> Sequence[Hashable]:
        """Each person's name."""
        return self.network.labels

    @property
    def attributes(self) -> Mapping[str, Sequence[Hashable]]:
        """Facts about people, such as their class."""
        return self.network.attributes

    @property
    def degrees(self) -> Ints:
        """The number of people whom each person ever meets."""
        return self.network.degrees

    @property
    def notes(self) -> tuple[str, ...]:
        """What was dropped, joined or assumed on the way here."""
        return self.network.notes

    @property
    def reading(self) -> Record:
        """How the file was read, as plain data; empty if there was no file."""
        return self.network.reading

    @property
    def origins(self) -> tuple[float, float]:
        """The earliest time of the record at which a run starts, and how much later it may."""
        if isinstance(self.start, str):
            return 0.0, self.period or self.span
        return self.start % (self.period or math.inf), 0.0

    @property
    def lasts(self) -> float:
        """The least time for which a run has contacts on record."""
        return math.inf if self.period else self.span - sum(self.origins)

    @property
    def modelled(self) -> NoReturn:
        raise ModelError(
            "No model's equations follow timed contacts, so they can only be simulated, as by "
            "simulate, forecast, compare, or a sweep with runs. For a model of the fixed network "
            "with the same time in contact, use .summed() (--summed). A forecast says how far off "
            "that is."
        )

    def facts(self) -> Record:
        """What `netdemic inspect` reports beyond the network of pairs."""
        lengths, length = self.spells.ends - self.spells.begins, self.period or self.span
        together = (1 if self.network.directed else 2) * float(lengths.sum()) / self.size
        return {
            "num_contacts": self.num_contacts,
            "span": self.span,
            "period": self.period,
            "median_contact_length": float(np.median(lengths)),
            "mean_partners_at_once": together / length if length < math.inf else None,
        }

    def cohorts(self) -> Cohorts:
        return self.network.cohorts()

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the contacts, by which a result names its record."""
        digest = hashlib.sha256(self.network.fingerprint.encode())
        for array in self.spells:
            digest.update(array.data)
        return digest.hexdigest()[:16]

    def describe(self) -> Record:
        return self.network.describe() | {
            "kind": "Timed",
            "num_contacts": self.num_contacts,
            "span": self.span,
            "period": self.period,
            "start": self.start,
            "fingerprint": self.fingerprint,
        }

    def __repr__(self) -> str:
        contacts = counted(self.num_contacts, "directed " * self.network.directed + "contact")
        parts = [counted(self.num_nodes, "person", "people"), f"{contacts} over {self.span:.4g}"]
        if self.period:
            parts.append(f"repeated every {self.period:.4g}")
        if self.start:
            parts.append(f"starting at {RANDOM if self.start == RANDOM else f'{self.start:g}'}")
        return (
            f"Timed({', '.join([*parts, *(f'{name} by person' for name in self.network.factors)])})"
        )


def _period_note(days: int, day: float) -> str:
    said = f"The record is repeated every {counted(days, 'day')}: its span, in whole days."
    if days < 5 or not days % 7:  # Monday to Friday is the first to lose a weekend.
        return said
    weeks = f"{math.ceil(days / 7) * 7 * day:.12g}"
    return (
        f"{said} To keep the weekends, give a multiple of 7 days, as in .repeated({weeks}) or "
        f"--repeat-every {weeks}."
    )


def cut_short_note(share: float, of: str = "runs") -> str:
    """What to say when a record ends before this share of the outbreaks does."""
    return (
        f"The record ends while the infection is still there in {percent(share)} of the {of}. "
        f"They are cut short, so the sizes are too small for a whole outbreak. {REPEAT_ADVICE}"
    )


def untimed(population: Population) -> Population:
    """The network of those who ever meet, if contacts are timed; any other population as it is."""
    return population.network if isinstance(population, Timed) else population


def summed(population: Population) -> Population:
    """The summed network, if contacts are timed; any other population as it is."""
    return population.summed() if isinstance(population, Timed) else population


def from_indexes(
    pairs: Ints,
    labels: Sequence[Hashable],
    begins: Floats,
    ends: Floats,
    *,
    directed: bool,
    per_unit: float = 1.0,
) -> Timed:
    """From checked contacts, whose times are divided by `per_unit`. The caller says its notes."""
    notes = []
    loops, instants = pairs[:, 0] == pairs[:, 1], begins == ends
    if count := int(loops.sum()):
        notes.append(f"Dropped {counted(count, 'loop')} (a person paired with themselves).")
    if count := int((instants & ~loops).sum()):
        notes.append(f"Dropped {counted(count, 'contact')} of no length, which cannot transmit.")
    if notes:
        kept = ~(loops | instants)
        pairs, begins, ends = pairs[kept], begins[kept], ends[kept]
    if not len(pairs):
        raise InputError("No two people are ever in contact. Give a contact that lasts some time.")
    with quietly():  # That pairs meet again is no news.
        network = Network._from_indexes(pairs, labels, None, directed=directed)
    spells = gather(network.adjacency, pairs, begins, ends, directed=directed, per_unit=per_unit)
    return Timed(replace(network, notes=tuple(notes)), spells, float(spells.ends.max()))


def _times(name: str, values: object, count: int) -> Floats:
    try:
        if np.asarray(values).dtype.kind in "mM":
            raise TypeError
        times = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be numbers in the unit of the rates, not {checks.brief(values)}. "
            "For dates, use read_timed."
        ) from None
    if times.shape != (count,):
        raise InputError(f"{name} needs one time per contact: {count:,}, not {times.size:,}.")
    if (wrong := np.flatnonzero(~(times >= 0))).size:
        raise InputError(
            f"{name} must be 0 or more, but contact {wrong[0] + 1:,} has {times[wrong[0]]:g}."
        )
    return times
