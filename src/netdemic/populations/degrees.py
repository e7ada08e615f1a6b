"""The configuration model: a large random population known by its degrees alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats, Ints, frozen
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.populations.arguments import as_symmetric
from netdemic.populations.base import Cohorts, Graph
from netdemic.populations.network import Network, RandomNetwork
from netdemic.populations.sampling import wiring

MAX_DEGREE = 10**7
_TAIL = 1e-13  # The share of ⟨K²⟩ that cutting an endless distribution may lose.


class Degrees(RandomNetwork):
    """A degree distribution, `{degree: probability}`, with partners chosen at random."""

    def __init__(self, probabilities: Mapping[int, float]) -> None:
        checks.mapping("The degrees", probabilities, "{2: 0.8, 3: 0.2}")
        values = np.array([check_degree("A degree", k) for k in probabilities], dtype=np.int64)
        self._set(values, checks.distribution("degree probabilities", probabilities.values()))

    def _set(self, values: Ints, weights: Floats, recipe: Record | None = None) -> None:
        order = np.argsort(values)
        order = order[weights[order] > 0]
        self._values = frozen(values[order].astype(np.int64))
        self._probabilities: Floats = frozen(weights[order] / weights.sum())
        self._recipe = recipe
        self._notes: tuple[str, ...] = ()

    @classmethod
    def _of(cls, values: Ints, weights: Floats, **recipe: object) -> Degrees:
        degrees = cls.__new__(cls)
        degrees._set(values, weights, recipe or None)
        return degrees

    @classmethod
    def poisson(cls, mean: float) -> Degrees:
        """Everyone is equally likely to meet everyone else, as in an Erdős–Rényi graph."""
        mean = checks.non_negative("mean", mean)
        values, weights = _by_ratio(lambda k: mean / (k + 1), mean)
        return cls._of(values, weights, family="poisson", mean=mean)

    @classmethod
    def regular(cls, degree: int) -> Degrees:
        """Everyone has the same number of partners."""
        degree = check_degree("degree", degree)
        return cls._of(np.array([degree]), np.ones(1), family="regular", degree=degree)

    @classmethod
    def negative_binomial(cls, mean: float, dispersion: float) -> Degrees:
        """Variance mean + mean²/dispersion: the smaller the dispersion, the larger the hubs."""
        mean, r = checks.non_negative("mean", mean), checks.positive("dispersion", dispersion)
        values, weights = _by_ratio(lambda k: (k + r) / (k + 1) * mean / (mean + r), mean)
        return cls._of(values, weights, family="negative_binomial", mean=mean, dispersion=r)

    @classmethod
    def power_law(
        cls, exponent: float, max_degree: int, min_degree: int = 1, cutoff: float | None = None
    ) -> Degrees:
        """P(k) ∝ k^−exponent, times exp(−k/cutoff) if there is a cutoff."""
        exponent = checks.non_negative("exponent", exponent)
        lowest = check_degree("min_degree", min_degree, minimum=1)
        highest = check_degree("max_degree", max_degree, minimum=lowest)
        values = np.arange(lowest, highest + 1)
        logs = -exponent * np.log(values)
        if cutoff is not None:
            logs -= values / checks.positive("cutoff", cutoff)
        recipe = {"exponent": exponent, "max_degree": highest, "min_degree": lowest}
        weights = np.exp(logs - logs.max())
        return cls._of(values, weights, family="power_law", **recipe, cutoff=cutoff)

    @classmethod
    def from_sample(cls, counts: Iterable[int]) -> Degrees:
        """From each surveyed person's number of partners."""
        if isinstance(counts, Mapping | str) or not isinstance(counts, Iterable):
            raise InputError(
                "from_sample takes one number of partners per person, such as [2, 0, 5]. "
                "For a table, use Degrees({degree: probability})."
            )
        answers = [check_degree("Each number of partners", count) for count in counts]
        if not answers:
            raise InputError("The sample is empty. Give at least one number of partners.")
        values, people = np.unique(answers, return_counts=True)
        return cls._of(values, people.astype(float))

    @classmethod
    def from_network(cls, network: Network | Graph) -> Degrees:
        """The degrees of a real graph, without the rest of its structure."""
        people = np.bincount(as_symmetric(network, "Degrees").degrees)
        return cls._of(np.arange(len(people)), people.astype(float))

    @property
    def values(self) -> Ints:
        """The degrees that occur, in increasing order."""
        return self._values

    @property
    def probabilities(self) -> Floats:
        """The probability of each of `values`."""
        return self._probabilities

    @property
    def notes(self) -> tuple[str, ...]:
        """How the file was read, if there was one."""
        return self._notes

    @property
    def mean(self) -> float:
        """⟨K⟩."""
        return float(self.probabilities @ self.values)

    @property
    def variance(self) -> float:
        """⟨K²⟩ − ⟨K⟩²."""
        return float(self.probabilities @ (self.values - self.mean) ** 2)

    @property
    def excess_degree(self) -> float:
        """⟨K² − K⟩/⟨K⟩: how many other partners a partner has on average."""
        pairs = float(self.probabilities @ (self.values * (self.values - 1.0)))
        return pairs / self.mean if pairs else 0.0

    @property
    def max_degree(self) -> int:
        """The largest degree. An endless distribution is cut where the rest is negligible."""
        return int(self.values[-1])

    def draw(self, count: int, rng: np.random.Generator) -> Ints:
        """Independent degrees whose sum is even, if redrawing one of them can make it so."""
        degrees: Ints = rng.choice(self.values, size=count, p=self.probabilities)
        if degrees.sum() % 2:
            person = rng.integers(count)
            other = self.probabilities * (self.values % 2 != degrees[person] % 2)
            if other.any():
                degrees[person] = rng.choice(self.values, p=other / other.sum())
        return degrees

    def _draw(self, size: int, seed: int) -> Network:
        """Loops and repeats are rewired, so that the drawn degrees are kept."""
        rng = np.random.default_rng(seed)
        drawn = self.draw(size, rng)
        stubs = wiring.shuffled_stubs(np.arange(size), np.minimum(drawn, size - 1), rng)
        pairs = stubs[: len(stubs) // 2 * 2].reshape(-1, 2)
        return wiring.simple_graph(pairs, size, rng, unmatched=int(drawn.sum()) - pairs.size)

    def cohorts(self) -> Cohorts:
        return Cohorts(self.probabilities, self.values)

    def describe(self) -> Record:
        if self._recipe:
            return {"kind": "Degrees", **self._recipe}
        table = {"values": self.values.tolist(), "probabilities": self.probabilities.tolist()}
        return {"kind": "Degrees", **table}

    def __repr__(self) -> str:
        if self._recipe:
            family, *settings = self._recipe.items()
            listed = ", ".join(f"{name}={value:g}" for name, value in settings if value is not None)
            return f"Degrees.{family[1]}({listed})"
        return f"Degrees(mean {self.mean:.4g}, from {self.values[0]} to {self.max_degree})"


ByDegree = Degrees | Network
"""What models that know only degrees are solved on."""


def as_degrees(value: object) -> Degrees:
    """An argument that is a `Degrees`, or its table."""
    if isinstance(value, Mapping):
        return Degrees(value)
    return checks.instance("degrees", value, Degrees, "Degrees.poisson(5) or {2: 0.8, 3: 0.2}")


def check_degree(name: str, value: object, minimum: int = 0) -> int:
    """A number of partners."""
    if (degree := checks.whole(name, value, minimum)) > MAX_DEGREE:
        raise InputError(f"{name} can be at most {MAX_DEGREE:,}, not {degree:,}.")
    return degree


def _by_ratio(step: Callable[[Floats], Floats], mean: float) -> tuple[Ints, Floats]:
    """The degrees and weights of an endless distribution with P(k + 1)/P(k) = step(k)."""
    if mean == 0:
        return np.zeros(1, dtype=np.int64), np.ones(1)
    length = 2 * int(mean) + 64
    while length <= MAX_DEGREE:
        k = np.arange(length, dtype=float)
        logs = np.concatenate([[0], np.cumsum(np.log(step(k[:-1])))])
        weights = np.exp(logs - logs.max())
        beyond = np.cumsum((weights * k**2)[::-1])[::-1]
        keep = (beyond > _TAIL * beyond[0]) & (np.cumsum(weights) > _TAIL * 1e-3)
        if not keep[length * 3 // 4 :].any():
            return np.flatnonzero(keep), weights[keep]
        length *= 2
    raise InputError(
        f"That distribution reaches degrees above {MAX_DEGREE:,}. Lower its mean or its spread."
    )
