"""Each model is right just where its closure holds.

    python examples/closure_breaking_starts.py [PEOPLE]

Prints the largest gap in S to the mean of 30 simulations, in percentage points.
"""

import sys

import numpy as np

import netdemic as nd

size = int(sys.argv[1]) if len(sys.argv) > 1 else 10**6
network = nd.Degrees({2: 0.3, 3: 0.5, 8: 0.2}).sample(size, seed=1)
disease, times = nd.SIR(beta=0.5, gamma=1), np.linspace(0, 20, 201)
models = ["basic-pairwise", "basic-effective-degree", "ebcm"]
starts = {
    "10% at random": nd.Start(0.1),
    "Degree-3 partners of degree-2 people": nd.Start.partners_of_degree(2, with_degree=3),
    "All partners of a blue 5%": nd.Start.partners_of_random(0.05, seed=1),
    "All at distance 2 from a blue 2%": nd.Start.two_steps_from_random(0.02, seed=1),
}

print("| Start | Closures that hold |", " | ".join(models), "|\n|---|---|---|---|---|")
for name, start in starts.items():
    closures = nd.check_closures(network, start, seed=1).by_name()
    holding = [closure for closure in ("triples", "star", "pairs") if closures[closure].holds]
    mean = nd.simulate(network, disease, start, runs=30, times=times, seed=1).mean
    curves = [nd.solve(network, disease, start, model=model, times=times) for model in models]
    gaps = [f"{100 * abs(curve['S'] - mean['S']).max():.2f}" for curve in curves]
    print(f"| {name} | {', '.join(holding) or 'none'} |", " | ".join(gaps), "|")
