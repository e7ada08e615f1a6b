"""The verb `inspect`."""

from contextlib import suppress

from netdemic._support import checks
from netdemic._support.feedback import note
from netdemic._support.files import Record
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import InputError, ModelError
from netdemic.populations.arguments import as_population
from netdemic.populations.base import Population, PopulationLike
from netdemic.populations.network import Network
from netdemic.populations.structure import summarise
from netdemic.populations.timed import Timed, summed, untimed
from netdemic.starts.start import Start, as_start


def inspect(
    population: PopulationLike,
    disease: Disease | None = None,
    start: Start | None = None,
    *,
    seed: int | None = None,
) -> Record:
    """Describe a population, as `netdemic inspect` does.

    Args:
        disease: Adds the model's "r0", "growth_rate" and "epidemic_threshold". A finite population
            also gets "measured_reproduction" and "measured_doubling_time", each with the `low` and
            `high` end of its 95% interval.
        start: Brings those who are immune already. On a network it adds "closures", as
            `check_closures` judges them.
        seed: Fixes the measured figures and the closures.

    Returns:
        The facts by name, such as "num_nodes", "mean_degree", "clustering" and "assortativity",
        as far as the population has them. One that is undefined is None.
    """
    population, seed = as_population(population), checks.seed(seed)
    start = None if start is None else as_start(start)
    facts = summarise(untimed(population))
    if isinstance(population, Timed):
        facts |= population.facts()
    if disease is not None:
        facts |= _early_figures(population, as_disease(disease), start or Start(), seed)
    facts["reading"] = dict(getattr(population, "reading", {}))
    if start is None:
        return facts
    if isinstance(population, Timed) or getattr(population, "asymmetry", None):
        what = (
            "timed contacts" if isinstance(population, Timed) else "direction or personal factors"
        )
        note(f"The paper's closures know no {what}, so they are not checked.")
    elif isinstance(population, Network):
        from netdemic.analysis.closures import check_closures

        facts["closures"] = check_closures(population, start, seed=seed).to_dict()
    elif disease is None:
        raise InputError(
            "Closures are checked on one network, which .sample(10_000) draws. Without that, a "
            "start matters only with a disease."
        )
    return facts


def _early_figures(population: Population, disease: Disease, start: Start, seed: int) -> Record:
    from netdemic.analysis.measuring import IN_PASSING, Gauge
    from netdemic.analysis.thresholds import epidemic_threshold
    from netdemic.forecasting.early import beginning
    from netdemic.models.rates import lasting_default

    gauge = Gauge.of(population, disease, start, seed, work=IN_PASSING) if population.size else None
    modelled = summed(population).modelled
    early = beginning(modelled, disease, start, gauge)
    facts: Record = {
        "r0": early.r0,
        "growth_rate": early.growth_rate,
        "epidemic_threshold": None,
        "r0_model": lasting_default(modelled),
        "growth_model": early.growth_model,
    }
    with suppress(ModelError):
        facts["epidemic_threshold"] = epidemic_threshold(modelled, disease)
    if early.r_with_immunity is not None:
        facts["r_with_immunity"] = early.r_with_immunity
    if gauge:
        facts["measured_reproduction"] = early.reproduction
        facts["measured_doubling_time"] = early.doubling_time
    if early.unmeasured:
        note(early.unmeasured)
    return facts
