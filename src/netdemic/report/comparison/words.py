"""A comparison in sentences, and as tables of text."""

import math

from netdemic._support.text import counted, figure, percent
from netdemic.report.clock import Clock
from netdemic.report.plain import assumptions, measures, rounding
from netdemic.report.plain.headline import IF_MAJOR, REPEAT, SHIFTS
from netdemic.report.plain.parts import HELPS, Point, Table, capital, listing, quoted
from netdemic.report.plain.rounding import roughly
from netdemic.results.plans import Outcome, Plans


def answer(plans: Plans) -> list[str]:
    """The first screen as sentences."""
    return [*(point.text for point in headline(plans)), *caveats(plans)]


def headline(plans: Plans) -> list[Point]:
    """Which plan does best, what an outbreak is like with and without it, and what it costs."""
    best = plans.outcomes[plans.best] if plans.best in _helpful(plans) else None
    points = [_helps(plans, best), _likely(plans, best), _many(plans, best), _soon(plans, best)]
    points += [_cost(plans, best), _holds(plans)] if best else []
    return [*filter(None, points)]


def title(plans: Plans, name: str) -> str:
    """A scenario, as a table or a legend calls it."""
    return "Doing nothing" if name == plans.baseline.name else name


def _helpful(plans: Plans) -> list[str]:
    return [name for name in plans.outcomes if (plans.averted(name).low or 0) > 0]


def _named(plans: Plans, names: list[str]) -> str:
    return listing(["doing nothing" if n == plans.baseline.name else quoted(n) for n in names])


def _mean_cases(outcome: Outcome) -> str:
    doubt = outcome.cases.std(ddof=1) / math.sqrt(len(outcome.cases))
    return rounding.rounded(float(outcome.cases.mean()), float(doubt))


def _helps(plans: Plans, best: Outcome | None) -> Point:
    nothing, total = plans.baseline.name, _mean_cases(plans.baseline)
    idle, others = plans.alike(nothing), [*plans.outcomes][1:]
    cases = _cases(total)
    if plans.horizon is not None:
        cases = f"{total} infections up to {Clock.of(plans.settings).moment(figure(plans.horizon))}"
    if best:
        averted = plans.averted(best.name)
        does = "does best by the number of cases: it averts" if others[1:] else "averts"
        said = [
            f"{quoted(best.name)} {does} about "
            f"{rounding.mean(averted).middle} of the {cases} that doing nothing brings on average."
        ]
        if rivals := plans.alike(best.name):
            said.append(f"It cannot be told apart from {_named(plans, rivals)}.")
        elif behind := [name for name in _helpful(plans) if name != best.name]:
            second = plans.best_of(behind)
            gain = rounding.mean(plans.averted(second)).middle
            said.append(f"Next is {quoted(second)}, which averts about {gain}.")
        short = listing([best.name, *rivals]) + ", alike" * bool(rivals)
    else:
        short = "No clear choice"
        said = [f"No plan is clearly best. Doing nothing leads to {cases} on average."]
    if idle:
        said.append(f"{_named(plans, idle)} cannot be told apart from doing nothing.")
    if harmful := [name for name in others if name not in (*idle, *_helpful(plans))]:
        said.append(f"There are more cases with {_named(plans, harmful)} than with doing nothing.")
    return Point(HELPS, short, " ".join(said))


def _likely(plans: Plans, best: Outcome | None) -> Point:
    before = rounding.chance(plans.baseline.major_probability)
    text = (
        f"If nothing is done, the chance of a major outbreak ({plans.major_size:,} people or more) "
        f"is {before}."
    )
    if best is None:
        return Point("How likely", f"{capital(before)} chance", text)
    after = rounding.chance(best.major_probability)
    text += f" With {quoted(best.name)} it is {after}."
    return Point("How likely", f"{capital(after)} chance{_instead(before, after)}", text)


def _instead(before: str, after: str) -> str:
    return " either way" if before == after else f", not {before}"


def typical(plans: Plans, outcome: Outcome) -> list[rounding.Rounded]:
    """The cases, the peak and its time."""
    each, size = outcome.typical, size_of(plans, outcome)
    most = size if plans.horizon is None else math.inf
    return [
        rounding.spread(each.cases, each.runs, whole=True, most=most),
        rounding.spread(each.peak, each.runs, whole=True, most=size),
        rounding.spread(each.peak_time, each.runs),
    ]


def size_of(plans: Plans, outcome: Outcome) -> int:
    """The people in a scenario."""
    return int(plans.settings_of(outcome.name)["population"]["num_nodes"])


def _kind(outcome: Outcome) -> str:
    return "a major outbreak" if outcome.typical.major else "an outbreak"


