"""The arguments of `forecast`, checked, and the people whom they lead to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from netdemic._support import checks
from netdemic._support.arrays import Floats, Times
from netdemic._support.files import Record
from netdemic.analysis.isolating import isolated
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.measures.base import Measure, Measures, as_measures, described
from netdemic.measures.campaign import Campaign
from netdemic.measures.shortening import why_no_equations
from netdemic.models import registry
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Description, Population, PopulationLike
from netdemic.populations.network import RandomNetwork
from netdemic.populations.timed import summed
from netdemic.report.clock import Clock, Date, note_replay, units_of
from netdemic.results.settings import record
from netdemic.simulation.spread import Spread, Uncertain, split
from netdemic.starts.start import Start, as_start

SAMPLE = 50_000  # People drawn from a description that has no exact model.


@dataclass(frozen=True)
class Question:
    """What a forecast is asked."""

    population: Population
    disease: Disease
    spread: Spread | None
    start: Start
    measures: tuple[Measure, ...]
    tolerance: float
    seed: int
    times: Floats | None
    models: Sequence[str] | None
    max_runs: int | None
    threads: int | None
    major: int | None
    num_nodes: int | None
    clock: Clock

    @classmethod
    def of(
        cls,
        population: PopulationLike,
        disease: Uncertain,
        start: Start,
        *,
        measures: Measures,
        tolerance: float,
        seed: int | None,
        times: Times | None,
        models: Sequence[str] | None,
        max_runs: int | None,
        threads: int | None,
        major: int | None,
        num_nodes: int | None,
        time_unit: str | None,
        start_date: Date | None,
    ) -> Question:
        """From the arguments of `forecast`."""
        population, start = as_population(population), as_start(start)
        clock = Clock.settle(time_unit, start_date, units_of(population, disease))
        note_replay(clock, population)
        best, spread = split(disease)
        if spread and num_nodes is None and isinstance(population, Description):
            num_nodes = spread.num_nodes
        names = [models] if isinstance(models, str) else models
        for name in names or ():
            registry.forms(name)
        return cls(
            population,
            best,
            spread,
            start,
            as_measures(measures),
            tolerance=checks.positive("tolerance", tolerance),
            seed=checks.seed(seed),
            times=checks.times(times),
            models=names,
            max_runs=None if max_runs is None else checks.whole("max_runs", max_runs, minimum=2),
            threads=threads,
            major=major,
            num_nodes=num_nodes,
            clock=clock,
        )

    @cached_property
    def people(self) -> Population | None:
        """Those to simulate; None for a description that has an exact model."""
        population, measures, size = self.population, self.measures, self.num_nodes
        if not isinstance(population, Description):
            if size is not None:
                raise InputError(f"{population!r} has its own people. Leave num_nodes out.")
            return population
        if size is None and any(isinstance(measure, Campaign) for measure in measures):
            raise InputError(
                "A Campaign counts its doses in people, so say how many there are: num_nodes "
                "(--num-nodes)."
            )
        if size is None and why_no_equations(population, self.disease, measures) is None:
            held = isolated(population, self.disease, measures, "ebcm")
            if registry.why_not("ebcm", population, held) is None:
                return None
        return population.sample(SAMPLE if size is None else size, self.seed)

    @property
    def subject(self) -> Population:
        """What the forecast is of: a sample if one was asked for."""
        return self.people if self.people and self.num_nodes else self.population

    @cached_property
    def modelled(self) -> Population:
        """What the models are given."""
        return summed(self.subject).modelled

    @property
    def redrawn(self) -> RandomNetwork | None:
        """The description, if each run gets a network of its own. Named people prevent that."""
        start = self.start.describe()
        names = "nodes" in (start["kind"], (start["vaccination"] or {}).get("strategy"))
        return self.population if isinstance(self.population, RandomNetwork) and not names else None

    @property
    def settings(self) -> Record:
        """What would reproduce the forecast."""
        names = ("models", "seed", "tolerance", "max_runs", "major", "num_nodes")
        options = {name: getattr(self, name) for name in names}
        settings = record(self.subject, self.disease, self.start, self.times, **options)
        settings |= described(self.measures) | self.clock.describe() | self.disease.calibration
        return settings | (self.spread.describe() if self.spread else {})
