"""From a file's times to when each contact begins and ends: the unit, and the resolution."""

import datetime
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats, Ints
from netdemic._support.files import Record
from netdemic._support.text import figure
from netdemic.errors import InputError
from netdemic.io.contacts import Contacts, both_ways
from netdemic.io.options import Options, spelled
from netdemic.io.timed.options import DAY, SECONDS, Timing, amount
from netdemic.io.timed.stamps import DATE_TIMES, DATES, NUMBERS, UNIX, Stamps

_SCANS = (20, 300)  # The seconds between the scans of SocioPatterns' badges, and of phones.
_SAMPLE = 200_000
_LONG_GAP = 27 * DAY  # A slip in the month is the least that is looked for.


class Intervals(NamedTuple):
    """Each contact's times, in seconds from the first beginning, and how they were read."""

    begins: Floats
    ends: Floats
    details: Record


def from_moments(
    stamps: Stamps, pairs: Ints, timing: Timing, notes: list[str], met: Bools | None = None
) -> Intervals:
    """Each row stands for one step of the resolution, which those outside `met` only help find."""
    unit, values = _unit(stamps, timing, notes), stamps.values[:, 0]
    begins, details = _in_seconds(values, stamps.kind, unit)
    if timing.resolution is not None:
        written = amount(timing.resolution) if isinstance(timing.resolution, str) else None
        number, of = written or (
            float(timing.resolution),
            "second" if stamps.kind == UNIX else unit,
        )
        step = number * SECONDS[of]
    else:
        calendar = SECONDS[unit] >= DAY and not (values % 1).any()  # Dates, or numbered days.
        step = SECONDS[unit] if calendar else _resolution(begins, pairs)
        notes.append(
            f"Each row stands for {in_words(step)} of contact. If not, give the likes of "
            f"{spelled('resolution', '5min')}."
        )
    if met is not None:
        begins, details = _in_seconds(values[met], stamps.kind, unit)
    return Intervals(begins, np.round(begins + step, 6), details | {"resolution_seconds": step})


def from_ends(
    stamps: Stamps,
    lines: Ints,
    shown: Callable[[int], str],
    timing: Timing,
    notes: list[str],
    hint: str = "",
) -> Intervals:
    """From a column of beginnings and one of ends. `shown` quotes a row.

    `hint` says why a contact may seem to end before it begins.
    """
    _refuse_backward(stamps.values[:, 1] < stamps.values[:, 0], lines, shown, timing, hint)
    times, details = _in_seconds(stamps.values, stamps.kind, _unit(stamps, timing, notes))
    if stamps.kind == DATES:
        notes.append("A contact lasts to the end of its last date.")
    return Intervals(times[:, 0], times[:, 1] + DAY * (stamps.kind == DATES), details)


def from_durations(
    stamps: Stamps,
    lengths: Stamps,
    lines: Ints,
    shown: Callable[[int], str],
    timing: Timing,
    notes: list[str],
) -> Intervals:
    """`file_unit` is that of whichever of the two does not show its own."""
    _refuse_backward(lengths.values[:, 0] < 0, lines, shown, timing)
    unit = stamps.unit if stamps.unit and not lengths.unit else _unit(stamps, timing, notes)
    begins, details = _in_seconds(stamps.values[:, 0], stamps.kind, unit)
    alike = unit if stamps.kind == NUMBERS or (stamps.kind, unit) == (UNIX, "second") else None
    if not (of := lengths.unit or timing.file_unit or alike):
        raise _unclear("durations", "minute")
    ends = np.round(begins + lengths.values[:, 0] * SECONDS[of], 6)
    return Intervals(begins, ends, details | {"duration_unit": of})


def with_reverses(
    contacts: Contacts, found: Intervals, undirected: Bools, options: Options
) -> Intervals:
    """Add the reverse of each of these contacts, which the file says have no direction."""
    if not undirected.any():
        return found
    both_ways(contacts, undirected, options)
    contacts.details["undirected_rows"] = int(undirected.sum())
    begins, ends = (np.append(times, times[undirected]) for times in (found.begins, found.ends))
    return Intervals(begins, ends, found.details)


