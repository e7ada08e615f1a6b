"""Vaccinate while the outbreak goes on."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from netdemic._support import checks
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.measures.base import Check, Measure, Span, need_network, optional, span
from netdemic.populations.base import Population

STRATEGIES = ("random", "highest-degree", "random-partner", "ring")


@dataclass(frozen=True, kw_only=True, repr=False)
class Campaign(Measure):
    """Doses are given one after another, at most one to a person.

    Those who began immune and those who have been found are passed over. A dose is wasted on
    anyone else who is not susceptible when it takes effect. The protected count as recovered.

    Args:
        rate: Doses per unit of time, as a number of people.
        doses: How many there are. By default, enough for everyone.
        strategy: One of `Vaccination`'s; a list of groups, in order; or "ring", for the partners
            of found cases in the order of finding.
        efficacy: The chance that a dose protects, which it does fully or not at all.
        delay: From a dose until it takes effect: a fixed time, or a `Duration`.
        begin, end: The times between which doses are given.
    """

    rate: float
    doses: int | None = None
    strategy: str | Sequence[Hashable] = "random"
    efficacy: float = 1.0
    delay: Span = 0.0

    def _checks(self) -> dict[str, Check]:
        return {
            "rate": checks.non_negative,
            "doses": optional(checks.whole),
            "strategy": _strategy,
            "efficacy": checks.fraction,
            "delay": span,
        }

    @property
    def follows_cases(self) -> bool:
        return self.strategy == "ring"

    @property
    def idle(self) -> bool:
        return super().idle or self.rate == 0 or self.doses == 0

    def check(self, population: Population, disease: Disease) -> None:
        if self.strategy in ("ring", "random-partner"):
            need_network(population, f"A {self.strategy} campaign", "it vaccinates partners")
        groups = population.cohorts().group_names
        for name in () if isinstance(self.strategy, str) else self.strategy:
            if name not in groups:
                advice = "Use Groups, or network.grouped_by(attribute) (--groups)."
                raise InputError(
                    f"The campaign names {checks.brief(name)}, which is no group. "
                    + (checks.choices(name, groups) if groups else advice)
                )


def _strategy(name: str, value: object) -> str | tuple[Hashable, ...]:
    if isinstance(value, str) and value in STRATEGIES:
        return value
    ordered = isinstance(value, Iterable) and not isinstance(value, str | Mapping | set)
    groups = list(value) if ordered else []  # type: ignore[call-overload]
    if not groups or not all(isinstance(group, Hashable) for group in groups):
        raise InputError(
            f"{name} cannot be {checks.brief(value)}. {checks.choices(value, STRATEGIES)} "
            "Or list groups in order."
        )
    return tuple(dict.fromkeys(g.item() if isinstance(g, np.generic) else g for g in groups))
