"""Measures on the command line, and in the scenario file."""

import json

import pytest

import netdemic as nd
from tests.support import KARATE

PROBLEM = "club.csv --nodes people.csv --beta 0.3 --gamma 0.5 --infected-nodes 0 --seed 1"
ISOLATE = "--isolate 0.7 --isolate-after 1"
STUDY = """
seed = 1
[population]
file = "club.csv"
nodes = "people.csv"
[disease]
r0 = 2
gamma = 0.5
[start]
infected_nodes = [0]
[measures]
isolate = 0.3
isolate_after = "gamma:1,2"
[scenarios.isolate]
[scenarios."shut early"]
shut = "club"
shut_for = 2
shut_end = 5
[scenarios.thin]
file = "thin.csv"
isolate = 0
"""


@pytest.fixture(autouse=True)
def club(write):
    rows = [f"{u},{v}\n" for u, v in KARATE.edges.tolist()]
    people = [f"{u},{club}\n" for u, club in enumerate(KARATE.attributes["club"])]
    write("".join(["a,b\n", *rows[::2]]), "thin.csv")
    write(STUDY, "study.toml")
    nodes = write("".join(["id,club\n", *people]), "people.csv")
    return nd.read_network(write("".join(["a,b\n", *rows]), "club.csv"), nodes=nodes)


def test_every_flag_reaches_its_setting(cli, club):
    flags = (
        f"{ISOLATE} --isolate-for 3 --isolate-efficacy 0.9 --isolate-states I --screen-every 2 "
        "--screen-sensitivity 0.5 --screen-coverage 0.6 --trace-contacts 0.4 --trace-after 0.5 "
        "--trace-for gamma:2,3 --trace-onward --shut club --shut-after-cases 2 --shut-for 1 "
        "--shut-factor 0.1 --dose-rate 3 --doses 9 --dose-groups Officer --dose-efficacy 0.8 "
        "--dose-delay 0.2 --measures-begin 0.5 --measures-end 9 --groups club"
    )
    measures = [
        nd.Isolation(0.7, delay=1, length=3, efficacy=0.9, states=["I"]),
        nd.Screening(every=2, sensitivity=0.5, coverage=0.6),
        nd.Tracing(0.4, delay=0.5, length=nd.Duration.gamma(2, 3), onward=True),
        nd.Shutdown("club", after_cases=2, length=1, factor=0.1),
        nd.Campaign(rate=3, doses=9, strategy=["Officer"], efficacy=0.8, delay=0.2),
    ]
    measures = [measure.with_settings(begin=0.5, end=9) for measure in measures]
    problem = club.grouped_by("club"), nd.SIR(beta=0.3, gamma=0.5), nd.Start.nodes([0])
    expected = json.loads(nd.simulate(*problem, measures=measures, seed=1).to_json())
    found = json.loads(cli(f"simulate {PROBLEM} {flags} --json").out)
    assert found["settings"]["measures"] == expected["settings"]["measures"]
    assert found["costs"] == expected["costs"]
    assert "closures and time away of" in cli(f"simulate {PROBLEM} {flags}").out
    traced = json.loads(cli(f"simulate {PROBLEM} {flags} --trace --json").out)
    assert sum(traced["people"]["time_away"]) == pytest.approx(found["costs"]["time_away"][0])


def test_solve_and_an_exact_forecast_agree(cli):
    line = "--degrees poisson:5 --beta 0.3 --gamma 0.2 --isolate 0.7 --isolate-after 2"
    problem = nd.Degrees.poisson(5), nd.SIR(beta=0.3, gamma=0.2), nd.Start()
    size = f"{nd.final_size(*problem, measures=[nd.Isolation(0.7, delay=2)]):.1%}"
    assert size in cli(f"solve {line}").out
    answer = cli(f"forecast {line}").out
    assert f"infects {size}" in answer
    assert "Without the measures: R0 is 3 " in answer
    assert "With the measures, R is 2.23" in answer
    assert "chance" not in answer


def test_a_forecast_scores_only_the_models_that_hold_the_measures(cli, tmp_path):
    line = "--degrees poisson:5 --num-nodes 4000 --beta 0.3 --gamma 0.5 --infected 0.05 --seed 1"
    line = f"forecast {line} {ISOLATE} --model ebcm --max-runs 40 --json"
    assert json.loads(cli(line).out)["models"][0]["error"] < 0.02
    traced = json.loads(cli(f"{line} --trace-contacts 0.5 -o report.html").out)
    assert traced["skipped"] == {"ebcm": "no equations hold Tracing"}
    assert traced["costs"]["time_away_uninfected"] > 0
    assert "partners are reached on the finding" in (tmp_path / "report.html").read_text()


