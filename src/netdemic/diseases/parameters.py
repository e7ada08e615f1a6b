"""A disease's numbers by name: "beta", its periods or their rates, and the schedule's factors."""

import copy
import math
from collections.abc import Mapping
from dataclasses import replace

from netdemic.diseases.disease import WORDS, Disease


def names_of_stays(disease: Disease) -> dict[str, tuple[int, int]]:
    """For each name of a period or a rate: its state, and the power of it that the mean stay is."""
    names: dict[str, tuple[int, int]] = {}
    for state, name in enumerate(disease.states):
        if math.isfinite(disease.course.means[state]):
            rate, period = WORDS.get(name, (f"rate[{name}]", f"period[{name}]"))
            names |= {rate: (state, -1), period: (state, 1)}
    return names


def names_of_factors(disease: Disease) -> dict[str, float]:
    """The time of each of the schedule's factors."""
    return {f"schedule[{time:.12g}]": time for time in disease.schedule}


def values_of(disease: Disease) -> dict[str, float]:
    """All of them."""
    means, stays = disease.course.means, names_of_stays(disease)
    return (
        {"beta": disease.beta}
        | {name: float(means[state] ** power) for name, (state, power) in stays.items()}
        | {name: disease.schedule[time] for name, time in names_of_factors(disease).items()}
    )


def with_values(disease: Disease, values: Mapping[str, float]) -> Disease:
    """The disease with those of the values that are its own. A period keeps its shape."""
    changed = copy.copy(disease).with_beta(values.get("beta", disease.beta))
    if factors := {t: values[n] for n, t in names_of_factors(disease).items() if n in values}:
        changed = changed.with_schedule(disease.schedule | factors)
    durations = list(disease.course.durations)
    for name, (state, power) in names_of_stays(disease).items():
        if name in values:
            durations[state] = replace(durations[state], mean=float(values[name] ** power))
    if tuple(durations) != disease.course.durations:
        changed._course = replace(disease.course, durations=tuple(durations))
    return changed
