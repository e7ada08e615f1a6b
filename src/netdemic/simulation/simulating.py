"""The verb `simulate`: check the input, pick an engine, and gather the runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netdemic._support import checks, streams
from netdemic._support.arrays import Floats, Ints, Times
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.populations.base import PopulationLike
from netdemic.populations.changing import Crowd, Fleeting, WellMixed
from netdemic.populations.network import Network, as_population
from netdemic.results.ensemble import Ensemble
from netdemic.results.settings import record
from netdemic.simulation import scheduling
from netdemic.simulation.job import INTERVALS, Engine, Job, Tally
from netdemic.simulation.seeding import make_plan
from netdemic.simulation.transmissions import mean_weight
from netdemic.starts.start import Start, as_start

HORIZON = 30  # Without times, waning immunity is followed for this many courses of infection.
_CONTACTS_PER_PARTNER = 4  # In one infection. Above this, a queue beats making every contact.
_MAX_BYTES = 8 * 2**30


def simulate(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    *,
    runs: int = 100,
    times: Times | None = None,
    seed: int | None = None,
    threads: int | None = None,
    risk: bool = False,
) -> Ensemble:
    """Simulate the epidemic exactly, many times.

    Args:
        population: A `Network`, a networkx graph, or what a description's `.sample` returns.
        times: Increasing times, counted from the start at 0. By default they cover the longest
            run; where people become susceptible again, they end at a horizon that a note states.
        seed: Fixes the result, whatever the number of threads.
        threads: By default, one per core.
        risk: Also count how often each person is infected, for `Ensemble.risk`.
    """
    runs = checks.whole("runs", runs, minimum=1)
    simulation = Simulation.prepare(population, disease, start, times=times, seed=seed)
    return simulation.gather([simulation.run(0, runs, threads=threads, risk=risk)])


@dataclass(frozen=True)
class Simulation:
    """An ensemble in the making. Its runs can be made in any batches, here or elsewhere."""

    job: Job
    settings: Record

    @classmethod
    def prepare(
        cls,
        population: PopulationLike,
        disease: Disease,
        start: Start,
        *,
        times: Times | None,
        seed: int | None,
    ) -> Simulation:
        """Check the arguments of `simulate`."""
        population, disease, start = as_population(population), as_disease(disease), as_start(start)
        wanted, seed = checks.times(times), checks.seed(seed)
        if not isinstance(population, Network | Crowd):
            raise InputError(
                f"{population!r} describes an endless population, and a simulation needs people. "
                "Draw some with .sample(10_000) (--num-nodes on the command line)."
            )
        start.shares_for(population, disease)
        size = population.size
        if wanted is None and disease.course.wanes:
            wanted = _horizon(disease)
        group = population.cohorts().group
        job = Job(
            population,
            disease,
            make_plan(start.placement(population), size),
            times=np.empty(0) if wanted is None else wanted.copy(),
            key=streams.key_of(seed),
            group=np.empty(0, np.int32) if group is None else group.astype(np.int32),
            group_sizes=np.array([size]) if group is None else np.bincount(group),
            stop=np.zeros(1, np.uint8),
        )
        return cls(job, record(population, disease, start, wanted, seed=seed))

    def run(self, first: int, runs: int, *, threads: int | None, risk: bool = False) -> Tally:
        """The runs numbered from `first`."""
        job = self.job
        columns = len(job.disease.states) + 1
        shape = (runs, len(job.times) or INTERVALS + 1, len(job.group_sizes), columns)
        if (needed := 4 * np.prod(shape, dtype=float)) > _MAX_BYTES:
            raise InputError(
                f"{runs:,} runs at {shape[1]:,} times need {needed / 2**30:.0f} GB. "
                "Ask for fewer times; final sizes need only one."
            )
        tally = Tally(
            counts=np.empty(shape, np.int32),
            spacings=np.zeros(runs),
            sizes=np.zeros(runs, np.int64),
            ends=np.zeros(runs),
            times_infected=np.zeros(job.population.size if risk else 0, np.int32),
        )
        scheduling.fill(tally, _engine(job), first, threads, job.stop)
        return tally

    def gather(self, batches: Sequence[Tally]) -> Ensemble:
        """The ensemble of these consecutive batches."""
        job, size = self.job, self.job.population.size
        parts = list(zip(*batches, strict=True))
        counts, spacings, sizes, ends = (np.concatenate(p) if p[1:] else p[0] for p in parts[:4])
        times, times_infected = job.times, np.sum(parts[4], axis=0)
        if not len(times):
            times, counts = _on_one_grid(counts, spacings)
        return Ensemble(
            times,
            counts,
            sizes / size,
            ends,
            job.disease.course,
            job.population.cohorts().group_names,
            size,
            times_infected if len(times_infected) else None,
            self.settings | {"runs": len(sizes)},
        )


def _engine(job: Job) -> Engine:
    """Percolation is exact only while neither partnerships, rates nor immunity change."""
    from netdemic.simulation.events import contacts, partnerships, queueing
    from netdemic.simulation.percolation import engine as percolation

    people, disease, course = job.population, job.disease, job.disease.course
    if isinstance(people, Crowd):
        fleeting = isinstance(people.description, Fleeting | WellMixed)
        return contacts.prepare(job) if fleeting else partnerships.prepare(job, people)
    if not (course.wanes or disease.schedule):
        return percolation.prepare(job, people)
    rate = disease.beta * max([1, *disease.schedule.values()]) * mean_weight(people.adjacency)
    busy = rate > _CONTACTS_PER_PARTNER / course.means[course.infected].sum()
    return queueing.prepare(job, people) if busy else contacts.prepare(job)


def _horizon(disease: Disease) -> Floats:
    means = disease.course.means
    course = means[np.isfinite(means)].sum() or 1 / (disease.beta or 1)
    horizon = float(f"{HORIZON * course:.3g}") + max(disease.schedule, default=0)
    note(
        f"People become susceptible again, so the runs stop at time {horizon:g}. "
        "Give times (--until) for another horizon."
    )
    return np.linspace(0, horizon, 301)


def _on_one_grid(counts: Ints, spacings: Floats) -> tuple[Floats, Ints]:
    """Thin each run out to the coarsest grid, and end that where the last run does."""
    spacing = spacings.max() or 1 / INTERVALS
    for finer in np.unique(spacings[(spacings > 0) & (spacings < spacing)]):
        step = int(min(spacing / finer, INTERVALS))
        rows = np.minimum(np.arange(INTERVALS + 1) * step, INTERVALS)
        runs = np.flatnonzero(spacings == finer)
        for some in np.array_split(runs, 1 + len(runs) // 1024):
            counts[some] = counts[some][:, rows]
        spacings[runs] = spacing  # The batch stays true, and can be gathered again.
    last = INTERVALS
    while last > INTERVALS // 2 and np.array_equal(counts[:, last - 2], counts[:, -1]):
        last -= 1
    return spacing * np.arange(last + 1.0), counts[:, : last + 1]
