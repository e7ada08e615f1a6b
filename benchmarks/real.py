"""The graph-level models and the forecast, in runs of EoN's `fast_SIR` on the same network."""

from functools import partial
from pathlib import Path

import EoN
import networkx as nx

import netdemic as nd
from benchmarks.timing import agree, side_by_side


def rows(path):
    if path:
        name, network = Path(path).stem, nd.read_network(path)
    else:
        name, network = (
            "synthetic",
            nd.Network.from_networkx(nx.powerlaw_cluster_graph(23_000, 4, 0.8, 1)),
        )
    disease, start = nd.calibrate(network, nd.SIR(beta=1, gamma=1), r0=4), nd.Start(0.05)
    one_run = partial(EoN.fast_SIR, network.to_networkx(), disease.beta, 1, rho=0.05)
    tasks = {
        "`message-passing`": (
            1,
            lambda: nd.solve(network, disease, start, model="message-passing"),
        ),
        "`triangle-pairs`": (15, lambda: nd.solve(network, disease, start, model="triangle-pairs")),
        "`forecast`": (40, lambda: nd.forecast(network, disease, start, seed=1).curve),
    }
    for task, (target, run) in tasks.items():
        (ours, curve), (theirs, (*_, immune)) = side_by_side(run, one_run)
        agree(task, curve.cumulative[-1], immune[-1] / network.num_nodes, 0.1)
        yield (
            f"{task}, {name}",
            "one run of EoN `fast_SIR`",
            f"{target} times as long",
            f"{ours / theirs:.2g} times",
        )
