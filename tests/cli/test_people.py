"""The flags and scenario keys for direction, personal factors and contact matrices."""

import json

import numpy as np
import pytest

import netdemic as nd

DISEASE = "--beta 1 --gamma 1"
CONTACTS = np.array([[8, 2], [0.5, 3]])


@pytest.fixture(autouse=True)
def _files(write):
    pairs = np.random.default_rng(1).integers(60, size=(240, 2))
    write("from,to\n" + "".join(f"{u},{v}\n" for u, v in pairs), "moves.csv")
    rows = (f"{u},{'young' if u % 3 else 'old'},{0.5 + u / 64}\n" for u in range(60))
    write("id,age,frailty\n" + "".join(rows), "people.csv")
    write(",young,old\nyoung,8,2\nold,0.5,3\n", "matrix.csv")
    write("age,population\nold,800\nyoung,200\n", "ages.csv")


def settings(cli, words):
    printed = cli(f"solve {DISEASE} --until 1 --points 2 --json {words}").out
    return json.loads(printed)["settings"]


def test_flags_and_keys_give_what_python_does(cli, write, tmp_path):
    network = nd.read_network(tmp_path / "moves.csv", nodes=tmp_path / "people.csv", directed=True)
    network = network.grouped_by("age").with_people("frailty", {"young": 2})
    flags = "--directed --nodes people.csv --groups age --susceptibility frailty"
    typed = settings(cli, f"moves.csv {flags} --infectivity young=2")
    assert typed["population"] == network.describe()
    keys = 'directed = true\nnodes = "people.csv"\ngroups = "age"\nsusceptibility = "frailty"'
    write(f'[population]\nfile = "moves.csv"\n{keys}\ninfectivity = {{young = 2}}\n', "a.toml")
    assert settings(cli, "a.toml") == typed


@pytest.mark.parametrize(
    "flags", ["--directed", "--nodes people.csv --susceptibility frailty --infectivity 7=0"]
)
def test_every_command_takes_them(cli, flags, tmp_path):
    given = f"moves.csv {flags} --r0 1.5 --gamma 1 --first-cases 3 --seed 1"
    facts = json.loads(cli(f"inspect {given} --json").out)
    assert (facts["r0"], facts["r0_model"]) == (pytest.approx(1.5), "message-passing")
    said = cli(f"forecast {given} --max-runs 200 --model message-passing -o a.json -o a.html")
    assert "R0 is 1.5 (message-passing model)" in " ".join(said.out.split())
    assert nd.load(tmp_path / "a.json").r0_model == "message-passing"
    row = "Most edges out" if flags == "--directed" else "Mean susceptibility"
    assert row in (tmp_path / "a.html").read_text("utf-8")
    cli(f"compare {given} --isolate 0.5 --isolate-after 1 --runs 20")
    cli(f"sweep {given} --vary r0=1.2,1.4 --runs 5")


@pytest.mark.parametrize("shares", ["20,80", "old=0.8,young=0.2", "ages.csv"])
def test_a_contact_matrix(cli, shares):
    facts = json.loads(
        cli(f"inspect --contact-matrix matrix.csv --shares {shares} {DISEASE} --json").out
    )
    assert facts["r0"] == pytest.approx(abs(np.linalg.eigvals(CONTACTS)).max() / 2)


def test_a_scenario_finds_its_matrix_and_shares_beside_itself(cli, tmp_path, monkeypatch):
    typed = settings(cli, "--contact-matrix matrix.csv --shares 1,4 --susceptibility 0.5,1")
    assert typed["population"]["susceptibility"] == {"young": 0.5, "old": 1}
    keys = 'contact_matrix = "matrix.csv"\nshares = "ages.csv"\nsusceptibility = {young = 0.5}'
    (tmp_path / "a.toml").write_text(f"[population]\n{keys}\n")
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert settings(cli, "../a.toml") == typed


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("--degrees poisson:4 --directed", "--directed has no effect"),
        ("--degrees poisson:4 --infectivity 2", "--infectivity has no effect"),
        ("moves.csv --directed --kind degrees", "is directed"),
        ("moves.csv --directed --model ebcm", "message-passing"),
        ("moves.csv --susceptibility frailty", "--nodes"),
        ("moves.csv --nodes people.csv --susceptibility young=2", "--groups"),
        ("moves.csv --nodes people.csv --groups age --susceptibility yong=2", "'young'"),
        ("--contact-matrix matrix.csv", "needs --shares"),
        ("--contact-matrix matrix.csv --shares 1,2,3", "2 groups"),
        ("moves.csv --contact-matrix matrix.csv", "not both"),
        ("--degrees poisson:4 --shares 1,2", "--contact-matrix"),
    ],
)
def test_what_cannot_be_is_refused(cli, words, advice):
    assert advice in " ".join(cli(f"solve {DISEASE} {words}", 2).err.split())
