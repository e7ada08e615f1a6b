"""The same runs with transmission a quarter lower or higher, at a small part of their cost."""

from dataclasses import replace

import numpy as np

from netdemic.simulation.simulating import Simulation

FACTORS = (0.75, 1.25)
_FEWEST, _MOST, _CHEAP = 10, 2000, 4e5  # Runs, runs and infections.


def shifted(simulation: Simulation, factor: float) -> Simulation:
    """With the same random numbers. No curves are kept, unless their end is the horizon."""
    job = simulation.job
    times = job.times if job.disease.course.wanes else np.zeros(1)
    job = replace(job, disease=job.disease.with_beta(factor * job.disease.beta), times=times)
    return replace(simulation, job=job, default_times=False)


def modest(runs: int, work: float) -> int:
    """A quarter of so many runs, each of this work in infections; more if they come cheap."""
    return int(min(runs, _MOST, max(runs / 4, _CHEAP / work, _FEWEST)))
