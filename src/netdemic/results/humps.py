"""Find the sizes around which major outbreaks gather."""

import math
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints

_WIDTHS = (0.25, 0.1, 0.04)  # Sizes count as near within this share, or within two people.
_LEAST_SHARE = 0.02


class Hump(NamedTuple):
    """Outbreaks of about one size."""

    final_size: float  # Their median, as a proportion of the population.
    share: float  # Their share of the major outbreaks.


def find_humps(sizes: Ints, major: Ints, num_nodes: int) -> list[Hump]:
    """The humps of the `major` sizes, smallest first. Sizes are in people.

    `sizes` are those of all runs, so that the tail of the minor outbreaks is not taken for a hump.
    """
    if not len(major):
        return []
    valleys = max((_valleys(np.sort(sizes), major, width) for width in _WIDTHS), key=len)
    side = np.searchsorted(valleys, major)
    parts = (major[side == n] for n in np.unique(side))
    return [Hump(float(np.median(part)) / num_nodes, len(part) / len(major)) for part in parts]


def _valleys(ordered: Ints, major: Ints, width: float) -> list[float]:
    """The sizes that part the humps: where runs are far rarer than on both sides."""
    places: Floats = np.exp(np.arange(0, math.log(ordered[-1] + 1) + width, width / 4))
    reach = np.maximum(width * places, 2)
    near = np.searchsorted(ordered, places + reach, "right")
    near -= np.searchsorted(ordered, places - reach)

    def stands_out(high: int, low: int) -> bool:
        excess = near[high] - near[low]
        enough = max(2 * near[low], 3.5 * math.sqrt(near[high] + near[low]))
        return bool(excess > max(enough, _LEAST_SHARE * len(major)))

    valleys, top, bottom = [], 0, 0
    for place in range(len(places)):
        if stands_out(top, bottom) and stands_out(place, bottom):
            if places[top] >= major.min() - reach[top] and places[bottom] > major.min():
                valleys.append(float(places[bottom]))
            top = bottom = place
        elif near[place] > near[top]:
            top = bottom = place
        elif near[place] < near[bottom]:
            bottom = place
    return valleys
