"""The command line gives what the Python calls give."""

import json
import subprocess
import sys

import pandas as pd
import pytest

import netdemic as nd
from tests.support import BRANCHING, KARATE, TWO_DEGREES, assert_close

RATES, SIR = "--beta 0.3 --gamma 1", nd.SIR(beta=0.3, gamma=1)
TWO = "--degrees 2=0.5,8=0.5"


@pytest.fixture
def club(tmp_path):
    nd.write_network(KARATE, tmp_path / "club.graphml")
    return "club.graphml"


def same_curve(printed, population, disease=SIR, start=None):
    expected = nd.solve(population, disease, start or nd.Start(), times=[0, 2, 4])
    assert_close(json.loads(printed.out)["series"]["S"], expected["S"], 1e-8)


@pytest.mark.parametrize(
    ("flags", "population"),
    [
        ("--degrees poisson:5", nd.Degrees.poisson(5)),
        ("--degrees power-law:2,30,cutoff=9", nd.Degrees.power_law(2, max_degree=30, cutoff=9)),
        (f"{TWO} --assortativity 0.4", nd.Correlated.with_assortativity(TWO_DEGREES, 0.4)),
        (f"{TWO} --weights 1=0.5,3=0.5", nd.Weighted(TWO_DEGREES, {1: 0.5, 3: 0.5})),
        ("--degrees poisson:1 --triangles poisson:2", nd.Clustered.poisson(1, 2)),
        (f"{TWO} --rate 2", nd.Swapping(TWO_DEGREES, rate=2)),
        (
            f"{TWO} --forming-rate 2 --ending-rate 1",
            nd.Dormant(TWO_DEGREES, forming_rate=2, ending_rate=1),
        ),
        (f"{TWO} --kind activity --ending-rate 1", nd.Activity({2: 0.5, 8: 0.5}, ending_rate=1)),
        (f"{TWO} --kind fleeting", nd.Fleeting(TWO_DEGREES)),
        ("--contacts 6", nd.WellMixed(6)),
        ("club.graphml", KARATE),
        ("club.graphml --groups club --kind groups", nd.Groups.from_network(KARATE, "club")),
    ],
)
def test_each_population(cli, club, flags, population):
    same_curve(cli(f"solve {flags} {RATES} --until 4 --points 3 --json"), population)


def test_a_scenario_file(cli, write):
    write(
        """
        [population]
        shares = {a = 0.5, b = 0.5}
        degrees = {a = "poisson:6", b = "regular:2"}
        [disease.states]
        E = {rate = 2, then = {I = 0.6, A = 0.4}}
        I = {beta = 1, period = "gamma:1,2", then = "R"}
        A = {beta = 0.4, rate = 0.7, then = "R"}
        R = {}
        [start]
        infected_groups = {b = 0.1}
        """,
        "study.toml",
    )
    groups = nd.Groups(
        {"a": 0.5, "b": 0.5}, {"a": nd.Degrees.poisson(6), "b": nd.Degrees.regular(2)}
    )
    printed = cli("solve study.toml --beta 2 --until 4 --points 3 --json")
    same_curve(printed, groups, BRANCHING.with_beta(2), nd.Start.groups({"b": 0.1}))
    write("[disease]\ngama = 1\n", "study.toml")
    assert "Did you mean 'gamma'" in cli("solve study.toml", 2).err


def test_calibration_schedule_and_vaccination(cli):
    printed = cli(
        "solve --degrees poisson:5 --r0 2.5 --infectious-period 5 --latent-period gamma:2,3 "
        "--schedule 1=0.5 --coverage 0.2 --strategy highest-degree --until 4 --points 3 --json"
    )
    disease = nd.SEIR(beta=0.2, gamma=0.2, latent_period=nd.Duration.gamma(2, 3), schedule={1: 0.5})
    start = nd.Start(vaccination=nd.Vaccination(0.2, "highest-degree"))
    same_curve(printed, nd.Degrees.poisson(5), disease, start)
    assert "beta = 0.2," in printed.err


