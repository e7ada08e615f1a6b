"""One epidemic over time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic._support.display import Table
from netdemic._support.feedback import note
from netdemic._support.files import Record, as_keys
from netdemic._support.text import figure, percent
from netdemic.errors import InputError
from netdemic.results.lacking import SUMMARY, held, refuse
from netdemic.results.plots import curves
from netdemic.results.plots.sketch import (
    Names,
    Scale,
    Sketch,
    Trace,
    Which,
    alone,
    chosen,
    chosen_groups,
)
from netdemic.results.saving import Saveable

if TYPE_CHECKING:
    import pandas as pd

Variable = Floats | Ints | Callable[[], Floats]  # A large one is made only when it is asked for.
Variables = Mapping[str, Variable]

_MOST_KEPT = 500_000  # Numbers in a saved curve's variables.


class UnknownVariableError(InputError, KeyError):
    """A result has nothing of that name."""

    __str__ = InputError.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Saveable):
    """Proportions of the population over time: `curve["S"]`, `curve["I"]` and so on.

    `curve[name]` also gives "prevalence", "incidence", "cumulative" and the model's own
    variables; `curve.names` lists them all. Time is the first axis.

    Attributes:
        t: The times.
        states: The names of the disease's states.
        model: What made the curve.
        groups: A curve for each group, in proportions of that group.
        num_nodes: The size of the population, if it is known.
        settings: What would reproduce the curve, as plain data.
    """

    t: Floats
    states: tuple[str, ...]
    series: Mapping[str, Floats]
    model: str
    variables: Variables = field(default_factory=dict)
    groups: Mapping[Hashable, Curve] = field(default_factory=dict)
    num_nodes: int | None = None
    settings: Record = field(default_factory=dict)
    summit: Callable[[], tuple[float, float]] | None = None  # If the peak lies between the times.
    abridged: bool = False  # If it is from a file that does not list the model's own variables.

    kind = "curve"

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that `curve[name]` can give."""
        return tuple({**self.series, **self.variables})

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and (name in self.series or name in self.variables)

    def __getitem__(self, name: str) -> Floats:
        if name not in self:
            raise UnknownVariableError(
                f"This {self.model} curve has no {checks.brief(name)}. "
                + checks.choices(name, self.names, most=30)
                + f" Its file does not hold the model's own variables. {SUMMARY}" * self.abridged
            )
        value = self.series[name] if name in self.series else self.variables[name]
        return np.asarray(value() if callable(value) else value)

    @property
    def prevalence(self) -> Floats:
        """The proportion in an infectious state."""
        return self["prevalence"]

    @property
    def incidence(self) -> Floats:
        """New infections per person and unit of time."""
        return self["incidence"]

    @property
    def cumulative(self) -> Floats:
        """Infections so far per person, with the first cases. It ends at the final size."""
        return self["cumulative"]

    @property
    def risk(self) -> Floats:
        """Each person's chance of infection by the last time, from a model of the real graph."""
        return self["risk"]

    @property
    def peak(self) -> float:
        """The highest prevalence. A model's is that of its epidemic, whatever the times.

        That of a mean of runs is read at the times, and a note says if they may miss it.
        """
        if self.summit is None and "runs" in self.settings and self.settings.get("times"):
            _note_if_missed(self.prevalence)
        return self._summit[0]

    @property
    def peak_time(self) -> float:
        """When `peak` is reached."""
        return self._summit[1]

    @cached_property
    def _summit(self) -> tuple[float, float]:
        if self.summit is not None:
            return self.summit()
        return float(self.prevalence.max()), float(self.t[self.prevalence.argmax()])

    def with_peaks_from(self, closely: Callable[[], Curve] | None) -> Curve:
        """The same curve, whose peaks are read from a closer one that is made on first use."""
        if closely is None:
            return replace(self, summit=None)
        once = _Once(closely)
        groups = {n: replace(g, summit=partial(once.summit, n)) for n, g in self.groups.items()}
        return replace(self, summit=once.summit, groups=groups)

    def counts(self, name: str) -> Floats:
        """`curve[name]` in people rather than proportions."""
        if name not in self.series:
            raise InputError(
                f"Only the main series have counts. {checks.choices(name, self.series)}"
            )
        if self.num_nodes is None:
            raise InputError("The population has no size. Multiply the proportions by your own.")
        return self[name] * self.num_nodes

    def to_frame(self) -> pd.DataFrame:
        """A row per time, with the main series, and each group's states as "I[group]"."""
        import pandas as pd

        columns = {"t": self.t, **self.series}
        groups = self.groups if self.holds("groups") else {}
        for name, group in zip(as_keys(groups), groups.values(), strict=True):
            columns |= {f"{state}[{name}]": group[state] for state in self.states}
        return pd.DataFrame(columns | self._by_degree())

    def _by_degree(self) -> dict[str, Floats]:
        """In a full system, each degree's states as "I[k=3]"."""
        known = [s for s in self.states if f"{s}_k" in self] if self.settings.get("full") else []
        return {
            f"{state}[k={k}]": values
            for state in known
            for k, values in zip(self["degrees"], self[f"{state}_k"].T, strict=True)
        }

    def to_dict(self) -> Record:
        """What `save` writes as JSON, but for the packed part."""
        groups = {
            "groups": lambda: {name: each._figures() for name, each in self.groups.items()},
            "group_names": lambda: list(self.groups),
        }
        return {
            "model": self.model,
            "t": self.t.tolist(),
            **self._figures(),
            **held(groups),
            "by_degree": {name: values.tolist() for name, values in self._by_degree().items()},
            "settings": dict(self.settings),
        }

    def _figures(self) -> Record:
        """What a group has too."""
        return held(
            {
                "peak": lambda: self._summit[0],
                "peak_time": lambda: self.peak_time,
                "num_nodes": lambda: self.num_nodes,
                "series": lambda: {name: values.tolist() for name, values in self.series.items()},
            }
        )

    def _packed(self, most: int = _MOST_KEPT) -> Record:
        """The variables: every list, and the smallest tables. One that is left out is None."""
        if self.abridged:
            return {}
        kept: Record = dict.fromkeys(self.variables)
        for name in sorted(self.variables, key=self._size):
            value = self.variables[name]
            if not callable(value) and np.ndim(value) < 2:
                kept[name] = self[name]
            elif (most := most - self._size(name)) >= 0:
                kept |= held({name: partial(self.__getitem__, name)})
        return {"variables": kept}

    def _within(self, *, peaks: bool) -> Record:
        """The document as a part of another, which has the times and the series."""
        lacking = partial(refuse, "the peak of this model", "Finding it would take long.")
        content = (self if peaks else self.with_peaks_from(lacking)).to_dict()
        for group in content["groups"].values():
            group["series"] = {name: np.array(values) for name, values in group["series"].items()}
        del content["t"], content["series"]
        return content | {"packed": self._packed(_MOST_KEPT // 25)}

    def _size(self, name: str) -> int:
        """Without making it. One that waits to be made is by degree, or by two kinds of partner."""
        if not callable(value := self.variables[name]):
            return int(np.size(value))
        if callable(degrees := self.variables.get("degrees", value)):
            return _MOST_KEPT + 1
        return len(self.t) * (len(degrees) if name.endswith("_k") else int(max(degrees) + 1) ** 2)

    def _sketch(self, variables: Names, groups: Which) -> Sketch:
        parts = chosen_groups(groups, self.groups if groups is not False else (), "This curve")
        sizes = ["final_sizes"] * ("final_size_distribution" in self)
        known = [name for name in (*self.names, *sizes) if name not in curves.TIMELESS]
        known = list(self.groups[parts[0]].names) if parts else known
        names = chosen(variables, known, ["prevalence"] if parts else self.states)
        if alone(names, sizes):
            chances = self["final_size_distribution"]
            edges = (np.arange(len(chances) + 1) - 0.5) / (len(chances) - 1)
            bars, across = Trace("final sizes", edges, chances, "bars"), curves.PER_RUN[names[0]]
            return Sketch([bars], Scale("Chance", "share"), self.model, self.model, across)
        trim = self.settings.get("times") is None
        return curves.over_time(self, names, parts, self.model, title=self.model, trim=trim)

    def _tables(self) -> list[Table]:
        parts = [("Everyone", self), *(self.groups if self.holds("groups") else {}).items()]
        rows = (
            (name, *(percent(each[state][-1]) for state in self.states)) for name, each in parts
        )
        own = [("Its own variables", ", ".join(self.variables))] * bool(self.variables)
        return [Table(rows, (f"At time {figure(self.t[-1])}", *self.states)), Table(own)]

    def __repr__(self) -> str:
        peak = f", peak {self.peak:.4g} at t = {self.peak_time:.4g}" if self.holds("peak") else ""
        return f"Curve({self.model}, t from {self.t[0]:.4g} to {self.t[-1]:.4g}{peak})"


def _note_if_missed(prevalence: Floats) -> None:
    """A parabola can top its three highest points by an eighth of their second difference."""
    top = int(prevalence.argmax())
    hidden = (prevalence[top] - prevalence[max(top - 1, 0) : top + 2]).sum() / 8
    if hidden > 0.01 * prevalence[top] or (top == len(prevalence) - 1 and prevalence[top] > 0):
        note(
            "This curve's peak is read at the times that you gave, which may miss it. Give closer "
            "or later times, or use the runs' own `peaks`, which are exact."
        )


class _Once:
    """Makes a curve when it is first needed. Unlike a closure, it can be pickled."""

    def __init__(self, make: Callable[[], Curve]) -> None:
        self._make = make

    @cached_property
    def _summits(self) -> dict[tuple[Hashable, ...], tuple[float, float]]:
        whole = self._make()
        return {(): whole._summit} | {(name,): g._summit for name, g in whole.groups.items()}

    def summit(self, *group: Hashable) -> tuple[float, float]:
        return self._summits[group]
