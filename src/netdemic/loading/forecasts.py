"""A `Forecast` from its document."""

import math
from collections.abc import Hashable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.files import Record, plain
from netdemic._support.packing import array, checked, label, listed, number, optional
from netdemic._support.statistics import BAND, Estimate, Measured
from netdemic._support.text import counted
from netdemic.forecasting.result import Forecast
from netdemic.loading import curves, ensembles, portraits
from netdemic.loading.inputs import read_disease, read_nouns, seeded
from netdemic.populations.graph.factors import FACTORS
from netdemic.populations.network import Network
from netdemic.results.closures import Closure, Closures
from netdemic.results.curve import Curve
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Beginning, Outlook, Score, Summed, Variant
from netdemic.results.humps import Hump
from netdemic.results.lacking import Lacking, knowing


def read(content: Record) -> Forecast:
    """It keeps its words, so it says what it said, whichever version wrote it."""
    settings, packed = seeded(content), content.get("packed", {})
    checked(settings["tolerance"], float), optional(settings["times"], list)
    curve = curves.read(content["curve"] | packed.get("curve", {}))
    disease = read_disease(settings["disease"])
    simulation = content["simulation"] or {}
    bands = {
        name: array(simulation["bands"][name], float, [2, len(curve.t)], math.nan)
        for name in (curve.series if simulation else ())
    }
    runs, typical = _runs(content, curve, bands) if simulation else (None, None)
    nouns = read_nouns(settings, list(curve.groups))
    risk, time_ill = (_by_label(simulation.get(name, [])) for name in ("risk", "time_infected"))
    if "network" in packed and (network := _network(packed["network"], list(risk), settings)):
        nouns["population"] = network
    own = packed.get("models", [{}] * len(content["models"]))
    scores = tuple(_score(*each, curve) for each in zip(content["models"], own, strict=True))
    aligned = curves.read(content["aligned"]) if content.get("aligned") else None
    if any({*each.states} != {*disease.states} for each in (curve, *(s.curve for s in scores))):
        raise ValueError("its curves are not those of its disease")
    structure = content["structure"]
    known = [value for value in structure.values() if value is not None]
    listed([structure["mean_degree"], structure["max_degree"], *known], float)
    made = Forecast(
        **nouns,
        disease=disease,
        curve=typical.mean if typical else curve,
        outlook=_outlook(content, runs),
        beginning=_beginning(content),
        structure=structure,
        settings=settings,
        runs=runs,
        typical_runs=typical,
        first_cases=optional(simulation.get("first_cases"), int),
        standard_error=optional(simulation.get("standard_error"), float),
        budget=optional(simulation.get("budget"), int),
        scores=scores,
        accuracy=optional(content["accuracy"], float),
        skipped={name: checked(why, str) for name, why in content["skipped"].items()},
        closures=_closures(content["closures"]) if content["closures"] else None,
        command=optional(content["command"], str),
        redrawn=checked(content.get("redrawn", False), bool),
        r0_model=checked(content["r0_model"], str),
        aligned=aligned,
        risks=np.array(list(risk.values())) if risk else None,
        time_ill=np.array(list(time_ill.values())) if time_ill else None,
        r_with_measures=optional(content.get("r_with_measures"), float),
        **_variants(content),
    )
    if risk and made.holds("population") and len(risk) != made.population.size:
        raise ValueError("its risks are not those of its people")
    unknown = risk and disease.course.wanes and "time_infected" not in simulation
    costs = content.get("costs")
    knowing(
        made,
        _bands=bands,
        r0_after_vaccination=optional(content["r0_after_vaccination"], float),
        risk=risk,
        time_infected=Lacking("each person's time infected") if unknown else time_ill,
        costs=costs and {name: number(cost, math.inf) for name, cost in costs.items()},
    )
    return knowing(made, told=portraits.read(content, made))


def _by_label(pairs: object) -> dict[Hashable, float]:
    return {label(name): checked(value, float) for name, value in checked(pairs, list)}


def _estimate(stored: Record | None) -> Estimate | None:
    if stored is None:
        return None
    low, high = optional(stored["low"], float), optional(stored["high"], float)
    return Estimate(checked(stored["value"], float), low, high)


def _variants(content: Record) -> Record:
    def variant(stored: Record) -> Variant:
        sure = (checked(stored[name], dict) for name in ("final_size", "peak", "peak_time"))
        figures: list[Any] = [
            *map(_estimate, (stored["probability"], *sure, stored["endemic_level"]))
        ]
        factor, runs = checked(stored["factor"], float), optional(stored["runs"], int)
        return Variant(factor, runs, checked(stored["kind"], str), *figures)

    if "sensitivity" not in content:
        return {"sensitivity": Lacking("how the answer moves with transmission")}
    lower, own, higher = map(variant, content["sensitivity"])
    without = content["without_measures"]
    return {"sensitivity": (lower, own, higher), "without_measures": without and variant(without)}


