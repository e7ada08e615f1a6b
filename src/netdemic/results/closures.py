"""The verdicts on the paper's closures."""

from dataclasses import asdict, dataclass

from netdemic._support.display import Displayed, Table
from netdemic._support.files import Record

_MODELS = {
    "triples": ("basic-pairwise",),
    "star": ("basic-effective-degree",),
    "pairs": ("compact-pairwise", "reduced-effective-degree", "ebcm"),
    "strong_pairs": ("compact-effective-degree",),
}


@dataclass(frozen=True)
class Closure:
    """One closure, judged by the clearest of its tests.

    Attributes:
        holds: Whether `departure` is within `noise`. On a small network that says little.
        departure: The size of a correlation that the closure takes to be 0.
        noise: How large chance alone could make it.
        about: What is correlated.
    """

    holds: bool
    departure: float
    noise: float
    about: str


@dataclass(frozen=True, repr=False)
class Closures(Displayed):
    """The result of `check_closures`. Pairs includes triples and star, and strong pairs all."""

    triples: Closure
    star: Closure
    pairs: Closure
    strong_pairs: Closure
    settings: Record

    def by_name(self) -> dict[str, Closure]:
        """The four closures."""
        return {name: getattr(self, name) for name in _MODELS}

    @property
    def valid_models(self) -> tuple[str, ...]:
        """Those of the paper's six models whose closure holds. All assume no short cycles too."""
        return tuple(
            m for name, each in self.by_name().items() if each.holds for m in _MODELS[name]
        )

    def to_dict(self) -> Record:
        """As plain data."""
        return asdict(self) | {"valid_models": list(self.valid_models)}

    def _tables(self) -> list[Table]:
        rows = (
            (name, "holds" if each.holds else "fails", each.departure, each.noise, each.about)
            for name, each in self.by_name().items()
        )
        return [Table(rows, ("Closure", "Verdict", "Departure", "Noise", "Correlated"))]

    def __repr__(self) -> str:
        verdicts = (f"{n} {'holds' if c.holds else 'fails'}" for n, c in self.by_name().items())
        return f"Closures({', '.join(verdicts)})"
