"""The edge-based model when a free stub pairs at the rate η₁ and a partnership ends at η₂.

The symbols are those of `swapping`, and φ_D is the chance that a stub has never brought infection
and is free. The row ξ holds the paired stubs of people in each stage, and sums to η₁/(η₁ + η₂).
The free stubs are the rest, f; the row π is the chance that one belongs to each stage.

    θ̇ = −βφ·c                                   φ̇_D = η₂(θ − φ_D) − η₁φ_D
    φ̇_S = −C + η₁φ_Dπ_S − η₂φ_S                 φ̇ = C entry + φ moves − βφ∘c + η₁φ_Dπ − η₂φ
    π_S = φ_Dψ′(θ)/(f⟨K⟩)                       π̇ = (new cases) entry + π moves + η₂ξ/f − η₁π
    ξ_S = (θ − φ_D)ψ′(θ)/⟨K⟩                    ξ̇ = (new cases) entry + ξ moves + η₁fπ − η₂ξ

The state holds 1 − θ and 1 − φ_D/f, so that nothing is divided by f.
"""

import numpy as np

from netdemic._support.arrays import Floats
from netdemic._support.jit import equations
from netdemic.models.changing.edge_based import EdgeBased, People, flow, force, psi_slopes
from netdemic.populations.changing import Dormant
from netdemic.solving.parts import Chain, quotient


@equations
def _derivative(
    state: Floats, beta: float, chain: Chain, people: People, eta1: float, eta2: float
) -> Floats:
    change = np.empty_like(state)
    table, d_table = state[2:].reshape(4, -1), change[2:].reshape(4, -1)
    theta, phi, pi, xi, free = 1 - state[0], table[1], table[2], table[3], eta2 / (eta1 + eta2)
    phi_d = free * (1 - state[1])
    change[0] = rate = force(phi, chain, beta)
    change[1] = (eta1 + eta2) * (state[0] - state[1])
    slope, curvature = psi_slopes(theta, people)
    flow(table[0], d_table[0], chain, rate * slope)
    flow(phi, d_table[1], chain, rate * quotient(phi[0] * curvature, slope, people.k[-1]))
    flow(pi, d_table[2], chain, rate * (1 - state[1]) * curvature * people.per_stub)
    flow(xi, d_table[3], chain, rate * (slope + (theta - phi_d) * curvature) * people.per_stub)
    for x in range(len(phi)):
        d_table[1, x] += eta1 * phi_d * pi[x] - (eta2 + beta * chain.infectiousness[x]) * phi[x]
        d_table[2, x] += (eta1 + eta2) * xi[x] - eta1 * pi[x]
        d_table[3, x] += eta1 * free * pi[x] - eta2 * xi[x]
    return change


MODEL = EdgeBased[Dormant](
    _derivative,
    rates=lambda population: (population.forming_rate, population.ending_rate),
    count=2,
    numbers=lambda numbers, population: {
        "theta": 1 - numbers[:, 0],
        "phi_dormant": (1 - population.active_share) * (1 - numbers[:, 1]),
    },
    rows=lambda population: {
        "phi": population.active_share,
        "pi": 1,
        "xi": population.active_share,
    },
).model("partners paired at random", Dormant)
