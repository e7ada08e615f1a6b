"""The polynomial logarithm, against the C library's."""

import numpy as np

from netdemic._support.jit import kernel
from netdemic._support.logarithm import log


@kernel
def logs(values):
    found = np.empty_like(values)
    for i in range(len(values)):
        found[i] = log(values[i])
    return found


def test_the_error_over_every_power_of_two_and_every_fraction():
    fractions = np.append(np.linspace(1, 2, 500, endpoint=False), 2**0.5 + np.arange(-3, 4) * 2e-16)
    near_one = np.geomspace(2.0**-52, 0.5, 100_000)
    values = np.concatenate(
        [
            np.ldexp(fractions, np.arange(-1022, 1024)[:, None]).ravel(),
            np.linspace(0.5, 2, 2_000_000),
            1 - near_one,
            1 + near_one,
            [np.finfo(float).max, np.finfo(float).tiny],
        ]
    )
    exact = np.log(values)
    assert (abs(logs(values) - exact) <= 3e-14 * abs(exact)).all()
