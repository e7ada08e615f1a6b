"""The units of a sweep's work, and how their results make a row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.files import Record, plain
from netdemic.analysis.curves import solve
from netdemic.analysis.fizzles import major_above
from netdemic.analysis.outcomes import final_size
from netdemic.analysis.thresholds import r0
from netdemic.errors import InputError, ModelError, NetdemicError
from netdemic.populations.base import Population
from netdemic.simulation.simulating import HORIZON, Simulation
from netdemic.sweeping.grid import Setting

Result = Record  # It has the key "error" if the batch failed.

_PEOPLE, _MOST_RUNS = 5_000_000, 1000  # Per batch, which then takes about a second.


@dataclass(frozen=True)
class Batch:
    """Some runs of one setting; with `runs` of None, its deterministic solution."""

    row: int
    setting: Setting
    first: int
    runs: int | None
    times: Floats | None
    seed: int

    @property
    def name(self) -> str:
        return f"{self.row}-{self.first}"


def split(
    population: Population, setting: Setting, runs: int | None
) -> list[tuple[int, int | None]]:
    """Each batch's first run and number of runs. They do not depend on the workers."""
    if runs is None:
        return [(0, None)]
    people = setting.num_nodes or population.size or 1
    size = _PEOPLE // (people * (HORIZON if setting.disease.course.wanes else 1))
    size = min(max(size, 1), _MOST_RUNS)
    return [(first, min(size, runs - first)) for first in range(0, runs, size)]


def work(population: Population, batch: Batch, threads: int = 1) -> Result:
    """The batch's result, or its failure, which must not stop the others."""
    try:
        size = batch.setting.num_nodes
        people = population if size is None else _sample(population, size, batch.seed)
        found = _solve(people, batch) if batch.runs is None else _simulate(people, batch, threads)
        if batch.first == 0:
            found |= _reproduction(people, batch.setting)
    except NetdemicError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
    return dict(plain(found))


@lru_cache(maxsize=2)
def _sample(population: Population, num_nodes: int, seed: int) -> Population:
    if not hasattr(population, "sample"):
        raise InputError(f"{population!r} has its own people. Leave num_nodes out.")
    drawn: Population = population.sample(num_nodes, seed)
    return drawn


def _reproduction(population: Population, setting: Setting) -> Result:
    try:
        return {"r0": r0(population, setting.disease)}
    except ModelError:
        return {}


def _solve(population: Population, batch: Batch) -> Result:
    problem, model = (population, batch.setting.disease, batch.setting.start), batch.setting.model
    curve = solve(*problem, model=model, times=batch.times)
    found = {"peak": curve.peak, "peak_time": curve.peak_time}
    if batch.setting.disease.course.wanes:
        return {"last_prevalence": curve.prevalence[-1], **found}
    size = curve.cumulative[-1] if batch.times is None else final_size(*problem, model=model)
    return {"final_size": size, **found}


def _simulate(population: Population, batch: Batch, threads: int) -> Result:
    disease, start = batch.setting.disease, batch.setting.start
    simulation = Simulation.prepare(population, disease, start, times=batch.times, seed=batch.seed)
    runs = simulation.gather([simulation.run(batch.first, batch.runs or 0, threads=threads)])
    each: Result = {
        "final_size": runs.final_sizes,
        "peak": runs.peaks,
        "peak_time": runs.peak_times,
    }
    if disease.course.wanes:
        each |= {"last_prevalence": runs["prevalence"][:, -1], "persistence": 1.0 - runs.extinct}
    return {"each": each, "people": runs.num_nodes, "first_cases": start.first_cases(population)}


def summarise(results: Sequence[Result]) -> Result:
    """One setting's row, from its batches in order."""
    for result in results:
        if "error" in result:
            return result
    first = results[0]
    if "each" not in first:
        return {name: first[name] for name in sorted(first, key=lambda name: name != "r0")}
    each = {name: np.concatenate([r["each"][name] for r in results]) for name in first["each"]}
    sizes = each["final_size"]
    row = {"r0": first.get("r0")} | {name: values.mean() for name, values in each.items()}
    row["final_size_se"] = sizes.std(ddof=1) / math.sqrt(len(sizes)) if len(sizes) > 1 else None
    row |= {f"final_size_q{q:02}": np.percentile(sizes, q) for q in (5, 50, 95)}
    major = sizes > major_above(sizes, first["people"], first["first_cases"])
    return row | {"major_probability": major.mean()}
