"""Hold the summed network against the timed contacts that it was summed from."""

import math
from dataclasses import replace

from netdemic.populations.timed import Timed
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Summed
from netdemic.simulation.simulating import Simulation


def against_summed(
    simulation: Simulation, timed: Timed, runs: Ensemble, threads: int | None
) -> Summed:
    """Simulate as often on the summed network, at the times of `runs`.

    It is accurate by the models' standard: a percentage point, or a tenth of a smaller outbreak,
    beyond twice the noise.
    """
    job = replace(simulation.job, population=timed.summed(), times=runs.t)
    fixed = replace(simulation, job=job, default_times=False)
    others = fixed.gather([fixed.run(0, runs.runs, threads=threads)])
    error = max(
        abs(others["S"].mean(axis=0) - runs["S"].mean(axis=0)).max(),
        abs(others.final_sizes.mean() - runs.final_sizes.mean()),
    )
    noise = math.hypot(*(each["S"].std(axis=0).max() for each in (runs, others))) / runs.runs**0.5
    allowed = min(0.01, runs.final_sizes.mean() / 10) + 2 * noise
    return Summed(float(others.final_sizes.mean()), float(error), bool(error <= allowed))
