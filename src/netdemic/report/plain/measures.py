"""Measures and their costs in sentences, from their descriptions."""

from collections.abc import Callable, Mapping, Sequence

from netdemic._support.files import Record
from netdemic._support.text import counted, figure
from netdemic.report.clock import Clock
from netdemic.report.plain.assumptions import WHO_FIRST, period, protection, share
from netdemic.report.plain.parts import listing, quoted
from netdemic.report.plain.rounding import roughly

_COUNTED = {"found": "case{} found", "tests": "test{}", "doses": "dose{}", "closures": "closure{}"}


def sentences(measures: Sequence[Record], clock: Clock) -> list[str]:
    """What each does, and when."""
    return [_SAID[each["kind"]](each, clock) + _when(each, clock) for each in measures]


def away(clock: Clock) -> str:
    """The unit of the time that people spend away, summed over them."""
    return f"person-{clock.units}" if clock.unit else "units of time, summed over people"


def costs(means: Mapping[str, float], clock: Clock, lead: str = "The measures bring") -> list[str]:
    """The mean costs, if there are any."""
    counts = {name: roughly(means[name]) for name in _COUNTED if means.get(name)}
    parts = [f"{x} {_COUNTED[name].format('s' * (x != '1'))}" for name, x in counts.items()]
    if time := means.get("time_away"):
        healthy = 100 * means["time_away_uninfected"] / time
        whose = f" ({roughly(healthy)}% of it by people who are never infected)" * (healthy > 0)
        parts.append(f"time away of {roughly(time)} {away(clock)}{whose}")
    return [f"{lead}, on average: {listing(parts)}."] if parts else []


def _when(measure: Record, clock: Clock) -> str:
    ends = [f"from {clock.moment(measure['begin'])}"] if measure["begin"] else []
    ends += [] if measure["end"] is None else [f"until {clock.moment(measure['end'])}"]
    return f" This holds {' '.join(ends)}." if ends else ""


def _part(value: float) -> str:
    return "All" if value == 1 else f"{share(value)} of"


def _after(delay: Record | float, clock: Clock, event: str) -> str:
    return f"{period(delay, clock)} after {event}" if delay else f"on {event}"


def _length(length: Record | float | None, clock: Clock, otherwise: str) -> str:
    return otherwise if length is None else f"for {period(length, clock)}"


def _isolation(measure: Record, clock: Clock) -> str:
    states = " or ".join(map(quoted, measure["states"] or ()))
    when = _after(measure["delay"], clock, f"entering {states}" if states else "turning infectious")
    still = " who are still infected" * bool(measure["delay"])
    found = f"{_part(measure['chance'])} the cases{still} are found {when}."
    if measure["length"] == 0:
        return f"{found} They do not isolate."
    return (
        f"{found} They isolate {_length(measure['length'], clock, 'until they recover')}, "
        f"which prevents {_part(measure['efficacy']).lower()} their transmission meanwhile."
    )


def _screening(measure: Record, clock: Clock) -> str:
    return (
        f"{_part(measure['coverage'])} people are tested every "
        f"{period(measure['every'], clock)}. A test finds {share(measure['sensitivity'])} of the "
        "infectious, who then isolate."
    )


def _tracing(measure: Record, clock: Clock) -> str:
    back = measure["look_back"]
    recent = "" if back is None else f" from the last {period(back, clock)}"
    return (
        f"{share(measure['chance'])} of a found case's partners{recent} are reached "
        f"{_after(measure['delay'], clock, 'the finding')}, and stay in quarantine "
        f"{_length(measure['length'], clock, 'for good')}."
    ) + " They are tested, and the infected are traced in turn." * bool(measure["onward"])


def _shutdown(measure: Record, clock: Clock) -> str:
    left = f"{share(measure['factor'])} of their contacts" if measure["factor"] else "no contacts"
    name = measure["attribute"]
    return (
        f"Each {f'group in column {name}' if name.isdigit() else quoted(name)} shuts "
        f"{_length(measure['length'], clock, 'for good')} on finding "
        f"{counted(measure['after_cases'], 'case')} in it. Its members then have {left}."
    )


def _campaign(measure: Record, clock: Clock) -> str:
    order, doses = measure["strategy"], measure["doses"]
    who = (
        WHO_FIRST[order]
        if isinstance(order, str)
        else f"in the order {listing([*map(quoted, order)])}"
    )
    delay = f" It takes {period(measure['delay'], clock)} to act." if measure["delay"] else ""
    return (
        f"{figure(measure['rate'])} people {clock.per} are vaccinated, {who}"
        f"{'' if doses is None else f', up to {doses:,} in all'}. "
        f"{protection(measure['efficacy'])}{delay}"
    )


_SAID: dict[str, Callable[[Record, Clock], str]] = {
    "Isolation": _isolation,
    "Screening": _screening,
    "Tracing": _tracing,
    "Shutdown": _shutdown,
    "Campaign": _campaign,
}
