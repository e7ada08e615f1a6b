"""Hubs keep SIS alive where a closure says that it dies out.

    python examples/hubs_keep_sis_alive.py

A hub infects its partners, and when it recovers they infect it again. The pairs closure forgets
that the partners of a hub who has just recovered are more often infected than other people's.
"""

import numpy as np

import netdemic as nd

# Twenty hubs in a ring, each with 200 partners who have no other.
ring = [(hub, (hub + 1) % 20) for hub in range(20)]
network = nd.Network.from_edges(ring + [(leaf % 20, leaf) for leaf in range(20, 4020)])
start, times = nd.Start(0.2), np.linspace(0, 200, 201)

threshold = nd.epidemic_threshold(network, nd.SIS(beta=1, gamma=1), model="basic-pairwise")
disease = nd.SIS(beta=0.9 * threshold, gamma=1)
curve = nd.solve(network, disease, start, model="basic-pairwise", times=times)
runs = nd.simulate(network, disease, start, runs=200, times=times, seed=1)
print(threshold, curve["I"][-1], runs.extinct.mean())
