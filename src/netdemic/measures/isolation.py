"""Find cases, and keep them from transmitting."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Bools
from netdemic.diseases.course import Course
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.measures.base import Check, Measure, Span, optional, span
from netdemic.populations.base import Population


@dataclass(frozen=True, repr=False)
class Isolation(Measure):
    """Cases are found some time after they fall ill, and then transmit less.

    Its `length` and `efficacy` also hold for the cases that screening or tracing find while it
    acts. Without an `Isolation`, those are isolated fully until they recover.

    Args:
        chance: That a case is found, if still infected after the delay.
        delay: From first entering one of `states`: a fixed time, or a `Duration`.
        length: Of the isolation. By default, the rest of the infection.
        efficacy: The share of an isolated case's transmission that is prevented.
        states: Those in which a case is noticed. By default, all that are infectious.
        begin, end: The times between which it acts.
    """

    chance: float = 1.0
    _: KW_ONLY
    delay: Span
    length: Span | None = None
    efficacy: float = 1.0
    states: Sequence[str] | None = None

    finds_cases = True

    def _checks(self) -> dict[str, Check]:
        return {
            "chance": checks.fraction,
            "delay": span,
            "length": optional(span),
            "efficacy": checks.fraction,
            "states": optional(_names),
        }

    @property
    def idle(self) -> bool:
        return super().idle or self.chance == 0

    def check(self, population: Population, disease: Disease) -> None:
        self.noticed_in(disease.course)

    def noticed_in(self, course: Course) -> Bools:
        """Whether entering each of the course's states starts the delay."""
        if self.states is None:
            return course.infectiousness > 0
        infected = [name for name, ill in zip(course.names, course.infected, strict=True) if ill]
        for name in self.states:
            if name not in infected:
                what = (
                    "in which nobody is infected" if name in course.names else "which is no state"
                )
                raise InputError(
                    f"Isolation would find cases in {checks.brief(name)}, {what}. "
                    + checks.choices(name, infected)
                )
        return np.isin(course.names, self.states)


def _names(name: str, value: object) -> tuple[str, ...]:
    listed = (
        tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
    )
    if not listed or not all(isinstance(state, str) for state in listed):
        raise InputError(f'{name} must name states, such as ["I"], not {checks.brief(value)}.')
    return tuple(map(str, listed))
