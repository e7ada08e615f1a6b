"""Pieces that many models' equations share."""

import math
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Amounts, Bools, Floats, Ints, ratio
from netdemic._support.jit import equations, inline
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.solving.problem import Observation, Problem, Watch


@inline
def quotient(top: float, bottom: float, most: float = 1.0) -> float:
    """A ratio such as ⟨I⟩, which is 0/0 in an empty class and noise in a nearly empty one."""
    found = top / bottom if bottom > 0 else 0.0
    return most if found > most else -most if found < -most else found


def chances(top: Floats, bottom: Floats) -> Floats:
    """`quotient` for arrays of results."""
    return ratio(top, bottom).clip(0, 1)


def sir(susceptible: Floats, infected: Floats, incidence: Floats) -> Observation:
    """The totals of an SIR model.

    The models integrate İ = incidence − γI in place of Ṙ = γI. That is the same system, but it
    keeps the relative accuracy of a tiny I, which 1 − S − R would lose.
    """
    recovered = 1 - susceptible - infected
    return Observation(np.array([susceptible, infected, recovered]).T, incidence)


def watch_states(disease: Disease, states: Ints, size: int) -> Watch:
    """For a system whose last components count the people in these states of the disease."""
    owner = np.concatenate([np.zeros(size - len(states), dtype=int), states])
    course = disease.course
    return Watch(1.0 * (course.infectiousness > 0)[owner], 1.0 * course.infected[owner])


def watch_last(problem: Problem[Population], size: int) -> Watch:
    """For an SIR model whose last component is I."""
    return watch_states(problem.disease, np.ones(1, dtype=int), size)


class Chain(NamedTuple):
    """A disease's `Stages` with S put first, so that waning is one more move."""

    entry: Floats
    moves: Floats
    infectiousness: Floats
    immune: Floats

    def begin(self, susceptible: Amounts, infected: Amounts, recovered: Amounts) -> Floats:
        """The amounts in each stage at time 0, along a new last axis."""
        amounts, stages = (
            np.array([susceptible, infected, recovered]),
            np.zeros((3, len(self.entry))),
        )
        stages[0, 0], stages[1], stages[2] = 1, self.entry, self.immune
        return np.asarray(amounts.transpose(*range(1, amounts.ndim), 0) @ stages)

    def counting(self) -> tuple[Floats, Floats]:
        """`moves` and `entry` for rows in which S is the rest, and its place counts infections."""
        moves, entry = self.moves.copy(), self.entry.copy()
        moves[:, 0], entry[0] = 0, 1
        return moves, entry


def chain(disease: Disease) -> Chain:
    """The chain of a disease that has stages."""
    stages = disease.course.stages
    size = len(stages.entry) + 1
    moves, rows = np.zeros((size, size)), np.zeros((3, size))
    moves[1:, 0], moves[1:, 1:] = stages.waning, stages.moves
    rows[:, 1:] = stages.entry, stages.infectiousness, stages.immune
    return Chain(rows[0], moves, rows[1], rows[2])


def count_stages(disease: Disease) -> int:
    """The length of its `Chain`."""
    return len(disease.course.stages.entry) + 1


def owners(disease: Disease) -> Ints:
    """The state to which each stage of its `Chain` belongs."""
    return np.append(0, disease.course.stages.owner)


def infected_stages(disease: Disease) -> Bools:
    """Which stages of its `Chain` transmit, or may later."""
    return disease.course.infected[owners(disease)]


def by_state(disease: Disease, staged: Floats) -> Floats:
    """Add a `Chain`'s stages, on the last axis, up into the user's states."""
    return disease.course.stages.by_state(staged[..., 0], staged[..., 1:])


def read_counting(disease: Disease, rows: Floats) -> Observation:
    """Each class's states, from its `Chain.counting` rows and their slopes at each time."""
    values, slopes = rows.reshape(len(rows), 2, -1, count_stages(disease)).swapaxes(0, 1)
    staged = values[..., 1:]
    states = disease.course.stages.by_state(1 - staged.sum(axis=2), staged)
    return Observation(states, slopes[..., 0])


def named(pattern: str, disease: Disease, states: Floats) -> dict[str, Floats]:
    """A variable for each state on the last axis."""
    return {pattern.format(name): states[..., n] for n, name in enumerate(disease.states)}


def named_pairs(
    pattern: str, disease: Disease, rows: Floats, *, ordered: bool = True
) -> dict[str, Floats]:
    """A variable for each two states, from a flat symmetric table of stages at each time."""
    size = math.isqrt(rows.shape[1])
    table = by_state(disease, by_state(disease, rows.reshape(-1, size, size)).swapaxes(1, 2))
    return {
        pattern.format(first, second): table[:, x, y] * (1 if ordered or x == y else 2)
        for (x, first), (y, second) in combinations_with_replacement(enumerate(disease.states), 2)
    }


def pooled(values: Floats, index: Ints) -> Floats:
    """Add up the places along the second axis that have the same index."""
    order = np.argsort(index, kind="stable")
    return np.add.reduceat(values[:, order], np.flatnonzero(np.diff(index[order], prepend=-1)), 1)


def averaged(seen: Observation, share: Floats, group: Ints | None = None) -> list[Observation]:
    """The mean over each group's people, who lie along the second axis; by default one group."""
    group = np.zeros(len(share), dtype=int) if group is None else group
    weights = [share * (group == g) / share[group == g].sum() for g in range(group.max() + 1)]
    return [Observation(w @ seen.states, seen.incidence @ w) for w in weights]


@equations
def progress(amounts: Floats, change: Floats, moves: Floats, entry: Floats, new: float) -> None:
    """Set `change` to the flow through the stages, with `new` infections entering."""
    for to in range(len(amounts)):
        change[to] = new * entry[to]
    for at in range(len(amounts)):
        for to in range(len(amounts)):
            change[to] += amounts[at] * moves[at, to]


@equations
def progress_pairs(
    pairs: Floats, change: Floats, chain: Chain, beta: float, outside: float
) -> None:
    """Set `change` to the flow in a symmetric table of two partners' stages.

    A susceptible one is infected by the other, or from `outside` at that rate.
    """
    for y in range(len(pairs)):
        new = (outside + beta * chain.infectiousness[y]) * pairs[y, 0]
        progress(pairs[y], change[y], chain.moves, chain.entry, new)
        change[y, 0] -= new
    for y in range(len(pairs)):
        for x in range(y + 1):
            change[x, y] = change[y, x] = change[x, y] + change[y, x]
