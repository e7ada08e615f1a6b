"""A comparison in sentences, and as a table of text."""

from netdemic._support.statistics import Estimate
from netdemic._support.text import counted, figure, percent
from netdemic.populations.timed import REPEAT_ADVICE
from netdemic.results.plans import Outcome, Plans

COSTS = {
    "time_away": "Time away",
    "time_away_uninfected": "…never infected",
    "tests": "Tests",
    "doses": "Doses",
    "closures": "Closures",
}


def answer(plans: Plans) -> list[str]:
    """Which plan does best, and which cannot be told apart."""
    nothing, best = plans.baseline, plans.best
    others = [name for name in plans.outcomes if name != nothing.name]
    idle, total = plans.alike(nothing.name), float(nothing.cases.mean())
    helpful = [name for name in others if name not in idle and plans.averted(name).value > 0]
    cases = "1 case" if figure(total) == "1" else f"{figure(total)} cases"
    if plans.horizon is not None:
        cases = f"{figure(total)} infections up to time {figure(plans.horizon)}"
    if best in helpful:
        averted = plans.averted(best)
        lines = [
            f"{_named([best])} {'does best: it averts' if others[1:] else 'averts'} "
            f"{figure(averted.value)} (95% interval {_interval(averted)}) of the {cases} expected "
            f"without it, or {percent(averted.value / total)}."
        ]
        if rivals := [name for name in plans.alike(best) if name != nothing.name]:
            lines.append(f"It cannot be told apart from {_named(rivals)}.")
    else:
        lines = [f"No plan is clearly best. Doing nothing leads to {cases}."]
    if idle:
        lines.append(f"{_named(idle)} cannot be told apart from doing nothing.")
    if harmful := [name for name in others if name not in (*idle, *helpful)]:
        lines.append(f"There are more cases with {_named(harmful)} than with doing nothing.")
    prices = {n: plans.outcomes[n].costs["time_away"] / plans.averted(n).value for n in helpful}
    if len(prices) > 1 and any(prices.values()):
        cheapest, dearest = (
            min(prices, key=lambda n: prices[n]),
            max(prices, key=lambda n: prices[n]),
        )
        lines.append(
            f"The time away per case averted runs from {figure(prices[cheapest])} with "
            f"{_named([cheapest])} to {figure(prices[dearest])} with {_named([dearest])}."
        )
    if cut_short := max(outcome.cut_short or 0 for outcome in plans.outcomes.values()):
        lines.append(
            f"The record ends while the infection is still there in up to {percent(cut_short)} of "
            "a scenario's runs. They are cut short, so a case that is only delayed counts as "
            f"averted. {REPEAT_ADVICE}"
        )
    return lines


def source(plans: Plans) -> str:
    """Where the figures come from."""
    doubt = " The differences are not settled; more runs would narrow the intervals."
    return (
        f"Means of {counted(plans.runs, 'run')} of each scenario, fizzles included, which share "
        f"their random numbers (seed {plans.seed}).{'' if plans.settled else doubt} A major "
        f"outbreak takes {counted(plans.major_size, 'person', 'people')}. Time away is summed "
        "over people."
    )


def effects(plans: Plans) -> list[list[str]]:
    """The headings, and then a row for each scenario."""

    def row(outcome: Outcome) -> list[str]:
        averted = plans.averted(outcome.name)
        gain = (
            ["", ""] if outcome is plans.baseline else [figure(averted.value), _interval(averted)]
        )
        risks = map(percent, (outcome.peak, outcome.major_probability.value))
        return [outcome.name, figure(outcome.cases.mean()), *gain, *risks]

    headings = ["Scenario", "Cases", "Averted", "95% interval", "Peak", "Major outbreak"]
    return [headings, *map(row, plans.outcomes.values())]


def costs(plans: Plans) -> list[list[str]]:
    """The same for the costs that any scenario has; empty if there are none."""
    _, *outcomes = plans.outcomes.values()
    names = [name for name in COSTS if any(outcome.costs[name] for outcome in outcomes)]
    rows = [[each.name, *(figure(each.costs[name]) for name in names)] for each in outcomes]
    return [["Scenario", *(COSTS[name] for name in names)], *rows] if names else []


def _interval(estimate: Estimate) -> str:
    return f"{figure(estimate.low or 0)} to {figure(estimate.high or 0)}"


def _named(names: list[str]) -> str:
    *first, last = (f"“{name}”" for name in names)
    return f"{', '.join(first)} and {last}" if first else last
