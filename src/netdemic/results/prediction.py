"""Runs that go on from the counts of a fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from netdemic._support.arrays import Floats, HasArray, Ints
from netdemic._support.files import Record
from netdemic._support.statistics import BAND, quantiles
from netdemic.errors import InputError
from netdemic.results.ensemble import Ensemble
from netdemic.results.plots import curves
from netdemic.results.plots.sketch import Names, Scale, Sketch, Trace, Which, chosen

if TYPE_CHECKING:
    import pandas as pd

_COUNTS = ("infections", "reported", "expected")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Prediction(Ensemble):
    """An `Ensemble` in which each run has its own draw of the parameters, and a past that fits.

    Attributes:
        infections: Run × time: the people newly infected since the time before. Before the first
            time comes that of the last count that precedes it.
        reported: Likewise, the counts that would be reported, with their delay and their noise.
        expected: Their means, before the noise.
    """

    infections: Floats
    reported: Ints
    expected: Floats

    kind = "prediction"

    def select(self, chosen: Sequence[bool] | HasArray) -> Self:
        """The runs for which `chosen` is true."""
        kept, mask = vars(super().select(chosen)), np.asarray(chosen)
        counts = {name: getattr(self, name)[mask] for name in _COUNTS}
        return replace(self, **kept | counts)

    def _sketch(self, variables: Names, groups: Which) -> Sketch:
        known = [*self._names, *curves.PER_RUN, *_COUNTS]
        names = chosen(variables, known, ())
        if not set(names) & set(_COUNTS):
            return super()._sketch(variables, groups)
        if groups is not False or not set(names) <= set(_COUNTS):
            raise InputError(
                "Infections and reports are in people, and the rest in shares. Draw them without "
                "other variables or groups."
            )
        counts = {name: getattr(self, name) for name in names}
        traces = [
            Trace(name, self.t, each.mean(axis=0), bands=[quantiles(each, BAND)])
            for name, each in counts.items()
        ]
        return Sketch(traces, Scale("People", "people"), "prediction", "Mean and 90% band")

    def to_frame(self) -> pd.DataFrame:
        """That of an ensemble, with the means and quantiles of `infections` and `reported`."""
        frame = super().to_frame()
        for name in ("infections", "reported"):
            frame[name] = (counts := getattr(self, name)).mean(axis=0)
            for q in BAND:
                frame[f"{name}_q{round(100 * q):02}"] = quantiles(counts, q)
        return frame

    def to_dict(self) -> Record:
        """What `save` writes as JSON."""
        counts = {name: getattr(self, name).tolist() for name in _COUNTS}
        return super().to_dict() | counts
