"""Likely slips get a word, and every printed figure says what it is."""

import json
import math

import networkx as nx
import pytest

import netdemic as nd

DISEASE = "--beta 0.1 --gamma 0.2"
DRAWN = f"--degrees poisson:8 --num-nodes 300 --seed 1 {DISEASE}"


def test_infected_1_is_everyone_and_first_cases_counts_people(cli):
    printed = cli(f"forecast {DRAWN} --infected 1 --max-runs 5 --model ebcm")
    assert "--first-cases 1" in printed.err
    assert printed.out.startswith("Everyone is infected from the start")
    assert "--first-cases" in cli(f"simulate {DRAWN} --infected 5", 2).err
    made = json.loads(cli(f"simulate {DRAWN} --first-cases 3 --recovered 0.1 --json").out)
    assert [made["mean"][state][0] for state in "IR"] == pytest.approx([0.01, 0.1])


@pytest.mark.parametrize(
    ("flags", "status", "advice"),
    [
        (f"{DISEASE} --schedule 7=50", 0, "write 0.5"),
        ("--r0 2,5 --gamma 0.2", 2, "as 2.5"),
        ("--r0 2 --infectious-period 4,5", 2, "as 4.5"),
        (f"{DISEASE} --infected 0,05", 2, "as 0.05"),
        (f"{DISEASE} --until 5", 0, "not over by then. Its final size is 91.3%"),
    ],
)
def test_advice(cli, flags, status, advice):
    assert advice in "".join(cli(f"solve --degrees poisson:8 {flags}", status))


def test_each_command_names_its_final_size(cli):
    few = f"{DRAWN} --first-cases 1"
    assert "the model's figures" in cli(f"solve {few}").out
    printed = cli(f"simulate {few} --major 100").out
    assert all(part in printed for part in ("All runs", "Major outbreaks, of 100 people or more"))
    printed = cli(f"forecast {few} --max-runs 100 --model ebcm").out
    assert all(part in printed for part in ("major outbreak typically", "mean over all runs"))


def test_a_coverage_of_one_protects_all_but_the_first_cases(cli):
    made = json.loads(cli(f"simulate {DRAWN} --coverage 1 --json").out)
    assert set(made["final_sizes"]) == {0.01}
    assert "100%" in cli(f"vaccinate --contacts 8 {DISEASE} --coverage 1").out


def test_a_doubling_time_is_met_on_the_network_itself(cli):
    network = nd.Network.from_networkx(nx.watts_strogatz_graph(600, 10, 0.1, seed=1))
    nd.write_network(network, "ring.csv")
    facts = json.loads(cli("inspect ring.csv --doubling-time 4 --gamma 0.2 --seed 1 --json").out)
    assert facts["measured_doubling_time"] == pytest.approx(4, rel=0.05)
    assert math.log(2) / facts["growth_rate"] < 3
    assert "R0 (ebcm model)" in cli(f"inspect ring.csv {DISEASE}").out
