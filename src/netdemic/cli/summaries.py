"""Results as the terminal shows them, whether just made or loaded."""

from __future__ import annotations

from collections.abc import Callable

import netdemic as nd
from netdemic._support.arrays import Floats
from netdemic._support.statistics import BAND, RUNS_FOR_A_BAND, chance, quantiles
from netdemic._support.text import counted, figure, percent, points
from netdemic.cli import terminal
from netdemic.report import words
from netdemic.report.comparison import words as plan_words
from netdemic.report.portrait import Portrait
from netdemic.results.findings import Score


def of_any(made: object) -> None:
    """Whichever kind it is."""
    if isinstance(made, nd.Ensemble):
        of_ensemble(made)
    elif isinstance(made, nd.Forecast):
        of_forecast(made)
    elif isinstance(made, nd.Comparison):
        of_comparison(made)
    elif isinstance(made, nd.Curve) and made.holds("groups"):
        terminal.say(repr(made), *(f"{name}: {each!r}" for name, each in made.groups.items()))
    else:
        terminal.say(*str(made).splitlines())


def of_forecast(made: nd.Forecast) -> None:
    """The answer, and the models' scores."""
    said = Portrait(made)
    terminal.say(*said.answer, "", *said.source, *said.verdict)
    if made.scores:
        _rank(made.scores)
    for reason, names in words.reasons_for_skipping(made).items():
        terminal.say(f"Skipped {', '.join(names)}: {reason}.")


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
