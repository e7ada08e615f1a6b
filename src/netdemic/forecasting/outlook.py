"""What the runs say will happen, with fizzles kept apart from major outbreaks."""

from netdemic._support.statistics import RUNS_FOR_A_BAND, chance, typical
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Outlook

_RARE = 0.02  # Major outbreaks rarer than this are not described from a handful of runs.


def read_runs(runs: Ensemble) -> tuple[Outlook, Ensemble]:
    """The outlook, and the runs that its sizes and times describe."""
    major, wanes, lasting = runs.major, runs.course.wanes, ~runs.extinct
    kind = "single" if major.all() else "split"
    if major.sum() < RUNS_FOR_A_BAND and major.mean() < _RARE:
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
