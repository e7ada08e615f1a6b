"""The paper's six SIR models, against reference values, closed forms and one another."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import netdemic as nd
from tests.support import KARATE, SIX, TWO_DEGREES, assert_close

each_model = pytest.mark.parametrize("model", SIX)


@each_model
@pytest.mark.parametrize(
    ("degrees", "beta", "start", "expected"),
    [
        (
            {2: 0.8, 3: 0.2},
            6,
            nd.Start(0.01),
            [0.6404177, 0.3338325, 0.1594104, 0.0724698, 0.7076634],
        ),
        (
            {0: 0.1, 1: 0.2, 4: 0.4, 12: 0.3},
            0.4,
            nd.Start({1: 0.02, 12: 0.05}, {4: 0.3, 12: 0.1}),
            [0.5807283, 0.4232165, 0.1209187, 0.0335509, 0.4390786],
        ),
    ],
)
def test_reference_values(model, degrees, beta, start, expected):
    problem = nd.Degrees(degrees), nd.SIR(beta=beta, gamma=1), start
    curve = nd.solve(*problem, model=model, times=[2, 5])
    whole = nd.solve(*problem, model=model)
    assert_close([*curve["S"], *curve["I"], whole.cumulative[-1]], expected)
    assert_close(nd.final_size(*problem), expected[-1])


@st.composite
def problems(draw):
    weights = draw(st.dictionaries(st.integers(0, 12), st.floats(0.05, 1), min_size=1, max_size=4))
    shares = st.floats(1e-4, 0.45)
    by_degree = st.fixed_dictionaries(dict.fromkeys(weights, shares))
    start = draw(st.builds(nd.Start, shares, shares) | st.builds(nd.Start, by_degree, by_degree))
    disease = nd.SIR(beta=draw(st.floats(0.01, 5)), gamma=draw(st.floats(0.1, 3)))
    return nd.Degrees({k: w / sum(weights.values()) for k, w in weights.items()}), disease, start


@given(problems())
def test_all_six_agree(problem):
    first, *others = (nd.solve(*problem, model=m, times=np.linspace(0, 8, 9)) for m in SIX)
    for curve in others:
        for name in ("S", "I", "R"):
            assert_close(curve[name], first[name])
        assert_close(curve.incidence, first.incidence, 1e-5)


@each_model
def test_a_tiny_start_keeps_its_timing(model):
    rho, times = 1e-9, np.linspace(0, 60, 31)

    def lost(_, x):  # 1 − θ on the 3-regular graph, with beta = 2.
        return 2 * (rho + (1 - rho) * (2 * x - x * x) - x) - x

    x = solve_ivp(lost, (0, 60), [0], "DOP853", times, rtol=1e-13, atol=1e-25).y[0]
    problem = nd.Degrees.regular(3), nd.SIR(beta=2, gamma=1), nd.Start(rho)
    assert_close(nd.solve(*problem, model=model, times=times)["S"], (1 - rho) * (1 - x) ** 3)


@each_model
@pytest.mark.parametrize(
    ("population", "beta", "gamma", "start", "size"),
    [
        (TWO_DEGREES, 0, 1, nd.Start(0.1), 0.1),
        (TWO_DEGREES, 1, 0, nd.Start(0.1), 1),
        (TWO_DEGREES, 0, 0, nd.Start(0.1), 0.1),
        (TWO_DEGREES, 1, 1, nd.Start(0), 0),
        (TWO_DEGREES, 1, 1, nd.Start(1), 1),
        (TWO_DEGREES, 1, 1, nd.Start(0.3, 0.7), 0.3),
        (TWO_DEGREES, 1e6, 1e-6, nd.Start(0.1), 1),
        (nd.Degrees.regular(3), 1e6, 1, nd.Start(0.05), 1),
        (TWO_DEGREES, 1e-6, 1e6, nd.Start(0.1), 0.1),
        (nd.Degrees({0: 1}), 1, 1, nd.Start(0.1), 0.1),
        (nd.Degrees({0: 0.5, 1: 0.5}), 1, 1, nd.Start(0.2), 0.2 + 0.5 * 0.8 * 0.2 * 0.5),
        (nd.Network.from_edges([], num_nodes=10), 1, 1, nd.Start(0.2), 0.2),
    ],
)
def test_extremes(model, population, beta, gamma, start, size):
    disease = nd.SIR(beta=beta, gamma=gamma)
    curve = nd.solve(population, disease, start, model=model)
    assert_close(curve.cumulative[-1], size)
    assert_close(curve["S"] + curve["I"] + curve["R"], 1)
    assert all(np.isfinite(curve[name]).all() for name in curve.names)
    assert_close(nd.final_size(population, disease, start), size)


@each_model
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_time_does_not_matter(model, unit):
    disease = nd.SIR(beta=0.3 * unit, gamma=unit)
    curve = nd.solve(TWO_DEGREES, disease, nd.Start(0.01), model=model, times=[2 / unit, 5 / unit])
    assert_close(curve["S"], [0.9458694, 0.8203770])


def test_a_network_starts_from_its_own_counts():
    graph, start = KARATE.to_networkx(), nd.Start.nodes([0, 33], [2])
    well = set(graph) - {0, 33, 2}
    exposed = sum(v in (0, 33) for u in well for v in graph[u])
    for model in set(SIX) - {"compact-effective-degree"}:  # That one has no [SI] of its own.
        curve = nd.solve(graph, nd.SIR(beta=0.7, gamma=1), start, model=model, times=[0])
        assert_close([curve.incidence[0], curve["R"][0]], [0.7 * exposed / 34, 1 / 34], 1e-12)


def test_only_basic_pairwise_sees_degree_correlations():
    problem = KARATE, nd.SIR(beta=0.4, gamma=1), nd.Start(0.05)
    basic, *others = (nd.solve(*problem, model=m, times=[1, 3])["S"] for m in SIX)
    assert_close(others, [others[0]] * 5)
    assert abs(basic - others[0]).max() > 0.01


@pytest.mark.parametrize("model", ["basic-pairwise", "compact-pairwise", "ebcm"])
def test_the_full_system_gives_prevalence_by_degree(model):
    problem = TWO_DEGREES, nd.SIR(beta=0.3, gamma=1), nd.Start(0.01, 0.1)
    full, alone = (nd.solve(*problem, model=m, times=[1, 5], full=True) for m in (model, "ebcm"))
    assert_close(full["I_k"].sum(axis=1), nd.solve(*problem, model=model, times=[1, 5])["I"])
    assert_close(full["S_k"] + full["I_k"] + full["R_k"], 0.5)
    assert_close(full["I_k"], alone["I_k"])


@pytest.mark.parametrize(
    ("model", "name"), [("basic-effective-degree", "y_si"), ("compact-effective-degree", "y_j")]
)
def test_the_full_effective_degree_systems_hold_the_infected(model, name):
    problem = TWO_DEGREES, nd.SIR(beta=0.3, gamma=1), nd.Start(0.01)
    curve = nd.solve(*problem, model=model, times=[1, 5], full=True)
    assert_close(curve[name].reshape(2, -1).sum(axis=1), nd.solve(*problem, times=[1, 5])["I"])


def test_a_system_that_is_too_large_is_refused():
    hub = nd.Degrees({1: 0.999, 5000: 0.001})
    with pytest.raises(nd.ModelError, match=r"limit is 200,000.*'ebcm'"):
        nd.solve(hub, nd.SIR(beta=1, gamma=1), nd.Start(), model="basic-effective-degree")
