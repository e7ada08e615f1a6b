"""An `Ensemble` from its document."""

import math
from dataclasses import fields

import numpy as np

from netdemic._support.arrays import Bools
from netdemic._support.files import Record
from netdemic._support.packing import Array, array, checked
from netdemic._support.statistics import BAND
from netdemic._support.text import counted
from netdemic.loading import curves
from netdemic.loading.inputs import read_disease, seeded
from netdemic.results.curve import Curve
from netdemic.results.ensemble import Ensemble
from netdemic.results.lacking import SUMMARY, TOO_LARGE, Lacking, knowing

_PER_RUN = {
    "final_sizes": "final size",
    "end_times": "end time",
    "peaks": "peak",
    "peak_times": "time of the peak",
    "major": "verdict of major or minor",
    "cut_short": "verdict of cut short or not",
}


def read(content: Record) -> Ensemble:
    """All but the times, the final sizes and the settings may be lacking."""
    packed, settings = content.get("packed", {}), seeded(content)
    t, sizes = curves.times(content["t"]), array(content["final_sizes"], float)
    course, runs = read_disease(settings["disease"], packed.get("states", ())).course, len(sizes)
    people, names = checked(curves.num_nodes(content), int), curves.group_names(content)
    if not runs or runs != content["runs"] or people < 1:
        raise ValueError("its numbers of runs or people do not fit the rest")

    def each_run(name: str, kind: type = float, null: float | None = None) -> Array:
        found: Array = Lacking(f"each run's {_PER_RUN[name]}")
        return array(content[name], kind, [runs], null) if name in content else found

    def each_person(name: str, what: str) -> Array | None:
        if name not in content:
            return Lacking(what)  # type: ignore[no-any-return]
        return None if content[name] is None else array(content[name], float, [people])

    tallies = levels = Lacking("the curves of the single runs", TOO_LARGE if packed else SUMMARY)
    if "tallies" in packed:
        if list(course.names) != packed["states"]:
            raise ValueError("its runs are not those of its disease")
        shape = (runs, len(t), len(names) or 1, len(course.names) + 1)
        tallies = array(packed["tallies"], int, shape)
        levels = array(packed["levels"], float, [runs, None])
    risk = each_person("risk", "each person's risk")
    costs = packed.get("costs", content.get("costs"))
    made = Ensemble(
        t=t,
        tallies=tallies,
        final_sizes=sizes,
        end_times=each_run("end_times", null=math.inf),
        course=course,
        group_names=names,
        num_nodes=people,
        times_infected=np.rint(risk * runs).astype(int) if isinstance(risk, np.ndarray) else risk,
        settings=settings,
        peaks=each_run("peaks"),
        peak_times=each_run("peak_times"),
        major=each_run("major", bool),
        major_size=Lacking("the size of a major outbreak")
        if "major_size" not in content
        else checked(content["major_size"], int),
        levels=levels,
        last_change=checked(packed.get("last_change", 0), float),  # Used only with the levels.
        time_ill=each_person("time_infected", "each person's time infected")
        if course.wanes
        else None,
        costs=Lacking("each run's costs")
        if costs is None
        else {name: array(each, float, [runs], math.inf) for name, each in costs.items()},
        cut_short=None if content.get("cut_short") is None else each_run("cut_short", bool),
        summaries={} if "tallies" in packed else _summaries(content, course.names),
    )
    if "settled" in content:
        knowing(made, settled=checked(content["settled"], bool))
    if content.get("endemic_levels") is not None:
        knowing(made, _settled_levels=array(content["endemic_levels"], float))
    return made


def _summaries(content: Record, states: tuple[str, ...]) -> dict[str, Curve]:
    """The curves that stand in for the runs, by the names that `Ensemble` has for them."""
    shared = {k: content[k] for k in ("t", "settings", "num_nodes", "group_names") if k in content}
    none: Record = {} if curves.group_names(content) else {"groups": {}}
    stored = {
        f"{q:g} quantile": {"series": content["quantiles"][str(q)], **none}
        for q in (BAND if "quantiles" in content else ())
    }
    if "mean" in content:
        stored["mean"] = {"series": content["mean"], "groups": content["groups"]}
    if error := content.get("packed", {}).get("standard_error"):
        stored["standard error"] = error
    runs = counted(content["runs"], "run")
    found = {
        what: curves.read(shared | own | {"model": f"{what} of {runs}"})
        for what, own in stored.items()
    }
    if any(set(curve.states) != set(states) for curve in found.values()):
        raise ValueError("its curves are not those of its disease")
    return found


def part_of(runs: Ensemble, chosen: Bools, summaries: dict[str, Curve]) -> Ensemble:
    """`select` where the single runs' curves are lacking, and these summaries stand in."""
    values = {field.name: vars(runs)[field.name] for field in fields(runs)}
    values |= {name: values[name][chosen] for name in _PER_RUN if type(values[name]) is np.ndarray}
    if runs.holds("costs"):
        values["costs"] = {name: each[chosen] for name, each in runs.costs.items()}
    settings = runs.settings | {"selected": np.flatnonzero(chosen).tolist()}
    values |= {"times_infected": None, "time_ill": None, "settings": settings}
    values["summaries"] = summaries
    return Ensemble(**values)
