"""Choose each setting's beta, for an R0 or a doubling time."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import lru_cache

from netdemic._support.files import Record, plain
from netdemic.analysis.calibrating import calibrate
from netdemic.analysis.measuring import is_measured
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError, NetdemicError
from netdemic.populations.base import Population


@lru_cache(maxsize=2)
def people_of(population: Population, num_nodes: int | None, seed: int) -> Population:
    """Those among whom a setting runs."""
    if num_nodes is None:
        return population
    if not hasattr(population, "sample"):
        raise InputError(f"{population!r} has its own people. Leave num_nodes out.")
    drawn: Population = population.sample(num_nodes, seed)
    return drawn


@dataclass
class Targets:
    """Meets targets by one model. A simulation takes seconds, so each is made once.

    Attributes:
        betas: Those found by simulation. A folder keeps them, since another version would find
            slightly other ones, and then its batches would no longer fit.
    """

    model: str | None
    seed: int
    betas: dict[str, float]
    _failures: dict[str, NetdemicError] = field(default_factory=dict)

    def meet(
        self, population: Population, num_nodes: int | None, disease: Disease, target: Record
    ) -> Disease:
        if not is_measured(population, self.model):
            return calibrate(population, disease, **target, model=self.model)
        people = population.describe() | {"reading": None, "drawn_from": None}
        problem = json.dumps(plain([people, num_nodes, disease.describe(), target]), sort_keys=True)
        key = hashlib.sha256(problem.encode()).hexdigest()[:16]
        if key in self._failures:
            raise self._failures[key]
        if key not in self.betas:
            try:
                finite = people_of(population, num_nodes, self.seed)
                met = calibrate(finite, disease, **target, model=self.model, seed=self.seed)
            except NetdemicError as error:
                self._failures[key] = error
                raise
            self.betas[key] = met.beta
        return disease.with_beta(self.betas[key])
