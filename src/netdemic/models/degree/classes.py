"""Any static tree-like population as classes of people, within which partners are alike.

There is one class for `Degrees`, one per degree for `Correlated`, and one per group for `Groups`
and a grouped `Network`. Edge weights are independent of the classes. A group may have its own
susceptibility and infectivity.
"""

from functools import cached_property

import numpy as np

from netdemic._support.arrays import Floats, Ints, ratio, totals
from netdemic.diseases.exposure import exposures
from netdemic.populations.correlated import Correlated
from netdemic.populations.degrees import Degrees
from netdemic.populations.groups import Groups
from netdemic.populations.network import Network, derived
from netdemic.populations.weighted import Weighted, weight_classes
from netdemic.solving.census import pairs_on_graph
from netdemic.solving.model import Branching
from netdemic.solving.problem import Problem
from netdemic.solving.roots import growth_root, largest_fixed_point, spectral_radius

Static = Degrees | Network | Correlated | Groups | Weighted


def class_of(population: Static) -> Ints:
    """The class of each cohort."""
    cohorts = population.cohorts()
    if isinstance(population, Correlated):
        return np.arange(len(cohorts.share))
    return np.zeros(len(cohorts.share), np.int32) if cohorts.group is None else cohorts.group


def factors_of(population: Static) -> tuple[Floats, Floats]:
    """Each class's susceptibility and infectivity; a single 1 where none is given."""
    known = population.factors if isinstance(population, Network | Groups) else {}
    if isinstance(population, Network):
        known = {name: population.cohorts().per_group(each) for name, each in known.items()}
    return known.get("susceptibility", np.ones(1)), known.get("infectivity", np.ones(1))


@derived
def _kinds(population: Static) -> tuple[int, Ints, Floats, Ints, Floats]:
    """How many classes; each kind's class and degree; each cohort's kind; each kind's share."""
    cohorts, classes = population.cohorts(), class_of(population)
    width = int(cohorts.degree.max()) + 1
    keys, kind = np.unique(classes.astype(int) * width + cohorts.degree, return_inverse=True)
    owner, k, kind = keys // width, (keys % width).astype(float), kind.astype(np.int32)
    return int(classes.max()) + 1, owner, k, kind, totals(kind, cohorts.share)


@derived
def _all_pairs(network: Network) -> Floats:
    count, _, k, _, people = _kinds(network)
    if count == 1:
        return np.array([[k @ people]])
    everyone = np.ones(network.num_nodes)
    return pairs_on_graph(network.adjacency, class_of(network), count, everyone, everyone)


def _pairs(problem: Problem[Static], network: Network, count: int) -> list[Floats]:
    """[SS] and [SI] between each two classes."""
    s, i, _ = problem.shares
    if problem.alike:
        return [s[0] * x[0] * _all_pairs(network) for x in (s, i)]
    return [pairs_on_graph(network.adjacency, class_of(network), count, s, x) for x in (s, i)]


