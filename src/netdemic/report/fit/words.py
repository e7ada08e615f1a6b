"""A fit in words, for the terminal and the report alike."""

import math

import numpy as np

from netdemic._support.files import Record
from netdemic._support.statistics import Estimate
from netdemic._support.text import counted, figure, percent
from netdemic.report.clock import Clock
from netdemic.report.plain import assumptions, measures, rounding
from netdemic.report.plain.parts import HELPS, Point, Table, capital, listing, quoted
from netdemic.report.plain.rounding import Rounded
from netdemic.results.estimates import Estimates

_LABELS = {
    "r0": "R0",
    "reproduction": "reproduction number",
    "beta": "rate of transmission (beta)",
    "gamma": "rate of recovery (gamma)",
    "sigma": "rate of turning infectious (sigma)",
    "reporting": "share of cases counted",
    "lead": "time before the first count",
    "background": "count from other causes",
    "dispersion": "evenness of the counts (dispersion)",
}
_OF_ONE = {
    "rate": "rate of leaving “{}”",
    "period": "time in “{}”",
    "schedule": "factor from time {}",
}
_FEW = 20  # First cases, below which chance moves an outbreak's timing much.
_MOST_AHEAD = 14
_RUNS = 400  # The fewest behind any figure.


def label(name: str) -> str:
    """A parameter or a figure, as the reader sees it."""
    kind, _, which = name.partition("[")
    if which and kind in _OF_ONE:
        return _OF_ONE[kind].format(which.removesuffix("]"))
    return _LABELS.get(name, name.replace("_", " "))


def shown(name: str, value: float) -> str:
    """A value of one."""
    if math.isinf(value):
        return "never"
    return percent(value) if name in ("final_size", "reporting") else figure(value)


def _stated(found: Estimates, name: str) -> Rounded:
    each = found.intervals[name]
    if name in ("final_size", "reporting"):
        return rounding.people(each, _RUNS, None)
    return Rounded(*(x.replace("inf", "never") for x in rounding.spread(each, _RUNS)))


def _count(each: Estimate) -> Rounded:
    return rounding.spread(each, _RUNS, whole=True)


def when(found: Estimates, time: float) -> str:
    """A time of the fit, as a date if there is a calendar."""
    clock = Clock.of(found.settings)
    return clock.date(time) or clock.moment(time)


def answer(found: Estimates) -> list[str]:
    """The first screen as sentences, and then the estimates."""
    return [*(point.text for point in headline(found)), *caveats(found), *estimates(found)]


def headline(found: Estimates) -> list[Point]:
    """What comes next, how large it gets, when it peaks, how it spreads, and what helps."""
    points = _next(found), _many(found), _soon(found), _spread(found), _helps(found)
    return [*filter(None, points)]


def _next(found: Estimates) -> Point:
    course = found.course
    reported, infections = (_count(course.ahead[name]) for name in ("reported", "infections"))
    end, brackets = when(found, course.t[-1]), "The brackets hold nine in ten of the possibilities."
    if found.settings["observed"] == "incidence":
        text = (
            f"After the last count and up to {end}, expect {infections} new infections and "
            f"{reported} reported cases. {brackets}"
        )
        return Point("What comes next", f"About {infections.middle} more infected", text)
    last = found.counts[np.isfinite(found.counts)][-1]
    text = (
        f"The count, last {last:,.0f}, is predicted to stand at {reported} by {end}. Until then, "
        f"expect {infections} new infections. {brackets}"
    )
    return Point("What comes next", f"A count of about {reported.middle} by {end}", text)


def ahead(found: Estimates) -> Table:
    """A row for each time that is predicted, or for some of them if they are many."""
    course = found.course
    later = range(len(course.t) - 1, len(found.counts) - 1, -1)
    rows = [
        [
            capital(when(found, course.t[k])),
            *(
                str(_count(Estimate(*x[[2, 0, 4], k])))
                for x in (course.reported, course.infections)
            ),
        ]
        for k in reversed(later[:: math.ceil(len(later) / _MOST_AHEAD)])
    ]
    caption = "The median, and the range of nine in ten. Each row is for one step of the counts."
    return Table(["Predicted", "Count", "New infections"], rows, caption)


