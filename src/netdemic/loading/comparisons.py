"""A `Comparison` from its document."""

from netdemic._support.files import Record
from netdemic._support.packing import array, checked, listed, optional
from netdemic.comparing.result import Comparison
from netdemic.loading import curves
from netdemic.loading.inputs import seeded
from netdemic.report.comparison import words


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
        listed([stored["name"], stored["about"]], str)
        listed([stored["final_size"], stored["peak"], *stored["costs"].values()], float)
        listed(list(stored["major_probability"].values()), float)
    made = Comparison.from_dict(content)
    str(made), words.effects(made), words.costs(made)  # These ask for all that is left.
    return made
