"""Choose the default times from pilot runs: close where much happens, and far apart in a long tail.

Every time is a multiple of the disease's own, so another unit of time only rescales them. The pilot
is limited by its work rather than by seconds, so the seed alone fixes them.
"""

import math
from dataclasses import replace

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.populations.changing import Crowd
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed, summed
from netdemic.results import settling
from netdemic.simulation.engines import make_runs
from netdemic.simulation.parts.job import Job, Tally
from netdemic.simulation.parts.transmissions import mean_weight

COURSES = 30  # Waning immunity is followed for at least this many mean courses of infection,
_DOUBLINGS = 6  # and that is doubled at most this often,
_MOST_INFECTIONS, _MOST_PER_PERSON = 2e6, 60  # or until a run would have more than both of these.
_PILOT_WORK, _WORK_PER_RUN = 2e5, 400  # In infections.
_STEP = 1 / 170  # The most of all that happens that may fall between two times.
# After the pilot's end, as multiples of it: for the rare run that lasts longer.
_TAIL = 2.0 ** np.r_[np.arange(1, 33) / 8, 5:12, 12:50:3]


def default_times(job: Job, threads: int | None) -> Floats:
    """Times for this job, whose own are ignored. `needed` says how many the runs used."""
    course, changes = job.disease.course, changes_of(job)
    unit, quick = _time_scales(job)
    people, horizon = job.population, math.inf
    if course.wanes and isinstance(people, Timed) and not people.period:
        horizon = people.span - people.origins[0]  # Nothing settles once the contacts stop.
    if course.wanes and horizon == math.inf:
        horizon, seen, pilot = _until_settled(job, unit, quick, changes, threads)
    else:
        seen = _pilot_times(quick, changes, horizon)
        pilot = _pilot(job, seen, threads)
    busy = seen[: needed(seen, pilot, course.wanes)]
    end = min(_round_up(busy[-1] / unit) * unit, horizon)
    mean = pilot.counts[:, : len(busy), 0, :-1].mean(axis=0)
    times = _bisect(busy, _progress(busy, mean, course.infectiousness, quick), end)
    for change in (time for time in changes if time < end):  # The curves have a corner there.
        times[1 + abs(times[1:-1] - change).argmin()] = change
    times = np.append(times, end * _TAIL)
    return np.append(times[times < 0.99999 * horizon], horizon) if course.wanes else times


def changes_of(job: Job) -> list[float]:
    """When the schedule changes, or a measure begins or ends, unless no run would get there."""
    course = job.disease.course
    latest = COURSES * 2**_DOUBLINGS * settling.mean_course(course) if course.wanes else 0
    edges = [time for measure in job.measures for time in (measure.begin, measure.end) if time]
    times = {*job.disease.schedule, *(time for time in edges if time < latest)}
    return sorted(time for time in times if time > 0)


def needed(times: Floats, tally: Tally, wanes: bool) -> int:
    """How many of the times it takes to show these runs to their end."""
    if wanes:
        last = int(np.searchsorted(times, tally.ends.max()))
    else:
        last = len(times) - 1
        while last and np.array_equal(tally.counts[:, last - 1], tally.counts[:, -1]):
            last -= 1
    return min(max(last + 1, 2), len(times))


def _time_scales(job: Job) -> tuple[float, float]:
    """The shortest mean stay in an infected state, and a time in which little can happen."""
    people, course = summed(job.population), job.disease.course
    rate = job.disease.beta * people.cohorts().partner_degree
    rate *= mean_weight(people.adjacency) if isinstance(people, Network) else 1
    unit = float(course.means[course.infected].min())
    if unit == math.inf:
        unit = 1 / (job.disease.beta or 1)
    return unit, 1 / (rate + 1 / unit)


def _until_settled(
    job: Job, unit: float, quick: float, changes: list[float], threads: int | None
) -> tuple[float, Floats, Tally]:
    """The horizon for waning immunity, with the times and the runs of the last pilot."""
    course, last_change = job.disease.course, max(changes, default=0.0)
    budget = max(_MOST_INFECTIONS, _MOST_PER_PERSON * job.population.size)
    for doubling in range(_DOUBLINGS + 1):
        length = COURSES * max(settling.mean_course(course), unit) * 2**doubling
        horizon = last_change + length
        seen = _pilot_times(quick, changes, horizon)
        pilot = _pilot(job, seen, threads)
        alive = pilot.ends > horizon
        if not alive.any() or 2 * pilot.counts[alive, -1, 0, -1].mean() > budget:
            break
        # The pilot must settle sooner than the ensemble need, whose runs include later starters.
        if settling.is_steady(pilot.levels[alive], last_change + length / 3, horizon, course):
            break
    return horizon, seen, pilot


def _pilot_times(quick: float, changes: list[float], horizon: float) -> Floats:
    """Times that grow by a constant factor from the start, and from changes of the schedule."""
    ladder = 0.03 * quick * 2.0 ** np.r_[np.arange(216) / 12, np.arange(36, 64) / 2, 32:80:2]
    begins = [0.0, *changes[-8:]]
    ends = [*begins[1:], math.inf]
    parts = [(a + ladder)[a + ladder < b] for a, b in zip(begins, ends, strict=True)]
    even = np.linspace(0, horizon, 129) if horizon < math.inf else [0.0]
    times = np.unique(np.concatenate([*parts, changes, even]))
    return times[times <= horizon]


def _pilot(job: Job, times: Floats, threads: int | None) -> Tally:
    """The first runs: more of them the smaller they are, so as to see a rare large outbreak."""
    size = job.population.size
    job = replace(job, times=times, group=job.group[:0], group_sizes=np.array([size]))
    # Changing partnerships make events whether or not anyone is infected.
    per_run = _WORK_PER_RUN + (20 * size if isinstance(job.population, Crowd) else 0)
    batches: list[Tally] = []
    runs, work = 0, 0.0
    while work < _PILOT_WORK:
        more = min(3 * runs, math.ceil((_PILOT_WORK - work) * runs / work)) if runs else 1
        batches.append(make_runs(job, runs, more, threads, doing="Choosing the times"))
        runs += more
        work += more * per_run + batches[-1].counts[:, -1, 0, -1].sum()
    return Tally.join(batches)


def _round_up(value: float) -> float:
    """To four binary digits, so that halving it gives short numbers."""
    step = 2.0 ** (math.frexp(value)[1] - 4)
    return math.ceil(value / step * (1 - 1e-9)) * step


def _progress(times: Floats, mean: Floats, infectiousness: Floats, quick: float) -> Floats:
    """From 0 to 1: how much has happened by each time. Time itself counts too, as runs differ."""
    steps = [
        (0.35, abs(np.diff(mean, axis=0)).sum(axis=1)),
        (0.3, abs(np.diff(mean @ (infectiousness > 0)))),
        (0.15, np.diff(np.log1p(times / quick))),
        (0.2, np.diff(times)),
    ]
    parts = [weight * step / step.sum() for weight, step in steps if step.any()]
    progress = np.append(0, np.cumsum(np.sum(parts, axis=0)))
    return np.asarray(progress / progress[-1])


def _bisect(seen: Floats, progress: Floats, end: float) -> Floats:
    """Halve the steps from 0 to `end` until little happens in each."""
    times = np.linspace(0, end, 17)
    for _ in range(40):
        wide = np.flatnonzero(np.diff(np.interp(times, seen, progress)) > _STEP)
        if not len(wide):
            break
        times = np.insert(times, wide + 1, (times[wide] + times[wide + 1]) / 2)
    return times
