"""Change the numbers of a population, disease, start or measure by name."""

from collections.abc import Callable, Container, Sequence
from dataclasses import fields, replace
from functools import partial

from netdemic._support import checks
from netdemic._support.files import Record
from netdemic.diseases.disease import SEIR, SIR, SIS, WORDS, Disease
from netdemic.diseases.duration import Duration
from netdemic.errors import InputError
from netdemic.measures.base import Measure
from netdemic.measures.catalogue import KINDS
from netdemic.populations.base import Population
from netdemic.populations.changing import Changing
from netdemic.populations.correlated import Correlated
from netdemic.populations.degrees import Degrees
from netdemic.populations.timed import Timed
from netdemic.populations.weighted import Weighted
from netdemic.starts.start import Start
from netdemic.starts.vaccination import STRATEGIES, Vaccination

DISEASE = ("beta", "r0", "doubling_time", "gamma", "infectious_period", "sigma", "latent_period")
START = ("infected", "first_cases", "recovered", "coverage", "strategy", "efficacy")
# Those that no population has.
MEASURES = {field.name for kind in KINDS.values() for field in fields(kind)} - {"rate"}


def among(values: Record, names: Container[str]) -> Record:
    """The values that have these names."""
    return {name: value for name, value in values.items() if name in names}


def _recipe(population: Population) -> tuple[Callable[..., Population], Record]:
    """A constructor, and the arguments that would make the population again."""
    if isinstance(population, Degrees) and "family" in (arguments := population.describe()):
        del arguments["kind"]
        return getattr(Degrees, arguments.pop("family")), arguments
    if isinstance(population, Changing):
        return type(population), population.arguments
    if isinstance(population, Weighted):
        return Weighted, {"degrees": population.degrees, "weights": population.weights}
    if isinstance(population, Correlated):
        return Correlated.with_assortativity, {
            "degrees": population.degrees,
            "assortativity": population.assortativity or 0,
        }
    if isinstance(population, Timed):
        now = {"repeat_every": population.period, "starting_at": population.start}
        return partial(_replayed, population), now
    return lambda: population, {}


def _replayed(timed: Timed, repeat_every: float | None, starting_at: float) -> Timed:
    return (timed if repeat_every is None else timed.repeated(repeat_every)).starting_at(
        starting_at
    )


def parameters(population: Population) -> list[str]:
    """The names that `population_with` can change."""
    names = []
    for name, value in _recipe(population)[1].items():
        names += parameters(value) if isinstance(value, Degrees) else [name]
    return names


def population_with(population: Population, values: Record) -> Population:
    """Such as another `mean` of `Degrees.poisson`, or another `rate` of `Swapping`."""
    if not among(values, parameters(population)):
        return population
    make, arguments = _recipe(population)
    if "degrees" in arguments:
        arguments["degrees"] = population_with(arguments["degrees"], values)
    return make(**arguments | among(values, arguments))


def disease_with(disease: Disease, values: Record) -> Disease:
    """Other rates or periods. A new mean keeps the shape of its duration."""
    periods: Record = {}
    durations = dict(zip(disease.states, disease.course.durations, strict=True))
    for state, (rate, period) in WORDS.items():
        if given := among(values, (rate, period)):
            if state not in durations or type(disease) not in (SIR, SIS, SEIR):
                raise InputError(
                    f"{disease!r} has no {next(iter(given))} to vary. "
                    "Give the disease as a function of what varies."
                )
            periods |= _timing(durations[state], rate, period, given)
        elif state in durations:
            periods[period] = durations[state]
    if among(values, [word for words in WORDS.values() for word in words]):
        make: Callable[..., Disease] = type(disease)
        disease = make(beta=disease.beta, schedule=disease.schedule, **periods)
    return disease


def _timing(old: Duration, rate: str, period: str, given: Record) -> Record:
    if len(given) > 1 or given.get(rate) == 0 or isinstance(given.get(period), Duration):
        return given
    [(name, value)] = given.items()
    return {period: replace(old, mean=checks.positive(name, value) ** (-1 if name == rate else 1))}


def _with_first(start: Start, given: Record) -> Start:
    old = start.describe()
    if old["kind"] not in ("fractions", "cases", "groups"):
        raise InputError(f"{start!r} has no fractions to vary. Use Start(infected=0.01).")
    now, vaccination = old | given, start.vaccination
    if old["kind"] == "groups":
        if "first_cases" in given:
            raise InputError(f"{start!r} has no first_cases to vary. Use Start.cases(1).")
        return Start.groups(now["infected"], now["recovered"], vaccination=vaccination)
    if "first_cases" in given or "infected" not in now:
        count = now["first_cases" if "first_cases" in given else "count"]
        return Start.cases(count, now["recovered"], vaccination=vaccination)
    return Start(now["infected"], now["recovered"], vaccination=vaccination)


def start_with(start: Start, values: Record) -> Start:
    """Other first cases or immune people, or another vaccination."""
    old = start.describe()
    if fractions := among(values, ("infected", "first_cases", "recovered")):
        start = _with_first(start, fractions)
    if not (changed := among(values, ("coverage", "strategy", "efficacy"))):
        return start
    doses = (old["vaccination"] or {"strategy": "random"}) | changed
    if doses["strategy"] in ("groups", "nodes") and list(changed) == ["efficacy"]:
        return start.with_vaccination(getattr(Vaccination, doses.pop("strategy"))(**doses))
    if "coverage" not in doses or (old["vaccination"] or doses)["strategy"] in ("groups", "nodes"):
        raise InputError(
            f"Varying {next(iter(changed))} needs a coverage, and one of the strategies "
            f"{', '.join(STRATEGIES)}."
        )
    return start.with_vaccination(Vaccination(**doses))


def settings_of(measures: Sequence[Measure]) -> dict[str, list[tuple[int, str]]]:
    """For each name such as "isolation.delay" or just "delay", the measures and settings meant."""
    found: dict[str, list[tuple[int, str]]] = {}
    for prefixed in (True, False):
        for index, measure in enumerate(measures):
            prefix = f"{type(measure).__name__.lower()}." * prefixed
            for name in measure.settings:
                found.setdefault(prefix + name, []).append((index, name))
    return found


def measures_with(measures: Sequence[Measure], values: Record) -> tuple[Measure, ...]:
    """Other settings. A number for a `Duration` is its new mean, and keeps its shape."""
    places, changes = settings_of(measures), [dict[str, object]() for _ in measures]
    for name, value in among(values, places).items():
        (index, setting), *others = places[name]
        if others:
            kind = type(measures[index]).__name__.lower()
            advice = "Give the measures as a function" if "." in name else f"Write {kind}.{name}"
            raise InputError(f"Several measures have a {setting}. {advice}, to say which varies.")
        old = measures[index].settings[setting]
        if isinstance(old, Duration) and isinstance(value, int | float) and value > 0:
            value = replace(old, mean=checks.positive(name, value))
        changes[index][setting] = value
    return tuple(each.with_settings(**new) for each, new in zip(measures, changes, strict=True))
