"""A `Comparison` from its document."""

import copy
import math

from netdemic._support.files import Record
from netdemic._support.packing import array, checked, listed, number, optional
from netdemic.comparing.result import Comparison
from netdemic.loading import curves, portraits
from netdemic.loading.inputs import seeded
from netdemic.report.comparison import words
from netdemic.report.plain.assumptions import assumed


def read(content: Record) -> Comparison:
    """Every file holds all of it."""
    seeded(content)
    listed(list(content["inputs"].values()), str)
    checked(content["settled"], bool), optional(content["command"], str)
    for stored in listed(content["scenarios"], dict):
        array(stored["cases"], int, [checked(content["runs"], int)])
        array(
            [stored["prevalence"], stored["cumulative"]], float, [2, len(curves.times(stored["t"]))]
        )
        portraits.example(stored["typical"]["example"])
        listed([stored["name"], stored["about"]], str)
        listed([stored["final_size"], stored["peak"]], float)
        listed(list(stored["major_probability"].values()), float)
    made = Comparison.from_dict(copy.deepcopy(content))
    for outcome in made.outcomes.values():
        outcome.costs.update({name: number(cost, math.inf) for name, cost in outcome.costs.items()})
    # These ask for all that is left.
    str(made), words.effects(made), words.costs(made), words.outbreaks(made)
    words.sensitivity(made), words.described(made), assumed(made.settings)
    return made