def _many(found: Estimates) -> Point | None:
    if "final_size" not in found.intervals:
        return None
    size = rounding.people(found.intervals["final_size"], _RUNS, found.num_nodes)
    text = f"If nothing changes, {size} of the {found.num_nodes:,} people are infected in the end."
    return Point("How many", f"About {size.middle} of {found.num_nodes:,}", text)


def _soon(found: Estimates) -> Point | None:
    t, middle = found.course.t, found.course.infections[2]
    rates = middle / np.diff(t, prepend=2 * t[0] - t[1])
    top = len(t) - 1 - int(rates[::-1].argmax())
    if not rates[top]:
        return None
    day = when(found, t[top])
    if top == len(t) - 1:
        text = f"New infections are at their highest on {day}, the last time predicted."
        return Point("How soon", "No peak in sight", text.replace("on time", "at time"))
    past = top < len(found.counts) - 1
    text = (
        f"By the median estimate, new infections {'were' if past else 'are'} highest around {day}."
    )
    return Point("How soon", f"{'Peaked' if past else 'Peak'} around {day}", text)


def _spread(found: Estimates) -> Point | None:
    if (name := next((n for n in ("reproduction", "r0") if n in found.intervals), None)) is None:
        return None
    number, clock = _stated(found, name), Clock.of(found.settings)
    text = f"At the outset each case infected {number} others"
    if "doubling_time" in found.intervals and math.isfinite(found.intervals["doubling_time"].value):
        text += f", and cases doubled in {_stated(found, 'doubling_time')} {clock.units}"
    return Point("How fast", f"One case infects {number.middle}", f"{text}.")


def _helps(found: Estimates) -> Point:
    if not found.actions[1:]:
        text = "No plan was tried. To see what acting now would avert, "
        if found.settings["model"] != "simulation":
            text += "fit a network of contacts, and "
        return Point(HELPS, "Not worked out", f"{text}name some plans in the scenario file.")
    best, end = max(found.actions[1:], key=lambda a: a.averted.value), found.course.t[-1]
    if (best.averted.low or 0) <= 0:
        text = f"No plan that begins now clearly averts infections up to {when(found, end)}."
        return Point(HELPS, "No clear gain", text)
    text = (
        f"Begun at the last count, {quoted(best.name)} averts about "
        f"{rounding.mean(best.averted).middle} infections on average up to {when(found, end)}"
    )
    return Point(
        HELPS, best.name, text + ", the most of those tried" * bool(found.actions[2:]) + "."
    )


def caveats(found: Estimates) -> list[str]:
    """Beyond the fit's own doubts."""
    said = any("leave out" in doubt for doubt in found.doubts)
    if found.settings["model"] == "simulation" or _first_cases(found) >= _FEW or said:
        return []
    return [
        "The equations that were fitted leave out chance, which matters with so few first cases: "
        "the ranges may be too narrow."
    ]


def estimates(found: Estimates) -> list[str]:
    """The parameters, and which reproduction number to rely on."""
    names = [name for name in found.best if name != "dispersion"] or [*found.best]
    names += [name for name in found.intervals if name not in (*found.best, *found.sources)]
    parts = [f"the {label(name)} as {_stated(found, name)}" for name in names]
    lines = [f"The counts give {listing(parts)}."]
    if {"r0", "reproduction"} <= found.sources.keys():
        lines.append(
            "Rely on the reproduction number: it is measured on these contacts, which the model "
            "behind R0 simplifies."
        )
    return lines + ["No doubling time can be had."] * ("doubling_time" not in found.sources)


