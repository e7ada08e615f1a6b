"""Draw the first cases and the initially immune, in time proportional to their number."""

from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats, Ints
from netdemic._support.jit import bare
from netdemic.starts.start import Placement

FREE, INFECTED, RECOVERED = 0, 1, 2


class Plan(NamedTuple):
    """A `Placement` in whole numbers of people."""

    members: Ints  # The pools, one after another.
    pools: Ints  # A row per pool: where it begins, its size, the infected, the recovered.
    recovered: int
    protection: Floats  # Empty without vaccination.
    infected: int


def make_plan(placement: Placement, num_nodes: int) -> Plan:
    """The arrays of this placement."""
    sizes = np.array([len(pool.members) for pool in placement.pools] + [num_nodes])
    infected, recovered = placement.in_people(num_nodes)
    pools = np.column_stack([np.cumsum(sizes) - sizes, sizes, infected, recovered])[:-1]
    members = np.concatenate([*(pool.members for pool in placement.pools), np.empty(0, np.int32)])
    protection = np.empty(0) if placement.protection is None else placement.protection
    return Plan(members.astype(np.int32), pools, int(recovered[-1]), protection, int(infected[-1]))


@bare
def place(plan: Plan, stream: streams.Stream, status: Ints, chosen: Ints) -> int:
    """Mark people INFECTED or RECOVERED in `status`, list them in `chosen`, and count them.

    `status` (uint8) must be all FREE, and the caller frees the listed people again.
    """
    count = 0
    for pool in range(len(plan.pools)):
        begin, size, infected, recovered = plan.pools[pool]
        members = plan.members[begin : begin + size]
        count = _draw(members, infected, INFECTED, stream, status, chosen, count)
        count = _draw(members, recovered, RECOVERED, stream, status, chosen, count)
    everyone = plan.members[:0]
    count = _draw(everyone, plan.recovered, RECOVERED, stream, status, chosen, count)
    before = count
    for u in range(len(plan.protection)):
        if status[u] == FREE and streams.uniform(stream) < plan.protection[u]:
            status[u], chosen[count] = RECOVERED, u
            count += 1
    while count > before and count + plan.infected > len(status):  # By chance, too many protected.
        slot = before + streams.below(stream, count - before)
        count -= 1
        status[chosen[slot]], chosen[slot] = FREE, chosen[count]
    return _draw(everyone, plan.infected, INFECTED, stream, status, chosen, count)


@bare
def _draw(
    members: Ints,
    wanted: int,
    mark: int,
    stream: streams.Stream,
    status: Ints,
    chosen: Ints,
    count: int,
) -> int:
    """Mark free people among `members`, or among everyone if that is empty."""
    size = len(members) or len(status)
    for drawn in range(wanted):
        slot = drawn if wanted == size else streams.below(stream, size)
        while status[members[slot] if len(members) else slot] != FREE:
            slot = streams.below(stream, size)
        chosen[count] = members[slot] if len(members) else slot
        status[chosen[count]] = mark
        count += 1
    return count
