"""SIS and SEIR against EoN, and how the cost of an event depends on the population."""

from collections import defaultdict
from functools import partial

import EoN
import networkx as nx
import numba
import numpy as np

import netdemic as nd
from benchmarks.timing import agree, best, side_by_side

SIZE, START = 20_000, nd.Start(0.05)
DEGREES = nd.Degrees({2: 0.5, 8: 0.5})


def simulate(population, disease, until, runs=1):
    times = np.linspace(0, until, 201)
    return nd.simulate(population, disease, START, runs=runs, times=times, seed=1, threads=1)


def their_seir(graph):
    moves = nx.DiGraph([("E", "I", {"rate": 1}), ("I", "R", {"rate": 1})])
    infection = nx.DiGraph([(("I", "S"), ("I", "E"), {"rate": 0.3})])
    first = defaultdict(lambda: "S", dict.fromkeys(range(SIZE // 20), "E"))
    return EoN.fast_simple_contagion(graph, moves, infection, first, ["R"], tmax=100)


def cost_per_infection(population, disease, until):
    seconds, made = best(partial(simulate, population, disease, until, 2), 2)
    return seconds / made["cumulative"][:, -1].sum() / population.size


def cost_of_memory(people):
    """Seconds to follow a million random links through the 32 bytes kept for each person."""
    order = 4 * np.random.default_rng(1).permutation(people)
    links = np.zeros(4 * people, np.int64)
    links[order] = np.roll(order, 1)
    return best(partial(follow, links))[0]


@numba.njit
def follow(links):
    at = 0
    for _ in range(10**6):
        at = links[at]
    return at


def rows():
    network, runs = nd.Degrees.poisson(10).sample(SIZE, seed=1), 20
    graph, sis = network.to_networkx(), nd.SIS(beta=0.3, gamma=1)
    (ours, made), (theirs, (_, _, ill)) = side_by_side(
        partial(simulate, network, sis, 10, runs),
        partial(EoN.fast_SIS, graph, 0.3, 1, rho=0.05, tmax=10),
        2,
    )
    agree("SIS", made.mean["I"][-1], ill[-1] / SIZE, 0.02)
    yield "SIS, Poisson(10), 20,000 nodes", "EoN `fast_SIS`", "100×", f"{theirs / ours * runs:.0f}×"
    seir = nd.SEIR(beta=0.3, sigma=1, gamma=1)
    (ours, made), (theirs, (_, immune)) = side_by_side(
        partial(simulate, network, seir, 100, runs), partial(their_seir, graph), 2
    )
    agree("SEIR", made.final_sizes.mean(), immune[-1] / SIZE, 0.02)
    yield (
        "SEIR, the same network",
        "EoN `fast_simple_contagion`",
        "100×",
        f"{theirs / ours * runs:.0f}×",
    )

    # Stars of either size have the same contacts per infection, since all leaves meet a hub.
    hub, small = (
        cost_per_infection(
            nd.Network.from_edges([(u - u % k, u) for u in range(10**5) if u % k]), sis, 20
        )
        for k in (10**5, 100)
    )
    yield (
        "SIS, one hub of degree 10⁵",
        "hubs of degree 100",
        "the same cost per event",
        f"{hub / small:.1f} times",
    )
    for population in (
        nd.Swapping(DEGREES, rate=0.5),
        nd.Dormant(DEGREES, forming_rate=2, ending_rate=0.5),
        nd.Activity({2: 0.5, 8: 0.5}, ending_rate=0.5),
        nd.Fleeting(DEGREES),
        nd.WellMixed(6),
    ):
        # With SIS up to a fixed time, the events per infection do not depend on the size.
        large, small = (cost_per_infection(population.sample(n, 1), sis, 4) for n in (10**6, 10**5))
        name = f"`{type(population).__name__}`, 10⁶ people"
        yield name, "10⁵ people", "the same, but for caches", f"{large / small:.1f} times"
    caches = cost_of_memory(10**6) / cost_of_memory(10**5)
    yield (
        "A bare random read, 10⁶ people",
        "10⁵ people",
        "(the caches' effect)",
        f"{caches:.1f} times",
    )
