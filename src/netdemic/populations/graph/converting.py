"""Between a network's arrays, and the graphs of networkx and the matrices of SciPy."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints
from netdemic._support.feedback import note
from netdemic._support.text import counted
from netdemic.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[str, Sequence[Hashable]]


def from_graph(
    G: nx.Graph[Hashable], weight: str | None
) -> tuple[Ints, Sequence[Hashable], object, Attributes]:
    """The pairs of indexes, the labels, any weights as they were given, and the attributes."""
    index = {label: u for u, label in enumerate(G)}
    pairs = np.array([(index[u], index[v]) for u, v in G.edges()], np.int32).reshape(-1, 2)
    weights = None
    if weight is not None:
        weights = [data.get(weight) for _, _, data in G.edges(data=True)]
        if missing := weights.count(None):
            names = {name for _, _, data in G.edges(data=True) for name in data} - {weight}
            advice = checks.choices(weight, sorted(names)) if names else "Leave weight out."
            raise InputError(f"{weight!r} is missing on {counted(missing, 'edge')}. {advice}")
    elif len({str(data.get("weight")) for _, _, data in G.edges(data=True)}) > 1:
        note(
            "The graph's edges have weights, which go unused. To use them, give "
            'Network.from_networkx(G, weight="weight").'
        )
    people = [data for _, data in G.nodes(data=True)]
    attributes = {
        str(name): tuple(person.get(name) for person in people)
        for name in dict.fromkeys(name for person in people for name in person)
    }
    return pairs, tuple(index), weights, attributes


def from_matrix(A: object, directed: bool) -> tuple[Ints, int, Floats, bool]:
    """The pairs, the size, the entries, and whether they show direction. If not, half suffice."""
    from scipy import sparse

    try:
        matrix = sparse.coo_array(A, dtype=float, copy=True)
    except (TypeError, ValueError):
        raise InputError(f"A must be a matrix of numbers, not {checks.brief(A)}.") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix is square, but this one is {matrix.shape}.")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    values = check_weights(matrix.data, matrix.nnz)
    arrows = directed or (matrix != matrix.T).nnz > 0
    keep = arrows | (matrix.row <= matrix.col)
    pairs = np.column_stack([matrix.row[keep], matrix.col[keep]])
    return pairs, matrix.shape[0], values[keep], arrows


def to_graph(
    edges: Ints,
    labels: Sequence[Hashable],
    weights: Floats | None,
    attributes: Attributes,
    directed: bool,
) -> nx.Graph[Hashable]:
    """Attributes that are unknown are left out."""
    import networkx as nx

    graph: nx.Graph[Hashable] = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(labels)
    for name, values in attributes.items():
        for label, value in zip(labels, values, strict=True):
            if value is not None:
                graph.nodes[label][name] = value
    pairs = [(labels[u], labels[v]) for u, v in edges.tolist()]
    if weights is None:
        graph.add_edges_from(pairs)
    else:
        weighted = zip(pairs, weights.tolist(), strict=True)
        graph.add_weighted_edges_from((u, v, weight) for (u, v), weight in weighted)
    return graph


def is_networkx(value: object) -> TypeGuard[nx.Graph[Any]]:
    """Known without loading networkx."""
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def check_weights(weights: object, count: int) -> Floats:
    """One finite number of 0 or more for each edge."""
    try:
        checked = np.asarray(weights, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"Weights must be numbers, not {checks.brief(weights)}.") from None
    if checked.shape != (count,):
        raise InputError(f"Give one weight per edge: {count:,}, not {checked.size:,}.")
    if (bad := checked[~(np.isfinite(checked) & (checked >= 0))]).size:
        raise InputError(f"Weights must be finite and 0 or more, but one is {bad[0]}.")
    return checked
