"""The measures that the settings describe."""

from netdemic._support.files import Record
from netdemic.cli import values
from netdemic.cli.builders.disease import period
from netdemic.cli.builders.start import label
from netdemic.cli.flags import spelled
from netdemic.cli.settings import Section
from netdemic.errors import InputError
from netdemic.measures.base import Measure
from netdemic.measures.catalogue import KINDS
from netdemic.populations.base import Population

# Each kind's prefix, the argument that it cannot do without, and the argument that each key gives.
_KEYS = {
    "Isolation": (
        "isolate",
        "isolate_after",
        {
            "isolate": "chance",
            "isolate_after": "delay",
            "isolate_for": "length",
            "isolate_efficacy": "efficacy",
            "isolate_states": "states",
        },
    ),
    "Screening": (
        "screen",
        "screen_every",
        {
            "screen_every": "every",
            "screen_sensitivity": "sensitivity",
            "screen_coverage": "coverage",
        },
    ),
    "Tracing": (
        "trace",
        "trace_contacts",
        {
            "trace_contacts": "chance",
            "trace_after": "delay",
            "trace_for": "length",
            "trace_onward": "onward",
            "trace_look_back": "look_back",
        },
    ),
    "Shutdown": (
        "shut",
        "shut",
        {
            "shut": "attribute",
            "shut_after_cases": "after_cases",
            "shut_for": "length",
            "shut_factor": "factor",
        },
    ),
    "Campaign": (
        "dose",
        "dose_rate",
        {
            "dose_rate": "rate",
            "doses": "doses",
            "dose_strategy": "strategy",
            "dose_groups": "strategy",
            "dose_efficacy": "efficacy",
            "dose_delay": "delay",
        },
    ),
}


def build_measures(settings: Section, population: Population) -> tuple[Measure, ...]:
    """At most one of each kind."""
    measures = []
    shared = {edge: f"measures_{edge}" for edge in ("begin", "end")}
    for kind, (prefix, needed, own) in _KEYS.items():
        arguments = own | {f"{prefix}_{edge}": edge for edge in shared}
        given = settings.take_given(*arguments)
        if given.get("isolate") == 0:  # It then only sets the terms for cases that others find.
            given.setdefault(needed, 0)
        if given and needed not in given:
            raise InputError(f"{spelled(next(iter(given)))} needs {spelled(needed)}.")
        if given:
            times = {key: settings.peek(key) for key in shared.values() if key in settings}
            arguments |= {key: edge for edge, key in shared.items()}
            measures.append(_measure(kind, times | given, arguments, population))
    if not measures:
        settings.finish("anything without a measure")
    return tuple(measures)


def _measure(
    kind: str, given: Record, arguments: dict[str, str], population: Population
) -> Measure:
    settings: Record = {}
    for key, value in given.items():
        if arguments[key] in ("delay", "length"):
            value = period(spelled(key), value)
        elif key == "trace_onward" and value in ("true", "false"):  # As --vary gives it.
            value = value == "true"
        elif key == "shut":  # An attribute without a heading is named by its column's number.
            value = str(value)
        elif key == "isolate_states":
            value = values.items(spelled(key), value)
        elif key == "dose_groups":
            names = population.cohorts().group_names
            value = [label(names, typed) for typed in values.items(spelled(key), value)]
        settings[arguments[key]] = value
    try:
        return KINDS[kind](**settings)
    except InputError as error:
        message = str(error)
        for key in reversed(given):
            message = message.replace(f"{kind}'s {arguments[key]} ", f"{spelled(key)} ")
        raise InputError(message) from None
