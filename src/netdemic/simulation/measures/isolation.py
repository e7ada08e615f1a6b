"""Isolation. `table` marks the states that start the delay, and `factor` is what still leaks."""

import math

from netdemic._support import streams
from netdemic._support.jit import inline
from netdemic.measures.isolation import Isolation
from netdemic.simulation.measures.agenda import FINDING, push
from netdemic.simulation.measures.response import Response, draws, stay_away
from netdemic.simulation.measures.rules import ISOLATION, Entry, Row, acts, delay_of, length_of
from netdemic.simulation.parts.job import Job


def entry(measure: Isolation, job: Job) -> Entry:
    """The measure as numbers."""
    return Entry(
        ISOLATION,
        chance=measure.chance,
        factor=1 - measure.efficacy,
        delay=measure.delay,
        length=measure.length,
        table=measure.noticed_in(job.disease.course).astype(float),
    )


@inline
def on_progress(response: Response, rule: Row, u: int, time: float, done: float) -> None:
    """The first of the rule's states decides whether and when the case is found."""
    person, stream = response.people[u], response.stream
    if response.tables[rule.table + person.state] and not person.noticed >> rule.index & 1:
        person.noticed |= 1 << rule.index
        draws(stream, person.key, rule.salt, 0)
        if streams.uniform(stream) < rule.chance:
            time += delay_of(response.spans, rule, stream)
            if time < done and acts(rule, time):
                push(response.agenda, time, FINDING, u, 0, rule.index)


@inline
def isolate(response: Response, finder: int, person: Row, time: float, done: float) -> None:
    """Isolate on the terms of the finder, or else of the first isolation that is in force."""
    terms, leak, length, end = -1, 0.0, math.inf, math.inf
    for index in range(len(response.rules)):
        rule = response.rules[index]
        if rule.kind == ISOLATION and acts(rule, time) and (terms < 0 or index == finder):
            terms = index
    if terms >= 0:
        rule = response.rules[terms]
        draws(response.stream, person.key, rule.salt, 1)
        leak, length, end = rule.factor, length_of(response.spans, rule, response.stream), rule.end
    if leak < 1:
        until = stay_away(person, time, length, end if length < math.inf else min(end, done))
        person.leak = min(leak, person.leak) if time < person.isolated_until else leak
        person.isolated_until = max(person.isolated_until, until)
