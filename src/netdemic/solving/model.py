"""What a model file provides: its equations, their size, and any results that need no curve."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, Flag, auto
from typing import Generic

from netdemic._support.arrays import Floats
from netdemic.diseases.disease import Disease
from netdemic.solving.problem import P, Problem, System, Watch


class Diseases(Enum):
    """The diseases that a set of equations covers. All need durations made of stages."""

    SIR = "SIR"
    SIS = "SIS"
    LASTING = "any with lasting immunity"
    WANING = "any with waning immunity"
    ANY = "any"

    def cover(self, disease: Disease) -> bool:
        if self is Diseases.SIR:
            return disease.is_sir
        if self is Diseases.SIS:
            return disease.is_sis
        return self is Diseases.ANY or disease.course.wanes == (self is Diseases.WANING)


class Uses(Flag):
    """What equations can take into account."""

    NOTHING = 0
    SCHEDULE = auto()
    WEIGHTS = auto()
    MIXING = auto()  # Of a network's groups. Such equations are preferred on a grouped network.
    CHANCE = auto()  # The solution is the mean over all runs, fizzles included.
    DIRECTION = auto()
    GROUP_FACTORS = auto()  # Susceptibility and infectivity, if they are alike within each group.
    FACTORS = auto()  # The same, person by person.


@dataclass(frozen=True)
class Size(Generic[P]):
    """How large a system is, found without building it.

    Attributes:
        equations: Of the minimal system.
        cheaper: What to use instead of one that is too large.
        limit: The most equations that are solved.
        too_large: Why the system is past a limit of its own, if it is.
        effort: The work of one evaluation, in equations' worth, if it is more than `equations`.
        affordable: The effort beyond which a forecast solves it only on request.
        last_resort: Whether a forecast solves it only if no cheaper model is accurate.
    """

    equations: Callable[[P, Disease], int]
    cheaper: str = "Use 'ebcm', which gives the same curve when the first cases are random"
    limit: int = 200_000
    too_large: Callable[[P, Disease], str | None] | None = None
    effort: Callable[[P, Disease], int] | None = None
    affordable: int = 100_000
    last_resort: bool = False

    def objection(self, population: P, disease: Disease) -> str | None:
        """Why the system is refused, if it is."""
        reason = self.too_large and self.too_large(population, disease)
        if not reason and (equations := self.equations(population, disease)) > self.limit:
            reason = f"it needs {equations:,} equations, and the limit is {self.limit:,}"
        return f"{reason}. {self.cheaper}" if reason else None


@dataclass(frozen=True)
class Growth(Generic[P]):
    """The early growth rate by a model's own `method`, at the disease's `beta`.

    Attributes:
        threshold: The critical `beta`, if there is a better way than a root of `rate`.
        among: The rate among the people whom a start leaves susceptible.
    """

    rate: Callable[[P, Disease], float]
    method: str = "eigenproblem"
    threshold: Callable[[P, Disease], float] | None = None
    among: Callable[[Problem[P]], float] | None = None


def growth_among(rate: Callable[[Problem[P]], float], method: str = "eigenproblem") -> Growth[P]:
    """The `Growth` of a method that can take the immune into account."""
    return Growth(lambda *given: rate(Problem.before_outbreak(*given)), method, among=rate)


@dataclass(frozen=True)
class Branching(Generic[P]):
    """What a model's branching process says, at a constant `beta`.

    Attributes:
        reproduction_number: Among the people whom the start leaves susceptible.
        final_size: If nobody is infected, it is the limit of a vanishing number of first cases.
        probability: The chance that one random susceptible first case sets off an epidemic.
        at_betas: The reproduction numbers at many values of beta, if that is quicker.
        any_duration: Whether these and the growth rate need no differential equations, and so
            hold for durations without stages too.
    """

    reproduction_number: Callable[[Problem[P]], float]
    final_size: Callable[[Problem[P]], float] | None = None
    probability: Callable[[Problem[P]], float] | None = None
    any_duration: bool = True
    at_betas: Callable[[Problem[P], Floats], Floats] | None = None


@dataclass(frozen=True)
class Model(Generic[P]):
    """One set of equations. Several may share a name; the first that applies is solved.

    Attributes:
        assumes: The closure, in a few words.
        endemic_level: The steady prevalence, if there is a better way than waiting for it.
        signed_stages: Whether it can follow the negative amounts in a chain for a fixed time.
        watch: From a problem and the length of its minimal state. It promises that `build` makes
            no use of beta, so that sweeps and fits build the system once for all values.
    """

    name: str
    assumes: str
    populations: tuple[type[P], ...]
    diseases: Diseases
    build: Callable[[Problem[P]], System]
    size: Size[P]
    uses: Uses = Uses.SCHEDULE
    growth: Growth[P] | None = None
    branching: Branching[P] | None = None
    endemic_level: Callable[[P, Disease], float] | None = None
    signed_stages: bool = True
    watch: Callable[[Problem[P], int], Watch] | None = None
