"""The verb `forecast`, in stages that each add to the result. The answer itself comes first."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from netdemic._support.ahead import rehearsing
from netdemic._support.arrays import Floats, Times
from netdemic.analysis.closures import check_closures
from netdemic.analysis.measuring import IN_PASSING, Gauge
from netdemic.errors import InputError
from netdemic.forecasting import sensitivity
from netdemic.forecasting.early import beginning, under_measures
from netdemic.forecasting.entrants import Entrants
from netdemic.forecasting.outlook import read_runs, solved
from netdemic.forecasting.question import Question
from netdemic.forecasting.result import Forecast
from netdemic.forecasting.runs import Runner
from netdemic.forecasting.scores import Judge
from netdemic.forecasting.summing import against_summed
from netdemic.measures.base import Measures
from netdemic.models.rates import lasting_default
from netdemic.populations.base import Population, PopulationLike
from netdemic.populations.network import Network, RandomNetwork
from netdemic.populations.structure import summarise
from netdemic.populations.timed import Timed, untimed
from netdemic.report.clock import Date
from netdemic.results.curve import Curve
from netdemic.results.findings import Beginning, Outlook
from netdemic.simulation.scheduling import count_threads
from netdemic.simulation.simulating import Simulation
from netdemic.simulation.spread import Spread, Uncertain
from netdemic.starts.start import Start

_MAX_CHECKED = 3_000_000  # Edges up to which the closures are checked.
_MAX_COPIED = 500_000  # Edges up to which a second process may hold the network too.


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
    time_unit: str | None = None,
    start_date: Date | None = None,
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
        time_unit: That of your rates and times, such as "day". It names them and converts nothing.
            Timed contacts from a file, and a fit, bring their own, which it must not contradict.
        start_date: That of time 0, such as "2026-03-02", for dates in the words and the report.
    """
    *_, whole = stages(
        Question.of(
            population,
            disease,
            start,
            measures=measures,
            tolerance=tolerance,
            seed=seed,
            times=times,
            models=models,
            max_runs=max_runs,
            threads=threads,
            major=major,
            num_nodes=num_nodes,
            time_unit=time_unit,
            start_date=start_date,
        )
    )
    return whole


def stages(asked: Question) -> Iterator[Forecast]:
    """The forecast three times: with the answer, then with its sensitivity, and then whole."""
    asked.start.shares_for(asked.subject, asked.disease)
    return _exact(asked) if asked.people is None else _prepared(asked, asked.people)


def _exact(asked: Question) -> Iterator[Forecast]:
    if asked.major is not None:
        raise InputError(
            "In an endless population a major outbreak has no end, so it takes no number of "
            "people. Give num_nodes (--num-nodes) too."
        )
    yield (made := _begun(asked, *solved(asked, asked.disease, asked.measures)))
    yield (made := sensitivity.solved_again(made, asked))
    same = "the exact model of an endless population leaves nothing to compare"
    skipped = {name: same for name in asked.models or () if name != "ebcm"}
    yield replace(_with_early_figures(made, asked, None), skipped=skipped)


def _prepared(asked: Question, people: Population) -> Iterator[Forecast]:
    """On first use, another core compiles the later stages while this one simulates."""
    start = asked.start.rounded(people)
    entrants = Entrants(asked.modelled, asked.disease, start, asked.measures, asked.models)
    network = asked.modelled
    small = not isinstance(network, Network) or network.num_edges <= _MAX_COPIED
    worthwhile = small and asked.models != [] and count_threads(asked.threads) > 1
    task = partial(rehearse, entrants, fixed=isinstance(asked.subject, Network))
    with rehearsing(task) if worthwhile else nullcontext():
        yield from _simulated(asked, people, entrants)


