"""What the compact and the reduced effective degree model share: the ladder of x_j."""

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.populations.degrees import ByDegree
from netdemic.solving.census import degree_limit
from netdemic.solving.model import Size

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


SIZE = Size[ByDegree](
    lambda population, _: int(population.cohorts().degree.max()) + 3,
    too_large=degree_limit(MAX_DEGREE),
)