def test_simulate(cli, club):
    printed = cli(f"simulate {club} {RATES} --infected-nodes 0,33 --seed 4 --json --risk risk.csv")
    expected = nd.simulate(KARATE, SIR, nd.Start.nodes([0, 33]), seed=4, risk=True)
    assert json.loads(printed.out)["final_sizes"] == expected.final_sizes.tolist()
    assert_close(pd.read_csv("risk.csv")["risk"], expected.risk)
    assert "Endemic level" in cli(f"simulate {club} --disease sis --beta 1 --gamma 1 --seed 1").out
    assert "of 34 people infected" in cli(f"simulate {club} {RATES} --trace").out


def test_generate_then_inspect(cli):
    cli("generate --degrees poisson:1.5 --num-nodes 300 --seed 2 -o drawn.csv.gz")
    facts, expected = (
        json.loads(cli("inspect drawn.csv.gz --json").out),
        nd.Degrees.poisson(1.5).sample(300, 2),
    )
    assert (facts["num_nodes"], facts["num_edges"]) == (300, expected.num_edges)
    assert facts["num_isolated"] > 30
    printed = cli(f"inspect drawn.csv.gz --infected 0.1 {RATES} --follow --seed 1").out
    assert all(word in printed for word in ("Clustering", "R0", "Triples", "over time"))


def test_the_table_of_models(cli):
    rows = json.loads(cli(f"models {TWO} --json").out)["models"]
    sizes = {row["model"]: row.get("equations") for row in rows}
    assert (sizes["ebcm"], sizes["basic-effective-degree"], sizes["triangle-pairs"]) == (
        2,
        9 * 10 // 2 + 1,
        None,
    )
    assert all(name in cli("models").out for name in sizes)
    assert "fixed point" in cli(f"models {TWO}").out


def test_vaccinate(cli):
    printed = cli("vaccinate --contacts 10 --beta 0.2 --gamma 1 --coverage 0.3").out
    assert (
        next(line for line in printed.splitlines() if line.startswith("random")).split()[1]
        == "50.0%"
    )


def test_the_forecast_leads_with_the_answer_and_fits_a_screen(cli, club):
    lines = cli(f"forecast {club} {RATES} --infected 0.1 --seed 1 -o a.png").out.splitlines()
    assert "major outbreak" in lines[0]
    assert len(lines) <= 24


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"solve {RATES}", "Give a file"),
        (f"solve absent.csv {RATES}", "absent.csv"),
        (f"solve {TWO}", "--beta"),
        (f"solve {TWO} --beta lots --gamma 1", "--beta"),
        (f"solve {TWO} {RATES} --r0 2", "not both"),
        (f"solve {TWO} {RATES} --infected 5%", "0.05"),
        (f"solve --degrees poison:5 {RATES}", "Did you mean 'poisson'"),
        (f"solve {TWO} {RATES} --weight w", "no effect"),
        (f"solve {TWO} {RATES} -o nowhere/a.csv", "make the folder"),
        (f"solve {TWO} {RATES} -o a.doc", ".csv"),
        (f"simulate {TWO} {RATES}", "--num-nodes"),
        ("solve --degrees regular:3 --r0 2.5 --gamma 1", "only 2"),
        (f"sweep {TWO} {RATES} --vary bta=1,2", "Did you mean 'beta'"),
        (f"sweep {TWO} {RATES} --vary beta", "Write --vary"),
        ("solv", "solve"),
    ],
)
def test_a_mistake_gives_one_message(cli, line, message):
    printed = cli(line, 2)
    assert message in printed.err
    assert (printed.out, printed.err.count("Error:")) == ("", 1)


def test_labels_cannot_steer_the_terminal(cli, write):
    write("from,to\n1,2\n2,3\n")
    write('id,set\n1,"\x1b[2J"\n2,[red]\n3,[red]\n', "people.csv")
    printed = cli(f"solve contacts.csv --nodes people.csv --groups set {RATES}")
    assert "\x1b" not in printed.out + printed.err
    assert "[red]" in printed.out


def test_files_are_written_although_the_reader_has_left(tmp_path):
    command = [sys.executable, "-m", "netdemic", *f"solve {TWO} {RATES} -o a.csv".split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert (process.returncode, (tmp_path / "a.csv").exists()) == (0, True)


def test_help_loads_nothing_heavy():
    code = "import sys; from netdemic.cli import main; main(['--help']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "forecast" in loaded.stdout
    assert not {"numpy", "numba", "scipy", "pandas"} & set(loaded.stdout.split())
