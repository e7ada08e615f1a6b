"""Shift outbreaks in time until they coincide.

After few first cases, chance delays each outbreak differently. Their mean then resembles none of
them, and no model can match it, however well it has their shape.
"""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.text import counted
from netdemic.results.curve import Curve
from netdemic.results.ensemble import Ensemble

_MOST_RUNS = 5000


class Aligned(NamedTuple):
    """The mean of outbreaks that all pass half of their size at `anchor`, and its noise in S."""

    mean: Curve
    anchor: float | None  # None if they keep their own timing.
    noise: float

    def shift(self, curve: Curve) -> float:
        """The time to add to a model's, so that it passes half of its size at the anchor too."""
        fall = curve["S"][0] - curve["S"]
        return 0.0 if self.anchor is None else self.anchor - _passing(curve.t, fall, fall.max() / 2)

    def gap(self, curve: Curve) -> float:
        """The largest in S, after that shift."""
        shifted = np.interp(self.mean.t - self.shift(curve), curve.t, curve["S"])
        return float(abs(shifted - self.mean["S"]).max())


def align(runs: Ensemble, *, shifting: bool) -> Aligned:
    """The major outbreaks among these runs. Without `shifting`, they stay where they are."""
    major = runs.select(runs.major & (np.cumsum(runs.major) <= _MOST_RUNS))
    t, falls = major.t, major["S"][:, :1] - major["S"]
    # Where immunity wanes, a run's own largest fall is mostly noise.
    sizes = np.minimum(falls.max(axis=1), falls.mean(axis=0).max() if runs.course.wanes else 1)
    halves = [_passing(t, fall, size / 2) for fall, size in zip(falls, sizes, strict=True)]
    anchor = float(np.median(halves))

    def shifted(name: str) -> Floats:
        rows = zip(halves, major[name], strict=True)
        return np.array([np.interp(t + (half - anchor) * shifting, t, row) for half, row in rows])

    series = {name: shifted(name) for name in (*runs.states, "prevalence")}
    means = {name: rows.mean(axis=0) for name, rows in series.items()}
    title = f"mean of {counted(major.runs, 'aligned outbreak' if shifting else 'major outbreak')}"
    noise = float(series["S"].std(axis=0).max() / major.runs**0.5)
    mean = Curve(t, runs.states, means, title, num_nodes=runs.num_nodes)
    return Aligned(mean, anchor if shifting else None, noise)


def _passing(t: Floats, values: Floats, level: float) -> float:
    """When the values first reach the level."""
    after = max(int(np.argmax(values >= level)), 1)
    return float(np.interp(level, values[after - 1 : after + 1], t[after - 1 : after + 1]))
