"""The edge-based model when each partnership is replaced at the rate η.

θ is the chance that a stub has never brought infection, φ the row of chances that it has not and
now leads to each stage, and π the row of chances that a new partner is in each stage. With
S = ψ(θ), and the disease's `entry`, `moves` and infectiousness c,

    θ̇ = −βφ·c                                   C = βφ·c φ_S ψ″(θ)/ψ′(θ)
    φ̇_S = −C + η(θπ_S − φ_S)                    π_S = θψ′(θ)/⟨K⟩
    φ̇ = C entry + φ moves − βφ∘c + η(θπ − φ)    π̇ = −π̇_S entry + π moves
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.models.changing.edge_based import EdgeBased, People, flow, force, psi_slopes
from netdemic.populations.changing import Swapping
from netdemic.solving.parts import Chain, quotient


@equations
def _derivative(state: Floats, beta: float, chain: Chain, people: People, eta: float) -> Floats:
    change = np.empty_like(state)
    table, d_table = state[1:].reshape(3, -1), change[1:].reshape(3, -1)
    theta, phi, pi = 1 - state[0], table[1], table[2]
    change[0] = rate = force(phi, chain, beta)
    slope, curvature = psi_slopes(theta, people)
    flow(table[0], d_table[0], chain, rate * slope)
    flow(phi, d_table[1], chain, rate * quotient(phi[0] * curvature, slope, people.k[-1]))
    flow(pi, d_table[2], chain, rate * (slope + theta * curvature) * people.per_stub)
    for x in range(len(phi)):
        d_table[1, x] += eta * (theta * pi[x] - phi[x]) - beta * chain.infectiousness[x] * phi[x]
    return change


MODEL = EdgeBased[Swapping](
    _derivative,
    rates=lambda population: (population.rate,),
    count=1,
    numbers=lambda numbers, _: {"theta": 1 - numbers[:, 0]},
    rows=lambda _: {"phi": 1, "pi": 1},
).model("partners swapped at random", Swapping)
