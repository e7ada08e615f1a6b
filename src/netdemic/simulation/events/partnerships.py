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
from netdemic.populations.changing import Activity, Crowd, Dormant
from netdemic.populations.graph.adjacency import MAX_EDGES
from netdemic.simulation.events import contagion
from netdemic.simulation.events.contagion import DONE_AT, FREE_AT, REACHED, World
from netdemic.simulation.events.strangers import Strangers, meet, strangers_in
from netdemic.simulation.job import Engine, Job, Tally


class _Rules(NamedTuple):
    """Rates per end of a partnership, or per free stub."""

    swapping: float = 0.0
    ending: float = 0.0
    pairing: float = 0.0  # Of free stubs, which follow the partnerships in the list.
    active_share: float = 1.0
    expected_edges: float = 0.0  # Without stubs, partnerships form between strangers.
    discordant_forming: float = 1.0
    discordant_ending: float = 1.0


def prepare(job: Job, crowd: Crowd) -> Engine:
    """The engine for a crowd of these populations."""
    kind, degrees = crowd.description, crowd.degrees
    if (edges := float(degrees.sum()) / 2) > MAX_EDGES:
        raise InputError(f"That crowd has over {MAX_EDGES:,} partnerships. Sample fewer people.")
    if isinstance(kind, Activity):
        stubs, sorting = np.empty(0, np.uint32), (kind.discordant_forming, kind.discordant_ending)
        rules = _Rules(0.0, kind.ending_rate / 2, 0.0, 1.0, edges, *sorting)
    else:
        stubs = np.repeat(np.arange(crowd.size, dtype=np.uint32), degrees.astype(int))
        if isinstance(kind, Dormant):
            rules = _Rules(0.0, kind.ending_rate / 2, kind.forming_rate / 2, kind.active_share)
        else:
            rules = _Rules(kind.arguments["rate"] / 4)
    shared = rules, stubs, strangers_in(crowd), degrees > 0
    return contagion.workers(job, _runs, lambda: shared)


@kernel
def _runs(
    world: World,
    tally: Tally,
    first_run: int,
    rules: _Rules,
    stubs: Ints,
    strangers: Strangers,
    reachable: Ints,
) -> bool:
    ends = np.empty(len(stubs) + int(2.2 * rules.expected_edges) + 2, np.uint32)
    for row in range(len(tally.sizes)):
        everyone = int(np.count_nonzero(reachable))
        for u in world.reached[: contagion.begin_run(world, first_run + row)]:
            everyone += not reachable[u]
        paired, time, phase, events = _pair_up(rules, stubs, ends, world.stream), 0.0, 0, 0
        while len(ends) < paired + 2:
            ends = np.concatenate((ends, ends))
        for place in range(paired if rules.expected_edges else 0):
            ends[place] = meet(strangers, world.stream)
        while time < math.inf:
            paired, time, phase, events = _change_and_spread(
                world, rules, strangers, ends, len(stubs), everyone, paired, time, phase, events
            )
            if events < 0:
                return False
            if time < math.inf:
                ends = np.concatenate((ends, ends))
        contagion.end_run(world, tally, row)
        if world.stop[0]:
            break
    return True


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


@bare
def _change_and_spread(
    world: World,
    rules: _Rules,
    strangers: Strangers,
    ends: Ints,
    stubs: int,
    everyone: int,
    paired: int,
    time: float,
    phase: int,
    events: int,
) -> tuple[int, float, int, int]:
    """Go on until the run is over, or `ends` is full. The events are −1 if it is given up."""
    stream, a, b = world.stream, rules.discordant_forming, rules.discordant_ending
    while paired + 2 <= len(ends):
        swapping, ending = rules.swapping * paired, rules.ending * paired * max(b, 1)
        forming = 2 * rules.ending * rules.expected_edges * max(a, 1)
        forming += rules.pairing * (stubs - paired) if stubs - paired > 1 else 0.0
        changing, events = swapping + ending + forming, events + 1
        time, phase = contagion.next_event(world, time, phase, paired, changing)
        if time == math.inf or (world.totals[REACHED] == everyone and world.horizon == math.inf):
            return paired, math.inf, phase, events
        if contagion.hopeless(world, events):
            return paired, time, phase, -1
        drawn = streams.uniform(stream) * (changing + world.betas[phase] * paired)
        place = streams.below(stream, paired)
        if drawn >= changing:
            u, v = ends[place], ends[place ^ 1]
            if contagion.transmits(world, u, v, time):
                contagion.infect(world, v, time)
                contagion.passed_on(world, u, v, time, world.people[v, DONE_AT])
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
    return paired, time, phase, events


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
