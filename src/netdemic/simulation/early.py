"""Many short runs, for the measured doubling time and reproduction number."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic.diseases.disease import Disease
from netdemic.populations.base import PopulationLike
from netdemic.populations.network import Network
from netdemic.simulation import beginnings
from netdemic.simulation.engines import make_runs
from netdemic.simulation.percolation.finding import percolates
from netdemic.simulation.scheduling import fill
from netdemic.simulation.simulating import Simulation
from netdemic.starts.start import Start

NO_HORIZON = 1e300


class Early(NamedTuple):
    """One element per run. The first cases are generation 1, and count among the cases."""

    reached: Floats  # When the cumulative cases reached the given number; infinite if never.
    quadrupled: Floats  # When they reached four times that.
    second: Ints  # The cases of generation 2,
    third: Ints  # and of generation 3.
    infections: Ints  # All that the run made.


def early_runs(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    *,
    cases: int,
    runs: int,
    seed: int,
    generations: bool = True,
    until: int = 0,
    first: int = 0,
    threads: int | None = None,
) -> Early:
    """The runs numbered from `first`, each of which stops as soon as its figures are known.

    Where immunity wanes, a reinfection is a case, but neither it nor those that follow from it
    belong to a generation. For the generations alone, `cases=1` is quickest. Without
    `generations`, a run stops at four times `cases`, long before generation 3 is complete.
    But none stops short of `until` cases, unless it dies out.

    One slow case must not keep a large population running to the end. So after 20,000 cases, and
    after four times `cases`, only generations 1 and 2 transmit. A rare very late case of generation
    3 may then be someone whom the epidemic would have reached first. All else is exact.
    """
    job = Simulation.prepare(population, disease, start, times=[NO_HORIZON], seed=seed).job
    job = replace(job, early_cases=cases, early_until=until, generations=generations)
    if isinstance(people := job.population, Network) and percolates(job):
        tally = job.new_tally(runs)
        fill(tally, beginnings.prepare(job, people), first, threads, job.stop, "Simulating")
        infections = tally.sizes
    else:
        tally = make_runs(job, first, runs, threads)
        infections = tally.counts[:, -1, :, -1].sum(axis=1)
    times, counts = tally.early.T[:2], tally.early.T[2:].astype(np.int64)
    return Early(times[0], times[1], counts[0], counts[1], infections)
