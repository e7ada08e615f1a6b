"""Many simulated runs of one epidemic."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import checks, packing
from netdemic._support.arrays import Bools, Floats, HasArray, Ints
from netdemic._support.display import Table
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic._support.statistics import BAND, quantiles
from netdemic._support.text import counted, figure, percent
from netdemic.diseases.course import Course
from netdemic.errors import InputError
from netdemic.results import settling
from netdemic.results.curve import Curve, UnknownVariableError
from netdemic.results.humps import Hump, find_humps
from netdemic.results.lacking import held
from netdemic.results.plots import curves
from netdemic.results.plots.sketch import Names, Sketch, Span, Which, alone, chosen, chosen_groups
from netdemic.results.saving import Saveable

if TYPE_CHECKING:
    import pandas as pd

_MOST_PACKED = 100e6  # Characters in a file, for the runs' curves.
_MOST_BANDS = 3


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
        cut_short: Whether the infection was still there when a record of timed contacts ran out,
            in each run; None unless contacts are timed.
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
    cut_short: Bools | None = None
    summaries: Mapping[str, Curve] = field(default_factory=dict)  # From a file without `tallies`.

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

    def _series(self, name: str, groups: slice, so_far: Floats | None = None) -> Floats:
        """`so_far` is the cumulative series, if that is at hand."""
        tallies = self.tallies[:, :, groups]
        if name == "cumulative" and so_far is not None:
            return so_far
        if name == "incidence" and len(self.t) > 1:
            cumulative = self._series("cumulative", groups, so_far)
            return np.asarray(np.gradient(cumulative, self.t, axis=1))
        if name not in self._names:
            raise UnknownVariableError(
                f"An ensemble has no {checks.brief(name)}. {checks.choices(name, self._names)}"
            )
        if name == "prevalence":
            columns = np.flatnonzero(self.course.infectiousness).tolist()
        else:
            columns = [-1 if name == "cumulative" else self.states.index(name)]
        people = np.zeros(tallies.shape[:2])
        for column, group in product(columns, range(tallies.shape[2])):
            people += tallies[:, :, group, column]  # NumPy's sum is slow along a short axis.
        sizes = tallies[:, 0, :, :-1].sum(axis=(1, 2))  # Samples differ in their groups.
        people /= np.maximum(sizes, 1)[:, None]
        return people

    @property
    def _names(self) -> tuple[str, ...]:
        return (*self.states, "prevalence", *["incidence"] * (len(self.t) > 1), "cumulative")

    def _summary(self, what: str, over_runs: Callable[[Floats], Floats]) -> Curve:
        if what in self.summaries:
            return self.summaries[what]

        def curve(groups: slice) -> Curve:
            so_far = self._series("cumulative", groups)
            series = {name: over_runs(self._series(name, groups, so_far)) for name in self._names}
            size = int(self.tallies[0, 0, groups, :-1].sum())
            model = f"{what} of {counted(self.runs, 'run')}"
            return Curve(self.t, self.states, series, model, num_nodes=size, settings=self.settings)

        whole = curve(slice(None))
        groups = {name: curve(slice(g, g + 1)) for g, name in enumerate(self.group_names)}
        return replace(whole, groups=groups)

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

    @cached_property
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
        if after is None:
            return self._settled_levels
        end, alive = self.t[-1], ~self.extinct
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

    @cached_property
    def _settled_levels(self) -> Floats:
        return self.endemic_levels((self.course.wanes and self._settled_from) or self.t[-1] / 2)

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
            cut_short=None if self.cut_short is None else self.cut_short[mask],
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
        """What `save` writes as JSON, but for the packed part."""
        content = self._content()
        if content.get("costs"):
            content["costs"] = {name: values.tolist() for name, values in self.costs.items()}
        return {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in content.items()}

    def _content(self, without: Collection[str] = ()) -> Record:
        def endemic() -> Floats | None:
            return self.endemic_levels() if self.course.wanes and not self.extinct.all() else None

        def lists(curve: Curve) -> Record:
            return {name: values.tolist() for name, values in curve.series.items()}

        figures = ("final_sizes", "end_times", "peaks", "peak_times", "major", "major_size")
        entries: dict[str, Callable[[], object]] = {
            "runs": lambda: self.runs,
            "seed": lambda: self.seed,
            "num_nodes": lambda: self.num_nodes,
            "t": lambda: self.t,
            "mean": lambda: lists(self.mean),
            "quantiles": lambda: {q: lists(self.quantile(q)) for q in BAND},
            "groups": lambda: self.mean.to_dict()["groups"],
            "group_names": lambda: list(self.group_names),
            **{name: partial(getattr, self, name) for name in (*figures, "settled")},
            "risk": lambda: None if self.times_infected is None else self.risk,
            "endemic_levels": endemic,
            "time_infected": lambda: self.time_ill,
            "costs": lambda: self.costs if "measures" in self.settings else None,
            "cut_short": lambda: self.cut_short,
            "settings": lambda: dict(self.settings),
        }
        return held({name: get for name, get in entries.items() if name not in without})

    def _packed(self, most: float = _MOST_PACKED) -> Record:
        """Each run's curves, unless they take more than `most` characters."""
        more = held({"costs": lambda: self.costs})
        if self.holds("tallies"):
            runs = {"tallies": self.tallies, "levels": self.levels}
            fits = self.tallies.size * 4 + self.levels.nbytes < 0.8 * packing.MAX_BYTES
            if fits and sum(map(packing.packed_size, runs.values())) <= most:
                return more | runs | {"states": self.states, "last_change": self.last_change}
            note(f"The file holds the figures of the {self.runs:,} runs, but not their curves.")
        error = {"standard_error": lambda: self.standard_error.to_dict()}
        return more | (held(error) if self.runs > 1 else {})

    def _within(self, most: float) -> Record:
        """The document as a part of another, which has the final sizes."""
        packed = self._packed(most)
        needless = [
            "final_sizes",
            "costs",
            *["mean", "quantiles", "groups"] * ("tallies" in packed),
        ]
        return self._content(needless) | {"packed": packed}

    def _sketch(self, variables: Names, groups: Which) -> Sketch:
        parts = chosen_groups(groups, self.group_names, "This ensemble")
        known, source = [*self._names, *curves.PER_RUN], counted(self.runs, "run")
        names = chosen(variables, known, ["prevalence"] if parts else self.states)
        if alone(names, curves.PER_RUN, parts):
            sketch = curves.per_run(names[0], getattr(self, names[0]), self.num_nodes, source)
            if names[0] != "final_sizes" or not self.holds("major") or self.major.all():
                return sketch
            cut = (self.major_size - 0.5) / self.num_nodes
            return replace(sketch, spans=[Span("major outbreaks begin", cut, cut)])
        # Many groups' bands hide one another. That of the incidence shows only the times' spacing.
        banded = len(parts) <= _MOST_BANDS and "incidence" not in names
        return curves.over_time(
            self.mean,
            names,
            parts,
            source,
            title=f"Mean{' and 90% band' * banded} of {source}",
            trim=self.settings.get("times") is None,
            band=[self.quantile(q) for q in BAND if banded],
        )

    def _tables(self) -> list[Table]:
        wanes = self.holds("course") and self.course.wanes
        until = f" by time {figure(self.t[-1])}" if wanes else ""
        figures = held(
            {
                f"People ever infected{until}": lambda: np.rint(self.final_sizes * self.num_nodes),
                "Infectious at the peak": lambda: np.rint(self.peaks * self.num_nodes),
                "Time of the peak": lambda: self.peak_times,
            }
        )

        def spread(heading: str, runs: Bools | slice) -> Table:
            rows = [(n, *quantiles(x[runs], [BAND[0], 0.5, BAND[1]])) for n, x in figures.items()]
            return Table(rows, (heading, "5%", "Median", "95%"))

        tables = [spread("All runs", slice(None))]
        if self.holds("major") and 0 < self.major.sum() < self.runs:
            tables.append(spread("Major outbreaks", self.major))
        facts = {"Major outbreaks": lambda: f"{self.major.sum():,} of {self.runs:,} runs"}
        if wanes and not self.extinct.all():
            level = "Endemic level" if self.holds("settled") and self.settled else "Level so far"
            facts[level] = lambda: percent(self.endemic_level())
        return [*tables, Table(held(facts).items())]

    def __repr__(self) -> str:
        cut = 0 if self.cut_short is None else int(self.cut_short.sum())
        return (
            f"Ensemble({counted(self.runs, 'run')} on {self.num_nodes:,} people, seed {self.seed}, "
            f"mean final size {self.final_sizes.mean():.4g}{f', {cut:,} cut short' * bool(cut)})"
        )
