"""Each measure against an exact answer, with enough runs to notice a setting that is 10% off."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import netdemic as nd
from tests.simulation.measures.exact import exact_cases
from tests.support import Z, z_score

FIRST = nd.Start.nodes([0])
SIR = nd.SIR(beta=1, gamma=0.5)
WAIT = nd.Duration.exponential
FIND_FIRST = nd.Isolation(delay=0, efficacy=0, end=1e-9)  # Finds the first case, and does no more.


def network(edges, unit=None):
    return replace(nd.Network.from_edges(edges), attributes={"unit": unit} if unit else {})


TRIANGLES = network([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)], (0, 0, 0, 1, 1, 1))
PAW = network([(0, 1), (1, 2), (0, 2), (2, 3)], (0, 0, 0, 1))
STAR = network([(0, leaf) for leaf in range(1, 6)])


def cases(people, disease, measures, runs=200_000):
    made = nd.simulate(people, disease, FIRST, measures=measures, runs=runs, times=[0], seed=1)
    return made.final_sizes * people.size


def assert_exact(samples, predict, measures, *settings):
    """The mean is `predict(*measures)`, and not that with any of `(index, setting)` 10% lower."""
    assert z_score(samples, predict(*measures)) < Z
    for index, name in settings:
        value, changed = getattr(measures[index], name), list(measures)
        less = WAIT(0.9 * value.mean) if isinstance(value, nd.Duration) else 0.9 * value
        changed[index] = measures[index].with_settings(**{name: less})
        assert z_score(samples, predict(*changed)) > Z, name


@pytest.mark.parametrize(
    ("chance", "more", "expected"),
    [
        (0, {}, 3.775967),
        (1, {}, 2.798611),
        (1, {"tracing": nd.Tracing(0.5)}, 2.592097),
        (1, {"shutdown": nd.Shutdown("unit")}, 2.512539),
    ],
)
def test_two_triangles(chance, more, expected):
    isolation = nd.Isolation(chance, delay=WAIT(2))
    assert exact_cases(TRIANGLES, 1, 0.5, isolation, **more) == pytest.approx(expected, abs=1e-6)
    assert z_score(cases(TRIANGLES, SIR, [isolation, *more.values()]), expected) < Z


@pytest.mark.parametrize("end", [None, 1e9], ids=["percolation", "events"])
def test_the_transmissibility_under_a_fixed_delay(end):
    def predict(isolation):
        return 1 + 5 * 0.6 * (1 - isolation.chance * math.exp(-0.5 * isolation.delay))

    measures = [nd.Isolation(0.7, delay=2, end=end)]
    assert (predict(*measures) - 1) / 5 == pytest.approx(0.44549, abs=1e-5)
    samples = cases(STAR, nd.SIR(beta=0.3, gamma=0.2), measures)
    assert_exact(samples, predict, measures, (0, "chance"), (0, "delay"))


def test_isolation_that_leaks_and_ends():
    def predict(isolation):
        return exact_cases(PAW, 1, 0.5, isolation)

    measures = [nd.Isolation(0.8, delay=WAIT(0.5), length=WAIT(2), efficacy=0.9)]
    settings = [(0, name) for name in ("chance", "delay", "length", "efficacy")]
    assert_exact(cases(PAW, SIR, measures, 600_000), predict, measures, *settings)


@pytest.mark.parametrize("onward", [False, True])
def test_tracing_with_a_delay_and_a_length(onward):
    def predict(isolation, tracing):
        return exact_cases(PAW, 1, 0.5, isolation, tracing)

    tracing = nd.Tracing(0.8, delay=WAIT(0.5), length=WAIT(3), onward=onward)
    measures = [nd.Isolation(delay=WAIT(0.2), efficacy=0.1), tracing]
    settings = [(1, name) for name in ("chance", "delay", "length")]
    assert_exact(cases(PAW, SIR, measures, 600_000), predict, measures, *settings)


def test_tracing_after_a_fixed_delay():
    """The first case is found at once, and each leaf is open until it is reached."""

    def predict(_, tracing):
        return 1 + 5 / 1.5 * (1 - tracing.chance * math.exp(-1.5 * tracing.delay))

    measures = [FIND_FIRST, nd.Tracing(0.8, delay=0.6)]
    assert_exact(cases(STAR, SIR, measures), predict, measures, (1, "chance"), (1, "delay"))


@pytest.mark.parametrize(("after_cases", "settings"), [(1, ["length", "factor"]), (2, [])])
def test_a_shutdown_that_leaks_and_ends(after_cases, settings):
    def predict(isolation, shutdown):
        return exact_cases(PAW, 1, 0.5, isolation, shutdown=shutdown)

    shutdown = nd.Shutdown("unit", after_cases=after_cases, length=WAIT(2), factor=0.15)
    measures = [nd.Isolation(0.9, delay=WAIT(0.2), efficacy=0), shutdown]
    samples = cases(PAW, SIR, measures, 800_000)
    assert_exact(samples, predict, measures, (0, "chance"), *((1, name) for name in settings))


def test_screening():
    """The hub's own chance of still being unfound decides; the leaves infect nobody."""

    def predict(screening):
        def density(t):
            tests, part = divmod(t / screening.every, 1)
            unfound = (1 - screening.sensitivity) ** tests * (1 - part * screening.sensitivity)
            return math.exp(-1.5 * t) * (1 - screening.coverage * (1 - unfound))

        return 1 + 5 * quad(density, 0, 30, points=screening.every * np.arange(1, 25), limit=99)[0]

    measures = [nd.Screening(every=0.8, sensitivity=0.6, coverage=0.7)]
    settings = [(0, name) for name in ("every", "sensitivity", "coverage")]
    assert_exact(cases(STAR, SIR, measures), predict, measures, *settings)


@pytest.mark.parametrize("strategy", ["random", "ring"])
def test_a_campaign(strategy):
    """The hub is found at once and gets no dose. Each leaf is open until its dose works."""

    def predict(_, campaign):
        works = np.arange(1, campaign.doses + 1) / campaign.rate + campaign.delay
        return 1 + (5 - campaign.efficacy * np.exp(-1.5 * works).sum()) / 1.5

    campaign = nd.Campaign(rate=6, doses=4, strategy=strategy, efficacy=0.8, delay=0.3)
    measures = [FIND_FIRST, campaign]
    settings = [(1, name) for name in ("rate", "efficacy", "delay")]
    assert_exact(cases(STAR, SIR, measures), predict, measures, *settings)
