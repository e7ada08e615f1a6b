"""The units of a sweep's work, and how their results make a row."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Bools, Floats
from netdemic._support.files import Record, plain
from netdemic._support.statistics import BAND, quantiles
from netdemic.analysis.curves import solve
from netdemic.analysis.summits import sizes_and_peaks
from netdemic.analysis.thresholds import r0, r0_at_betas
from netdemic.errors import ModelError, NetdemicError
from netdemic.populations.base import Population
from netdemic.simulation.simulating import Simulation
from netdemic.sweeping.grid import Setting
from netdemic.sweeping.targets import people_of

Result = Record  # It has the key "error" if the batch failed.

_PEOPLE, _MOST_RUNS = 5_000_000, 1000  # Per batch, which then takes about a second.
_COURSES = 30  # How much longer a run is if immunity wanes. Stored batches depend on all three.
_EDGES = (BAND[0], 0.5, BAND[1])


class Batch(NamedTuple):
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
    size = _PEOPLE // (people * (_COURSES if setting.disease.course.wanes else 1))
    size = min(max(size, 1), _MOST_RUNS)
    return [(first, min(size, runs - first)) for first in range(0, runs, size)]


def work_together(population: Population, batches: Sequence[Batch]) -> list[Result | None]:
    """Solve settings of one family with one built system. None for each that needs `work`."""
    first, betas = batches[0].setting, np.array([each.setting.disease.beta for each in batches])
    try:
        people = people_of(population, first.num_nodes, seed := batches[0].seed)
        found = sizes_and_peaks(
            people, first.disease, first.start, betas, first.measures, first.model
        )
        solved, names = ~np.isnan(found[:, 0]), ["final_size", "peak", "peak_time"]
        if solved.any():
            with suppress(ModelError):
                found = np.column_stack([found, r0_at_betas(people, first.disease, betas, seed)])
                names.append("r0")
    except Exception:  # Each then gives its own reason.
        return [None] * len(batches)
    whole = np.isfinite(found.sum(axis=1)).tolist()
    return [
        dict(zip(names, row, strict=True)) if ok else None
        for row, ok in zip(found.tolist(), whole, strict=True)
    ]


def work(population: Population, batch: Batch, threads: int = 1) -> Result:
    """The batch's result, or its failure, which must not stop the others."""
    if batch.runs is None and (quick := work_together(population, [batch])[0]):
        return quick
    try:
        people = people_of(population, batch.setting.num_nodes, batch.seed)
        found = _solve(people, batch) if batch.runs is None else _simulate(people, batch, threads)
        if batch.first == 0:
            found |= _reproduction(people, batch)
    except NetdemicError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
    return dict(plain(found))


def _reproduction(population: Population, batch: Batch) -> Result:
    try:
        return {"r0": r0(population, batch.setting.disease, seed=batch.seed)}
    except ModelError:
        return {}


def _solve(population: Population, batch: Batch) -> Result:
    problem, model = (population, batch.setting.disease, batch.setting.start), batch.setting.model
    wanes = batch.setting.disease.course.wanes
    curve = solve(
        *problem, measures=batch.setting.measures, model=model, times=batch.times if wanes else None
    )
    found = {"peak": curve.peak, "peak_time": curve.peak_time}
    if wanes:
        return {"last_prevalence": curve.prevalence[-1], **found}
    return {"final_size": curve.cumulative[-1], **found}


def _simulate(population: Population, batch: Batch, threads: int) -> Result:
    disease, start = batch.setting.disease, batch.setting.start
    times = batch.times if disease.course.wanes else [0.0]  # Sizes and peaks need none.
    simulation = Simulation.prepare(
        population,
        disease,
        start,
        measures=batch.setting.measures,
        times=times,
        seed=batch.seed,
        threads=threads,
    )
    runs = simulation.gather([simulation.run(batch.first, batch.runs or 0, threads=threads)])
    each: Result = {
        "final_size": runs.final_sizes,
        "peak": runs.peaks,
        "peak_time": runs.peak_times,
    }
    if disease.course.wanes:
        each |= {"last_prevalence": runs["prevalence"][:, -1], "persistence": 1.0 - runs.extinct}
    each |= runs.costs if batch.setting.measures else {}
    each |= {} if runs.cut_short is None else {"cut_short": runs.cut_short}
    sizes = {"people": runs.num_nodes, "first_cases": start.first_cases(population)}
    return {"each": each, "major": runs.major, **sizes}


def summarise(results: Sequence[Result]) -> Result:
    """One setting's row, from its batches in order."""
    for result in results:
        if "error" in result:
            return result
    first = results[0]
    if "each" not in first:
        return {"r0": first["r0"], **first} if "r0" in first else first
    each = {name: np.concatenate([r["each"][name] for r in results]) for name in first["each"]}
    sizes = each["final_size"]
    row = {"r0": first.get("r0")} | {name: values.mean() for name, values in each.items()}
    row["final_size_se"] = sizes.std(ddof=1) / math.sqrt(len(sizes)) if len(sizes) > 1 else None
    if all("major" in result for result in results):
        edges, major = quantiles(sizes, _EDGES), np.concatenate([r["major"] for r in results])
    else:
        edges, major = np.quantile(sizes, _EDGES), _major_as_first_stored(sizes, first)
    row |= {f"final_size_q{100 * q:02.0f}": edge for q, edge in zip(_EDGES, edges, strict=True)}
    return row | {"major_probability": major.mean()}


def _major_as_first_stored(sizes: Floats, batch: Result) -> Bools:
    """Batches of release 0.1.0 do not say which runs are major. Their rows keep its rule."""
    new = np.rint(sizes * batch["people"]) - batch["first_cases"]
    typical = new @ new / max(new.sum(), 1)
    return np.asarray((new > typical // 5) & (typical > batch["people"] ** (2 / 3) / 2))
