"""The verb `trace_outbreak`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from netdemic._support.arrays import Ints
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.measures.base import Measures
from netdemic.populations.arguments import as_network
from netdemic.populations.base import Graph
from netdemic.populations.network import Network
from netdemic.populations.timed import REPEAT_ADVICE, Timed
from netdemic.results.outbreak import Outbreak
from netdemic.simulation.events import contagion, queueing
from netdemic.simulation.events.contagion import World
from netdemic.simulation.parts.job import Job
from netdemic.simulation.parts.transmissions import running_weights
from netdemic.simulation.simulating import Simulation
from netdemic.simulation.timed.ending import origins
from netdemic.starts.start import Start


def trace_outbreak(
    network: Network | Timed | Graph,
    disease: Disease,
    start: Start,
    *,
    measures: Measures = None,
    seed: int | None = None,
) -> Outbreak:
    """Simulate one run, and keep when each person was infected, by whom, and when they recovered.

    Under `measures`, it also keeps who was found, how and when. With neither those nor a schedule,
    it is the first of the runs that `simulate` makes from the same seed.
    """
    network = network if isinstance(network, Timed) else as_network(network)
    disease = as_disease(disease)
    if disease.course.wanes:
        raise InputError(
            f"With {disease!r} a person has many infections, and a trace holds one each. "
            "Use simulate, or a disease with lasting immunity."
        )
    simulation = Simulation.prepare(
        network, disease, start, measures=measures, times=[0], seed=seed
    )
    job = simulation.job
    with ThreadPoolExecutor(1) as pool:  # So that Ctrl-C is heard.
        try:
            spread = _under_measures if "measures" in simulation.settings else _unhindered
            world, infectors, response = pool.submit(spread, job).result()
        finally:
            job.stop[0] = 1
    reached = world.people[:, contagion.NUMBER] > 0
    infected = reached & (world.people[:, contagion.INFECTED_AT] >= 0)
    began, ended = (
        np.where(infected, world.people[:, column], np.nan)
        for column in (contagion.INFECTED_AT, contagion.DONE_AT)
    )
    ended = np.maximum(began, ended)  # A branch may lead straight to a harmless state.
    settings, cut_short = simulation.settings | {"times": None}, False
    if isinstance(network, Timed):
        settings["started_at"] = started_at = float(origins(job, network, 0, 1)[0])
        late = not network.period and world.totals[contagion.ENDED] > network.span - started_at
        if cut_short := bool(late and not infected.all()):
            note(f"The record ends while the infection is still there. {REPEAT_ADVICE}")
    return Outbreak(
        network.labels,
        began,
        ended,
        infectors,
        response.pop("immune", reached & ~infected),
        settings,
        response,
        cut_short,
    )


def _unhindered(job: Job) -> tuple[World, Ints, Record]:
    if isinstance(job.population, Timed):
        return _on_a_record(job, job.population)
    network = as_network(job.population)
    world, infectors = contagion.new_world(job), np.full(network.size, -1, np.int32)
    graph = queueing.new_graph(network), running_weights(network.adjacency)
    queueing.spread(world, 0, *graph, infectors)
    return world, infectors, {}


def _on_a_record(job: Job, timed: Timed) -> tuple[World, Ints, Record]:
    from netdemic.simulation.timed import engine

    if not engine.suits(job):
        world, infectors, columns = _under_measures(job)
        return world, infectors, {"immune": columns["immune"]}
    world, arguments = contagion.new_world(job), engine.arguments(timed)
    engine.spread(world, 0, *arguments)
    return world, arguments[2].infectors, {}


def _under_measures(job: Job) -> tuple[World, Ints, Record]:
    from netdemic.simulation.measures.engine import one_run

    world, response = one_run(job)
    people = response.people[:-1]
    finders = np.array([*(type(measure).__name__.lower() for measure in job.measures), None])
    columns = {
        "immune": people["began_immune"].copy(),
        "found_time": np.where(people["is_found"], people["found_at"], np.nan),
        "found_by": finders[np.where(people["is_found"], people["found_by"], -1)],
        "traced_time": np.where(people["tracings"], people["traced_at"], np.nan),
        "dose_time": np.where(people["was_dosed"], people["dosed_at"], np.nan),
        "time_away": people["away"].copy(),
    }
    return world, np.where(people["was_case"], people["infector"], -1), columns
