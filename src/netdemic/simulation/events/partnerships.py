"""Exact simulation of partnerships that last a while: `Swapping`, `Dormant` and `Activity`.

The partnerships are a list of people, two by two. Four kinds of event come at rates that depend
only on its length: a contact from one end of a partnership, a swap, an ending and a forming. Each
picks its places at random, so none costs more in a larger population. As in the equations, a person
may by rare chance be paired with themselves, or twice with another.
"""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Ints
from netdemic._support.jit import bare, inline, kernel
from netdemic.errors import InputError
from netdemic.populations.changing import Activity, Crowd, Dormant, Fleeting, WellMixed
from netdemic.populations.graph.adjacency import MAX_EDGES
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, ENDED, FREE_AT, REACHED, World
from netdemic.simulation.events.strangers import Strangers, meet, strangers_in
from netdemic.simulation.parts.job import Engine, Job, Tally


class _Rules(NamedTuple):
    """Rates per end of a partnership, or per free stub."""

    swapping: float = 0.0
    ending: float = 0.0
    pairing: float = 0.0  # Of free stubs, which follow the partnerships in the list.
    active_share: float = 1.0
    expected_edges: float = 0.0  # Without stubs, partnerships form between strangers.
    discordant_forming: float = 1.0
    discordant_ending: float = 1.0
    fleeting: float = 0.0  # The sum of the degrees, where every contact is between strangers.


class Mixing(NamedTuple):
    """How a crowd's partnerships change."""

    rules: _Rules
    stubs: Ints
    strangers: Strangers


class Moment(NamedTuple):
    """Where a run stands."""

    paired: int  # The places in the list that are in a partnership.
    time: float  # Infinite once nobody else can be infected.
    phase: int
    events: int  # −1 if the run is given up.


def mixing_of(crowd: Crowd) -> Mixing:
    """The arrays of any crowd."""
    kind, degrees, stubs = crowd.description, crowd.degrees, np.empty(0, np.uint32)
    edges = float(degrees.sum()) / 2
    if isinstance(kind, Fleeting | WellMixed):
        return Mixing(_Rules(fleeting=2 * edges), stubs, strangers_in(crowd))
    if edges > MAX_EDGES:
        raise InputError(f"That crowd has over {MAX_EDGES:,} partnerships. Sample fewer people.")
    if isinstance(kind, Activity):
        sorting = kind.discordant_forming, kind.discordant_ending
        rules = _Rules(0.0, kind.ending_rate / 2, 0.0, 1.0, edges, *sorting)
    else:
        stubs = np.repeat(np.arange(crowd.size, dtype=np.uint32), degrees.astype(int))
        if isinstance(kind, Dormant):
            rules = _Rules(0.0, kind.ending_rate / 2, kind.forming_rate / 2, kind.active_share)
        else:
            rules = _Rules(kind.arguments["rate"] / 4)
    return Mixing(rules, stubs, strangers_in(crowd))


def prepare(job: Job, crowd: Crowd) -> Engine:
    """The engine for a crowd of these populations."""
    shared = mixing_of(crowd), crowd.degrees > 0
    return contagion.workers(job, _runs, lambda: shared)


@kernel
def _runs(world: World, tally: Tally, first_run: int, mixing: Mixing, reachable: Ints) -> bool:
    for row in range(len(tally.sizes)):
        everyone = int(np.count_nonzero(reachable))
        for u in world.reached[: contagion.begin_run(world, first_run + row)]:
            everyone += not reachable[u]
        ends, now = first_partnerships(mixing, world.stream)
        while now.time < math.inf:
            now = _spread(world, mixing, ends, now, everyone)
            if now.events < 0:
                return False
            ends = with_room(ends, now.paired)
        contagion.end_run(world, tally, row)
        if world.stop[0]:
            break
    return True


@bare
def _spread(world: World, mixing: Mixing, ends: Ints, now: Moment, everyone: int) -> Moment:
    """Go on until the run is over, or `ends` is full."""
    while world.totals[REACHED] < everyone or world.horizon < math.inf:
        now, u, v = next_transmission(world, mixing, ends, now, math.inf)
        if u < 0:
            return now
        contagion.infect(world, v, now.time)
        contagion.passed_on(world, u, v, now.time, world.people[v, DONE_AT])
    return Moment(now.paired, math.inf, now.phase, now.events)


