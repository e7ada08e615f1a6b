"""The paper's table of models, for any population and disease."""

from __future__ import annotations

from typing import TYPE_CHECKING

from netdemic._support.files import Record
from netdemic.diseases.disease import SIR, Disease, as_disease
from netdemic.errors import InputError
from netdemic.models import registry
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Population, PopulationLike
from netdemic.solving.model import Diseases, Model

if TYPE_CHECKING:
    import pandas as pd

_COVERED = {
    Diseases.SIR: (Diseases.LASTING, Diseases.ANY),
    Diseases.SIS: (Diseases.WANING, Diseases.ANY),
}


def model_table(
    population: PopulationLike | None = None, disease: Disease | None = None
) -> pd.DataFrame:
    """The models, a row each by name, as `netdemic models` lists them.

    Args:
        population: With one, the table gives each model's number of "equations" there (missing if
            over 10^15), and "why_not" if it does not apply or is too large. Without one, it gives
            the diseases and populations that each "applies_to".
        disease: By default SIR. Its rates do not matter.

    Returns:
        Also what each model "assumes", whether its "final_size" has a fixed point, and how its
        "growth_rate" is found.
    """
    import pandas as pd

    rows = model_rows(population, disease)
    columns = ["model", "assumes", "final_size", "growth_rate"]
    if population is None:
        return pd.DataFrame(rows, columns=[*columns, "applies_to"]).set_index("model")
    table = pd.DataFrame(rows, columns=[*columns, "equations", "why_not"]).set_index("model")
    return table.astype({"equations": "Int64", "final_size": "boolean"})


def model_rows(population: PopulationLike | None, disease: Disease | None) -> list[Record]:
    """That table as plain data."""
    if population is not None:
        disease = SIR(beta=1, gamma=1) if disease is None else as_disease(disease)
        return _sizes(as_population(population).modelled, disease)
    if disease is not None:
        raise InputError("A model's size depends on the population. Give one too.")
    return _catalogue()


def _sizes(population: Population, disease: Disease) -> list[Record]:
    """Each model's closure, size and analytic results here, or why it does not apply."""
    rows = []
    for name in registry.NAMES:
        row: Record = {"model": name}
        if isinstance(form := registry.find(name, population, disease), Model):
            size = form.size.equations(population, disease)
            row |= _facts(form) | {"equations": size if size < 10**15 else None}
            row["final_size"] &= not disease.schedule
        rows.append(row | {"why_not": registry.why_not(name, population, disease)})
    return rows


def _catalogue() -> list[Record]:
    """Each model's closure, and the populations and diseases that each of its forms takes."""
    rows = []
    for name in registry.NAMES:
        takes: dict[str, dict[str, None]] = {}
        for form in registry.forms(name):
            kinds = dict.fromkeys(kind.__name__ for kind in form.populations)
            takes.setdefault(form.diseases.value, {}).update(kinds)
        for narrow, wider in _COVERED.items():
            covered = {kind for each in wider for kind in takes.get(each.value, ())}
            if narrow.value in takes:
                takes[narrow.value] = {k: None for k in takes[narrow.value] if k not in covered}
        applies = {diseases: list(kinds) for diseases, kinds in takes.items() if kinds}
        rows.append({"model": name, **_facts(next(registry.forms(name))), "applies_to": applies})
    return rows


def _facts(form: registry.AnyModel) -> Record:
    return {
        "assumes": form.assumes,
        "final_size": registry.FINAL_SIZE.of(form) is not None,
        "growth_rate": form.growth and form.growth.method,
    }
