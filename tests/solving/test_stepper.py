"""The compiled stepper, against closed forms and SciPy."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import netdemic as nd
from netdemic._support.jit import equations
from netdemic.analysis.curves import built
from netdemic.models import registry
from netdemic.solving.march import March
from netdemic.solving.problem import System
from netdemic.solving.stepping import steppers
from netdemic.solving.stepping.steppers import Lsoda, Outset, Radau, RungeKutta, UntilStiff
from tests.support import KITE, SIRS, TWO_DEGREES, assert_close

SIR, SIS, START = nd.SIR(beta=0.9, gamma=1), nd.SIS(beta=0.9, gamma=1), nd.Start(0.2)
METHODS = {3: {"low_order": True, "tolerance": 1e-5}, 5: {"tolerance": 1e-6}, 8: {}}


@equations
def follow(state, beta, rates):
    """A logistic curve, and others that are drawn to it at these rates."""
    change = np.empty_like(state)
    change[0] = beta * state[0] * (1 - state[0])
    for n in range(1, len(state)):
        change[n] = change[0] + rates[n - 1] * (state[0] - state[n])
    return change


def exact(t, rates):
    logistic = 1 / (1 + 9 * np.exp(-t))
    return np.column_stack([logistic, logistic[:, None] + np.exp(-np.outer(t, rates))])


def stepper(kind=RungeKutta, rates=(0.5, 2.0), pace=1.0, **options):
    system = System(exact(np.zeros(1), rates)[0], follow, (np.array(rates),), None, **options)
    return kind(system, Outset(0.0, system.initial, 1.0, system.tolerance / 1000, pace))


@pytest.mark.parametrize(("order", "dense", "h"), [(3, 3, 0.02), (5, 4, 0.04), (8, 7, 0.3)])
def test_one_step_and_its_dense_output_have_their_orders(order, dense, h):
    def errors(h):
        times = np.array([0.3 * h, h])
        walker = stepper(pace=steppers.FIRST_STEP / h, **METHODS[order])
        walker.walk["atol"] = 1  # So that the step is taken whole.
        return abs(walker.advance(times) - exact(times, [0.5, 2])).max(axis=1)

    assert_close(np.log2(errors(h) / errors(h / 2)), [dense + 1, order + 1], 0.35)


@pytest.mark.parametrize("order", METHODS)
@pytest.mark.parametrize("size", [2, 16, 17, 40])
def test_the_error_follows_the_tolerance_between_the_steps_too(order, size):
    rates, times = np.linspace(0.5, 3, size - 1), np.linspace(0, 30, 1001)
    walker = stepper(UntilStiff, rates, **METHODS[order])
    found = np.vstack([walker.advance(part) for part in np.split(times, [1, 2, 500])])
    assert_close(found, exact(times, rates), 20 * walker.system.tolerance)
    assert (walker.state == found[-1]).all()
    assert walker.walk["evaluations"] < 1500


@pytest.mark.parametrize("kind", [RungeKutta, Lsoda, Radau])
def test_kept_components_come_with_their_slopes(kind):
    times, walker = np.linspace(0, 10, 77), stepper(kind, kept=1)
    whole = exact(times, [0.5, 2])
    logistic = whole[:, :1]
    assert_close(walker.advance(times), np.hstack([logistic, logistic * (1 - logistic)]), 2e-8)
    assert_close(walker.state, whole[-1], 2e-8)


def test_returning_to_python_after_every_step_changes_nothing(monkeypatch):
    times = np.linspace(0, 10, 13)
    whole = stepper().advance(times)
    monkeypatch.setattr(steppers, "_AT_A_TIME", 0)
    assert (stepper().advance(times) == whole).all()


def test_stiffness_is_found_early_and_only_where_it_is():
    times = np.array([20.0])
    assert_close(stepper(UntilStiff, [30.0]).advance(times), exact(times, [30]), 1e-8)
    stiff = stepper(UntilStiff, [1e6])
    with pytest.raises(nd.SolverError):
        stiff.advance(times)
    assert stiff.walk["evaluations"] < 2000
    assert (stiff.time, *stiff.state) == (0, *stiff.system.initial)


@equations
def decay(state, beta, rates):
    """A chain of states, each of which empties into the next."""
    change = -rates * state
    change[1:] -= change[:-1].copy()
    return change


@pytest.mark.parametrize("order", METHODS)
@pytest.mark.parametrize("slow", [1e-4, 1e-5, 3e-6])
def test_a_fast_mode_at_rest_does_not_spoil_the_values_between_steps(order, slow):
    rates, times = np.array([0.5, 0.2, slow, 0]), np.linspace(0, 2e5, 400)
    system = System(np.eye(4)[0], decay, (rates,), None, **METHODS[order])
    walker = RungeKutta(system, Outset(0.0, system.initial, 1.0, system.tolerance / 1000, 1.0))
    flow = np.diag(-rates) + np.diag(rates[:-1], -1)
    assert_close(walker.advance(times), expm(times[:, None, None] * flow)[..., 0], 1e-4)


@pytest.mark.parametrize("model", ["ebcm", "compact-pairwise", "mean-field"])
@pytest.mark.parametrize("slow", [1e4, 3e4, 1e5, 5e5])
def test_a_slow_harmless_state_leaves_the_epidemic_as_it_ended(model, slow):
    ill = nd.State(beta=0.9, period=1, then={"R": 0.7, "Q": 0.3})
    disease = nd.Disease({"I": ill, "Q": nd.State(period=slow, then="R"), "R": nd.State()})
    times = np.geomspace(100, 3 * slow, 200)
    late = nd.solve(TWO_DEGREES, disease, START, model=model, times=times)
    assert_close(late["S"], nd.solve(TWO_DEGREES, SIR, START, model=model)["S"][-1], 1e-6)
    assert_close(late["I"], 0, 1e-8)
    assert_close(late["Q"], late["Q"][0] * np.exp((100 - times) / slow), 1e-7)


def test_equations_that_overflow_stall_with_an_error():
    walker = stepper(rates=[-100.0])
    with pytest.raises(nd.SolverError, match=r"stalled at t = [3-7]\."):
        walker.advance(np.array([50.0]))


def test_scipy_takes_over_a_stiff_model():
    """With next to no latent period, SEIR is SIR."""
    times, seir = np.linspace(0, 20, 21), nd.SEIR(beta=0.9, sigma=1e8, gamma=1)
    for disease, kind in (SIR, UntilStiff), (seir, Lsoda):
        model, problem, system = built(TWO_DEGREES, disease, START, "compact-pairwise")
        march = March(model, system, problem)
        states = march.states(times, march.advance(times))
        assert isinstance(march.stepper, kind)
        assert_close(states[:, 0], nd.solve(TWO_DEGREES, SIR, START, times=times)["S"], 1e-7)


POPULATIONS = [
    TWO_DEGREES,
    KITE,
    nd.Clustered({(2, 1): 1}),
    nd.Swapping(TWO_DEGREES, rate=1),
    nd.Dormant(TWO_DEGREES, forming_rate=1, ending_rate=1),
    nd.Activity({2: 0.5, 8: 0.5}, ending_rate=1),
    nd.WellMixed(3),
]
FORMS = [(name, form) for name in registry.NAMES for form in registry.forms(name)]


@pytest.mark.parametrize(("name", "form"), FORMS, ids=[name for name, _ in FORMS])
def test_every_model_agrees_with_scipy(name, form):
    model, problem, system = next(
        built(population, disease, START, name)
        for disease in (SIR, SIS, nd.SEIR(beta=0.9, sigma=2, gamma=1), SIRS)
        for population in POPULATIONS
        if registry.find(name, population, disease) is form
    )
    system, times = replace(system, kept=None, low_order=False), np.linspace(0, 4, 17)

    def derivative(_, state):
        return system.bound.slopes(state[None], [problem.disease.beta])[0]

    assert_close(
        derivative(0, system.initial),
        system.derivative(system.initial, problem.disease.beta, *system.constants),
        0,
    )
    scipy = solve_ivp(derivative, (0, 4), system.initial, "DOP853", times, rtol=1e-12, atol=1e-15)
    march = March(model, system, problem)
    assert_close(march.advance(times), scipy.y.T, 20 * system.tolerance * abs(scipy.y).max())
    assert isinstance(march.stepper, RungeKutta)


def test_plain_python_gives_the_same():
    code = (
        "import netdemic as nd; problem = nd.Degrees({2: .5, 8: .5}), nd.SIR(beta=.9, gamma=1), "
        "nd.Start(.2); print(nd.solve(*problem, times=[2])['S'][0])"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", code], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}
    )
    assert_close(float(printed), nd.solve(TWO_DEGREES, SIR, START, times=[2])["S"], 1e-10)
