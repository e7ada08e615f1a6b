"""What the runs or the exact model say will happen, with fizzles kept apart."""

from netdemic._support.statistics import Estimate, chance, typical
from netdemic.analysis.curves import solve
from netdemic.analysis.outcomes import final_size
from netdemic.diseases.disease import Disease
from netdemic.forecasting.early import chance_from_one_case
from netdemic.forecasting.question import Question
from netdemic.measures.base import Measure
from netdemic.measures.shortening import acting
from netdemic.results.curve import Curve
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Outlook
from netdemic.results.typical import worth_describing


def solved(
    asked: Question, disease: Disease, measures: tuple[Measure, ...]
) -> tuple[Curve, Outlook]:
    """By the exact model of an endless population."""
    problem = asked.population, disease, asked.start
    curve = solve(*problem, measures=measures, times=asked.times)
    return curve, Outlook(
        "single",
        None if acting(measures) else chance_from_one_case(*problem),
        Estimate(final_size(*problem, measures=measures)),
        Estimate(curve.peak),
        Estimate(curve.peak_time),
    )


def read_runs(runs: Ensemble) -> tuple[Outlook, Ensemble]:
    """The outlook, and the runs that its sizes and times describe."""
    major, wanes, lasting = runs.major, runs.course.wanes, ~runs.extinct
    kind = "single" if major.all() else "split"
    if not worth_describing(major):
        kind = "fizzles"
    shown = runs.select(major) if kind == "split" else runs
    humps = runs.humps() if kind != "fizzles" else []
    outlook = Outlook(
        kind,
        chance(major),
        typical(shown.final_sizes),
        typical(shown.peaks),
        typical(shown.peak_times),
        major_above=(runs.major_size - 1) / runs.num_nodes if kind == "split" else None,
        persistence=chance(lasting) if wanes else None,
        endemic_level=typical(runs.endemic_levels()) if wanes and lasting.any() else None,
        major_size=runs.major_size,
        mean_final_size=float(runs.final_sizes.mean()),
        humps=tuple(humps) if len(humps) > 1 else (),
        settled=runs.settled,
        cut_short=None if runs.cut_short is None else float(runs.cut_short.mean()),
    )
    return outlook, shown
