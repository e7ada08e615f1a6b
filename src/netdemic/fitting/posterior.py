"""What either method finds."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.files import Record
from netdemic.errors import InputError
from netdemic.fitting.observing import INCIDENCE
from netdemic.fitting.study import Study
from netdemic.fitting.unknowns import Range

DRAWS = 1000


class Posterior(NamedTuple):
    """Equally weighted draws.

    Attributes:
        draws: Draw × parameter.
        diagnostics: The method's own figures, as `Fit.diagnostics` has them.
        tails: For each known count, the chance of a lower one, and of one that is no higher.
        histories: A filter's, for each draw: the filter's number, the infections at the last count,
            and the particle's number at each count.
    """

    best: dict[str, float]
    draws: Floats
    diagnostics: Record
    tails: Floats
    histories: Ints


def box_of(ranges: Mapping[str, Range]) -> Floats:
    """The ranges in logarithms, a row each."""
    return np.asarray(np.log([*ranges.values()]))


def named(names: Sequence[str] | Mapping[str, Range], numbers: Floats) -> dict[str, float]:
    """The parameters' values by name."""
    return dict(zip(names, numbers.tolist(), strict=True))


def cannot_produce(study: Study, index: int) -> InputError:
    """The error for the known count of this index, which had no chance at any values tried."""
    counts = study.counts
    time, count = counts.t[counts.known][index], counts.values[counts.known][index]
    early = study.observer.observed == INCIDENCE and time <= study.observer.delay.mean
    advice = (
        "It comes too soon after the first cases, given the delay. Estimate or raise lead (--lead)."
        if early
        else "The outbreak may be over by then, or not reach so many people. Check the population, "
        "the first cases and the periods; widen the ranges; or allow for cases from elsewhere "
        "with background (--background)."
    )
    return InputError(
        f"The model cannot produce these counts: at no values that were tried did it give "
        f"{count:g} {counts.when(time)}, after those before. {advice}"
    )
