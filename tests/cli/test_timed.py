"""Timed contacts through every command, and the verbs behind them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import netdemic as nd
from netdemic._support.text import percent
from netdemic.report.words import reasons_for_skipping
from tests.support import KARATE, assert_close

RECORD = "badges.csv --timed --nodes people.csv --seed 1"
PROBLEM = f"{RECORD} --beta 40 --gamma 0.5 --first-cases 1"
SIR, ONE = nd.SIR(beta=40, gamma=0.5), nd.Start.cases(1)


@pytest.fixture(autouse=True)
def timed(write):
    """Three working days."""
    rng = np.random.default_rng(1)
    times = np.sort(86400 * rng.integers(3, size=1500) + 300 * rng.integers(96, size=1500))
    pairs = rng.choice(KARATE.edges, len(times))
    rows = [f"{t},{u},{v}\n" for t, (u, v) in zip(times, pairs, strict=True)]
    people = [f"{u},{club}\n" for u, club in enumerate(KARATE.attributes["club"])]
    nodes = write("".join(["id,club\n", *people]), "people.csv")
    return nd.read_timed(write("".join(["t,i,j\n", *rows]), "badges.csv"), nodes=nodes)


def test_the_flags_reach_the_simulation(cli, timed):
    flags = (
        "--repeat-every 7 --starting-at random --groups club --susceptibility Officer=0.5 "
        "--isolate 0.5 --isolate-after 1 --trace-contacts 0.8 --trace-look-back 0.2 --shut club "
        "--shut-after-cases 4 --dose-rate 2 --dose-strategy ring --screen-every 3"
    )
    printed = json.loads(cli(f"simulate {PROBLEM} {flags} --json").out)
    people = timed.grouped_by("club").with_people({"Officer": 0.5})
    measures = [
        nd.Isolation(0.5, delay=1),
        nd.Screening(every=3),
        nd.Tracing(0.8, look_back=0.2),
        nd.Shutdown("club", after_cases=4),
        nd.Campaign(rate=2, strategy="ring"),
    ]
    made = nd.simulate(
        people.repeated(7).starting_at("random"), SIR, ONE, measures=measures, seed=1
    )
    assert printed["final_sizes"] == made.final_sizes.tolist()
    assert all(made.costs[name].any() for name in ("traced", "closures", "doses", "tests"))


def test_an_outbreak_that_outlasts_the_record_is_reported_everywhere(cli):
    assert "Cut short" in cli(f"simulate {PROBLEM}").out
    assert any(json.loads(cli(f"simulate {PROBLEM} --json").out)["cut_short"])
    assert "cut short" in cli(f"simulate {PROBLEM} --gamma 0.01 --beta 1 --trace").out
    assert "--repeat" in cli(f"compare {PROBLEM} --isolate 1 --isolate-after 1 --runs 50").out
    swept = json.loads(cli(f"sweep {PROBLEM} --vary starting-at=0,2 --runs 200 --json").out)
    assert 0 < swept["rows"][0]["cut_short"] < swept["rows"][1]["cut_short"]
    said = cli(f"forecast {PROBLEM} --model ebcm --max-runs 500 -o f.html -o f.json").out
    assert "cut short" in " ".join(said.split())
    assert "cut short" in Path("f.html").read_text("utf-8")
    assert (
        nd.load("f.json").outlook.cut_short
        == json.loads(Path("f.json").read_text())["cut_short"]
        > 0.5
    )
    assert "ut short" not in cli(f"simulate {PROBLEM} --repeat").out


def test_the_forecast_says_what_summing_costs():
    def made(length):
        chain = [(u, u + 1) for u in range(5)]
        begins = length * np.arange(5)[::-1]
        timed = nd.Timed.from_contacts(chain, begins, begins + length).repeated()
        disease, start = nd.SIR(beta=10, gamma=0.5), nd.Start.nodes([0])
        return nd.forecast(timed, disease, start, models=["master-equation"], seed=1, max_runs=4000)

    slow, fast = made(1), made(1e-4)
    assert (slow.outlook.summed.accurate, slow.recommended) == (False, None)
    assert (fast.outlook.summed.accurate, fast.recommended) == (True, "master-equation")
    assert_close(slow.outlook.summed.mean_final_size, sum(0.8**k for k in range(6)) / 6, 0.02)
    assert "summing forgets" in str(slow)
    assert "it is exact" not in str(fast)
    assert len(slow.risk) == 6


def test_the_forecast_blames_the_end_of_the_record():
    """Everyone meets until time 2.5, so a major outbreak is nearly always cut short."""
    pairs = [(u, v) for u in range(150) for v in range(u)]
    timed = nd.Timed.from_contacts(pairs, np.zeros(len(pairs)), np.full(len(pairs), 2.5))
    disease = nd.SIR(beta=0.02, gamma=1)
    made = nd.forecast(timed, disease, ONE, models=["ebcm", "mean-field"], seed=1, max_runs=1000)
    share = made.runs.cut_short[made.runs.major].mean()
    assert share > made.outlook.cut_short + 0.1
    assert f"{percent(share)} of the major outbreaks" in str(made)
    assert "first of all because it goes on after the record ends" in str(made)
    assert "Why models miss: the record ends" in str(made)
    made = replace(made, skipped={"pairwise": "it cannot use weights, which --unweighted drops"})
    assert [*reasons_for_skipping(made)] == ["it cannot use the summed network's weights"]


def test_lengths_of_time_are_said_with_their_units(cli, write):
    write("t,i,j\n0,1,2\n20,2,3\n1000000,1,3\n", "long.csv")
    said = " ".join(cli("inspect long.csv --timed").out.split())
    assert "Span 11.6 days Repeated every not repeated Median contact length 20 seconds" in said
    said = " ".join(cli("inspect long.csv --timed --repeat --unit hour").err.split())
    assert "repeated every 12 days" in said
    assert "--repeat-every 336" in said
    said = " ".join(cli(f"inspect {RECORD} --repeat").err.split())
    assert "repeated every 3 days" in said
    assert "weekends" not in said


def test_a_target_is_met_as_measured(cli, timed):
    facts = json.loads(cli(f"inspect {RECORD} --repeat --r0 1.2 --gamma 0.5 --json").out)
    assert (facts["period"], facts["num_contacts"]) == (3, timed.num_contacts)
    assert_close(facts["measured_reproduction"], 1.2, 0.03)
    table = nd.sweep(timed, SIR, ONE, {"repeat_every": [3, 30]}, runs=200, seed=1)
    assert table["final_size"][0] > table["final_size"][1]
    assert table["r0"][0] == nd.r0(timed.repeated(3), SIR, seed=1)


def test_a_timetable_in_a_scenario_file(cli, write, tmp_path):
    (tmp_path / "study").mkdir()
    school = nd.read_network(write("a,b\n1,2\n2,3\n3,4\n", "study/school.csv"))
    home = nd.read_network(write("a,b\n1,4\n4,5\n", "study/home.csv"))
    population = '[population]\ntimetable = ["school.csv=5", "none=1", "home.csv=1"]\n'
    write(f"{population}starting_at = 2\n", "study/week.toml")
    line = "simulate study/week.toml --beta 0.4 --gamma 0.1 --first-cases 1 --seed 1 --json"
    week = nd.Timed.timetable([(school, 5), (None, 1), (home, 1)]).starting_at(2)
    made = nd.simulate(week, nd.SIR(beta=0.4, gamma=0.1), ONE, seed=1)
    assert json.loads(cli(line).out)["final_sizes"] == made.final_sizes.tolist()


def test_the_sum_is_there_for_the_asking(cli, timed):
    solved = json.loads(cli(f"solve {PROBLEM.replace('--seed 1', '')} --summed --json").out)
    assert solved["settings"]["population"]["fingerprint"] == timed.summed().fingerprint
    assert "--timed" in cli("inspect badges.csv").err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"solve {PROBLEM}", "--summed"),
        (f"generate {RECORD}", "--summed"),
        (f"inspect {PROBLEM} --follow", "--summed"),
        (f"simulate {PROBLEM} --weight contacts", "--weight is for fixed networks"),
        (f"simulate {PROBLEM} --summed --starting-at 1", "--starting-at has no effect"),
        ("inspect badges.csv --repeat", "Add --timed"),
        ("inspect --degrees poisson:3 --timed", "needs a FILE"),
        ("inspect --timetable badges.csv", "school.csv=5"),
    ],
)
def test_refusals(cli, line, message):
    assert message in " ".join(cli(line, status=2).err.split())
