"""One alternative in a comparison."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from netdemic._support import checks
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError
from netdemic.measures.base import Measures, as_measures
from netdemic.populations.arguments import as_population
from netdemic.populations.base import PopulationLike
from netdemic.starts.start import Start, as_start

NOTHING = "nothing"


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A plan that changes more than the measures. What is left out is as for doing nothing.

    Attributes:
        population: Such as the same people with fewer partnerships. In the same order, they share
            their random numbers with the other scenarios.
        disease: Such as one with a lower beta, for masks.
        start: Such as one with a vaccination.
    """

    population: PopulationLike | None = None
    disease: Disease | None = None
    start: Start | None = None
    measures: Measures = ()

    def __post_init__(self) -> None:
        for name, check in (
            ("population", as_population),
            ("disease", as_disease),
            ("start", as_start),
        ):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, check(value))
        object.__setattr__(self, "measures", as_measures(self.measures))

    @property
    def changes(self) -> list[object]:
        """All that sets it apart from doing nothing."""
        parts = self.population, self.disease, self.start, *as_measures(self.measures)
        return [part for part in parts if part is not None]


def as_scenarios(value: Mapping[str, Scenario | Measures]) -> dict[str, Scenario]:
    """`compare`'s scenarios by name, after doing nothing."""
    example = '{"isolate": [Isolation(0.7, delay=2)]}'
    scenarios = {NOTHING: Scenario()}
    for name, given in checks.mapping("The scenarios", value, example).items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"A scenario's name must be some text, not {checks.brief(name)}.")
        try:
            scenarios[name] = given if isinstance(given, Scenario) else Scenario(measures=given)
        except InputError as error:
            raise InputError(f"In the scenario {checks.brief(name)}: {error}") from None
    if scenarios[NOTHING].changes:
        raise InputError(f"The name {NOTHING!r} is kept for doing nothing. Choose another.")
    if len(scenarios) < 2:
        raise InputError(
            f"Give at least one scenario to hold against doing nothing, as in {example}."
        )
    return scenarios
