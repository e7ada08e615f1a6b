"""The verb `sweep`."""

from __future__ import annotations

import hashlib
import json
import re
import uuid
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from typing import TYPE_CHECKING, Any

from netdemic._support import checks, feedback
from netdemic._support.arrays import Times
from netdemic._support.files import PathLike, Record, plain
from netdemic._support.text import counted
from netdemic._support.version import __version__
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.measures.base import Measures, described
from netdemic.measures.shutdown import Shutdown
from netdemic.populations.base import Population, PopulationLike
from netdemic.populations.timed import REPEAT_ADVICE
from netdemic.simulation.scheduling import count_threads
from netdemic.starts.start import Start
from netdemic.sweeping.batches import Batch, Result, split, summarise, work, work_together
from netdemic.sweeping.grid import Grid, Setting
from netdemic.sweeping.store import LOST, Store
from netdemic.sweeping.targets import Targets

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

_TOGETHER = 500  # Settings that one thread solves with one built system.


def sweep(
    population: PopulationLike | Callable[..., PopulationLike],
    disease: Disease | Callable[..., Disease],
    start: Start | Callable[..., Start],
    vary: Mapping[str, Iterable[object]],
    *,
    measures: Measures | Callable[..., Measures] = None,
    model: str | None = None,
    runs: int | None = None,
    num_nodes: int | None = None,
    calibration: str | None = None,
    times: Times | None = None,
    seed: int | None = None,
    threads: int | None = None,
    client: Client | str | None = None,
    folder: PathLike | None = None,
) -> pd.DataFrame:
    """Solve or simulate every combination of some values, into a table with a row for each.

    A setting that fails has its reason in the column "error". All settings use the same seed, so a
    row has the runs that `simulate` makes from it, on any machine and any number of workers.

    Args:
        population, disease, start, measures: As for `solve`. Each may also be a function, which is
            called with those varied values that it names.
        vary: `{name: values}`. Without a function, the names are beta, r0, doubling_time, gamma,
            infectious_period, sigma, latent_period, infected, first_cases, recovered, coverage,
            strategy, efficacy, model, num_nodes, and the population's own, such as mean or rate.
            `Timed` contacts have repeat_every and starting_at, and need `runs`.
            A measure's settings are named like "isolation.delay".
        runs: Simulate that many runs of each setting. By default a model is solved.
        num_nodes: Draw that many people from a description.
        calibration: The model by which `calibrate` meets a varied r0 or doubling_time, such as
            "simulation".
        client: A Dask `Client`, or a scheduler's address. By default this machine's cores work.
        folder: Keep each finished batch here, and resume from those that are already there.
    """
    store, times, cores = Store(folder), checks.times(times), count_threads(threads)
    runs = None if runs is None else checks.whole("runs", runs, minimum=1)
    seed = checks.seed(store.seed(seed))
    given = {"population": population, "disease": disease, "start": start, "measures": measures}
    with feedback.each_note_once():
        targets = Targets(calibration, seed, store.betas)
        grid = Grid(given, vary, {"model": model, "num_nodes": num_nodes}, targets)
        if calibration and not {"r0", "doubling_time"} & grid.axes.keys():
            raise InputError("calibration has no effect unless r0 or doubling_time is varied.")
        if runs and (model or "model" in grid.axes):
            raise InputError("Give a model to solve, or runs to simulate, but not both.")
        batches = [
            Batch(row, setting, first, count, times, seed)
            for row, setting in enumerate(grid.settings)
            if isinstance(setting, Setting)
            for first, count in split(grid.populations[setting.population], setting, runs)
        ]
        settings = plain({"vary": grid.axes, "runs": runs, "times": times, "seed": seed})
        settings |= {"calibration": calibration, "problems": _digest(grid, batches)}
        results = _resume(store, settings, grid, batches)
        if results and store.versions != [__version__]:
            settings["resumed_from"] = store.versions
        results |= _work(grid, [b for b in batches if b.name not in results], store, client, cores)
        if lost := sum(each.get("error", "").startswith(LOST) for each in results.values()):
            kept = f"The others are kept in {store.folder}: repeat the sweep to finish it."
            advice = kept if store.folder else "A sweep with a folder could be resumed."
            feedback.note(f"The cluster lost {counted(lost, 'batch', 'batches')}. {advice}")
        table = _table(grid, batches, results)
    if "cut_short" in table and (count := int((table["cut_short"] > 0).sum())):
        feedback.note(
            f"In {counted(count, 'setting')} the record ends before some outbreaks do; the column "
            f"cut_short has their share. {REPEAT_ADVICE}"
        )
    table.attrs["lost"] = lost
    first = next(each for each in grid.settings if isinstance(each, Setting))
    table.attrs["settings"] = settings | plain(
        {"version": __version__, "population": grid.populations[0].describe()} | _described(first)
    )
    return table


def _described(setting: Setting) -> Record:
    problem = {"disease": setting.disease.describe(), "start": setting.start.describe()}
    return (
        problem
        | {"model": setting.model, "num_nodes": setting.num_nodes}
        | described(setting.measures)
    )