def _many(plans: Plans, best: Outcome | None) -> Point:
    nothing = plans.baseline
    before = typical(plans, nothing)[0].middle
    does = f"infects about {before} of the {size_of(plans, nothing):,} people"
    does = does if plans.horizon is None else f"brings about {before} infections"
    text = f"If nothing is done, {_kind(nothing)} typically {does}."
    question = "How many" + IF_MAJOR * (nothing.typical.major and (best or nothing).typical.major)
    if best is None:
        return Point(question, f"About {_cases(before)}", text)
    after = typical(plans, best)[0].middle
    text += f" With {quoted(best.name)}, {_kind(best)} has about {_cases(after)}."
    return Point(question, f"About {_cases(after)}{_instead(before, after)}", text)


def _cases(count: str) -> str:
    return "1 case" if count == "1" else f"{count} cases"


def _soon(plans: Plans, best: Outcome | None) -> Point | None:
    if plans.horizon is not None:  # The highest moment of a lasting infection is mostly noise.
        return None
    clock = Clock.of(plans.settings)

    def peak(outcome: Outcome) -> str:
        _, height, time = typical(plans, outcome)
        return f"around {clock.moment(time.middle)}, with {height.middle} infectious at once"

    question, before = "How high, how soon", typical(plans, plans.baseline)[1].middle
    text = f"If nothing is done, {_kind(plans.baseline)} peaks {peak(plans.baseline)}."
    if best is None:
        return Point(question, f"A peak of {before}", text)
    after = typical(plans, best)[1].middle
    text += f" With {quoted(best.name)}, {_kind(best)} peaks {peak(best)}."
    return Point(question, f"A peak of {after}{_instead(before, after)}", text)


def _cost(plans: Plans, best: Outcome) -> Point | None:
    clock = Clock.of(plans.settings)
    if not (said := measures.costs(best.costs, clock, quoted(best.name) + " brings")):
        return None
    said += _price(plans, best, clock)
    name = next(name for name in (*_costs(clock), "found") if best.costs[name])
    what = {
        "time_away": f"{measures.away(clock) if clock.unit else clock.units} away",
        "found": "cases found",
    }.get(name, name)
    return Point("What it costs", f"{roughly(best.costs[name])} {what}", " ".join(said))


def _price(plans: Plans, best: Outcome, clock: Clock) -> list[str]:
    """Of the further cases that it averts, beyond the best of those with less time away."""
    away = {name: each.costs["time_away"] for name, each in plans.outcomes.items()}
    if not (cheaper := [name for name in away if away[name] < away[best.name]]):
        return []
    other = plans.best_of(cheaper)
    more, gain = away[best.name] - away[other], plans.averted(best.name, other)
    lead = f"Against {_named(plans, [other])}, that is {roughly(more)} more {measures.away(clock)}"
    lead += "," * (not clock.unit)
    if (gain.low or 0) <= 0:
        return [f"{lead} for no clear gain."]
    fewer = rounding.mean(gain).middle
    return [f"{lead} for {fewer} fewer cases: about {roughly(more / gain.value)} for each."]


def _holds(plans: Plans) -> Point | None:
    if not plans.sensitivity:
        return None
    lower, _, higher = plans.sensitivity
    best, sides = plans.best, {"lower": lower.best, "higher": higher.best}
    if lower.best == higher.best == [best]:
        text = f"{quoted(best)} also does best if transmission is a quarter lower or higher."
        return Point("If transmission differs", "The choice holds", text)
    said = [
        f"If transmission is a quarter {side}, {_named(plans, names)} "
        + ("cannot be told apart." if names[1:] else "does best.")
        for side, names in sides.items()
    ]
    beaten = any(best not in names for names in sides.values())
    short = "The choice changes" if beaten else "No plan clearly beats it"
    return Point("If transmission differs", short, " ".join(said))


def caveats(plans: Plans) -> list[str]:
    """What would make the first screen misleading by itself."""
    said = assumptions.caveats(plans.settings)
    if cut_short := max(outcome.cut_short or 0 for outcome in plans.outcomes.values()):
        said.append(
            f"The record ends while the infection is still there in up to {percent(cut_short)} of "
            "a plan's runs. They are cut short, so a case that is only delayed counts as averted. "
            + REPEAT
        )
    if perfect := [name for name in plans.outcomes if _has_perfect_doses(plans, name)]:
        said.append(
            f"Under {_named(plans, perfect)}, every dose is taken to protect. Few vaccines do, so "
            "give yours its efficacy."
        )
    return said


