"""Which models a forecast solves, as far as that is known before any run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from netdemic.analysis.curves import solution
from netdemic.analysis.isolating import isolated
from netdemic.diseases.disease import Disease
from netdemic.errors import SolverError
from netdemic.measures.base import Measure
from netdemic.measures.shortening import why_no_equations
from netdemic.models import registry
from netdemic.populations.base import Population
from netdemic.starts.start import Start

_EFFECTIVE_DEGREE = (
    "basic-effective-degree",
    "compact-effective-degree",
    "reduced-effective-degree",
)


@dataclass(frozen=True)
class Entrants:
    """The models of one problem: those in `names`, or else all that are worth solving."""

    population: Population
    disease: Disease
    start: Start
    measures: tuple[Measure, ...]
    names: Sequence[str] | None

    def problem(self, model: str) -> tuple[Population, Disease]:
        """With the measures that the model's equations hold."""
        return self.population, isolated(self.population, self.disease, self.measures, model)

    def choose(self) -> tuple[list[registry.AnyModel], dict[str, str]]:
        """The models, with the last resorts last; and the reason for each that is left out."""
        models, skipped = [], {}
        for name in registry.NAMES if self.names is None else self.names:
            reason = why_no_equations(self.population, self.disease, self.measures)
            if reason := reason or registry.why_not(name, *self.problem(name)):
                skipped[name] = reason
            else:
                models.append(registry.choose(name, *self.problem(name)))
        if self.names is None:
            repeats = self._alike() and any(model.name == "compact-pairwise" for model in models)
            for model in models:
                if repeats and model.name in _EFFECTIVE_DEGREE:
                    skipped[model.name] = "from a start at random it equals compact-pairwise"
                elif reason := self._too_slow(model):
                    skipped[model.name] = reason
        models = [model for model in models if model.name not in skipped]
        return sorted(models, key=lambda model: model.size.last_resort), skipped

    def rehearse(self) -> None:
        """Solve each for an instant, which compiles it. The forecast comes from the other end."""
        instant = np.array([0, 1e-6 * self.disease.course.means.min()])
        for model in reversed(self.choose()[0]):
            if self.names or not model.size.last_resort:
                with suppress(SolverError):
                    solution(*self.problem(model.name), self.start, model.name, instant)

    def _alike(self) -> bool:
        """Whether immunity lasts, and everyone begins with the same chances."""
        shares = self.start.shares_for(self.population, self.disease)
        return not self.disease.course.wanes and all(each.min() == each.max() for each in shares)

    def _too_slow(self, model: registry.AnyModel) -> str | None:
        size, (population, disease) = model.size, self.problem(model.name)
        # Isolation's many stages each cost more, and are quick, which shortens the steps.
        stages = len(disease.course.stages.entry) if disease.course.cut else 1
        if stages * (size.effort or size.equations)(population, disease) <= size.affordable:
            return None
        count = f"{size.equations(population, disease):,} equations"
        return f"its {count} take long here, so it is solved only if named"
