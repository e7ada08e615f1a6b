"""The verb `forecast`."""

from collections.abc import Callable, Sequence
from functools import partial

from netdemic._support import checks
from netdemic._support.arrays import Times
from netdemic._support.statistics import Estimate
from netdemic.analysis.closures import check_closures
from netdemic.analysis.curves import solve
from netdemic.analysis.outcomes import epidemic_probability, final_size
from netdemic.analysis.thresholds import growth_rate, r0
from netdemic.diseases.disease import Disease, as_disease
from netdemic.errors import ModelError, SolverError
from netdemic.forecasting.outlook import read_runs
from netdemic.forecasting.result import Forecast
from netdemic.forecasting.runs import settled_runs
from netdemic.forecasting.scores import accuracy_for, score_models
from netdemic.models import registry
from netdemic.populations import structure
from netdemic.populations.base import Description, Population, PopulationLike
from netdemic.populations.network import Network, as_network, as_population
from netdemic.results.curve import Curve
from netdemic.results.findings import Outlook
from netdemic.results.settings import record
from netdemic.starts.start import Start, as_start

SAMPLE = 50_000  # People drawn from a description that has no exact model.
_MAX_CHECKED = 3_000_000  # Edges up to which the closures are checked.


def forecast(
    population: PopulationLike,
    disease: Disease,
    start: Start,
    *,
    tolerance: float = 0.002,
    seed: int | None = None,
    times: Times | None = None,
    models: Sequence[str] | None = None,
    max_runs: int | None = None,
    threads: int | None = None,
) -> Forecast:
    """Say what the epidemic will do, and which model can be trusted with it.

    A finite population is simulated, and the models are held against that. A description is solved
    with its exact model; if it has none for this disease, a sample of it is simulated.

    Args:
        tolerance: Simulate until the standard error of every state's mean is below this.
        models: The models to hold against simulation. By default, all that are affordable.
        max_runs: The budget. By default 50,000 runs or 200 million infections, whichever is less.
    """
    population, disease, start = as_population(population), as_disease(disease), as_start(start)
    tolerance, seed = checks.positive("tolerance", tolerance), checks.seed(seed)
    max_runs = None if max_runs is None else checks.whole("max_runs", max_runs, minimum=2)
    times, names = checks.times(times), [models] if isinstance(models, str) else models
    for name in names or ():
        registry.forms(name)
    start.shares_for(population, disease)
    modelled = population.modelled
    growth_model = registry.default_name(modelled, disease)
    vaccinated = partial(r0, modelled, disease, vaccination=start.vaccination)
    options = {"tolerance": tolerance, "max_runs": max_runs, "seed": seed}
    made = partial(
        Forecast,
        population,
        disease,
        start,
        r0=_if_available(partial(r0, modelled, disease)),
        r0_model="ebcm",
        r0_after_vaccination=_if_available(vaccinated) if start.vaccination else None,
        growth_rate=_if_available(partial(growth_rate, modelled, disease)),
        growth_model=growth_model,
        structure=structure.summarise(population),
        settings=record(population, disease, start, times, models=names, **options),
    )
    if population.size is None and registry.why_not("ebcm", population, disease) is None:
        curve = solve(population, disease, start, times=times)
        same = "the exact model of an endless population leaves nothing to compare"
        skipped = {name: same for name in names or () if name != "ebcm"}
        return made(curve, _exact_outlook(population, disease, start, curve), skipped=skipped)
    people = population.sample(SAMPLE, seed) if isinstance(population, Description) else population
    runs, error, budget = settled_runs(
        people,
        disease,
        start,
        times=times,
        threads=threads,
        tolerance=tolerance,
        max_runs=max_runs,
        seed=seed,
    )
    first_cases = start.first_cases(people)
    outlook, typical = read_runs(runs, first_cases)
    scores, skipped = score_models(modelled, disease, start.rounded(people), runs, names)
    checked = isinstance(population, Network) and population.num_edges <= _MAX_CHECKED
    return made(
        typical.mean,
        outlook,
        runs=runs,
        typical_runs=typical,
        first_cases=first_cases,
        standard_error=error,
        budget=budget,
        scores=tuple(scores),
        accuracy=accuracy_for(runs),
        skipped=skipped,
        closures=check_closures(as_network(population), start, seed=seed) if checked else None,
    )


def _exact_outlook(population: Population, disease: Disease, start: Start, curve: Curve) -> Outlook:
    chance = _if_available(partial(epidemic_probability, population, disease))
    some_immune = start.shares(population).recovered.any()
    return Outlook(
        "single",
        None if chance is None or some_immune else Estimate(chance),
        Estimate(final_size(population, disease, start)),
        Estimate(curve.peak),
        Estimate(curve.peak_time),
    )


def _if_available(result: Callable[[], float]) -> float | None:
    try:
        return result()
    except (ModelError, SolverError):
        return None
