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
from netdemic._support.statistics import BAND, quantiles
from netdemic._support.text import counted
from netdemic.diseases.course import Course
from netdemic.errors import InputError
from netdemic.results import settling
from netdemic.results.curve import Curve, UnknownVariableError
from netdemic.results.humps import Hump, find_humps
from netdemic.results.plots import curves
from netdemic.results.saving import Saveable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble(Saveable):
    """Runs on a common grid of times. `ensemble["I"]` has a row per run, in proportions.

    Attributes:
        t: The times.
        final_sizes: The proportion ever infected in each run. With lasting immunity it counts
            the whole outbreak, however early the times end; otherwise it counts to the last time.
        end_times: When the infection died out in each run; infinite if it had not.
        peaks: Each run's highest prevalence at any moment, over the same span as `final_sizes`.
        peak_times: When each run first reaches its peak.
        major: Whether each run is a major outbreak.
        major_size: The people that this takes, first cases included. Where immunity wanes and
            `major=` was not given, a run must also do more than linger.
        costs: What the measures cost in each run, as counts: "time_away", summed over people, and
            "time_away_uninfected"; "tests", "doses", "closures", "found" and "traced".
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
    peaks: Floats
    peak_times: Floats
    major: Bools
    major_size: int
    levels: Floats  # Run × equal block of time: the mean prevalence. Empty with lasting immunity.
    last_change: float  # Of the schedule or the measures.
    time_ill: Floats | None
    costs: dict[str, Floats]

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
        return ratio(people, tallies[:, :1, :, :-1].sum(axis=(2, 3)))  # Samples differ in groups.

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
        return self._summary(f"{q:g} quantile", lambda runs: quantiles(runs, q))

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

    @property
    def time_infected(self) -> Floats:
        """Where immunity wanes, each person's mean share of the time that they spend infected.

        It counts all runs, from time 0 to the horizon.
        """
        if not self.course.wanes:
            raise InputError("With lasting immunity nobody is infected twice. Use risk.")
        if self.time_ill is None:
            raise InputError("These runs kept no times infected. Call simulate with risk=True.")
        return self.time_ill

    def humps(self) -> list[Hump]:
        """The sizes around which the major outbreaks gather, each with its share of them."""
        sizes = np.rint(self.final_sizes * self.num_nodes).astype(np.int64)
        return find_humps(sizes, sizes[self.major], self.num_nodes)

    @property
    def settled(self) -> bool:
        """False if immunity wanes, and the times end while the surviving runs still drift."""
        return not self.course.wanes or bool(self.extinct.all()) or self._settled_from is not None

    @cached_property
    def _settled_from(self) -> float | None:
        levels = self.levels[~self.extinct]
        return settling.settled_from(levels, self.last_change, self.t[-1], self.course)

    def endemic_levels(self, after: float | None = None) -> Floats:
        """Each surviving run's prevalence, averaged over the time from `after` on.

        By default that is the settled part of the time, or else its second half.
        """
        if self.extinct.all():
            raise InputError(
                "The infection died out in every run, so there is no endemic level to measure. "
                "Try more runs, more first cases or a shorter time."
            )
        end, alive = self.t[-1], ~self.extinct
        if after is None:
            after = (self.course.wanes and self._settled_from) or end / 2
        if checks.non_negative("after", after) > end:
            raise InputError(f"The runs end at time {end:g}. Choose an earlier `after`.")
        if after == end:
            return np.asarray(self["prevalence"][alive, -1])
        if self.course.wanes:
            return settling.averages(self.levels[alive], after / end)
        moments = np.linspace(after, end, 1000)
        return np.array(
            [np.interp(moments, self.t, run).mean() for run in self["prevalence"][alive]]
        )

    def endemic_level(self, after: float | None = None) -> float:
        """The mean of `endemic_levels`."""
        return float(self.endemic_levels(after).mean())

    def select(self, chosen: Sequence[bool] | HasArray) -> Ensemble:
        """The runs for which `chosen` is true, such as `ensemble.major`."""
        mask = np.asarray(chosen)
        if mask.dtype != bool or mask.shape != (self.runs,) or not mask.any():
            raise InputError("Give one True or False per run, with at least one True.")
        return replace(
            self,
            tallies=self.tallies[mask],
            final_sizes=self.final_sizes[mask],
            end_times=self.end_times[mask],
            peaks=self.peaks[mask],
            peak_times=self.peak_times[mask],
            major=self.major[mask],
            levels=self.levels[mask],
            costs={name: values[mask] for name, values in self.costs.items()},
            times_infected=None,
            time_ill=None,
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
        mean, endemic = self.mean.to_dict(), self.course.wanes and not self.extinct.all()
        costs = {name: values.tolist() for name, values in self.costs.items()}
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
            "peaks": self.peaks.tolist(),
            "peak_times": self.peak_times.tolist(),
            "major": self.major.tolist(),
            "major_size": self.major_size,
            "settled": self.settled,
            "endemic_levels": self.endemic_levels().tolist() if endemic else None,
            "time_infected": None if self.time_ill is None else self.time_ill.tolist(),
            "costs": costs if "measures" in self.settings else None,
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
