"""Screening. `chance` is the coverage, and `factor` the sensitivity.

A test that finds nobody changes nothing, so only the first positive one is an event.
"""

import math

import numpy as np

from netdemic._support import streams
from netdemic._support.jit import bare, inline
from netdemic.measures.screening import Screening
from netdemic.simulation.measures.agenda import FINDING, push
from netdemic.simulation.measures.response import Response, draws
from netdemic.simulation.measures.rules import SCREENING, Entry, Row
from netdemic.simulation.parts.job import Job


def entry(measure: Screening, job: Job) -> Entry:
    """The measure as numbers."""
    return Entry(
        SCREENING, chance=measure.coverage, factor=measure.sensitivity, interval=measure.every
    )


@inline
def on_infectious(response: Response, rule: Row, u: int, time: float) -> None:
    """Find u at the first positive test during this state, if there is one."""
    person, stream = response.people[u], response.stream
    first = _first_test(rule, stream, u)
    draws(stream, person.key, rule.salt, person.stage)
    misses = np.floor(streams.exponential(stream) / -math.log1p(-rule.factor))
    time = first + (_tests_before(rule, first, time) + misses) * rule.interval
    if time < min(person.state_until, rule.end):
        push(response.agenda, time, FINDING, u, 0, rule.index)


@bare
def count_tests(rule: Row, stream: streams.Stream, size: int, over: float) -> float:
    """Everyone's tests until the outbreak is over."""
    tests = 0.0
    for u in range(size):
        tests += _tests_before(rule, _first_test(rule, stream, u), min(over, rule.end))
    return tests


@inline
def _first_test(rule: Row, stream: streams.Stream, u: int) -> float:
    draws(stream, stream[1], rule.salt, u)
    if streams.uniform(stream) >= rule.chance:
        return math.inf
    return float(rule.begin + rule.interval * (1 - streams.uniform(stream)))


@inline
def _tests_before(rule: Row, first: float, time: float) -> float:
    return float(np.ceil(max(time - first, 0.0) / rule.interval))
