"""A fit in words, for the terminal and the report alike."""

import math
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.statistics import Estimate, typical
from netdemic._support.text import counted, figure, percent
from netdemic.results.estimates import Estimates

_FIGURES = {
    "r0": "R0",
    "reproduction": "reproduction number",
    "doubling_time": "doubling time",
    "final_size": "final size",
}
_FEW = 20  # First cases, below which chance moves an outbreak's timing much.


def label(name: str) -> str:
    """A parameter or a figure, as the reader sees it."""
    return _FIGURES.get(name, name)


def shown(name: str, value: float) -> str:
    """A value of one."""
    if math.isinf(value):
        return "never"
    return percent(value) if name in ("final_size", "reporting") else figure(value)


def _range(each: Estimate, show: Callable[[float], str]) -> str:
    return f"{show(each.value)} ({show(each.low or 0)} to {show(each.high or 0)})"


def _people(value: float) -> str:
    return f"{value:,.0f}"


def when(found: Estimates, time: float) -> str:
    """A time of the fit, as a date if the counts have dates."""
    if found.origin is None:
        return f"time {time:g}"
    return (datetime.fromisoformat(found.origin) + timedelta(days=time)).date().isoformat()


def answer(found: Estimates) -> list[str]:
    """Medians, with their 90% intervals."""

    def stated(name: str) -> str:
        return _range(found.intervals[name], lambda value: shown(name, value))

    course, observed = found.course, found.settings["observed"]
    names = [name for name in found.best if name != "dispersion"] or [*found.best]
    names += [name for name in found.intervals if name not in (*found.best, *found.sources)]
    lines = [f"The counts give {', '.join(f'{name} = {stated(name)}' for name in names)}."]
    early = [
        f"{'' if name == 'r0' else 'the '}{label(name)} is {stated(name)} {_source(source)}"
        for name, source in found.sources.items()
        if name != "final_size"
    ]
    early += ["no doubling time can be had"] * ("doubling_time" not in found.sources)
    lines += [f"At the outset, {'; '.join(early)}."]
    if {"r0", "reproduction"} <= found.sources.keys():
        lines.append(
            "Rely on the reproduction number: it is measured on these contacts, which the model "
            "behind R0 simplifies."
        )
    reported, infections = (_range(course.ahead[n], _people) for n in ("reported", "infections"))
    counts = (
        f" and {reported} reported cases"
        if observed == "incidence"
        else f"; the count is then predicted to stand at {reported}"
    )
    lines.append(
        f"After the last count and up to {when(found, course.t[-1])}, expect {infections} new "
        f"infections{counts}."
    )
    if "final_size" in found.intervals:
        lines.append(
            f"If nothing changes, {stated('final_size')} of the {found.num_nodes:,} people are "
            "infected in the end."
        )
    said = any("leave out" in doubt for doubt in found.doubts)
    if found.settings["model"] != "simulation" and _first_cases(found) < _FEW and not said:
        lines.append(
            "The equations leave out chance, which matters with so few first cases: the intervals "
            "may be too narrow."
        )
    return lines


def _source(model: str) -> str:
    return "as simulated" if model == "simulation" else f"by the {model} model"


def table(found: Estimates) -> list[list[str]]:
    """The headings, and a row for each parameter and figure."""
    rows = [["", "Most likely", "Median", "5%", "95%", "From"]]
    for name, each in found.intervals.items():
        values = [shown(name, value or 0) for value in each]
        if name in found.best:
            low, high = found.settings["estimate"][name]
            best, source = (
                shown(name, found.best[name]),
                f"{shown(name, low)} to {shown(name, high)}",
            )
            rows.append([name, best, *values, f"a prior of {source}"])
        else:
            rows.append([label(name), "", *values, found.sources.get(name, "1 / its rate")])
    return rows


def what_if(found: Estimates, infections: Mapping[str, Floats]) -> list[list[str]]:
    """The same for the runs' further infections under each plan. The first is doing nothing."""
    nothing = next(iter(infections.values())).mean()
    heading = f"New infections up to {when(found, found.course.t[-1])}"
    return [["Acting now", heading, "Averted on average"]] + [
        [name, _range(typical(runs), _people), figure(nothing - runs.mean())]
        for name, runs in infections.items()
    ]


def source(found: Estimates) -> str:
    """How it was found."""
    facts, model = found.diagnostics, found.settings["model"]
    method = f"the {model} model"
    if "particles" in facts:
        method = (
            f"a filter of {facts['particles']:,} particles on the exact simulation (its "
            f"log-likelihood has a standard deviation of {facts['likelihood_sd']:.2g})"
        )
    known = counted(int(np.isfinite(found.counts).sum()), "count")
    return (
        f"Figures are medians with 90% intervals, from {known} and {method}. The sample is worth "
        f"{facts['effective_draws']:,.0f} independent draws. Seed {found.seed}."
    )


def _first_cases(found: Estimates) -> float:
    """Infinite where the start's description does not tell."""
    start = found.settings["start"]
    if given := found.best.get("first_cases") or start.get("count"):
        return float(given)
    infected = start.get("infected")
    if isinstance(infected, list) and start["kind"] == "nodes":
        return len(infected)
    return infected * found.num_nodes if isinstance(infected, float) else math.inf
