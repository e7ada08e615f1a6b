"""From lists of values to one checked problem per setting."""

import inspect
import itertools
import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from netdemic._support import checks
from netdemic._support.files import Record
from netdemic.diseases.disease import WORDS, Disease, as_disease
from netdemic.errors import InputError, NetdemicError
from netdemic.measures.base import Measure, as_measures
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Population
from netdemic.populations.network import check_size
from netdemic.starts.start import Start, as_start
from netdemic.sweeping import changes
from netdemic.sweeping.changes import among
from netdemic.sweeping.targets import Targets

MAX_SETTINGS = 1_000_000
_ALTERNATIVES = [("beta", "r0", "doubling_time"), ("infected", "first_cases"), *WORDS.values()]


class Setting(NamedTuple):
    """One problem. It names its population by number, so that a network travels only once.

    Settings of one `family` differ in nothing but beta.
    """

    population: int
    disease: Disease
    start: Start
    model: str | None
    num_nodes: int | None
    measures: tuple[Measure, ...]
    family: int


class Grid:
    """Every combination of the values, the last name changing fastest.

    Attributes:
        values: Each setting's values by name.
        settings: Each one's problem, or why it has none.
        populations: The distinct populations.
    """

    def __init__(
        self, given: Mapping[str, object], vary: object, fixed: Record, targets: Targets
    ) -> None:
        self.axes = _axes(vary)
        self._given, self._fixed, self._targets = given, fixed, targets
        self._takes = {part: _takes(part, value, self.axes) for part, value in given.items()}
        self._free = [n for n in self.axes if not any(n in names for names in self._takes.values())]
        self._of_measures: dict[str, None] = {}
        self._numbers: dict[tuple[int, ...], int] = {}
        # The name that sets beta, unless a function takes it; and the names that make a family.
        self._scaling = next((name for name in _ALTERNATIVES[0] if name in self._free), None)
        self._others = [name for name in self.axes if name != self._scaling]
        self._families: dict[tuple[int, ...], Setting] = {}
        self.populations: list[Population] = []
        self.values = [
            dict(zip(self.axes, row, strict=True)) for row in itertools.product(*self.axes.values())
        ]
        self.settings = [self._attempt(values) for values in self.values]
        if not self.populations:
            raise InputError(str(self.settings[0]))
        known = [*changes.DISEASE, *changes.START, "model", "num_nodes"]
        known += [*changes.parameters(self.populations[0]), *self._of_measures]
        for name in set(self._free) - set(known):
            raise InputError(
                f"There is no {checks.brief(name)} to vary. {checks.choices(name, known, most=50)}"
            )

    def _part(self, part: str, values: Record) -> object:
        given = self._given[part]
        return given(**among(values, self._takes[part])) if callable(given) else given

    def _attempt(self, values: Record) -> Setting | str:
        try:
            return self._setting(values)
        except NetdemicError as error:
            return str(error)

    def _setting(self, values: Record) -> Setting:
        if (key := tuple([id(values[name]) for name in self._others])) not in self._families:
            self._families[key] = self._family(values)
        number, disease, start, model, size, measures, family = self._families[key]
        if self._scaling == "beta":
            disease = disease.with_beta(values["beta"])
        elif self._scaling:
            target = {self._scaling: values[self._scaling]}
            disease = self._targets.meet(self.populations[number], size, disease, target)
        return Setting(number, disease, start, model, size, measures, family)

    def _family(self, values: Record) -> Setting:
        free = {name: values[name] for name in self._free if name != self._scaling}
        number = self._population(values)
        measures = as_measures(self._part("measures", values))
        self._of_measures |= dict.fromkeys(changes.settings_of(measures))
        taken = {*changes.START, *changes.parameters(self.populations[number])}
        measures = changes.measures_with(
            measures, {n: v for n, v in free.items() if n not in taken}
        )
        disease = changes.disease_with(as_disease(self._part("disease", values)), free)
        start = changes.start_with(as_start(self._part("start", values)), free)
        options = self._fixed | among(free, self._fixed)
        size = None if options["num_nodes"] is None else check_size(options["num_nodes"])
        return Setting(
            number, disease, start, options["model"], size, measures, len(self._families)
        )

    def _population(self, values: Record) -> int:
        others = {*changes.DISEASE, *changes.START, *self._fixed}
        others |= {name for name in self._free if "." in name or name in changes.MEASURES}
        own = among(values, {*self._takes["population"], *set(self._free) - others})
        if (key := tuple(map(id, own.values()))) not in self._numbers:
            base = as_population(self._part("population", values))
            self.populations.append(changes.population_with(base, among(own, self._free)))
            self._numbers[key] = len(self.populations) - 1
        return self._numbers[key]


def _axes(vary: object) -> dict[str, list[object]]:
    example = '{"beta": [0.1, 0.2, 0.3]}'
    axes = {}
    for name, values in checks.mapping("vary", vary, example).items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"Give a list of values for {checks.brief(name)}, as in {example}.")
        axes[str(name)] = [v.item() if isinstance(v, np.generic) else v for v in values]
    if not axes or not 0 < math.prod(map(len, axes.values())) <= MAX_SETTINGS:
        raise InputError(f"A sweep takes from 1 to {MAX_SETTINGS:,} settings, as in {example}.")
    for names in _ALTERNATIVES:
        if len(both := list(among(axes, names))) > 1:
            raise InputError(f"Vary {both[0]} or {both[1]}, not both.")
    return axes


def _takes(part: str, given: object, axes: Record) -> list[str]:
    """The varied names that a function asks for."""
    if not callable(given):
        return []
    signature = inspect.signature(given)
    names = list(among(axes, signature.parameters))
    try:
        signature.bind(**among(axes, names))
    except TypeError as error:
        raise InputError(f"The function for the {part} is {error}. Vary that too.") from None
    return names
