"""The paper's table of models, for any population and disease."""

from netdemic._support.files import Record
from netdemic.diseases.disease import Disease
from netdemic.models import registry
from netdemic.populations.base import Population
from netdemic.solving.model import Diseases, Model

_COVERED = {
    Diseases.SIR: (Diseases.LASTING, Diseases.ANY),
    Diseases.SIS: (Diseases.WANING, Diseases.ANY),
}


def model_table(population: Population, disease: Disease) -> list[Record]:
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


def catalogue() -> list[Record]:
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
