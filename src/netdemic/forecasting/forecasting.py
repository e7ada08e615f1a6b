"""The verb `forecast`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from netdemic._support import checks
from netdemic._support.arrays import Floats, Times
from netdemic._support.statistics import Estimate
from netdemic.analysis.closures import check_closures
from netdemic.analysis.curves import solve
from netdemic.analysis.isolating import isolated
from netdemic.analysis.measuring import IN_PASSING, Gauge
from netdemic.analysis.outcomes import final_size
from netdemic.diseases.disease import Disease
from netdemic.errors import InputError
from netdemic.forecasting.early import beginning, chance_from_one_case, under_measures
from netdemic.forecasting.outlook import read_runs
from netdemic.forecasting.result import Forecast
from netdemic.forecasting.runs import Runner
from netdemic.forecasting.scores import Judge
from netdemic.forecasting.summing import against_summed
from netdemic.measures.base import Measure, Measures, as_measures, described
from netdemic.measures.campaign import Campaign
from netdemic.measures.shortening import acting, why_no_equations
from netdemic.models import registry
from netdemic.models.rates import lasting_default
from netdemic.populations.base import Description, Population, PopulationLike
from netdemic.populations.network import Network, RandomNetwork, as_population
from netdemic.populations.structure import summarise
from netdemic.populations.timed import Timed, summed, untimed
from netdemic.results.curve import Curve
from netdemic.results.findings import Outlook
from netdemic.results.settings import record
from netdemic.simulation.simulating import Simulation
from netdemic.simulation.spread import Spread, Uncertain, split
from netdemic.starts.start import Start, as_start

SAMPLE = 50_000  # People drawn from a description that has no exact model.
_MAX_CHECKED = 3_000_000  # Edges up to which the closures are checked.


def forecast(
    population: PopulationLike,
    disease: Uncertain,
    start: Start,
    *,
    measures: Measures = None,
    tolerance: float = 0.002,
    seed: int | None = None,
    times: Times | None = None,
    models: Sequence[str] | None = None,
    max_runs: int | None = None,
    threads: int | None = None,
    major: int | None = None,
    num_nodes: int | None = None,
) -> Forecast:
    """Say what the epidemic will do, and which model can be trusted with it.

    A finite population is simulated, and the models are held against that. A description is solved
    with its exact model; if it has none for this disease, samples of it are simulated. For `Timed`
    contacts the models are those of the summed network, which is simulated too.

    Args:
        disease: It may be a `Fit`. Each run then has one of its draws; the models and the early
            figures are those of its best values.
        measures: What is done about it. Models are solved only if their equations hold them.
        tolerance: Simulate until the standard error of every state's mean is below this.
        models: The models to hold against simulation. By default, all that are affordable.
        max_runs: The budget. By default 50,000 runs or 200 million infections, whichever is less.
        major: The people that make an outbreak major, as for `simulate`.
        num_nodes: Simulate samples of this size from a description, a new one for each run. The
            models, the risks and the measured figures are those of the first.
    """
    population, start = as_population(population), as_start(start)
    disease, spread = split(disease)
    if spread and num_nodes is None and isinstance(population, Description):
        num_nodes = spread.num_nodes
    tolerance, seed = checks.positive("tolerance", tolerance), checks.seed(seed)
    max_runs = None if max_runs is None else checks.whole("max_runs", max_runs, minimum=2)
    times, names = checks.times(times), [models] if isinstance(models, str) else models
    for name in names or ():
        registry.forms(name)
    options = {"tolerance": tolerance, "max_runs": max_runs, "major": major, "num_nodes": num_nodes}
    measures = as_measures(measures)
    people = _people(population, disease, measures, num_nodes, seed)
    subject = people if people and num_nodes else population
    modelled = summed(subject).modelled
    start.shares_for(subject, disease)
    settings = record(subject, disease, start, times, models=names, seed=seed, **options)
    made = partial(
        Forecast,
        subject,
        disease,
        start,
        structure=summarise(untimed(subject)),
        r0_model=lasting_default(modelled),
        settings=settings | described(measures) | (spread.describe() if spread else {}),
        measures=measures,
        r_with_measures=under_measures(modelled, disease, start, measures),
    )
    if people is None:
        if major is not None:
            raise InputError(
                "In an endless population a major outbreak has no end, so it takes no number of "
                "people. Give num_nodes (--num-nodes) too."
            )
        curve = solve(population, disease, start, measures=measures, times=times)
        same = "the exact model of an endless population leaves nothing to compare"
        skipped = {name: same for name in names or () if name != "ebcm"}
        early = beginning(population, disease, start, None)
        return made(
            curve,
            _exact_outlook(population, disease, start, measures, curve),
            early,
            skipped=skipped,
        )

    def runner(
        at: Floats | None, description: RandomNetwork | None, spread: Spread | None = spread
    ) -> Runner:
        simulation = Simulation.prepare(
            people,
            disease,
            start,
            measures=measures,
            times=at,
            seed=seed,
            major=major,
            threads=threads,
        )
        return Runner(simulation.carrying(spread), threads, description)

    # The models are judged at times that follow the epidemic, whichever the user wants to see.
    own_times = times if disease.course.wanes else None
    redrawn = population if isinstance(population, RandomNetwork) and not _names(start) else None
    first = runner(own_times, None if num_nodes else redrawn, None)
    judged = first.until_settled(tolerance, max_runs)
    runs, error, budget = judged
    if spread or (redrawn and num_nodes):
        runs, error, budget = runner(own_times, redrawn).until_settled(tolerance, max_runs)
    at_risk = judged.runs if redrawn else runs
    if times is not own_times:
        again = runner(times, redrawn)
        runs = again.simulation.gather([again.make(0, runs.runs)])
    outlook, typical = read_runs(runs)
    if isinstance(subject, Timed):
        outlook = replace(
            outlook, summed=against_summed(first.simulation, subject, judged.runs, threads)
        )
    judge = Judge(modelled, disease, start.rounded(people), judged.runs, measures)
    scores, skipped = judge.scores(names, runs.t)
    gauge = Gauge.of(people, disease, start, seed, threads=threads, major=major, work=IN_PASSING)
    network = subject if isinstance(subject, Network) else None
    checked = network and not network.asymmetry and network.num_edges <= _MAX_CHECKED
    return made(
        typical.mean,
        outlook,
        beginning(modelled, disease, start, gauge),
        runs=runs,
        typical_runs=typical,
        redrawn=redrawn is not None,
        first_cases=start.first_cases(people),
        standard_error=error,
        budget=budget,
        scores=tuple(scores),
        aligned=judge.aligned.mean if judge.aligned else None,
        accuracy=judge.accuracy(judge.aligned),
        skipped=skipped,
        closures=check_closures(network, start, seed=seed) if network and checked else None,
        risks=at_risk.risk if isinstance(subject, Network | Timed) else None,
        time_ill=at_risk.time_ill,
    )


def _people(
    population: Population,
    disease: Disease,
    measures: tuple[Measure, ...],
    num_nodes: int | None,
    seed: int,
) -> Population | None:
    """Those to simulate; None for a description that has an exact model."""
    if not isinstance(population, Description):
        if num_nodes is not None:
            raise InputError(f"{population!r} has its own people. Leave num_nodes out.")
        return population
    if num_nodes is None and any(isinstance(measure, Campaign) for measure in measures):
        raise InputError(
            "A Campaign counts its doses in people, so say how many there are: num_nodes "
            "(--num-nodes)."
        )
    if num_nodes is None and why_no_equations(population, disease, measures) is None:
        held = isolated(population, disease, measures, "ebcm")
        if registry.why_not("ebcm", population, held) is None:
            return None
    return population.sample(SAMPLE if num_nodes is None else num_nodes, seed)


def _names(start: Start) -> bool:
    """Whether it names people, who are nobody in particular in another sample."""
    described = start.describe()
    return "nodes" in (described["kind"], (described["vaccination"] or {}).get("strategy"))


def _exact_outlook(
    population: Population,
    disease: Disease,
    start: Start,
    measures: tuple[Measure, ...],
    curve: Curve,
) -> Outlook:
    return Outlook(
        "single",
        None if acting(measures) else chance_from_one_case(population, disease, start),
        Estimate(final_size(population, disease, start, measures=measures)),
        Estimate(curve.peak),
        Estimate(curve.peak_time),
    )
