"""SIR simulation, against a textbook simulator in C."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import netdemic as nd
from benchmarks.measures import school
from benchmarks.timing import agree, best, side_by_side

CASES = [
    ("Poisson(10), 10⁴ people", nd.Degrees.poisson(10), 10**4, 0.3, 6),
    ("Poisson(50), 10⁵ people", nd.Degrees.poisson(50), 10**5, 0.05, 9),
    ("Poisson(10), 10⁶ people", nd.Degrees.poisson(10), 10**6, 0.3, 7),
    ("power law 2.5, 10⁶ people", nd.Degrees.power_law(2.5, 1000, min_degree=2), 10**6, 0.5, 7),
]
TIMES = np.linspace(0, 30, 201)


def simulate(network, beta, runs, threads=1, cases=10):
    problem = network, nd.SIR(beta=beta, gamma=1), nd.Start(cases / network.num_nodes)
    return nd.simulate(*problem, runs=runs, times=TIMES, seed=1, threads=threads)


def yardstick(network, beta, runs):
    """The mean outbreak and the seconds per run, without loading."""
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(__file__).with_name("heap_sir.c"), f"{folder}/heap_sir"
        subprocess.run(["cc", "-O3", "-march=native", source, "-o", program, "-lm"], check=True)
        network.edges.astype("int32").tofile(f"{folder}/edges")
        command = [program, f"{folder}/edges", *map(str, (network.num_nodes, beta, 10, runs))]
        return tuple(map(float, subprocess.check_output(command).split()))


def cases(path):
    name, network = school(path)
    yield name, network.without_weights(), 0.1, 6
    for name, degrees, size, beta, target in CASES:
        yield name, degrees.sample(size, seed=1), beta, target


def rows(path):
    for name, network, beta, target in cases(path):
        runs, theirs = 6 * 10**6 // (size := network.size), []
        (seconds, made), _ = side_by_side(
            partial(simulate, network, beta, runs),
            lambda n=network, b=beta, r=runs, to=theirs: to.append(yardstick(n, b, r)),
        )
        outbreak, their_seconds = min(theirs, key=lambda result: result[1])
        # One fizzle among few runs moves a mean by a run's share.
        agree(name, made.final_sizes.mean(), outbreak / size, 0.005 + (size < 10**6) / runs)
        ours = seconds / runs / (made.final_sizes.mean() * size)
        ratio = their_seconds / outbreak / ours
        yield (
            f"SIR, {name}",
            "heap_sir.c",
            f"{target}×",
            f"{ratio:.1f}× ({ours * 1e9:.0f} ns per infection)",
        )
    network = nd.Degrees.poisson(10).sample(10**6, seed=1)
    two, one = side_by_side(*(partial(simulate, network, 0.3, 16, threads) for threads in (2, 1)))
    agree("threads", two[1]["I"], one[1]["I"], 0)
    yield "SIR on two threads, 10⁶ people", "one thread", "1.7×", f"{one[0] / two[0]:.2f}×"
    large, small = (
        best(partial(simulate, each, 0.05, 50_000, cases=1))[0]
        for each in (network, nd.Degrees.poisson(10).sample(10**4, seed=1))
    )
    yield (
        "Runs that fizzle, 10⁶ people",
        "10⁴ people",
        "the same time",
        f"{large / small:.1f} times as long",
    )
