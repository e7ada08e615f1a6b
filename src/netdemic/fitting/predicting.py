"""Go on from the counts, once for each draw of the posterior."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import note, progress, quietly
from netdemic._support.files import Record
from netdemic.analysis.measuring import SIMULATION
from netdemic.errors import InputError, ModelError
from netdemic.fitting import noise
from netdemic.fitting.counts import Counts
from netdemic.fitting.equations import Equations
from netdemic.fitting.filtering.resuming import Resumer
from netdemic.fitting.observing import INCIDENCE
from netdemic.fitting.study import Study, Values
from netdemic.measures.base import COSTS, Measure, described
from netdemic.results import settling
from netdemic.results.ensemble import Ensemble
from netdemic.results.prediction import Prediction
from netdemic.simulation.parts.job import Tally


def predict(
    study: Study,
    draws: Sequence[Values],
    histories: Ints,
    times: Floats,
    measures: tuple[Measure, ...],
    settings: Record,
) -> Prediction:
    """At the user's times, with these further measures from the last count on."""
    counts, seed = study.counts, settings["seed"]
    _check(measures, float(counts.t[-1]), settings["model"])
    edges = np.append(counts.begins[0], counts.t)
    earlier = edges[edges < times[0]]
    begins = np.append(earlier[-1] if len(earlier) else times[0] - counts.step, times[:-1])
    method = _Simulated if settings["model"] == SIMULATION else _Solved
    source, rng = method(study, histories, measures, settings), np.random.default_rng([seed, 1])
    tallies, infections, reported, expected = [], [], [], []
    most = most_counted(settings, counts, study.size, study.disease.course.wanes)
    with progress("Predicting", len(draws)) as advance, quietly():
        for run, values in enumerate(draws):
            shift, layout = study.shift(values), study.layout(values, begins, times)
            edges = np.maximum(np.append(begins[0], times) + shift, 0)
            grid = np.unique(np.concatenate([layout.grid, edges, [counts.t[-1] + shift]]))
            tally = source.run(values, run, grid)
            whole, rows = tally.counts[0].sum(axis=1), np.searchsorted(grid, edges)
            seen = whole[np.searchsorted(grid, layout.grid)][:, study.observer.columns].sum(axis=1)
            means = layout.expected(seen) + study.background(values, begins, times)
            expected.append(means)
            reported.append(noise.draw(rng, means, study.value("dispersion", values), most))
            infections.append(np.diff(whole[rows, -1]))
            timed = {n: getattr(tally, n) - shift for n in ("ends", "peak_times", "record_ends")}
            tallies.append(tally._replace(counts=tally.counts[:, rows[1:]], **timed))
            advance(1)
    parts: Record = source.gather(Tally.join(tallies)) | {"t": times}
    parts["settings"] = settings | {"times": times.tolist(), "runs": len(draws)}
    parts["settings"] |= described([*study.measures, *measures])
    parts |= {"reported": np.array(reported), "expected": np.array(expected)}
    return Prediction(**parts, infections=np.array(infections, float))


def most_counted(settings: Record, counts: Counts, size: int, wanes: bool) -> float:
    """The number of people, unless a count may have someone twice, or someone from elsewhere."""
    twice = wanes and settings["observed"] == INCIDENCE
    others = settings["background"] or "background" in settings["estimate"]
    return np.inf if twice or others or np.nanmax(counts.values) > size else size


def _check(measures: tuple[Measure, ...], now: float, model: str) -> None:
    for measure in measures:
        if model != SIMULATION:
            raise ModelError(
                f"The {model} equations hold no measure that begins in mid-outbreak, such as "
                f"{measure!r}. Fit a network by simulation, or give the disease a schedule."
            )
        if measure.end is not None and measure.end <= now:
            raise InputError(
                f"{measure!r} would end before the last count, at time {now:g}. Its times are on "
                "the same clock as the counts."
            )
        if 0 < measure.begin < now:
            note(
                f"{measure!r} begins only at the last count, at time {now:g}, since the past is "
                "fitted. If it was in force before, give it to the fit among its measures."
            )


class _Simulated:
    """Runs that go on from the filtered histories."""

    def __init__(
        self, study: Study, histories: Ints, measures: Sequence[Measure], settings: Record
    ) -> None:
        self._histories, self._resumer = histories, Resumer(study, settings["seed"], measures)

    def run(self, values: Values, run: int, grid: Floats) -> Tally:
        return self._resumer.run(values, self._histories[run % len(self._histories)], grid, run)

    def gather(self, tally: Tally) -> Record:
        simulation = self._resumer.runs.simulation
        made = simulation.gather([tally])
        return {field.name: getattr(made, field.name) for field in fields(Ensemble)}


class _Solved:
    """A solution for each draw, followed to its end for the peak and the final size."""

    def __init__(
        self, study: Study, histories: Ints, measures: Sequence[Measure], settings: Record
    ) -> None:
        self._study, self._equations = study, Equations(study, settings["model"])
        self._own: Floats | None = None
        self._solved: dict[tuple[float, ...], Tally] = {}

    def run(self, values: Values, run: int, grid: Floats) -> Tally:
        if (key := tuple(values.values())) not in self._solved:
            self._solved[key] = self._solve(values, grid)
        return self._solved[key]

    def _solve(self, values: Values, grid: Floats) -> Tally:
        course = self._study.disease.course
        if course.wanes:
            self._own = (np.arange(settling.BLOCKS) + 0.5) / settling.BLOCKS * grid[-1]
        elif self._own is None:  # Draws differ little in their timing.
            own = self._equations.curve(values, None).t
            self._own = np.append(own, own[-1] * 2 ** (np.arange(1, 17) / 4))
        t = np.union1d(grid, self._own)
        people = self._equations.tally(values, t)
        ill = people[:, :-1] @ (course.infectiousness > 0)
        last = np.flatnonzero(people[:, :-1] @ course.infected >= 0.5).max(initial=0)
        # Where immunity wanes the equations do not know who has been infected before.
        size = min(people[-1, -1], self._study.size)
        return Tally(  # Equations leave fractions of people.
            counts=people[None, np.searchsorted(t, grid), None],  # type: ignore[arg-type]
            sizes=_one(np.nan if course.wanes else size),  # type: ignore[arg-type]
            ends=_one(t[last + 1] if last + 1 < len(t) else np.inf),
            peaks=_one(ill.max()),  # type: ignore[arg-type]
            peak_times=_one(t[ill.argmax()]),
            levels=ill[None, np.searchsorted(t, self._own if course.wanes else [])],
            early=np.empty((1, 0)),
            costs=np.zeros((1, len(COSTS))),
            record_ends=_one(np.inf),
            times_infected=np.empty(0, np.int32),
            time_ill=np.empty(0, np.int64),
        )

    def gather(self, tally: Tally) -> Record:
        study, size = self._study, self._study.size
        whole = np.rint(tally.counts).astype(np.int64)
        whole[..., 0] = size - whole[..., 1:-1].sum(axis=-1)
        return {
            "tallies": whole,
            "final_sizes": tally.sizes / size,
            "end_times": tally.ends,
            "course": study.disease.course,
            "group_names": (),
            "num_nodes": size,
            "times_infected": None,
            "peaks": tally.peaks / size,
            "peak_times": tally.peak_times,
            "major": np.ones(len(whole), bool),
            "major_size": 0,
            "levels": tally.levels / size,
            "last_change": max([0.0, *study.disease.schedule]),
            "time_ill": None,
            "costs": dict(zip(COSTS, tally.costs.T, strict=True)),
        }


def _one(value: float) -> Floats:
    return np.array([value])
