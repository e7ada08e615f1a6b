"""Follow the number of infectious people in continuous time, for its exact peak and its averages.

Each rise and fall is logged, in any order. Sorting them would cost as much as the run. So they are
counted into bins of time, and only the bins whose rises could lift the level to a record are looked
into. Where immunity wanes, the past is dealt with and dropped as the run goes on.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.diseases.course import Course

# Whole numbers: the lengths of the two lists, the level before them, the peak so far, and the
# length at which to catch up.
_FALLS, _RISES, _LEVEL, PEAK, _DUE = range(5)
# Times: the end of what has been dealt with, the latest rise, and the peak's.
_SINCE, _LATEST, PEAK_TIME = range(3)
LOST = -1  # The peak of a run whose changes did not fit.
_BATCH, _FEW, _STRETCH = 2048, 32, 1024


class Log(NamedTuple):
    """One thread's changes of prevalence."""

    times: Floats  # A row of falls, and one of rises.
    counts: Ints
    marks: Floats
    bins: Ints  # Each bin's falls, its rises, and the level before it.
    places: Ints  # The bins of a stretch of changes.
    blocks: Floats  # Each block's net change, and what those changes add to its own average.
    horizon: float


def new_log(course: Course, size: int, horizon: float, blocks: int) -> Log:
    """An empty log, which averages over that many equal parts of the time up to `horizon`."""
    # Relapses have no limit, so this is far more room than their mean needs. Untouched, it is free.
    visits = np.linalg.inv(np.eye(len(course.names) - 1) - course.moves[1:, 1:])
    spells = (visits @ (course.infectiousness[1:] > 0)).max()
    room = math.ceil(spells * (3 * size + 1000)) + _BATCH
    return Log(
        times=np.empty((2, room)),
        counts=np.zeros(16, np.int64),
        marks=np.zeros(16),
        bins=np.empty((3, 8 * math.isqrt(room) + 16), np.int32),
        places=np.empty(_STRETCH, np.uint32),
        blocks=np.zeros((2, blocks)),
        horizon=horizon,
    )


@inline
def clear(log: Log) -> None:
    """Begin a run."""
    log.counts.fill(0)
    log.marks.fill(0)
    log.blocks.fill(0)
    log.counts[_DUE] = _BATCH


@inline
def change(log: Log, time: float, rising: bool) -> None:
    """Someone becomes infectious at `time`, or ceases to be."""
    if rising:
        _append(log, _RISES, time)
        if time > log.marks[_LATEST]:
            log.marks[_LATEST] = time
    else:
        _append(log, _FALLS, time)


@bare
def add_stays(log: Log, entries: Floats, periods: Floats, count: int) -> None:
    """As `change`, for both ends of many stays. Those of no length are left out."""
    logged, kept, latest = log.counts[_RISES], count, log.marks[_LATEST]
    if logged + count <= log.times.shape[1]:
        falls, rises, kept = log.times[_FALLS, logged:], log.times[_RISES, logged:], 0
        highest = np.float64(latest).view(np.int64)  # Bits compare in vectors, and in this order.
        for i in range(np.uint64(count)):
            rises[i], falls[i] = entries[i], entries[i] + periods[i]
            kept += periods[i] > 0
            highest = max(highest, np.float64(entries[i] if periods[i] > 0 else 0.0).view(np.int64))
        place, log.marks[_LATEST] = 0, np.int64(highest).view(np.float64)
        for i in range(count if kept < count else 0):
            rises[place], falls[place] = rises[i], falls[i]
            place += periods[i] > 0
    log.counts[_RISES] = log.counts[_FALLS] = logged + kept


@inline
def _append(log: Log, side: int, time: float) -> None:
    count = log.counts[side]
    log.counts[side] = count + 1
    if count < log.times.shape[1]:
        log.times[side, np.uint64(count)] = time


@inline
def catch_up(log: Log, now: float) -> None:
    """Make room if it is time to. Every change up to `now` must have been logged."""
    if log.counts[_FALLS] >= log.counts[_DUE] and now > 0:
        _deal_with(log, now)


@inline
def finish(log: Log, averages: Floats) -> None:
    """End a run: find its peak, and write the mean number of infectious people in each block."""
    _deal_with(log, log.horizon)
    level = 0.0
    for block in range(len(averages)):
        averages[block] = level + log.blocks[1, block]
        level += log.blocks[0, block]


