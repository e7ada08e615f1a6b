"""The start and the vaccination that the settings describe."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic.cli import values
from netdemic.cli.flags import spelled
from netdemic.cli.settings import Section
from netdemic.errors import InputError
from netdemic.io.labels import parse_label
from netdemic.populations.base import Population
from netdemic.starts.start import Start
from netdemic.starts.vaccination import Vaccination


def build_start(settings: Section, population: Population, seed: int) -> Start:
    """Who is infected and who is immune."""
    if "pattern" in settings:
        makers: dict[str, Callable[..., Start]] = {
            "partners-of-random": partial(Start.partners_of_random, seed=seed),
            "two-steps-from-random": partial(Start.two_steps_from_random, seed=seed),
            "partners-of-degree": _partners_of_degree,
        }
        start = values.family("--pattern", str(settings.take("pattern")), makers)
    elif "infected_nodes" in settings or "recovered_nodes" in settings:
        purpose = "" if "first_cases" in settings else "Naming the recovered"
        infected = _people("infected_nodes", settings, population, purpose)
        start = Start.nodes(infected, _people("recovered_nodes", settings, population))
    else:
        grouped = "infected_groups" in settings or "recovered_groups" in settings
        parts: list[Any] = []
        for key, default in (
            ("infected", 0.0 if "first_cases" in settings else 0.01),
            ("recovered", 0.0),
        ):
            if f"{key}_groups" in settings:
                parts.append(_by_group(f"{key}_groups", settings, population))
            elif values.is_table(value := settings.take(key, default)):
                if grouped:
                    raise InputError("Give the start by degree or by group, not by both.")
                parts.append(values.table(spelled(key), value))
            else:
                parts.append(_share(key, values.number(spelled(key), value)))
        start = Start.groups(*parts) if grouped else Start(*parts)
    if "first_cases" in settings:
        start = start.with_cases(checks.whole("--first-cases", settings.take("first_cases")))
    settings.finish(repr(start))
    if start.infects_everyone:
        note("--infected is a share, so 1 is everyone. For one person, give --first-cases 1.")
    return start


def build_vaccination(settings: Section, population: Population) -> Vaccination | None:
    """Who gets a dose, if anyone does."""
    if "vaccinated_nodes" in settings:
        make = partial(Vaccination.nodes, _people("vaccinated_nodes", settings, population))
    elif "vaccinated_groups" in settings:
        make = partial(Vaccination.groups, _by_group("vaccinated_groups", settings, population))
    elif "coverage" in settings:
        make = partial(Vaccination, **settings.take_given("coverage", "strategy"))
    else:
        settings.finish("anything without --coverage")
        return None
    made = make(**settings.take_given("efficacy"))
    settings.finish(repr(made))
    return made


def _share(key: str, value: object) -> object:
    if key == "infected" and isinstance(value, int | float) and value > 1:
        raise InputError(
            f"--infected is a share from 0 to 1 (0.05 for 5%), not {value:g}. For a number of "
            "people, give --first-cases."
        )
    return value


def _partners_of_degree(of_degree: int, with_degree: int) -> Start:
    return Start.partners_of_degree(of_degree, with_degree=with_degree)


def label(known: Sequence[Hashable], typed: Hashable) -> Hashable:
    """As a file's reader takes the text, unless only the text itself is a label."""
    if not isinstance(typed, str):
        return str(typed) if typed not in known and str(typed) in known else typed
    return typed if not isinstance(known, range) and typed in known else parse_label(typed)


def _people(
    key: str, settings: Section, population: Population, purpose: str = ""
) -> list[Hashable]:
    typed = settings.need(key, purpose) if purpose else settings.take(key, [])
    return [label(getattr(population, "labels", ()), x) for x in values.items(spelled(key), typed)]


def _by_group(key: str, settings: Section, population: Population) -> dict[Hashable, float]:
    names = population.cohorts().group_names
    return values.table(spelled(key), settings.take(key), lambda _, typed: label(names, typed))
