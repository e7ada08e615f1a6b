"""Pieces that many models' equations share."""

from typing import Any

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import inline
from netdemic.models.base import Observation


@inline
def quotient(top: float, bottom: float, most: float = 1.0) -> float:
    """A ratio such as ⟨I⟩, which is 0/0 in an empty class and noise in a nearly empty one."""
    return min(max(top / bottom, -most), most) if bottom > 0 else 0.0


def chances(top: Any, bottom: Any) -> Floats:
    """`quotient` for arrays of results."""
    return np.asarray(np.clip(ratio(top, bottom), 0, 1))


def sir(susceptible: Floats, infected: Floats, incidence: Floats) -> Observation:
    """The totals of an SIR model.

    The models integrate İ = incidence − γI in place of Ṙ = γI. That is the same system, but it
    keeps the relative accuracy of a tiny I, which 1 − S − R would lose.
    """
    recovered = 1 - susceptible - infected
    return Observation(np.column_stack([susceptible, infected, recovered]), incidence)
