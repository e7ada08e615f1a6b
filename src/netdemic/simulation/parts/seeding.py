"""Draw the first cases and the initially immune, in time proportional to their number."""

from netdemic._support import streams
from netdemic._support.arrays import Ints
from netdemic._support.jit import bare, inline
from netdemic.starts.placement import Placement, Plan, Quota

FREE, INFECTED, RECOVERED = 0, 1, 2
_DOSED = 4  # A further bit, while a pool's doses are given.


def make_plan(placement: Placement, num_nodes: int) -> Plan:
    """The arrays of this placement."""
    return placement.in_people(num_nodes)


@bare
def place(plan: Plan, stream: streams.Stream, status: Ints, chosen: Ints) -> int:
    """Mark people INFECTED or RECOVERED in `status`, list them in `chosen`, and count them.

    `status` (uint8) must be all FREE, and the caller frees the listed people again.
    """
    count = _fill(plan.pool_infected, INFECTED, 1.0, stream, status, chosen, 0)
    count = _fill(plan.pool_recovered, RECOVERED, 1.0, stream, status, chosen, count)
    everyone = plan.doses.members[:0]
    before = count = _draw(everyone, plan.recovered, RECOVERED, stream, status, chosen, count)
    count = _fill(plan.doses, _DOSED, plan.efficacy, stream, status, chosen, count)
    while count > before and count + plan.infected > len(status):  # Some doses came too late.
        slot = before + streams.below(stream, count - before)
        count -= 1
        status[chosen[slot]], chosen[slot] = FREE, chosen[count]
    return _draw(everyone, plan.infected, INFECTED, stream, status, chosen, count)


@bare
def _fill(
    quota: Quota,
    mark: int,
    efficacy: float,
    stream: streams.Stream,
    status: Ints,
    chosen: Ints,
    count: int,
) -> int:
    """Give the mark to each pool's share of the quota."""
    if not quota.total:
        return count
    offset = min(streams.uniform(stream), 1 - 1e-7) if quota.due[-1] and len(quota.due) > 1 else 0.0
    goal, given = count + quota.total, 0
    for pool in range(len(quota.pools)):
        begin, size, wanted, left = quota.pools[pool]
        owed = int(quota.due[pool] + offset) - given
        if owed >= left or (owed > 0 and streams.below(stream, left) < owed):
            wanted, given = wanted + 1, given + 1
        members = quota.members[begin : begin + size]
        if mark == _DOSED:
            count = _dose(members, wanted, efficacy, stream, status, chosen, count)
        else:
            count = _draw(members, wanted, mark, stream, status, chosen, count)
    if mark == _DOSED:
        return count
    return _draw(quota.members, goal - count, mark, stream, status, chosen, count)


@inline
def _dose(
    members: Ints,
    wanted: int,
    efficacy: float,
    stream: streams.Stream,
    status: Ints,
    chosen: Ints,
    count: int,
) -> int:
    """Give doses to that many of `members`, whatever their status, and mark the protected."""
    for drawn in range(wanted):
        u = members[drawn if wanted == len(members) else streams.below(stream, len(members))]
        while status[u] & _DOSED:
            u = members[streams.below(stream, len(members))]
        if status[u] == FREE and (efficacy == 1 or streams.uniform(stream) < efficacy):
            status[u], chosen[count] = RECOVERED, u
            count += 1
        status[u] |= _DOSED
    for u in members[: len(members) if wanted else 0]:
        status[u] &= _DOSED - 1
    return count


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
    """Mark free people among `members`, as far as there are any; among everyone if it is empty."""
    size = len(members) or len(status)
    if wanted and len(members) and count + wanted > size:
        free = 0
        for u in members:
            free += status[u] == FREE
        wanted = min(wanted, free)
    for drawn in range(wanted):
        slot = drawn if wanted == size else streams.below(stream, size)
        while status[members[slot] if len(members) else slot] != FREE:
            slot = streams.below(stream, size)
        chosen[count] = members[slot] if len(members) else slot
        status[chosen[count]] = mark
        count += 1
    return count
