"""The reasons not to trust a fit, in words."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.text import counted, figure
from netdemic.fitting.counts import Counts
from netdemic.fitting.posterior import Posterior, box_of
from netdemic.fitting.unknowns import Range
from netdemic.report.fit.words import label

_FEWEST_DRAWS, _HEAVIEST_TAIL, _MOST_NOISE = 100, 0.7, 2.0
_ALIKE = 0.9  # The correlation beyond which two parameters are not told apart.
_RARE = 0.005  # Counts that the model gives less often than this do not resemble it.
# Ends that a user could not widen, and at which the estimate means just what it says.
_NATURAL = {("dispersion", "upper"), ("background", "lower")}


def doubts_of(posterior: Posterior, ranges: Mapping[str, Range], counts: Counts) -> list[str]:
    """The gravest first."""
    return [
        *_of_the_model(posterior, counts),
        *_of_the_sampler(posterior.diagnostics),
        *_of_the_ranges(posterior, ranges),
        *_of_pairs(np.log(posterior.draws), [*ranges]),
    ]


def has_converged(diagnostics: Record) -> bool:
    """A heavy tail matters less once the draws are many."""
    draws, tail = diagnostics["effective_draws"], diagnostics["pareto_k"]
    light = tail is not None and tail <= _HEAVIEST_TAIL
    return bool(draws >= (_FEWEST_DRAWS if light else 3 * _FEWEST_DRAWS))


def _of_the_sampler(diagnostics: Record) -> Iterator[str]:
    if not has_converged(diagnostics):
        yield (
            f"The sampler has not converged: its points are worth "
            f"{diagnostics['effective_draws']:.0f} draws, and their Pareto k is "
            f"{diagnostics['pareto_k']:.2g}. The intervals may be wrong. Estimate fewer "
            "parameters, or narrow their ranges."
        )
    if diagnostics.get("likelihood_sd", 0) > _MOST_NOISE:
        yield (
            f"Even with {diagnostics['particles']:,} particles the likelihood is noisy, since few "
            "runs follow the counts. Allow for negative-binomial noise or a background."
        )


def _of_the_ranges(posterior: Posterior, ranges: Mapping[str, Range]) -> Iterator[str]:
    box = box_of(ranges)
    places = (np.log(posterior.draws) - box[:, 0]) / np.ptp(box, axis=1)
    for (name, (low, high)), place in zip(ranges.items(), places.T, strict=True):
        if np.ptp(np.quantile(place, [0.05, 0.95])) > 0.75 and name != "dispersion":
            yield (
                f"The counts say little about {name}: its interval fills most of its range, "
                f"{figure(low)} to {figure(high)}."
            )
            continue
        for side, end, near in (("lower", low, place < 0.02), ("upper", high, place > 0.98)):
            if near.mean() > 0.04 and (name, side) not in _NATURAL:
                advice = _widen(name, low, high, side)
                yield f"{name} lies at the {side} edge of its range, {figure(end)}.{advice}"


def _widen(name: str, low: float, high: float, side: str) -> str:
    end, wider = (low, (low / 10, high)) if side == "lower" else (high, (low, high * 10))
    limited = name in ("reporting", "first_cases")
    if limited and end == 1:
        return ""
    bounded = limited and (name, side) != ("reporting", "lower")
    example = f", as with {name}={wider[0]:.2g}:{wider[1]:.2g} in --estimate" * (not bounded)
    meaning = f" It is the {label(name)}." * (name == "lead")
    return f"{meaning} Widen the range{example}: the estimates and the prediction may move a lot."


def _of_pairs(logs: Floats, names: list[str]) -> Iterator[str]:
    varied = np.flatnonzero(np.ptp(logs, axis=0))
    for i, j in itertools.combinations(varied, 2):
        if abs(correlation := np.corrcoef(logs[:, i], logs[:, j])[0, 1]) > _ALIKE:
            yield (
                f"The counts cannot tell {names[i]} and {names[j]} apart (correlation "
                f"{correlation:.2f}): a change in one makes up for the other. Give one of them, "
                "if it is known."
            )


def _of_the_model(posterior: Posterior, counts: Counts) -> Iterator[str]:
    """Each count is placed among those that the model gives, as a normal score."""
    below, through = posterior.tails.T
    rarity, size = 2 * np.minimum(through, 1 - below), len(below)
    scores = special.ndtri(np.clip((below + through) / 2, 1e-6, 1 - 1e-6))
    outside, worst = int((rarity < 0.1).sum()), int(rarity.argmin())
    runs = scores[1:] @ scores[:-1] / max(scores @ scores, size / 2)
    reasons = []
    if rarity[worst] * size < _RARE:
        time, count = counts.t[counts.known][worst], counts.values[counts.known][worst]
        side = "high" if scores[worst] > 0 else "low"
        reasons.append(f"the count of {count:g} {counts.when(time)} is far too {side} for it")
    if outside and special.bdtrc(outside - 1, size, 0.1) < _RARE:
        reasons.append(f"{outside} of {counted(size, 'count')} lie outside its 90% range")
    if runs * math.sqrt(size) > -special.ndtri(_RARE):
        reasons.append("the counts stay above it and below it for long stretches")
    if posterior.best.get("dispersion", math.inf) < 1:
        reasons.append("it leaves most of their rise and fall to noise")
    if reasons:
        yield (
            f"The fitted model does not resemble the counts: {'; '.join(reasons)}. Do not rely on "
            "its intervals. Look at the plot, and consider other periods, a schedule, a delay or "
            "more noise."
        )
