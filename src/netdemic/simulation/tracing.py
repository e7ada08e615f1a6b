"""The verb `trace_outbreak`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.populations.base import Graph
from netdemic.populations.network import Network, as_network
from netdemic.results.outbreak import Outbreak
from netdemic.simulation.events import contagion, queueing
from netdemic.simulation.simulating import Simulation
from netdemic.simulation.transmissions import running_weights
from netdemic.starts.start import Start


def trace_outbreak(
    network: Network | Graph, disease: Disease, start: Start, *, seed: int | None = None
) -> Outbreak:
    """Simulate one run, and keep when each person was infected, by whom, and when they recovered.

    Without a schedule, it is the first of the runs that `simulate` makes from the same seed.
    """
    network, disease = as_network(network), as_disease(disease)
    if disease.course.wanes:
        raise InputError(
            f"With {disease!r} a person has many infections, and a trace holds one each. "
            "Use simulate, or a disease with lasting immunity."
        )
    simulation = Simulation.prepare(network, disease, start, times=[0], seed=seed)
    world, infectors = contagion.new_world(simulation.job), np.full(network.size, -1, np.int32)
    graph = queueing.new_graph(network), running_weights(network.adjacency)
    with ThreadPoolExecutor(1) as pool:  # So that Ctrl-C is heard.
        try:
            pool.submit(queueing.spread, world, 0, *graph, infectors).result()
        finally:
            world.stop[0] = 1
    reached = world.people[:, contagion.NUMBER] > 0
    infected = reached & (world.people[:, contagion.INFECTED_AT] >= 0)
    began, ended = (
        np.where(infected, world.people[:, column], np.nan)
        for column in (contagion.INFECTED_AT, contagion.DONE_AT)
    )
    ended = np.maximum(began, ended)  # A branch may lead straight to a harmless state.
    return Outbreak(
        network.labels,
        began,
        ended,
        infectors,
        reached & ~infected,
        simulation.settings | {"times": None},
    )
