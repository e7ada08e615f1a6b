"""The kinds of measure by name, and measures remade from their descriptions."""

from netdemic._support import checks
from netdemic._support.files import Record
from netdemic.diseases.duration import FAMILIES, Duration
from netdemic.errors import InputError
from netdemic.measures.base import Measure
from netdemic.measures.campaign import Campaign
from netdemic.measures.isolation import Isolation
from netdemic.measures.screening import Screening
from netdemic.measures.shutdown import Shutdown
from netdemic.measures.tracing import Tracing

KINDS: dict[str, type[Measure]] = {
    kind.__name__: kind for kind in (Isolation, Screening, Tracing, Shutdown, Campaign)
}


def from_record(record: Record) -> Measure:
    """The measure that `describe` gave this record for."""
    settings = {name: _setting(value) for name, value in record.items()}
    if (kind := settings.pop("kind", None)) not in KINDS:
        raise InputError(f"There is no measure {checks.brief(kind)}. {checks.choices(kind, KINDS)}")
    return KINDS[str(kind)](**settings)  # type: ignore[arg-type]


def _setting(value: object) -> object:
    if isinstance(value, dict) and value.get("family") in FAMILIES:
        arguments = dict(value)
        return getattr(Duration, arguments.pop("family"))(**arguments)
    return value
