"""The edge-based compartmental model of SIR on a configuration model.

θ is the chance that a partner has not yet transmitted, and φ_X the chance that they have not and
are in state X. With ψ(θ) = Σ S_k(0) θ^k,

    θ̇ = −βφ_I                       φ_S = φ_S(0) ψ′(θ)/ψ′(1)
    Ṙ = γI                          φ_R = φ_R(0) + γ(1 − θ)/β
    S = ψ(θ),  I = 1 − S − R        φ_I = θ − φ_S − φ_R

The state holds 1 − θ and R − R(0), which stay accurate however few are infected. The full system
splits the second by degree.
"""

import math
from functools import partial

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.models.degree import classes
from netdemic.populations.degrees import Degrees
from netdemic.populations.network import Network
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.census import Census, degree_shares
from netdemic.solving.model import Diseases, Growth, Model, Size, Uses
from netdemic.solving.problem import Observation, Problem, System, Watch

_FAR = 30  # Degrees, across which a logarithm and an exponential are quicker than products.


@equations
def _generating(transmitted: float, k: Floats, s_k: Floats) -> tuple[float, float, float]:
    """ψ(1) − ψ(θ), ψ′(1) − ψ′(θ) and ψ′(θ), at θ = 1 − transmitted."""
    transmitted = min(transmitted, 1 - 1e-16)
    lost = lost_slope = slope = reached = 0.0
    degree = 1.0
    for n in range(len(k)):
        if k[n] > degree + _FAR:
            degree, reached = k[n], -math.expm1((k[n] - 1) * math.log1p(-transmitted))
        while degree < k[n]:  # 1 − θ^(k−1), from the degree before.
            degree, reached = degree + 1, transmitted + (1 - transmitted) * reached
        lost += s_k[n] * (reached + transmitted * (1 - reached)) if k[n] else 0.0
        lost_slope += k[n] * s_k[n] * reached
        slope += k[n] * s_k[n] * (1 - reached)
    return lost, lost_slope, slope


@equations
def _derivative(
    state: Floats,
    beta: float,
    gamma: float,
    phi_s0_per_stub: float,
    phi_i0: float,
    k: Floats,
    s_k: Floats,
    first_cases: Floats,
) -> Floats:
    transmitted = state[0]
    lost, lost_slope, _ = _generating(transmitted, k, s_k)
    change = np.empty_like(state)
    change[0] = beta * (phi_i0 + phi_s0_per_stub * lost_slope) - (beta + gamma) * transmitted
    if len(first_cases) == 1:
        change[1] = gamma * (first_cases[0] + lost - state[1])
    else:
        log_theta = math.log1p(-min(transmitted, 1 - 1e-16))
        for n in range(len(k)):
            infected = first_cases[n] - s_k[n] * math.expm1(k[n] * log_theta) - state[1 + n]
            change[1 + n] = gamma * infected
    return change


@equations
def _generating_at(transmitted: Floats, k: Floats, s_k: Floats) -> Floats:
    values = np.empty((3, len(transmitted)))
    for row in range(len(transmitted)):
        values[0, row], values[1, row], values[2, row] = _generating(transmitted[row], k, s_k)
    return values


def _build(problem: Problem[classes.Static]) -> System:
    census, beta, gamma = Census(problem), problem.disease.beta, problem.disease.gamma
    k, s_k, i_k = census.degrees.astype(float), census.singles(census.s), census.singles(census.i)
    stubs = float(k @ s_k)
    # With no susceptible stubs θ means nothing; any φ that sum to 1 will do.
    phi_s0 = census.pairs(census.s, census.s) / stubs if stubs else 1.0
    phi_i0 = census.pairs(census.s, census.i) / stubs if stubs else 0.0
    phi_s0_per_stub = phi_s0 / stubs if stubs else 0.0
    first_cases = i_k if problem.full else np.array([problem.infected])
    susceptible = np.add.reduce(s_k)

    def observe(rows: Floats, beta: Floats) -> Observation:
        transmitted = rows[:, 0].copy()
        lost, lost_slope, slope = _generating_at(transmitted, k, s_k)
        rate = beta * (phi_i0 + phi_s0_per_stub * lost_slope) - (beta + gamma) * transmitted
        infected = problem.infected + lost - rows[:, 1:].sum(axis=1)
        return parts.sir(susceptible - lost, infected, rate * slope)

    def variables(t: Floats, rows: Floats) -> Variables:
        transmitted = np.clip(rows[:, 0], 0, 1)
        theta = 1 - transmitted
        lost_phi_s = phi_s0_per_stub * _generating_at(transmitted, k, s_k)[1]
        recovered = gamma * transmitted / beta if beta else -phi_i0 * np.expm1(-gamma * t)
        found = {
            "theta": theta,
            "phi_S": np.maximum(phi_s0 - lost_phi_s, 0),
            "phi_I": np.maximum(phi_i0 + lost_phi_s - transmitted - recovered, 0),
            "phi_R": max(1 - phi_s0 - phi_i0, 0) + recovered,
            **census.classes(),
            "S_k": partial(_susceptible, s_k, theta, k),
        }
        if problem.full:
            found["I_k"] = i_k + s_k - _susceptible(s_k, theta, k) - rows[:, 1:]
            found["R_k"] = census.singles(census.r) + rows[:, 1:]
        return found

    constants = (gamma, phi_s0_per_stub, phi_i0, k, s_k, first_cases)
    return System(np.zeros(1 + len(first_cases)), _derivative, constants, observe, variables)


def _susceptible(s_k: Floats, theta: Floats, k: Floats) -> Floats:
    return s_k * theta[:, None] ** k


def _growth_rate(population: classes.Static, disease: Disease) -> float:
    """βψ″(1)/ψ′(1) − (β + γ)."""
    psi = np.polynomial.Polynomial(degree_shares(population))
    excess = float(ratio(psi.deriv(2).coef.sum(), psi.deriv(1).coef.sum()))
    return disease.beta * excess - (disease.beta + disease.gamma)


def _watch(problem: Problem[classes.Static], _: int) -> Watch:
    """I = Ṙ/γ."""
    weights = np.array([0, 1 / problem.disease.gamma])
    return Watch(weights, weights, of_slopes=True)


MODEL = Model[classes.Static](
    name="ebcm",
    assumes="pairs closure",
    populations=(Degrees, Network),
    diseases=Diseases.SIR,
    build=_build,
    size=Size(lambda population, disease: 2),
    uses=Uses.NOTHING,
    growth=Growth(_growth_rate, "closed form", among=classes.growth_rate),
    branching=classes.BRANCHING,
    watch=_watch,
)
