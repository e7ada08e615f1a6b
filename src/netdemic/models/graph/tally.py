"""What the models of a real graph report, without a history of any partnership.

Their state begins with a row for each class of people: the infections since time 0, and then the
amount in each stage. Only those rows are kept over time. A class is everyone, a group, or in a
full system one person.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints, totals
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.problem import Problem, System


class Tally(NamedTuple):
    """What the leading rows of the state need."""

    member: Ints  # Each person's class.
    sizes: Floats
    moves: Floats
    entry: Floats


@equations
def count(state: Floats, change: Floats, incidence: Floats, tally: Tally) -> None:
    """Set the leading rows of `change` from each person's incidence."""
    member, sizes, moves, entry = tally
    n, new = len(entry), np.zeros(len(sizes))
    for person in range(len(member)):
        new[member[person]] += incidence[person]
    for row in range(len(sizes)):
        for to in range(n):
            flow = entry[to] * new[row] / sizes[row]
            for at in range(1, n):
                flow += state[row * n + at] * moves[at, to]
            change[row * n + to] = flow


def tallied(
    problem: Problem[Network],
    initial: Floats,
    derivative: Callable[..., Floats],
    constants: tuple[object, ...],
    infections: Callable[[Floats], Floats] | None = None,
) -> System:
    """A model's own equations, behind the leading rows.

    Args:
        derivative: Takes the `Tally` before its `constants`.
        infections: From the model's own state to each person's chance of infection after time 0.
            It is read only if immunity lasts.
    """
    network, disease, chain = problem.population, problem.disease, parts.chain(problem.disease)
    group = network.cohorts().group
    member = np.zeros(network.num_nodes) if group is None else group
    member = (np.arange(network.num_nodes) if problem.full else member).astype(np.uint32)
    sizes = totals(member, None)
    leading = chain.begin(*(totals(member, share) / sizes for share in problem.shares))
    leading[:, 0] = 0
    moves, entry = chain.counting()
    by_class = partial(parts.read_counting, disease)

    def risk(later: Floats) -> Floats:
        return np.asarray(problem.shares.infected + np.clip(later, 0, problem.shares.susceptible))

    def by_person(_: Floats, rows: Floats) -> Variables:
        found = parts.named("{}_i", disease, np.clip(by_class(rows).states, 0, 1))
        if not disease.course.wanes:
            found["risk_over_time"] = risk(rows[:, : leading.size : len(entry)])
        return found

    def at_end(last: Floats) -> Variables:
        return {"risk": risk(infections(last[leading.size :]))} if infections else {}

    classes_group = group if problem.full else np.arange(len(sizes))
    return System(
        np.concatenate([leading.ravel(), initial.ravel()]),
        derivative,
        (Tally(member, sizes, moves, entry), *constants),
        lambda rows, _: parts.averaged(by_class(rows), sizes)[0],
        by_person if problem.full else None,
        lambda rows, _: parts.averaged(by_class(rows), sizes, classes_group),
        None if disease.course.wanes else at_end,
        kept=leading.size,
        tolerance=tolerance_for(initial.size),
        floor=1e20 if disease.schedule else 1.0,
    )


def tolerance_for(equations: int) -> float:
    """Nine digits for a small graph, falling to four where a step is costly."""
    return float(np.clip(1e-9 * (equations / 2000) ** 2.5, 1e-9, 1e-4))


def in_cheap_steps(system: System, disease: Disease) -> System:
    """At a loose tolerance, short steps of low order are the faster for equations of pairs."""
    if system.tolerance < 3e-5:
        return system
    fastest = float(-disease.course.stages.moves.diagonal().min())
    return replace(system, low_order=True, max_step=0.75 / fastest if fastest else np.inf)
