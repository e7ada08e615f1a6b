"""Test people at regular intervals, whether or not they feel ill."""

from dataclasses import dataclass

from netdemic._support import checks
from netdemic.measures.base import Check, Measure


@dataclass(frozen=True, kw_only=True, repr=False)
class Screening(Measure):
    """The same people are tested again and again. Those who test positive are found, and isolate.

    Each person's first test falls at a random moment of the first interval.

    Args:
        every: The time between one person's tests.
        sensitivity: The chance that a test of an infectious person is positive. No other is.
        coverage: The chance that a person takes part.
        begin, end: The times between which it acts.
    """

    every: float
    sensitivity: float = 1.0
    coverage: float = 1.0

    finds_cases = True

    def _checks(self) -> dict[str, Check]:
        return {
            "every": checks.positive,
            "sensitivity": checks.fraction,
            "coverage": checks.fraction,
        }

    @property
    def idle(self) -> bool:
        return super().idle or self.coverage == 0
