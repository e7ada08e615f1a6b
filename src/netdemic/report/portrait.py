"""What a report says of a forecast's people, inputs and answer, apart from its figures."""

import heapq
from functools import cached_property
from pathlib import PurePath

import numpy as np

from netdemic._support.arrays import Floats, Ints, totals
from netdemic.populations.network import Network
from netdemic.populations.timed import untimed
from netdemic.report import verdicts, words
from netdemic.results.findings import Findings
from netdemic.results.typical import Example, examples

MOST_LISTED = 10
_MAX_DRAWN_PEOPLE, _MAX_DRAWN_EDGES = 499, 12_000


class Portrait:
    """All that needs the population or the start. A loaded forecast has `told` it already."""

    def __init__(self, forecast: Findings) -> None:
        self._forecast = forecast
        vars(self).update(forecast.told)

    @cached_property
    def answer(self) -> list[str]:
        return words.answer(self._forecast)

    @cached_property
    def source(self) -> list[str]:
        return words.source(self._forecast)

    @cached_property
    def verdict(self) -> list[str]:
        return verdicts.verdict(self._forecast)

    @cached_property
    def subject(self) -> str:
        """The population's file, or else the population."""
        file = getattr(self._forecast.population, "reading", {}).get("file")
        return PurePath(file).name if file else self.inputs["Population"]

    @cached_property
    def inputs(self) -> dict[str, str]:
        """Each in a line."""
        made = self._forecast
        nouns = {"Population": made.population, "Disease": made.disease, "Start": made.start}
        measures = {"Measures": "; ".join(map(repr, made.measures))} if made.measures else {}
        return {name: repr(noun) for name, noun in nouns.items()} | measures

    @cached_property
    def notes(self) -> list[str]:
        return list(getattr(self._forecast.population, "notes", ()))

    @cached_property
    def degrees(self) -> tuple[Floats, Floats] | None:
        """The numbers of partners, and the share of people with each. None if a file lacks them."""
        cohorts = self._forecast.population.cohorts()
        values, index = np.unique(cohorts.degree, return_inverse=True)
        shares = totals(index, cohorts.share)
        return values[shares > 1e-7].astype(float), shares[shares > 1e-7]

    @cached_property
    def outbreaks(self) -> list[Example]:
        """Runs to draw, the most typical first. There are none without runs."""
        runs, outlook = self._forecast.typical_runs, self._forecast.outlook
        if runs is None or not runs.holds("tallies") or outlook.final_size is None:
            return []
        return examples(runs, outlook.peak, outlook.peak_time, outlook.final_size)

    @cached_property
    def edges(self) -> Ints | None:
        """Those of a network that has risks, and is small enough to draw."""
        if (network := self._network) is None or network.num_nodes > _MAX_DRAWN_PEOPLE:
            return None
        return network.edges if network.num_edges <= _MAX_DRAWN_EDGES else None

    @cached_property
    def people(self) -> list[tuple[str, int | None, float]]:
        """The most at risk, but for named first cases; or with reinfection, the longest ill."""
        forecast = self._forecast
        if (network := self._network) is None or forecast.risks is None:
            return []
        risk = forecast.risks if forecast.time_ill is None else forecast.time_ill
        chosen = forecast.start.shares(network).infected * (forecast.time_ill is None)
        others = np.flatnonzero(chosen < 1).tolist()
        top = heapq.nlargest(MOST_LISTED, others, key=lambda u: (risk[u], network.degrees[u]))
        return [(str(network.labels[u]), int(network.degrees[u]), float(risk[u])) for u in top]

    @property
    def _network(self) -> Network | None:
        people = untimed(self._forecast.population)
        return people if isinstance(people, Network) and self._forecast.risks is not None else None
