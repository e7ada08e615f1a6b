"""The result of `fit`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from netdemic._support import checks, files, statistics
from netdemic._support.arrays import Floats, Times
from netdemic._support.files import Record
from netdemic._support.statistics import Estimate
from netdemic.diseases import parameters
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.fitting import doubts, noise, predicting
from netdemic.fitting.counts import Counts
from netdemic.fitting.figures import early_figures
from netdemic.fitting.observing import INCIDENCE
from netdemic.fitting.posterior import DRAWS, Posterior, named
from netdemic.fitting.study import Given, Study, restudy
from netdemic.measures.base import Measures, as_measures
from netdemic.populations.base import PopulationLike
from netdemic.report.fit import words
from netdemic.results import saving
from netdemic.results.estimates import LEVELS, Action, Course, Estimates
from netdemic.results.lacking import knowing
from netdemic.results.plans import mean_difference
from netdemic.results.prediction import Prediction
from netdemic.simulation.spread import Spread

SUFFIXES = (".html", *saving.SUFFIXES)
_NOTHING = "nothing"
_SHOWN = 400  # The runs behind the plot.


@dataclass(frozen=True, eq=False, repr=False)
class Fit(saving.Saveable):
    """What the counts say of the disease, and how far to trust it. `print` it for that in words.

    Attributes:
        doubts: The reasons not to trust it, in words.
        settings: What would reproduce it, as plain data.
        command: The command line that made it, if one did.
        until: The last time that the plot and the words predict.
    """

    _posterior: Posterior
    _counts: Counts
    num_nodes: int
    doubts: tuple[str, ...]
    inputs: Mapping[str, str]
    settings: Record
    _given: Given
    _study: Study | None = None  # A loaded fit makes it again.
    command: str | None = None
    until: float | None = None
    _actions: tuple[Action, ...] = ()

    kind = "fit"

    @property
    def best(self) -> dict[str, float]:
        """The most likely value of each estimated parameter."""
        return dict(self._posterior.best)

    @property
    def draws(self) -> pd.DataFrame:
        """The posterior: a row for each equally likely draw, and a column for each parameter."""
        return pd.DataFrame(self._posterior.draws, columns=[*self.best], copy=True)

    @property
    def disease(self) -> Disease:
        """The disease at `best`."""
        return parameters.with_values(self._given.disease, self.best)

    @property
    def model(self) -> str:
        """What was fitted: "simulation", or a deterministic model."""
        return str(self.settings["model"])

    @property
    def seed(self) -> int:
        """The seed, which was drawn if none was given."""
        return int(self.settings["seed"])

    @property
    def diagnostics(self) -> Record:
        """The "log_likelihood" at `best`, and the sampler's "effective_draws", "pareto_k" and
        "evaluations". A filter adds its "particles", and the "likelihood_sd" that they leave.
        """
        return dict(self._posterior.diagnostics)

    @property
    def converged(self) -> bool:
        """Whether the sampler's points are worth enough draws."""
        return doubts.has_converged(self.diagnostics)

    def interval(self, name: str, level: float = 0.9) -> tuple[float, float]:
        """The central interval of a parameter, or of "r0", "doubling_time" or "final_size".

        An estimated rate also gives its period, and the reverse.
        """
        tail = (1 - checks.fraction("level", level)) / 2
        low, high = _quantiles(self._draws_of(name), [tail, 1 - tail])
        return low, high

    def _draws_of(self, name: str) -> Floats:
        if name in (names := [*self.best]):
            return self._posterior.draws[:, names.index(name)]
        if name in self._inverses:
            return 1 / self._draws_of(self._inverses[name])
        if name == "final_size" and len(self._course.final_sizes):
            return self._course.final_sizes
        if name not in self._figures:
            known = [*names, *self._inverses, *self._figures]
            known += ["final_size"] * (not self.disease.course.wanes)
            raise InputError(f"This fit has no {checks.brief(name)}. {checks.choices(name, known)}")
        return self._figures[name][0]

    @cached_property
    def _inverses(self) -> dict[str, str]:
        """The period of each estimated rate and the reverse, each with what was estimated."""
        stays = parameters.names_of_stays(self._given.disease)
        return {
            other: name
            for name in self.best
            for other, (state, power) in stays.items()
            if stays.get(name) == (state, -power)
        }

    def predict(
        self,
        times: Times,
        measures: Measures = (),
        *,
        runs: int = DRAWS,
        population: PopulationLike | None = None,
    ) -> Prediction:
        """An `Ensemble` that goes on from the counts, with `infections` and `reported` in people.

        Args:
            times: On the clock of the counts, or dates. Earlier ones give the fitted past.
            measures: Added to those in force, from the last count or their own `begin` on. They
                act on present cases too: an isolation finds at once those whose delay has passed.
            population: For a loaded fit, whose file does not hold a network.
        """
        study, runs = self._study, checks.whole("runs", runs, minimum=1)
        if study is None or population is not None:
            study = restudy(self.settings, self._counts, self._given, population)
        draws = [self._values[run % len(self._values)] for run in range(runs)]
        wanted, histories = self._counts.as_times(times), self._posterior.histories
        return predicting.predict(
            study, draws, histories, wanted, as_measures(measures), self.settings
        )

    def with_plans(self, plans: Mapping[str, Measures]) -> Fit:
        """The same fit, whose words, JSON and report also say what acting now would avert.

        Args:
            plans: `{name: [measures]}`, each as for `predict`.
        """
        checks.mapping("plans", plans, '{"isolate": [Isolation(0.7, delay=2)]}')
        if any(not isinstance(name, str) or name.strip() in ("", _NOTHING) for name in plans):
            raise InputError(f"A plan's name must be some text, other than {_NOTHING!r}.")
        every = {_NOTHING: (), **{name: as_measures(plan) for name, plan in plans.items()}}
        last = self._course.t[-1:]
        runs = {name: self.predict(last, plan).infections[:, 0] for name, plan in every.items()}
        actions = tuple(
            Action(
                name,
                [measure.describe() for measure in plan],
                statistics.typical(runs[name]),
                mean_difference(runs[_NOTHING], runs[name]),
            )
            for name, plan in every.items()
        )
        made = replace(self, _actions=actions)
        return knowing(made, _course=self._course, _figures=self._figures)

    @cached_property
    def _values(self) -> list[dict[str, float]]:
        return [named([*self.best], row) for row in self._posterior.draws]

    @property
    def spread(self) -> Spread:
        """The uncertainty of the disease, as `forecast` and `compare` carry it."""
        return Spread.of(self.disease, self._values, self.num_nodes)

    @cached_property
    def _figures(self) -> dict[str, tuple[Floats, str]]:
        assert self._study
        return early_figures(self._study, self._values, self.model, self.seed)

    @cached_property
    def _course(self) -> Course:
        counts = self._counts
        steps = 4 if counts.origin and counts.step >= 7 else 7
        if self.until is not None:
            steps = math.ceil((self.until - counts.t[-1]) / counts.step - 1e-9)
        t = np.append(counts.t, counts.t[-1] + counts.step * np.arange(1, steps + 1))
        made = self.predict(t, runs=_SHOWN)
        rng, given = np.random.default_rng(self.seed), self.settings["dispersion"] or math.inf
        most = predicting.most_counted(self.settings, counts, self.num_nodes, made.course.wanes)
        # Noise is cheap to draw again, and the bands are the smoother for it.
        noisy = [
            noise.draw(rng, np.tile(means, (10, 1)), values.get("dispersion", given), most)
            for means, values in zip(made.expected, self._values, strict=False)
        ]
        every = np.vstack(noisy).astype(float)
        reported = every[:, -steps:]
        ahead = {
            "reported": reported.sum(1)
            if self.settings["observed"] == INCIDENCE
            else reported[:, -1],
            "infections": made.infections[:, -steps:].sum(axis=1),
        }
        return Course(
            t,
            statistics.quantiles(every, LEVELS),
            statistics.quantiles(made.infections, LEVELS),
            {name: statistics.typical(values) for name, values in ahead.items()},
            np.empty(0) if made.course.wanes else made.final_sizes,
        )

    @cached_property
    def _estimates(self) -> Estimates:
        sources = {name: source for name, (_, source) in self._figures.items()}
        sources |= {"final_size": self.model} if len(self._course.final_sizes) else {}
        periods = [name for name in self._inverses if "period" in name.partition("[")[0]]
        draws = {name: self._draws_of(name) for name in (*self.best, *periods, *sources)}
        intervals = {n: Estimate(*_quantiles(x, [0.5, *statistics.BAND])) for n, x in draws.items()}
        return Estimates(
            *(self._counts.values, self._counts.origin, self._course, self.best, draws, intervals),
            *(sources, self.doubts, self.diagnostics, self.num_nodes, self.inputs, self.settings),
            self.command,
            files.plain(self.disease.describe()),
            self._actions,
        )

    def to_frame(self) -> pd.DataFrame:
        """A row per time: the count, and quantiles of the reports and of the true infections."""
        course, counts = self._course, self._counts
        frame = pd.DataFrame({"t": course.t})
        if counts.origin:
            frame["date"] = pd.Timestamp(counts.origin) + pd.to_timedelta(course.t, "D")
        frame["count"] = pd.Series(counts.values)
        for name in ("reported", "infections"):
            for q, values in zip(LEVELS, getattr(course, name), strict=True):
                frame[f"{name}_q{round(100 * q):02}"] = values
        return frame

    def to_dict(self) -> Record:
        """What `save` writes as JSON, but for the draws."""
        found, course, counts = self._estimates, self._course, self._counts
        content = {
            "answer": words.answer(found),
            "headline": [point._asdict() for point in words.headline(found)],
            **{name: getattr(self, name) for name in _SIMPLE},
            "intervals": {name: each._asdict() for name, each in found.intervals.items()},
            "sources": found.sources,
            "counts": {"t": counts.t, "values": counts.values, "origin": counts.origin},
            "levels": LEVELS,
            **{name: getattr(course, name) for name in ("t", "reported", "infections")},
            "ahead": {name: each._asdict() for name, each in course.ahead.items()},
            "acting_now": [
                each._asdict() | {n: getattr(each, n)._asdict() for n in ("infections", "averted")}
                for each in self._actions
            ],
        }
        return dict(files.plain(content))

    def _packed(self) -> Record:
        people = self._given.population
        return {
            **{name: getattr(self._posterior, name) for name in ("draws", "tails", "histories")},
            "figures": {name: draws for name, (draws, _) in self._figures.items()},
            "final_sizes": self._course.final_sizes,
            "names": [*self.best],
            "states": self.disease.states,
            "group_names": [*people.cohorts().group_names] if people else [],
        }

    def _sketch(self, variables: saving.Names, groups: saving.Which) -> saving.Sketch:
        from netdemic.report.fit import plots

        return plots.sketch(self._estimates, variables, groups)

    def save(self, path: files.PathLike) -> Path:
        """Write the .html report, or a .csv, .json, .png, .svg or .pdf file."""
        if files.check_output(path, SUFFIXES) != ".html":
            return super().save(path)
        files.write_text(path, self._page())
        return Path(path)

    def _page(self) -> str:
        from netdemic.report.fit.page import render

        return render(self._estimates)

    def __str__(self) -> str:
        found = self._estimates
        return "\n".join([*words.answer(found), *self.doubts, words.source(found)])

    def __repr__(self) -> str:
        best = ", ".join(f"{name}={value:.4g}" for name, value in self.best.items())
        return f"Fit({self.model}: {best})"


_SIMPLE = (
    *("best", "model", "seed", "converged", "doubts", "diagnostics"),
    *("num_nodes", "inputs", "command", "settings"),
)


def _quantiles(draws: Floats, levels: list[float]) -> list[float]:
    """Without interpolation, since a doubling time may be infinite."""
    return list(np.quantile(draws, levels, method="inverted_cdf").tolist())
