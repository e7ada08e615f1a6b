"""What a forecast finds, as data for its words, its charts and its page."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.statistics import BAND, Estimate, Measured, quantiles
from netdemic.diseases.disease import Disease
from netdemic.measures.base import Measure
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.populations.timed import untimed
from netdemic.results.closures import Closures
from netdemic.results.curve import Curve
from netdemic.results.ensemble import Ensemble
from netdemic.results.humps import Hump
from netdemic.results.lacking import Partial
from netdemic.starts.start import Start

FEW_CASES = 30  # Below this many first cases, chance shifts each outbreak in time.


class Summed(NamedTuple):
    """Simulation on the summed network, and its largest gap in S from the timed runs."""

    mean_final_size: float
    error: float
    accurate: bool


@dataclass(frozen=True, repr=False)
class Outlook(Partial):
    """Sizes and times are medians, with the interval that holds 90% of the runs.

    Attributes:
        kind: "single" if the runs are alike, or there are none. "split" if some fizzle out, and
            the sizes and times are then those of the major outbreaks. "fizzles" if all do,
            or all but a handful.
        probability: The chance of a major outbreak, with a 95% confidence interval. For an endless
            population, it is that from one random first case.
        major_above: The final size above which a run counts as major.
        persistence: Where immunity wanes, the chance that the infection is there at the last time.
        endemic_level: The prevalence in those runs, once it has settled.
        major_size: The people that make an outbreak major.
        mean_final_size: Over all runs, fizzles included.
        humps: The sizes around which major outbreaks gather, if there are several.
        settled: False if the times end while the prevalence still drifts.
        cut_short: The share of all runs that a record of timed contacts ran out on.
        summed: How near the network of summed contacts comes to the timed ones.
    """

    kind: str
    probability: Estimate | None
    final_size: Estimate | None
    peak: Estimate
    peak_time: Estimate
    major_above: float | None = None
    persistence: Estimate | None = None
    endemic_level: Estimate | None = None
    major_size: int | None = None
    mean_final_size: float | None = None
    humps: tuple[Hump, ...] = ()
    settled: bool = True
    cut_short: float | None = None
    summed: Summed | None = None


class Variant(NamedTuple):
    """The main figures of an `Outlook`, with beta multiplied by `factor`, from so many `runs`."""

    factor: float
    runs: int | None
    kind: str
    probability: Estimate | None
    final_size: Estimate | None
    peak: Estimate
    peak_time: Estimate
    endemic_level: Estimate | None

    @classmethod
    def of(cls, factor: float, outlook: Outlook, runs: int | None) -> "Variant":
        return cls(factor, runs, *(getattr(outlook, name) for name in cls._fields[2:]))

    def to_dict(self) -> Record:
        return {k: v._asdict() if isinstance(v, Estimate) else v for k, v in self._asdict().items()}


@dataclass(frozen=True, repr=False)
class Beginning(Partial):
    """The first generations, at the disease's own beta. A figure that cannot be had is None.

    Attributes:
        r0: The edge-based model's, with nobody immune.
        r_with_immunity: The same among those whom the start leaves susceptible, if any are immune.
        growth_rate: That of `growth_model`, among the same people.
        reproduction, doubling_time: As measured among them, from one random first case. For an
            endless population they are the exact model's.
        unmeasured: Why the doubling time could not be measured, if so.
    """

    r0: float | None
    r_with_immunity: float | None
    growth_rate: float | None
    growth_model: str
    reproduction: Measured | None = None
    doubling_time: Measured | None = None
    unmeasured: str | None = None


@dataclass(frozen=True)
class Score:
    """One model against simulation.

    Attributes:
        error: The largest gap in S to the mean of all runs, as a proportion of the population.
            With a `shift`, it is that to the mean of the aligned major outbreaks.
        accurate: Whether that is within the forecast's `accuracy`.
        seconds: The time to solve it, with any compilation.
        shift: What is added to the times of `curve` to align it.
    """

    model: str
    error: float
    accurate: bool
    equations: int
    seconds: float
    curve: Curve
    shift: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Partial):
    """All that a forecast knows.

    Attributes:
        curve: The simulated mean, of the major outbreaks alone if some runs fizzle out. For a
            description of a population, it is the exact model's solution.
        outlook: The chance of a major outbreak, and its size, peak and timing.
        beginning: R0, the growth rate and the measured figures, which are attributes too.
        runs: Every simulated run; None where an exact model made them needless.
        typical_runs: Those that `curve` is the mean of.
        redrawn: Whether each run is on a network of its own, drawn from a description.
        standard_error: The largest of any state's mean over `runs`.
        budget: The most runs that were allowed.
        scores: The models against simulation, best first.
        aligned: After few first cases, the mean of the major outbreaks, shifted to coincide.
        accuracy: The largest error that counts as accurate.
        skipped: The reason for each model that was not solved.
        structure: The degrees' moments, and a network's clustering and assortativity.
        command: The command line that made this, if one did.
        r_with_measures: The model's R among the susceptible, if its equations hold the measures.
        sensitivity: The outlook with transmission a quarter lower, as given, and a quarter higher.
            Each has `factor`, `probability`, `final_size`, `peak` and `peak_time`.
        without_measures: The same with no measures, if there are any.
    """

    population: Population
    disease: Disease
    start: Start
    curve: Curve
    outlook: Outlook
    beginning: Beginning
    structure: Record
    settings: Record
    runs: Ensemble | None = None
    typical_runs: Ensemble | None = None
    first_cases: int | None = None
    standard_error: float | None = None
    budget: int | None = None
    scores: tuple[Score, ...] = ()
    accuracy: float | None = None
    skipped: Mapping[str, str] = field(default_factory=dict)
    closures: Closures | None = None
    command: str | None = None
    redrawn: bool = False
    aligned: Curve | None = None
    risks: Floats | None = None  # These two are in the network's order.
    time_ill: Floats | None = None
    measures: tuple[Measure, ...] = ()
    r_with_measures: float | None = None
    told: Record = field(default_factory=dict)  # By its file: the words, and the report's facts.
    r0_model: str = "ebcm"
    sensitivity: tuple[Variant, ...] = ()
    without_measures: Variant | None = None

    @property
    def r0(self) -> float | None:
        """The model's, with nobody immune."""
        return self.beginning.r0

    @cached_property
    def r0_after_vaccination(self) -> float | None:
        """The model's, among those who are neither protected nor recovered."""
        return self.beginning.r_with_immunity if self.settings["start"]["vaccination"] else None

    @property
    def growth_rate(self) -> float | None:
        """The model's, among those who are susceptible at the start."""
        return self.beginning.growth_rate

    @property
    def growth_model(self) -> str:
        """The model that `growth_rate` is from."""
        return self.beginning.growth_model

    @property
    def reproduction(self) -> Measured | None:
        """The measured reproduction number, with the `low` and `high` end of its 95% interval."""
        return self.beginning.reproduction

    @property
    def doubling_time(self) -> Measured | None:
        """The measured doubling time, likewise; None if nothing grows, or too few people do."""
        return self.beginning.doubling_time

    @cached_property
    def costs(self) -> dict[str, float] | None:
        """The means of `Ensemble.costs` over all runs; None without measures or without runs."""
        if not self.measures or self.runs is None:
            return None
        return {name: float(values.mean()) for name, values in self.runs.costs.items()}

    @property
    def seed(self) -> int:
        """The seed, which was drawn if none was given."""
        return int(self.settings["seed"])

    @property
    def converged(self) -> bool:
        """Whether the standard error fell below the tolerance within the budget."""
        return bool((self.standard_error or 0) < self.settings["tolerance"])

    @property
    def recommended(self) -> str | None:
        """The accurate model with the fewest equations, if any is accurate."""
        if self.runs is None:
            return self.curve.model
        accurate = [score for score in self.scores if score.accurate]
        return min(accurate, key=lambda score: score.equations).model if accurate else None

    @cached_property
    def risk(self) -> dict[Hashable, float]:
        """Each person's chance of infection over all runs, by label; empty without a `Network`."""
        return self._by_label(self.risks)

    @cached_property
    def time_infected(self) -> dict[Hashable, float]:
        """Where immunity wanes, each person's share of the time spent infected, likewise."""
        return self._by_label(self.time_ill)

    def _by_label(self, values: Floats | None) -> dict[Hashable, float]:
        if values is None or not isinstance(people := untimed(self.population), Network):
            return {}
        return dict(zip(people.labels, values.tolist(), strict=True))

    def band(self, name: str) -> Floats | None:
        """The two curves of a series between which 90% of `typical_runs` lie; None without runs."""
        if (runs := self.typical_runs) is None:
            return None
        if name in (kept := vars(self).get("_bands", {})):  # By its file, which may lack the runs.
            return np.asarray(kept[name])
        if name != "incidence":
            return quantiles(runs[name], BAND)
        # Between neighbouring times a small population has too few infections to show a spread.
        before, after = (np.clip(np.arange(len(runs.t)) + n, 0, len(runs.t) - 1) for n in (-4, 4))
        new = runs["cumulative"][:, after] - runs["cumulative"][:, before]
        return quantiles(new / (runs.t[after] - runs.t[before]), BAND)
