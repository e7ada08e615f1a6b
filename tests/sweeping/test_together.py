"""Settings that differ only in beta share a built system. Each row is still its own solution."""

import numpy as np
import pytest

import netdemic as nd
from netdemic.analysis.summits import sizes_and_peaks
from tests.support import BRANCHING, KARATE, SIX, TWO_DEGREES, assert_close

SIR, START, BETAS = nd.SIR(beta=1, gamma=0.7), nd.Start(0.02, 0.1), [0.0, 0.1, 0.4, 3.0]
CLUBS = KARATE.grouped_by("club")
CASES = [
    *[(TWO_DEGREES, SIR, START, {"model": model}) for model in [*SIX, "mean-field"]],
    *[(KARATE, BRANCHING, START, {"model": m}) for m in ("ebcm", "compact-pairwise", "mean-field")],
    (CLUBS, SIR, nd.Start.groups({"Officer": 0.2}), {}),
    (KARATE, SIR, nd.Start.nodes([0]), {}),
    (TWO_DEGREES, SIR, nd.Start(1e-10), {}),
    (TWO_DEGREES, SIR, nd.Start(0), {}),
    (TWO_DEGREES, SIR, START, {"measures": [nd.Isolation(0.5, delay=1)]}),
    (nd.WellMixed(4), BRANCHING, START, {}),
    (nd.Swapping(TWO_DEGREES, rate=1), SIR, START, {}),
    (nd.Dormant(TWO_DEGREES, forming_rate=1, ending_rate=1), SIR, START, {}),
    (nd.Activity({2: 0.5, 8: 0.5}, ending_rate=1), SIR, START, {}),
]


def assert_rows_are_solutions(table, population, disease, start, options):
    for row in table.itertuples():
        curve = nd.solve(population, at := disease.with_beta(row.beta), start, **options)
        assert_close(row.final_size, curve.cumulative[-1], 1e-7)
        assert row.peak == pytest.approx(curve.peak, rel=1e-6, abs=1e-15)
        assert_close(row.peak_time, curve.peak_time, 1e-4)
        assert_close(row.r0, nd.r0(population, at), 1e-12)


@pytest.mark.parametrize(("population", "disease", "start", "options"), CASES)
def test_each_row_is_a_single_solution(population, disease, start, options):
    table = nd.sweep(population, disease, start, {"beta": BETAS}, **options)
    assert_rows_are_solutions(table, population, disease, start, options)
    measures, model = options.get("measures"), options.get("model")
    together = sizes_and_peaks(population, disease, start, np.array(BETAS), measures, model)
    assert (table[["final_size", "peak", "peak_time"]].to_numpy() == together).all()


@pytest.mark.parametrize(
    "disease", [SIR.with_schedule({1: 0.1, 9: 1}), nd.SEIR(beta=1, sigma=1e6, gamma=1)], ids=repr
)
def test_a_schedule_or_a_stiff_system_is_solved_setting_by_setting(disease):
    table = nd.sweep(TWO_DEGREES, disease, START, {"beta": [0.4, 1]})
    assert_rows_are_solutions(table, TWO_DEGREES, disease, START, {})


def test_mass_action_has_its_closed_forms():
    vary = {"beta": np.linspace(1.1, 6, 600), "gamma": [0.5, 1]}
    table = nd.sweep(nd.WellMixed(1), SIR, nd.Start(0.001), vary)
    r0, left = table["beta"] / table["gamma"], 1 - table["final_size"]
    assert_close(table["r0"], r0, 1e-12)
    assert_close(table["peak"], 1 - (1 + np.log(0.999 * r0)) / r0, 1e-8)  # The steps' tolerance
    assert_close(left, 0.999 * np.exp(-r0 * (1 - left)), 1e-9)


def test_groups_with_their_own_factors_have_their_own_r0():
    people = CLUBS.with_people(np.where(CLUBS.cohorts().group == 0, 0.5, 2.0))
    assert_rows_are_solutions(nd.sweep(people, SIR, START, {"beta": BETAS}), people, SIR, START, {})
