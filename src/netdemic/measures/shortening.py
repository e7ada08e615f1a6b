"""The measures that equations can hold: an isolation that treats all cases alike at all times."""

from dataclasses import replace

from netdemic.diseases.cut import Cut
from netdemic.diseases.disease import Disease
from netdemic.errors import ModelError
from netdemic.measures.base import Measure, as_duration, check_finders
from netdemic.measures.isolation import Isolation
from netdemic.populations.base import Population
from netdemic.populations.changing import Activity


def acting(measures: tuple[Measure, ...]) -> tuple[Measure, ...]:
    """Those that can have an effect or a cost."""
    finding = any(measure.finds_cases and not measure.idle for measure in measures)
    return tuple(
        measure
        for measure in measures
        # An isolation that finds nobody still sets the terms for those whom others find.
        if (finding and isinstance(measure, Isolation))
        or not (measure.idle or (measure.follows_cases and not finding))
    )


def why_no_equations(
    population: Population, disease: Disease, measures: tuple[Measure, ...]
) -> str | None:
    """Why these measures are no mere change of the disease's course, if they are not."""
    isolations = []
    for measure in acting(measures):
        if not isinstance(measure, Isolation):
            return f"no equations hold {type(measure).__name__}"
        isolations.append(measure)
    for measure in (isolations := [each for each in isolations if not each.idle]):
        if len(isolations) > 1:
            return "the equations hold only one Isolation"
        if measure.begin or measure.end is not None:
            return "the equations hold no Isolation that begins late or ends"
        if measure.length is not None and disease.course.wanes:
            return "the equations hold no Isolation that may last into another infection"
        # People avoid the isolated as they do other cases, which the equations cannot tell.
        if isinstance(population, Activity) and (
            population.discordant_forming != 1 or population.discordant_ending != 1
        ):
            return "the equations of serosorting hold no Isolation"
    return None


def shortened(population: Population, disease: Disease, measures: tuple[Measure, ...]) -> Disease:
    """The disease as the measures change it. Its states stay the user's own."""
    check_finders(measures)
    if reason := why_no_equations(population, disease, measures):
        raise ModelError(
            f"{reason[0].upper()}{reason[1:]}. Use simulate, forecast or compare, which take "
            "every measure."
        )
    for measure in measures:
        if isinstance(measure, Isolation):
            noticed = measure.noticed_in(disease.course)
            if not measure.idle:
                delay, length = as_duration(measure.delay), as_duration(measure.length)
                cut = Cut(measure.chance, delay, length, 1 - measure.efficacy, noticed)
                return disease.with_cut(cut)
    return disease


def coarser(disease: Disease, fineness: int) -> Disease:
    """The same disease, with fewer stages for any fixed time in its isolation."""
    cut = disease.course.cut
    return disease.with_cut(replace(cut, fineness=fineness)) if cut else disease
