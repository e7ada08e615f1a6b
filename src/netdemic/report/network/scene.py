"""All that the picture shows, as plain data that a saved forecast keeps."""

import numpy as np

from netdemic._support import packing
from netdemic._support.arrays import Ints
from netdemic._support.files import Record
from netdemic.populations.network import Network
from netdemic.populations.timed import Timed, summed
from netdemic.report.network import grouping
from netdemic.report.network.replay import replay
from netdemic.results.findings import Findings

MOST_DRAWN = 800
CONTACT = ("partnerships", "contact, by weight", "time in contact")


def make(forecast: Findings) -> Record | None:
    """The groups, their contacts and one outbreak; or under "absent", why there are none.

    A loaded forecast cannot make it, and gives None.
    """
    if forecast.told:
        return None
    network = summed(forecast.population)
    if not isinstance(network, Network) or forecast.typical_runs is None:
        endless = network.size is None
        why = "a description, not one set of people" if endless else "one in which partners change"
        return {"absent": f"There is no picture of the network, because this population is {why}."}
    kind, names, group = grouping.group_people(network)
    drawn = _drawn(group, network.degrees)
    run = replay(forecast, np.concatenate(drawn))
    return {
        "kind": kind,
        "attribute": str(network.group_attribute),
        "contact": CONTACT[2 if isinstance(forecast.population, Timed) else network.weighted],
        "names": names,
        "sizes": np.bincount(group).tolist(),
        "drawn": [len(each) for each in drawn],
        "meetings": [[float(f"{x:.6g}") for x in row] for row in grouping.meetings(network, group)],
        "wanes": forecast.disease.course.wanes,
        "t": run.t.tolist(),
        "states": [(row + ord("0")).astype(np.uint8).tobytes().decode() for row in run.states],
        "counts": run.counts.tolist(),
        **{name: getattr(run, name) for name in ("peak", "major", "over")},
    }


def _drawn(group: Ints, degrees: Ints) -> list[Ints]:
    """Everyone, or a fair sample, of each group. Those with most partners come first."""
    rng, share = np.random.default_rng(0), min(1, MOST_DRAWN / len(group))
    drawn: list[Ints] = []
    for number in range(group.max() + 1):
        members = np.flatnonzero(group == number)
        members = rng.choice(members, max(1, round(share * len(members))), replace=False)
        drawn.append(members[np.argsort(-degrees[members], kind="stable")])
    return drawn


def checked(stored: object) -> Record | None:
    """What `make` gave, from a file. Anything else raises a ValueError or a KeyError."""
    if (scene := packing.optional(stored, dict)) is None:
        return None
    if "absent" in scene:
        return {"absent": packing.checked(scene["absent"], str)}
    names, states = (packing.listed(scene[key], str) for key in ("names", "states"))
    sizes, drawn = (packing.array(scene[key], int, [len(names)]) for key in ("sizes", "drawn"))
    meetings = packing.array(scene["meetings"], float, [len(names)] * 2)
    t = packing.array(scene["t"], float, [len(states)])
    counts = packing.array(scene["counts"], int, [len(states), 5])
    packing.checked(scene["attribute"], str)
    packing.listed([scene[key] for key in ("wanes", "major", "over")], bool)
    sound = (
        scene["kind"] in grouping.KINDS
        and scene["contact"] in CONTACT
        and 0 < len(names) <= grouping.MOST_GROUPS
        and 0 <= packing.checked(scene["peak"], int) < len(states)
        and all(isinstance(scene[k], list) for k in ("sizes", "drawn", "meetings", "t", "counts"))
        and all((np.isfinite(x) & (x >= 0)).all() for x in (meetings, t, counts, sizes - drawn))
        and drawn.min() > 0
        and all(len(row) == drawn.sum() and set(row) <= set("0123") for row in states)
    )
    if not sound:
        raise ValueError("its picture of the network does not fit together")
    return scene
