"""A forecast in plain sentences, which the terminal and the report share."""

from __future__ import annotations

import math
from collections.abc import Callable

from netdemic._support.statistics import Estimate
from netdemic._support.text import counted, figure, percent, points
from netdemic.results.findings import Findings

_FEW_CASES = 30
_CLUSTERED, _CORRELATED = 0.05, 0.1
_ASSUMES = {
    "Degrees": "partners are chosen at random and kept",
    "Correlated": "partners are chosen by degree alone and kept",
    "Groups": "partners are chosen by group alone and kept",
    "Weighted": "partners are chosen at random and kept, with weights independent of the degrees",
    "Clustered": "single edges and triangles are formed at random and kept",
    "Swapping": "partners are chosen at random, and replaced at once at a steady rate",
    "Dormant": "partners are chosen at random, and partnerships form and end at steady rates",
    "Activity": "people form partnerships at random, in proportion to their activity",
    "Fleeting": "every contact is with a new, random partner",
    "WellMixed": "everyone meets everyone else at the same rate",
}


def answer(forecast: Findings) -> list[str]:
    """What will happen, the main point first."""
    outlook, lines = forecast.outlook, []
    assert outlook.final_size is not None
    size = _within(outlook.final_size, percent)
    cases = counted(forecast.first_cases or 0, "first case")
    if outlook.kind == "split":
        assert outlook.probability is not None
        chance = _within(outlook.probability, percent)
        lines.append(
            f"A major outbreak is all but certain from {cases}."
            if outlook.probability.value > 0.998
            else f"The chance of a major outbreak is {chance}, from {cases}. "
            "Otherwise it fizzles out."
        )
    elif outlook.kind == "fizzles":
        lines.append(f"No major outbreak is expected from {cases}: it fizzles out.")
    if outlook.persistence and outlook.kind != "fizzles":
        end = figure(forecast.curve.t[-1])
        if outlook.endemic_level:
            lines.append(
                f"The infection is still there at time {end} in "
                f"{percent(outlook.persistence.value)} of the runs, "
                f"with {_within(outlook.endemic_level, percent)} of people infectious."
            )
        else:
            lines.append(f"The infection dies out before time {end} in every run.")
    subject = "A major outbreak" if outlook.kind == "split" else "The outbreak"
    once = " at least once" if outlook.persistence else ""
    lines.append(f"{subject} infects {size} of the population{once}.")
    if not outlook.endemic_level:
        lines.append(_peak(forecast))
    if forecast.runs is None and outlook.probability:
        chance = percent(outlook.probability.value)
        lines.append(f"One random first case alone starts a major outbreak with chance {chance}.")
    return lines + _early(forecast)


def _peak(forecast: Findings) -> str:
    peak, time = forecast.outlook.peak, forecast.outlook.peak_time
    if time.value == forecast.curve.t[0]:
        return "The number of infectious people typically falls from the first."
    if forecast.settings["times"] and time.value == forecast.curve.t[-1]:
        return f"{_within(peak, percent)} are infectious at the last time, and still rising."
    return f"At its peak {_within(peak, percent)} are infectious, at time {_within(time, figure)}."


def _early(forecast: Findings) -> list[str]:
    parts = []
    if forecast.r0 is not None:
        first = ", first infections only" if forecast.disease.course.wanes else ""
        parts.append(f"R0 is {figure(forecast.r0)} ({forecast.r0_model} model{first})")
        if forecast.r0_after_vaccination is not None:
            parts[0] += f", and {figure(forecast.r0_after_vaccination)} after vaccination"
    if (rate := forecast.growth_rate) is not None:
        growth = f"Early growth rate {figure(rate)} ({forecast.growth_model} model)"
        growth += " if nobody is immune" * bool(forecast.start.vaccination)
        parts.append(growth + (f", doubling time {figure(math.log(2) / rate)}" if rate > 0 else ""))
    return [". ".join(parts) + "."] if parts else []


