"""Reading, memory, and the time to start."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import netdemic as nd
from benchmarks.timing import agree, peak_memory, python, side_by_side

COMMAND = "from netdemic.cli import main; main()"
WITH_EON = """
import sys, EoN, networkx
graph = networkx.read_edgelist(sys.argv[1], delimiter=",", nodetype=int)
print(EoN.EBCM_from_graph(graph, 0.3, 1, rho=0.01)[3][-1] / len(graph))
"""
HUGE = """
import netdemic as nd
network = nd.Degrees.poisson(10).sample(10**7, seed=1)
problem = nd.SIR(beta=0.3, gamma=1), nd.Start(1e-4)
sizes = nd.simulate(network, *problem, runs=2, seed=1, threads=2).final_sizes
assert abs(sizes - nd.final_size(nd.Degrees.poisson(10), *problem)).max() < 0.002
"""


def edge_list(folder, edges):
    path, ends = (
        Path(folder, f"{edges}.csv"),
        np.random.default_rng(1).integers(edges // 5, size=(edges, 2)),
    )
    np.savetxt(path, ends, "%d", ",")
    return path


def reading(path):
    """Our seconds, those of pandas, and our megabytes."""
    ours, theirs = side_by_side(
        partial(nd.read_network, path), partial(pd.read_csv, path, header=None)
    )
    agree("reading", ours[1].num_nodes, len(np.unique(theirs[1])), 0)
    return ours[0], theirs[0], peak_memory(f"import netdemic as nd; nd.read_network({str(path)!r})")


def rows():
    with tempfile.TemporaryDirectory() as folder:
        small = edge_list(folder, 25_000)
        empty, tenth, whole = map(
            reading, (small, *(edge_list(folder, n) for n in (500_000, 5_000_000)))
        )
        yield (
            "Reading 5 million edges",
            "`pandas.read_csv`",
            "3 times as long",
            f"{whole[0] / whole[1]:.1f} times",
        )
        time, memory = whole[0] / tenth[0], (whole[2] - empty[2]) / (tenth[2] - empty[2])
        yield (
            "The same",
            "a tenth of the rows",
            "about 10 times",
            f"{time:.0f} times the time, {memory:.0f} the memory",
        )
        flags = "solve", small, "--beta", 0.3, "--gamma", 1
        ours, theirs = side_by_side(
            partial(python, COMMAND, *flags), partial(python, WITH_EON, small), 5
        )
        agree(
            "solve",
            float(ours[1].split("everyone")[1].split("%")[0]) / 100,
            float(theirs[1]),
            0.001,
        )
        yield (
            "`netdemic solve`, 25,000 edges",
            "a script with EoN",
            "1×",
            f"{theirs[0] / ours[0]:.1f}×",
        )
    ours, theirs = side_by_side(
        partial(python, COMMAND, "--help"), partial(python, "import numpy"), 10
    )
    yield (
        "`netdemic --help`",
        "`import numpy`",
        "3 times as long",
        f"{ours[0] / theirs[0]:.1f} times",
    )
    yield (
        "Sample and simulate 10⁷ people, 5·10⁷ edges",
        "",
        "2 GB",
        f"{peak_memory(HUGE) / 1000:.1f} GB",
    )
