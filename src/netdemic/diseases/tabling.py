"""A disease as tables, for a notebook."""

from collections.abc import Iterator, Mapping

from netdemic._support.arrays import Floats
from netdemic._support.display import Table
from netdemic._support.text import percent
from netdemic.diseases.course import Course


def tables(course: Course, beta: float, schedule: Mapping[float, float]) -> Iterator[Table]:
    """A row for each state, and one for each change of the schedule."""

    def leads_to(chances: Floats) -> str:
        ways = [(name, p) for name, p in zip(course.names, chances, strict=True) if p]
        return ", ".join(name + f" ({percent(p)})" * (len(ways) > 1) for name, p in ways)

    rows: list[tuple[object, ...]] = [("S", "", "until infected", leads_to(course.entry))]
    for state, name in enumerate(course.names[1:], 1):
        stay, onward = course.durations[state], leads_to(course.moves[state])
        rate = float(beta * course.infectiousness[state])
        lasts = repr(stay).removeprefix("Duration.") if onward else "for good"
        rows.append((name, rate or "", lasts, onward))
    yield Table(rows, ("State", "Transmits at", "Lasts", "Then"))
    yield Table(schedule.items(), ("From time", "Transmission times"))