@bare
def _deal_with(log: Log, now: float) -> None:
    """Search and drop the changes up to `now`."""
    counts, blocks = log.counts, log.blocks.shape[1]
    if max(counts[_FALLS], counts[_RISES]) > log.times.shape[1] or counts[PEAK] == LOST:
        counts[_FALLS], counts[_RISES], counts[PEAK] = 0, 0, LOST
        return
    falls, rises = log.times[_FALLS, : counts[_FALLS]], log.times[_RISES, : counts[_RISES]]
    counts[_FALLS], counts[_RISES] = _future_first(falls, now), _future_first(rises, now)
    falls, rises = falls[counts[_FALLS] :], rises[counts[_RISES] :]
    if blocks:
        per_time = blocks / log.horizon if log.horizon else 0.0
        for times, sign in ((falls, -1.0), (rises, 1.0)):
            for time in times:
                block = min(int(time * per_time), blocks - 1)
                log.blocks[0, block] += sign
                log.blocks[1, block] += sign * (block + 1 - time * per_time)
    _search(log, falls, rises, log.marks[_SINCE], min(log.marks[_LATEST], now))
    counts[_LEVEL] += len(rises) - len(falls)
    counts[_DUE], log.marks[_SINCE] = 2 * counts[_FALLS] + _BATCH, now


@bare
def _future_first(times: Floats, now: float) -> int:
    """Move the times after `now` to the front, and count them."""
    future = 0
    for place in range(len(times) if now < math.inf else 0):
        time = times[place]
        times[place], times[future] = times[future], time
        future += time > now
    return future


class _Bins(NamedTuple):
    """Equal parts of the time from `low` on, and a last one for all that is later."""

    low: float
    per_time: float
    beyond: float


@inline
def _bin_of(bins: _Bins, time: float) -> np.uint64:
    return np.uint64(np.int32(min((time - bins.low) * bins.per_time, bins.beyond)))


@inline
def _bins_of(times: Floats, bins: _Bins, places: Ints) -> np.uint64:
    """Find the bins of the first times, in a loop that takes several at once, and count them."""
    count = np.uint64(min(len(times), len(places)))
    for i in range(count):
        places[i] = _bin_of(bins, times[i])
    return count


@bare
def _count(times: Floats, bins: _Bins, places: Ints, counts: Ints) -> None:
    """Count the times in each bin."""
    for b in range(int(bins.beyond) + 1):
        counts[b] = 0
    for begin in range(0, len(times), len(places)):
        for i in range(_bins_of(times[begin:], bins, places)):
            counts[places[i]] += 1


@bare
def _search(log: Log, falls: Floats, rises: Floats, low: float, high: float) -> None:
    """Raise the peak if these changes beat it. None is before `low`, and no rise after `high`."""
    down, up, before = log.bins[0], log.bins[1], log.bins[2]
    level, record = log.counts[_LEVEL], log.counts[PEAK] + 1
    while True:
        count = 1 + min(len(rises) // 2, int(8 * math.sqrt(len(rises))))
        bins = _Bins(low, (count - 0.5) / max(high - low, 1e-280), float(count))
        _count(falls, bins, log.places, down)
        _count(rises, bins, log.places, up)
        for b in range(count):
            before[b], level = level, level + up[b] - down[b]
            record = max(record, level)
        first, last, hopeful = count, -1, 0
        for b in range(count):
            if up[b] and before[b] + up[b] >= record:
                first, last, hopeful = min(first, b), b, hopeful + up[b]
            else:
                up[b] = 0
        if not hopeful:
            return
        zoom = hopeful > _FEW and high > low and 2 * (last - first + 1) < count
        for b in range(first, last if zoom else first):
            up[b] = 1
        falls = falls[: _keep(falls, bins, log.places, up)]
        rises = rises[: _keep(rises, bins, log.places, up)]
        if not zoom:
            _sweep(log, falls, rises, bins)
            return
        level, low, high = before[first], high, low
        for time in rises:
            low, high = min(low, time), max(high, time)
        for time in falls:
            low = min(low, time)


@bare
def _keep(times: Floats, bins: _Bins, places: Ints, wanted: Ints) -> int:
    """Move the times in the wanted bins to the front, and count them."""
    kept = 0
    for begin in range(0, len(times), len(places)):
        stretch = times[begin:]
        for i in range(_bins_of(stretch, bins, places)):
            times[np.uint64(kept)] = stretch[i]
            kept += wanted[places[i]] != 0
    return kept


@inline
def _sweep(log: Log, falls: Floats, rises: Floats, bins: _Bins) -> None:
    """Go through the changes of some whole bins in order of time."""
    _sort(falls)
    _sort(rises)
    current, level, fallen = np.uint64(bins.beyond), 0, 0
    for time in rises:
        if _bin_of(bins, time) != current:
            current = _bin_of(bins, time)
            level = log.bins[2, current]
        while fallen < len(falls) and falls[fallen] <= time:
            level -= _bin_of(bins, falls[fallen]) == current
            fallen += 1
        level += 1
        if level > log.counts[PEAK]:
            log.counts[PEAK], log.marks[PEAK_TIME] = level, time


@bare
def _sort(times: Floats) -> None:
    """Shell's sort. Numba's own makes an array, which a bare kernel cannot."""
    gap = len(times)
    while gap > 1:
        gap = 1 if gap < 16 else gap * 3 // 8 | 1
        for end in range(gap, len(times)):
            time, place = times[end], end
            while place >= gap and times[place - gap] > time:
                times[place], place = times[place - gap], place - gap
            times[place] = time
