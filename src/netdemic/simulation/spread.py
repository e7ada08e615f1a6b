"""Runs that carry the uncertainty of a fit: each has the disease at one draw of the posterior."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from netdemic._support.arrays import Ints
from netdemic._support.feedback import note, progress, quietly
from netdemic._support.files import Record
from netdemic.diseases import parameters
from netdemic.diseases.disease import Disease, as_disease
from netdemic.simulation.parts.job import Job, Tally

_DRAWS = 100
_APART = 1 << 32  # Between the numbers of the runs of two draws.


@dataclass(frozen=True)
class Spread:
    """Factors on the values of a fit's best `disease`, so that they apply to a scenario's too."""

    disease: Disease
    factors: tuple[Mapping[str, float], ...]
    num_nodes: int

    @classmethod
    def of(cls, best: Disease, draws: Sequence[Mapping[str, float]], num_nodes: int) -> "Spread":
        """Keeps draws that lie evenly over the first parameter, in the order that they came in."""
        values = parameters.values_of(best)
        order = np.argsort([next(iter(draw.values())) for draw in draws], kind="stable")
        kept = np.sort(order[((np.arange(_DRAWS) + 0.5) / _DRAWS * len(draws)).astype(int)])
        factors = ({n: x / values[n] for n, x in draws[k].items() if n in values} for k in kept)
        return cls(best, tuple(factors), num_nodes)

    def make(
        self, job: Job, first: int, runs: int, make: Callable[[Job, int, int], Tally]
    ) -> Tally:
        """The runs numbered from `first`. They take the draws in turn, however they are batched."""
        count, values, batches = len(self.factors), parameters.values_of(job.disease), []
        turns = [np.arange(offset, runs, count) for offset in range(min(runs, count))]
        with progress("Simulating", runs) as advance, quietly():
            for offset, turn in enumerate(turns):
                lap, draw = divmod(first + offset, count)
                drawn = {n: values[n] * x for n, x in self.factors[draw].items() if n in values}
                varied = replace(job, disease=parameters.with_values(job.disease, drawn))
                batches.append(make(varied, draw * _APART + lap, len(turn)))
                advance(len(turn))
        return _in_order(Tally.join(batches), turns)

    def describe(self) -> Record:
        """What a result's settings say of it."""
        return {"fit_factors": {n: [each[n] for each in self.factors] for n in self.factors[0]}}


def _in_order(tally: Tally, turns: Sequence[Ints]) -> Tally:
    order, whole = np.argsort(np.concatenate(turns)), ("times_infected", "time_ill")
    return Tally._make(a if n in whole else a[order] for n, a in tally._asdict().items())


class Fitted(Protocol):
    """A `Fit`, which belongs to a higher layer."""

    @property
    def spread(self) -> Spread: ...


Uncertain = Disease | Fitted | Spread
"""What `forecast` and `compare` take as their second argument."""


def split(value: Uncertain) -> tuple[Disease, Spread | None]:
    """The disease, and its uncertainty if it has any."""
    if not isinstance(spread := getattr(value, "spread", value), Spread):
        return as_disease(value), None
    note(
        f"Each run has one of {len(spread.factors)} draws of the fitted disease, and begins at the "
        "start. To go on from the counts instead, predict from the fit (`netdemic fit --until`)."
    )
    return spread.disease, spread
