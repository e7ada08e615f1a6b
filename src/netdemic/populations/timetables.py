"""From networks that take turns to the spells of one period."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from netdemic._support import checks
from netdemic._support.feedback import note, quietly
from netdemic.errors import InputError
from netdemic.populations.arguments import as_network
from netdemic.populations.graph.spells import Spells, gather
from netdemic.populations.network import Network


def lay_out(turns: object) -> tuple[Network, Spells, float]:
    """Everyone and the pairs who ever meet, their spells, and the period."""
    taken, period = _checked(turns)
    networks = [network for network, _, _ in taken]
    everyone = dict.fromkeys(label for network in networks for label in network.labels)
    index = {label: u for u, label in enumerate(everyone)}
    directed = any(network.directed for network in networks)
    pairs, rows = [], []
    for network, begin, end in taken:
        edges = np.array([index[label] for label in network.labels], np.int32)[network.edges]
        weights = np.ones(len(edges)) if network.weights is None else network.weights
        edges, weights = edges[weights > 0], weights[weights > 0]
        for way in [edges, edges[:, ::-1]] if directed and not network.directed else [edges]:
            pairs.append(way)
            rows.append(np.stack(np.broadcast_arrays(begin, end, weights)))
    met, (begins, ends, strengths) = np.concatenate(pairs), np.concatenate(rows, axis=1)
    with quietly():
        whole = Network._from_indexes(met, tuple(everyone), None, directed=directed)
    notes = []
    if len(networks) > 1 and len(everyone) == sum(network.num_nodes for network in networks):
        notes.append(note("The timetable's networks have nobody in common, by their labels."))
    whole = replace(whole, attributes=_attributes(networks, index), notes=tuple(notes))
    groupings = {network.group_attribute for network in networks if network.group_attribute}
    if len(groupings) > 1:
        raise InputError(f"The networks are grouped by {sorted(groupings)}. Choose one for all.")
    spells = gather(whole.adjacency, met, begins, ends, directed=directed, strengths=strengths)
    return whole.grouped_by(*groupings) if groupings else whole, spells, period


def _checked(turns: object) -> tuple[list[tuple[Network, float, float]], float]:
    """Each network with the beginning and the end of its turn, and the end of the last turn."""
    taken, time = [], 0.0
    for turn in turns if isinstance(turns, Iterable) else [turns]:
        if not isinstance(turn, tuple | list) or len(turn) != 2:
            raise InputError(
                "A timetable lists networks with their lengths, as in [(school, 5), (homes, 2)], "
                f"but this one holds {checks.brief(turn)}."
            )
        begin, time = time, time + checks.positive("The length of a turn", turn[1])
        if turn[0] is not None:
            taken.append((as_network(turn[0]), begin, time))
    if not taken:
        raise InputError("A timetable needs at least one network.")
    if any(network.factors for network, _, _ in taken):
        raise InputError(
            "Personal factors hold in every turn. Give them to the timetable, by its with_people, "
            "and not to its networks."
        )
    return taken, time


def _attributes(
    networks: list[Network], index: dict[Hashable, int]
) -> dict[str, Sequence[Hashable]]:
    """What any of the networks knows of each person. The first that does is believed."""
    known: dict[str, list[Hashable]] = {}
    for network in reversed(networks):
        for name, values in network.attributes.items():
            merged = known.setdefault(name, [None] * len(index))
            for label, value in zip(network.labels, values, strict=True):
                merged[index[label]] = merged[index[label]] if value is None else value
    return {name: tuple(values) for name, values in known.items()}
