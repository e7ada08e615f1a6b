"""Close a class, ward or office in which cases are found."""

from collections.abc import Hashable
from dataclasses import KW_ONLY, dataclass
from functools import partial

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Ints
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.measures.base import Check, Measure, Span, need_network, optional, span
from netdemic.populations.base import Population


@dataclass(frozen=True, repr=False)
class Shutdown(Measure):
    """A unit shuts when enough of its members have been found. The count restarts on reopening.

    Args:
        attribute: The people's attribute that names their unit, such as "class". Those without a
            value belong to none.
        after_cases: The found members that it takes.
        length: Of a closure: a fixed time, or a `Duration`. By default, for good.
        factor: Multiplies the rate on each partnership in which either person's unit is shut.
        begin, end: The times between which it acts.
    """

    attribute: str
    _: KW_ONLY
    after_cases: int = 1
    length: Span | None = None
    factor: float = 0.0

    def _checks(self) -> dict[str, Check]:
        return {
            "attribute": partial(checks.instance, kind=str, example='"class"'),
            "after_cases": partial(checks.whole, minimum=1),
            "length": optional(span),
            "factor": checks.fraction,
        }

    @property
    def follows_cases(self) -> bool:
        return True

    def check(self, population: Population, disease: Disease) -> None:
        largest = np.bincount(self.units(population) + 1)[1:].max(initial=0)
        if largest < self.after_cases and not (largest and disease.course.wanes):
            raise InputError(
                f"Shutdown waits for {self.after_cases:,} found in one {self.attribute!r}, but the "
                f"largest holds {largest:,}. Lower that number, or choose another attribute."
            )

    def units(self, population: Population) -> Ints:
        """The index of each person's unit, or −1."""
        known = need_network(population, "Shutdown", "it closes units of named people").attributes
        if self.attribute not in known:
            advice = "Read a table of people with it (nodes=, or --nodes)."
            raise InputError(
                f"Shutdown needs the attribute {checks.brief(self.attribute)}, which the people "
                "lack. " + (checks.choices(self.attribute, known) if known else advice)
            )
        index: dict[Hashable, int] = {}
        return np.array(
            [
                -1 if value is None or value != value else index.setdefault(value, len(index))
                for value in known[self.attribute]
            ]
        )
