"""What the edge-based models of changing partnerships share.

Their state is a few numbers, the first of which measures the exposure so far, and then rows of
amounts in each stage of the disease, with S first. The first row is the population.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from netdemic._support.arrays import Floats, ratio
from netdemic._support.jit import equations
from netdemic.diseases.disease import Disease
from netdemic.populations.changing import Changing
from netdemic.results.curve import Variables
from netdemic.solving import parts
from netdemic.solving.machine import Bound
from netdemic.solving.model import Branching, Diseases, Model, Size, growth_among
from netdemic.solving.parts import Chain, progress
from netdemic.solving.problem import Observation, Problem, System, Watch
from netdemic.solving.roots import jacobian, largest_fixed_point, spectral_radius

C = TypeVar("C", bound=Changing)


class People(NamedTuple):
    """The degrees, and the susceptible of each at time 0."""

    k: Floats
    s_k: Floats
    per_stub: float  # 1/⟨K⟩


@equations
def psi_slopes(theta: float, people: People) -> tuple[float, float]:
    """ψ′(θ) and ψ″(θ), where ψ(θ) = Σ S_k(0) θ^k."""
    theta, first, second = max(theta, 1e-100), 0.0, 0.0
    for n, k in enumerate(people.k):
        term = k * people.s_k[n] * theta ** (k - 1)
        first, second = first + term, second + term * (k - 1) / theta
    return first, second


@equations
def escaping(exposure: float, people: People) -> tuple[float, float]:
    """Σ k S_k and Σ k² S_k, where S_k = S_k(0) exp(−k × exposure)."""
    first = second = 0.0
    for n, k in enumerate(people.k):
        term = k * people.s_k[n] * np.exp(-k * max(exposure, 0.0))
        first, second = first + term, second + term * k
    return first, second


@equations
def flow(row: Floats, change: Floats, chain: Chain, new: float) -> None:
    """Set `change` to the flow through the stages, with `new` infections leaving S."""
    progress(row, change, chain.moves, chain.entry, new)
    change[0] = -new


@equations
def force(row: Floats, chain: Chain, beta: float) -> float:
    """β times the infectious part of a row."""
    total = 0.0
    for x in range(len(row)):
        total += beta * chain.infectiousness[x] * row[x]
    return total


@dataclass(frozen=True)
class EdgeBased(Generic[C]):
    """One variant.

    Attributes:
        derivative: Takes the state, beta, the `Chain`, the `People` and then the `rates`.
        numbers: The leading numbers as the model's variables, from those and the population.
        rows: The further rows by name, each with its total at time 0.
        poisson: Whether S_k = S_k(0) exp(−k × exposure), which gives the final size directly.
        probability: That of an epidemic, if the variant has a branching process for it.
    """

    derivative: Callable[..., Floats]
    rates: Callable[[C], tuple[float, ...]]
    count: int
    numbers: Callable[[Floats, C], Mapping[str, Floats]]
    rows: Callable[[C], Mapping[str, float]]
    poisson: bool = False
    probability: Callable[[Problem[C]], float] | None = None

    def build(self, problem: Problem[C]) -> System:
        population, disease = problem.population, problem.disease
        cohorts, chain, totals = population.cohorts(), parts.chain(disease), self.rows(population)
        k, staged = cohorts.degree.astype(float), chain.begin(*problem.shares)
        per_stub, n = float(ratio(1.0, cohorts.share @ k)), len(chain.entry)
        people = People(k, cohorts.share * problem.shares.susceptible, per_stub)
        partner = per_stub * (cohorts.share * k) @ staged
        table = [cohorts.share @ staged, *(total * partner for total in totals.values())]
        constants = (chain, people, *self.rates(population))
        bound = Bound(self.derivative, constants)

        def observe(rows: Floats, beta: Floats) -> Observation:
            states = parts.by_state(disease, rows[:, self.count : self.count + n])
            return Observation(states, -bound.slopes(rows, beta)[:, self.count])

        def variables(_: Floats, rows: Floats) -> Variables:
            tables = parts.by_state(disease, rows[:, self.count :].reshape(len(rows), -1, n))
            found = dict(self.numbers(rows[:, : self.count], population))
            for index, name in enumerate(totals, 1):
                found |= parts.named(name + "_{}", disease, tables[:, index])
            escape = np.exp(-rows[:, :1]) if self.poisson else np.maximum(1 - rows[:, :1], 0)
            return found | {"degrees": cohorts.degree, "S_k": people.s_k * escape**k}

        initial = np.hstack([np.zeros(self.count), *table])
        return System(initial, self.derivative, constants, observe, variables)

    def _watch(self, problem: Problem[C], size: int) -> Watch:
        owners = parts.owners(problem.disease)
        states = np.append(owners, np.zeros(size - self.count - len(owners), dtype=int))
        return parts.watch_states(problem.disease, states, size)

    def _linearised(self, problem: Problem[C]) -> tuple[Floats, Floats]:
        """The early equations of the partners' infected stages, and those without new cases."""
        system = self.build(problem)
        chain, *others = system.constants
        ill = parts.infected_stages(problem.disease)
        places = (
            self.count + len(ill) + np.flatnonzero(np.tile(ill, len(self.rows(problem.population))))
        )

        def matrix(entry: Floats) -> Floats:
            constants = (problem.disease.beta, chain._replace(entry=entry), *others)
            return jacobian(
                lambda state: self.derivative(state, *constants), system.initial, places
            )

        return matrix(chain.entry), matrix(0 * chain.entry)

    def growth_rate(self, problem: Problem[C]) -> float:
        whole, _ = self._linearised(problem)
        return float(np.linalg.eigvals(whole).real.max())

    def reproduction_number(self, problem: Problem[C]) -> float:
        """The spectral radius of the next-generation matrix."""
        whole, existing = self._linearised(problem)
        course = problem.disease.course

        def radius(discount: float) -> float:
            stays = np.linalg.solve(discount * np.eye(len(whole)) - existing, whole - existing)
            return spectral_radius(np.asarray(stays, dtype=float))

        if np.isfinite(course.means[course.infected]).all():
            return radius(0)
        # A case who never recovers may infect without end.
        slight = 1e-10 * (abs(whole).max() or 1)
        return np.inf if radius(slight) > 1.5 * radius(2 * slight) else radius(slight)

    def final_size(self, problem: Problem[C]) -> float:
        """In the end, exposure = X × (the share of all stubs that were ever infected)."""
        healthy = Problem.before_outbreak(problem.population, problem.disease)
        cohorts, (s, i, _) = problem.population.cohorts(), problem.shares
        k = cohorts.degree.astype(float)
        stubs = ratio(cohorts.share * k, cohorts.share @ k)
        x = min(float(ratio(self.reproduction_number(healthy), stubs @ k)), 1e100)
        if not x:
            return problem.infected

        def step(infected: Floats) -> tuple[Floats, Floats]:
            lost = -np.expm1(-k * x * infected)
            slope = stubs * s @ (k * x * (1 - lost))
            return np.array([stubs @ (i + s * lost)]), np.array([[slope]])

        end = largest_fixed_point(step, 1, seeded=problem.infected > 0)
        return float(cohorts.share @ (i - s * np.expm1(-k * x * end)))

    def model(self, assumes: str, *populations: type[C]) -> Model[C]:
        """The entry for the registry."""

        def size(population: C, disease: Disease) -> int:
            stages = parts.count_stages(disease)
            return self.count + stages * (1 + len(self.rows(population)))

        return Model(
            name="ebcm",
            assumes=assumes,
            populations=populations,
            diseases=Diseases.LASTING,
            build=self.build,
            size=Size(size),
            growth=growth_among(self.growth_rate),
            branching=Branching(
                self.reproduction_number,
                self.final_size if self.poisson else None,
                self.probability,
                any_duration=False,
            ),
            watch=self._watch,
        )
