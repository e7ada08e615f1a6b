"""Make the same runs of every scenario, until their differences are settled."""

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

from netdemic._support import statistics
from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import progress, quietly
from netdemic._support.statistics import Estimate
from netdemic.analysis.shifting import FACTORS, modest, shifted
from netdemic.measures.base import COSTS
from netdemic.populations.changing import Crowd
from netdemic.results.ensemble import Ensemble
from netdemic.results.plans import Outcome, Ranking, Typical, mean_difference
from netdemic.results.typical import example, nearest, worth_describing
from netdemic.simulation.simulating import Simulation

# The budget counts work rather than seconds, so that a seed fixes the result on any machine.
MAX_RUNS = 50_000
MAX_INFECTIONS = 5e7
_FIRST_RUNS, _BATCH, _CANDIDATES = 16, 4096, 300
_OF_ITSELF, _OF_THE_CASES = 0.1, 0.01  # A difference is settled when it is known to either.


class Trial:
    """One scenario's runs so far. Of their curves the sum is kept, and a few to draw."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation, job = simulation, simulation.job
        self._sums = np.zeros((len(job.times), len(job.disease.states) + 1))
        self._each: dict[str, list[Floats]] = {}
        self._rows = 1
        self._candidates: list[Ensemble] = []  # The early runs, of which one is drawn.

    def add(self, first: int, runs: int, threads: int | None) -> None:
        """Make the runs numbered from `first`."""
        tally = self.simulation.run(first, runs, threads=threads)
        made = self.simulation.gather([tally])
        cases = tally.counts[:, -1, :, -1].sum(axis=1) if made.course.wanes else tally.sizes
        self._sums += tally.counts.sum(axis=(0, 2))
        self._rows = max(self._rows, len(made.t))
        if (room := _CANDIDATES - sum(each.major.sum() for each in self._candidates)) > 0:
            early = np.arange(first, first + runs) < _CANDIDATES
            if (kept := early | (made.major & (np.cumsum(made.major) <= room))).any():
                self._candidates.append(made.select(kept))
        figures = {
            "cases": cases,
            "size": made.final_sizes,
            "peak": made.peaks,
            "peak_time": made.peak_times,
            "major": made.major,
        }
        figures |= {} if made.cut_short is None else {"cut_short": made.cut_short}
        for name, values in (figures | dict(made.costs)).items():
            self._each.setdefault(name, []).append(np.asarray(values, dtype=float))

    def _all(self, name: str) -> Floats:
        return np.concatenate(self._each[name])

    @property
    def cases(self) -> Ints:
        """The infections in each run."""
        return self._all("cases").astype(np.int64)

    @property
    def work(self) -> float:
        """That of a run, in infections. Changing partnerships make events whoever is infected."""
        people = self.simulation.job.population
        idle = 20 * people.size if isinstance(people, Crowd) else people.size / 20
        return float(self.cases.mean()) + idle + 1

    @property
    def doses_before(self) -> int:
        """Those given before the outbreak."""
        people = self.simulation.job.population
        if (chances := self.simulation.start.placement(people).doses) is None:
            return 0
        return round(people.size * float(people.cohorts().share @ chances))

    def outcome(self, name: str, about: str, nothing: "Trial") -> Outcome:
        """What the runs say. Doses that are given even when doing `nothing` are no cost."""
        job, costs = self.simulation.job, {cost: float(self._all(cost).mean()) for cost in COSTS}
        costs["doses"] += max(self.doses_before - nothing.doses_before, 0)
        mean = self._sums[: self._rows] / (len(self.cases) * job.population.size)
        return Outcome(
            name,
            about,
            self.cases,
            final_size=float(self._all("size").mean()),
            peak=float(self._all("peak").mean()),
            major_probability=statistics.chance(self._all("major") > 0),
            costs=costs,
            t=job.times[: self._rows],
            prevalence=mean[:, :-1] @ (job.disease.course.infectiousness > 0),
            cumulative=mean[:, -1],
            typical=self._typical(),
            cut_short=float(self._all("cut_short").mean()) if "cut_short" in self._each else None,
        )

    def _typical(self) -> Typical:
        major = self._all("major") > 0
        only_major = worth_describing(major)
        cases, size, peak, time = (
            statistics.typical(self._all(name)[major | (not only_major)])
            for name in ("cases", "size", "peak", "peak_time")
        )
        pool = [
            (runs, int(index))
            for runs in self._candidates
            for index in np.flatnonzero(runs.major | (not only_major))
        ]
        figures = [(runs.peaks[n], runs.peak_times[n], runs.final_sizes[n]) for runs, n in pool]
        run = example(*pool[nearest(*zip(np.transpose(figures), (peak, time, size), strict=True))])
        people = Estimate(*((x or 0) * self.simulation.job.population.size for x in peak))
        count = int(major.sum()) if only_major else len(major)
        return Typical(only_major, count, cases, people, time, run)


def rankings(trials: Mapping[str, Trial], threads: int | None) -> tuple[Ranking, ...]:
    """With transmission a quarter lower, as it is, and a quarter higher."""
    own = Ranking.of(1.0, {name: trial.cases for name, trial in trials.items()})
    runs = modest(own.runs, sum(trial.work for trial in trials.values()))

    def cases(trial: Trial, factor: float) -> Ints:
        other = Trial(shifted(trial.simulation, factor))
        other.add(0, runs, threads)
        return other.cases

    with quietly():
        lower, higher = (
            Ranking.of(factor, {name: cases(trial, factor) for name, trial in trials.items()})
            for factor in FACTORS
        )
    return lower, own, higher


def run_all(trials: Sequence[Trial], runs: int | None, threads: int | None) -> bool:
    """Make that many runs of each, or by default enough. Returns whether all is settled."""
    done, wanted = 0, runs or _FIRST_RUNS
    while wanted > done:
        with progress("Comparing", (wanted - done) * len(trials)) as advance:
            for first, trial in itertools.product(range(done, wanted, _BATCH), trials):
                trial.add(first, count := min(_BATCH, wanted - first), threads)
                advance(count)
        done, shortfall = wanted, _shortfall(trials)
        if runs is None:
            work = sum(trial.work for trial in trials)
            # A rare outbreak or a rare difference shows only in many runs, so make them if cheap.
            enough = min(1000, MAX_INFECTIONS / 10 / work)
            needed = max(enough, 1.2 * done * shortfall**2 if shortfall > 1 else 0)
            wanted = math.floor(min(needed, 16 * done, MAX_RUNS, MAX_INFECTIONS / work))
    return shortfall <= 1


def _shortfall(trials: Sequence[Trial]) -> float:
    """The widest interval of any difference, as a multiple of what would do."""
    cases, worst = [trial.cases for trial in trials], 0.0
    for first, second in itertools.combinations(cases, 2):
        value, _, high = mean_difference(first, second)
        allowed = max(_OF_ITSELF * abs(value), _OF_THE_CASES * max(cases[0].mean(), 1))
        worst = max(worst, ((high or 0) - value) / allowed)
    return worst