def note_gap(found: Intervals, lines: Ints, notes: list[str]) -> None:
    """Point to a time that lies far from the bulk of them, as after 2042 for 2024."""
    if len(lines) < 3:
        return
    both = (found.begins, found.ends)
    sample = np.sort(np.concatenate([times[:: 1 + len(lines) // _SAMPLE] for times in both]))
    outer = max(2, len(sample) // 10)
    least = max(_LONG_GAP, 3 * float(sample[-1 - outer] - sample[outer]))
    if found.ends.max() <= least:
        return
    times = np.concatenate(both)
    order = np.argsort(times, kind="stable")
    gaps = np.diff(times[order])
    if gaps[k := int(gaps.argmax())] > max(least, 2 * np.median(found.ends - found.begins)):
        late = 2 * (k + 1) >= len(times)
        notes.append(
            f"Line {lines[order[k + late] % len(lines)]:,} has a time {roughly(gaps[k])} "
            f"{'after' if late else 'before'} the bulk of the record, with none between. If that "
            "is a slip, mend it: it stretches the record, and thins the summed network."
        )


def roughly(seconds: float) -> str:
    """Such as "11.4 days", in the largest unit of which there are two or more."""
    units = [u for u in ("minute", "hour", "day", "year") if seconds >= 2 * SECONDS[u]]
    count = figure(seconds / SECONDS[unit := units[-1] if units else "second"])
    return f"{count} {unit}{'s' * (count != '1')}"


def in_words(seconds: float) -> str:
    """Such as "20 seconds" or "1 day"."""
    units = [u for u in ("second", "minute", "hour", "day") if seconds % SECONDS[u] == 0]
    count = seconds / SECONDS[unit := units[-1] if units else "second"]
    return f"{count:g} {unit}{'s' * (count != 1)}"


def _refuse_backward(
    backward: Bools, lines: Ints, shown: Callable[[int], str], timing: Timing, hint: str = ""
) -> None:
    if timing.resolution is not None:
        raise InputError(
            "its contacts have their own lengths. Leave out resolution / --resolution."
        )
    if backward.any():
        row = int(backward.argmax())
        if not hint and backward.mean() > 0.5:
            hint = (
                " If that column holds durations, name it as duration_column / --duration-column."
            )
        raise InputError(
            f"the contact on line {lines[row]:,} ends before it begins: {shown(row)}. Mend or "
            f"remove that line.{hint}"
        )


def _unit(stamps: Stamps, timing: Timing, notes: list[str]) -> str:
    if stamps.unit and timing.file_unit not in (None, stamps.unit):
        raise InputError(
            f"its times are {stamps.kind if stamps.kind != NUMBERS else f'in {stamps.unit}s'}. "
            "Leave out file_unit / --file-unit; the unit of the rates is unit / --unit."
        )
    if unit := stamps.unit or timing.file_unit:
        return unit
    distinct = np.unique(stamps.values[:_SAMPLE])
    if len(distinct) < 2 or _step(distinct) not in _SCANS:
        raise _unclear("times", "second")
    notes.append(
        f"Took the times for seconds, since they go in steps of {_step(distinct):g} as a sensor's "
        f"do. If not, give the likes of {spelled('file_unit', 'minute')}."
    )
    return "second"


def _unclear(what: str, example: str) -> InputError:
    return InputError(
        f"it is unclear what unit its {what} are in. Name it, as in "
        f"{spelled('file_unit', example)}, or hour or day."
    )


def _in_seconds(values: Floats, kind: str, unit: str) -> tuple[Floats, Record]:
    """Rounded to microseconds, so that contacts which touch in the file still do."""
    first: float | str = float(values.min())
    seconds = values - values.min()
    seconds *= SECONDS[unit]
    if kind in (UNIX, DATES, DATE_TIMES):
        since = datetime.timedelta(seconds=float(first) * SECONDS[unit])
        first = (datetime.datetime(1970, 1, 1) + since).isoformat(" ").removesuffix(" 00:00:00")
    details = {"times": kind, "file_unit": unit, "first_time": first}
    return np.round(seconds, 6, out=seconds), details


def _step(distinct: Floats) -> float:
    """The grid on which these increasing times lie, even if it shifts between sessions."""
    gaps = np.rint(np.diff(distinct) * 1e6).astype(np.int64)
    sizes, counts = np.unique(gaps[gaps > 0], return_counts=True)
    if not len(sizes):
        return 0.0
    usual = sizes[counts.argmax()]
    return float(usual if np.mean(gaps % usual == 0) >= 0.9 else np.gcd.reduce(sizes)) / 1e6


def _resolution(times: Floats, pairs: Ints) -> float:
    """The step of the grid, unless the pairs themselves are recorded at another pace."""
    advice = f"Say how long a contact lasts, as in {spelled('resolution', '20s')}."
    if not (step := _step(np.unique(times))):
        raise InputError(f"all its rows have one time, which shows no resolution. {advice}")
    ends = np.sort(pairs[:_SAMPLE], axis=1).astype(np.int64)
    pair = ends[:, 0] << 32 | ends[:, 1]
    order = np.lexsort((times[:_SAMPLE], pair))
    gaps = np.diff(times[order])[np.diff(pair[order]) == 0]
    joined = np.count_nonzero(np.isclose(gaps, step))
    if step <= 1 and joined <= 0.05 * np.count_nonzero(gaps):
        raise InputError(f"its times are single moments, and show no resolution. {advice}")
    return step
