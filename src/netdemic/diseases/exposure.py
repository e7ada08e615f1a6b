"""The distribution of a case's exposure: the infectiousness of each state times the stay in it.

A partner escapes with chance exp(−beta × exposure), and one exposure governs all partners.
"""

import numpy as np

from netdemic._support.arrays import Floats, totals
from netdemic.diseases.course import Course
from netdemic.errors import ModelError, SolverError

Atoms = tuple[Floats, Floats]

_ENDLESS = 1e150
_STEP, _ORDER = 0.125, 8  # Of the grid in the logarithm, and of the interpolation onto it.


def exposures(course: Course) -> Atoms:
    """Values and weights that stand in for the distribution in the mean of a smooth function."""
    if course.cut:
        raise ModelError("No model gives the chance of an epidemic under isolation. Simulate it.")
    done: Atoms = (np.zeros(1), np.array([course.entry @ ~course.infected]))
    here = {s: (np.zeros(1), course.entry[[s]]) for s in np.flatnonzero(course.infected)}
    for _ in range(5000):
        if not (here := {s: atoms for s, atoms in here.items() if atoms[1].sum() > 1e-14}):
            return done
        state = next(iter(here))
        values, weights = here.pop(state)
        if share := course.infectiousness[state]:
            stays, chances = course.durations[state].quadrature()
            values = np.add.outer(values, share * np.minimum(stays, _ENDLESS)).ravel()
            values, weights = _merged((values, np.outer(weights, chances).ravel()))
        elif np.isinf(course.means[state]):  # Never infectious after all.
            done = _merged(done, (values, weights))
            continue
        onward = course.moves[state] * course.infected
        done = _merged(done, (values, weights * (1 - onward.sum())))
        for to in np.flatnonzero(onward):
            here[to] = _merged(
                here.get(to, (values[:0], weights[:0])), (values, weights * onward[to])
            )
    raise SolverError("The disease relapses too often to add up a case's exposure. Simulate it.")


def _merged(*parts: Atoms) -> Atoms:
    """One set of atoms. Too many are spread onto a grid, by Lagrange's interpolation weights."""
    values, index = np.unique(np.concatenate([part[0] for part in parts]), return_inverse=True)
    weights = totals(index, np.concatenate([part[1] for part in parts]))
    values, weights = values[weights != 0], weights[weights != 0]
    if len(values) <= 1000:
        return values, weights
    some = values > 0
    place = np.log(np.maximum(values[some], 1e-100)) / _STEP
    first, nodes = np.floor(place).astype(int) - _ORDER // 2 + 1, np.arange(_ORDER)
    grid = np.zeros(first.max() - first.min() + _ORDER)
    for node in nodes:
        others = nodes[nodes != node]
        basis = np.prod(((place - first)[:, None] - others) / (node - others), axis=1)
        grid += totals(first - first.min() + node, weights[some] * basis, len(grid))
    points = np.exp(_STEP * (first.min() + np.arange(len(grid))))
    return np.append(0, points), np.append(weights[~some].sum(), grid)
