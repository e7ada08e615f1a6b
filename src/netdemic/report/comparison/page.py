"""A comparison's page."""

import textwrap
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from netdemic._support.text import for_plot
from netdemic.report import charts, sheet
from netdemic.report.axes import spans
from netdemic.report.clock import Clock
from netdemic.report.comparison import plots, words
from netdemic.report.plain import assumptions, measures, rounding
from netdemic.report.sheet import Chart, Section
from netdemic.results.plans import Outcome, Plans
from netdemic.results.plots.style import COLOURS, DASHES, show_the_action


def render(plans: Plans) -> str:
    """The whole report."""
    costs = words.costs(plans)
    unfolding = [_over_time(plans, name) for name in ("prevalence", "cumulative")]
    sections = [
        Section("What each plan achieves", [[words.effects(plans), words.outbreaks(plans)]]),
        Section("How it unfolds", [[*unfolding]]),
        Section("What each plan costs", [[costs, costs and _trade_off(plans)]]),
        Section("The plans", [words.described(plans)]),
        Section(
            "What was assumed", [assumptions.assumed(plans.settings), words.sensitivity(plans)]
        ),
        Section("How sure the figures are", [words.source(plans)]),
    ]
    return sheet.fill(
        "Measures compared",
        assumptions.subject(plans.settings["population"]),
        words.headline(plans),
        words.caveats(plans),
        sections,
        settings=plans.settings,
        command=plans.command,
    )


def _over_time(plans: Plans, name: str) -> Chart:
    peak = name == "prevalence"
    figures = "; ".join(
        f"{words.title(plans, each.name)}, {words.typical(plans, each)[peak].middle}"
        for each in plans.outcomes.values()
    )
    what = "How many are infectious at each time" if peak else "All infections so far"
    major = all(each.typical.major for each in plans.outcomes.values())
    caption = f"{what}, in one typical {'major ' * major}outbreak under each plan."
    if any(map(_chance, plans.outcomes.values())):
        caption += (
            " In brackets is the chance of a major outbreak. Where that is small, only those that "
            "begin fast get that far."
        )
    alternative = f"{what}. Typically {'at the peak' if peak else 'in the end'}: {figures}."
    height = 3.5 + 0.12 * len(plans.outcomes)
    return sheet.chart(partial(_draw, plans, name), alternative, caption, height)


def _chance(outcome: Outcome) -> str:
    """That of the outbreak that is drawn, unless it is what nearly always happens."""
    rare = outcome.typical.major and outcome.major_probability.value < 0.95
    return f" ({rounding.chance(outcome.major_probability)})" * rare


def _timed(plans: Plans) -> str | None:
    """The plan to shade: of those that do not simply act all along, that with the fewest cases."""
    shared = spans(plans.settings)
    own = {
        name: [span for span in spans(plans.settings_of(name)) if span not in shared]
        for name in plans.outcomes
    }
    timed = [n for n, each in own.items() if any(s.begin or s.end < np.inf for s in each)]
    return plans.best_of(timed) if timed else None


def _draw(plans: Plans, name: str, ax: Axes) -> None:
    charts.in_people(ax, "Infectious at once" if name == "prevalence" else "Infections so far")
    runs = [each.typical.example for each in plans.outcomes.values()]
    for n, (each, run) in enumerate(zip(plans.outcomes.values(), runs, strict=True)):
        ax.plot(
            run.t,
            words.size_of(plans, each) * getattr(run, name),
            color=COLOURS[(n - 1) % (len(COLOURS) - 1)] if n else "black",
            ls=DASHES[n % len(DASHES)],
            lw=1.8,
            label=_label(words.title(plans, each.name)) + _chance(each),
        )
    t = np.unique(np.concatenate([run.t for run in runs]))
    ax.set_xlim(t[0], max(t[-1], t[0] + 1e-9))
    if plans.settings["times"] is None:
        show_the_action(ax, t, np.array([np.interp(t, *run[:2]) for run in runs]))
    shaded = _timed(plans) or plans.baseline.name
    charts.finish(ax, plans.settings_of(shaded), acting=_label(f"“{shaded}” acts"))


def _label(text: str) -> str:
    return "\n".join(map(for_plot, textwrap.wrap(text, 24, max_lines=2, placeholder="…")))


def _trade_off(plans: Plans) -> Chart:
    def draw(ax: Axes) -> None:
        plots.trade_off(plans, ax).containers[0].set_label(words.title(plans, plans.baseline.name))
        plots.legend(ax, below=True)
        ax.set_xlabel(f"Time away ({measures.away(Clock.of(plans.settings))})")

    trades = "; ".join(
        f"{each.name}, {rounding.mean(plans.averted(each.name)).middle} for "
        f"{rounding.roughly(each.costs['time_away'])}"
        for each in [*plans.outcomes.values()][1:]
    )
    return sheet.chart(
        draw,
        f"Cases averted against time away: {trades}.",
        "Higher and further left is better. The bars are 95% confidence intervals.",
        3.2 + 0.12 * len(plans.outcomes),
    )
