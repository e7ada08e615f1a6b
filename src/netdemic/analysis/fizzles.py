"""Tell major outbreaks from those that fizzle out."""

import math

import numpy as np

from netdemic._support.arrays import Floats


def major_above(final_sizes: Floats, num_nodes: int, first_cases: int) -> float:
    """The final size above which a run is a major outbreak; infinite if none is."""
    new = np.rint(final_sizes * num_nodes) - first_cases
    # The outbreak that a typical case is part of is a major one, however rare those are. At the
    # threshold itself, chance alone gives outbreaks of about n^(2/3) people.
    typical = float(new @ new / max(new.sum(), 1))
    if typical <= num_nodes ** (2 / 3) / 2:
        return math.inf
    return (math.floor(typical / 5) + first_cases) / num_nodes
