"""Whether, and from when, the prevalence of simulated runs has stopped drifting."""

import math

import numpy as np

from netdemic._support.arrays import Floats
from netdemic.diseases.course import Course

BLOCKS = 64  # Runs keep their exact mean prevalence in this many equal parts of the time.
_DRIFT = 0.01  # Of the level: the drift that is always allowed,
_MOST_NOISE = 0.2  # and the most that noise can excuse.
_PARTS = 8


def mean_course(course: Course) -> float:
    """The mean time from infection to the last change of state."""
    visits = np.linalg.solve(
        np.eye(len(course.names) - 1) - course.moves[1:, 1:].T, course.entry[1:]
    )
    return float(visits @ np.nan_to_num(course.means[1:], posinf=0))


def averages(levels: Floats, begin: float, end: float = 1.0) -> Floats:
    """Each run's mean of its blocks between these shares of the whole time."""
    edges = np.linspace(0, 1, levels.shape[1] + 1)
    weights = np.diff(np.clip(edges, begin, end))
    return np.asarray(levels @ weights / weights.sum())


def is_steady(levels: Floats, begin: float, horizon: float, course: Course) -> bool:
    """Whether the runs' mean is the same in both halves of the time from `begin` to `horizon`.

    Noise is judged by how ragged each run is. Their spread would not do, since it is widest just
    while they grow.
    """
    if horizon - begin <= max(mean_course(course), horizon * _PARTS / BLOCKS / 2):
        return False
    edges = np.linspace(begin / horizon, 1, _PARTS + 1)
    parts = np.array([averages(levels, *edges[n : n + 2]) for n in range(_PARTS)])
    drift = parts[_PARTS // 2 :].mean() - parts[: _PARTS // 2].mean()
    variance = np.mean(np.diff(parts, 2, axis=0) ** 2) / 6
    noise = 3 * math.sqrt(4 * variance / parts.size)
    return bool(abs(drift) <= _DRIFT * parts.mean() + min(noise, _MOST_NOISE * parts.mean()))


def settled_from(
    levels: Floats, last_change: float, horizon: float, course: Course
) -> float | None:
    """Half or three quarters of the way from the schedule's last change, if steady from then."""
    begins = (last_change + share * (horizon - last_change) for share in (0.5, 0.75))
    return next((begin for begin in begins if is_steady(levels, begin, horizon, course)), None)
