"""The verb `simulate`: check the input, make the runs, and gather them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from netdemic._support import checks, streams
from netdemic._support.arrays import Times
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.measures.base import COSTS, Measures, as_measures, check_together, described
from netdemic.measures.shortening import acting
from netdemic.populations.arguments import as_population
from netdemic.populations.base import PopulationLike
from netdemic.populations.changing import Crowd
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed, cut_short_note
from netdemic.results import settling
from netdemic.results.ensemble import Ensemble
from netdemic.results.settings import record
from netdemic.simulation import majors, timing
from netdemic.simulation.engines import make_runs
from netdemic.simulation.parts.job import WHOLE_TIME, Job, Tally
from netdemic.simulation.parts.seeding import make_plan
from netdemic.simulation.spread import Spread
from netdemic.simulation.timed.ending import cut_short
from netdemic.starts.start import Start, as_start


def simulate(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    *,
    measures: Measures = None,
    runs: int = 100,
    times: Times | None = None,
    seed: int | None = None,
    threads: int | None = None,
    risk: bool = False,
    major: int | None = None,
) -> Ensemble:
    """Simulate the epidemic exactly, many times.

    Args:
        population: A `Network`, a networkx graph, `Timed` contacts, or what a description's
            `.sample` returns.
        measures: What is done about it, such as `[Isolation(0.7, delay=2), Tracing(0.5)]`.
        times: Increasing times, counted from the start at 0. By default they cover the longest
            run, and lie closer where more happens. Where people become susceptible again, they go
            on until the prevalence has settled, to a horizon that a note states.
        seed: Fixes the result, whatever the number of threads.
        threads: By default, one per core.
        risk: Also count how often each person is infected, for `Ensemble.risk`, and where immunity
            wanes for how long, for `Ensemble.time_infected`.
        major: The people, first cases included, that make an outbreak major. The default follows
            from the population and the start.
    """
    runs = checks.whole("runs", runs, minimum=1)
    simulation = Simulation.prepare(
        population,
        disease,
        start,
        measures=measures,
        times=times,
        seed=seed,
        major=major,
        threads=threads,
    )
    ensemble = simulation.gather([simulation.run(0, runs, threads=threads, risk=risk)])
    simulation.note_horizon(ensemble)
    return ensemble


@dataclass(frozen=True)
class Simulation:
    """An ensemble in the making. Its runs can be made in any batches, here or elsewhere."""

    job: Job
    start: Start
    group_names: tuple[Hashable, ...]
    major: int | None
    default_times: bool
    settings: Record
    spread: Spread | None = None

    @classmethod
    def prepare(
        cls,
        population: PopulationLike,
        disease: Disease,
        start: Start,
        *,
        times: Times | None,
        seed: int | None,
        measures: Measures = None,
        major: int | None = None,
        threads: int | None = None,
        paired: bool = False,
    ) -> Simulation:
        """Check the arguments of `simulate`. Without `times`, pilot runs choose them."""
        people, disease, start = _finite(population), as_disease(disease), as_start(start)
        wanted, seed = checks.times(times), checks.seed(seed)
        major = None if major is None else checks.whole("major", major, minimum=1)
        if major is not None and major > people.size:
            raise InputError(
                f"A major outbreak cannot take {major:,} people, for there are only "
                f"{people.size:,}. Give a smaller number."
            )
        start.shares_for(people, disease)
        check_together(measures := as_measures(measures), people, disease)
        group = people.cohorts().group
        job = Job(
            people,
            disease,
            make_plan(start.placement(people), people.size),
            times=np.zeros(1) if wanted is None else wanted.copy(),
            key=streams.key_of(seed),
            group=np.empty(0, np.int32) if group is None else group.astype(np.int32),
            group_sizes=np.array([people.size]) if group is None else np.bincount(group),
            stop=np.zeros(1, np.uint8),
            # By kind, so that the order of the list does not even change how costs are rounded.
            measures=tuple(sorted(acting(measures), key=lambda each: type(each).__name__)),
            paired=paired,
        )
        if wanted is None:
            job = replace(job, times=timing.default_times(job, threads))
        settings = record(people, disease, start, wanted, seed=seed, major=major)
        settings |= described(measures)
        return cls(job, start, people.cohorts().group_names, major, wanted is None, settings)

    def on(self, sample: PopulationLike) -> Simulation:
        """The same on another sample of one description, for batches that this one can gather.

        Give each batch its own run numbers. People differ between samples, so risks mean nothing.
        """
        people, job = _finite(sample), self.job
        cohorts, names = people.cohorts(), self.group_names
        if people.size != job.population.size or not set(cohorts.group_names) <= set(names):
            raise InputError("Samples that are gathered need the same size and the same groups.")
        job = replace(
            job, population=people, plan=make_plan(self.start.placement(people), people.size)
        )
        if cohorts.group is not None:
            group = np.array([names.index(n) for n in cohorts.group_names], np.int32)[cohorts.group]
            job = replace(job, group=group, group_sizes=np.bincount(group, minlength=len(names)))
        return replace(self, job=job)

    def run(self, first: int, runs: int, *, threads: int | None, risk: bool = False) -> Tally:
        """The runs numbered from `first`."""
        make = partial(make_runs, threads=threads, risk=risk)
        if self.spread:
            return self.spread.make(self.job, first, runs, make)
        return make(self.job, first, runs)

    def carrying(self, spread: Spread | None) -> Simulation:
        """The same, with the uncertainty of a fit."""
        more = spread.describe() if spread else {}
        return replace(self, spread=spread, settings=self.settings | more)

    @cached_property
    def major_size(self) -> int:
        """The people that make an outbreak major."""
        return self.major or majors.major_size(self.job.population, self.start)

    def gather(self, batches: Sequence[Tally]) -> Ensemble:
        """The ensemble of these consecutive batches. Default times end where its runs do."""
        job, tally, size = self.job, Tally.join(batches), self.job.population.size
        course, runs = job.disease.course, len(tally.sizes)
        rows = timing.needed(job.times, tally, course.wanes) if self.default_times else None
        major = tally.sizes >= self.major_size
        if course.wanes and self.major is None:
            courses = job.horizon / (settling.mean_course(course) or np.inf)
            major &= majors.took_hold(tally, job.plan.first_cases, self.major_size, size, courses)
        reached = [time for time in timing.changes_of(job) if time < job.horizon]
        return Ensemble(
            t=job.times[:rows],
            tallies=tally.counts[:, :rows],
            final_sizes=tally.sizes / size,
            end_times=tally.ends,
            course=course,
            group_names=self.group_names,
            num_nodes=size,
            times_infected=tally.times_infected if len(tally.times_infected) else None,
            settings=self.settings | {"runs": runs},
            peaks=tally.peaks / size,
            peak_times=tally.peak_times,
            major=major,
            major_size=self.major_size,
            levels=tally.levels / size,
            last_change=max([0.0, *job.disease.schedule, *reached]),
            time_ill=tally.time_ill / (WHOLE_TIME * runs) if len(tally.time_ill) else None,
            costs=dict(zip(COSTS, tally.costs.T, strict=True)),
            cut_short=cut_short(job, tally),
        )

    def note_horizon(self, ensemble: Ensemble) -> None:
        """Say where runs that could go on were stopped, and if that was too soon."""
        end = ensemble.t[-1]
        if ensemble.cut_short is not None and ensemble.cut_short.any():
            note(cut_short_note(float(ensemble.cut_short.mean())))
        elif not ensemble.settled:
            note(
                f"The runs stop at time {end:g}, before their prevalence has settled, so it is no "
                "endemic level yet. Give later times (--until)."
            )
        elif self.default_times and ensemble.course.wanes and not ensemble.extinct.all():
            note(
                f"People become susceptible again, so the runs stop at time {end:g}, when their "
                "prevalence has settled. Give times (--until) for another horizon."
            )


def _finite(value: PopulationLike) -> Network | Timed | Crowd:
    population = as_population(value)
    if not isinstance(population, Network | Timed | Crowd):
        raise InputError(
            f"{population!r} describes an endless population, and a simulation needs people. "
            "Draw some with .sample(10_000) (--num-nodes on the command line)."
        )
    return population
