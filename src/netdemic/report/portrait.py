"""What a report says of a forecast's people, inputs and answer, apart from its figures."""

import heapq
from functools import cached_property

import numpy as np

from netdemic._support.arrays import Floats, Ints, totals
from netdemic._support.files import Record
from netdemic.populations.network import Network
from netdemic.populations.timed import untimed
from netdemic.report import verdicts, words
from netdemic.report.plain import risk
from netdemic.report.plain.headline import Headline
from netdemic.report.plain.parts import Point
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
    def headline(self) -> list[Point]:
        """The first screen's questions. A file of release 0.1.0 has only `caveats`."""
        if self._forecast.start.infects_everyone:
            text = "Everyone is infected from the start, so there is nobody to spread it to."
            return [Point("How many", "Everyone", text)]
        head = Headline(self._forecast)
        first = [head.likely(), head.many(), head.soon()]
        if self._forecast.runs is None:  # Its chance is of another start, and so comes later.
            first.append(first.pop(0))
        points = *first, head.lasting(), self._who, head.helps()
        return [*filter(None, points)]

    @cached_property
    def caveats(self) -> list[str]:
        return Headline(self._forecast).caveats()

    @property
    def answer(self) -> list[str]:
        return [*(point.text for point in self.headline), *self.caveats]

    @property
    def _who(self) -> Point | None:
        if groups := risk.by_group(self._forecast):
            return risk.among_groups(groups, self._forecast)
        if (network := self._network) is None:
            return None
        others, shares = self._at_risk(network)
        return risk.among_people(shares[others], network.degrees[others], self._forecast)

    @cached_property
    def source(self) -> list[str]:
        return words.source(self._forecast)

    @cached_property
    def verdict(self) -> list[str]:
        return words.how_fast(self._forecast) + verdicts.verdict(self._forecast)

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
    def scene(self) -> Record | None:
        """What the picture of the network shows."""
        from netdemic.report.network import scene

        return scene.make(self._forecast)

    @cached_property
    def edges(self) -> Ints | None:
        """Those of a network that has risks, and is small enough to save."""
        if (network := self._network) is None or network.num_nodes > _MAX_DRAWN_PEOPLE:
            return None
        return network.edges if network.num_edges <= _MAX_DRAWN_EDGES else None

    @cached_property
    def people(self) -> list[tuple[str, int | None, float]]:
        """The most at risk, but for named first cases; or with reinfection, the longest ill."""
        if (network := self._network) is None:
            return []
        (others, shares), partners = self._at_risk(network), network.degrees
        top = heapq.nlargest(MOST_LISTED, others.tolist(), key=lambda u: (shares[u], partners[u]))
        return [(str(network.labels[u]), int(partners[u]), float(shares[u])) for u in top]

    def _at_risk(self, network: Network) -> tuple[Ints, Floats]:
        """Those who are not sure to be first cases, and everyone's risk or time ill."""
        forecast = self._forecast
        shares = forecast.risks if forecast.time_ill is None else forecast.time_ill
        assert shares is not None
        chosen = forecast.start.shares(network).infected * (forecast.time_ill is None)
        return np.flatnonzero(chosen < 1), shares

    @property
    def _network(self) -> Network | None:
        people = untimed(self._forecast.population)
        return people if isinstance(people, Network) and self._forecast.risks is not None else None
