"""The checked problem of a fit, and what it becomes at any values of its parameters."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic._support.files import Record, plain
from netdemic.analysis.measuring import SIMULATION
from netdemic.diseases import parameters
from netdemic.diseases.disease import Disease
from netdemic.diseases.duration import Duration
from netdemic.errors import InputError, ModelError
from netdemic.fitting.counts import Counts
from netdemic.fitting.observing import Layout, Observer
from netdemic.measures import catalogue
from netdemic.measures.base import Measure
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Description, Population, PopulationLike
from netdemic.populations.changing import Crowd
from netdemic.starts.start import Start

Values = Mapping[str, float]
"""The estimated parameters, by name."""

OF_REPORTS = ("reporting", "dispersion", "background")  # These leave the outbreak as it is.


@dataclass(frozen=True, eq=False)
class Study:
    """The schedule, the measures and the counts are on the user's clock.

    The simulator's and the equations' clocks show 0 at the first cases, and are ahead by `shift`.

    Attributes:
        size: The number of people, also where the population is a description.
        given: The values of "lead" and `OF_REPORTS` where they are not estimated.
    """

    population: Population
    size: int
    disease: Disease
    start: Start
    measures: tuple[Measure, ...]
    counts: Counts
    observer: Observer
    given: Values
    threads: int | None

    def value(self, name: str, values: Values) -> float:
        """As estimated, or else as given."""
        return float(values[name] if name in values else self.given[name])

    def shift(self, values: Values) -> float:
        """The time since the first cases, at the user's time 0."""
        return self.value("lead", values) - float(self.counts.t[0])

    def moved(self, time: float | None, values: Values) -> float:
        """A time of the schedule or of a measure, since the first cases. 0 means all along."""
        return math.inf if time is None else time and max(time + self.shift(values), 0.0)

    def disease_at(self, values: Values) -> Disease:
        """With its schedule counted from the first cases."""
        disease = parameters.with_values(self.disease, values)
        if not disease.schedule:
            return disease
        moved = {self.moved(time, values): factor for time, factor in disease.schedule.items()}
        return disease.with_schedule(moved)

    def layout(self, values: Values, begins: Floats, ends: Floats) -> Layout:
        """For reports between these times of the user's."""
        shift = self.shift(values)
        grid, rows = self.observer.layout(begins + shift, ends + shift)
        return Layout(grid, rows * self.value("reporting", values))

    def background(self, values: Values, begins: Floats, ends: Floats) -> Floats:
        """What they hold from elsewhere."""
        return self.observer.background(self.value("background", values), begins, ends)


def settle(
    population: Population, start: Start, num_nodes: int | None, simulated: bool, seed: int
) -> tuple[Population, int, Start]:
    """The population as it is simulated or solved, its size, and the start as that can take it."""
    if not isinstance(population, Description):
        if num_nodes not in (None, population.size):
            raise InputError(f"{population!r} has its own people. Leave num_nodes out.")
    elif num_nodes is None:
        raise InputError(
            f"{population!r} describes an endless population, but counts are of people. Say how "
            "many there are: num_nodes (--num-nodes)."
        )
    size = population.size or checks.whole("num_nodes", num_nodes, minimum=2)
    if simulated:
        people = (
            population.sample(size, seed) if isinstance(population, Description) else population
        )
        if isinstance(people, Crowd):
            raise ModelError(
                f"The particle filter needs a network, fixed or timed, and {people.modelled!r} is "
                "none. Leave the model out to fit its equations."
            )
        return people, size, start
    if population.size is None and (count := start.describe().get("count")):
        if count > size:
            raise InputError(f"There cannot be {count:,} first cases among {size:,} people.")
        return population, size, with_share(start, count / size)
    modelled = population.modelled
    return modelled, size, start if modelled is population else start.rounded(population)


def with_share(start: Start, share: float) -> Start:
    """The same immune, and this share of random first cases, which need not be whole people."""
    about = start.describe()
    make: Callable[..., Start] = Start.groups if about["kind"] == "groups" else Start
    return make(share, about["recovered"], vaccination=start.vaccination)


class Given(NamedTuple):
    """The first arguments of `fit`. Of some, a saved file has only a description."""

    population: Population | None
    disease: Disease
    start: Start | None


def restudy(settings: Record, counts: Counts, nouns: Given, other: PopulationLike | None) -> Study:
    """That of a saved fit, whose population may have to be given again."""
    people, disease, start = nouns
    if other is not None:
        people = as_population(other)
        if found := _differences(plain(people.describe()), settings["population"]):
            raise InputError(f"This is not the population that was fitted: {'; '.join(found[:4])}.")
    if people is None:
        raise InputError(
            "A saved fit does not hold the network. To predict, give the one that was fitted: "
            "predict(times, population=network)."
        )
    if start is None:
        raise InputError(
            "The saved fit only describes its start. To predict, fit the counts again."
        )
    simulated = settings["model"] == SIMULATION
    people, size, start = settle(people, start, settings["num_nodes"], simulated, settings["seed"])
    observer = Observer.of(disease, settings["observed"], Duration(**settings["delay"]))
    given = {name: settings[name] for name in ("lead", *OF_REPORTS)}
    given["dispersion"] = given["dispersion"] or math.inf
    measures = tuple(map(catalogue.from_record, settings.get("measures", ())))
    return Study(people, size, disease, start, measures, counts, observer, given, None)


def _differences(given: Record, fitted: Record) -> list[str]:
    """In words. The same network may be read from another place."""
    return [
        f"its {key} is {checks.brief(given.get(key))}, not {checks.brief(fitted.get(key))}"
        for key in fitted | given
        if key != "reading" and given.get(key) != fitted.get(key)
    ]