def rehearse(entrants: Entrants, *, fixed: bool) -> None:
    """Do a little of each later stage. The models come last, as both cores can share them."""
    network, disease, start = entrants.population, entrants.disease, entrants.start
    if fixed and isinstance(network, Network) and not disease.course.wanes:
        _ = Gauge.of(network, disease, start, 0, threads=1, work=1).reproduction
        summarise(network)
        if not network.asymmetry:
            check_closures(network, start, seed=0)
    entrants.rehearse()


def _simulated(asked: Question, people: Population, entrants: Entrants) -> Iterator[Forecast]:
    times, redrawn, limits = asked.times, asked.redrawn, (asked.tolerance, asked.max_runs)
    # The models are judged at times that follow the epidemic, whichever the user wants to see.
    own_times = times if asked.disease.course.wanes else None
    first = runner = _runner(asked, people, own_times, None if asked.num_nodes else redrawn, None)
    judged = None
    if asked.spread or (redrawn and asked.num_nodes):
        judged = first.until_settled(*limits).runs
        runner = _runner(asked, people, own_times, redrawn, asked.spread)
    shown = runner if times is own_times else _runner(asked, people, times, redrawn, asked.spread)
    own, runs, error, budget = runner.until_settled(*limits, shown.simulation)
    judged = judged or own
    at_risk = judged if redrawn else own
    outlook, typical = read_runs(runs)
    made = replace(
        _begun(asked, typical.mean, outlook),
        runs=runs,
        typical_runs=typical,
        redrawn=redrawn is not None,
        first_cases=asked.start.first_cases(people),
        standard_error=error,
        budget=budget,
        risks=at_risk.risk if isinstance(asked.subject, Network | Timed) else None,
        time_ill=at_risk.time_ill,
    )
    yield made
    yield (made := sensitivity.simulated_again(made, shown, runs))
    if isinstance(asked.subject, Timed):
        summed = against_summed(first.simulation, asked.subject, judged, asked.threads)
        made = replace(made, outlook=replace(outlook, summed=summed))
    made = _with_closures(_with_early_figures(made, asked, people), asked)
    yield _with_models(made, Judge(entrants, judged))


def _runner(
    asked: Question,
    people: Population,
    times: Floats | None,
    description: RandomNetwork | None,
    spread: Spread | None,
) -> Runner:
    simulation = Simulation.prepare(
        people,
        asked.disease,
        asked.start,
        measures=asked.measures,
        times=times,
        seed=asked.seed,
        major=asked.major,
        threads=asked.threads,
    )
    return Runner(simulation.carrying(spread), asked.threads, description)


def _begun(asked: Question, curve: Curve, outlook: Outlook) -> Forecast:
    """The answer alone. Later stages fill in the early figures and the structure."""
    return Forecast(
        *(asked.subject, asked.disease, asked.start, curve, outlook),
        Beginning(None, None, None, ""),
        structure={},
        settings=asked.settings,
        measures=asked.measures,
    )


def _with_early_figures(made: Forecast, asked: Question, people: Population | None) -> Forecast:
    problem = asked.disease, asked.start
    gauge = None
    if people is not None:
        gauge = Gauge.of(
            people, *problem, asked.seed, threads=asked.threads, major=asked.major, work=IN_PASSING
        )
    return replace(
        made,
        beginning=beginning(asked.modelled, *problem, gauge),
        structure=summarise(untimed(asked.subject)),
        r0_model=lasting_default(asked.modelled),
        r_with_measures=under_measures(asked.modelled, *problem, asked.measures),
    )


def _with_models(made: Forecast, judge: Judge) -> Forecast:
    scores, skipped = judge.scores(made.curve.t)
    return replace(
        made,
        scores=tuple(scores),
        aligned=judge.aligned.mean if judge.aligned else None,
        accuracy=judge.accuracy(judge.aligned),
        skipped=skipped,
    )


def _with_closures(made: Forecast, asked: Question) -> Forecast:
    network = asked.subject
    if not isinstance(network, Network) or network.asymmetry or network.num_edges > _MAX_CHECKED:
        return made
    return replace(made, closures=check_closures(network, asked.start, seed=asked.seed))
