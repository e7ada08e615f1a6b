"""A `Fit` from its document, and its predictions from theirs."""

import math
from dataclasses import fields

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.packing import array, checked, label, listed, optional
from netdemic._support.statistics import Estimate
from netdemic.loading import ensembles
from netdemic.loading.inputs import read_disease, read_nouns, seeded
from netdemic.populations.base import Population
from netdemic.results.estimates import LEVELS, Action, Course
from netdemic.results.lacking import knowing
from netdemic.results.prediction import Prediction
from netdemic.starts.start import Start


def read(content: Record) -> object:
    """The fit. Fitting is slow to import, and other results need none of it."""
    from netdemic.fitting.counts import Counts
    from netdemic.fitting.posterior import Posterior
    from netdemic.fitting.result import Fit
    from netdemic.fitting.study import Given

    if "packed" not in content:
        raise ValueError("it lacks the draws, which -o writes but --json leaves out")
    packed, about = content["packed"], content["counts"]
    best = {name: checked(content["best"][name], float) for name in listed(packed["names"], str)}
    times, t = array(about["t"], float, (None,)), array(content["t"], float, (None,))
    values = array(about["values"], float, times.shape, null=np.nan)
    draws = array(packed["draws"], float, (None, len(best)))
    diagnostics = {k: math.inf if v is None else v for k, v in content["diagnostics"].items()}
    tails, histories = (
        array(packed["tails"], float, (None, 2)),
        array(packed["histories"], int, (None, None)),
    )

    def bands(name: str) -> Floats:
        return array(content[name], float, (len(LEVELS), len(t)))

    ahead = {name: Estimate(**content["ahead"][name]) for name in ("reported", "infections")}
    sizes = array(packed["final_sizes"], float, (None,))
    figures = {
        name: (array(stored, float, (len(draws),)), checked(content["sources"][name], str))
        for name, stored in packed["figures"].items()
    }
    settings = seeded(content)
    remade = read_nouns(settings, [*map(label, packed["group_names"])])
    nouns: Record = {k: v for k, v in remade.items() if isinstance(v, Population | Start)}
    fit = Fit(
        Posterior(best, draws, diagnostics, tails, histories),
        Counts(times, values, optional(about["origin"], str)),
        checked(content["num_nodes"], int),
        tuple(listed(content["doubts"], str)),
        checked(content["inputs"], dict),
        settings,
        Given(
            nouns.get("population"),
            read_disease(settings["disease"], listed(packed["states"], str)),
            nouns.get("start"),
        ),
        command=optional(content["command"], str),
        _actions=tuple(map(_action, content["acting_now"])),
    )
    course = Course(t, bands("reported"), bands("infections"), ahead, sizes)
    knowing(fit, _figures=figures, _course=course).to_dict()  # Damage shows now, not later.
    return fit


def _action(stored: Record) -> Action:
    infections, averted = (Estimate(**stored[name]) for name in ("infections", "averted"))
    listed([*infections, *averted], float)
    return Action(
        checked(stored["name"], str), listed(stored["measures"], dict), infections, averted
    )


def prediction(content: Record) -> Prediction:
    """An ensemble, with its counts."""
    unknown = None in content["final_sizes"]  # Equations do not tell where immunity wanes.
    runs = ensembles.read(content | ({"final_sizes": content["peaks"]} if unknown else {}))
    shape, parts = (runs.runs, len(runs.t)), vars(runs).copy()
    parts["final_sizes"] = array(content["final_sizes"], float, shape[:1], null=np.nan)
    made = Prediction(
        **{field.name: parts[field.name] for field in fields(runs)},
        infections=array(content["infections"], float, shape),
        reported=array(content["reported"], int, shape),
        expected=array(content["expected"], float, shape),
    )
    return knowing(made, **parts)
