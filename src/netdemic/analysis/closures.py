"""Which of the paper's closures hold for a start, and so which models are valid."""

from __future__ import annotations

from dataclasses import asdict
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from netdemic._support import checks, streams
from netdemic._support.arrays import Bools, Ints, Times
from netdemic._support.files import Record, plain
from netdemic.analysis.independence import (
    INFECTED,
    RECOVERED,
    SUSCEPTIBLE,
    Evidence,
    Snapshot,
    along_effective_edges,
)
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.populations.arguments import as_symmetric
from netdemic.populations.base import Graph
from netdemic.populations.network import Network
from netdemic.results.closures import Closure, Closures
from netdemic.simulation.parts.seeding import make_plan, place
from netdemic.simulation.tracing import trace_outbreak
from netdemic.starts.start import Start, as_start

if TYPE_CHECKING:
    import pandas as pd

_USER = "The test of the paper's closures"
_FALSE_ALARMS = 0.02  # Shared among all of the tests, of which there are fewer than 30.
_Z = NormalDist().inv_cdf(1 - _FALSE_ALARMS / 30 / 2)


def check_closures(network: Network | Graph, start: Start, *, seed: int | None = None) -> Closures:
    """Test the closures at time 0. A random start is drawn once, as in a simulation.

    Correlations in the network itself, such as between partners' degrees, break closures too.
    """
    network, start, seed = as_symmetric(network, _USER), as_start(start), checks.seed(seed)
    start.shares(network)
    status, chosen = np.zeros(network.size, np.uint8), np.empty(network.size + 1, np.uint32)
    plan = make_plan(start.placement(network), network.size)
    place(plan, streams.new_stream(streams.key_of(seed)), status, chosen)
    settings = {"population": network.describe(), "start": start.describe(), "seed": seed}
    return _judge(network, status, np.ones(network.num_edges, dtype=bool), plain(settings))


def follow_closures(
    network: Network | Graph,
    disease: Disease,
    start: Start,
    *,
    times: Times | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Test the closures again and again in one simulated SIR epidemic.

    Returns a row per time and closure: t, closure, holds, departure, noise and about. By default
    there are ten times, up to when nine tenths of the infections have happened.
    """
    import pandas as pd

    network, disease, wanted = (
        as_symmetric(network, _USER),
        as_disease(disease),
        checks.times(times),
    )
    if not disease.is_sir or disease.schedule:
        raise InputError(f"The closures are those of SIR at a constant beta, not of {disease!r}.")
    run = trace_outbreak(network, disease, start, seed=seed)
    ill, well = (np.nan_to_num(x, nan=np.inf) for x in (run.infection_times, run.recovery_times))
    if wanted is None:
        wanted = np.unique(np.linspace(0, np.quantile(np.append(ill[ill < 1e300], 0), 0.9), 10))
    # An edge between two cases may also have transmitted to no effect, from either end.
    u, v = network.edges.T
    rates = 2 * disease.beta * (1.0 if network.weights is None else network.weights)
    waits = np.random.default_rng(run.settings["seed"]).exponential(size=len(u))
    waits[(run.infectors[u] == v) | (run.infectors[v] == u)] = -1
    rows = []
    for t in wanted:
        status = np.select([run.immune | (well <= t), ill <= t], [RECOVERED, INFECTED], SUSCEPTIBLE)
        since = t - np.maximum(ill[u], ill[v])
        unused = (since < 0) | (rates * np.maximum(since, 0) < waits)
        found = _judge(network, status, unused, {}).by_name()
        rows += [{"t": t, "closure": name, **asdict(each)} for name, each in found.items()]
    table = pd.DataFrame(rows)
    table.attrs["settings"] = dict(run.settings)
    return table


def _judge(network: Network, status: Ints, unused: Bools, settings: Record) -> Closures:
    seen = Snapshot(network, status)
    triples, star = list(seen.between_branches()), list(seen.across_edges())
    pairs = [*triples, *star, *seen.by_degree()]
    strong = [*pairs, along_effective_edges(network, status, unused)]
    return Closures(_verdict(triples), _verdict(star), _verdict(pairs), _verdict(strong), settings)


def _verdict(tests: list[Evidence]) -> Closure:
    worst = max(tests, key=lambda test: abs(test.correlation) / (test.error or 1))
    departure, noise = abs(worst.correlation), _Z * worst.error
    return Closure(departure <= noise, departure, noise, worst.about)
