"""Files that release 0.1.0 wrote or read still work. See the README in `format-1/`."""

import hashlib
import json
import shutil

import pandas as pd
import pytest

from tests.release.probe import STORED, evaluate, furnish, keys, resume, run, stored_calls

SAVED, SWEEPS = stored_calls("saved"), stored_calls("sweeps")
MARK = 0.123456  # No sweep gives this peak, so a row that has it came from its stored batches.


def read(path):
    return json.loads(path.read_bytes())


def test_the_stored_files_are_untouched():
    lines = (STORED / "SHA256SUMS").read_text().splitlines()
    found = {
        path.relative_to(STORED).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in STORED.glob("*/**/[!.]*")
        if path.is_file()
    }
    assert found == {name: digest for digest, name in map(str.split, lines)}
    calls = {f"{path.parent.name}/{path.name}" for path in STORED.glob("s[aw]*/[!.]*")}
    assert calls == {*SAVED, *SWEEPS}


@pytest.mark.parametrize("name", SAVED)
def test_saved_json_has_every_stored_key(name, tmp_path):
    made, old = evaluate(SAVED[name]), read(STORED / name)
    new = read(made.save(tmp_path / "new.json"))
    assert new["format"] == old["format"]
    assert set(keys(old)) <= set(keys(new))
    assert old.keys() - {"format", "format_version", "netdemic_version"} <= made.to_dict().keys()
    for key, value in old.items():
        assert value is None or isinstance(new[key], type(value)), key


@pytest.mark.parametrize("state", ["finished", "half"])
@pytest.mark.parametrize("name", SWEEPS)
def test_a_sweep_resumes_to_the_stored_table(name, state, tmp_path, monkeypatch):
    """A row that is simulated anew may differ, since a seed holds only within one version."""
    furnish(tmp_path)
    monkeypatch.chdir(tmp_path)
    folder = shutil.copytree(STORED / name / state, tmp_path / "batches")
    old, new = pd.read_csv(STORED / name / "table.csv"), resume(SWEEPS[name], folder)
    assert list(new["error"]) == [""] * len(old)
    columns = old.columns.drop("error")
    assert new[columns].notna().equals(old[columns].notna())
    rows = slice(1 if state == "half" and "final_size_se" in old else None)
    if state == "half" and "final_size_se" not in old:
        # The release's peak was the highest at its times. A row solved anew has the true one.
        last, peak = len(old) - 1, ["peak", "peak_time"]
        assert old["peak"][last] <= new["peak"][last] < 1.05 * old["peak"][last]
        new.loc[last, peak] = old.loc[last, peak]
    pd.testing.assert_frame_equal(new[columns][rows], old[columns][rows], False, rtol=1e-6)
    for path in (STORED / name / "finished").iterdir():
        assert set(keys(read(path))) <= set(keys(read(folder / path.name)))


@pytest.mark.parametrize("state", ["finished", "half"])
@pytest.mark.parametrize("name", SWEEPS)
def test_a_sweep_reuses_its_stored_batches(name, state, tmp_path, monkeypatch):
    furnish(tmp_path)
    monkeypatch.chdir(tmp_path)
    folder = shutil.copytree(STORED / name / state, tmp_path / "batches")
    marked = {}
    for path in folder.glob("batch-*.json"):
        batch = read(path)
        if "each" in batch:
            batch["each"]["peak"] = [MARK] * len(batch["each"]["peak"])
        else:
            batch["peak"] = MARK
        path.write_text(json.dumps(batch))
        marked[path] = batch
    peaks = resume(SWEEPS[name], folder)["peak"]
    assert [peak == pytest.approx(MARK) for peak in peaks] == [True, state == "finished"]
    assert {path: read(path) for path in marked} == marked


@pytest.mark.parametrize("name", ["village", "study"])
def test_a_scenario_gives_the_stored_figures(name):
    path = STORED / "scenario" / f"{name}.toml"
    old = read(path.with_suffix(".json"))
    new = json.loads(run(["solve", str(path), "--until", "40", "--points", "5", "--json"]))
    assert set(keys(old)) <= set(keys(new))
    assert (new["model"], new["t"]) == (old["model"], old["t"])
    assert old["groups"]
    for was, now in [(old, new), *((old["groups"][g], new["groups"][g]) for g in old["groups"])]:
        for series, values in was["series"].items():
            assert now["series"][series] == pytest.approx(values, rel=1e-6, abs=1e-8), series
