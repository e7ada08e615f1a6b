"""The flags that commands share, by noun. Each is also a key of the scenario file."""

from netdemic.cli.flags.calendar import CALENDAR
from netdemic.cli.flags.disease import DISEASE
from netdemic.cli.flags.fitting import FITTING
from netdemic.cli.flags.measures import MEASURES
from netdemic.cli.flags.population import POPULATION
from netdemic.cli.flags.start import START, VACCINATION
from netdemic.cli.flags.timed import with_times

NOUNS = {
    "population": with_times(POPULATION),
    "disease": DISEASE,
    "start": START,
    "vaccination": VACCINATION,
    "measures": MEASURES,
    "fitting": FITTING,
    "calendar": CALENDAR,
}
FLAGS = {name: noun.flags for name, noun in NOUNS.items()}
KEYS = {name: (*noun.flags, *noun.file_only) for name, noun in NOUNS.items()}


def spelled(key: str) -> str:
    """A key as the command line has it."""
    in_file = any(key in noun.file_only for noun in NOUNS.values())
    return key if in_file else f"--{key.replace('_', '-')}"
