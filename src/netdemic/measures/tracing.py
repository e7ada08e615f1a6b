"""Quarantine the partners of found cases."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.measures.base import Check, Measure, Span, need_network, optional, span
from netdemic.populations.base import Population
from netdemic.populations.timed import Timed


@dataclass(frozen=True, repr=False)
class Tracing(Measure):
    """The partners of a found case are reached, and then neither catch nor transmit.

    Args:
        chance: That each partner is reached.
        delay: From the finding until a partner is reached: a fixed time, or a `Duration`.
        length: Of the quarantine. By default, for good.
        onward: Test those who are reached. The infected are then found, and traced in turn.
        look_back: Where contacts are timed, reach only those who met the case within this time
            before it was found. By default, all who have met it so far.
        begin, end: The times between which it acts.
    """

    chance: float = 1.0
    _: KW_ONLY
    delay: Span = 0.0
    length: Span | None = None
    onward: bool = False
    look_back: float | None = None

    def _checks(self) -> dict[str, Check]:
        return {
            "chance": checks.fraction,
            "delay": span,
            "length": optional(span),
            "onward": _flag,
            "look_back": optional(checks.non_negative),
        }

    @property
    def follows_cases(self) -> bool:
        return True

    @property
    def idle(self) -> bool:
        return super().idle or self.chance == 0

    def check(self, population: Population, disease: Disease) -> None:
        need_network(population, "Tracing", "it reaches a case's partners")
        if self.look_back is not None and not isinstance(population, Timed):
            note(
                "On a fixed network partners are always in contact, so a look-back finds them all."
            )


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {checks.brief(value)}.")
    return bool(value)
