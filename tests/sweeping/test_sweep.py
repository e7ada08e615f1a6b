"""Sweeps on this machine."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import netdemic as nd
from tests.support import KARATE, TWO_DEGREES, assert_close

SIR, START, POISSON = nd.SIR(beta=0.5, gamma=1), nd.Start(0.05), nd.Degrees.poisson(5)


def test_each_row_is_its_own_solution():
    vary = {"mean": [3, 6], "rate": [1], "gamma": [0.5, 2], "infected": [0.1], "coverage": [0, 0.3]}
    table = nd.sweep(nd.Swapping(POISSON, rate=0), SIR, START, vary)
    assert len(table) == 8
    for row in table.itertuples():
        population = nd.Swapping(nd.Degrees.poisson(row.mean), rate=1)
        start = nd.Start(0.1, vaccination=nd.Vaccination(row.coverage))
        assert_close(
            row.final_size, nd.final_size(population, nd.SIR(beta=0.5, gamma=row.gamma), start)
        )


def test_functions_and_calibration():
    table = nd.sweep(lambda k: nd.Degrees.regular(k), SIR, START, {"k": [4, 7], "r0": [2]})
    assert_close(table["beta"], [2, 0.5])


def test_batches_add_up_to_the_ensemble():
    [row] = nd.sweep(KARATE, SIR, START, {"beta": [0.4]}, runs=2500, seed=7).itertuples()
    sizes = nd.simulate(KARATE, SIR.with_beta(0.4), START, runs=2500, seed=7).final_sizes
    assert (row.final_size, row.final_size_q50) == (sizes.mean(), np.median(sizes))


def test_waning_immunity_gives_the_last_prevalence():
    sis, vary = nd.SIS(beta=0.7, gamma=1), {"model": ["compact-pairwise", "mean-field"]}
    assert_close(
        nd.sweep(nd.Degrees.regular(3), sis, START, vary)["last_prevalence"], [0.375, 11 / 21]
    )
    table = nd.sweep(TWO_DEGREES, sis, START, {"beta": [0.01, 1]}, runs=5, num_nodes=300, seed=1)
    assert list(table["persistence"]) == [0, 1]


def test_a_failing_setting_costs_no_other(caplog):
    table = nd.sweep(POISSON, SIR, START, {"r0": [2, 9], "model": ["ebcm", "triangle-pairs"]})
    assert (
        list(table["error"] != "") == list(table["final_size"].isna()) == [False, True, True, True]
    )
    assert "r0=9" in caplog.text


def test_a_folder_resumes_its_own_sweep_and_refuses_another(tmp_path):
    def sweep(network=KARATE, start=START, **options):
        return nd.sweep(
            network,
            SIR,
            start,
            {"beta": [0.2, 0.4]},
            **{"runs": 1500, "folder": tmp_path} | options,
        )

    first = sweep()
    (tmp_path / "batch-0-0.json").unlink()
    (tmp_path / "batch-1-1000.json").write_text('{"each": ')
    pd.testing.assert_frame_equal(sweep(), first, check_exact=True)
    for other in (
        {"seed": 1},
        {"runs": 10},
        {"start": nd.Start(0.1)},
        {"network": POISSON.sample(34, 1)},
    ):
        with pytest.raises(nd.InputError, match="other settings"):
            sweep(**other)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    (tmp_path / "manifest.json").write_text(json.dumps(manifest | {"format_version": 99}))
    with pytest.raises(nd.InputError, match="newer format"):
        sweep()


def star(hub, leaf="d"):
    return nd.Network.from_edges([(hub, "b"), (hub, "c"), (hub, leaf)])


def aged(hub, others):
    return replace(star("a"), attributes={"age": (hub, others, others, others)}).grouped_by("age")


@pytest.mark.parametrize(
    ("before", "after", "start"),
    [
        (star("a"), replace(star("a"), labels=("d", "b", "c", "a")), nd.Start.nodes(["a"])),
        (aged("old", "young"), aged("young", "old"), nd.Start.groups({"old": 1})),
    ],
)
def test_the_same_edges_under_other_names_are_another_sweep(before, after, start, tmp_path):
    def size(network, folder=None):
        return nd.sweep(network, SIR, start, {"beta": [1]}, runs=200, seed=1, folder=folder)[
            "final_size"
        ][0]

    assert before.describe() == after.describe()
    assert size(before, tmp_path) == size(before, tmp_path) != size(after)
    with pytest.raises(nd.InputError, match="labels or groups' names"):
        size(after, tmp_path)


@pytest.mark.parametrize("version", ["0.1.0", "0.1.7"])
def test_batches_of_another_version_are_kept_with_a_note(version, tmp_path, caplog):
    def sweep(network):
        caplog.clear()
        return nd.sweep(network, SIR, START, {"beta": [1, 2]}, runs=5, folder=tmp_path)

    sweep(star("a"))
    assert "resumed_from" not in sweep(star("a")).attrs["settings"]
    assert "netdemic" not in " ".join(caplog.messages)
    manifest = json.loads((tmp_path / "manifest.json").read_text()) | {"netdemic_version": version}
    del manifest["versions"]
    if version == "0.1.0":
        del manifest["names"]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    (tmp_path / "batch-1-0.json").unlink()
    old = (tmp_path / "batch-0-0.json").stat().st_ino
    for _ in range(2):  # Still, once this version has added its own.
        assert version in sweep(star("a")).attrs["settings"]["resumed_from"]
        assert f"batches from netdemic {version}, and this is {nd.__version__}" in caplog.text
        assert ("did not record" in caplog.text) == (version == "0.1.0")
    assert (tmp_path / "batch-0-0.json").stat().st_ino == old
    with pytest.raises(nd.InputError, match="labels"):
        sweep(star("a", "e"))


def test_first_cases_can_vary():
    still = SIR.with_beta(0)
    for start, vary, cases in [
        (START, {"first_cases": [1, 7]}, [1, 7]),
        (nd.Start.cases(3), {"recovered": [0, 0.5]}, [3, 3]),
        (nd.Start.cases(3), {"infected": [0.5]}, [17]),
    ]:
        assert_close(34 * nd.sweep(KARATE, still, start, vary, runs=2)["final_size"], cases)
    with pytest.raises(nd.InputError, match="not both"):
        nd.sweep(KARATE, SIR, START, {"first_cases": [1], "infected": [0.1]})


def test_plots():
    table = nd.sweep(POISSON, SIR, START, {"beta": [0.2, 0.5, 1], "coverage": [0, 0.3]})
    sizes = table["final_size"].to_numpy().reshape(3, 2).T
    assert_close(
        [line.get_ydata() for line in nd.plot_sweep(table, ax=Figure().add_subplot()).lines], sizes
    )
    assert_close(
        nd.plot_sweep(table, kind="heat-map", ax=Figure().add_subplot()).images[0].get_array(),
        sizes,
    )


def test_the_command(cli, tmp_path):
    cli(
        "sweep --degrees poisson:5 --r0 2 --gamma 1 --vary mean=4:8:3 --vary rate=0,1 "
        "-o a.csv -o a.png"
    )
    table = pd.read_csv("a.csv")
    for row in table.itertuples():
        population = nd.Swapping(nd.Degrees.poisson(row.mean), rate=row.rate)
        assert_close(nd.r0(population, SIR.with_beta(row.beta)), 2)
    assert list(table["mean"]) == [4, 4, 6, 6, 8, 8]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.png"]
    assert "beta=-1.0 failed" in cli("sweep --contacts 5 --gamma 1 --vary beta=-1,1", 1).err
