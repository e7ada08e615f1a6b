"""Early growth rates as eigenvalues, linear or not."""

from collections.abc import Callable
from contextlib import nullcontext

import numpy as np

from netdemic._support.arrays import Floats, Sparse
from netdemic.errors import SolverError
from netdemic.solving import lsoda


def rank_one_growth(moves: Sparse, gain: Floats, read: Floats) -> float:
    """The largest eigenvalue of the sparse matrix `moves` + outer(gain, read).

    `moves` is triangular and carries existing infection; new infection, in the amount read · x,
    enters along `gain`. The eigenvalue is the root of read · (λ − moves)⁻¹ gain = 1, which stays
    exact where these far-from-normal matrices defeat an iterative eigensolver.
    """
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    identity = sparse.eye_array(len(gain), format="csc")

    def offspring(rate: float) -> float:
        return float(read @ spsolve((rate * identity - moves).tocsc(), gain, "NATURAL"))

    return lotka_root(offspring, float(moves.diagonal().max()), float(read @ gain))


def lotka_root(offspring: Callable[[float], float], lowest: float, guess: float) -> float:
    """The rate above `lowest` at which the decreasing function `offspring` is 1.

    If it is below 1 throughout, the slowest decay of existing infection, `lowest`, is the answer.
    """
    from scipy.optimize import brentq

    step = guess if guess > 0 else abs(lowest) or 1.0
    while offspring(lowest + step) > 1:
        step *= 2
    while offspring(lowest + step / 2) < 1:
        step /= 2
        if step < 1e-14 * abs(lowest) or step < 1e-100:
            return lowest
    low, high = lowest + step / 2, lowest + step
    return float(brentq(lambda rate: offspring(rate) - 1, low, high, xtol=1e-15 * step))


def settled_growth(
    derivative: Callable[[Floats], Floats],
    initial: Floats,
    mass: Floats,
    pace: float,
    tolerance: float = 1e-9,
) -> float:
    """The growth rate of early equations that scale with the infection but are not linear in it.

    Closures for triangles and for SIS keep ratios of small quantities, such as [SI]/[I]. This
    follows those ratios, with the growth of `mass` · state divided out, until the rate is steady.

    Args:
        pace: The typical rate of the fastest process.
    """

    def normalised(state: Floats) -> tuple[Floats, float]:
        change = derivative(state)
        rate = float(mass @ change / (mass @ state))
        return change - rate * state, rate

    return _settle(normalised, initial, pace, tolerance, 10 * tolerance * pace)


def settled_threshold(
    derivative: Callable[[Floats, float], Floats],
    initial: Floats,
    mass: Floats,
    pace: float,
    tolerance: float,
) -> float:
    """The beta at which `settled_growth` is 0: beta is steered to hold the infection level."""

    def level(state: Floats) -> tuple[Floats, float]:
        recovery = derivative(state, 0.0)
        infection = derivative(state, pace) - recovery
        if mass @ infection <= 1e-7 * -(mass @ recovery):
            return 0 * state, np.inf
        beta = -float(mass @ recovery / (mass @ infection))
        return recovery + beta * infection, beta * pace

    return _settle(level, initial, pace, tolerance, 0.0) if pace else 0.0


def _settle(
    equations: Callable[[Floats], tuple[Floats, float]],
    state: Floats,
    pace: float,
    tolerance: float,
    slack: float,
) -> float:
    """Integrate over ever longer spans, until the number beside the derivative is steady."""
    from scipy.integrate import solve_ivp

    span, before, small = 2 / pace, np.nan, len(state) <= 500
    options = {"rtol": tolerance, "atol": 1e-3 * tolerance, "method": "LSODA" if small else "RK45"}
    for _ in range(60 if small else 12):
        with lsoda.LOCK if small else nullcontext():
            solved = solve_ivp(
                lambda _, x: equations(x)[0], (0, span), state, t_eval=[span], **options
            )
        if not solved.success:
            break
        state, span = solved.y[:, -1], 2 * span
        now = equations(state)[1]
        if now == np.inf or abs(now - before) <= slack + 10 * tolerance * abs(now):
            return now
        before = now
    raise SolverError("The early growth does not settle. Read it from a solved curve instead.")
