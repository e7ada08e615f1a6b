"""A forecast's pace, its sources and its models in sentences, for the terminal and the page."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from netdemic._support.statistics import RUNS_FOR_A_BAND, Estimate, Measured
from netdemic._support.text import counted, figure, percent, points
from netdemic.populations.timed import untimed
from netdemic.report.clock import Clock
from netdemic.report.plain import rounding
from netdemic.report.plain.assumptions import MIXING
from netdemic.report.plain.headline import Headline
from netdemic.report.plain.parts import Table
from netdemic.results.findings import Beginning, Findings
from netdemic.results.humps import Hump

R0 = "R0 is the number whom one case infects when nobody is immune."
MODELS = (
    "The answer comes from simulation. A model is a set of equations that stands in for it more "
    "quickly, by an assumption that is called its closure; ebcm is the edge-based model. " + R0
)


def several_sizes(humps: Sequence[Hump]) -> list[str]:
    """A warning that no one size is typical, if so."""
    if len(humps) < 2:
        return []
    sizes = [f"about {percent(h.final_size)} in {percent(h.share)} of them" for h in humps]
    return [
        f"Major outbreaks come in {len(humps)} sizes: {', '.join(sizes[:-1])}, and {sizes[-1]}."
    ]


def pace(forecast: Findings) -> list[str]:
    """How fast it spreads at first, as measured. A file of release 0.1.0 does not tell."""
    early = forecast.beginning
    if not (forecast.runs and early.holds("reproduction")) or early.reproduction is None:
        return []
    left_out = ["measures"] * bool(forecast.settings.get("measures"))
    left_out += ["schedule"] * bool(forecast.disease.schedule)
    when = f"Early on, without the {' or the '.join(left_out)}" if left_out else "Early on"
    line = f"{when}, each case infects about {_measured(early.reproduction)} others"
    if early.doubling_time is not None:
        length = Clock.of(forecast.settings).length(_measured(early.doubling_time))
        line += f", and cases double in about {length}"
    return [f"{line}."]


def _measured(value: Measured) -> str:
    doubt = ((value.high or 0) - (value.low or 0)) / 4
    return rounding.rounded(value, max(doubt, value / 30))


def how_fast(forecast: Findings) -> list[str]:
    """The measured figures with their intervals, then the model's, and whether they differ."""
    early, lines = forecast.beginning, []
    if forecast.runs and early.reproduction is not None:
        line = f"the reproduction number is {within(early.reproduction.estimate, figure)}"
        if early.doubling_time is not None:
            line += f", and the doubling time {within(early.doubling_time.estimate, figure)}"
        plain = ", with no measures and no schedule" * bool(
            forecast.measures or forecast.disease.schedule
        )
        lines.append(f"As measured from one random first case{plain}, {line}.")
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


def source(forecast: Findings) -> list[str]:
    """The runs or the model behind the answer."""
    kind = type(untimed(forecast.population).modelled).__name__
    if forecast.runs is None:
        return [
            "This is the edge-based model (ebcm): equations that are exact if the population is "
            f"very large, there are many first cases, and {MIXING[kind]}. Other structure in a "
            "real network, such as households or classes, usually slows the spread."
        ]
    lines = [
        f"From {counted(forecast.runs.runs, 'simulated outbreak')}, or runs (seed "
        f"{forecast.seed}). “Typical” is their median, and figures are rounded to what the runs "
        "support. The ranges show chance alone, and not any doubt about what was assumed.",
        *Headline(forecast).mean_size(),
    ]
    if (shown := forecast.typical_runs) and shown.runs < RUNS_FOR_A_BAND:
        lines.append(f"But ranges from only {counted(shown.runs, 'run')} hold fewer than 90%.")
    if not forecast.converged:
        lines.append(
            f"The budget of {forecast.budget:,} runs ran out while the mean curve was known "
            f"to {points(forecast.standard_error or 0)} percentage points, not the "
            f"{points(forecast.settings['tolerance'])} aimed for. To allow more, raise --max-runs."
        )
    people = f"{forecast.runs.num_nodes:,} people"
    if forecast.population.size is None:
        each = "Each run is on a new" if forecast.redrawn else "The runs are on a"
        lines.append(f"{each} sample of {people}, in which {MIXING[kind]}.")
    elif forecast.redrawn:
        lines.append(
            f"Each run is on a new network of {people}. The models, the risks and the measured "
            "figures are those of one such network."
        )
    return lines


def ranking(forecast: Findings) -> Table | None:
    """The models against simulation, best first."""
    rows = [
        [
            each.model,
            points(each.error),
            "yes" if each.accurate else "no",
            f"{each.equations:,}",
            f"{each.seconds:.2f}",
        ]
        for each in forecast.scores
    ]
    against = "all runs"
    if forecast.aligned:
        against = "the major outbreaks" + ", aligned in time" * (not forecast.disease.schedule)
    caption = (
        "The error is the largest gap in the share who are still susceptible, in percentage "
        f"points, to the mean of {against}."
    )
    headings = ["Model", "Error", "Accurate", "Equations", "Seconds"]
    return Table(headings, rows, caption, forecast.recommended) if rows else None


def skipped(forecast: Findings) -> list[str]:
    """Why each other model was not solved."""
    reasons = reasons_for_skipping(forecast).items()
    return [f"Skipped {', '.join(names)}: {reason}." for reason, names in reasons]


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
