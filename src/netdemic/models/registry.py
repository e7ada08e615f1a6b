"""The list of models, and the choice among them."""

from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from netdemic._support import checks
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError
from netdemic.models.rates import lasting_default, why_not_rates
from netdemic.populations.base import Population
from netdemic.populations.network import Network
from netdemic.solving.model import Diseases, Growth, Model, Uses
from netdemic.solving.problem import Problem

# Each name's files, in order of preference. A file loads on first use, and has a `MODEL`, or the
# one that is named after a colon.
_FILES = {
    "ebcm": [
        "degree.ebcm",
        "structured.class_ebcm",
        "structured.clustered_ebcm",
        "changing.swapping",
        "changing.dormant",
        "changing.activity",
        "changing.fleeting",
    ],
    "basic-pairwise": [
        "degree.basic_pairwise",
        "degree.sis.basic_pairwise",
        "changing.basic_pairwise",
    ],
    "compact-pairwise": [
        "degree.compact_pairwise",
        "degree.staged_pairwise",
        "changing.compact_pairwise",
    ],
    "basic-effective-degree": [
        "degree.basic_effective_degree",
        "degree.sis.basic_effective_degree",
    ],
    "compact-effective-degree": ["degree.compact_effective_degree"],
    "reduced-effective-degree": ["degree.reduced_effective_degree"],
    "mean-field": ["degree.mean_field"],
    "clustered-pairwise": ["structured.clustered_pairwise"],
    "message-passing": ["graph.message_passing"],
    "triangle-pairs": ["graph.triangle_pairs_sis", "graph.triangle_pairs"],
    "memory-pairs": ["memory.degree:SIS", "memory.degree", "memory.graph:SIS", "memory.graph"],
    "all-pairs": ["graph.all_pairs"],
    "conditioned-pairs": ["graph.conditioned_pairs"],
    "master-equation": ["exact.master_equation"],
}

NAMES = tuple(_FILES)
_WANING = (
    "compact-pairwise",
    "basic-pairwise",
    "clustered-pairwise",
    "triangle-pairs",
    "mean-field",
)
_T = TypeVar("_T", covariant=True)

AnyModel = Model[Population]  # `find` has checked the population against the model's own kinds.


class Part(NamedTuple, Generic[_T]):
    """Something that only some models can do."""

    words: str
    of: Callable[[AnyModel], _T | None]


GROWTH: Part[Growth[Population]] = Part("early growth", lambda model: model.growth)
GROWTH_AMONG: Part[Callable[[Problem[Population]], float]] = Part(
    "early growth when some are immune", lambda m: m.growth.among if m.growth else None
)
REPRODUCTION: Part[Callable[[Problem[Population]], float]] = Part(
    "reproduction number", lambda m: m.branching.reproduction_number if m.branching else None
)
FINAL_SIZE: Part[Callable[[Problem[Population]], float]] = Part(
    "final size", lambda m: m.branching.final_size if m.branching else None
)
PROBABILITY: Part[Callable[[Problem[Population]], float]] = Part(
    "epidemic probability", lambda m: m.branching.probability if m.branching else None
)


def forms(name: str) -> Iterator[AnyModel]:
    """Every set of equations of that name."""
    if not isinstance(name, str) or name not in _FILES:
        raise ModelError(f"There is no model {checks.brief(name)}. {checks.choices(name, NAMES)}")
    return map(_load, _FILES[name])


@cache
def _load(entry: str) -> AnyModel:
    file, _, name = entry.partition(":")
    model: AnyModel = getattr(import_module(f"netdemic.models.{file}"), name or "MODEL")
    return model


def default_name(population: Population, disease: Disease) -> str:
    """The cheapest model that suits the problem."""
    if not disease.course.wanes:
        return lasting_default(population)
    if isinstance(population, Network) and population.directed:
        return "master-equation"  # No other follows reinfection along directed edges.
    suiting = (name for name in _WANING if isinstance(find(name, population, disease), Model))
    return next(suiting, _WANING[0])


