"""Direction, personal factors and times survive saving; groups show in the terminal."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import netdemic as nd
from netdemic._support.text import percent
from tests.loading.test_whole import SIR, again, same_runs, village  # noqa: F401

ONE = nd.Start.cases(1)
PAIRS = [(u, (u + step) % 9) for u in range(9) for step in (1, 2)] + [(1, 0)]
DIRECTED = nd.Network.from_edges(PAIRS, weights=np.arange(1, 20) / 7, directed=True)
FACTORS = np.arange(1, 10) / 7


@pytest.mark.parametrize(
    "network",
    [
        DIRECTED,
        DIRECTED.with_people(infectivity=FACTORS),
        nd.Network.from_edges(PAIRS).with_people(FACTORS, FACTORS[::-1]),
    ],
    ids=repr,
)
def test_a_forecast_keeps_its_people(again, network):  # noqa: F811
    made = nd.forecast(network, SIR, ONE, seed=1, max_runs=20, models=["message-passing"])
    loaded = again(made)
    assert_array_equal(loaded.population.rates().toarray(), network.rates().toarray())
    assert_array_equal(loaded.population.edges, network.edges)
    same_runs(loaded.runs, made.runs)


def test_timed_results_load(again, write):  # noqa: F811
    rows = "".join(f"{20 * k},{u},{v}\n" for k, (u, v) in enumerate(PAIRS * 3))
    record, disease = nd.read_timed(write("t,i,j\n" + rows)), nd.SIR(beta=900, gamma=90)
    made = nd.forecast(record, disease, ONE, seed=1, max_runs=20)
    loaded = again(made)
    same_runs(loaded.runs, made.runs)
    assert loaded.risk == made.risk
    assert not loaded.holds("population")
    assert_array_equal(again(made.runs).cut_short, made.runs.cut_short)


def test_show_prints_the_sizes_that_solve_does(cli):
    solved = cli("solve --degrees poisson:5 --beta 1 --gamma 1 --infected 0.01 -o c.json").out
    assert "Final size" in solved
    assert cli("show c.json").out.splitlines()[-2:] == solved.splitlines()[-2:]


def test_each_group_gets_a_row(cli):
    runs = nd.simulate(village(), SIR, ONE, runs=20, seed=1)
    made = nd.forecast(village(), SIR, ONE, seed=1, max_runs=20, models=["ebcm"])

    def shown(result):
        lines = cli(f"show {result.save('saved.json')}").out.splitlines()
        first = next(n for n, line in enumerate(lines) if line.startswith("Group "))
        return [line.split()[-1] for line in lines[first + 1 : first + 4]]

    assert shown(runs) == [percent(group.cumulative[-1]) for group in runs.mean.groups.values()]
    sizes = sorted(
        (100 * group.cumulative[-1] for group in made.curve.groups.values()), reverse=True
    )
    for cell, size in zip(shown(made), sizes, strict=True):  # Rounded, to tens if it ends in 0.
        assert abs(float(cell[:-1]) - size) <= (5 if cell.endswith("0%") else 0.5)


def test_with_reinfection_groups_show_their_prevalence(cli):
    runs = nd.simulate(village(), nd.SIS(beta=2, gamma=1), ONE, runs=5, seed=1, times=[0, 9])
    for result in (runs, runs.mean):
        assert "Prevalence at 9" in cli(f"show {result.save('saved.json')}").out
