"""How the answer moves with a quarter less or more transmission, and without the measures."""

from collections.abc import Callable
from dataclasses import replace

from netdemic._support.feedback import quietly
from netdemic.analysis.shifting import FACTORS, modest, shifted
from netdemic.forecasting.outlook import read_runs, solved
from netdemic.forecasting.question import Question
from netdemic.forecasting.result import Forecast
from netdemic.forecasting.runs import Runner
from netdemic.measures.shortening import acting
from netdemic.results.ensemble import Ensemble
from netdemic.results.findings import Variant


def simulated_again(made: Forecast, runner: Runner, runs: Ensemble) -> Forecast:
    """From the first of the same runs, so that little of a difference is noise."""
    count = modest(runs.runs, runner.work(runs))

    def variant(factor: float, with_measures: bool) -> Variant:
        simulation = shifted(runner.simulation, factor)
        if not with_measures:
            simulation = replace(simulation, job=replace(simulation.job, measures=()))
        others = simulation.gather([replace(runner, simulation=simulation).make(0, count)])
        return Variant.of(factor, read_runs(others)[0], count)

    return _with_variants(made, variant)


def solved_again(made: Forecast, asked: Question) -> Forecast:
    """By the exact model."""

    def variant(factor: float, with_measures: bool) -> Variant:
        disease = asked.disease.with_beta(factor * asked.disease.beta)
        return Variant.of(factor, solved(asked, disease, asked.measures * with_measures)[1], None)

    return _with_variants(made, variant)


def _with_variants(made: Forecast, variant: Callable[[float, bool], Variant]) -> Forecast:
    own = Variant.of(1.0, made.outlook, made.runs.runs if made.runs else None)
    with quietly():
        lower, higher = (variant(factor, True) for factor in FACTORS)
        without = variant(1.0, False) if acting(made.measures) else None
    return replace(made, sensitivity=(lower, own, higher), without_measures=without)
