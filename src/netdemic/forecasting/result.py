"""The result of `forecast`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from netdemic._support import files
from netdemic.analysis.closures import Closures
from netdemic.diseases.disease import Disease
from netdemic.forecasting.outlook import Estimate, Outlook
from netdemic.forecasting.scores import Score
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.report import words
from netdemic.results import saving
from netdemic.results.curve import Curve
from netdemic.results.ensemble import BAND, Ensemble
from netdemic.starts.start import Start

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".html", *saving.SUFFIXES)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(saving.Saveable):
    """What the epidemic will do, and how far to trust that. `print` it for the answer in words.

    Attributes:
        curve: The simulated mean, of the major outbreaks alone if some runs fizzle out. For a
            description of a population, it is the exact model's solution.
        outlook: The chance of a major outbreak, and its size, peak and timing.
        r0, growth_rate: From the models `r0_model` and `growth_model`; None if those have none.
        runs: Every simulated run; None where an exact model made them needless.
        typical_runs: Those that `curve` is the mean of.
        standard_error: The largest of any state's mean over `runs`.
        budget: The most runs that were allowed.
        scores: The models against simulation, best first.
        accuracy: The largest error that counts as accurate.
        skipped: The reason for each model that was not solved.
        structure: The degrees' moments, and a network's clustering and assortativity.
        command: The command line that made this, if one did.
    """

    population: Population
    disease: Disease
    start: Start
    curve: Curve
    outlook: Outlook
    r0: float | None
    r0_model: str
    r0_after_vaccination: float | None
    growth_rate: float | None
    growth_model: str
    structure: Mapping[str, Any]
    settings: Mapping[str, Any]
    runs: Ensemble | None = None
    typical_runs: Ensemble | None = None
    first_cases: int | None = None
    standard_error: float | None = None
    budget: int | None = None
    scores: tuple[Score, ...] = ()
    accuracy: float | None = None
    skipped: Mapping[str, str] = field(default_factory=dict)
    closures: Closures | None = None
    command: str | None = None

    kind = "forecast"

    @property
    def seed(self) -> int:
        """The seed, which was drawn if none was given."""
        return int(self.settings["seed"])

    @property
    def converged(self) -> bool:
        """Whether the standard error fell below the tolerance within the budget."""
        return bool((self.standard_error or 0) < self.settings["tolerance"])

    @property
    def recommended(self) -> str | None:
        """The accurate model with the fewest equations, if any is accurate."""
        if self.runs is None:
            return self.curve.model
        accurate = [score for score in self.scores if score.accurate]
        return min(accurate, key=lambda score: score.equations).model if accurate else None

    @property
    def risk(self) -> dict[Any, float]:
        """Each person's chance of infection over all runs, by label; empty without a `Network`."""
        if self.runs is None or not isinstance(self.population, Network):
            return {}
        return dict(zip(self.population.labels, self.runs.risk.tolist(), strict=True))

    def band(self, name: str) -> Any:
        """The two curves of a series between which 90% of `typical_runs` lie; None without runs."""
        if (runs := self.typical_runs) is None:
            return None
        if name != "incidence":
            return np.quantile(runs[name], BAND, axis=0)
        # Between neighbouring times a small population has too few infections to show a spread.
        before, after = (np.clip(np.arange(len(runs.t)) + n, 0, len(runs.t) - 1) for n in (-4, 4))
        new = runs["cumulative"][:, after] - runs["cumulative"][:, before]
        return np.quantile(new / (runs.t[after] - runs.t[before]), BAND, axis=0)

    def to_frame(self) -> pd.DataFrame:
        """A row per time: `curve`, its bands, and each model's states as "I[model]"."""
        import pandas as pd

        frame = self.typical_runs.to_frame() if self.typical_runs else self.curve.to_frame()
        models = {
            f"{state}[{score.model}]": score.curve[state]
            for score in self.scores
            for state in self.disease.states
        }
        return pd.concat([frame, pd.DataFrame(models)], axis=1) if models else frame

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes as JSON."""
        simple = ["r0", "r0_model", "r0_after_vaccination", "growth_rate", "growth_model"]
        simple += ["recommended", "accuracy", "skipped", "structure", "command"]
        outlook = vars(self.outlook).items()
        simulation = self.runs and {
            "runs": self.runs.runs,
            "budget": self.budget,
            "standard_error": self.standard_error,
            "converged": self.converged,
            "num_nodes": self.runs.num_nodes,
            "first_cases": self.first_cases,
            "final_sizes": self.runs.final_sizes,
            "bands": {name: self.band(name) for name in self.curve.series},
            "risk": list(self.risk.items()),
        }
        content = {
            "answer": words.answer(self),
            "trust": words.trust(self),
            **{name: v._asdict() if isinstance(v, Estimate) else v for name, v in outlook},
            **{name: getattr(self, name) for name in simple},
            "models": [{**vars(score), "curve": dict(score.curve.series)} for score in self.scores],
            "closures": self.closures and self.closures.to_dict(),
            "curve": self.curve.to_dict(),
            "simulation": simulation,
            "seed": self.seed,
            "settings": self.settings,
        }
        return dict(files.plain(content))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the prevalence with its band, and the models beside it."""
        from netdemic.report import plots

        return plots.series(self, "prevalence", ax, models=True)

    def _draw(self, figure: Figure) -> None:
        from netdemic.report import plots

        plots.overview(self, figure)

    def save(self, path: files.PathLike) -> Path:
        """Write the .html report, or a .csv, .json, .png, .svg or .pdf file."""
        if files.check_output(path, SUFFIXES) != ".html":
            return super().save(path)
        from netdemic.report.page import render

        files.write_text(path, render(self))
        return Path(path)

    def __str__(self) -> str:
        return "\n".join([*words.answer(self), *words.trust(self)])

    def __repr__(self) -> str:
        return f"Forecast({words.answer(self)[0]})"
