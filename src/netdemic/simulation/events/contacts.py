"""Exact simulation by contacts: for waning immunity, a schedule, or fleeting partnerships.

Infected people make contacts at beta times their strength, which is their degree or the sum of
their weights. Many contacts infect nobody, but each costs the same whatever the degrees (Cota and
Ferreira's phantom processes). To choose who makes one, people are listed in classes whose strengths
lie within a factor of two, and a class's contacts come at the rate of its strongest member.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Bools, Floats, Ints, totals
from netdemic._support.jit import bare, inline
from netdemic.populations.arguments import as_network
from netdemic.populations.changing import Crowd
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, World
from netdemic.simulation.events.strangers import Strangers, meet, strangers_in
from netdemic.simulation.parts.job import Engine, Job, Tally
from netdemic.simulation.parts.transmissions import first_from, running_weights


class _Roster(NamedTuple):
    """Who may be infected now. Someone who has recovered is struck off when next chosen."""

    strength: Floats
    rank: Ints  # Each person's class.
    unit: float
    caps: Ints  # The top strength of each class, in whole units so that sums stay exact.
    begins: Ints
    reachable: int  # The people with any strength.
    lengths: Ints
    members: Ints
    listed: Bools


def prepare(job: Job) -> Engine:
    """The engine for a `Network`, or a crowd that is `Fleeting` or `WellMixed`."""
    people, strangers, first, partners, running = job.population, None, None, None, None
    strength = people.degrees.astype(float)
    if isinstance(people, Crowd):
        strangers = strangers_in(people)
    else:
        people = as_network(people)
        first, partners, weights = people.adjacency
        if (running := running_weights(people.adjacency)) is not None:
            strength = totals(people.stub_owners(), weights, people.size)
    unit = 2.0 ** math.floor(math.log2(strength.mean() or 1) - 5)
    units = np.ceil(strength / unit).astype(np.int64)
    exponents = np.frexp(units)[1]
    order = np.argsort(-totals(exponents, units), kind="stable")  # The busiest class first.
    rank = np.argsort(order)[exponents].astype(np.uint8)
    sizes, caps = np.bincount(rank), np.zeros(rank.max() + 1, np.int64)
    np.maximum.at(caps, rank, units)
    shared = (strength, rank, unit, caps, np.cumsum(sizes) - sizes, np.count_nonzero(units))

    def arguments() -> tuple[object, ...]:
        size = people.size
        lists = np.zeros(len(caps) + 16, np.int64), np.empty(size, np.uint32), np.zeros(size, bool)
        return _Roster(*shared, *lists), first, partners, running, strangers  # type: ignore[arg-type]

    return contagion.workers(job, _runs, arguments)


@bare
def _runs(
    world: World,
    tally: Tally,
    first_run: int,
    roster: _Roster,
    first: Ints,
    partners: Ints,
    running: Floats | None,
    strangers: Strangers | None,
) -> bool:
    caps, lengths, members = roster.caps, roster.lengths, roster.members
    for row in range(len(tally.sizes)):
        total, left, time, phase, events = 0, roster.reachable, 0.0, 0, 0
        for u in world.reached[: contagion.begin_run(world, first_run + row)]:
            total += _enlist(roster, u) if world.people[u, DONE_AT] > 0 else 0
            left -= roster.strength[u] > 0
        while left > 0 or world.horizon < math.inf:
            time, phase = contagion.next_event(world, time, phase, total * roster.unit, 0.0)
            events += 1
            if time == math.inf:
                break
            if contagion.hopeless(world, events):
                return False
            drawn, c = streams.below(world.stream, total), 0
            while drawn >= lengths[c] * caps[c]:
                drawn, c = drawn - lengths[c] * caps[c], c + 1
            slot = roster.begins[c] + drawn // caps[c]
            u = members[slot]
            if time >= world.people[u, DONE_AT]:
                total, lengths[c], roster.listed[u] = total - caps[c], lengths[c] - 1, False
                members[slot] = members[roster.begins[c] + lengths[c]]
                continue
            along = (drawn % caps[c] + streams.uniform(world.stream)) * roster.unit
            if along < roster.strength[u]:
                v = _partner(first, partners, running, strangers, u, along, world.stream)
                if contagion.transmits(world, u, v, time):
                    contagion.infect(world, v, time)
                    contagion.passed_on(world, u, v, time, world.people[v, DONE_AT])
                    total, left = total + _enlist(roster, v), left - 1
        for c in range(len(caps)):
            for u in members[roster.begins[c] : roster.begins[c] + lengths[c]]:
                roster.listed[u] = False
            lengths[c] = 0
        contagion.end_run(world, tally, row)
        if world.stop[0]:
            break
    return True


@inline
def _enlist(roster: _Roster, u: int) -> int:
    """List u, and return what that adds to the total strength."""
    if roster.listed[u]:
        return 0
    c, roster.listed[u] = roster.rank[u], True
    roster.members[roster.begins[c] + roster.lengths[c]] = u
    roster.lengths[c] += 1
    return int(roster.caps[c])


@inline
def _partner(
    first: Ints | None,
    partners: Ints,
    running: Floats | None,
    strangers: Strangers | None,
    u: int,
    along: float,
    stream: streams.Stream,
) -> int:
    """The partner who lies that far along u's strength."""
    v = 0
    if strangers is not None:
        v = meet(strangers, stream)
    if running is not None:
        v = partners[first_from(running, first[u], first[u + 1], along)]  # type: ignore[index]
    elif first is not None:
        v = partners[first[u] + int(along)]
    return v
