"""Many simulated runs of one epidemic."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools, Floats, HasArray, Ints, ratio
from netdemic._support.files import Record
from netdemic._support.text import counted
from netdemic.diseases.course import Course
from netdemic.errors import InputError
from netdemic.results.curve import Curve, UnknownVariableError
from netdemic.results.plots import curves
from netdemic.results.saving import Saveable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

BAND = (0.05, 0.95)


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble(Saveable):
    """Runs on a common grid of times. `ensemble["I"]` has a row per run, in proportions.

    Attributes:
        t: The times.
        final_sizes: The proportion ever infected in each run. With lasting immunity it counts
            the whole outbreak, however early the times end; otherwise it counts to the last time.
        end_times: When the infection died out in each run; infinite if it had not.
        num_nodes: The size of the population.
        settings: What would reproduce the runs, as plain data.
    """

    t: Floats
    tallies: Ints  # Run × time × group × (each state, then infections so far).
    final_sizes: Floats
    end_times: Floats
    course: Course
    group_names: tuple[Hashable, ...]
    num_nodes: int
    times_infected: Ints | None  # In how many runs each person was infected.
    settings: Record

    kind = "ensemble"

    @property
    def seed(self) -> int:
        """The seed, which was drawn if none was given."""
        return int(self.settings["seed"])

    @property
    def runs(self) -> int:
        """The number of runs."""
        return len(self.final_sizes)

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the disease's states."""
        return self.course.names

    def __getitem__(self, name: str) -> Floats:
        return self._series(name, slice(None))

    def _series(self, name: str, groups: slice) -> Floats:
        tallies = self.tallies[:, :, groups]
        if name == "incidence" and len(self.t) > 1:
            return np.asarray(np.gradient(self._series("cumulative", groups), self.t, axis=1))
        if name not in self._names:
            raise UnknownVariableError(
                f"An ensemble has no {checks.brief(name)}. {checks.choices(name, self._names)}"
            )
        if name == "prevalence":
            columns = np.flatnonzero(self.course.infectiousness).tolist()
        else:
            columns = [-1 if name == "cumulative" else self.states.index(name)]
        people = sum(tallies[..., column].sum(axis=2) for column in columns)
        return ratio(people, tallies[0, 0, :, :-1].sum())

    @property
    def _names(self) -> tuple[str, ...]:
        return (*self.states, "prevalence", *["incidence"] * (len(self.t) > 1), "cumulative")

    def _summary(self, what: str, over_runs: Callable[[Floats], Floats]) -> Curve:
        def curve(groups: slice) -> Curve:
            series = {name: over_runs(self._series(name, groups)) for name in self._names}
            size = int(self.tallies[0, 0, groups, :-1].sum())
            model = f"{what} of {counted(self.runs, 'run')}"
            return Curve(self.t, self.states, series, model, num_nodes=size, settings=self.settings)

        groups = {name: curve(slice(g, g + 1)) for g, name in enumerate(self.group_names)}
        return replace(curve(slice(None)), groups=groups)

    @cached_property
    def mean(self) -> Curve:
        """The mean over all runs, also those that died out early. Incidence is a difference."""
        return self._summary("mean", lambda runs: runs.mean(axis=0))

    @cached_property
    def standard_error(self) -> Curve:
        """The standard error of `mean`."""
        if self.runs < 2:
            raise InputError("One run has no standard error. Ask for at least two runs.")
        return self._summary("standard error", lambda x: x.std(axis=0, ddof=1) / len(x) ** 0.5)

    def quantile(self, q: float) -> Curve:
        """The q-quantile over runs, at each time and for each series separately."""
        q = checks.fraction("q", q)
        return self._summary(f"{q:g} quantile", lambda runs: np.quantile(runs, q, axis=0))

    @property
    def peaks(self) -> Floats:
        """Each run's highest prevalence at any of the times."""
        return np.asarray(self["prevalence"].max(axis=1))

    @property
    def peak_times(self) -> Floats:
        """When each run reaches its peak."""
        return np.asarray(self.t[self["prevalence"].argmax(axis=1)])

    @property
    def extinct(self) -> Bools:
        """Whether the infection had died out by the last time, in each run."""
        return np.asarray(self.end_times <= self.t[-1])

    @property
    def risk(self) -> Floats:
        """Each person's share of the runs in which they were infected, in the network's order."""
        if self.times_infected is None:
            raise InputError("These runs kept no risks. Call simulate with risk=True.")
        return self.times_infected / self.runs

    def endemic_level(self, after: float | None = None) -> float:
        """The mean prevalence in the surviving runs, from `after` on (by default half-way)."""
        after = self.t[-1] / 2 if after is None else checks.non_negative("after", after)
        if self.extinct.all():
            raise InputError(
                "The infection died out in every run, so there is no endemic level to measure. "
                "Try more runs, more first cases or a shorter time."
            )
        if after > self.t[-1]:
            raise InputError(f"The runs end at time {self.t[-1]:g}. Choose an earlier `after`.")
        return float(self["prevalence"][~self.extinct][:, self.t >= after].mean())

    def select(self, chosen: Sequence[bool] | HasArray) -> Ensemble:
        """The runs for which `chosen` is true, such as `ensemble.final_sizes > 0.1`."""
        mask = np.asarray(chosen)
        if mask.dtype != bool or mask.shape != (self.runs,) or not mask.any():
            raise InputError("Give one True or False per run, with at least one True.")
        return replace(
            self,
            tallies=self.tallies[mask],
            final_sizes=self.final_sizes[mask],
            end_times=self.end_times[mask],
            times_infected=None,
            settings={**self.settings, "selected": np.flatnonzero(mask).tolist()},
        )

    def to_frame(self) -> pd.DataFrame:
        """A row per time: the mean curve, and each state's 5% and 95% quantiles."""
        frame = self.mean.to_frame()
        for q in BAND:
            edge = self.quantile(q)
            for name in self.states:
                frame[f"{name}_q{round(100 * q):02}"] = edge[name]
        return frame

    def to_dict(self) -> Record:
        """What `save` writes as JSON."""
        mean = self.mean.to_dict()
        return {
            "runs": self.runs,
            "seed": self.seed,
            "t": mean["t"],
            "mean": mean["series"],
            "quantiles": {q: self.quantile(q).to_dict()["series"] for q in BAND},
            "groups": mean["groups"],
            "final_sizes": self.final_sizes.tolist(),
            "end_times": self.end_times.tolist(),
            "risk": None if self.times_infected is None else self.risk.tolist(),
            "settings": dict(self.settings),
        }

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each state's mean, and the band that holds 90% of the runs."""
        title = f"Mean and 90% band of {counted(self.runs, 'run')}"
        low, high = (self.quantile(q).series for q in BAND)
        trim = self.settings.get("times") is None
        return curves.states(
            ax, self.t, self.mean.series, self.states, title, (low, high), trim=trim
        )

    def __repr__(self) -> str:
        return (
            f"Ensemble({counted(self.runs, 'run')} on {self.num_nodes:,} people, seed {self.seed}, "
            f"mean final size {self.final_sizes.mean():.4g})"
        )
