"""The changes of variable that turn one SIR model's solution into another's.

They are identities where the pairs closure holds. Nothing is integrated here.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, ratio
from netdemic.errors import ModelError
from netdemic.results.curve import Curve
from netdemic.solving.parts import chances

Found = dict[str, Floats]
Known = Found | Curve


def change_variables(curve: Curve, model: str) -> Curve:
    """The same solution in another model's variables, such as [S_k] and [SI] from θ.

    "ebcm", "compact-pairwise" and "reduced-effective-degree" lead to each other and to
    "compact-effective-degree". So do the two basic models, to which nothing leads back.
    """
    checks.instance("The curve", curve, Curve, "solve(population, disease, start)")
    routes: dict[str, list[Callable[[Known], Found]]] = {curve.model: []}
    for _ in _STEPS:
        for (source, target), step in _STEPS.items():
            if source in routes:
                routes.setdefault(target, [*routes[source], step])
    population = curve.settings["population"]
    uneven = any(population.get(key) for key in ("weighted", "susceptibility", "infectivity"))
    plain = population["kind"] in ("Degrees", "Network") and not uneven
    infectious = curve.settings["disease"]["states"].get("I", {}).get("period", {})
    sir = curve.states == ("S", "I", "R") and infectious.get("shape", 1) == 1
    if len(routes) == 1 or not (plain and sir and "cumulative" in curve and not curve.groups):
        raise ModelError(
            f"This {curve.model} curve has no change of variable. They start from the paper's "
            "models of SIR on Degrees, or on a Network without groups, weights or personal factors."
        )
    if model not in routes:
        raise ModelError(
            f"No change of variable leads from {curve.model!r} to {checks.brief(model)}. "
            + checks.choices(model, list(routes)[1:])
        )
    if not routes[model]:
        return curve
    constant = {name: curve[name] for name in ("degrees", "S_k0")}
    known: Known = curve
    for step in routes[model]:
        found = constant | step(known)
        known = found | {"S": curve["S"]}
    settings = {**curve.settings, "changed_to": model}
    return replace(curve, model=model, variables=found, settings=settings)


def _powers(known: Known, theta: Floats, less: int = 0) -> Floats:
    return np.asarray(known["S_k0"] * theta[:, None] ** np.maximum(known["degrees"] - less, 0))


def _theta(known: Known) -> Floats:
    """The root of ψ(θ) = S."""
    from scipy.optimize import brentq

    k, s_k = known["degrees"], known["S_k0"]

    def root(s: float) -> float:
        if s >= s_k.sum() - 1e-15:
            return 1.0
        if s <= s_k[k == 0].sum():
            return 0.0
        return float(brentq(lambda theta: s_k @ theta**k - s, 0, 1, xtol=1e-15))

    return np.array([root(s) for s in known["S"]])


def _pairwise(known: Known, s_k: Floats, ss: Floats, si: Floats) -> Found:
    k = known["degrees"]
    stubs = s_k @ k
    closures = {"mean_I": chances(si, stubs), "excess_degree": ratio(s_k @ (k * (k - 1)), stubs)}
    return {"S_k": s_k, "SS": ss, "SI": si, "SR": stubs - ss - si, **closures}


def _edge_based(known: Known, ss: Floats, si: Floats) -> Found:
    """φ_S = [SS]/ψ′(θ) and φ_I = [SI]/ψ′(θ)."""
    theta = _theta(known)
    slope = _powers(known, theta, 1) @ known["degrees"]
    phi_s, phi_i = ratio(ss, slope), ratio(si, slope)
    phi = {"phi_S": phi_s, "phi_I": phi_i, "phi_R": theta - phi_s - phi_i}
    return {"theta": theta, **phi, "S_k": _powers(known, theta)}


def _reduced(x_j: Floats, nu: Floats) -> Found:
    return {"x_j": x_j, "nu": nu, "mean_I": chances(nu, x_j @ np.arange(x_j.shape[1]))}


def _ebcm_to_pairwise(known: Known) -> Found:
    """[S_k] = S_k(0)θ^k, [SS] = ψ′(θ)φ_S and [SI] = ψ′(θ)φ_I."""
    slope = _powers(known, known["theta"], 1) @ known["degrees"]
    return _pairwise(known, known["S_k"], slope * known["phi_S"], slope * known["phi_I"])


def _ebcm_to_reduced(known: Known) -> Found:
    """Each partner of a susceptible person is still effective with chance (φ_S + φ_I)/θ."""
    from scipy.stats import binom

    theta, degrees = known["theta"], known["degrees"]
    effective = chances(known["phi_S"] + known["phi_I"], theta)[:, None]
    x_j = np.zeros((len(theta), degrees[-1] + 1))
    for k, s_k in zip(degrees, known["S_k"].T, strict=True):
        x_j[:, : k + 1] += s_k[:, None] * np.exp(binom.logpmf(np.arange(k + 1), k, effective))
    return _reduced(x_j, _powers(known, theta, 1) @ degrees * known["phi_I"])


def _reduced_to_ebcm(known: Known) -> Found:
    """Σ j x_j = [SS] + [SI], and ν = [SI]."""
    x_j, nu = known["x_j"], known["nu"]
    return _edge_based(known, x_j @ np.arange(x_j.shape[1]) - nu, nu)


def _stars_to_reduced(known: Known) -> Found:
    """x_j is the sum of x_{s,i} over s + i = j."""
    x_si = known["x_si"]
    x_j: Floats = np.zeros(x_si.shape[:2])
    for i in range(x_j.shape[1]):
        x_j[:, i:] += x_si[:, : x_j.shape[1] - i, i]
    return _reduced(x_j, known["SI"])


def _reduced_to_compact(known: Known) -> Found:
    """λ = ν/(1 − ⟨I⟩)."""
    mean_i = known["mean_I"]
    return {"x_j": known["x_j"], "lambda": ratio(known["nu"], 1 - mean_i), "mean_I": mean_i}


_STEPS: dict[tuple[str, str], Callable[[Known], Found]] = {
    ("basic-pairwise", "compact-pairwise"): lambda v: _pairwise(v, v["S_k"], v["SS"], v["SI"]),
    ("basic-effective-degree", "compact-pairwise"): lambda v: _pairwise(
        v, _powers(v, _theta(v)), v["SS"], v["SI"]
    ),
    ("basic-effective-degree", "reduced-effective-degree"): _stars_to_reduced,
    ("compact-pairwise", "ebcm"): lambda v: _edge_based(v, v["SS"], v["SI"]),
    ("ebcm", "compact-pairwise"): _ebcm_to_pairwise,
    ("ebcm", "reduced-effective-degree"): _ebcm_to_reduced,
    ("reduced-effective-degree", "ebcm"): _reduced_to_ebcm,
    ("reduced-effective-degree", "compact-effective-degree"): _reduced_to_compact,
}
