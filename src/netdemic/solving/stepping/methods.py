"""Explicit Runge–Kutta methods, as tables for one stepper. The coefficients are SciPy's."""

from functools import cache
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats

# A table's rows are weights of the slopes. Row s leads to the state at which slope s is taken.
# The rest are two estimates of the step's error and one of the dense output's, the coefficients of
# θ, θ², … in the dense output at the fraction θ of a step, and room to work in.
ERROR, DENSE_ERROR, POWERS, SPARE = 16, 18, 19, 26


class Method(NamedTuple):
    """A method whose last slope, at the end of a step, is the first of the next.

    Attributes:
        last: The number of that slope.
        slopes: With those that only the dense output needs.
        exponent: How the length of a step goes with its error.
        reach: The longest step that still damps a mode well, in units of the mode's time.
    """

    table: Floats
    last: int
    slopes: int
    exponent: float
    reach: float


def method_for(tolerance: float, *, low_order: bool = False) -> Method:
    """Dormand and Prince's methods of order 8 or 5, or Bogacki and Shampine's of order 3."""
    return of_order(3 if low_order else 8 if tolerance < 1e-7 else 5)


@cache
def of_order(order: int) -> Method:
    from scipy import integrate

    # Order 3 has no second slope at the end of a step, by which to measure stiffness.
    source, reach = {
        3: (integrate.RK23, np.inf),
        5: (integrate.RK45, 2.8),
        8: (integrate.DOP853, 4.0),
    }[order]
    table, last = np.zeros((SPARE + 1, ERROR)), source.n_stages
    table[:last, : source.A.shape[1]], table[last, :last] = source.A, source.B
    if order < 8:
        table[ERROR, : last + 1] = source.E
        table[POWERS : POWERS + source.P.shape[1], : last + 1] = source.P.T
    else:
        table[last + 1 : ERROR] = source.A_EXTRA
        table[ERROR:DENSE_ERROR, : last + 1] = source.E5, source.E3
        first, final = np.eye(ERROR)[[0, last]]
        terms = [table[last], first - table[last], 2 * table[last] - first - final, *source.D]
        factor = np.ones(1)
        for number, term in enumerate(terms):  # They multiply θ, θ(1 − θ), θ²(1 − θ), and so on.
            table[POWERS : POWERS + len(factor)] += np.outer(factor, term)
            factor = np.convolve(factor, [0, 1] if number % 2 else [1, -1])
        # The dense output should pass close to the state at which its last slope is taken.
        powers = source.C_EXTRA[-1] ** np.arange(1, SPARE - POWERS + 1)
        table[DENSE_ERROR] = powers @ table[POWERS:SPARE] - table[ERROR - 1]
    slopes = ERROR if order == 8 else last + 1
    return Method(table, last, slopes, 1 / (source.error_estimator_order + 1), reach)
