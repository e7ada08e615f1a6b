"""Solve the models, and hold each against simulation."""

import time
from functools import cached_property

from netdemic._support.arrays import Floats
from netdemic._support.statistics import RUNS_FOR_A_BAND
from netdemic.analysis.curves import solution
from netdemic.errors import SolverError
from netdemic.forecasting.alignment import Aligned, align
from netdemic.forecasting.entrants import Entrants
from netdemic.models import registry
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import FEW_CASES, Score
from netdemic.solving.model import Uses


class Judge:
    """Scores the models of one problem against its runs."""

    def __init__(self, entrants: Entrants, runs: Ensemble) -> None:
        self.entrants, self.disease, self.runs = entrants, entrants.disease, runs

    @cached_property
    def aligned(self) -> Aligned | None:
        """The major outbreaks, after few first cases. Under a schedule they keep their timing."""
        few = self.runs.tallies[:, 0, :, -1].sum(axis=1).mean() < FEW_CASES - 0.5
        enough = self.runs.major.sum() >= RUNS_FOR_A_BAND and self.runs.t[0] == 0
        return align(self.runs, shifting=not self.disease.schedule) if few and enough else None

    @cached_property
    def _susceptible(self) -> Floats:
        return self.runs["S"]

    def accuracy(self, aligned: Aligned | None) -> float:
        """One percentage point, or a tenth of a smaller outbreak, plus twice the runs' noise."""
        runs = self.runs
        noise = aligned.noise if aligned else self._susceptible.std(axis=0).max() / runs.runs**0.5
        size = runs.final_sizes[runs.major if aligned else slice(None)].mean()
        return float(min(0.01, size / 10) + 2 * noise + 1e-6)

    def scores(self, times: Floats) -> tuple[list[Score], dict[str, str]]:
        """Best first, with curves at `times`; and the reason for each model that has none."""
        scores: list[Score] = []
        models, skipped = self.entrants.choose()
        for model in models:
            optional = self.entrants.names is None and model.size.last_resort
            if optional and any(score.accurate for score in scores):
                skipped[model.name] = "it is costly, and a cheaper model is accurate"
            elif optional and self._blurs(model):
                skipped[model.name] = "it is costly, and no better on aligned outbreaks"
            else:
                try:
                    scores.append(self._score(model, times))
                except SolverError as failure:
                    skipped[model.name] = f"it failed. {failure}".rstrip(".")
        return sorted(scores, key=lambda score: (round(score.error, 5), score.equations)), skipped

    def _blurs(self, model: registry.AnyModel) -> bool:
        """A costly closure holds part of the chance delays, which alignment takes out."""
        return bool(
            self.aligned and not self.disease.course.wanes and Uses.CHANCE not in model.uses
        )

    def _score(self, model: registry.AnyModel, times: Floats) -> Score:
        problem = (*self.entrants.problem(model.name), self.entrants.start)
        started = time.perf_counter()
        curve = solution(*problem, model.name, self.runs.t)[0]
        seconds = time.perf_counter() - started
        aligned = None if Uses.CHANCE in model.uses else self.aligned
        if aligned:
            error = aligned.gap(curve)
        else:
            error = float(abs(curve["S"] - self._susceptible.mean(axis=0)).max())
        return Score(
            model.name,
            error,
            error <= self.accuracy(aligned),
            model.size.equations(*problem[:2]),
            seconds,
            curve if times is self.runs.t else solution(*problem, model.name, times)[0],
            aligned.shift(curve) if aligned else None,
        )
