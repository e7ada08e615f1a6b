"""The edge-based model when partners are new at every instant. With one degree it is mass action.

The row π holds the chances that a partner is in each stage. With S = ψ(θ), and the disease's
`entry`, `moves` and infectiousness c,

    θ̇ = −βθ π·c         π_S = θψ′(θ)/⟨K⟩         π̇ = −π̇_S entry + π moves

The state holds −ln θ.
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.models.changing.edge_based import EdgeBased, People, escaping, flow, force
from netdemic.populations.changing import Fleeting, WellMixed
from netdemic.solving.parts import Chain


@equations
def _derivative(state: Floats, beta: float, chain: Chain, people: People) -> Floats:
    change = np.empty_like(state)
    table, d_table = state[1:].reshape(2, -1), change[1:].reshape(2, -1)
    change[0] = rate = force(table[1], chain, beta)
    stubs, squares = escaping(state[0], people)
    flow(table[0], d_table[0], chain, rate * stubs)
    flow(table[1], d_table[1], chain, rate * squares * people.per_stub)
    return change


MODEL = EdgeBased[Fleeting | WellMixed](
    _derivative,
    rates=lambda _: (),
    count=1,
    numbers=lambda numbers, _: {"theta": np.exp(-numbers[:, 0])},
    rows=lambda _: {"pi": 1},
    poisson=True,
).model("new partners at every instant", Fleeting, WellMixed)
