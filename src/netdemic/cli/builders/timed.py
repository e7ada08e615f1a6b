"""The timed contacts that the settings describe."""

from dataclasses import replace

import netdemic as nd
from netdemic._support import checks
from netdemic.cli import values
from netdemic.cli.builders.population import (
    attribute_of,
    build_population,
    by_position,
    position,
    reading_options,
    with_people,
)
from netdemic.cli.flags import KEYS, spelled
from netdemic.cli.flags.timed import TIMED
from netdemic.cli.settings import Section
from netdemic.errors import InputError
from netdemic.io.timed.options import amount
from netdemic.populations.arguments import as_network
from netdemic.populations.base import Population
from netdemic.populations.graph.factors import FACTORS
from netdemic.populations.timed import RANDOM, Timed

_FOR_NETWORKS = ("weight", "min_weight", "format", "kind")


def build_any(settings: Section) -> Population:
    """Timed contacts if they are asked for, and otherwise a network or a description."""
    for switch in ("timed", "repeat", "summed"):
        if settings.peek(switch) is False:
            settings.take(switch)
    if "timetable" not in settings and "timed" not in settings:
        for key in (key for key in TIMED if key in settings):
            raise InputError(f"{spelled(key)} is for timed contacts. Add --timed, or leave it out.")
        return build_population(settings)
    settings.take("timed")
    timed = _timetable(settings) if "timetable" in settings else _record(settings)
    timed = replace(timed, network=with_people(timed.network, settings))
    if settings.take("repeat") or "repeat_every" in settings:
        timed = timed.repeated(settings.take("repeat_every"))
    made: Population
    if settings.take("summed"):
        made = timed.summed()
    elif (start := settings.take("starting_at", 0)) == RANDOM:
        made = timed.starting_at("random")
    else:
        made = timed.starting_at(values.number("--starting-at, unless it is random,", start))
    settings.finish(repr(made))
    return made


def _record(settings: Section) -> Timed:
    if "file" not in settings:
        raise InputError("--timed needs a FILE of contacts with their times.")
    for key in (key for key in _FOR_NETWORKS if key in settings):
        raise InputError(f"{spelled(key)} is for fixed networks. Leave it out, or --timed.")
    options = reading_options(settings)
    options |= by_position(settings, "time_column", "end_column", "duration_column")
    options |= settings.take_given(
        "comments", "two_sided", "directed", "unit", "file_unit", "date_format", "resolution"
    )
    if "columns" in settings:
        options["columns"] = [*map(position, values.items("--columns", settings.take("columns")))]
    if isinstance(step := options.get("resolution"), str) and not amount(step):
        options["resolution"] = values.number("--resolution", step)
    timed = nd.read_timed(settings.take("file"), **options)
    if "groups" in settings:
        timed = timed.grouped_by(attribute_of(timed.network, settings.take("groups")))
    return timed


def _timetable(settings: Section) -> Timed:
    """Every file is read with the same settings, and once."""
    turns = [_turn(item) for item in values.items("--timetable", settings.take("timetable"))]
    shared = settings.take_given(*(k for k in KEYS["population"] if k not in (*TIMED, *FACTORS)))
    networks = {
        file: as_network(build_population(Section(shared | {"file": file})))
        for file in dict.fromkeys(file for file, _ in turns if file != "none")
    }
    return Timed.timetable([(networks.get(file), length) for file, length in turns])


def _turn(item: object) -> tuple[str, float]:
    file, mark, length = str(item).rpartition("=")
    if not (isinstance(item, str) and file and mark):
        raise InputError(
            f"Write --timetable as school.csv=5,homes.csv=2, not {checks.brief(item)}. In a "
            'scenario file, it is ["school.csv=5", "homes.csv=2"].'
        )
    return file.strip(), values.number("--timetable", length)
