"""Results as the terminal shows them, whether just made or loaded."""

from __future__ import annotations

from collections.abc import Callable

import netdemic as nd
from netdemic._support.arrays import Floats
from netdemic._support.statistics import BAND, RUNS_FOR_A_BAND, chance, quantiles
from netdemic._support.text import counted, figure, percent, points
from netdemic.cli import terminal
from netdemic.loading.inputs import read_disease
from netdemic.report import words
from netdemic.report.clock import Clock
from netdemic.report.comparison import words as plan_words
from netdemic.report.fit import words as fit_words
from netdemic.report.plain import assumptions, measures, risk
from netdemic.report.plain.headline import Headline
from netdemic.report.plain.parts import HELPS, Table
from netdemic.report.portrait import Portrait
from netdemic.results.lacking import NotSavedError

_MOST_GROUPS = 20


def of_any(made: object) -> None:
    """Whichever kind it is."""
    if isinstance(made, nd.Ensemble):
        of_ensemble(made)
    elif isinstance(made, nd.Forecast):
        of_forecast(made)
    elif isinstance(made, nd.Comparison):
        of_comparison(made)
    elif hasattr(made, "with_plans"):  # To ask for the class would import all of fitting.
        of_fit(made, doubts=True)  # type: ignore[arg-type]
    elif isinstance(made, nd.Curve):
        terminal.say(repr(made), "")
        # A fit's or a simulation's curve may stop early without having been told to.
        solved = "runs" not in made.settings and made.settings.get("times", ()) is None
        of_curve(made, cut_short=not solved)
    else:
        terminal.say(*str(made).splitlines())


def of_curve(curve: nd.Curve, *, cut_short: bool) -> None:
    """The final size and the peak, of everyone and of each group."""
    wanes = "runs" in curve.settings and read_disease(curve.settings["disease"]).course.wanes
    last, heading = _ending(curve, cut_short, wanes)
    groups = curve.groups if curve.holds("groups") else {}
    rows = [
        [name, percent(each[last][-1])]
        + ([percent(each.peak), figure(each.peak_time)] if _has_peak(each) else ["none", ""])
        for name, each in [("everyone", curve), *groups.items()]
    ]
    terminal.table(("", heading, "Peak", "Peak time"), rows)


def _ending(curve: nd.Curve, cut_short: bool, wanes: bool = False) -> tuple[str, str]:
    """The series whose last value sums a curve up, and what to call that."""
    end = figure(curve.t[-1])
    if wanes or "cumulative" not in curve:  # Then cumulative counts reinfections too.
        return "prevalence", f"Prevalence at {end}"
    return "cumulative", f"Infected by {end}" if cut_short else "Final size"


def _has_peak(curve: nd.Curve) -> bool:
    """A curve that only rises to a level has none."""
    try:
        return bool(curve.peak > 1.001 * curve.prevalence[-1] or curve.peak_time > curve.t[-1])
    except NotSavedError:
        return False


def _by_group(curve: nd.Curve, of_what: str, final_size: float | None, wanes: bool) -> None:
    """Where each group's curve ends, if there are groups."""
    if not curve.holds("groups") or len(curve.groups) < 2:
        return
    over = "cumulative" in curve and abs(curve.cumulative[-1] - (final_size or 0)) < 5e-4
    last, heading = _ending(curve, not over, wanes)
    rows = [(name, percent(each[last][-1])) for name, each in curve.groups.items()]
    terminal.say("")
    terminal.table(("Group", f"{heading} ({of_what})"), rows[:_MOST_GROUPS])
    if rest := rows[_MOST_GROUPS:]:
        terminal.say(f"And {counted(len(rest), 'more group')}: see -o FILE.csv.")


def of_forecast(made: nd.Forecast) -> None:
    """All that the command printed."""
    for say in FORECAST_STAGES:
        say(made)


def _answer(made: nd.Forecast) -> None:
    said = Portrait(made)
    terminal.say(*(point.text for point in said.headline if point.question != HELPS), *said.caveats)
    if (groups := risk.by_group(made)) and len(groups.rows) > 2:
        _show(groups._replace(rows=groups.rows[:_MOST_GROUPS], caption=""))
        if rest := groups.rows[_MOST_GROUPS:]:
            terminal.say(f"And {counted(len(rest), 'more group')}: see -o FILE.csv.")
        terminal.say("")


def _what_if(made: nd.Forecast) -> None:
    said, clock = Portrait(made), Clock.of(made.settings)
    terminal.say(*(point.text for point in said.headline if point.question == HELPS))
    if listed := made.settings.get("measures"):
        done = " ".join(measures.sentences(listed, clock))
        terminal.say("", f"Measures: {done}", *measures.costs(made.costs or {}, clock))
    _show(Headline(made).sensitivity())
    _terms(assumptions.assumed(made.settings))
    terminal.say(" ".join(said.source))


