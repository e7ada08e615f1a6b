"""Things to come, earliest first.

A four-way heap in one array of records, whose first element holds the length. Numba's `heapq`
needs a list, which only kernels with reference counting can use, and which cannot outlive a call.
"""

import numpy as np
from numpy.typing import NDArray

from netdemic._support.jit import bare, inline
from netdemic.simulation.parts.numbers import wide

Records = NDArray[np.void]

# The kinds of event. What `other` and `number` hold is said beside each.
CONTACT = 0  # The stub along which `who` makes it, and how many came before on that stub.
INFECTION = 1  # The infector, or −1. The world has counted the infection already.
PROGRESS = 2  # `who` enters their next state.
FINDING = 3  # Nothing, and the rule that finds `who`.
REACTION = 4  # Whatever the rule needs, and the rule.

_EVENT = np.dtype(
    [("time", "f8"), ("kind", "i4"), ("who", "i4"), ("other", "i4"), ("number", "i4")], align=True
)
_EVENT = np.dtype((np.record, _EVENT))  # So that fields are attributes without the compiler too.


def new_agenda(room: int) -> Records:
    """An empty one. Those who push must see that there is room."""
    return np.zeros(room + 1, _EVENT)


@inline
def length(agenda: Records) -> int:
    """How many events wait."""
    return int(agenda[0].who)


@inline
def next_time(agenda: Records) -> float:
    """That of the earliest event; infinite if there is none."""
    return float(agenda[1].time) if agenda[0].who else np.inf


@inline
def clear(agenda: Records) -> None:
    """Drop all events."""
    agenda[0].who = 0


@bare
def push(agenda: Records, time: float, kind: int, who: int, other: int, number: int) -> None:
    """Add an event. The four numbers should be `wide`."""
    agenda[0].who += 1
    place = np.uint64(agenda[0].who)
    while place > 1:
        parent = (place + np.uint64(2)) >> np.uint64(2)
        if agenda[parent].time <= time:
            break
        agenda[place], place = agenda[parent], parent
    event = agenda[place]
    event.time, event.kind, event.who, event.other, event.number = time, kind, who, other, number


@inline
def pop(agenda: Records) -> tuple[float, int, int, int, int]:
    """Remove the earliest event, and return what `push` was given."""
    top, last = agenda[1], wide(agenda[0].who)
    time, kind, who, other, number = top.time, top.kind, top.who, top.other, top.number
    _sink(agenda, last)
    return time, wide(kind), wide(who), wide(other), wide(number)


@bare
def _sink(agenda: Records, last: int) -> None:
    """Fill the gap at the top with the last event."""
    agenda[0].who -= 1
    time, place = agenda[last].time, 1
    while 4 * place - 2 < last:
        best = 4 * place - 2
        earliest = agenda[np.uint64(best)].time
        for step in range(1, 4):
            child = min(4 * place - 2 + step, last)
            sooner = agenda[np.uint64(child)].time < earliest
            best, earliest = child if sooner else best, min(agenda[np.uint64(child)].time, earliest)
        if time <= earliest:
            break
        agenda[np.uint64(place)], place = agenda[np.uint64(best)], best
    agenda[place] = agenda[last]
