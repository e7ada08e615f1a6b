"""The graph-level models and the forecast, against EoN's `fast_SIR` and against the release."""

import json
from functools import partial
from pathlib import Path

import EoN
import networkx as nx
import numpy as np

import netdemic as nd
from benchmarks import release
from benchmarks.timing import agree, side_by_side

TRIANGLE_PAIRS = """
import json, sys, time
import numpy as np, netdemic as nd

edges, size, beta = np.load(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
problem, seconds = (nd.SIR(beta=beta, gamma=1), nd.Start(0.05)), []
for _ in range(2):
    network = nd.Network.from_edges(edges, num_nodes=size)  # Its triangles are not yet known.
    started = time.perf_counter()
    curve = nd.solve(network, *problem, model="triangle-pairs")
    seconds.append(time.perf_counter() - started)
print(json.dumps([min(seconds), curve.t.tolist(), curve["S"].tolist()]))
"""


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
    yield f"`triangle-pairs`, {name}", release.NAME, "2×", _against_release(network, disease.beta)


def _against_release(network, beta):
    with release.versions() as both:
        np.save(edges := both[0].folder / "edges.npy", network.edges)
        problem = edges, network.num_nodes, beta
        turns = [  # They take turns, so noise hits both alike.
            [json.loads(version.python("-c", TRIANGLE_PAIRS, *problem)) for version in both]
            for _ in range(5)
        ]
    (ours, t, curve), (theirs, their_t, their_curve) = map(min, zip(*turns, strict=True))
    agree("`triangle-pairs`", np.interp(their_t, t, curve), their_curve, 1e-3)
    return f"{theirs / ours:.1f}× ({ours:.1f} s against {theirs:.1f} s)"
