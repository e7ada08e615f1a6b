import json
from pathlib import Path

import pytest

import netdemic as nd
from netdemic.cli.flags import KEYS
from tests.support import KARATE

CASES = "date,cases,tests\n2024-03-01,1,9\n2024-03-02,3,9\n2024-03-03,2,9\n2024-03-04,4,9\n"
SCENARIO = """
seed = 1
[population]
file = "club.csv"
[disease]
gamma = 0.3
[fitting]
cases = "cases.csv"
estimate = {beta = [0.05, 2]}
noise = "poisson"
reporting = 0.8
[scenarios."<b>isolate"]
isolate = 1
isolate_after = 0
"""


@pytest.fixture
def files(cli):
    nd.write_network(KARATE, "club.csv")
    Path("cases.csv").write_text(CASES)
    Path("fit.toml").write_text(SCENARIO)


def test_the_command_is_the_call_and_its_fit_serves_the_others(cli, files):
    printed = cli("fit fit.toml --until 2024-03-09 -o fit.json -o fit.html -o fit.png").out
    club, options = nd.read_network("club.csv"), {"noise": "poisson", "reporting": 0.8, "seed": 1}
    problem = club, nd.SIR(beta=1, gamma=0.3), nd.Start.cases(1), nd.read_cases("cases.csv")
    made = nd.fit(*problem, estimate={"beta": (0.05, 2)}, **options)
    assert nd.load("fit.json").draws.equals(made.draws)
    assert "up to 9 March 2024" in printed
    assert ["<b>isolate", "0"] in [line.split()[:2] for line in printed.splitlines()]
    nothing, isolate = json.loads(Path("fit.json").read_text())["acting_now"]
    further = made.predict(["2024-03-09"]).infections.mean()
    assert nothing["infections"]["high"] > isolate["infections"]["high"] == 0
    assert isolate["averted"]["value"] == pytest.approx(further)
    assert "&lt;b&gt;isolate</th>" in Path("fit.html").read_text("utf-8")
    assert "netdemic fit fit.toml" in Path("fit.html").read_text("utf-8")
    assert printed.splitlines()[-9:] == cli("show fit.json").out.splitlines()[-9:]
    assert "<b>isolate" in cli("show fit.json").out
    assert "the fit is in days" in cli("forecast club.csv --fit fit.json --time-unit week", 2).err
    for command in ("forecast --max-runs 50 --model ebcm", "compare --screen-every 3 --runs 50"):
        settings = json.loads(cli(f"{command} club.csv --fit fit.json --json").out)["settings"]
        assert settings["disease"]["states"]["I"]["beta"] == made.best["beta"]
        assert len(settings["fit_factors"]["beta"]) == 100
    assert "without their uncertainty" in cli("simulate club.csv --fit fit.json --runs 2").err


def test_no_key_belongs_to_two_nouns():
    assert not set(KEYS["fitting"]) & {k for name in KEYS.keys() - {"fitting"} for k in KEYS[name]}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("club.csv --gamma 1", "needs --cases"),
        ("club.csv --cases cases.csv", "--gamma or --infectious-period"),
        ("fit.toml --estimate beta=1", "like beta=0.01:0.5"),
        ("fit.toml --until 3", "--until must lie after the last count"),
        ("fit.toml --cases-sheet 2", "--cases-sheet"),
        ("--contacts 1 --gamma 1 --cases cases.csv", "--num-nodes"),
    ],
)
def test_mistakes_speak_of_flags(cli, files, flags, message):
    assert message in cli(f"fit {flags}", 2).err
