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
from netdemic.report.comparison import words as plan_words
from netdemic.report.portrait import Portrait
from netdemic.results.findings import Score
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
    early = words.how_fast(made) if made.beginning.holds("reproduction") else []
    terminal.say(*(line for line in Portrait(made).answer if line not in early))
    size = made.outlook.final_size
    _by_group(made.curve, made.curve.model, size and size.value, made.disease.course.wanes)


def _sensitivity(made: nd.Forecast) -> None:
    terminal.say("", *Portrait(made).source)


def _models(made: nd.Forecast) -> None:
    early = words.how_fast(made) if made.beginning.holds("reproduction") else []
    terminal.say(*early, *Portrait(made).verdict)
    if made.scores:
        _rank(made.scores)
    for reason, names in words.reasons_for_skipping(made).items():
        terminal.say(f"Skipped {', '.join(names)}: {reason}.")


FORECAST_STAGES = _answer, _sensitivity, _models
"""What to print as each of a forecast's stages ends."""


def _rank(scores: tuple[Score, ...]) -> None:
    """A row for each model, but none for one that only repeats the row before."""
    rows: list[tuple[str, ...]] = []
    equal: dict[str, list[str]] = {}
    for before, score in zip((None, *scores), scores, strict=False):
        if before and abs(before.curve["S"] - score.curve["S"]).max() < 1e-6:
            equal.setdefault(rows[-1][0], []).append(score.model)
        else:
            verdict = points(score.error), "yes" if score.accurate else "no"
            rows.append((score.model, *verdict, f"{score.equations:,}", f"{score.seconds:.2f}"))
    terminal.say("")
    terminal.table(("Model", "Error (points)", "Accurate", "Equations", "Seconds"), rows)
    terminal.say(*(f"The same as {name}: {', '.join(others)}." for name, others in equal.items()))


def of_comparison(made: nd.Comparison) -> None:
    """The answer, and each plan's effects and costs."""
    terminal.say(*plan_words.answer(made))
    for headings, *rows in filter(None, (plan_words.effects(made), plan_words.costs(made))):
        terminal.say("")
        terminal.table(headings, rows)
    terminal.say("", plan_words.source(made))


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
            *words.what_it_costs({name: float(each.mean()) for name, each in made.costs.items()})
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