@kernel
def first_partnerships(mixing: Mixing, stream: streams.Stream) -> tuple[Ints, Moment]:
    """The list at time 0."""
    rules = mixing.rules
    ends: Ints = np.empty(len(mixing.stubs) + int(2.2 * rules.expected_edges) + 2, np.uint32)
    paired = _pair_up(rules, mixing.stubs, ends, stream)
    ends = with_room(ends, paired)
    for place in range(paired if rules.expected_edges else 0):
        ends[place] = meet(mixing.strangers, stream)
    return ends, Moment(paired, 0.0, 0, 0)


@kernel
def with_room(ends: Ints, paired: int) -> Ints:
    """The same list, long enough for another partnership."""
    if paired + 2 <= len(ends):
        return ends
    longer = np.empty(2 * paired + 2, np.uint32)
    for place in range(len(ends)):
        longer[place] = ends[place]
    return longer


@inline
def _pair_up(rules: _Rules, stubs: Ints, ends: Ints, stream: streams.Stream) -> int:
    """Shuffle the stubs into `ends`, and draw how many places begin in a partnership."""
    edges = 0
    for place in range(len(stubs)):
        other = streams.below(stream, place + 1)
        ends[place], ends[other] = ends[other], stubs[place]
        edges += place & 1 and streams.uniform(stream) < rules.active_share
    arrival = streams.exponential(stream)
    while arrival < rules.expected_edges:  # A Poisson number.
        edges, arrival = edges + 1, arrival + streams.exponential(stream)
    return 2 * edges


@inline
def next_transmission(
    world: World, mixing: Mixing, ends: Ints, now: Moment, until: float
) -> tuple[Moment, int, int]:
    """Go on to the next contact that would infect, and return from whom to whom.

    Both are −1 if `until` comes first, the run is over or given up, or `ends` is full.
    """
    rules, strangers, stubs = mixing.rules, mixing.strangers, len(mixing.stubs)
    stream, a, b = world.stream, rules.discordant_forming, rules.discordant_ending
    paired, time, phase, events = now
    while paired + 2 <= len(ends):
        swapping, ending = rules.swapping * paired, rules.ending * paired * max(b, 1)
        forming = 2 * rules.ending * rules.expected_edges * max(a, 1)
        forming += rules.pairing * (stubs - paired) if stubs - paired > 1 else 0.0
        changing, events = swapping + ending + forming, events + 1
        contacts = paired + rules.fleeting
        time, later = contagion.next_event(world, time, phase, contacts, changing)
        if until < min(time, world.totals[ENDED], world.horizon):
            # Waits have no memory, so this one can be drawn again from there.
            while until >= world.changes[phase]:
                phase += 1
            return Moment(paired, until, phase, events), -1, -1
        phase = later
        if time == math.inf:
            break
        if contagion.hopeless(world, events):
            return Moment(paired, time, phase, -1), -1, -1
        drawn = streams.uniform(stream) * (changing + world.betas[phase] * contacts)
        place = streams.below(stream, paired)
        if drawn >= changing:
            u = meet(strangers, stream) if rules.fleeting else int(np.int64(ends[place]))
            v = meet(strangers, stream) if rules.fleeting else int(np.int64(ends[place ^ 1]))
            if contagion.transmits(world, u, v, time):
                return Moment(paired, time, phase, events), u, v
        elif drawn < swapping:
            _exchange(ends, place, streams.below(stream, paired))
        elif drawn < swapping + ending:
            if _accepted(world, ends[place], ends[place ^ 1], time, b):
                paired -= 2
                _exchange(ends, place & ~1, paired)
                _exchange(ends, place | 1, paired + 1)
        elif stubs:
            for free in range(paired, paired + 2):
                _exchange(ends, free, free + streams.below(stream, stubs - free))
            paired += 2
        else:
            ends[paired], ends[paired + 1] = meet(strangers, stream), meet(strangers, stream)
            paired += 2 * _accepted(world, ends[paired], ends[paired + 1], time, a)
    return Moment(paired, time, phase, events), -1, -1


@inline
def _exchange(ends: Ints, place: int, other: int) -> None:
    ends[place], ends[other] = ends[other], ends[place]


@inline
def _accepted(world: World, u: int, v: int, time: float, factor: float) -> bool:
    """Thin a change that was proposed at the higher of the discordant and the plain rate."""
    if factor == 1:
        return True
    if time >= world.people[u, FREE_AT]:
        u, v = v, u
    discordant = time >= world.people[v, FREE_AT] and contagion.infectiousness(world, u, time) > 0
    return streams.uniform(world.stream) * max(factor, 1) < (factor if discordant else 1)
