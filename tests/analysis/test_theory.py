"""The paper's hierarchy: closures, the starts that break them, and the changes of variable."""

import numpy as np
import pytest

import netdemic as nd
from tests.support import Z, assert_close, assert_mean, z_score

DEGREES, SIR = nd.Degrees({2: 0.3, 3: 0.5, 8: 0.2}), nd.SIR(beta=0.5, gamma=1)
STARTS = [
    (nd.Start(0.1), True, True),
    (nd.Start.partners_of_degree(2, with_degree=3), True, False),
    (nd.Start.partners_of_random(0.05, seed=1), False, True),
    (nd.Start.two_steps_from_random(0.02, seed=1), False, False),
]


@pytest.fixture(scope="module")
def network():
    return DEGREES.sample(100_000, seed=1)


@pytest.mark.parametrize(("start", "triples", "star"), STARTS, ids=repr)
def test_a_model_is_right_just_where_its_closure_holds(network, start, triples, star):
    closures = nd.check_closures(network, start, seed=1)
    assert (closures.triples.holds, closures.star.holds) == (triples, star)
    assert closures.pairs.holds == closures.strong_pairs.holds == (triples and star)
    times = [0.5, 1, 2, 8]
    runs = nd.simulate(network, SIR, start, runs=160, times=times, seed=1)["S"]
    for model in ("basic-pairwise", "basic-effective-degree", "ebcm"):

        def predict(disease, model=model):
            return nd.solve(network, disease, start, model=model, times=times)["S"]

        if model in closures.valid_models:
            assert_mean(runs, predict, SIR)
        else:
            assert z_score(runs, predict(SIR)) > Z


@pytest.mark.parametrize("degrees", [DEGREES, nd.Degrees.poisson(4), nd.Degrees.power_law(2.5, 60)])
def test_false_alarms_are_rare(degrees):
    checked = [
        nd.check_closures(degrees.sample(3000, s), nd.Start(0.05, 0.1), seed=s) for s in range(60)
    ]
    assert sum(len(each.valid_models) < 6 for each in checked) <= 3


def test_a_departure_fades_during_the_epidemic(network):
    start = nd.Start.partners_of_random(0.01, seed=1)
    table = nd.follow_closures(network, SIR, start, times=[0, 3], seed=1)
    before, after = table[table["closure"] == "triples"]["departure"]
    assert after < before / 3


@pytest.mark.parametrize(
    ("source", "target", "names"),
    [
        ("ebcm", "compact-pairwise", ["S_k", "SS", "SI"]),
        ("compact-pairwise", "ebcm", ["theta", "phi_S", "phi_I", "phi_R"]),
        ("ebcm", "reduced-effective-degree", ["x_j", "nu"]),
        ("reduced-effective-degree", "ebcm", ["theta", "phi_S", "phi_I", "phi_R"]),
        ("basic-pairwise", "compact-pairwise", ["S_k", "SS", "SI"]),
        ("basic-effective-degree", "compact-pairwise", ["S_k", "SS", "SI"]),
        ("basic-effective-degree", "reduced-effective-degree", ["x_j", "nu"]),
        ("reduced-effective-degree", "compact-effective-degree", ["x_j", "lambda"]),
        ("ebcm", "compact-effective-degree", ["x_j", "lambda"]),
    ],
)
@pytest.mark.parametrize("start", [nd.Start(0.01), nd.Start({2: 0.1}, {3: 0.2, 8: 0.1})], ids=repr)
def test_a_change_of_variables_gives_the_other_models_solution(source, target, names, start):
    first, solved = (
        nd.solve(DEGREES, SIR, start, model=m, times=[0, 1, 3, 9]) for m in (source, target)
    )
    changed = nd.change_variables(first, target)
    for name in {*names, *(set(changed.names) & set(solved.names))}:
        assert_close(changed[name], solved[name])


def test_nothing_leads_back_up_the_hierarchy():
    with pytest.raises(nd.ModelError, match="No change of variable"):
        nd.change_variables(nd.solve(DEGREES, SIR, nd.Start()), "basic-pairwise")


def test_the_special_starts_choose_the_right_people():
    path = nd.Network.from_edges([(0, 1), (1, 2), (2, 3), (3, 4)])

    def chosen(start):
        return tuple(np.flatnonzero(start.shares(path).infected))

    assert chosen(nd.Start.partners_of_degree(1, with_degree=2)) == (1, 3)
    partners = {chosen(nd.Start.partners_of_random(0.2, seed=seed)) for seed in range(40)}
    assert partners == {(1,), (0, 2), (1, 3), (2, 4), (3,)}
    two_steps = {chosen(nd.Start.two_steps_from_random(0.2, seed=seed)) for seed in range(40)}
    assert two_steps == {(2,), (3,), (0, 4), (1,)}