def _outlook(content: Record, runs: Ensemble | None) -> Outlook:
    sure = {name: checked(content[name], dict) for name in ("final_size", "peak", "peak_time")}
    maybe = {name: content[name] for name in ("probability", "persistence", "endemic_level")}
    found: Record = {name: _estimate(stored) for name, stored in (sure | maybe).items()}
    above = found["major_above"] = optional(content["major_above"], float)
    if "humps" in content:
        found |= {
            "major_size": optional(content["major_size"], int),
            "mean_final_size": optional(content["mean_final_size"], float),
            "humps": tuple(
                Hump(*listed([h["final_size"], h["share"]], float)) for h in content["humps"]
            ),
            "settled": checked(content["settled"], bool),
            "cut_short": optional(content.get("cut_short"), float),
            "summed": Summed(**content["summed"]) if content.get("summed") else None,
        }
    elif runs:  # From release 0.1.0.
        found |= {
            "major_size": Lacking("the size of a major outbreak")
            if above is None
            else math.floor(above * runs.num_nodes + 1e-6) + 1,
            "mean_final_size": float(runs.final_sizes.mean()),
            "humps": Lacking("the sizes around which major outbreaks gather"),
            "settled": not runs.course.wanes or Lacking("whether the prevalence had settled"),
        }
    if runs:
        listed([end for name in ("endemic_level", *sure) for end in found[name] or ()], float)
    return Outlook(checked(content["kind"], str), **found)


def _beginning(content: Record) -> Beginning:
    def measured(name: str) -> Measured | None:
        if name not in content:
            return Lacking(f"the measured {name.replace('_', ' ')}")  # type: ignore[no-any-return]
        found = _estimate(content[name])
        return found and Measured(*found)

    start = content["settings"]["start"]
    # Release 0.1.0 allowed for the vaccinated, but not for those who began recovered.
    after = Lacking("R among the susceptible") if start.get("recovered") else None
    if "r_with_immunity" in content or not start.get("recovered"):
        after = optional(content.get("r_with_immunity", content["r0_after_vaccination"]), float)
    return Beginning(
        optional(content["r0"], float),
        after,
        optional(content["growth_rate"], float),
        checked(content["growth_model"], str),
        measured("reproduction"),
        measured("doubling_time"),
        optional(content.get("unmeasured"), str),
    )


def _score(stored: Record, own: Record, mean: Curve) -> Score:
    shared = {"t": mean.t.tolist(), "model": stored["model"], "series": stored["curve"]}
    shared |= {} if mean.groups else {"groups": {}}
    settings = {name: mean.settings[name] for name in ("population", "disease", "start", "times")}
    return Score(
        checked(stored["model"], str),
        checked(stored["error"], float),
        checked(stored["accurate"], bool),
        checked(stored["equations"], int),
        checked(stored["seconds"], float),
        curves.read({"settings": settings} | shared | own),
        optional(stored.get("shift"), float),
    )


def _closures(stored: Record) -> Closures:
    def closure(each: Record) -> Closure:
        departure, noise = number(each["departure"], math.nan), number(each["noise"], math.inf)
        return Closure(checked(each["holds"], bool), departure, noise, checked(each["about"], str))

    names = [field.name for field in fields(Closures) if field.name != "settings"]
    return Closures(**{name: closure(stored[name]) for name in names}, settings=stored["settings"])


def _runs(content: Record, curve: Curve, bands: dict[str, Floats]) -> tuple[Ensemble, Ensemble]:
    """All of them, and the typical ones."""
    simulation, settings = content["simulation"], dict(curve.settings)
    selected = settings.pop("selected", None)
    stored = {name: simulation[name] for name in ("runs", "num_nodes", "final_sizes")}
    if "humps" not in content and simulation["risk"]:  # In release 0.1.0, risks of these very runs.
        stored["risk"] = [risk for _, risk in simulation["risk"]]
    stored |= {"t": curve.t.tolist(), "group_names": list(curve.groups), "settings": settings}
    runs = ensembles.read(stored | content.get("packed", {}).get("runs", {}))
    chosen = np.isin(np.arange(runs.runs), array(selected or [], int))
    if runs.holds("tallies"):
        return runs, runs.select(chosen) if selected else runs
    summaries = {"mean": curve}
    for side, q in enumerate(BAND):
        # The band of the incidence is smoothed, and so is not its quantile.
        series = {name: band[side] for name, band in bands.items() if name != "incidence"}
        groups = Lacking("this curve for each group") if curve.groups else {}
        model = f"{q:g} quantile of {counted(len(selected or runs.final_sizes), 'run')}"
        summaries[f"{q:g} quantile"] = replace(
            curve, series=series, model=model, groups=groups, summit=None
        )
    if selected:
        return runs, ensembles.part_of(runs, chosen, summaries)
    knowing(runs, summaries=summaries | dict(runs.summaries))
    return runs, runs


def _network(stored: Record, labels: list[Hashable], settings: Record) -> Network | None:
    """None if the population was more than these edges, as timed contacts are."""
    if (described := settings["population"])["kind"] != "Network":
        return None
    edges = array(stored["edges"], int, [None, 2])
    weights = None if stored["weights"] is None else array(stored["weights"], float)
    grouping = described.get("grouped_by")
    groups = tuple(map(label, stored["groups"] or ()))
    if grouping is not None and len(groups) != len(labels):
        raise ValueError("its groups are not those of its people")
    made = replace(
        Network.from_edges(edges, len(labels), weights, directed="directed" in described),
        labels=range(len(labels)) if stored["numbered"] else tuple(labels),
        attributes={} if grouping is None else {grouping: groups},
        group_attribute=grouping,
        notes=tuple(listed(stored["notes"], str)),
        reading=described.get("reading", {}),
        drawn_from=described.get("drawn_from"),
    )
    if factors := stored.get("factors"):
        each = (array(factors[name], float) if name in factors else None for name in FACTORS)
        made = made.with_people(*each)
    return made if plain(made.describe()) == described else None
