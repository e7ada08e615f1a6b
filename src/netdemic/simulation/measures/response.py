"""What the measures have done so far in one run, and what it has cost."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare, inline
from netdemic.measures.base import COSTS
from netdemic.simulation.measures.agenda import Records
from netdemic.simulation.measures.rules import Row
from netdemic.simulation.parts.spans import Spans

# A run's totals. The costs come first, in the order of `COSTS`.
TIME_AWAY, TIME_AWAY_UNINFECTED, TESTS, DOSES, CLOSURES, FOUND, TRACED = range(len(COSTS))
TOUCHED, CLOCK, PHASE, EVENTS, UNDER_WAY, LOT = range(len(COSTS), len(COSTS) + 6)

PERSON = np.dtype(
    [
        ("held_until", "f8"),  # Till then they neither catch nor transmit.
        ("away_from", "f8"),  # Their latest unbroken time away.
        ("away_until", "f8"),
        ("owed_until", "f8"),  # The end of the spells that have a set length.
        ("away", "f8"),  # The sum of their earlier times away.
        ("traced_at", "f8"),
        ("tracings", "i4"),
        ("touched", "?"),
        ("was_case", "?"),
        ("was_dosed", "?"),
        ("began_immune", "?"),
        ("is_found", "?"),  # In their latest infection.
        ("found_by", "i2"),
        ("findings", "i4"),
        ("infector", "i4"),
        ("key", "u8"),  # Of the draws of their latest infection.
        ("course", "u8"),  # The counter of its course.
        ("state", "i4"),
        ("stage", "i4"),  # How many states it has entered.
        ("state_until", "f8"),
        ("noticed", "i8"),  # A bit for each rule that has had its chance at this infection.
        ("isolated_until", "f8"),
        ("leak", "f8"),  # What isolation leaves of their transmission.
        ("found_at", "f8"),
        ("dosed_at", "f8"),
        ("waiting", "i8"),  # A bit for each rule in whose line they have stood.
    ],
    align=True,
)
PERSON = np.dtype((np.record, PERSON))  # So that fields are attributes without the compiler too.


class Response(NamedTuple):
    """One thread's arrays. The next run's start clears what the last run touched."""

    rules: Records
    spans: Spans
    tables: Floats
    scratch: Floats
    lines: Records
    agenda: Records
    headroom: int  # The most that one event can add to the agenda.
    people: Records  # With a blank record at the end.
    touched: Ints
    totals: Floats
    stream: streams.Stream  # Its second element is the run's key.


@inline
def draws(stream: streams.Stream, key: np.uint64, purpose: int, about: int) -> np.uint64:
    """Move the stream to the numbers that belong to this key, purpose and person, and return
    a key of their own. They are the same in any scenario, whatever else has happened.
    """
    streams.restart(stream, key, (int(purpose) << 32) + int(about))
    return np.uint64(stream[0])


@inline
def touch(people: Records, touched: Ints, totals: Floats, u: int) -> Row:
    """The record of u, which is about to change."""
    person = people[u]
    if not person.touched:
        person.touched, touched[int(totals[TOUCHED])] = True, u
        totals[TOUCHED] += 1
    return person


@bare
def stay_away(person: Row, time: float, length: float, end: float) -> float:
    """Count a spell away, but not its overlap with others. Returns when it ends."""
    until = min(time + length, end)
    if time > person.away_until:
        person.away += person.away_until - person.away_from
        person.away_from = time
    person.away_until = max(person.away_until, until)
    if length < math.inf:
        person.owed_until = max(person.owed_until, until)
    return until


@bare
def add_up_time_away(
    people: Records, touched: Ints, totals: Floats, over: float, horizon: float
) -> None:
    """A spell of a set length counts in full, and one for good until the outbreak is `over`."""
    for u in touched[: int(totals[TOUCHED])]:
        person = people[u]
        until = min(person.away_until, max(person.owed_until, over), horizon)
        person.away += max(until - person.away_from, 0.0)
        totals[TIME_AWAY] += person.away
        totals[TIME_AWAY_UNINFECTED] += 0.0 if person.was_case else person.away
