"""Populations, diseases, starts and measures, remade from a result's settings."""

import json
from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from netdemic._support.files import Record, as_keys, plain
from netdemic._support.packing import checked, label
from netdemic.diseases.disease import SEIR, SIR, SIS, Disease
from netdemic.diseases.duration import FAMILIES, Duration
from netdemic.diseases.states import State
from netdemic.measures.base import Measure
from netdemic.measures.catalogue import from_record
from netdemic.populations import changing
from netdemic.populations.base import Description, Population
from netdemic.populations.clustered import Clustered
from netdemic.populations.correlated import Correlated
from netdemic.populations.degrees import Degrees
from netdemic.populations.graph.factors import FACTORS
from netdemic.populations.groups import Groups
from netdemic.populations.weighted import Weighted
from netdemic.report.clock import Clock
from netdemic.results.lacking import Lacking
from netdemic.starts.patterns import PATTERNS
from netdemic.starts.start import Start
from netdemic.starts.vaccination import Vaccination

# A file only ever picks from these tables, so it can name nothing else to call.
_DISEASES = {kind.__name__: kind for kind in (SIR, SIS, SEIR)}
_DURATIONS = {name: getattr(Duration, name) for name in FAMILIES}
_DEGREES = {
    n: getattr(Degrees, n) for n in ("poisson", "regular", "negative_binomial", "power_law")
}
_CHANGING = {
    name: getattr(changing, name)
    for name in ("Swapping", "Dormant", "Activity", "Fleeting", "WellMixed")
}
_STARTS: dict[str, Callable[..., Start]] = {"fractions": Start} | {
    n: getattr(Start, n) for n in ("cases", "groups", "nodes", *PATTERNS)
}
_Noun = TypeVar("_Noun", Population, Start, Measure)

Names = dict[str, Hashable]
"""Groups' names, by the text that stands for each as a key."""


def seeded(content: Record) -> Record:
    """The settings of a result that has a seed."""
    settings = checked(content["settings"], dict)
    checked(settings["seed"], int), Clock.of(settings)
    return settings


def read_labels(stored: object, numbered: bool | None = None) -> Sequence[Hashable]:
    """People's names; a range if they are 0, 1, 2 …, unless they were not `numbered`."""
    labels = tuple(map(label, checked(stored, list)))
    counting = all(type(name) is int and name == u for u, name in enumerate(labels))
    return range(len(labels)) if counting and numbered is not False else labels


def in_order(table: Record, names: Sequence[Hashable]) -> Record:
    """In the order of these names, if they are its keys. A tool may have sorted the keys."""
    keys = as_keys(names)
    return {key: table[key] for key in keys} if table.keys() == set(keys) else dict(table)


def read_disease(stored: Record, states: Sequence[str] = ()) -> Disease:
    """The disease that gave this description, with its `states` in order if they are known."""

    def state(row: Record) -> State:
        period = dict(row.get("period", {}))
        duration = _DURATIONS[period.pop("family")](**period) if period else None
        return State(**row | {"period": duration})

    rows = in_order(stored["states"], states[1:])
    reached = {
        *stored["on_infection"],
        *(to for row in rows.values() for to in row.get("then", ())),
    }
    for_the_immune = (last := list(rows)[-1]) not in reached and rows.pop(last) == {}
    made = object.__new__(_DISEASES.get(stored["kind"], Disease))
    Disease.__init__(
        made,
        {name: state(row) for name, row in rows.items()},
        on_infection=stored["on_infection"],
        schedule=dict(stored["schedule"]),
    )
    return made.with_immunity() if for_the_immune else made


def read_nouns(settings: Record, group_names: Sequence[Hashable]) -> Record:
    """The population, the start and the measures. Each is `Lacking` if it cannot be remade."""
    names = dict(zip(as_keys(group_names), group_names, strict=True))
    measures = tuple(_remade(from_record, each) for each in settings.get("measures", ()))
    found = {
        "population": _remade(lambda stored: _population(stored, names), settings["population"]),
        "start": _remade(lambda stored: _start(stored, names), settings["start"]),
        "measures": None if None in measures else measures,
    }
    why = "It has only a description, in `settings`."
    return {k: Lacking(f"the {k} itself", why) if v is None else v for k, v in found.items()}


def _remade(make: Callable[[Record], _Noun], stored: Record) -> _Noun | None:
    """Only if it describes itself as the original did."""

    def rounded(record: Record) -> object:
        return json.loads(json.dumps(plain(record)), parse_float=lambda x: f"{float(x):.9g}")

    try:
        made = make(dict(stored))
    except (LookupError, TypeError, ValueError):
        return None
    return made if rounded(made.describe()) == rounded(stored) else None


def _population(stored: Record, names: Names) -> Population:
    kind = stored.pop("kind")
    if kind in _CHANGING:
        size, seed = stored.pop("num_nodes", None), stored.pop("sample_seed", None)
        if "degrees" in stored:
            stored["degrees"] = _degrees(stored["degrees"])
        if table := stored.get("expected_degrees"):
            stored["expected_degrees"] = {float(kappa): p for kappa, p in table.items()}
        endless: Description = _CHANGING[kind](**stored)
        return endless if size is None else endless.sample(size, seed)
    if kind == "Groups":
        for table in {"shares", "degrees", *FACTORS} & stored.keys():
            stored[table] = in_order(stored[table], list(names.values()))
        shares = {names.get(key, key): share for key, share in stored["shares"].items()}
        degrees = dict(zip(shares, map(_degrees, stored["degrees"].values()), strict=True))
        groups = Groups(shares, degrees, stored["mixing"])
        factors = {
            n: dict(zip(shares, stored[n].values(), strict=True)) for n in FACTORS if n in stored
        }
        return groups.with_people(**factors) if factors else groups
    if kind == "Weighted":
        return Weighted(_degrees(stored["degrees"]), dict(stored["weights"]))
    if kind == "Clustered":
        counts = map(tuple, stored["counts"])
        return Clustered(dict(zip(counts, stored["probabilities"], strict=True)))
    if kind == "Correlated":
        degrees_of_all = _degrees(stored["degrees"])
        isolated = float(degrees_of_all.probabilities[degrees_of_all.values == 0].sum())
        return Correlated({(k, other): p for k, other, p in stored["joint"]}, isolated)
    return _degrees(stored)


def _degrees(stored: Record) -> Degrees:
    arguments = {name: value for name, value in stored.items() if name not in ("kind", "family")}
    if "family" not in stored:
        return Degrees(dict(zip(stored["values"], stored["probabilities"], strict=True)))
    made: Degrees = _DEGREES[stored["family"]](**arguments)
    return made


def _start(stored: Record, names: Names) -> Start:
    kind, doses = stored.pop("kind"), stored.pop("vaccination")

    def restored(value: object, by_group: bool) -> object:
        if isinstance(value, dict):
            return {names.get(k, k) if by_group else json.loads(k): v for k, v in value.items()}
        return list(map(label, value)) if isinstance(value, list) else value

    start = _STARTS[kind](**{k: restored(v, kind == "groups") for k, v in stored.items()})
    if doses is None:
        return start
    arguments: Record = {name: restored(value, True) for name, value in doses.items()}
    if doses["strategy"] in ("groups", "nodes"):
        return start.with_vaccination(getattr(Vaccination, arguments.pop("strategy"))(**arguments))
    return start.with_vaccination(Vaccination(**arguments))
