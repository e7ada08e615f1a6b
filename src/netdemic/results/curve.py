"""One epidemic over time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.results.plots import curves
from netdemic.results.saving import Saveable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Variable = Floats | Ints | Callable[[], Floats]  # A large one is made only when it is asked for.
Variables = Mapping[str, Variable]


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

    kind = "curve"

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that `curve[name]` can give."""
        return tuple({**self.series, **self.variables})

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> Floats:
        if name not in self:
            raise UnknownVariableError(
                f"This {self.model} curve has no {checks.brief(name)}. "
                + checks.choices(name, self.names, most=30)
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
        """The highest prevalence. A model's is that of its epidemic, whatever the times."""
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
        for name, group in self.groups.items():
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
        """What `save` writes as JSON."""
        return {
            "model": self.model,
            "peak": self.peak,
            "peak_time": self.peak_time,
            "t": self.t.tolist(),
            **self._series_as_lists(),
            "groups": {name: group._series_as_lists() for name, group in self.groups.items()},
            "by_degree": {name: values.tolist() for name, values in self._by_degree().items()},
            "settings": dict(self.settings),
        }

    def _series_as_lists(self) -> Record:
        return {"series": {name: values.tolist() for name, values in self.series.items()}}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each state over time."""
        return curves.states(ax, self.t, self.series, self.states, self.model, trim=self._own_times)

    @property
    def _own_times(self) -> bool:
        return self.settings.get("times") is None

    def __repr__(self) -> str:
        return (
            f"Curve({self.model}, t from {self.t[0]:.4g} to {self.t[-1]:.4g}, "
            f"peak {self.peak:.4g} at t = {self.peak_time:.4g})"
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
