"""Files from release 0.1.0, and what --json prints, open with all that they hold."""

import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import netdemic as nd
from tests.release.probe import STORED, evaluate

OLD = sorted([*STORED.glob("saved/*.json"), *STORED.glob("scenario/*.json")])


def old(name):
    path = STORED / "saved" / f"{name}.json"
    return nd.load(path), json.loads(path.read_bytes())


def lacks(*questions):
    for ask in questions:
        with pytest.raises(nd.InputError, match="file does not hold"):
            ask()


@pytest.mark.parametrize("path", OLD, ids=lambda path: path.stem)
def test_every_old_file_opens_and_saves_as_it_was(path, tmp_path):
    loaded, stored = nd.load(path), json.loads(path.read_bytes())
    assert stored["format"] == f"netdemic-{type(loaded).__name__.lower()}"
    assert json.loads(loaded.save(tmp_path / "again.json").read_bytes()) == stored
    assert len(loaded.save(tmp_path / "again.csv").read_text().splitlines()) > 3
    assert loaded.settings == stored["settings"]
    assert repr(loaded).startswith(type(loaded).__name__)
    from matplotlib.figure import Figure

    assert loaded.plot(Figure().add_subplot()).lines


def test_an_old_curve():
    curve, stored = old("curve-groups")
    assert (curve.peak, curve.peak_time, curve.num_nodes) == (stored["peak"], 1, 9)
    young = stored["groups"]["young"]["series"]
    assert (curve.groups["young"]["I"].tolist(), curve.groups["young"].peak) == (
        young["I"],
        max(young["I"]),
    )
    lacks(lambda: curve.risk, lambda: curve["theta"], lambda: curve.groups["old"].counts("I"))
    full, stored = old("curve-full")
    assert full["degrees"].tolist() == [2, 4]
    assert full["I_k"][:, 1].tolist() == stored["by_degree"]["I[k=4]"]


def test_an_old_ensemble(tmp_path):
    runs, stored = old("ensemble-risk")
    assert (runs.risk.tolist(), runs.final_sizes.tolist()) == (
        stored["risk"],
        stored["final_sizes"],
    )
    assert runs.quantile(0.95)["I"].tolist() == stored["quantiles"]["0.95"]["I"]
    assert runs.mean.groups["old"]["R"].tolist() == stored["groups"]["old"]["series"]["R"]
    assert_array_equal(nd.load(runs.mean.save(tmp_path / "mean.json"))["I"], stored["mean"]["I"])
    lacks(lambda: runs["I"], lambda: runs.peaks, lambda: runs.major, lambda: runs.standard_error)
    lacks(lambda: runs.quantile(0.5), lambda: runs.select([True] * 4), runs.humps)
    sis, _ = old("ensemble-sis")
    assert sis.end_times.tolist() == [np.inf] * 4
    lacks(sis.endemic_level, lambda: sis.settled, lambda: sis.time_infected)


def test_an_old_outbreak():
    outbreak, stored = old("outbreak-text")
    assert outbreak.to_dict()["people"]["infector"] == stored["people"]["infector"]
    assert outbreak.labels[outbreak.infectors[1]] == "Ada"
    assert np.isnan(outbreak.recovery_times[outbreak.immune]).tolist() == [True]
    assert old("outbreak-integers")[0].labels == range(6)


def test_an_old_forecast(tmp_path):
    made, stored = old("forecast")
    assert str(made).splitlines() == stored["answer"] + stored["trust"]
    assert (made.risk, made.r0) == (dict(stored["simulation"]["risk"]), stored["r0"])
    assert (made.runs.runs, made.typical_runs.runs, made.outlook.major_size) == (20, 18, 4)
    assert made.typical_runs.final_sizes.min() > stored["major_above"]
    assert made.to_frame()["I_q95"].tolist() == stored["simulation"]["bands"]["I"][1]
    assert "<not saved>" in repr(made.outlook)
    lacks(lambda: made.reproduction, lambda: made.outlook.humps, lambda: made.population)
    lacks(lambda: made.runs.mean, lambda: made.runs.end_times)
    page = made.save(tmp_path / "report.html").read_text()
    assert all(text in page for text in (stored["answer"][0], "Ben", "young", "no picture"))
    assert old("forecast-description")[0].population.mean == 3


def test_what_json_prints_keeps_every_figure(write):
    made = evaluate("nd.simulate(grouped, sis, start, runs=5, times=t, seed=1, risk=True)")
    loaded = nd.load(write(made.to_json(), "printed.json"))
    assert loaded.to_dict() == made.to_dict()
    assert loaded.endemic_level() == made.endemic_level()
    lacks(lambda: loaded["I"])


def test_an_old_curve_of_one_group_does_not_take_everyones_size(write):
    _, stored = old("curve-groups")
    alone = stored | stored["groups"]["young"] | {"groups": {}}
    lacks(lambda: nd.load(write(json.dumps(alone))).counts("I"))


def test_an_old_forecast_keeps_its_r0_after_vaccination(write):
    _, stored = old("forecast-description")
    doses = nd.Vaccination(0.2).describe()
    stored["settings"]["start"] |= {"recovered": 0.1, "vaccination": doses}
    made = nd.load(write(json.dumps(stored | {"r0_after_vaccination": 1.25})))
    assert made.r0_after_vaccination == 1.25
    lacks(lambda: made.beginning.r_with_immunity)