def _has_perfect_doses(plans: Plans, name: str) -> bool:
    settings = plans.settings_of(name)
    campaigns = [each for each in settings.get("measures", ()) if each["kind"] == "Campaign"]
    doses = filter(None, [settings["start"]["vaccination"], *campaigns])
    return bool(plans.outcomes[name].costs["doses"]) and any(x["efficacy"] == 1 for x in doses)


def source(plans: Plans) -> str:
    """Where the figures come from."""
    doubt = " The differences are not settled; more runs would narrow the intervals."
    return (
        f"From {counted(plans.runs, 'simulated outbreak')}, or runs, under each plan (seed "
        f"{plans.seed}). The plans share their luck, so that a difference is due to the plan. "
        f"Averages count every run, also those that fizzle out.{'' if plans.settled else doubt}"
    )


def effects(plans: Plans) -> Table:
    """The means over all runs."""

    def row(outcome: Outcome) -> list[str]:
        gain = "" if outcome is plans.baseline else str(rounding.mean(plans.averted(outcome.name)))
        odds = rounding.chance(outcome.major_probability)
        return [title(plans, outcome.name), odds, _mean_cases(outcome), gain]

    return Table(
        ["Plan", "Chance of a major outbreak", "Cases on average", "Averted"],
        [*map(row, plans.outcomes.values())],
        "In brackets is the average's 95% confidence interval. One outbreak may differ far more.",
        title(plans, plans.best),
    )


def outbreaks(plans: Plans) -> Table:
    """The medians of the major outbreaks."""
    unit, count = Clock.of(plans.settings).unit or "time", 3 if plans.horizon is None else 1
    rows = [
        [
            title(plans, name) + " *" * (not each.typical.major),
            *map(str, typical(plans, each)[:count]),
        ]
        for name, each in plans.outcomes.items()
    ]
    caption = "A typical major outbreak, and in brackets the range of nine in ten."
    if not all(each.typical.major for each in plans.outcomes.values()):
        caption += " Where there are next to none (*), the figures are of all runs."
    headings = ["Cases", "Infectious at the peak", f"{capital(unit)} of the peak"]
    return Table(["Plan", *headings[:count]], rows, caption, title(plans, plans.best))


def _costs(clock: Clock) -> dict[str, str]:
    return {
        "time_away": f"{capital(clock.units) if clock.unit else 'Time'} away",
        "time_away_uninfected": "Of that, by the never infected",
        "tests": "Tests",
        "doses": "Doses",
        "closures": "Closures",
    }


def costs(plans: Plans) -> Table | None:
    """Those that any scenario has."""
    (_, *outcomes), headings = plans.outcomes.values(), _costs(Clock.of(plans.settings))
    names = [name for name in headings if any(outcome.costs[name] for outcome in outcomes)]
    rows = [[each.name, *(roughly(each.costs[name]) for name in names)] for each in outcomes]
    caption = (
        "Averages over all runs. Time away is spent in isolation, in quarantine or shut out, and "
        "is summed over people."
    )
    return (
        Table(["Plan", *map(headings.__getitem__, names)], rows, caption, plans.best)
        if names
        else None
    )


def sensitivity(plans: Plans) -> Table | None:
    """Each plan's mean cases, with transmission a quarter lower or higher."""
    if not plans.sensitivity:
        return None
    lower, _, higher = plans.sensitivity
    rows = [
        [title(plans, name), roughly(less), _mean_cases(each), roughly(more)]
        for (name, each), less, more in zip(
            plans.outcomes.items(), lower.cases, higher.cases, strict=True
        )
    ]
    caption = (
        "Cases on average, if transmission is a quarter lower or higher than assumed. The outer "
        f"columns rest on {counted(lower.runs, 'run')}."
    )
    return Table(["Plan", *SHIFTS], rows, caption, title(plans, plans.best))


def described(plans: Plans) -> dict[str, str]:
    """What each plan does."""
    clock, found = Clock.of(plans.settings), {}
    for name in [*plans.outcomes][1:]:
        changes = plans.settings["scenarios"][name]
        assumed = assumptions.assumed(plans.settings_of(name) | {"calibration": {}})
        parts = dict(zip(("population", "disease", "start"), assumed.items(), strict=True))
        said = [f"{what} changed: {text}" for key, (what, text) in parts.items() if key in changes]
        start, unvaccinated = changes.get("start"), {"vaccination": None}
        if start and start | unvaccinated == plans.settings["start"] | unvaccinated:
            said[-1] = assumptions.vaccinated(start["vaccination"])
        said += measures.sentences(changes.get("measures", ()), clock)
        found[name] = " ".join(said) or "Nothing is changed."
    return found
