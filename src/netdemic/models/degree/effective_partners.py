"""What the compact and the reduced effective degree model share: the ladder of x_j."""

from typing import Any

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease

MAX_DEGREE = 10_000  # A hub of degree M makes the system stiff, so the work grows as M².


@equations
def moments(x: Floats) -> tuple[float, float]:
    """Σ j x_j and Σ j(j − 1)x_j."""
    stubs = triples = 0.0
    for j in range(len(x)):
        stubs += j * x[j]
        triples += j * (j - 1) * x[j]
    return stubs, triples


@equations
def descend(x: Floats, change: Floats, losing: float, leaving: float) -> None:
    """Each effective partner is lost at one rate, and takes the person off at another."""
    above = x[1:]
    for j in range(len(above)):
        change[j] = losing * (j + 1) * above[j] - (losing + leaving) * j * x[j]
    change[-1] = -(losing + leaving) * len(above) * x[-1]


def count_equations(population: Any, _: Disease) -> int:
    """M + 3."""
    return int(population.cohorts().degree.max()) + 3


def too_large(population: Any, _: Disease) -> str | None:
    """Why the ladder is too long, if it is."""
    if (largest := population.cohorts().degree.max()) > MAX_DEGREE:
        return f"the largest degree is {largest:,}, and the limit is {MAX_DEGREE:,}"
    return None
