"""Solve the models, and hold each against simulation."""

import time
from collections.abc import Sequence
from functools import cached_property

from netdemic._support.arrays import Floats
from netdemic._support.statistics import RUNS_FOR_A_BAND
from netdemic.analysis.curves import solution
from netdemic.analysis.isolating import isolated
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError
from netdemic.forecasting.alignment import Aligned, align
from netdemic.measures.base import Measure
from netdemic.measures.shortening import why_no_equations
from netdemic.models import registry
from netdemic.populations.base import Population
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import FEW_CASES, Score
from netdemic.solving.model import Uses
from netdemic.starts.start import Start


class Judge:
    """Scores the models of one problem against its runs."""

    def __init__(
        self,
        population: Population,
        disease: Disease,
        start: Start,
        runs: Ensemble,
        measures: tuple[Measure, ...] = (),
    ) -> None:
        self.population, self.disease, self.start, self.runs = population, disease, start, runs
        self.measures = measures

    @cached_property
    def aligned(self) -> Aligned | None:
        """The major outbreaks, after few first cases. Under a schedule they keep their timing."""
        few = self.runs["cumulative"][:, 0].mean() * self.runs.num_nodes < FEW_CASES - 0.5
        enough = self.runs.major.sum() >= RUNS_FOR_A_BAND and self.runs.t[0] == 0
        return align(self.runs, shifting=not self.disease.schedule) if few and enough else None

    def accuracy(self, aligned: Aligned | None) -> float:
        """One percentage point, or a tenth of a smaller outbreak, plus twice the runs' noise."""
        runs = self.runs
        noise = aligned.noise if aligned else runs["S"].std(axis=0).max() / runs.runs**0.5
        size = runs.final_sizes[runs.major if aligned else slice(None)].mean()
        return float(min(0.01, size / 10) + 2 * noise + 1e-6)

    def scores(
        self, names: Sequence[str] | None, times: Floats
    ) -> tuple[list[Score], dict[str, str]]:
        """Best first, with curves at `times`; and the reason for each model that has none."""
        scores: list[Score] = []
        skipped, models = {}, []
        for name in registry.NAMES if names is None else names:
            reason = why_no_equations(self.population, self.disease, self.measures)
            if reason := reason or registry.why_not(name, *self._problem(name)):
                skipped[name] = reason
            else:
                models.append(registry.choose(name, *self._problem(name)))
        for model in sorted(models, key=lambda model: model.size.last_resort):
            size, problem = model.size, self._problem(model.name)
            # Isolation's many stages each cost more, and are quick, which shortens the steps.
            stages = len(problem[1].course.stages.entry) if problem[1].course.cut else 1
            effort = stages * (size.effort or size.equations)(*problem)
            if names is None and effort > size.affordable:
                count = f"{size.equations(*problem):,} equations"
                skipped[model.name] = f"its {count} take long here, so it is solved only if named"
            elif names is None and size.last_resort and any(score.accurate for score in scores):
                skipped[model.name] = "it is costly, and a cheaper model is accurate"
            elif names is None and size.last_resort and self._blurs(model):
                skipped[model.name] = "it is costly, and no better on aligned outbreaks"
            else:
                try:
                    scores.append(self._score(model, times))
                except SolverError as failure:
                    skipped[model.name] = f"it failed. {failure}".rstrip(".")
        return sorted(scores, key=lambda score: (round(score.error, 5), score.equations)), skipped

    def _problem(self, model: str) -> tuple[Population, Disease]:
        return self.population, isolated(self.population, self.disease, self.measures, model)

    def _blurs(self, model: registry.AnyModel) -> bool:
        """A costly closure holds part of the chance delays, which alignment takes out."""
        return bool(
            self.aligned and not self.disease.course.wanes and Uses.CHANCE not in model.uses
        )

    def _score(self, model: registry.AnyModel, times: Floats) -> Score:
        problem, started = (*self._problem(model.name), self.start), time.perf_counter()
        curve = solution(*problem, model.name, self.runs.t)[0]
        seconds = time.perf_counter() - started
        aligned = None if Uses.CHANCE in model.uses else self.aligned
        mean = self.runs["S"].mean(axis=0)
        error = aligned.gap(curve) if aligned else float(abs(curve["S"] - mean).max())
        return Score(
            model.name,
            error,
            error <= self.accuracy(aligned),
            model.size.equations(*problem[:2]),
            seconds,
            curve if times is self.runs.t else solution(*problem, model.name, times)[0],
            aligned.shift(curve) if aligned else None,
        )
