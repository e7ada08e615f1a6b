"""Fill the comparison's template."""

from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes

from netdemic._support.text import figure, percent
from netdemic.report import sheet
from netdemic.report.comparison import plots, words
from netdemic.results.plans import Plans


def render(plans: Plans) -> str:
    """The whole report."""
    outcomes = plans.outcomes.values()

    def chart(draw: Callable[[Axes], Axes], alternative: str) -> sheet.Chart:
        height = 3.3 + 0.18 * len(outcomes)
        return sheet.chart(lambda ax: plots.legend(draw(ax), below=True), alternative, height)

    peaks = "; ".join(f"{each.name}, {percent(each.prevalence.max())}" for each in outcomes)
    sizes = "; ".join(f"{each.name}, {percent(each.cumulative[-1])}" for each in outcomes)
    trades = "; ".join(
        f"{each.name}, {figure(plans.averted(each.name).value)} for "
        f"{figure(each.costs['time_away'])}"
        for each in outcomes
    )
    charts = {
        "prevalence": chart(
            partial(plots.curves, plans, "prevalence"),
            f"The share who are infectious over time. At its highest: {peaks}.",
        ),
        "cumulative": chart(
            partial(plots.curves, plans, "cumulative"),
            f"The infections so far, per head. In the end: {sizes}.",
        ),
        "trade_off": chart(
            partial(plots.trade_off, plans), f"Cases averted against time away: {trades}."
        ),
    }
    return sheet.fill(
        "comparison/page.html",
        plans=plans,
        answer=words.answer(plans),
        source=[words.source(plans)],
        effects=words.effects(plans),
        costs=words.costs(plans),
        charts=charts,
    )
