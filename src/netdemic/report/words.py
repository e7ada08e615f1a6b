"""A forecast in plain sentences, which the terminal and the report share."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from netdemic._support.statistics import RUNS_FOR_A_BAND, Estimate, Measured
from netdemic._support.text import counted, figure, percent, points
from netdemic.populations.timed import cut_short_note, untimed
from netdemic.report import verdicts
from netdemic.results.findings import Beginning, Findings
from netdemic.results.humps import Hump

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
    if forecast.start.infects_everyone:
        return ["Everyone is infected from the start, so there is nobody to spread it to."]
    lines = [*_how_likely(forecast), *_how_large(forecast), *_peak(forecast)]
    return [
        *lines,
        *_cut_short(forecast),
        *what_it_costs(forecast.costs or {}),
        *how_fast(forecast),
    ]


def _cut_short(forecast: Findings) -> list[str]:
    """The share is of the runs that the sizes describe."""
    outlook, shown = forecast.outlook, forecast.typical_runs
    if outlook.kind == "split" and shown and shown.cut_short is not None and shown.cut_short.any():
        return [cut_short_note(float(shown.cut_short.mean()), "major outbreaks")]
    return [cut_short_note(outlook.cut_short)] if outlook.cut_short else []


def what_it_costs(costs: Mapping[str, float]) -> list[str]:
    """The mean costs of the measures, if they have any."""
    nouns = {"found": "cases found", "tests": "tests", "doses": "doses", "closures": "closures"}
    parts = [f"{figure(costs[name])} {noun}" for name, noun in nouns.items() if costs.get(name)]
    if away := costs.get("time_away"):
        healthy = percent(costs["time_away_uninfected"] / away)
        parts.append(f"time away of {figure(away)} in all ({healthy} of it by the never infected)")
    return [f"The measures bring, on average over all runs: {', '.join(parts)}."] if parts else []


def _how_likely(forecast: Findings) -> list[str]:
    outlook, cases = forecast.outlook, counted(forecast.first_cases or 0, "first case")
    if forecast.runs is None or outlook.probability is None:
        return []
    major = "major outbreak"
    major += f" ({outlook.major_size:,} people or more)" if outlook.major_size else ""
    if not outlook.probability.value:
        lines = [
            f"No {major} is expected from {cases}: none of {forecast.runs.runs:,} runs is one."
        ]
    elif outlook.probability.value > 0.998:
        lines = [f"A {major} is all but certain from {cases}."]
    else:
        chance = within(outlook.probability, percent)
        lines = [f"The chance of a {major} is {chance}, from {cases}. Otherwise it fizzles out."]
    if outlook.persistence is None or outlook.cut_short:
        return lines
    end = figure(forecast.curve.t[-1])
    if outlook.endemic_level is None:
        return [*lines, f"In every run the infection dies out, by time {end} at the latest."]
    level = within(outlook.endemic_level, percent)
    return [
        *lines,
        f"The infection is still there at time {end} in {percent(outlook.persistence.value)} of "
        f"the runs, with {level} of people infectious."
        + " That has not settled yet, so it is no endemic level."
        * (not outlook.settled),
    ]


def _how_large(forecast: Findings) -> list[str]:
    outlook = forecast.outlook
    assert outlook.final_size is not None
    size = within(outlook.final_size, percent)
    if forecast.runs is None:
        lines = [f"The outbreak infects {size} of the population."]
        if outlook.probability:
            chance = percent(outlook.probability.value)
            lines.append(
                f"One random first case alone starts a major outbreak with chance {chance}."
            )
        return lines
    subject = "A major outbreak" if outlook.kind == "split" else "The outbreak"
    once = f" at least once by time {figure(forecast.curve.t[-1])}" if outlook.persistence else ""
    line = f"{subject} typically infects {size} of the population{once}."
    mean = outlook.mean_final_size
    if mean is not None and percent(mean) != percent(outlook.final_size.value):
        line += f" The mean over all runs is {percent(mean)}."
    return [line, *several_sizes(outlook.humps)]


def several_sizes(humps: Sequence[Hump]) -> list[str]:
    """A warning that no one size is typical, if so."""
    if len(humps) < 2:
        return []
    sizes = [f"about {percent(h.final_size)} in {percent(h.share)} of them" for h in humps]
    return [
        f"Major outbreaks come in {len(humps)} sizes: {', '.join(sizes[:-1])}, and {sizes[-1]}."
    ]


def _peak(forecast: Findings) -> list[str]:
    peak, time = forecast.outlook.peak, forecast.outlook.peak_time
    if not has_peak(forecast):
        return []
    if time.value == 0:
        return ["The number of infectious people typically falls from the first."]
    line = f"At its peak {within(peak, percent)} are infectious, at time {within(time, figure)}."
    return [
        line + " That is after the last time asked for." * bool(time.value > forecast.curve.t[-1])
    ]


def has_peak(forecast: Findings) -> bool:
    """Without immunity a lasting infection has no wave, and its highest moment is only noise."""
    return not (forecast.outlook.endemic_level and forecast.disease.course.immune is None)


def how_fast(forecast: Findings) -> list[str]:
    """The measured figures, then the model's, and whether they differ."""
    early, lines = forecast.beginning, []
    left_out = ["measures"] * bool(forecast.measures) + ["schedule"] * bool(
        forecast.disease.schedule
    )
    when = f"Without the {' or the '.join(left_out)}" if left_out else "Early on"
    if forecast.runs and early.reproduction is not None:
        lines.append(f"{when}, {measured(early.reproduction, early.doubling_time)}.")
    if early.unmeasured:
        lines.append(early.unmeasured)
    parts = []
    if early.r0 is not None:
        first = ", first infections only" if forecast.disease.course.wanes else ""
        parts.append(f"R0 is {figure(early.r0)} ({forecast.r0_model} model{first})")
        if early.r_with_immunity is not None:
            why = (
                "after vaccination" if forecast.start.vaccination else "given those who are immune"
            )
            parts[0] += f", and {figure(early.r_with_immunity)} {why}"
    if (rate := early.growth_rate) is not None:
        growth = f"Early growth rate {figure(rate)} ({early.growth_model} model)"
        parts.append(growth + (f", doubling time {figure(math.log(2) / rate)}" if rate > 0 else ""))
    lead = "Without the measures: " * bool(forecast.measures)
    if timed := forecast.outlook.summed is not None:
        lead = "On the summed network" + ", without the measures" * bool(forecast.measures) + ": "
    lines += [lead + ". ".join(parts) + "."] if parts else []
    if forecast.runs and _differ(early):
        taken = "be endless and random" if forecast.r0_model == "ebcm" else "have no short cycles"
        taken = f"be fixed, and to {taken}" if timed else taken
        lines[-1] += (
            " Those differ from the measured figures, since the model takes the network to "
            f"{taken}. Rely on the measured ones."
        )
    if (number := forecast.r_with_measures) is not None:
        model = f"{forecast.r0_model} model" + " of the summed network" * timed
        lines.append(f"With the measures, R is {figure(number)} ({model}).")
    return lines