def test_named_scenarios(cli, club, tmp_path):
    printed = cli("compare study.toml --runs 300 -o report.html -o all.json")
    stored = json.loads((tmp_path / "all.json").read_text())
    disease = nd.calibrate(club, nd.SIR(beta=1, gamma=0.5), r0=2)
    find = nd.Isolation(0.3, delay=nd.Duration.gamma(1, 2))
    plans = {
        "isolate": [find],
        "shut early": [find, nd.Shutdown("club", length=2, end=5)],
        "thin": nd.Scenario(population=nd.read_network("thin.csv", nodes="people.csv")),
    }
    expected = nd.compare(club, disease, nd.Start.nodes([0]), plans, runs=300, seed=1)
    assert stored["table"] == expected.to_dict()["table"]
    assert stored["answer"][0] in printed.out
    assert "netdemic compare study.toml" in (tmp_path / "report.html").read_text()
    assert "unused here" in cli("simulate study.toml").err
    assert "“measures” averts" in cli(f"compare {PROBLEM} {ISOLATE} --runs 300").out


def test_a_sweep_varies_a_measure_as_python_does(cli, club):
    line = f"sweep {PROBLEM} {ISOLATE} --trace-contacts 0.5 --runs 200 --json"
    line += " --vary isolate_after=0.5,2 --vary trace-onward=false,true"
    rows = json.loads(cli(line).out)["rows"]
    problem = club, nd.SIR(beta=0.3, gamma=0.5), nd.Start.nodes([0])
    measures = [nd.Isolation(0.7, delay=1), nd.Tracing(0.5)]
    vary = {"isolation.delay": [0.5, 2], "onward": [False, True]}
    table = nd.sweep(*problem, vary, measures=measures, runs=200, seed=1)
    assert [row["time_away"] for row in rows] == table.time_away.tolist()
    last = [nd.Isolation(0.7, delay=2), nd.Tracing(0.5, onward=True)]
    runs = nd.simulate(*problem, measures=last, runs=200, seed=1)
    assert rows[-1]["final_size"] == runs.final_sizes.mean()
    with pytest.raises(nd.InputError, match=r"Write isolation\.chance"):
        nd.sweep(*problem, {"chance": [0.1]}, measures=measures, runs=2)
    with pytest.raises(nd.InputError, match=r"no 'screening\.every' to vary"):
        nd.sweep(*problem, {"screening.every": [1]}, measures=measures, runs=2)


def test_a_sweep_is_not_resumed_under_other_measures_or_units(cli, write):
    line = f"sweep {PROBLEM} {ISOLATE} --shut club --runs 5 --vary beta=0.2 --folder kept"
    cli(line)
    assert "Resumed" in cli(line).err
    assert "kept" in cli(f"{line} --shut-for 3", 2).err
    write("".join(["id,club\n", *(f"{u},{u % 3}\n" for u in range(34))]), "people.csv")
    assert "kept" in cli(line, 2).err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"simulate {PROBLEM} --isolate 0.7", "--isolate needs --isolate-after"),
        (f"simulate {PROBLEM} --isolate 70 --isolate-after 1", "--isolate must be a fraction"),
        (f"simulate {PROBLEM} {ISOLATE} --shut-for 3", "--shut-for needs --shut."),
        (f"simulate {PROBLEM} --measures-begin 3", "--measures-begin has no effect"),
        (f"simulate {PROBLEM} --trace-contacts 0.5", "nobody is ever found"),
        (f"simulate {PROBLEM} {ISOLATE} --shut class", "Choose from 'club'"),
        (f"solve {PROBLEM} --screen-every 7", "No equations hold Screening"),
        (f"compare {PROBLEM}", "nothing to compare"),
        (f"vaccinate {PROBLEM} {ISOLATE}", "--isolate"),
        ("vaccinate study.toml", "takes no measures, but the scenario file has isolate"),
        ("compare study.toml --shut-factor 2", "In the scenario 'isolate': --shut-factor needs"),
        ("forecast --degrees poisson:5 --r0 2 --gamma 1 --dose-rate 9", "--num-nodes"),
    ],
)
def test_mistakes(cli, line, message):
    assert message in cli(line, 2).err
