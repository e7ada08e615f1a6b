"""The draws of different people, runs, stays and jumps are exponential and independent."""

import itertools

import numpy as np
import pytest
from scipy import stats

from netdemic._support import streams
from netdemic._support.jit import kernel
from netdemic._support.streams import STEP
from netdemic.simulation.parts.transmissions import course_counter
from tests.support import Z

RUNS = PEOPLE = 512


@kernel
def _draws(key, stream, spacing):
    """Run × person × (two stays, then three jumps of the first and one of the second)."""
    found = np.empty((RUNS, PEOPLE, 6))
    for run in range(RUNS):
        streams.restart(stream, key, run)
        run_key = streams.bits(stream)
        for u in range(PEOPLE):
            course = course_counter(run_key, u * spacing)
            first, second = streams.branch(course), streams.branch(course + STEP)
            counters = course, course + STEP, first, first + STEP, first + STEP + STEP, second
            for draw in range(6):
                found[run, u, draw] = streams.inverted_at(counters[draw] + STEP)
    return found


@pytest.fixture(scope="module", params=[1, 4096], ids=["neighbours", "far apart"])
def draws(request):
    return _draws(streams.key_of(1), streams.new_stream(np.uint64(0)), request.param)


def dependence(first, second):
    """In standard errors: the worst of the correlation, and of a table of 16 × 16 equal cells."""
    first, second = np.exp(-first.ravel()), np.exp(-second.ravel())
    cells = np.bincount((first * 16).astype(int) * 16 + (second * 16).astype(int), minlength=256)
    table = stats.norm.isf(stats.chisquare(cells).pvalue)
    return max(abs(np.corrcoef(first, second)[0, 1]) * len(first) ** 0.5, abs(table))


def test_the_draws_are_exponential(draws):
    for each in draws.reshape(-1, 6).T:
        assert stats.kstest(each, "expon").pvalue > 1e-4 > stats.kstest(each * 1.05, "expon").pvalue
    assert abs((draws > 8).sum() - (expected := draws.size * np.exp(-8))) < Z * expected**0.5


@pytest.mark.parametrize("axis", [0, 1], ids=["runs", "people"])
def test_they_are_independent_between(draws, axis):
    draws = np.moveaxis(draws, axis, 0)
    for lag in (1, 2, 3, 16, 256):
        pairs = np.flatnonzero(np.arange(len(draws) - lag) // lag % 2 == 0)
        assert dependence(draws[pairs], draws[pairs + lag]) < Z
        assert dependence(draws[pairs, :, 1:], draws[pairs + lag, :, :-1]) < Z
    # A run or a person with luck of its own would spread these sums too widely.
    sums = draws.sum(axis=(1, 2))
    spread = ((sums - draws[0].size) ** 2).sum() / draws[0].size
    assert abs(spread - len(sums)) < Z * (2 * len(sums)) ** 0.5
    assert len(np.unique(draws)) == draws.size


def test_they_are_independent_within_a_person(draws):
    for one, other in itertools.combinations(range(6), 2):
        assert dependence(draws[..., one], draws[..., other]) < Z
    copied = np.where(draws[..., 2] < 0.02, draws[..., 0], draws[..., 1])
    assert dependence(draws[..., 0], copied) > Z
