"""What measures cost to simulate, and how much sharper shared random numbers make a comparison."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import netdemic as nd
from benchmarks.timing import side_by_side

ISOLATION = nd.Isolation(0.5, delay=2)
TRACING = nd.Tracing(0.5, delay=1, length=10)


def per_infection():
    people, start = nd.Degrees.poisson(10).sample(100_000, seed=1), nd.Start(0.001)
    seir, times = nd.SEIR(beta=0.08, sigma=0.4, gamma=0.2), np.linspace(0, 200, 201)
    simulate = partial(nd.simulate, people, start=start, runs=5, times=times, seed=1, threads=1)
    # A schedule that changes nothing takes the plain run from percolation to the event simulator.
    (ours, made), (plain, other) = side_by_side(
        partial(simulate, seir, measures=[ISOLATION, TRACING]),
        partial(simulate, seir.with_schedule({1e6: 1})),
        3,
    )
    ratio = ours / made.final_sizes.sum() / (plain / other.final_sizes.sum())
    task = "Isolation with tracing, 10⁵ people, per infection"
    return task, "plain SEIR by events", "3 times as long", f"{ratio:.2g} times"


def equations():
    degrees, sir, start = nd.Degrees.poisson(5), nd.SIR(beta=0.3, gamma=0.2), nd.Start(0.01)
    options = {"measures": [nd.Isolation(0.7, delay=2)], "times": np.linspace(0, 40, 201)}
    runs = nd.simulate(degrees.sample(200_000, seed=1), sir, start, runs=20, seed=1, **options)
    curve = nd.solve(degrees, sir, start, **options)
    gap = max(abs(curve[name] - runs.mean[name]).max() for name in sir.states)
    return "`solve` with a fixed delay", "200,000 simulated people", "within 0.005", f"{gap:.2g}"


def school(path):
    """The network, with classes: those of the file, or else the communities that it has."""
    network = nd.read_network(path) if path else nx.planted_partition_graph(9, 36, 0.7, 0.04, 1)
    network = network if path else nd.Network.from_networkx(network)
    if "class" not in network.attributes:
        classes = nx.community.louvain_communities(network.to_networkx(), seed=1)
        of = {label: number for number, members in enumerate(classes) for label in members}
        network = replace(network, attributes={"class": [of[label] for label in network.labels]})
    return Path(path).name.partition(".")[0] if path else "a synthetic school", network


def rows(path):
    yield per_infection()
    yield equations()
    name, network = school(path)
    flu = nd.calibrate(network, nd.SIR(beta=1, infectious_period=5), r0=2.5)
    plans = {
        "isolate": [ISOLATION],
        "trace": [ISOLATION, TRACING],
        "shut": [ISOLATION, nd.Shutdown("class", length=7)],
        "screen": [nd.Screening(every=7, sensitivity=0.8)],
        "vaccinate": [nd.Campaign(rate=10, delay=7)],
    }
    problem = network, flu, nd.Start(0.01)
    nd.forecast(*problem, seed=1)  # Compile.
    (ours, _), (forecast, _) = side_by_side(
        partial(nd.compare, *problem, plans, runs=2000, seed=1),
        partial(nd.forecast, *problem, seed=1),
        2,
    )
    task = f"Five plans of 2,000 runs, {name}"
    yield task, "one plain forecast", "10 times as long", f"{ours / forecast:.2g} times"
    weak = {"isolate": [ISOLATION.with_settings(chance=0.14)]}
    made = nd.compare(*problem, weak, runs=2000, seed=1)
    nothing, some = (outcome.cases for outcome in made.outcomes.values())
    yield (
        f"The variance of a difference of {1 - some.mean() / nothing.mean():.0%}, {name}",
        "independent runs",
        "2× smaller",
        f"{(nothing.var() + some.var()) / (nothing - some).var():.2g}×",
    )
