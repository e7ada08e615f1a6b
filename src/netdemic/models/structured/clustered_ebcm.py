"""The edge-based model of single edges and triangles (Volz, Miller, Galvani and Meyers 2011).

θ₂ and θ₃ are the chances that a single edge and a triangle have not transmitted, and
S = ψ(θ₂, θ₃) = Σ S_st(0) θ₂^s θ₃^t. φ is the row of chances that a single edge has not transmitted
and leads to each stage, and Φ the same table for the two other corners of a triangle. With the
disease's `entry`, `moves` and infectiousness c,

    θ̇₂ = −β φ·c                    φ̇ = −φ̇_S entry + φ moves − β φ∘c       φ_S ∝ ψ_x(θ₂, θ₃)
    θ̇₃ = −β Σ (c_x + c_y) Φ_xy     ẋ = −Ṡ entry + x moves                  A = −d/dt ln ψ_y

In Φ each corner moves through the stages, a susceptible one is infected at the rate A + βc of the
other corner, and Φ_xy is lost at the rate β(c_x + c_y).
"""

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.structured import motifs
from netdemic.populations.clustered import Clustered
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.machine import Bound
from netdemic.solving.model import Branching, Diseases, Model, Size, growth_among
from netdemic.solving.parts import Chain, progress, progress_pairs
from netdemic.solving.problem import Observation, Problem, System


@equations
def _derivative(
    state: Floats, beta: float, chain: Chain, s: Floats, t: Floats, people: Floats, per_stub: float
) -> Floats:
    n, c, change = len(chain.entry), chain.infectiousness, np.zeros_like(state)
    phi, corners = state[2 : 2 + n], state[2 + 2 * n :].reshape(n, n)
    d_phi, d_corners = change[2 : 2 + n], change[2 + 2 * n :].reshape(n, n)
    for x in range(n):
        change[0] += beta * c[x] * phi[x]
        for y in range(n):
            change[1] += beta * (c[x] + c[y]) * corners[x, y]
    theta2, theta3 = max(1 - state[0], 1e-100), max(1 - state[1], 1e-100)
    single, triangle = change[0] / theta2, change[1] / theta3
    incidence = lost_stubs = lost_corners = all_corners = 0.0
    for m in range(len(people)):
        left, hazard = people[m] * theta2 ** s[m] * theta3 ** t[m], s[m] * single + t[m] * triangle
        incidence += left * hazard
        lost_stubs += s[m] * left * (hazard - single) / theta2
        lost_corners += t[m] * left * (hazard - triangle)
        all_corners += t[m] * left
    progress(phi, d_phi, chain.moves, chain.entry, per_stub * lost_stubs)
    d_phi[0] = -per_stub * lost_stubs
    progress(state[2 + n : 2 + 2 * n], change[2 + n :], chain.moves, chain.entry, incidence)
    change[2 + n] = -incidence
    outside = lost_corners / all_corners if all_corners > 0 else 0.0
    progress_pairs(corners, d_corners, chain, beta, outside)
    for x in range(n):
        d_phi[x] -= beta * c[x] * phi[x]
        for y in range(n):
            d_corners[x, y] -= beta * (c[x] + c[y]) * corners[x, y]
    return change


def _build(problem: Problem[Clustered]) -> System:
    disease, start = problem.disease, motifs.Motifs(problem)
    chain, (s, t) = parts.chain(disease), start.counts
    n, corner = len(chain.entry), chain.begin(*start.partners[1])
    x = chain.begin(start.people.sum(), problem.infected, problem.recovered)
    initial = np.hstack(
        [0, 0, chain.begin(*start.partners[0]), x, np.outer(corner, corner).ravel()]
    )
    per_stub = float(ratio(start.partners[0, 0], s @ start.people))
    constants = (chain, s, t, start.people, per_stub)
    bound = Bound(_derivative, constants)

    def observe(rows: Floats, beta: Floats) -> Observation:
        states = parts.by_state(disease, rows[:, 2 + n : 2 + 2 * n])
        return Observation(states, -bound.slopes(rows, beta)[:, 2 + n])

    def variables(_: Floats, rows: Floats) -> Variables:
        return {
            "theta_2": 1 - rows[:, 0],
            "theta_3": 1 - rows[:, 1],
            **parts.named("phi_{}", disease, parts.by_state(disease, rows[:, 2 : 2 + n])),
            **parts.named_pairs("phi_{}{}", disease, rows[:, 2 + 2 * n :], ordered=False),
        }

    return System(initial, _derivative, constants, observe, variables)


def _equations(_: Clustered, disease: Disease) -> int:
    return (len(disease.course.stages.entry) + 2) ** 2 + 1


MODEL = Model[Clustered](
    name="ebcm",
    assumes="independent single edges and triangles",
    populations=(Clustered,),
    diseases=Diseases.LASTING,
    build=_build,
    size=Size(_equations),
    growth=growth_among(motifs.growth_rate, "Euler–Lotka equation"),
    branching=Branching(motifs.reproduction_number, motifs.final_size, motifs.probability),
)
