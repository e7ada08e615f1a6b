"""An `Outbreak` from its document."""

import math

import numpy as np

from netdemic._support.files import Record
from netdemic._support.packing import array, checked, label, optional
from netdemic.loading.inputs import read_labels, seeded
from netdemic.results.outbreak import Outbreak


def read(content: Record) -> Outbreak:
    """Every file holds all of it."""
    columns, packed = dict(content["people"]), content.get("packed", {})
    labels = read_labels(columns.pop("person"), packed.get("numbered"))
    each, named = [len(labels)], checked(columns.pop("infector"), list)
    if packed:
        infectors = array(packed["infectors"], int, each)
    else:
        index = {None: -1} | {name: u for u, name in enumerate(labels)}
        infectors = array([index.get(label(name), -2) for name in named], int, each)
    if not -1 <= infectors.min() <= infectors.max() < len(labels):
        raise ValueError("an infector is not among its people")
    began = array(columns.pop("infection_time"), float, each, math.nan)
    ended = array(columns.pop("recovery_time"), float, each, math.inf)
    immune = array(columns.pop("immune"), bool, each)
    response: Record = {}
    for name, values in columns.items():
        if name == "found_by":
            finders = [optional(finder, str) for finder in values]
            response[name] = np.array(finders, dtype=object).reshape(each)
        else:
            response[name] = array(
                values, float, each, math.inf if name == "time_away" else math.nan
            )
    if response and "found_time" not in response:
        raise KeyError("found_time")
    ended[np.isnan(began)] = math.nan
    cut_short = checked(content.get("cut_short", False), bool)
    return Outbreak(labels, began, ended, infectors, immune, seeded(content), response, cut_short)
