"""Measures as kernels read them: one record each, of the same few numbers."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats
from netdemic._support.jit import inline
from netdemic.measures.base import MAX_MEASURES, Measure, Span, as_duration
from netdemic.simulation.measures.agenda import Records
from netdemic.simulation.parts.spans import Spans, draw_span, make_spans

Row = Any
"""One element of an array of records. In a kernel, its fields are attributes."""

ISOLATION, SCREENING, TRACING, SHUTDOWN, CAMPAIGN = range(5)


class Entry(NamedTuple):
    """What a measure's file makes of it. That file says what each number means there."""

    kind: int
    chance: float = 1.0
    factor: float = 0.0
    interval: float = 0.0
    amount: float = 0.0
    mode: int = 0
    delay: Span = 0.0
    length: Span | None = None
    table: Floats = np.empty(0)  # Read only.
    scratch: int = 0  # How many numbers it needs, which are 0 at the start of each run.
    line: int = 0  # The room that it needs in an agenda of its own.


_NUMBERS = ("chance", "factor", "interval", "amount")
_RULE = np.dtype(
    [(name, "f8") for name in ("begin", "end", *_NUMBERS)]
    + [(name, "i8") for name in ("kind", "mode", "index", "salt", "table", "scratch", "line")]
)
_RULE = np.dtype((np.record, _RULE))  # So that fields are attributes without the compiler too.


def make_rules(measures: Sequence[Measure], entries: Sequence[Entry]) -> Records:
    """A rule's `table`, `scratch` and `line` say where its part of those arrays begins."""
    rules = np.zeros(len(entries), _RULE)
    for name in ("kind", "mode", *_NUMBERS):
        rules[name] = [getattr(entry, name) for entry in entries]
    rules["begin"] = [measure.begin for measure in measures]
    rules["end"] = [math.inf if measure.end is None else measure.end for measure in measures]
    rules["index"] = np.arange(len(entries))
    # A measure keeps its random numbers when measures of other kinds are added.
    rules["salt"] = [
        MAX_MEASURES * (kind + 1) + np.count_nonzero(rules["kind"][:index] == kind)
        for index, kind in enumerate(rules["kind"])
    ]
    sizes = np.array([(len(e.table), e.scratch, e.line) for e in entries], int).reshape(-1, 3)
    rules["table"], rules["scratch"], rules["line"] = (np.cumsum(sizes, axis=0) - sizes).T
    return rules


def spans_of(entries: Sequence[Entry]) -> Spans:
    """Each rule's delay, and then its length."""
    return make_spans([as_duration(span) for e in entries for span in (e.delay, e.length)])


@inline
def acts(rule: Row, time: float) -> bool:
    """Whether the measure is in force."""
    return bool(rule.begin <= time < rule.end)


@inline
def delay_of(spans: Spans, rule: Row, stream: streams.Stream) -> float:
    """Draw the rule's delay."""
    return draw_span(spans, 2 * rule.index, stream)


@inline
def length_of(spans: Spans, rule: Row, stream: streams.Stream) -> float:
    """Draw the rule's length; infinite if it is for good."""
    return draw_span(spans, 2 * rule.index + 1, stream)
