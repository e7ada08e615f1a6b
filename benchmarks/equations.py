"""The deterministic SIR models against EoN's, on networks of 20,000 nodes that are loaded."""

from functools import partial
from unittest import mock

import EoN
import numpy as np
from scipy.integrate import solve_ivp

import netdemic as nd
from benchmarks.timing import agree, best, peak_memory, side_by_side
from netdemic.models.registry import choose
from netdemic.solving.problem import Problem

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


def ours(network, model):
    return nd.solve(network, DISEASE, START, model=model, times=TIMES)["S"]


def precisely(network, model):
    """S from our equations, with an error far below either solver's."""
    system = choose(model, network, DISEASE).build(Problem(network, DISEASE, START.shares(network)))

    def derivative(_, state):
        return system.derivative(state, DISEASE.beta, *system.constants)

    solved = solve_ivp(derivative, (0, 20), system.initial, "DOP853", TIMES, rtol=1e-12, atol=1e-18)
    return system.observe(solved.y.T, DISEASE.beta_at(TIMES)).states[:, 0]


def theirs(graph, name):
    return (
        getattr(EoN, f"{name}_from_graph")(graph, 0.6, 1, rho=0.05, tmax=20, tcount=201)[1] / SIZE
    )


def their_solver_alone(graph, name):
    """The seconds of the call that EoN makes once it has traversed the graph."""
    solver, seconds = getattr(EoN, name), []

    def timed(*arguments, **options):
        took, result = best(partial(solver, *arguments, **options), 1)
        seconds.append(took)
        return result

    with mock.patch.object(EoN.analytic, name, timed):
        best(partial(theirs, graph, name))
    return min(seconds)


def compare(network, model, name, rounds=3):
    """Our seconds, EoN's, and EoN's without the graph."""
    graph = network.to_networkx()
    mine, other = side_by_side(partial(ours, network, model), partial(theirs, graph, name), rounds)
    truth = precisely(network, model)
    agree(model, truth, other[1], 1e-5)
    agree(f"{model}, at EoN's accuracy", truth, mine[1], abs(truth - other[1]).max())
    return (
        best(partial(ours, network, model), 5)[0],
        min(other[0], best(partial(theirs, graph, name), 2)[0]),
        their_solver_alone(graph, name),
    )


def rows():
    networks = [degrees.sample(SIZE, seed=1) for degrees in NETWORKS.values()]
    for model, name in THEIRS.items():
        # On the last network, EoN's basic pairwise model gives no answer within minutes.
        usable = networks[:2] if model == "basic-pairwise" else networks
        mine, whole, alone = np.transpose([compare(network, model, name) for network in usable])
        with_graph, without = (
            ", ".join(f"{x:.3g}×" for x in each / mine) for each in (whole, alone)
        )
        yield f"`{model}`", "EoN", "10×", f"{with_graph} (no graph: {without})"
    model = "basic-effective-degree"
    mine, whole, alone = compare(networks[0], model, "SIR_effective_degree", 1)
    yield (
        f"`{model}`, Poisson(5)",
        "EoN",
        "100×",
        f"{whole / mine:.0f}× (no graph: {alone / mine:.0f}×)",
    )
    for name, network in list(zip(NETWORKS, networks, strict=True))[1:]:
        seconds, curve = best(partial(ours, network, model))
        agree(model, curve, ours(network, "ebcm"), 1e-6)
        yield f"`{model}`, {name}", "EoN on Poisson(5)", "1×", f"{whole / seconds:.3g}×"
    problem = "nd.Degrees.power_law(2, 200), nd.SIR(beta=0.6, gamma=1), nd.Start(0.05)"
    megabytes = peak_memory(f"import netdemic as nd; nd.solve({problem}, model={model!r})")
    yield f"`{model}`, power law to 200", "", "500 MB", f"{megabytes:.0f} MB"