def _digest(grid: Grid, batches: Sequence[Batch]) -> str:
    """A hash of all that the results depend on. A file may move, and a beta differ by rounding."""
    people = [
        each.describe() | {"reading": None, "groups": each.cohorts().group}
        for each in grid.populations
    ]
    for each in people:
        each.pop("drawn_from", None)  # The edges themselves are hashed.
    # A population's description leaves out its attributes, which decide what shuts.
    used = {m.attribute for b in batches for m in b.setting.measures if isinstance(m, Shutdown)}
    for each, population in zip(people, grid.populations, strict=True):
        attributes = getattr(population, "attributes", {})
        each |= {f"attribute {name}": attributes.get(name) for name in sorted(used)}
    forms: dict[int, Callable[[float], str]] = {}
    problems = []
    for batch in batches:
        if (setting := batch.setting).family not in forms:
            forms[setting.family] = _form(setting)
        rest = forms[setting.family](setting.disease.beta)
        problems.append(f'["{batch.name}", {batch.runs or "null"}, {setting.population}, {rest}]')
    text = f"[{json.dumps(_rounded(people))}, [{', '.join(problems)}]]"
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _rounded(value: object) -> Any:
    return json.loads(json.dumps(plain(value)), parse_float=lambda x: f"{float(x):.9g}")


def _form(setting: Setting) -> Callable[[float], str]:
    """From beta to a family's description in JSON. Describing each costs more than solving it."""
    record, mark = _rounded(_described(setting)), uuid.uuid4().hex
    shares = [share for share in setting.disease.course.infectiousness.tolist() if share]
    for row in record["disease"]["states"].values():
        row |= {"beta": mark} if "beta" in row else {}
    form = json.dumps(record).replace("%", "%%").replace(mark, "%.9g")
    return lambda beta: form % tuple([beta * share for share in shares])


def _resume(
    store: Store, settings: Record, grid: Grid, batches: Sequence[Batch]
) -> dict[str, Result]:
    """Claim the folder, and take the batches that are done."""
    if store.folder is None or not batches:
        return {}
    # Starts name people and groups, so the same edges with other names are another problem.
    names = [
        (list(getattr(each, "labels", ())), each.cohorts().group_names) for each in grid.populations
    ]
    text = re.sub(r" at 0x\w+>", ">", json.dumps(plain(names)))  # An object's address is no name.
    store.claim(settings, hashlib.sha256(text.encode()).hexdigest()[:16])
    results = {batch.name: found for batch in batches if (found := store.load(batch.name))}
    if results:
        feedback.note(
            f"Resumed: {len(results):,} of {counted(len(batches), 'batch', 'batches')} were done."
        )
        for doubt in store.doubts(named=any(map(any, names))):
            feedback.note(doubt)
    return results


def _work(
    grid: Grid, left: Sequence[Batch], store: Store, client: Client | str | None, cores: int
) -> dict[str, Result]:
    results: dict[str, Result] = {}
    if not left:
        return results
    if client is None:
        arriving = _finish_here(grid.populations, left, cores)
    else:
        from netdemic.sweeping import cluster

        arriving = cluster.finish(grid.populations, left, client)
    with feedback.progress("Sweeping", len(left)) as advance, closing(arriving):
        for batch, result in arriving:
            store.save(batch.name, result)
            results[batch.name] = result
            advance(1)
    return results


def _finish_here(
    populations: Sequence[Population], batches: Sequence[Batch], cores: int
) -> Generator[tuple[Batch, Result], None, None]:
    pool, left = ThreadPoolExecutor(cores), [batch for batch in batches if batch.runs]
    families: dict[int, list[Batch]] = {}
    for batch in batches:
        if not batch.runs:
            families.setdefault(batch.setting.family, []).append(batch)
    bundles = [
        family[first : first + _TOGETHER]
        for family in families.values()
        for first in range(0, len(family), _TOGETHER)
    ]
    try:
        people = [populations[bundle[0].setting.population] for bundle in bundles]
        for bundle, results in zip(bundles, pool.map(work_together, people, bundles), strict=True):
            for batch, result in zip(bundle, results, strict=True):
                if result:
                    yield batch, result
                else:
                    left.append(batch)
        threads = max(cores // len(batches), 1)
        futures = {
            pool.submit(work, populations[batch.setting.population], batch, threads): batch
            for batch in left
        }
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _table(grid: Grid, batches: Sequence[Batch], results: Mapping[str, Result]) -> pd.DataFrame:
    import pandas as pd

    by_row: dict[int, list[Result]] = {}
    for batch in batches:
        by_row.setdefault(batch.row, []).append(results[batch.name])
    rows = [
        {"error": each}
        if isinstance(each, str)
        else {"beta": each.disease.beta} | summarise(by_row[n])
        for n, each in enumerate(grid.settings)
    ]
    errors = [row.pop("error", "") for row in rows]
    if all(errors):
        raise InputError(f"No setting of the sweep works. {errors[0]}")
    for values, error in [pair for pair in zip(grid.values, errors, strict=True) if pair[1]][:10]:
        setting = ", ".join(f"{name}={checks.brief(value)}" for name, value in values.items())
        feedback.note(f"The setting {setting} failed. {error}")
    measures = pd.DataFrame(rows, dtype=float).drop(columns=list(grid.axes), errors="ignore")
    return pd.concat([pd.DataFrame(grid.values), measures], axis=1).assign(error=errors)
