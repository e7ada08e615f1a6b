"""Choose the engine for a job, and run it."""

from netdemic.errors import SolverError
from netdemic.populations.changing import Crowd, Fleeting, WellMixed
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed
from netdemic.simulation import scheduling
from netdemic.simulation.parts import prevalence
from netdemic.simulation.parts.job import Engine, Job, Tally
from netdemic.simulation.parts.transmissions import mean_weight
from netdemic.simulation.timed.ending import record_ends

_CONTACTS_PER_PARTNER = 4  # In one infection. Above this, a queue beats making every contact.


def make_runs(
    job: Job,
    first: int,
    runs: int,
    threads: int | None,
    *,
    risk: bool = False,
    doing: str = "Simulating",
) -> Tally:
    """The runs numbered from `first`. `doing` labels the progress."""
    tally = job.new_tally(runs, risk)
    scheduling.fill(tally, _engine(job), first, threads, job.stop, doing)
    if (tally.peaks == prevalence.LOST).any():
        raise SolverError("A run had too many relapses to follow. Make them less likely.")
    if isinstance(job.population, Timed):
        tally.record_ends[:] = record_ends(job, job.population, first, runs)
    return tally


def _engine(job: Job) -> Engine:
    """Percolation is exact only while neither partnerships, rates nor immunity change."""
    from netdemic.simulation.events import contacts, partnerships, queueing
    from netdemic.simulation.percolation import engine as percolation
    from netdemic.simulation.percolation.finding import percolates
    from netdemic.simulation.timed import engine as timed

    people, disease, course = job.population, job.disease, job.disease.course
    whole = job.early_cases is None and not job.paired
    if isinstance(people, Network) and whole and percolates(job):
        return percolation.prepare(job, people)
    if isinstance(people, Timed) and timed.suits(job):
        return timed.prepare(job, people)
    if job.measures or job.paired or isinstance(people, Timed):
        from netdemic.simulation.measures import crowds, engine

        return crowds.prepare(job, people) if isinstance(people, Crowd) else engine.prepare(job)
    if isinstance(people, Crowd):
        fleeting = isinstance(people.description, Fleeting | WellMixed)
        return contacts.prepare(job) if fleeting else partnerships.prepare(job, people)
    if job.early_cases is not None:  # A queue knows soonest that a case will infect nobody else.
        return queueing.prepare(job, people)
    rate = disease.beta * max([1, *disease.schedule.values()]) * mean_weight(people.adjacency)
    busy = rate > _CONTACTS_PER_PARTNER / course.means[course.infected].sum()
    return queueing.prepare(job, people) if busy else contacts.prepare(job)