def table(found: Estimates) -> Table:
    """A row for each parameter and figure."""
    rows = []
    for name in found.intervals:
        best, source = "", found.sources.get(name)
        if name in found.best:
            low, high = found.settings["estimate"][name]
            best, source = (
                shown(name, found.best[name]),
                f"{shown(name, low)} to {shown(name, high)}",
            )
        elif source and source != "simulation":
            source = f"the {source} model"
        rows.append([capital(label(name)), str(_stated(found, name)), best, source or "its rate"])
    caption = (
        f"Rates are {Clock.of(found.settings).per}. A range under “From” is the one that was "
        "searched, evenly in the logarithm. R0 is the number whom one case infects when nobody is "
        "immune" + ", and ebcm is the edge-based model" * ("ebcm" in found.sources.values()) + "."
    )
    return Table(["Estimate", "Median (90% interval)", "Most likely", "From"], rows, caption)


def acting_now(found: Estimates) -> Table | None:
    """The further infections under each plan."""
    if not found.actions:
        return None
    nothing, *plans = found.actions
    rows = [["Doing nothing", str(_count(nothing.infections)), ""]] + [
        [each.name, str(_count(each.infections)), str(rounding.mean(each.averted))]
        for each in plans
    ]
    heading = f"New infections up to {when(found, found.course.t[-1])}"
    caption = (
        "Each plan begins at the last count. The first brackets hold nine in ten of the "
        "possibilities, and the second the 95% confidence interval of the average."
    )
    return Table(["Acting now", heading, "Averted on average"], rows, caption)


def plans(found: Estimates) -> dict[str, str]:
    """What each of those plans does."""
    clock = Clock.of(found.settings)
    return {a.name: " ".join(measures.sentences(a.measures, clock)) for a in found.actions[1:]}


def at_best(found: Estimates) -> Record:
    """The settings, with the fitted disease in place of the first guess."""
    return found.settings | {"disease": found.disease}


def assumed(found: Estimates) -> dict[str, str]:
    """The contacts, the disease as fitted, the first cases and what was counted."""
    settings, clock = at_best(found), Clock.of(found.settings)
    values, start = settings | dict(found.best), settings["start"]
    if "first_cases" in found.best:
        start = start | {"kind": "cases", "count": round(found.best["first_cases"])}
    what = {"incidence": "new cases", "prevalence": "the people who are infectious at the time"}
    observed = what.get(
        settings["observed"], f"the people in the state {quoted(settings['observed'])}"
    )
    counts = f"They are of {observed}, of whom {assumptions.share(values['reporting'])} are counted"
    if delay := settings["delay"]["mean"]:
        counts += f", {clock.length(figure(delay))} late on average"
    if background := values["background"]:
        counts += f", beside a background of {figure(background)} from other causes"
    estimated = listing([f"the {label(name)}" for name in found.best])
    return {
        "Counts": f"{counts}. They may scatter by chance.",
        "Contacts": assumptions.contacts(settings["population"], clock),
        "Disease": f"{assumptions.disease(settings, clock)} These are the most likely values, "
        "which can differ from the medians.",
        "First cases": f"{assumptions.start(start)} The first count comes "
        f"{clock.length(figure(values['lead']))} after the start.",
        "Estimated": f"{capital(estimated)}, stated here at the most likely values. All else is "
        "taken as known, so the ranges leave out any doubt about it.",
    }


def source(found: Estimates) -> str:
    """How it was found."""
    facts, model = found.diagnostics, found.settings["model"]
    method = f"the equations of the {model} model"
    if "particles" in facts:
        method = (
            f"{facts['particles']:,} simulated outbreaks at a time that are held to them (a "
            f"particle filter, whose log-likelihood varies by {facts['likelihood_sd']:.2g})"
        )
    known = counted(int(np.isfinite(found.counts).sum()), "count")
    return (
        f"Figures are medians with 90% intervals, from {known} and {method}. The sample of "
        f"estimates is worth {facts['effective_draws']:,.0f} independent ones. Seed {found.seed}."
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