def find(
    name: str, population: Population, disease: Disease, *, solving: bool = True
) -> AnyModel | str:
    """The equations that fit this problem, whatever their size, or else the reason why none do.

    Thresholds and final sizes are not `solving`, and so may do without stages.
    """
    nearest, candidates = (0, ""), forms(name)
    if isinstance(population, Network) and population.group_attribute:
        candidates = iter(sorted(candidates, key=lambda form: Uses.MIXING not in form.uses))
    for form in candidates:
        if (objection := _objection(form, population, disease, solving)) is None:
            return form
        nearest = max(nearest, objection)
    kinds = dict.fromkeys(kind.__name__ for form in forms(name) for kind in form.populations)
    return nearest[1] or f"it takes {', '.join(kinds)}, not {type(population).__name__}"


def _objection(
    form: AnyModel, population: Population, disease: Disease, solving: bool
) -> tuple[int, str] | None:
    """What is wrong, after a rank that says how near these equations came to fitting."""
    if not isinstance(population, form.populations):
        return 0, ""
    if disease.course.wanes and form.diseases in (Diseases.SIR, Diseases.LASTING):
        return 1, (
            "it assumes that nobody is infected twice, since only then are a susceptible person's "
            "partners independent"
        )
    if form.diseases is Diseases.WANING and not disease.course.wanes:
        return 2, "it remembers past infections, which matter only if immunity wanes"
    if not form.diseases.cover(disease):
        return 2, f"it has no equations for {disease!r}"
    if (solving or not _needs_no_equations(form)) and (reason := disease.course.why_not_staged()):
        return 3, reason
    if not form.signed_stages and _is_signed(disease):
        return 3, "it cannot follow a fixed time in isolation; give an exponential or gamma one"
    if disease.schedule and Uses.SCHEDULE not in form.uses:
        return 4, "its equations need a constant beta"
    reason = why_not_rates(population, form.uses)
    # Of two forms that fail here, the one that can use more says better what is left.
    return (5 + (Uses.WEIGHTS in form.uses), reason) if reason else None


def _is_signed(disease: Disease) -> bool:
    stages = disease.course.stages
    return bool((stages.entry < 0).any() or (stages.moves < np.diag(stages.moves.diagonal())).any())


def _usable(
    name: str, population: Population, disease: Disease, wanted: Part[object] | None
) -> AnyModel | str:
    model = find(name, population, disease, solving=wanted is None)
    if isinstance(model, str):
        return model
    if wanted and wanted.of(model) is None:
        return f"it has no method for the {wanted.words} here"
    if wanted and _needs_no_equations(model):
        return model
    return model.size.objection(population, disease) or model


def _needs_no_equations(model: AnyModel) -> bool:
    return model.branching is not None and model.branching.any_duration


def why_not(
    name: str, population: Population, disease: Disease, wanted: Part[object] | None = None
) -> str | None:
    """Why the model cannot be solved here, or lacks the part that is `wanted`, if so."""
    model = _usable(name, population, disease, wanted)
    return model if isinstance(model, str) else None


def choose(
    name: str | None, population: Population, disease: Disease, wanted: Part[object] | None = None
) -> AnyModel:
    """The equations to use, or an error that lists the models which do apply."""
    name = default_name(population, disease) if name is None else name
    if isinstance(model := _usable(name, population, disease, wanted), Model):
        return model
    others = [other for other in NAMES if why_not(other, population, disease, wanted) is None]
    advice = f"Models that apply: {', '.join(others)}." if others else "No model applies: simulate."
    raise ModelError(f"The model {name!r} cannot be used here: {model}. {advice}")


def part(wanted: Part[_T], name: str | None, population: Population, disease: Disease) -> _T:
    """That part of the chosen model."""
    found = wanted.of(choose(name, population, disease, wanted))
    assert found is not None
    return found
