"""Solve at times that follow from what happens: close where curves bend, until they settle."""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats
from netdemic.errors import SolverError
from netdemic.solving import waves
from netdemic.solving.march import March
from netdemic.solving.model import Uses

_POINTS = 32  # Per stretch of time; there are four stretches to each doubling of time.
_MOST_POINTS = 8192
# How far from a straight line, as a share of its range, a state may be between times: before a
# stretch is solved again more finely, and for a point to be left out.
_ROUGH, _STRAIGHT = 4e-3, 2e-4
# Where immunity wanes, the solver gives up waiting after this much work and these many courses.
_WORK, _COURSES = 5e7, 30
_NEARLY = 2e-4  # The drift that then counts as settled, as a share of the prevalence.
_CLOSED = 8  # For more drift than that, a closure gets this many times as long.


class Horizon(NamedTuple):
    """How long to go on for an epidemic that does not settle."""

    end: float = np.inf
    patience: float = 1.0  # Multiplies the budget.


class Followed(NamedTuple):
    """The rows at the times, whether they reach the end, and the waves if they do not."""

    t: Floats
    rows: Floats
    settled: bool
    cycle: waves.Cycle | None = None
    doubt: str | None = None  # About a wave that follows a deep trough.


def until_settled(march: March, horizon: Horizon) -> Followed:
    """The times include each change of beta, and the peak."""
    course, kinks = march.disease.course, np.array(march.changes)
    times, rows = np.zeros(1), list(march.advance(np.zeros(1)))
    states = march.states(times, np.array(rows))
    tolerance, length = max(1e-7, march.system.tolerance), course.means[np.isfinite(course.means)]
    closed = Uses.CHANCE not in march.model.uses  # A finite population's infection always ends.
    patience = horizon.patience * (_CLOSED if closed else 1)
    settled, cycle, count = False, None, _POINTS
    for number, (begin, end) in enumerate(march.stretches(), 1):
        span = begin, min(end, horizon.end)
        points, found, recent, count = _resolved(march, span, count, states)
        rows += [row.copy() for row in found]
        times, states = np.concatenate([times, points]), np.concatenate([states, recent])
        if number % 4 == 1:
            needless = _needless(times, states, (end - begin) / _POINTS) & ~np.isin(times, kinks)
            keep = np.flatnonzero(~needless)
            times, states, rows = times[keep], states[keep], [rows[index] for index in keep]
        if (settled := march.settled(recent, tolerance) and number >= 4) or end >= horizon.end:
            cycle = None
            break
        if course.wanes and not march.changes:
            since = times >= march.last_change
            cycle = waves.cycle(times[since], states[since] @ (course.infectiousness > 0))
            courses = (end - march.last_change) / (length.sum() or 1)
            spent = min(march.work / _WORK, courses / _COURSES)
            settled = (
                spent >= horizon.patience
                and closed
                and march.settled(recent, max(_NEARLY, tolerance))
            )
            if settled or spent >= patience or (cycle and cycle.steady):
                break
        if recent.min() < -1e-3:
            march.doubt_troughs(times, np.array(rows))
            raise SolverError(
                f"The {march.model.name} equations broke down by t = {end:g}. Simulate."
            )
        march.drop_spent_transmission(found)
        march.drop_lost_infection(recent)
    solved = np.empty((len(rows), len(rows[0])))
    for index in reversed(range(len(rows))):  # Row by row, so that no second copy is held.
        solved[index] = rows.pop()
    return Followed(*_with_peaks(march, times, solved, kinks), settled, cycle)


def _resolved(
    march: March, span: tuple[float, float], count: int, earlier: Floats
) -> tuple[Floats, Floats, Floats, int]:
    """A stretch's times, rows and states, at enough points; and how many the next should try."""
    go_back, kinks = march.bookmark(), [time for time in march.changes if time < span[1]]
    while True:
        points = np.union1d(np.linspace(*span, count + 1)[1:], [k for k in kinks if k > span[0]])
        found = march.advance(points)
        states = march.states(points, found)
        ranges = np.ptp(np.vstack([earlier, states]), axis=0) + 1e3 * march.system.tolerance
        bends = _bends(np.append(span[0], points), np.vstack([earlier[-1], states]))
        rough = (bends / ranges)[~np.isin(points[:-1], kinks)].max()
        if rough <= _ROUGH or count >= _MOST_POINTS:
            return points, found, states, max(count // 4 if rough < _ROUGH / 64 else count, _POINTS)
        go_back()
        count *= 4


def _bends(times: Floats, states: Floats) -> Floats:
    """How far each inner point lies from the line through its neighbours."""
    along = ((times[1:-1] - times[:-2]) / (times[2:] - times[:-2]))[:, None]
    return np.asarray(abs(states[:-2] + along * (states[2:] - states[:-2]) - states[1:-1]))


def _needless(times: Floats, states: Floats, spacing: float) -> Bools:
    """Alternate points that are closer than `spacing` and lie on the line through their sides."""
    needless, span = np.zeros(len(times), dtype=bool), times[2:] - times[:-2]
    straight = (_bends(times, states) <= _STRAIGHT * np.ptp(states, axis=0) + 1e-15).all(axis=1)
    # Only the midpoint of an aligned cell goes, so what is left stays on a binary grid.
    middle = (2 * (times[1:-1] - times[:-2]) == span) & (times[:-2] % span == 0)
    needless[1:-1] = straight & (span <= spacing) & middle
    return needless


def _with_peaks(march: March, t: Floats, rows: Floats, kinks: Floats) -> tuple[Floats, Floats]:
    """Add the time of the highest prevalence, in the population and in each group."""
    system, beta = march.system, march.disease.beta_at(t)
    seen = [system.observe(rows, beta)]
    if system.observe_groups and march.problem.population.cohorts().group is not None:
        seen += system.observe_groups(rows, beta)
    infectious = march.disease.course.infectiousness > 0
    crests = (waves.highest(t, each.states @ infectious, kinks) for each in seen)
    added = {crest.time: crest.weights @ rows[crest.near] for crest in crests if crest}
    if not (times := sorted(added)):
        return t, rows
    places = np.searchsorted(t, times)
    return np.insert(t, places, times), np.insert(rows, places, [added[x] for x in times], axis=0)