def measured(reproduction: Measured, doubling_time: Measured | None) -> str:
    """The figures from simulation, as a clause."""
    clause = f"each case infects {within(reproduction.estimate, figure)} others"
    if doubling_time is not None:
        clause += f", and cases double in time {within(doubling_time.estimate, figure)}"
    return clause + ", as measured from one random first case"


def _differ(early: Beginning) -> bool:
    """Whether a model's figure is a tenth or more outside the measured one's interval."""
    rate = early.growth_rate
    number = early.r0 if early.r_with_immunity is None else early.r_with_immunity
    doubling = None if rate is None else math.log(2) / rate if rate > 0 else math.inf
    return any(
        not (found.low or found) / 1.1 <= model <= 1.1 * (found.high or found)
        for model, found in ((number, early.reproduction), (doubling, early.doubling_time))
        if model is not None and found is not None
    )


def trust(forecast: Findings) -> list[str]:
    """Where the answer comes from, and which model to use."""
    return source(forecast) + verdicts.verdict(forecast)


def source(forecast: Findings) -> list[str]:
    """The runs or the model behind the answer."""
    kind = type(untimed(forecast.population).modelled).__name__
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
        "Sizes and times are medians, with the range that holds 90% of runs. Chances and measured "
        "figures have their 95% confidence interval."
    ]
    if (shown := forecast.typical_runs) and shown.runs < RUNS_FOR_A_BAND:
        lines.append(f"But ranges from only {counted(shown.runs, 'run')} hold fewer than 90%.")
    if not forecast.converged:
        lines.append(
            f"The budget of {forecast.budget:,} runs ran out before that fell to the tolerance of "
            f"{points(forecast.settings['tolerance'])} points. Raise max_runs (--max-runs)."
        )
    people = f"{forecast.runs.num_nodes:,} people"
    if forecast.population.size is None:
        each = "Each run is on a new" if forecast.redrawn else "The runs are on a"
        lines.append(f"{each} sample of {people}, in which {_ASSUMES[kind]}.")
    elif forecast.redrawn:
        lines.append(
            f"Each run is on a new network of {people}. The models, the risks and the measured "
            "figures are those of one such network."
        )
    return lines


def reasons_for_skipping(forecast: Findings) -> dict[str, list[str]]:
    """The skipped models under each reason."""
    found: dict[str, list[str]] = {}
    for name, reason in forecast.skipped.items():
        # A record's weights are its time in contact, which cannot be dropped.
        weights = forecast.outlook.summed is not None and "--unweighted" in reason
        said = "it cannot use the summed network's weights" if weights else reason
        found.setdefault(said, []).append(name)
    return {
        reason.replace("it ", "each ", 1)
        if names[1:] and reason.startswith("it ")
        else reason: names
        for reason, names in found.items()
    }


def within(estimate: Estimate, form: Callable[[float], str]) -> str:
    """A value, and its interval in brackets."""
    value, low, high = estimate
    if low is None or high is None or form(low) == form(high):
        return form(value)
    return f"{form(value)} ({form(low)} to {form(high)})"