def trust(forecast: Findings) -> list[str]:
    """Where the answer comes from, and which model to use."""
    return source(forecast) + verdict(forecast)


def source(forecast: Findings) -> list[str]:
    """The runs or the model behind the answer."""
    kind = type(forecast.population.modelled).__name__
    if forecast.runs is None:
        return [
            f"This is the edge-based model (ebcm), which is exact if the population is very large, "
            f"there are many first cases, and {_ASSUMES[kind]}. Other structure in a real network, "
            "such as households or classes, usually slows the spread."
        ]
    runs, error = (
        counted(forecast.runs.runs, "exact simulation"),
        points(forecast.standard_error or 0),
    )
    lines = [
        f"From {runs} (seed {forecast.seed}), with standard error {error} percentage points. "
        "Ranges of size and time hold 90% of the runs."
    ]
    if not forecast.converged:
        lines.append(
            f"The budget of {forecast.budget:,} runs ran out before that fell to the tolerance of "
            f"{points(forecast.settings['tolerance'])} points. Raise max_runs (--max-runs)."
        )
    if forecast.population.size is None:
        lines.append(
            f"No model is exact for this disease, so these are runs on a sample of "
            f"{forecast.runs.num_nodes:,} people, in which {_ASSUMES[kind]}."
        )
    return lines


def verdict(forecast: Findings) -> list[str]:
    """The model to use, and why others miss."""
    if forecast.runs is None:
        return []
    if not forecast.scores:
        return ["No deterministic model was solved, so rely on the simulation."]
    best, limit = forecast.scores[0], points(forecast.accuracy or 0)
    if forecast.recommended:
        lines = [f"Use {forecast.recommended}: it is the cheapest model within {limit} points."]
    else:
        lines = [
            f"No model is within {limit} points, so rely on the simulation. The nearest is "
            f"{best.model}, off by {points(best.error)}."
        ]
    missing = {score.model for score in forecast.scores if not score.accurate}
    if reasons := _reasons(forecast, missing):
        lines.append(f"Why models miss: {'; '.join(reasons)}.")
    return lines


def _reasons(forecast: Findings, missing: set[str]) -> list[str]:
    reasons, measured = [], forecast.structure
    if missing - {"mean-field"}:
        if 0 < (forecast.first_cases or 0) < _FEW_CASES:
            cases = counted(forecast.first_cases or 0, "first case")
            fizzles = " and some runs fizzle out" * (forecast.outlook.kind == "split")
            reasons.append(f"with {cases}, chance shifts the timing{fizzles}")
        if (clustering := measured.get("clustering", 0)) > _CLUSTERED:
            reasons.append(f"triangles (clustering {clustering:.2f}) slow the spread")
        if abs(correlation := measured.get("assortativity") or 0) > _CORRELATED:
            reasons.append(f"partners' degrees are correlated ({correlation:+.2f})")
        closures = forecast.closures.by_name() if forecast.closures else {}
        failing = [name.replace("_", " ") for name, each in closures.items() if not each.holds]
        if failing:
            reasons.append(f"closures fail at the start ({', '.join(failing)})")
        if forecast.disease.course.wanes:
            reasons.append("reinfection ties partners' states together")
        if not reasons:
            reasons.append("no measured cause stands out, which leaves longer cycles and chance")
    if "mean-field" in missing:
        reasons.append("mean-field forgets that partners are kept")
    return reasons


def reasons_for_skipping(forecast: Findings) -> dict[str, list[str]]:
    """The skipped models under each reason."""
    found: dict[str, list[str]] = {}
    for name, reason in forecast.skipped.items():
        found.setdefault(reason, []).append(name)
    return {
        reason.replace("it ", "each ", 1)
        if names[1:] and reason.startswith("it ")
        else reason: names
        for reason, names in found.items()
    }


def _within(estimate: Estimate, form: Callable[[float], str]) -> str:
    value, low, high = estimate
    if low is None or high is None or form(low) == form(high):
        return form(value)
    return f"{form(value)} ({form(low)} to {form(high)})"