class Classes:
    """A start on such a population. A kind is the people of one class and one degree.

    Attributes:
        owner, k: Each kind's class and degree, in that order.
        s, i, r: Each kind's proportions of the population at time 0.
        stubs: The stubs of each class's susceptible people.
        phi_s: The chance that such a stub leads from the row's class to a susceptible of the
            column's class.
        phi_i: The chance that it leads to a first case of the column's class.
        susceptibility, infectivity: Of each class, or one number for all.
    """

    def __init__(self, problem: Problem[Static]) -> None:
        population, self.disease = problem.population, problem.disease
        self.count, self.owner, self.k, kind, people = _kinds(population)
        self.s, self.i, self.r = (
            x[0] * people if problem.alike else totals(kind, population.cohorts().share * x)
            for x in problem.shares
        )
        self.weights, self.chances = weight_classes(population)
        self.stubs = self.per_class(self.k * self.s)
        if isinstance(population, Network):
            ss, si = (
                ratio(x, self.stubs[:, None]) for x in _pairs(problem, population, self.count)
            )
        else:
            partners = getattr(population, "partner_degrees", getattr(population, "mixing", [[1]]))
            per_stub = ratio(partners, self.per_class(self.k * (self.s + self.i + self.r)))
            ss, si = per_stub * self.stubs, per_stub * self.per_class(self.k * self.i)
        self.phi_s, self.phi_i = ss, si
        self.susceptibility, self.infectivity = factors_of(population)

    def per_class(self, values: Floats) -> Floats:
        """Add the kinds up."""
        return totals(self.owner, values, self.count)

    @cached_property
    def by_stub(self) -> Floats:
        """The chance that a susceptible partner of a given class is of each kind."""
        return ratio(self.k * self.s, self.stubs[self.owner])

    @cached_property
    def onward(self) -> Floats:
        """The further stubs that a stub of the row's class opens in the column's class."""
        return self.phi_s * self.per_class(self.by_stub * (self.k - 1))

    def transmissibility(self, growth: float = 0.0, betas: Floats | None = None) -> Floats:
        """The chance that a case of the column's class transmits along an edge to the row's.

        With `betas`, there is such a table for each.
        """
        factors = np.outer(self.susceptibility, self.infectivity)
        scaled = np.multiply.outer(self.disease.beta if betas is None else betas, factors)
        each = self.disease.course.transmissibility(scaled[..., None] * self.weights, growth)
        if factors.any():
            each[..., factors == 0, :] = 0  # However fast cases dwindle, nothing passes there.
        return np.asarray((each * self.chances).sum(axis=-1))

    def reproduction_number(self, growth: float = 0.0) -> float:
        """The spectral radius of the next-generation matrix, discounted at that rate of growth."""
        return self._radius(self.transmissibility(growth))

    def reproduction_numbers(self, betas: Floats) -> Floats:
        if self.susceptibility.size > 1 or self.infectivity.size > 1:
            return np.array([self._radius(self.transmissibility(betas=beta)) for beta in betas])
        return self.transmissibility(betas=betas).ravel() * self._plain_radius

    def _radius(self, chance: Floats) -> float:
        if np.isinf(chance).any():
            return np.inf
        if chance.size == 1:
            return float(chance[0, 0]) * self._plain_radius
        return spectral_radius(chance * self.onward)

    @cached_property
    def _plain_radius(self) -> float:
        return spectral_radius(self.onward)

    def reached(self, chance: Floats, spared: int) -> tuple[Floats, Floats]:
        """1 − (1 − chance)^(k − spared) for each kind (the last axis), and its derivative."""
        others = np.maximum(self.k - spared, 0)
        logs = np.log1p(-np.minimum(chance[..., self.owner], 1 - 1e-16))
        return -np.expm1(others * logs), others * np.exp((others - 1) * logs)


def growth_rate(problem: Problem[Static]) -> float:
    """The root of the Euler–Lotka equation."""
    return growth_root(Classes(problem).reproduction_number, problem.disease)


def final_size(problem: Problem[Static]) -> float:
    """In the end 1 − θ = T × (the chance that the partner is ever infected)."""
    classes = Classes(problem)
    chance = classes.transmissibility()
    first, later = (chance * classes.phi_i).sum(axis=1), chance * classes.phi_s

    def step(transmitted: Floats) -> tuple[Floats, Floats]:
        lost, slope = (
            classes.per_class(classes.by_stub * part) for part in classes.reached(transmitted, 1)
        )
        return first + later @ lost, later * slope

    transmitted = largest_fixed_point(step, classes.count, seeded=problem.infected > 0)
    return float(classes.i.sum() + classes.s @ classes.reached(transmitted, 0)[0])


def probability(problem: Problem[Static]) -> float:
    """The survival of the branching process, in which one hazard governs all of a case's edges."""
    classes, disease = Classes(problem), problem.disease
    values, weights = exposures(disease.course)
    # Partners who are equally susceptible are taken together, as one level.
    each = np.broadcast_to(classes.susceptibility, classes.count)
    levels, level = np.unique(each, return_inverse=True)
    member = level[:, None] == np.arange(len(levels))
    rates = np.multiply.outer(np.outer(classes.infectivity, levels), disease.beta * classes.weights)
    # By the case's exposure, the case's class and the partner's level.
    infecting = np.array([-np.expm1(-value * rates) @ classes.chances for value in values])
    by_kind = infecting[:, classes.owner] if len(rates) > 1 else infecting

    def reached(survival: Floats, spared: int) -> tuple[Floats, Floats]:
        """Given the chance that the infection of a partner of each class goes on for ever."""
        onward = classes.phi_s @ (survival[:, None] * member)
        return classes.reached((infecting * onward).sum(axis=2), spared)

    def step(survival: Floats) -> tuple[Floats, Floats]:
        kept, slope = reached(survival, 1)
        slopes = np.einsum("x,xn,xnl->nl", weights, slope * classes.by_stub, by_kind)
        by_class = np.column_stack([classes.per_class(column) for column in slopes.T])
        return classes.per_class(classes.by_stub * (weights @ kept)), classes.phi_s * by_class[
            :, level
        ]

    survival = weights @ reached(largest_fixed_point(step, classes.count), 0)[0]
    return float(ratio(classes.s @ survival, classes.s.sum()))


BRANCHING = Branching[Static](
    lambda problem: Classes(problem).reproduction_number(),
    final_size,
    probability,
    at_betas=lambda problem, betas: Classes(problem).reproduction_numbers(betas),
)
