"""The deterministic SIR models against EoN's, on networks of 20,000 nodes that are loaded.

A timed solve is the whole call: checks, counting the start, building the equations, stepping, and
a curve on 201 times. No solution is kept between calls. What is kept is what a network knows of
itself: its degrees, how they pair up, and its fingerprint. A "new network" has to find those too.
"""

from dataclasses import replace
from functools import partial
from unittest import mock

import EoN
import numpy as np
from scipy.integrate import solve_ivp

import netdemic as nd
from benchmarks.timing import agree, best, peak_memory
from netdemic.analysis.curves import built

SIZE, TIMES = 20_000, np.linspace(0, 20, 201)
DISEASE, START = nd.SIR(beta=0.6, gamma=1), nd.Start(0.05)
NETWORKS = {
    "Poisson(5)": nd.Degrees.poisson(5),
    "power law to 50": nd.Degrees.power_law(2, 50),
    "power law to 200": nd.Degrees.power_law(2, 200),
}
THEIRS = {
    "ebcm": "EBCM",
    "compact-pairwise": "SIR_compact_pairwise",
    "basic-pairwise": "SIR_heterogeneous_pairwise",
    "reduced-effective-degree": "SIR_compact_effective_degree",
    "mean-field": "SIR_heterogeneous_meanfield",
}
BETAS = np.linspace(0.3, 0.9, 1000)


def ours(network, model):
    return nd.solve(network, DISEASE, START, model=model, times=TIMES)["S"]


def precisely(network, model):
    """S from our equations, with an error far below either solver's."""
    system = built(network, DISEASE, START, model).system

    def derivative(_, state):
        return system.derivative(state, DISEASE.beta, *system.constants)

    solved = solve_ivp(derivative, (0, 20), system.initial, "DOP853", TIMES, rtol=1e-12, atol=1e-18)
    return system.observe(solved.y.T, DISEASE.beta_at(TIMES)).states[:, 0]


def theirs(graph, name, beta=DISEASE.beta):
    solver = getattr(EoN, f"{name}_from_graph")
    return solver(graph, beta, 1, rho=0.05, tmax=20, tcount=201)[1] / SIZE


def without_graph(graph, name, beta=DISEASE.beta):
    """The call that EoN makes once it has traversed the graph."""
    with mock.patch.object(EoN.analytic, name, wraps=getattr(EoN, name)) as solver:
        theirs(graph, name, beta)
    return partial(getattr(EoN, name), *solver.call_args.args, **solver.call_args.kwargs)


def compare(network, graph, model, name, rounds=3):
    """EoN's seconds and ours, and ours on a new network."""
    truth, mine, other = precisely(network, model), [], []
    ours(network, model)  # Compile.
    for _ in range(rounds):  # In turns, so that noise hits both alike.
        other.append(best(partial(theirs, graph, name), 1))
        mine.append(best(partial(ours, network, model), 5))
    agree(model, truth, other[0][1], 1e-5)
    agree(f"{model}, at EoN's accuracy", truth, mine[0][1], abs(truth - other[0][1]).max())
    new = [best(partial(ours, replace(network), model), 1) for _ in range(3)]
    return [min(seconds for seconds, _ in each) for each in (other, mine, new)]


def sweep_ratio(network, graph, model):
    """EoN's mean time for a curve, at five of the betas, over a sweep's time for each setting."""
    sweep = partial(nd.sweep, network, DISEASE, START, {"beta": BETAS}, model=model, threads=1)
    table, mine, other = sweep(), [], []
    for row in table[100::200].itertuples():
        seconds, (_, _, infected, recovered) = best(without_graph(graph, THEIRS[model], row.beta))
        # EoN's curve ends at t = 20, and its peak is the highest of its points.
        still = 1e-5 + 10 * infected[-1] / SIZE
        agree(f"{model}, final size", row.final_size, (recovered + infected)[-1] / SIZE, still)
        agree(f"{model}, peak", row.peak, infected.max() / SIZE, 0.01 * row.peak)
        agree(f"{model}, time of the peak", row.peak_time, TIMES[infected.argmax()], 0.1)
        other.append(seconds)
        mine.append(best(sweep, 1)[0] / len(BETAS))
    return np.mean(other) / min(mine)


def listed(ratios):
    return ", ".join(f"{ratio:.0f}×" for ratio in ratios)


def rows():
    networks = [degrees.sample(SIZE, seed=1) for degrees in NETWORKS.values()]
    pairs = [(network, network.to_networkx()) for network in networks]
    for model, name in THEIRS.items():
        # On the last network, EoN's basic pairwise model gives no answer within minutes.
        usable = pairs[:2] if model == "basic-pairwise" else pairs
        whole, mine, new = np.transpose([compare(*pair, model, name) for pair in usable])
        target = "20×" if model == "mean-field" else "40×"
        yield (
            f"`{model}`",
            "EoN",
            target,
            f"{listed(whole / mine)} (new network: {listed(whole / new)})",
        )
    for model in ("ebcm", "compact-pairwise"):
        ratios = listed(sweep_ratio(*pair, model) for pair in pairs)
        yield f"A sweep of `{model}`, per setting", "EoN without the graph", "100×", ratios
    model = "basic-effective-degree"
    whole, mine, _ = compare(*pairs[0], model, "SIR_effective_degree", 1)
    yield f"`{model}`, Poisson(5)", "EoN", "200×", f"{whole / mine:.0f}×"
    for name, network in list(zip(NETWORKS, networks, strict=True))[1:]:
        seconds, curve = best(partial(ours, network, model))
        agree(model, curve, ours(network, "ebcm"), 1e-6)
        yield f"`{model}`, {name}", "EoN on Poisson(5)", "1×", f"{whole / seconds:.3g}×"
    problem = "nd.Degrees.power_law(2, 200), nd.SIR(beta=0.6, gamma=1), nd.Start(0.05)"
    megabytes = peak_memory(f"import netdemic as nd; nd.solve({problem}, model={model!r})")
    yield f"`{model}`, power law to 200", "", "500 MB", f"{megabytes:.0f} MB"
