"""A `Curve` from its document."""

import math
from collections.abc import Callable, Hashable
from functools import partial

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.packing import array, checked, label, listed, optional
from netdemic.loading.inputs import in_order
from netdemic.results.curve import Curve, Variable
from netdemic.results.lacking import TOO_LARGE, Lacking, refuse

_DERIVED = ("prevalence", "incidence", "cumulative")
_NO_PEAK = partial(refuse, "the peak of this curve, which may lie between its times")


def read(content: Record) -> Curve:
    """With its groups, and the variables that were kept."""
    t, settings = times(content["t"]), checked(content["settings"], dict)
    model, size = checked(content["model"], str), num_nodes(content)

    grouped = settings.get("population", {}).get("grouped_by") is not None
    if grouped and "num_nodes" not in content and content.get("groups") == {}:
        size = Lacking("the number of people, since this may be one group's curve")

    def curve(stored: Record, size: int | None, own: Record) -> Curve:
        series = _series(stored["series"], t)
        states = tuple(name for name in series if name not in _DERIVED)
        summit: Callable[[], tuple[float, float]] | None = _NO_PEAK
        if "peak" in stored:
            summit = partial(_pair, *listed([stored["peak"], stored["peak_time"]], float))
        elif "runs" in settings or ("peak" in content and "group_names" not in content):
            summit = None  # The highest value at the times: for runs, and in release 0.1.0.
        return Curve(
            t, states, series, model, num_nodes=size, settings=settings, summit=summit, **own
        )

    def group(stored: Record) -> Curve:
        if stored["series"].keys() != content["series"].keys():
            raise ValueError("a group has other series than the whole")
        unknown = size and Lacking("the sizes of the groups")
        known = "num_nodes" in stored
        return curve(stored, optional(stored["num_nodes"], int) if known else unknown, {})

    groups = Lacking("this curve for each group")
    if "groups" in content:
        names = group_names(content)
        groups = dict(
            zip(names, map(group, in_order(content["groups"], names).values()), strict=True)
        )
    abridged = not content.get("packed") and "runs" not in settings  # Runs have no variables.
    own = {"variables": _variables(content, t), "abridged": abridged}
    return curve(content, size, own | {"groups": groups})


def _pair(peak: float, time: float) -> tuple[float, float]:
    return peak, time


def times(stored: object) -> Floats:
    """At least one, and increasing."""
    t = array(stored, float)
    if not (len(t) and np.isfinite(t).all() and (np.diff(t) > 0).all()):
        raise ValueError("its times do not increase")
    return t


def _series(stored: object, t: Floats) -> dict[str, Floats]:
    rows = checked(stored, dict)
    if missing := {"S", "prevalence"} - rows.keys():
        raise KeyError(min(missing))
    return {name: array(values, float, t.shape, math.nan) for name, values in rows.items()}


def num_nodes(content: Record) -> int | None:
    """Release 0.1.0 gave it only in the settings."""
    holder = content if "num_nodes" in content else content["settings"]["population"]
    return optional(holder.get("num_nodes"), int)


def group_names(content: Record) -> tuple[Hashable, ...]:
    """Release 0.1.0 gave them only as keys, which are text."""
    names = content["group_names"] if "group_names" in content else list(content["groups"])
    return tuple(map(label, checked(names, list)))


def _variables(content: Record, t: Floats) -> dict[str, Variable]:
    shown = _by_degree(content.get("by_degree", {}), t)
    if not content.get("packed"):
        return shown

    def variable(name: str, stored: Record | None) -> Variable:
        if stored is None:
            return shown.get(name, partial(refuse, f"the variable {name!r}", TOO_LARGE))
        return array(stored, float if stored["dtype"] == "float64" else int, None)

    kept = {name: variable(name, stored) for name, stored in content["packed"]["variables"].items()}
    return kept | shown


def _by_degree(columns: Record, t: Floats) -> dict[str, Variable]:
    """Columns such as "I[k=3]", as the tables "I_k" and their "degrees"."""
    tables: dict[str, dict[str, Floats]] = {}
    for name, values in columns.items():
        state, _, degree = name.removesuffix("]").rpartition("[k=")
        tables.setdefault(f"{state}_k", {})[degree] = array(values, float, t.shape, math.nan)
    if not tables:
        return {}
    [degrees] = {tuple(sorted(table, key=float)) for table in tables.values()}
    whole = all(degree.isdigit() for degree in degrees)
    found: dict[str, Variable] = {"degrees": np.array(degrees).astype(int if whole else float)}
    return found | {
        name: np.column_stack([table[k] for k in degrees]) for name, table in tables.items()
    }
