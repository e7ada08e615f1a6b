"""What is estimated, and the range of each on which the prior is flat in the logarithm."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from netdemic._support import checks
from netdemic.diseases import parameters
from netdemic.errors import InputError
from netdemic.fitting.study import Study
from netdemic.populations.timed import summed
from netdemic.populations.weighted import weight_classes

Range = tuple[float, float]
Estimated = str | Iterable[str] | Mapping[str, Range | None]
"""What `fit` takes as `estimate`."""

_WIDER = 10.0  # A period may be this many times shorter or longer than the one given.


def ranges_of(study: Study, estimate: Estimated, scatters: bool) -> dict[str, Range]:
    """By name. `scatters` says that the noise has a dispersion which nobody has given."""
    wanted = _as_table(estimate)
    if "schedule" in wanted and study.disease.schedule:
        factors = parameters.names_of_factors(study.disease)
        wanted = dict.fromkeys(factors, wanted.pop("schedule")) | wanted
    if scatters:
        wanted.setdefault("dispersion", None)
    stays = parameters.names_of_stays(study.disease)
    defaults = _defaults(study, any(name in stays for name in wanted))
    for name in wanted:
        if name not in defaults:
            raise InputError(
                f"{checks.brief(name)} cannot be estimated here. "
                + checks.choices(name, defaults, most=30)
            )
        for other in (other for other in wanted if other != name and other in stays):
            if name in stays and stays[name][0] == stays[other][0]:
                raise InputError(f"{name} and {other} are one quantity. Estimate only one.")
    if "dispersion" in wanted and not scatters:
        raise InputError(
            "The dispersion is estimated only for negative-binomial noise, and if none is given."
        )
    if "first_cases" in wanted and study.start.describe()["kind"] not in _RANDOM_STARTS:
        raise InputError(
            f"{study.start!r} says who the first cases are, so their number cannot be estimated. "
            "Use Start.cases (--first-cases)."
        )
    return {
        name: defaults[name] if given is None else _checked(study, name, given)
        for name, given in wanted.items()
    }


_RANDOM_STARTS = ("fractions", "cases", "groups")


def _as_table(estimate: object) -> dict[str, object]:
    names = [estimate] if isinstance(estimate, str) else estimate
    listed = list(names) if isinstance(names, Iterable) else []
    if not listed or not all(isinstance(name, str) for name in listed):
        raise InputError(
            'estimate must list names, as in ["beta", "gamma"], or give their ranges, as in '
            f'{{"beta": (0.01, 1)}}; not {checks.brief(estimate)}.'
        )
    return dict(names) if isinstance(names, Mapping) else dict.fromkeys(listed)


def _checked(study: Study, name: str, given: object) -> Range:
    if not isinstance(given, list | tuple | np.ndarray) or len(given) != 2:
        raise InputError(f"The range of {name} needs a low and a high end: {checks.brief(given)}.")
    low, high = (checks.positive(f"Each end of the range of {name}", end) for end in given)
    least = 1 if name == "first_cases" else 0
    most = {"reporting": 1, "first_cases": _susceptible(study)}.get(name, math.inf)
    if low >= high:
        raise InputError(f"The range of {name} must rise, but goes from {low:g} to {high:g}.")
    if low < least or high > most:
        raise InputError(f"The range of {name} must lie within {least:g} to {most:g}.")
    return low, high


def _susceptible(study: Study) -> int:
    immune = study.start.with_cases(0).shares(study.population).recovered
    return int(study.size * (1 - study.population.cohorts().share @ immune) + 1e-6)


def _defaults(study: Study, periods_vary: bool) -> dict[str, Range]:
    counts, course, given = study.counts, study.disease.course, parameters.values_of(study.disease)
    people = summed(study.population)
    weights, chances = weight_classes(people)
    contacts = people.cohorts().partner_degree * float(weights @ chances) or 1.0
    span = float(counts.t[-1] - counts.begins[0])
    period = min(float(course.means[course.infectiousness > 0].sum()), 10 * span)
    beta, spread = 2.5 / (contacts * period), 50 * (4 if periods_vary else 1)
    stays = parameters.names_of_stays(study.disease)
    most = float(np.nanmax(counts.values))
    return {
        "beta": (beta / spread, beta * spread),
        **{name: (given[name] / _WIDER, given[name] * _WIDER) for name in stays},
        **dict.fromkeys(parameters.names_of_factors(study.disease), (0.01, 10.0)),
        "reporting": (0.01, 1.0),
        "first_cases": (1.0, max(_susceptible(study) / 4, 1.5)),
        "lead": (counts.step, counts.t[0] + max(span, 5 * period) + study.observer.delay.mean),
        "dispersion": (0.1, 1000.0),
        "background": (1e-3 / counts.step, most / counts.step),
    }
