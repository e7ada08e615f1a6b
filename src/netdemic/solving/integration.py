"""Integrate any model, to given times or to the end of the epidemic."""

import math

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.feedback import progress
from netdemic.errors import InputError, SolverError
from netdemic.populations.base import Population
from netdemic.solving.march import March
from netdemic.solving.model import Model
from netdemic.solving.own_times import Followed, Horizon, until_settled
from netdemic.solving.problem import Problem, System

_MAX_BYTES = 4 * 2**30


def integrate(
    model: Model[Population], system: System, problem: Problem[Population], times: Floats | Horizon
) -> tuple[Followed, Floats]:
    """The solution at `times`, or at times of its own; and the whole state at the last one."""
    width = 2 * system.kept if system.kept else len(system.initial)
    if not isinstance(times, Horizon) and (needed := 8 * width * len(times)) > _MAX_BYTES:
        raise InputError(
            f"{width:,} variables at {len(times):,} times need {needed / 2**30:.0f} GB. "
            "Ask for fewer times, or use a smaller model."
        )
    march = March(model, system, problem)
    with progress(f"Solving {model.name}") as tick:
        if isinstance(times, Horizon):
            found = until_settled(march, times)
        else:
            found = Followed(times, _at_times(march, times), settled=False)
        tick(1)
    if not math.isfinite(np.add.reduce(found.rows, axis=None)):
        raise SolverError(f"The {model.name} equations overflowed. Rescale the rates or the time.")
    if doubt := march.doubt_troughs(found.t, found.rows):
        found = found._replace(doubt=doubt)
    return found, march.stepper.state


def _at_times(march: March, times: Floats) -> Floats:
    # Stretches pay where a large system may settle, or spend its transmission, before the end.
    brief = times[-1] <= 30 * march.slowest_mean and times[-1] * march.pace <= 1000
    if not march.lopsided and (march.small or (brief and not march.system.kept)):
        return march.advance(times)
    rows, done, tolerance = np.empty(0), 0, march.system.tolerance
    negligible = tolerance * (1e-3 if tolerance < 1e-7 else 1)
    for begin, end in march.stretches():
        inside = times[done : np.searchsorted(times, end, "right")]
        last = done + len(inside) == len(times)
        points = inside if last else np.union1d(inside, [(begin + end) / 2, end])
        found = march.advance(points)
        rows = rows if rows.size else np.empty((len(times), found.shape[1]))
        rows[done : done + len(inside)] = found[np.searchsorted(points, inside)]
        done += len(inside)
        if last or march.settled(march.states(points, found), negligible):
            rows[done:] = found[-1]
            break
        march.drop_spent_transmission(found)
    return rows
