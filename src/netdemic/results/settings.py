"""The record that every result keeps of how it was made."""

from netdemic._support.arrays import Floats
from netdemic._support.files import Record, plain
from netdemic._support.version import __version__
from netdemic.diseases.disease import Disease
from netdemic.populations.base import Population
from netdemic.starts.start import Start


def record(
    population: Population, disease: Disease, start: Start, times: Floats | None, **options: object
) -> Record:
    """The arguments of a verb, as plain data."""
    return {
        "version": __version__,
        "population": plain(population.describe()),
        "disease": disease.describe(),
        "start": plain(start.describe()),
        **plain(options),
        "times": None if times is None else times.tolist(),
    }
