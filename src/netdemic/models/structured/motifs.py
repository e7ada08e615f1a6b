"""The branching process of single edges and triangles: R0, growth, final size and probability.

T is the chance that a case transmits along one edge. D = T(2β) − T(β) is the chance that they
transmit to one given partner and not to another, which is not T(1 − T), since one infectious
period governs both.
"""

from collections.abc import Callable

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic.diseases.exposure import exposures
from netdemic.errors import ModelError
from netdemic.populations.clustered import Clustered
from netdemic.solving import parts
from netdemic.solving.problem import Problem
from netdemic.solving.roots import growth_root, largest_fixed_point, spectral_radius


class Motifs:
    """A start on a `Clustered` population. Row 0 is for single edges, and row 1 for triangles.

    Attributes:
        counts: Each cohort's number of each motif.
        people: Each cohort's susceptible, as a proportion of the population.
        partners: The chances that a partner in each motif is susceptible, infected or immune.
        by_stub: The chance that such a partner is a susceptible of each cohort.
    """

    def __init__(self, problem: Problem[Clustered]) -> None:
        population, disease = problem.population, problem.disease
        self.counts = np.array([population.singles, population.triangles], dtype=float)
        self.people = population.probabilities * problem.shares.susceptible
        stubs = self.counts * population.probabilities
        stubs = ratio(stubs, stubs.sum(axis=1, keepdims=True))
        self.partners = stubs @ np.transpose(problem.shares)
        self.by_stub = stubs * problem.shares.susceptible
        self.onward = self.by_stub @ self.counts.T - np.diag(self.partners[:, 0])
        self.one, either = disease.course.transmissibility(disease.beta * np.array([1, 2]))
        self.only_one = either - self.one

    def reached(self, chances: Floats, spared: int | None) -> Floats:
        """The chance that any of a person's motifs succeeds, without one of the kind `spared`."""
        counts = self.counts - (0 if spared is None else np.eye(2)[:, [spared]])
        logs = np.log1p(-np.minimum(chances, 1 - 1e-16))
        return np.asarray(-np.expm1(logs @ np.maximum(counts, 0)))


def reproduction_number(problem: Problem[Clustered]) -> float:
    """The growth per generation. A corner may be infected through the other, a generation later."""
    from scipy.optimize import brentq

    motifs = Motifs(problem)
    detour = motifs.partners[1, 0] * motifs.only_one

    def radius(factor: float) -> float:
        return spectral_radius(motifs.one * motifs.onward * [1, 2 + 2 * detour / factor])

    if not (direct := radius(np.inf)) or not detour:
        return direct
    return float(brentq(lambda r: radius(r) - r, direct / 2, 2 * radius(direct), xtol=1e-15))


def growth_rate(problem: Problem[Clustered]) -> float:
    """The Euler–Lotka equation, with the time that a triangle takes to pass infection on."""
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    disease, course = problem.disease, problem.disease.course
    if reason := course.why_not_staged():
        raise ModelError(f"The growth rate among triangles needs stages, but {reason}.")
    motifs = Motifs(problem)
    chain = parts.chain(disease)
    rates, first = disease.beta * chain.infectiousness, np.eye(len(chain.entry))[0]
    alone = sparse.csr_array(chain.moves - np.diag(rates))
    infection, source = sparse.csr_array(np.outer(first, chain.entry - first)), sparse.diags(rates)
    both = sparse.kronsum(alone, alone) + sparse.kron(source, infection)
    ill = parts.infected_stages(disease)
    live = np.flatnonzero(np.logical_or.outer(ill, ill) & (first == 0)[:, None])
    both = sparse.csc_array(both)[live][:, live]
    begun, transmitting = np.outer(chain.entry, first).ravel(), np.add.outer(rates, rates).ravel()

    def offspring(growth: float) -> float:
        if (single := float(course.transmissibility(disease.beta, growth))) == np.inf:
            return single
        matrix = growth * sparse.eye_array(len(live), format="csc") - both
        triangle = begun[live] @ np.atleast_1d(spsolve(matrix, transmitting[live])) if single else 0
        triangle = single + motifs.partners[1, 0] * (triangle - single)  # The third may be immune.
        return spectral_radius(motifs.onward * [single, 2 * triangle])

    return growth_root(offspring, disease)


def final_size(problem: Problem[Clustered]) -> float:
    """The fixed point of 1 − θ₂ and 1 − θ₃."""
    motifs = Motifs(problem)

    def step(transmitted: Floats) -> Floats:
        caught = np.array([motifs.by_stub[m] @ motifs.reached(transmitted, m) for m in (0, 1)])
        single, corner = motifs.one * (motifs.partners[:, 1] + caught)
        escaped = motifs.partners[1, 0] - caught[1]
        return np.array([single, corner * (2 - corner + 2 * escaped * motifs.only_one)])

    end = largest_fixed_point(_with_slopes(step), 2, seeded=problem.infected > 0)
    return float(problem.infected + motifs.people @ motifs.reached(end, None))


def probability(problem: Problem[Clustered]) -> float:
    """The unknowns are the chances that a case from each motif sets off an epidemic elsewhere.

    A third is the chance that a case from a triangle does so and spares its last corner.
    """
    motifs, disease = Motifs(problem), problem.disease
    values, weights = exposures(disease.course)
    p = -np.expm1(-disease.beta * values)

    def chances(unknowns: Floats) -> Floats:
        single, corner, sparing = unknowns
        # With one corner infected, its own epidemic counts, or else that of the other through it.
        one_corner = corner * (1 + motifs.partners[1, 0] * motifs.one - (corner - sparing))
        return np.column_stack(
            [p * single, p * p * corner * (2 - corner) + 2 * p * (1 - p) * one_corner]
        )

    def step(unknowns: Floats) -> Floats:
        single, corner = (motifs.reached(chances(unknowns), m) @ motifs.by_stub[m] for m in (0, 1))
        return np.asarray(np.array([single, corner, (1 - p) * corner]) @ weights)

    survival = largest_fixed_point(_with_slopes(step), 3)
    each = weights @ motifs.reached(chances(survival), None)
    return float(ratio(each @ motifs.people, motifs.people.sum()))


def _with_slopes(step: Callable[[Floats], Floats]) -> Callable[[Floats], tuple[Floats, Floats]]:
    def both(point: Floats) -> tuple[Floats, Floats]:
        shifts = np.eye(len(point)) * (1e-5 * point.max() or 1e-30)
        middle = np.minimum(point, 1 - shifts.max())
        slopes = [(step(middle + shift) - step(middle - shift)) / shift.max() for shift in shifts]
        return step(point), np.transpose(slopes) / 2

    return both
