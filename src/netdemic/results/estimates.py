"""What a fit finds, as data for its words, its plots and its page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.statistics import Estimate

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)


class Course(NamedTuple):
    """The outbreak at the times of the counts, and at some after them.

    Attributes:
        reported, infections: `LEVELS` × time.
        ahead: The median and 90% range of each after the last count: their sum, or for counts of
            the people in a state, the last report.
        final_sizes: Each run's; empty where immunity wanes.
    """

    t: Floats
    reported: Floats
    infections: Floats
    ahead: Mapping[str, Estimate]
    final_sizes: Floats


class Action(NamedTuple):
    """A plan that begins at the last count, up to the last time that is predicted.

    Attributes:
        measures: As they describe themselves.
        infections: The median and 90% range of the further ones.
        averted: Their mean, taken from that of doing nothing, with a 95% confidence interval.
    """

    name: str
    measures: list[Record]
    infections: Estimate
    averted: Estimate


@dataclass(frozen=True, eq=False)
class Estimates:
    """A fit, with everything worked out.

    Attributes:
        counts: The data, at the first of the course's times. NaN is missing.
        origin: The date of time 0, if the counts have dates.
        draws: Of the parameters, and of the figures that follow from them.
        sources: The model of each such figure.
        disease: That at `best`, as it describes itself.
    """

    counts: Floats
    origin: str | None
    course: Course
    best: Mapping[str, float]
    draws: Mapping[str, Floats]
    intervals: Mapping[str, Estimate]
    sources: Mapping[str, str]
    doubts: tuple[str, ...]
    diagnostics: Record
    num_nodes: int
    inputs: Mapping[str, str]
    settings: Record
    command: str | None
    disease: Record
    actions: tuple[Action, ...] = ()

    @property
    def seed(self) -> int:
        """That of the fit."""
        return int(self.settings["seed"])
