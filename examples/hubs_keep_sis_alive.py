"""Hubs keep SIS alive where a closure says that it dies out.

    python examples/hubs_keep_sis_alive.py

A hub infects its partners, and when it recovers they infect it again. A closure that treats
all partners alike forgets that a hub who has just recovered is surrounded by infection.
"""

import numpy as np

import netdemic as nd

network = nd.Degrees({3: 0.9999, 200: 0.0001}).sample(50_000, seed=1)
disease, start, times = nd.SIS(beta=0.23, gamma=1), nd.Start(0.02), np.linspace(0, 200, 201)
print(f"{np.count_nonzero(network.degrees > 3)} hubs among {network.num_nodes:,} people")

for model in ("compact-pairwise", "mean-field"):
    threshold = nd.epidemic_threshold(network, disease, model)
    level = nd.endemic_level(network, disease, model)
    print(f"{model}: the threshold is beta = {threshold:.2f}, so the endemic level is {level:g}")

runs = nd.simulate(network, disease, start, runs=50, times=times, seed=1)
print(
    f"simulation at beta = {disease.beta}: still there at time {times[-1]:g} in "
    f"{1 - runs.extinct.mean():.0%} of runs, with {runs.endemic_level() * runs.num_nodes:.0f} cases"
)
