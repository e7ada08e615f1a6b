"""Simulate until the mean curve is known well enough, or the budget is spent."""

import math

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.results.ensemble import Ensemble
from netdemic.simulation.simulating import Simulation
from netdemic.starts.start import Start

# The budget counts work rather than seconds, so that a seed fixes the result on any machine.
MAX_RUNS = 50_000
MAX_INFECTIONS = 2e8
_MAX_BYTES = 2**29
_FIRST_RUNS = 16


def settled_runs(
    population: Population,
    disease: Disease,
    start: Start,
    *,
    tolerance: float,
    max_runs: int | None,
    times: Floats | None,
    seed: int,
    threads: int | None,
) -> tuple[Ensemble, float, int]:
    """The runs, the largest standard error of any state's mean, and the budget in runs."""
    simulation = Simulation.prepare(population, disease, start, times=times, seed=seed)
    fixed = isinstance(population, Network)
    first = min(_FIRST_RUNS, max_runs or _FIRST_RUNS)
    if not len(simulation.job.times):
        pilot = simulation.gather([simulation.run(0, first, threads=threads)])
        if pilot.final_sizes.min() < pilot.final_sizes.max() / 2 or _work(pilot, fixed) < 100:
            # Runs differ widely, and the grid must not miss a rare large one.
            more = min(1000, max_runs or 1000, math.ceil(1e7 / _work(pilot, fixed)))
            pilot = simulation.gather([simulation.run(0, max(more, first), threads=threads)])
        simulation = Simulation.prepare(population, disease, start, times=_grid(pilot), seed=seed)
    batches = [simulation.run(0, first, threads=threads, risk=fixed)]
    while True:
        runs = simulation.gather(batches)
        work = _work(runs, fixed) * (4 if disease.course.wanes or disease.schedule else 1)
        affordable = min(MAX_RUNS, MAX_INFECTIONS / work, _MAX_BYTES / runs.tallies[0].nbytes)
        budget = max_runs or max(int(affordable), runs.runs)
        spread = max(runs[name].std(axis=0, ddof=1).max() for name in runs.states)
        # Bands, risks and rare fizzles need more runs than the mean does, if they come cheap.
        enough = min(1000, 4e6 / work)
        if (
            spread / math.sqrt(runs.runs) < tolerance and runs.runs >= enough
        ) or runs.runs >= budget:
            return runs, float(spread / math.sqrt(runs.runs)), budget
        wanted = max(1.1 * max((spread / tolerance) ** 2, runs.runs), enough)
        more = math.ceil(min(wanted, budget, 16 * runs.runs)) - runs.runs
        batches.append(simulation.run(runs.runs, more, threads=threads, risk=fixed))


def _work(runs: Ensemble, fixed: bool) -> float:
    """Infections per run. Changing partnerships make events whether or not anyone is infected."""
    infections = max(runs["cumulative"][:, -1].mean(), runs.final_sizes.mean()) * runs.num_nodes
    return float(max(infections, 1) + (0 if fixed else 20 * runs.num_nodes))


def _grid(pilot: Ensemble) -> Floats:
    """Close times while much is happening, and then a few until well after the last run ends."""
    means = np.array([pilot[name].mean(axis=0) for name in pilot.states])
    moving = abs(means - means[:, -1:]) > 0.005 * np.ptp(means, axis=1).max()
    busy = pilot.t[np.flatnonzero(moving.any(axis=0)).max(initial=0) + 1]
    step = float(f"{busy / 200:.2g}")
    close = step * np.arange(201)
    return np.append(close, np.geomspace(close[-1], 2 * max(pilot.t[-1], close[-1]), 17)[1:])