def _models(made: nd.Forecast) -> None:
    terminal.say(*words.pace(made))
    if verdict := Portrait(made).verdict:
        lead = [words.MODELS] if made.runs else [words.R0]
        terminal.say("", " ".join(["For modellers.", *lead]), " ".join(verdict))
    if made.settings.get("models"):  # Those who name models want them side by side.
        _show(words.ranking(made))
    elif made.scores:
        errors = ", ".join(f"{each.model} {points(each.error)}" for each in made.scores)
        terminal.say(f"Errors, in percentage points: {errors}.")
    if skipped := words.skipped(made):
        terminal.say(" ".join(skipped))


FORECAST_STAGES = _answer, _what_if, _models
"""What to print as each of a forecast's stages ends."""


def _show(*tables: Table | None) -> None:
    for table in filter(None, tables):
        terminal.say("")
        terminal.table(table.headings, table.rows)
        terminal.say(*[table.caption] * bool(table.caption))


def _terms(terms: dict[str, str]) -> None:
    terminal.say("", *(f"{term}: {text}" for term, text in terms.items()))


def of_comparison(made: nd.Comparison) -> None:
    """The answer, each plan's effects and costs, and what was assumed."""
    terminal.say(*plan_words.answer(made))
    _show(plan_words.effects(made), plan_words.costs(made), plan_words.sensitivity(made))
    _terms(plan_words.described(made))
    _terms(assumptions.assumed(made.settings))
    terminal.say(plan_words.source(made))


def of_fit(made: nd.Fit, *, doubts: bool) -> None:
    """The answer, what was assumed, and the estimates. A fresh fit has just noted its doubts."""
    found = made._estimates
    terminal.say(*fit_words.answer(found), *found.doubts * doubts)
    _show(fit_words.ahead(found), fit_words.acting_now(found))
    _terms(fit_words.assumed(found))
    _show(fit_words.table(found))
    terminal.say(fit_words.source(found))


def of_ensemble(made: nd.Ensemble) -> None:
    """The runs' sizes, peaks and costs."""
    terminal.say(f"{counted(made.runs, 'run')} on {made.num_nodes:,} people, seed {made.seed}", "")
    _table("All runs", made)
    _by_group(made.mean, "mean of all runs", float(made.final_sizes.mean()), made.course.wanes)
    if not made.holds("major"):  # From a file of release 0.1.0.
        return
    if 0 < (count := int(made.major.sum())) < made.runs and made.holds("tallies"):
        terminal.say("")
        _table("Major outbreaks", made.select(made.major))
    share = words.within(chance(made.major), percent)
    terminal.say(
        "", f"Major outbreaks, of {made.major_size:,} people or more: {share} of the runs."
    )
    terminal.say(*words.several_sizes(made.humps()))
    if made.holds("costs"):
        terminal.say(
            *measures.costs(
                {name: float(each.mean()) for name, each in made.costs.items()}, Clock()
            )
        )
    if (count or made.runs) < RUNS_FOR_A_BAND:
        terminal.say(
            f"From under {RUNS_FOR_A_BAND} runs, 5% to 95% holds fewer than 90% of new ones."
        )
    cut_short = 0.0 if made.cut_short is None else float(made.cut_short.mean())
    if cut_short:
        terminal.say(f"Cut short by the record's end in {percent(cut_short)} of runs.")
    elif made.course.wanes:
        terminal.say(f"Died out by time {made.t[-1]:g} in {percent(made.extinct.mean())} of runs.")
        if not made.extinct.all():
            level = "Endemic level" if made.settled else "Not yet settled. Recent prevalence"
            terminal.say(f"{level} in the others: {percent(made.endemic_level())}.")


def _table(title: str, made: nd.Ensemble) -> None:
    size = f"Infected by {made.t[-1]:g}" if made.course.wanes else "Final size"
    figures: dict[str, tuple[Floats, Callable[[float], str]]] = {size: (made.final_sizes, percent)}
    has_peak = made.course.immune is not None or made.extinct.all()  # Else it is only noise.
    if has_peak and made.holds("peaks"):
        figures |= {"Peak": (made.peaks, percent), "Peak time": (made.peak_times, figure)}
    rows = [
        (name, *map(form, [values.mean(), *quantiles(values, [BAND[0], 0.5, BAND[1]])]))
        for name, (values, form) in figures.items()
    ]
    terminal.table((title, "Mean", "5%", "Median", "95%"), rows)
