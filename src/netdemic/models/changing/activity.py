"""The edge-based model when people of expected degree κ form partnerships at the rate κη.

The row φ holds a susceptible person's partners in each stage, per unit of κ, and the row π the
chances that a new partner is in each. In the infectious stages serosorting multiplies the rates of
forming and ending by a and b. With the disease's `entry`, `moves` and infectiousness c,

    S_κ = S_κ(0) exp(−κ(1 − θ))             θ̇ = −βφ·c
    π_S = Σ κS_κ/⟨κ⟩                        π̇ = −π̇_S entry + π moves
    φ_S = π_S                               φ̇ = −π̇_S entry + φ moves − βφ∘c + η(aπ − bφ)
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.models.changing.edge_based import EdgeBased, People, escaping, flow, force
from netdemic.populations.changing import Activity
from netdemic.solving.parts import Chain


@equations
def _derivative(
    state: Floats, beta: float, chain: Chain, people: People, eta: float, a: float, b: float
) -> Floats:
    change = np.empty_like(state)
    table, d_table = state[1:].reshape(3, -1), change[1:].reshape(3, -1)
    phi, pi = table[1], table[2]
    change[0] = rate = force(phi, chain, beta)
    stubs, squares = escaping(state[0], people)
    flow(table[0], d_table[0], chain, rate * stubs)
    flow(phi, d_table[1], chain, rate * squares * people.per_stub)
    flow(pi, d_table[2], chain, rate * squares * people.per_stub)
    for x in range(1, len(phi)):
        c = chain.infectiousness[x]
        turnover = a * pi[x] - b * phi[x] if c > 0 else pi[x] - phi[x]
        d_table[1, x] += eta * turnover - beta * c * phi[x]
    return change


MODEL = EdgeBased[Activity](
    _derivative,
    rates=lambda people: (people.ending_rate, people.discordant_forming, people.discordant_ending),
    count=1,
    numbers=lambda numbers, _: {"theta": 1 - numbers[:, 0]},
    rows=lambda _: {"phi": 1, "pi": 1},
    poisson=True,
).model("partners chosen by activity alone", Activity)
