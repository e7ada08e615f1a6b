"""Shift outbreaks in time until they coincide.

After few first cases, chance delays each outbreak differently. Their mean then resembles none of
them, and no model can match it, however well it has their shape.
"""

from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, ratio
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
        if self.anchor is None:
            return 0.0
        fall = curve["S"][0] - curve["S"][None]
        return self.anchor - float(_passing(curve.t, fall, fall.max(axis=1) / 2)[0])

    def gap(self, curve: Curve) -> float:
        """The largest in S, after that shift."""
        shifted = np.interp(self.mean.t - self.shift(curve), curve.t, curve["S"])
        return float(abs(shifted - self.mean["S"]).max())


def align(runs: Ensemble, *, shifting: bool) -> Aligned:
    """The major outbreaks among these runs. Without `shifting`, they stay where they are."""
    major = runs.select(runs.major & (np.cumsum(runs.major) <= _MOST_RUNS))
    t, susceptible = major.t, major["S"]
    falls = susceptible[:, :1] - susceptible
    # Where immunity wanes, a run's own largest fall is mostly noise.
    sizes = np.minimum(falls.max(axis=1), falls.mean(axis=0).max() if runs.course.wanes else 1)
    halves = _passing(t, falls, sizes / 2)
    anchor = float(np.median(halves))
    # Each run's shifted times, as places between its own.
    places = np.interp(t + (halves[:, None] - anchor) * shifting, t, np.arange(len(t)))
    before = places.astype(np.intp)
    part, before = places - before, before + len(t) * np.arange(major.runs)[:, None]

    def shifted(rows: Floats) -> Floats:
        lower = rows.take(before)
        return np.asarray(lower + part * (rows.take(before + 1, mode="clip") - lower))

    susceptible = shifted(susceptible)
    means = {
        name: (susceptible if name == "S" else shifted(major[name])).mean(axis=0)
        for name in (*runs.states, "prevalence")
    }
    title = f"mean of {counted(major.runs, 'aligned outbreak' if shifting else 'major outbreak')}"
    noise = float(susceptible.std(axis=0).max() / major.runs**0.5)
    mean = Curve(t, runs.states, means, title, num_nodes=runs.num_nodes)
    return Aligned(mean, anchor if shifting else None, noise)


def _passing(t: Floats, rows: Floats, levels: Floats) -> Floats:
    """When each row first reaches its level."""
    after = np.minimum(np.maximum(np.argmax(rows >= levels[:, None], axis=1), 1), len(t) - 1)
    low, high = (rows[np.arange(len(rows)), at] for at in (after - 1, after))
    part = np.where(levels < high, ratio(levels - low, high - low), 1).clip(0, 1)
    return np.asarray(t[after - 1] + part * (t[after] - t[after - 1]))
