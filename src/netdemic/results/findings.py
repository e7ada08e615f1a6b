"""What a forecast finds, as data for its words, its charts and its page."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.statistics import Estimate
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.results.closures import Closures
from netdemic.results.curve import Curve
from netdemic.results.ensemble import BAND, Ensemble
from netdemic.starts.start import Start


@dataclass(frozen=True)
class Outlook:
    """Sizes and times are medians, with the interval that holds 90% of the runs.

    Attributes:
        kind: "single" if the runs are alike, or there are none. "split" if some fizzle out, and
            the sizes and times are then those of the major outbreaks. "fizzles" if all do.
        probability: The chance of a major outbreak, with a 95% confidence interval. For an endless
            population, it is that from one random first case.
        major_above: The final size above which a run counts as major.
        persistence: Where immunity wanes, the chance that the infection is there at the last time.
        endemic_level: The prevalence in those runs during the second half of the times.
    """

    kind: str
    probability: Estimate | None
    final_size: Estimate | None
    peak: Estimate
    peak_time: Estimate
    major_above: float | None = None
    persistence: Estimate | None = None
    endemic_level: Estimate | None = None


@dataclass(frozen=True)
class Score:
    """One model against simulation.

    Attributes:
        error: The largest gap in S to the mean of all runs, as a proportion of the population.
        accurate: Whether that is within the forecast's `accuracy`.
        seconds: The time to solve it, with any compilation.
    """

    model: str
    error: float
    accurate: bool
    equations: int
    seconds: float
    curve: Curve


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """All that a forecast knows.

    Attributes:
        curve: The simulated mean, of the major outbreaks alone if some runs fizzle out. For a
            description of a population, it is the exact model's solution.
        outlook: The chance of a major outbreak, and its size, peak and timing.
        r0, growth_rate: From the models `r0_model` and `growth_model`; None if those have none.
        runs: Every simulated run; None where an exact model made them needless.
        typical_runs: Those that `curve` is the mean of.
        standard_error: The largest of any state's mean over `runs`.
        budget: The most runs that were allowed.
        scores: The models against simulation, best first.
        accuracy: The largest error that counts as accurate.
        skipped: The reason for each model that was not solved.
        structure: The degrees' moments, and a network's clustering and assortativity.
        command: The command line that made this, if one did.
    """

    population: Population
    disease: Disease
    start: Start
    curve: Curve
    outlook: Outlook
    r0: float | None
    r0_model: str
    r0_after_vaccination: float | None
    growth_rate: float | None
    growth_model: str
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

    @property
    def risk(self) -> dict[Hashable, float]:
        """Each person's chance of infection over all runs, by label; empty without a `Network`."""
        if self.runs is None or not isinstance(self.population, Network):
            return {}
        return dict(zip(self.population.labels, self.runs.risk.tolist(), strict=True))

    def band(self, name: str) -> Floats | None:
        """The two curves of a series between which 90% of `typical_runs` lie; None without runs."""
        if (runs := self.typical_runs) is None:
            return None
        if name != "incidence":
            return np.quantile(runs[name], BAND, axis=0)
        # Between neighbouring times a small population has too few infections to show a spread.
        before, after = (np.clip(np.arange(len(runs.t)) + n, 0, len(runs.t) - 1) for n in (-4, 4))
        new = runs["cumulative"][:, after] - runs["cumulative"][:, before]
        return np.quantile(new / (runs.t[after] - runs.t[before]), BAND, axis=0)
