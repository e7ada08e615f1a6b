"""The rows of a disease's table, and the checks that turn them into a `Course`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic.diseases.course import Course
from netdemic.diseases.duration import FOREVER, Duration
from netdemic.errors import InputError

Period = float | Duration
Branches = str | Mapping[str, float]

_RESERVED = ("S", "t", "incidence", "cumulative", "prevalence", "risk", "degrees", "")
_MAX_STATES = 100


@dataclass(frozen=True, kw_only=True)
class State:
    """One row of a `Disease`. A state without `then` is final.

    Attributes:
        beta: The rate of transmission per partnership, if people in this state transmit.
        rate: The constant rate of leaving. The alternative is `period`.
        period: The time spent here: its mean (an exponential time), or a `Duration`.
        then: The next state, or `{state: probability}`. "S" makes people susceptible again.
    """

    beta: float | None = None
    rate: float | None = None
    period: Period | None = None
    then: Branches | None = None


def read_duration(rate_name: str, period_name: str, rate: object, period: object) -> Duration:
    """From whichever of the two is given."""
    if (rate is None) == (period is None):
        both = "" if rate is None else ", not both"
        raise InputError(f"Give {rate_name} or {period_name}{both}.")
    if rate is not None:
        checked = checks.non_negative(rate_name, rate)
        return Duration("exponential", 1 / checked) if checked else FOREVER
    if isinstance(period, Duration):
        return period
    return Duration.exponential(checks.positive(period_name, period))


def _branches(what: str, branches: Branches, names: tuple[str, ...]) -> Floats:
    if isinstance(branches, str):
        branches = {branches: 1.0}
    checks.mapping(what, branches, '{"I": 0.6, "A": 0.4}')
    for name in branches:
        if name not in names:
            raise InputError(
                f"{what} names {checks.brief(name)}, which is no state. "
                + checks.choices(name, names)
            )
    return checks.distribution(f"probabilities in {what}", (branches.get(n, 0) for n in names))


def read_table(states: Mapping[str, State], on_infection: Branches | None) -> tuple[float, Course]:
    """The highest beta, and the course with infectiousness relative to it."""
    checks.mapping("The states", states, '{"I": State(beta=0.3, rate=1, then="R"), "R": State()}')
    if len(states) > _MAX_STATES:
        raise InputError(f"A disease can have at most {_MAX_STATES} states, not {len(states)}.")
    names = ("S", *states)
    durations, moves = [FOREVER] * len(names), np.zeros((len(names), len(names)))
    betas = np.full(len(names), math.nan)
    for index, (name, state) in enumerate(states.items(), 1):
        row = f"state {checks.brief(name)}"
        if not isinstance(name, str) or name in _RESERVED:
            reason = "S is always there and needs no row" if name == "S" else "use another word"
            raise InputError(f"A table cannot have a {row}: {reason}.")
        checks.instance(f"The {row}", state, State, 'State(rate=1, then="R")')
        if state.beta is not None:
            betas[index] = checks.non_negative(f"beta of {row}", state.beta)
        if state.then is not None:
            durations[index] = read_duration(
                f"the rate of {row}", f"the period of {row}", state.rate, state.period
            )
            moves[index] = _branches(f"`then` of {row}", state.then, names)
        elif state.rate is not None or state.period is not None:
            raise InputError(f"People leave {row}, but it has no `then`. Say where they go.")
    if np.isnan(betas).all():
        raise InputError("No state transmits. Give at least one of them a beta.")
    beta = float(np.nanmax(betas))
    infectiousness = np.nan_to_num(betas / beta) if beta else (betas == 0).astype(float)
    entry = _branches("on_infection", names[1] if on_infection is None else on_infection, names)
    course = Course(names, tuple(durations), entry, moves, infectiousness)
    _check_paths(course)
    return beta, course


def _check_paths(course: Course) -> None:
    if course.entry[0]:
        raise InputError("on_infection cannot lead to 'S'. Lower beta for partial protection.")
    reached = (course.entry > 0) @ course.reach
    ends = course.reach @ ~course.moves.any(axis=1)
    for state, name in enumerate(course.names[1:], 1):
        if not reached[state]:
            raise InputError(f"Nobody reaches state {name!r}. Name it in a `then`, or remove it.")
        if not ends[state]:
            raise InputError(
                f"From state {name!r} people go round for ever. Add a way to a final state or S."
            )
